//! The model of keyword processing.

use std::iter::zip;

use super::Symbol;
use crate::codec::gsm0342::bits::width_of;
use crate::codec::gsm0342::dictionary::{Case, Dictionary};
use crate::codec::gsm0342::token::KEYWORD;
use crate::pipeline::model::{BitSource, Field, Id, NO_ROW, Run, Units, Words, at, units, ways};

const FIELDS: Id = "keywords-fields";
const PARTIAL: Id = "keywords-partial";
const CHOICE: Id = "keywords-choice";
const TABLE: Id = "english-keywords";

const IS_LONG: Field = Field::new(PARTIAL, "the bit for a long length", 1);

#[derive(Clone, Copy)]
struct Candidate {
    length: i64,
    entry: i64,
    case: Case,
}

/// The entry's ID, the prefix bit and the bit for a partial match. One that is off has no bits.
fn fields(dictionary: &Dictionary) -> [Field; 3] {
    [
        Field::new(FIELDS, "the entry's ID", width_of(dictionary.last_entry())),
        Field::new(FIELDS, "the prefix bit", dictionary.rules.prefix.is_some().into()),
        Field::new(
            FIELDS,
            "the bit for a partial match",
            dictionary.rules.max_partial.is_some().into(),
        ),
    ]
}

fn length_field(dictionary: &Dictionary, is_long: bool) -> Field {
    let most = dictionary.rules.max_partial.map_or(0, |most| most - dictionary.rules.min_partial());
    match is_long {
        true => Field::new(PARTIAL, "a long length", width_of(most)),
        false => Field::new(PARTIAL, "a short length", 3),
    }
}

fn suffix_field(dictionary: &Dictionary) -> Field {
    Field::new(FIELDS, "the suffix bit", dictionary.rules.suffix.is_some().into())
}

fn unsent_length(run: &mut Run<'_>, dictionary: &Dictionary) -> i64 {
    run.number(
        PARTIAL,
        "the part of a length that is not sent",
        4,
        dictionary.rules.min_partial() as i64,
    )
}

/// The text of an entry in one case.
fn spelled(run: &mut Run<'_>, dictionary: &Dictionary, entry: i64, case: Case) -> Option<Units> {
    const WAYS: [Words; 3] = [
        "has its first letter in the other case",
        "has its last letter in the other case",
        "has its second letter in the other case",
    ];
    let row = u32::try_from(entry).ok().filter(|&it| it as usize <= dictionary.last_entry())?;
    let mut word = units(dictionary.variant(row, case));
    run.list_for(TABLE, "the text of an entry", entry, &mut word);
    if let Some(way) = run.way_for("keywords-case", "an entry in one case", case as i64, &WAYS) {
        let place = [0, word.len().checked_sub(1)?, 1][way];
        let letter = word.get_mut(place)?;
        let [lower, upper] =
            [dictionary.charset.lower(*letter as u16), dictionary.charset.upper(*letter as u16)];
        *letter ^= i64::from(lower ^ upper);
    }
    Some(word)
}

/// The characters that are left have their bits inverted.
pub(super) fn replace(
    run: &mut Run<'_>,
    dictionary: &Dictionary,
    input: &[i64],
) -> Option<Vec<Symbol>> {
    let (mut symbols, mut place) = (Vec::<Symbol>::new(), 0);
    while let Some(&value) = input.get(place) {
        let what = match symbols.last() {
            None => "the search at the start",
            Some(last) if last.number >= 0 => "the search after a keyword",
            Some(last)
                if [!last.number, value].iter().all(|&it| (it as u8).is_ascii_alphabetic()) =>
            {
                "the search inside a word"
            }
            Some(_) => "the search between words",
        };
        let found =
            run.does(CHOICE, what).then(|| find(run, dictionary, &input[place..])).flatten();
        let (symbol, length) = found.unwrap_or((Symbol::bare(!value), 1));
        symbols.push(symbol);
        place += length;
        run.may_go_on()?;
    }
    Some(symbols)
}

