//! Decides what the document demands of an answer, and what it leaves free.
//!
//! The document demands only the mode of header 78, and never tells a decoder to refuse a stream.
//! It leaves an encoder free in the unused bits of the footer and in the order of the header's
//! extensions.

use super::anatomy::{Anatomy, Scope, names_a_mode};
use super::difference;
use crate::catalog::gsm0342::doubts;
use crate::catalog::gsm0342::notation::{self, words};
use crate::catalog::gsm0342::options::{BEST, CASE, GROUPS, KEYWORDS, LANGUAGE, PUNCTUATION};
use crate::catalog::gsm0342::setup::Setup;
use crate::catalog::gsm0342::stages::Stage;
use crate::codec::gsm0342::alphabets::ESCAPE;
use crate::codec::gsm0342::dictionary::Match;
use crate::codec::gsm0342::token::Token;
use crate::codec::gsm0342::{Charset, Error, Header, Parameters, Processor, footer};
use crate::codec::trace::Unobserved;
use crate::pipeline::examiner::{Departure, Standing};
use crate::pipeline::{Direction, Request};

pub(super) fn standing(request: &Request) -> Standing {
    let Ok(setup) = Setup::new(&request.options) else { return Standing::Convention };
    let (scope, result) = (Scope::of(request.codec), request.convert());
    let is_decoding = request.direction == Direction::Decode;
    match result.as_ref().map_err(|fault| fault.kind) {
        Err("malformed-notation" | "after-header" | "lost-keyword") => return Standing::Convention,
        Err("truncated-data") if scope == Scope::Charset => return Standing::Convention,
        Err("missing-set") if !is_decoding || is_german(request.input()) => {
            return Standing::Convention;
        }
        Ok(output) if scope == Scope::Header => {
            let octets = if is_decoding { request.input() } else { output };
            return if is_wide(octets) { Standing::Wide } else { Standing::Covered };
        }
        _ => {}
    }
    let Some(mut anatomy) = Anatomy::of(request, &setup) else { return Standing::Covered };
    if rests_on_a_convention(request, &anatomy) {
        return Standing::Convention;
    }
    let is_optional = scope == Scope::Whole && is_decoding && !anatomy.is_mandatory();
    match (result, &anatomy.error) {
        (Ok(output), _) if is_optional || has_escape(&anatomy) => Standing::Refusable(output),
        // With no symbol after it, a character that is sent as new a second time has one meaning.
        (_, &Some(Error::RepeatedCharacter { found, .. })) if anatomy.is_used_up => {
            anatomy.tokens.push(Token::Character(found.into()));
            anatomy.expand();
            match rests_on_a_convention(request, &anatomy) {
                true => Standing::Convention,
                false => {
                    anatomy.output(&anatomy.text).map_or(Standing::Covered, Standing::Refusable)
                }
            }
        }
        _ => Standing::Covered,
    }
}

fn is_german(stream: &[u8]) -> bool {
    Header::parse(stream).is_ok_and(|(header, _)| header.language == Header::GERMAN)
}

/// Whether a header has a number past 16 bits. The document gives no width, and none above 255.
fn is_wide(octets: &[u8]) -> bool {
    Header::parse(octets).is_ok_and(|(header, _)| {
        let ids = Processor::ALL.into_iter().filter_map(|processor| header.id(processor));
        ids.chain([header.language]).any(|number| number > u16::MAX.into())
    })
}

fn has_escape(anatomy: &Anatomy<'_>) -> bool {
    anatomy.mode.charset == Charset::Gsm && anatomy.text.contains(&ESCAPE)
}

fn rests_on_a_convention(request: &Request, anatomy: &Anatomy<'_>) -> bool {
    let (mode, is_encoding) = (&anatomy.mode, request.direction == Direction::Encode);
    if Scope::of(request.codec) == Scope::Processor(Stage::Huffman) {
        return false;
    }
    let is_doubtful = |&value: &u16| doubts::of_case(mode.charset, value);
    let changes_case = mode.punctuator.is_some() || request.options.has(&CASE);
    let is_shortest = mode.punctuator.is_some_and(|set| match is_encoding {
        true => anatomy.text.iter().skip_while(|&&value| value == set.separator).count() == 1,
        false => anatomy.stripped.is_empty() && anatomy.error.is_none(),
    });
    let is_unsettled = |token: &Token| match (*token, mode.dictionary) {
        (Token::Keyword(found), Some(dictionary)) => {
            let fits = |case| dictionary.parts(Match { case, ..found }) == dictionary.parts(found);
            let rules = &dictionary.rules;
            let has_choice = rules.cases.iter().filter(|&&case| fits(case)).count() > 1
                || [&rules.prefix, &rules.suffix].into_iter().flatten().any(Vec::is_empty);
            doubts::of_entry(dictionary, found.entry)
                || dictionary.last_entry() == 0
                || (is_encoding && has_choice)
        }
        (Token::Row(_), _) => is_encoding && mode.groups.is_some(),
        _ => false,
    };
    let leaves_the_language = !request.options.has(&LANGUAGE)
        && [&KEYWORDS, &GROUPS, &PUNCTUATION].iter().any(|spec| request.options.has(spec));
    is_shortest
        || leaves_the_language
        || (changes_case && anatomy.text.iter().any(is_doubtful))
        || anatomy.tokens.iter().any(is_unsettled)
}

