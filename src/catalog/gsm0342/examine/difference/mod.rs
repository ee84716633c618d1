//! Finds the first stage at which an encoder's stream differs from the reference's.
//!
//! A mistake in Huffman coding turns all later bits into other symbols, which may by chance be
//! valid. So an earlier stage is named only where the symbols themselves show its mistake.

mod choices;
mod slips;

use self::choices::{in_changes, in_tokens};
use self::slips::{in_control_symbols, in_first_token};
use super::anatomy::{Anatomy, Scope, header_length, names_a_mode};
use super::verdict::resolved;
use crate::catalog::gsm0342::notation;
use crate::catalog::gsm0342::options::HEADER;
use crate::catalog::gsm0342::setup::Setup;
use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::alphabets::ESCAPE;
use crate::codec::show;
use crate::pipeline::examiner::Difference;
use crate::pipeline::{Direction, Request};

pub(super) fn first(request: &Request, output: &[u8]) -> Option<Difference> {
    if (Scope::of(request.codec), request.direction) != (Scope::Whole, Direction::Encode) {
        return None;
    }
    let setup = Setup::new(&request.options).ok()?;
    let settings = setup.settings();
    let asked = Anatomy::of(request, &setup)?;
    let mode = |anatomy: &Anatomy<'_>| resolved(&anatomy.header, &setup.parameters);
    let theirs = Anatomy::of_stream(output, &settings)
        .filter(|theirs| !names_a_mode(request) || mode(theirs) == mode(&asked));
    // Where the mode is the encoder's own choice, it is compared with ours in that same mode.
    let pair = theirs.and_then(|theirs| {
        let stream = settings.encode(theirs.header_octets(), request.input()).ok()?;
        Some((Anatomy::of_stream(&stream, &settings)?, theirs))
    });
    let Some((ours, theirs)) = pair else { return Some(header(asked.header_octets(), output)) };
    if ours.tokens == theirs.tokens && theirs.error.is_none() {
        return None;
    }
    let is_whole = theirs.error.is_none();
    let shown_by_text = || is_whole.then(|| in_text(&ours, &theirs))?;
    shown_by_text()
        .or_else(|| only_ends_otherwise(&ours, &theirs).then(|| footer(&ours, &theirs)))
        .or_else(|| in_first_token(&ours, &theirs))
        .or_else(|| is_whole.then(|| in_changes(&ours, &theirs))?)
        .or_else(|| is_whole.then(|| in_control_symbols(&ours, &theirs))?)
        .or_else(|| {
            (!may_be_misread(&ours, request) && !is_nearly_ours(&ours, &theirs))
                .then(|| huffman(&ours, &theirs))
        })
}