/// The match at the start of `input`, and how many characters it stands for.
fn find(run: &mut Run<'_>, dictionary: &Dictionary, input: &[i64]) -> Option<(Symbol, usize)> {
    let affix = |run: &mut Run<'_>, clause, affix: &Option<Vec<u16>>, rest: &[i64]| {
        let affix = affix.as_deref().filter(|affix| rest.starts_with(&units(affix)));
        affix.filter(|_| run.does(clause, "the test for it")).map_or(0, <[u16]>::len)
    };
    let rules = &dictionary.rules;
    let prefix = affix(run, "keywords-prefix", &rules.prefix, input);
    run.test(
        "keywords-prefix",
        "the test that a match may follow so long a prefix",
        prefix as i64,
        true,
    )
    .then_some(())?;
    let (Candidate { length, entry, case }, is_partial) =
        best(run, dictionary, &input[prefix..], prefix as i64)?;
    let suffix =
        affix(run, "keywords-suffix", &rules.suffix, input.get(prefix + length as usize..)?);
    let mut field = Vec::new();
    if case != Case::Exact {
        let case = run.entry("keywords-case", "the number of a case", 2, case as i64, case as i64);
        let bits = run.entry(
            "keywords-case",
            "the number of bits of a case",
            2,
            case,
            if case == 1 { 1 } else { 2 },
        );
        field.extend((0..bits.min(8)).rev().map(|bit| if case == 1 { 0 } else { case >> bit & 1 }));
    }
    let [id, prefixed, partial] = fields(dictionary);
    let entry = run.entry(TABLE, "the ID of an entry", 7, entry, entry);
    run.write(
        &mut field,
        [(id, entry), (prefixed, (prefix > 0).into()), (partial, is_partial.into())],
    );
    if is_partial {
        let sent = length.wrapping_sub(unsent_length(run, dictionary));
        let is_long = run.test(PARTIAL, "the test for a long length", sent, sent >= 8);
        run.write(
            &mut field,
            [(IS_LONG, is_long.into()), (length_field(dictionary, is_long), sent)],
        );
    }
    run.write(&mut field, [(suffix_field(dictionary), (suffix > 0).into())]);
    let prefix =
        run.number("keywords-prefix", "the part of the prefix that is consumed", 1, prefix as i64);
    let clause = if is_partial { PARTIAL } else { CHOICE };
    let length = run.number(clause, "the number of characters that a match consumes", 4, length);
    let length = usize::try_from(length.checked_add(prefix)?).ok()?.clamp(1, input.len()) + suffix;
    Some((Symbol { number: KEYWORD.into(), field }, length))
}