pub(super) fn values(request: &Request, output: &[u8]) -> Option<Vec<u8>> {
    let listed = || str::from_utf8(output).ok().map(words);
    match (Scope::of(request.codec), request.direction) {
        (Scope::Whole, Direction::Encode) => stream_values(request, output),
        (Scope::Header, Direction::Encode) => {
            let header = Header::read_all(output, usize::MAX, &mut Unobserved).ok()?;
            Some(header.to_bytes())
        }
        (Scope::Header, Direction::Decode) => {
            listed()?.next()?;
            Some(notation::write_header(&notation::read_header(str::from_utf8(output).ok()?).ok()?))
        }
        (Scope::Footer, Direction::Encode) => {
            Some(notation::write_bits(footer::read(output, 0, &mut Unobserved).ok()?))
        }
        (Scope::Footer, Direction::Decode)
        | (Scope::Processor(Stage::Huffman), Direction::Encode) => {
            Some(notation::written_bits(notation::read_bits(listed()?).ok()?))
        }
        (Scope::Processor(Stage::Huffman), Direction::Decode)
        | (Scope::Processor(Stage::Keywords | Stage::Ucs2 | Stage::Groups), Direction::Encode) => {
            listed()?.map(notation::tidy_token).collect::<Option<Vec<_>>>().map(notation::join)
        }
        _ => None,
    }
}

/// A stream's mode and data bits. Where no option asks for a mode, only its message counts.
fn stream_values(request: &Request, stream: &[u8]) -> Option<Vec<u8>> {
    let setup = Setup::new(&request.options).ok()?;
    if !names_a_mode(request) && !request.options.has(&BEST) {
        return Some(setup.settings().decode(stream).ok()?.as_bytes().to_vec());
    }
    let (header, rest) = Header::parse(stream).ok()?;
    let data = notation::write_bits(footer::read(rest, 0, &mut Unobserved).ok()?);
    Some([resolved(&header, &setup.parameters)?.to_bytes(), data].concat())
}

/// The header that names everything which `header` means, so that equal modes have equal headers.
pub(super) fn resolved(header: &Header, parameters: &Parameters) -> Option<Header> {
    let defaults = parameters.languages.get(&header.language)?.defaults.as_ref()?;
    let (charset, row) =
        header.charset.map_or((defaults.charset, defaults.row), |set| (set, header.row));
    let mut resolved = match charset {
        Charset::Ucs2 => Header::new(header.language).with_ucs2_row(row),
        _ => Header::new(header.language).with_charset(charset),
    };
    for processor in Processor::ALL.into_iter().filter(|&processor| header.is_enabled(processor)) {
        match header.id(processor).unwrap_or(defaults.ids[processor as usize]) {
            0 if processor != Processor::Huffman => {}
            id => resolved = resolved.enable(processor).with_id(processor, id),
        }
    }
    Some(resolved)
}

pub(super) fn departure(request: &Request, output: &[u8]) -> Option<Departure> {
    let ours = request.convert().ok().filter(|ours| !request.same_output(output, ours))?;
    match (Scope::of(request.codec), request.direction) {
        // Decoding back would pass this stream, but the document prescribes each step of a mode.
        (Scope::Whole, Direction::Encode) if names_a_mode(request) => {
            let decoded = |stream| request.reading_back(stream).convert().ok();
            let is_sound = decoded(output) == decoded(&ours);
            let difference = is_sound.then(|| difference::first(request, output))??;
            let words = format!("it decodes rightly, but {} gives other values", difference.stage);
            Some(Departure { clause: difference.clause?, words })
        }
        (_, Direction::Encode) => None,
        (_, Direction::Decode) => other_text(request, output),
    }
}

/// Recognises the text of a decoder that does not share one of our conventions.
fn other_text(request: &Request, output: &[u8]) -> Option<Departure> {
    let setup = Setup::new(&request.options).ok()?;
    let anatomy = Anatomy::of(request, &setup)?;
    let (text, clause, words) = if has_escape(&anatomy) {
        let spaced =
            anatomy.text.iter().map(|&value| if value == ESCAPE { b' '.into() } else { value });
        (spaced.collect(), "gsm-escape-understood", "it shows each escape as a space")
    } else {
        let mut literal = anatomy.mode.punctuator?.clone();
        literal.attributes.values_mut().for_each(|given| given.upper_case_word = false);
        let text = literal.decode(&anatomy.stripped, &mut Unobserved);
        (text, "punctuation-small-word", "it leaves a word such as \"i\" in lower case")
    };
    (anatomy.output(&text)? == output).then(|| Departure { clause, words: words.to_owned() })
}
