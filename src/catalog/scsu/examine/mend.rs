//! Finds the rule that an encoder has broken by mending its output.
//!
//! The tags in a wrong output mislead. An encoder that writes UC0 for UD0 never writes UD0, and fails
//! only where it has written UC0. But with that byte changed to UD0, its output decodes rightly.

use std::collections::BTreeSet;

use super::facts::utf16_units;
use super::walk::{Read, walk};
use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::*;
use crate::codec::scsu::token::Token;
use crate::codec::scsu::window::{Definition, Mode, Window};

/// Only an output that goes wrong within so many tokens is mended, in the last few of them.
const SEARCHED: usize = 40;
const MENDED: usize = 3;
/// How many units after the first wrong one must come right too, if the text has them.
const UNITS_AFTER: usize = 1;

/// The tokens up to the first that is wrong, and how many of the units they give rightly.
fn follow<'a>(output: &'a [u8], units: &[u16], dialect: Dialect) -> (Vec<Read<'a>>, usize) {
    let (mut reads, mut right) = (Vec::new(), 0);
    for read in walk(output, dialect).take(SEARCHED + 2 * MENDED) {
        reads.push(read);
        let own = read.code.map(utf16_units).unwrap_or_default();
        if read.is_invalid() || !units[right..].starts_with(&own) {
            break;
        }
        right += own.len();
    }
    (reads, right)
}

/// The rule of each token that, put in or put right, makes the first wrong character right.
pub(super) fn rules(text: &str, output: &[u8], dialect: Dialect) -> BTreeSet<&'static str> {
    let units = Vec::from_iter(text.encode_utf16().take(2 * SEARCHED));
    let (reads, right) = follow(output, &units, dialect);
    let next = char::decode_utf16(units[right..].iter().copied()).flatten().next();
    let Some(next) = next.filter(|_| reads.len() <= SEARCHED) else { return BTreeSet::new() };
    let wanted = &units[..units.len().min(right + next.len_utf16() + UNITS_AFTER)];
    let output = &output[..output.len().min(3 * (SEARCHED + 2 * MENDED))];
    let mend = |old: &Read<'_>, (replaced, bytes): (usize, Vec<u8>)| {
        let mended = [&output[..old.offset], &bytes, &output[old.offset + replaced..]].concat();
        let (reads, right) = follow(&mended, wanted, dialect);
        let new = reads.iter().find(|it| it.offset == old.offset && right == wanted.len())?;
        rule(old, new, replaced)
    };
    let last = reads.iter().rev().take(MENDED);
    let mended =
        last.flat_map(|old| edits(old, next.into()).into_iter().filter_map(|it| mend(old, it)));
    let mut rules = BTreeSet::from_iter(mended);
    // UCn and an SDn after it only do what UDn does, so UDn is what was meant.
    if rules.contains("udn") {
        rules.remove("sdn");
    }
    // An encoder that leaves a change of mode out may have overlooked that it made the one before.
    let mut changes = reads.windows(2).filter(|pair| pair[0].before.mode != pair[1].before.mode);
    if let Some([tag, _]) = changes.next_back().filter(|_| rules.contains("scu")) {
        rules.extend(tag.token.map(|token| token.describe(&tag.before).1));
    }
    rules
}

/// Each is how many bytes of the token go, and what comes in their place. `code` is the character
/// that should come next.
fn edits(read: &Read<'_>, code: u32) -> Vec<(usize, Vec<u8>)> {
    let (tags, define, extend) = match read.before.mode {
        Mode::SingleByte => (SQ0..=SD7, SD0, SDX),
        Mode::Unicode => (UC0..=UDX, UD0, UDX),
    };
    let mut all = Vec::from_iter(tags.flat_map(|tag| [(0, vec![tag]), (1, vec![tag])]));
    all.push((1, vec![read.bytes[0] | 0x80]));
    let mut reversed = read.bytes.to_vec();
    reversed[read.bytes.len().saturating_sub(2)..].reverse();
    all.push((reversed.len(), reversed));
    if let Some(Token::Select(slot) | Token::Define(slot, _) | Token::DefineExtended(slot, _)) =
        read.token
        && code >= 0x80
        && !Window::none_reaches(code)
    {
        let definition = match Window::aligned(code).definition() {
            Definition::Index(index) => vec![define + slot.number(), index],
            Definition::Extended(number) => {
                [&[extend], &(u16::from(slot.number()) << 13 | number).to_be_bytes()[..]].concat()
            }
        };
        all.push((read.bytes.len(), definition));
    }
    all
}

/// The rule by which `new` should have been written, in front of `old` or in its place.
fn rule(old: &Read<'_>, new: &Read<'_>, replaced: usize) -> Option<&'static str> {
    let token = new.token?;
    let has_tag = replaced > 0 && old.bytes[0] == new.bytes[0];
    let is_reversed = old.bytes[1..].iter().eq(new.bytes[1..].iter().rev());
    Some(match token {
        Token::Quote(_, ..0x20) if replaced == 0 && new.bytes[0] == SQ0 => "direct",
        // Any character can be quoted, so a quote that is put in shows only that it was not there.
        Token::Quote(..) if replaced == 0 => return None,
        Token::Define(..) | Token::DefineExtended(..) if has_tag && !is_reversed => {
            token.further_clauses(&new.before)[0]
        }
        _ => token.describe(&new.before).1,
    })
}