/// The candidate that wins, and whether it is a partial match.
fn best(
    run: &mut Run<'_>,
    dictionary: &Dictionary,
    input: &[i64],
    prefix: i64,
) -> Option<(Candidate, bool)> {
    const THRESHOLD: Id = "keywords-threshold";
    let (rules, start) =
        (&dictionary.rules, input.first_chunk::<2>().map(|two| two.map(|it| it as u16)));
    let (mut wholes, mut parts) = (Vec::new(), Vec::new());
    run.spend(dictionary.last_entry() / 4)?;
    for entry in 0..=dictionary.last_entry() as u32 {
        for &case in rules.cases.iter().rev() {
            let variant = dictionary.variant(entry, case);
            if variant.first_chunk().map_or(variant.is_empty(), |two| Some(*two) != start) {
                continue;
            }
            let word = spelled(run, dictionary, entry.into(), case)?;
            let length = zip(&word, input).take_while(|(a, b)| a == b).count() as i64;
            let counted = run.among(
                THRESHOLD,
                "the length that is tested",
                length,
                &["counts the prefix"],
                [length + prefix],
            );
            let threshold = run.number(THRESHOLD, "the threshold", 4, rules.threshold as i64);
            let (list, more) = match length == word.len() as i64 {
                true => (
                    &mut wholes,
                    run.number(THRESHOLD, "what a whole match needs above the threshold", 2, 0),
                ),
                false => (
                    &mut parts,
                    run.number(THRESHOLD, "what a partial match needs above the threshold", 2, 2),
                ),
            };
            if counted >= threshold.saturating_add(more).max(1)
                && run.test(
                    CHOICE,
                    "the test that a match may leave so much input",
                    (input.len() as i64 - length).min(2),
                    true,
                )
                && run.test("keywords-case", "the test that a case is tried", case as i64, true)
            {
                list.push(Candidate { length, entry: entry.into(), case });
            }
        }
    }
    let [whole, part] = [wholes, parts].map(|mut list| {
        run.list(CHOICE, "the list of matches", &mut list);
        ways! {
            Shortest = "is the shortest",
            First = "is the first",
            Last = "is the last",
        }
        match run.named_way(CHOICE, "the match that wins", NO_ROW) {
            None => list.into_iter().max_by_key(|it| it.length),
            Some(Way::Shortest) => list.into_iter().min_by_key(|it| it.length),
            Some(Way::First) => list.first().copied(),
            Some(Way::Last) => list.pop(),
        }
    });
    let lead = run.number(CHOICE, "the lead that a partial match needs", 4, 2);
    let part = part.filter(|part| {
        whole.is_none_or(|whole| part.length - whole.length >= lead)
            && run.does(PARTIAL, "the partial match")
    });
    match part.zip(rules.max_partial) {
        Some((part, most)) => {
            let most = run.number(PARTIAL, "the longest partial match", 6, most as i64).max(1);
            Some((Candidate { length: part.length.min(most), ..part }, true))
        }
        None => Some((whole?, false)),
    }
}

pub(super) fn expand(
    run: &mut Run<'_>,
    dictionary: &Dictionary,
    data: &mut BitSource<'_>,
) -> Option<Units> {
    let rules = &dictionary.rules;
    let mut case = Case::Exact;
    if !rules.allows(Case::Exact) {
        let first = data.take(1)?;
        let has_two = run.test("keywords-case", "the test for a second bit", first, first == 1);
        let number = (first << 1 | if has_two { data.take(1)? } else { 0 }).max(1);
        case =
            at(&Case::ALL, run.entry("keywords-case", "the number of a case", 2, number, number))?;
    }
    let [entry, prefixed, is_partial] = run.read(data, fields(dictionary))?;
    let entry = run.entry(TABLE, "the ID of an entry", 7, entry, entry);
    let mut word = spelled(run, dictionary, entry, case).filter(|word| !word.is_empty())?;
    if is_partial != 0 {
        let [is_long] = run.read(data, [IS_LONG])?;
        let [sent] = run.read(data, [length_field(dictionary, is_long != 0)])?;
        let length = usize::try_from(sent.checked_add(unsent_length(run, dictionary))?).ok()?;
        let is_short = length < word.len() && Some(length) <= rules.max_partial;
        run.require(
            PARTIAL,
            "the test that a part is shorter than its entry",
            word.len() as i64 - length as i64,
            is_short,
        );
        if run.way("keywords-expansion", "a part of an entry", &["is in lower case"]).is_some() {
            word = spelled(run, dictionary, entry, Case::Lower)?;
        }
        word.truncate(length);
    }
    let [suffixed] = run.read(data, [suffix_field(dictionary)])?;
    let affix = |affix: &Option<Vec<u16>>, bit| {
        units(affix.as_deref().filter(|_| bit != 0).unwrap_or_default())
    };
    let mut prefix = affix(&rules.prefix, prefixed);
    run.list("keywords-prefix", "the prefix", &mut prefix);
    run.list("keywords-expansion", "the text of a match", &mut word);
    if case == Case::Capitalized
        && !prefix.is_empty()
        && run.way("keywords-expansion", "the capital", &["goes to the prefix"]).is_some()
    {
        let first = word.first_mut()?;
        *first = dictionary.charset.lower(*first as u16).into();
    }
    let mut parts = vec![prefix, word, affix(&rules.suffix, suffixed)];
    run.list("keywords-expansion", "the list of prefix, entry and suffix", &mut parts);
    Some(parts.concat())
}