/// Whether their stream is sound and its text has only one character more, fewer or other than ours.
/// Any stage could have done that.
fn is_nearly_ours(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> bool {
    let start = common(&ours.stripped, &theirs.stripped);
    let [one, other] = [ours, theirs].map(|it| Vec::from_iter(it.stripped[start..].iter().rev()));
    theirs.error.is_none() && one.len().max(other.len()) <= common(&one, &other) + 1
}

/// Whether the encoder was handed a header of several extensions. If it misreads that, it copies the
/// header and writes the data of another mode, which looks like a slip in the codes.
fn may_be_misread(ours: &Anatomy<'_>, request: &Request) -> bool {
    request.options.has(&HEADER) && ours.header_length > 2
}

/// Whether all our data bits are there, with nothing after them that looks like a further symbol.
fn only_ends_otherwise(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> bool {
    let (own, bits) = (ours.bits(), theirs.bits());
    bits.strip_prefix(&own[..ours.data_length()]).is_some_and(|rest| {
        let (unused, count) = rest.split_at(rest.len().saturating_sub(3));
        !unused.contains('1') || own.ends_with(count)
    })
}

fn header(ours: &[u8], stream: &[u8]) -> Difference {
    let is_first = stream.first().is_none_or(|octet| (octet ^ ours[0]) & 0x7F != 0);
    Difference {
        stage: "gsm0342-header",
        clause: Some(if is_first { "header-first-octet" } else { "header-extensions" }),
        expected: show::hex(ours),
        actual: show::hex(&stream[..header_length(stream)]),
    }
}

fn footer(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
    let is_shared = matches!(ours.data_length() % 8, 1..=5);
    let body = |anatomy: &Anatomy<'_>| show::hex(&anatomy.stream[anatomy.header_length..]);
    Difference {
        stage: "gsm0342-footer",
        clause: Some(if is_shared { "footer-shared" } else { "footer-own-octet" }),
        expected: body(ours),
        actual: body(theirs),
    }
}

/// Both streams, cut where our codes end.
fn huffman(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
    let codes = |anatomy: &Anatomy<'_>| {
        let (bits, mut words) = (anatomy.bits(), Vec::new());
        let mut rest =
            &bits[..if anatomy.error.is_none() { anatomy.data_length() } else { bits.len() }];
        for coded in &ours.coded {
            let (word, after) = rest.split_at(rest.len().min(coded.width as usize));
            words.push(word);
            rest = after;
        }
        words.push(rest);
        words.join(" ").trim_end().to_owned()
    };
    Difference {
        stage: "gsm0342-huffman",
        clause: None,
        expected: codes(ours),
        actual: codes(theirs),
    }
}

/// A difference that the decoded text bears out: the text is ours, or differs only as sentences may.
fn in_text(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Option<Difference> {
    let (mode, charset) = (&ours.mode, ours.mode.charset);
    if ours.stripped == theirs.stripped {
        return Some(in_tokens(ours, theirs));
    }
    if ours.output(&ours.stripped) == theirs.output(&theirs.stripped) {
        return Some(in_charset(ours, theirs));
    }
    let set = mode.punctuator?;
    let essence = |values: &[u16]| -> Vec<_> {
        let kept =
            values.iter().filter(|&&value| value != set.separator && value != set.terminator);
        kept.map(|&value| charset.lower(value)).collect()
    };
    let at = common(&ours.stripped, &theirs.stripped);
    let [one, other] = [ours, theirs].map(|anatomy| anatomy.stripped.get(at).copied());
    let before = ours.stripped[..at].last().map(|&value| set.attributes(value));
    let clause = if one == Some(set.separator) || other == Some(set.separator) {
        match before.is_some_and(|before| before.separator_follows) {
            true => "punctuation-implied-space",
            false => "punctuation-spaces",
        }
    } else if one == Some(set.terminator) || other == Some(set.terminator) {
        "punctuation-terminator"
    } else if one.is_some_and(|value| value > 0x7F) {
        "case-conversion"
    } else if before.is_none_or(|before| before.upper_case_follows) {
        "punctuation-sentence-case"
    } else {
        "punctuation-word-case"
    };
    (essence(&ours.stripped) == essence(&theirs.stripped)).then(|| Difference {
        stage: "gsm0342-punctuation",
        clause: Some(clause),
        expected: charset.quote(&ours.stripped),
        actual: charset.quote(&theirs.stripped),
    })
}

fn in_charset(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
    let charset = ours.mode.charset;
    let digits = if charset == Charset::Ucs2 { 4 } else { 2 };
    let list = |values: &[u16]| words(values.iter().map(|value| format!("{value:0digits$X}")));
    let at = common(&ours.stripped, &theirs.stripped);
    let near = ours.stripped.iter().take(at + 1).skip(at.saturating_sub(1));
    let is_escaped = charset == Charset::Gsm && near.into_iter().any(|&value| value == ESCAPE);
    Difference {
        stage: "gsm0342-charset",
        clause: Some(if is_escaped { "gsm-extension" } else { "charset-conversion" }),
        expected: list(&ours.stripped),
        actual: list(&theirs.stripped),
    }
}

/// Both lists of tokens, as `stage` writes them.
fn listed(
    ours: &Anatomy<'_>,
    theirs: &Anatomy<'_>,
    stage: &'static str,
    clause: Option<&'static str>,
) -> Difference {
    let list = |anatomy: &Anatomy<'_>| {
        let mut list =
            words(anatomy.tokens.iter().map(|&token| notation::write_token(token, &ours.mode)));
        if anatomy.error.is_some() {
            list += " (unreadable)";
        }
        list.trim_start().to_owned()
    };
    Difference { stage, clause, expected: list(ours), actual: list(theirs) }
}

fn words(words: impl Iterator<Item = String>) -> String {
    words.collect::<Vec<_>>().join(" ")
}

/// How many items two lists share at their start.
pub(super) fn common<T: PartialEq>(one: &[T], other: &[T]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}
