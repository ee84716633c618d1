//! The model of a lookup in the sections of an NtoN map.

use std::iter::zip;

use super::Found;
use super::machine::Walk;
use super::nton::{Entry, Section};
use crate::pipeline::model::Operator::Add;
use crate::pipeline::model::{Id, Run, Ways, Words};

pub(super) fn look_up(run: &mut Run<'_>, chain: &[Section<'_>], words: &[i64]) -> Option<Found> {
    let found = match chain {
        [] => None,
        [section] => alone(run, section, words),
        _ if run.way("chain-order", "each section", &["is a map of its own"]).is_some() => {
            chain.iter().find_map(|section| alone(run, section, words))
        }
        _ => in_turn(run, chain, words),
    };
    let Some(mut found) = found else { return run.may_go_on().map(|()| Found::default()) };
    if found.consumed == 0 {
        found.consumed = run
            .number("no-progress", "what is consumed in the place of nothing", 2, 0)
            .try_into()
            .ok()?;
    }
    if found.result == [0]
        && !run.test("zero-words", "the test that a result of 0 is a match", 0, true)
    {
        found.consumed = 0;
    }
    Some(found)
}

fn alone(run: &mut Run<'_>, section: &Section<'_>, words: &[i64]) -> Option<Found> {
    let (entry, consumed) = find(run, section, words)?;
    let mut result = Vec::new();
    for &word in &entry.result {
        let clause = if word == 0 { "zero-words" } else { "key-to-result" };
        if !run.pass(clause, "a word of the result", word, &mut result) {
            break;
        }
    }
    run.list("key-to-result", "the result", &mut result);
    if entry.result.is_empty() {
        const WAYS: [Words; 2] = ["gives nothing", "gives the key"];
        let zero = [run.number("empty-result", "the word for an empty result", 8, 0)];
        result = run
            .among("empty-result", "an empty result", &zero[..], &WAYS, [&[], &entry.key])
            .to_vec();
    }
    Some(Found { consumed, result })
}

/// The entry that matches, and how many words it consumes. A program need not use the machine, so
/// that decides only where a slip has changed its walk.
fn find<'a>(
    run: &mut Run<'_>,
    section: &'a Section<'_>,
    words: &[i64],
) -> Option<(&'a Entry, usize)> {
    if let Some(machine) = &section.machine {
        let reach = section.entries.iter().map(|entry| entry.key.len()).max()?;
        let walk = |run: &mut Run<'_>| {
            machine.walk(run, &words[..words.len().min(reach)], section.key_size)
        };
        let walked = walk(run);
        let is_greedy =
            run.way("machine-match", "a match", &["consumes all that was read"]).is_some();
        match walked {
            Some(Walk::Match(number, bytes))
                if is_greedy || walked != walk(&mut Run::new(&[], u64::MAX)) =>
            {
                let entry =
                    &section.entries[number.rem_euclid(section.entries.len() as i64) as usize];
                let read = (bytes as usize).div_ceil(section.key_size as usize);
                return Some((entry, if is_greedy { read } else { consumed(run, entry) }));
            }
            None | Some(Walk::Reject) if walked != walk(&mut Run::new(&[], u64::MAX)) => {
                run.objects |= walked.is_none();
                return None;
            }
            _ => {}
        }
    }
    let entry = longest(run, section, words)?;
    Some((entry, consumed(run, entry)))
}

fn consumed(run: &mut Run<'_>, entry: &Entry) -> usize {
    let (what, length) = ("the number of words that are consumed", entry.key.len() as i64);
    let consumed =
        run.among("look-ahead", what, entry.consumed, &["is that of the whole key"], [length]);
    run.number("look-ahead", what, 4, consumed).clamp(0, 1 << 20) as usize
}

fn in_turn(run: &mut Run<'_>, chain: &[Section<'_>], words: &[i64]) -> Option<Found> {
    const FAILURES: Ways = &["is passed over", "ends the chain with a match"];
    const TOTALS: [Words; 3] =
        ["is that of the first section", "is that of the last", "is the greatest"];
    let (mut steps, mut terms) = (Vec::new(), Vec::new());
    for place in 0..chain.len() as i64 {
        let section = chain.get(
            usize::try_from(run.number("chain-order", "the section whose turn it is", 2, place))
                .ok()?,
        )?;
        let start = run.among(
            "chain-order",
            "each section",
            steps.iter().sum(),
            &["starts where the first does"],
            [0],
        );
        let rest = words.get(start..)?;
        if rest.is_empty()
            && !run.does("end-of-input", "the search of a section with no input left")
        {
            return None;
        }
        let Some((entry, consumed)) = find(run, section, rest) else {
            match run.way("chain-order", "a section that fails", FAILURES)? {
                0 => continue,
                _ => break,
            }
        };
        steps.push(consumed);
        let what = "the word of a result that is summed";
        let [first, last] = [entry.result.first(), entry.result.last()].map(|it| it.copied());
        let all = entry.result.iter().copied().reduce(i64::wrapping_add);
        let term = run.among("chain-sum", what, first, &["is the last", "is each"], [last, all]);
        run.test(
            "chain-sum",
            "the test that a result can be summed",
            entry.result.len() as i64,
            true,
        )
        .then_some(())?;
        terms.extend(term.map(|term| run.number("chain-sum", "each term", 32, term)));
    }
    let others = [*steps.first()?, *steps.last()?, *steps.iter().max()?];
    let consumed =
        run.among("chain-order", "what a chain consumes", steps.iter().sum(), &TOTALS, others);
    run.list("chain-sum", "the list of terms", &mut terms);
    if !run.does("chain-sum", "the sum") {
        return Some(Found { consumed, result: terms });
    }
    let sum = terms.into_iter().reduce(|sum, term| {
        let sum = run.number("chain-sum", "the sum so far", 32, sum);
        run.join("chain-sum", "the sum", sum, Add, term)
    });
    Some(Found { consumed, result: vec![run.number("chain-sum", "the sum", 32, sum.unwrap_or(0))] })
}

fn longest<'a>(run: &mut Run<'_>, section: &'a Section<'_>, words: &[i64]) -> Option<&'a Entry> {
    let reach = section.entries.iter().map(|entry| entry.key.len()).max()? + 1;
    let bits = 8 * section.key_size as u32;
    let mut input = Vec::new();
    for &word in words.iter().take(reach) {
        if word == 0 && !run.pass("zero-words", "a 0 in the input", 0, &mut Vec::new()) {
            break;
        }
        let word = run.among(
            "word-sizes",
            "a word of the input",
            word,
            &["is cut to the keys' size"],
            [word & !(-1 << bits)],
        );
        input.push(word);
    }
    input.truncate(
        run.number("longest-match", "the number of words that a search sees", 8, reach as i64)
            .max(0) as usize,
    );
    let mut entries = Vec::from_iter(&section.entries);
    run.list("key-to-result", "the list of entries", &mut entries);
    run.spend(entries.len())?;
    let shared = |entry: &&Entry| zip(&entry.key, &input).take_while(|(a, b)| a == b).count();
    let could_grow =
        entries.iter().any(|it| shared(it) == input.len() && it.key.len() > input.len());
    if could_grow && !run.does("end-of-input", "the search where the input ends inside a key") {
        return None;
    }
    let deepest = entries.iter().map(shared).max()?;
    let nearest = entries.iter().rfind(|entry| entry.key <= input).map(|entry| &entry.key);
    entries.retain(|entry| matches(run, entry, &input));
    let best = best(run, &entries)?;
    let is_tried = (deepest <= best.key.len()
        || run.does("longest-match", "the step back from a longer key that fails"))
        && (nearest == Some(&best.key)
            || run.does("longest-match", "the search past the nearest key"));
    is_tried.then_some(best)
}

/// The clause that makes an entry of a special kind count as any other.
fn kind(entry: &Entry) -> Id {
    match entry {
        Entry { key, .. } if key.is_empty() => "empty-key",
        Entry { key, consumed, .. } if *consumed < key.len() as i64 => "look-ahead",
        Entry { result, .. } if result.is_empty() => "empty-result",
        Entry { key, .. } if key.contains(&0) => "zero-words",
        _ => "key-to-result",
    }
}

fn matches(run: &mut Run<'_>, entry: &Entry, input: &[i64]) -> bool {
    const ENDS: [Words; 2] =
        ["may be cut off by the end of the input", "must end before the input does"];
    let length = entry.key.len();
    let compared = run.among(
        "look-ahead",
        "the part of a key that is compared",
        length as i64,
        &["is what it consumes"],
        [entry.consumed],
    );
    let compared =
        run.number("key-to-result", "the number of words that are compared", 4, compared);
    let compared = compared.clamp(0, length as i64) as usize;
    let is_there = run.among(
        "end-of-input",
        "a key",
        compared <= input.len(),
        &ENDS,
        [true, length < input.len()],
    );
    is_there
        && zip(&entry.key[..compared], input).all(|(a, b)| a == b)
        && run.test(kind(entry), "the test that an entry of this kind counts", length as i64, true)
}

fn best<'a>(run: &mut Run<'_>, matching: &[&'a Entry]) -> Option<&'a Entry> {
    const RANKS: [Words; 3] =
        ["is the shortest", "is the one that consumes most", "has the longest result"];
    let way = run.way("longest-match", "the key that wins", &RANKS);
    let rank = |entry: &&Entry| {
        let length = entry.key.len() as i64;
        way.map_or(length, |way| [-length, entry.consumed, entry.result.len() as i64][way])
    };
    let highest = matching.iter().map(rank).max()?;
    let mut equals =
        Vec::from_iter(matching.iter().copied().filter(|entry| rank(entry) == highest));
    if equals.len() > 1 {
        run.list("equal-keys", "the list of equal keys", &mut equals);
    }
    equals.first().copied()
}
