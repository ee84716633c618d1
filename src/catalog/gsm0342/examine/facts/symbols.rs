//! The facts of the processors that make and code symbols: UCS2, groups and Huffman.

use crate::catalog::gsm0342::examine::anatomy::Anatomy;
use crate::codec::gsm0342::groups::BASE;
use crate::codec::gsm0342::token::{self, NEW_7_BIT, Token};
use crate::codec::gsm0342::tree::MAX_WEIGHT;
use crate::codec::gsm0342::{Charset, Error, Header};
use crate::codec::trace::{Trace, Unobserved};
use crate::pipeline::Direction;
use crate::pipeline::examiner::{Facts, Note};

pub(super) fn rows(anatomy: &Anatomy<'_>, found: &mut Facts) {
    if anatomy.mode.charset != Charset::Ucs2 {
        return;
    }
    if anatomy.mode.row != 0 && !anatomy.tokens.is_empty() {
        found.plain("ucs2-first-row");
    }
    for token in &anatomy.tokens {
        match *token {
            Token::Row(row) => found.narrowed(
                "ucs2-row-change",
                if row < 128 { "a row below 128" } else { "a row from 128" },
            ),
            Token::Character(low) => found.narrowed(
                "ucs2-low-octets",
                if low < 128 { "an octet below 128" } else { "an octet from 128" },
            ),
            _ => {}
        }
    }
}

pub(super) fn groups(anatomy: &Anatomy<'_>, direction: Direction, found: &mut Facts) {
    let Some(groups) = anatomy.mode.groups else { return };
    let mut current = BASE;
    for (at, token) in anatomy.tokens.iter().enumerate() {
        let is_last = at + 1 == anatomy.tokens.len();
        match *token {
            Token::Transition(symbol) => {
                let target = groups.target(current, symbol);
                if direction == Direction::Encode || !is_last {
                    found.narrowed("groups-symbols", format!("from group {current} to {target}"));
                }
                current = target;
            }
            Token::Character(value) => {
                let plain = groups.unfold(current)[usize::from(value)].into();
                if plain != value {
                    found.narrowed("groups-fold", format!("group {current}"));
                    let is_later = !matches!(anatomy.tokens[..at], [.., Token::Transition(_)]);
                    found.narrowed_if(is_later, "groups-fold", "not the first of its group");
                    if anatomy.header.language == Header::ENGLISH {
                        found.narrowed("english-groups", anatomy.mode.charset.show(plain));
                    }
                }
                // A character of another group is sent as itself, where two would change the group.
                if groups.encode(&[*token, *token], &mut Unobserved).len() > 2 {
                    found.narrowed("groups-literal", format!("in group {current}"));
                    match (direction, anatomy.tokens.get(at + 1)) {
                        (Direction::Encode, None) => {
                            found.narrowed("groups-literal", "the last character")
                        }
                        (Direction::Encode, Some(Token::Keyword(_))) => {
                            found.narrowed("groups-keyword", "after a held character")
                        }
                        _ => {}
                    }
                }
            }
            Token::Keyword(_) if current != BASE && !is_last => {
                found.narrowed("groups-keyword", "outside the base group")
            }
            _ => {}
        }
    }
}

pub(super) fn huffman(anatomy: &Anatomy<'_>, trace: &Trace, found: &mut Facts) {
    let (mode, leaves) = (&anatomy.mode, anatomy.leaves());
    // The symbol at which a stream breaks off has a code too.
    let has_bad_symbol = !matches!(
        anatomy.error,
        None | Some(Error::MissingFooter { .. } | Error::InvalidFooter { .. })
    );
    let count = anatomy.tokens.len() + usize::from(has_bad_symbol);
    if count == 0 {
        return;
    }
    if has_bad_symbol && leaves.len() + count > 2 {
        found.plain("huffman-code");
    }
    let is_trained = leaves.iter().any(|leaf| leaf.0 < NEW_7_BIT);
    let start = if is_trained { "a trained tree" } else { "an untrained tree" };
    let state = |is_on| if is_on { "with" } else { "without" };
    if leaves.len() > 1 {
        found.narrowed(
            "huffman-build",
            if leaves.len() > 3 { "more than three leaves" } else { "two or three leaves" },
        );
        found.narrowed(
            "huffman-initial-leaves",
            format!("{start} {} keywords", state(mode.dictionary.is_some())),
        );
        found.narrowed(
            "huffman-initial-leaves",
            format!("{start} {} groups", state(mode.groups.is_some())),
        );
    }
    if is_trained && anatomy.header.language == Header::ENGLISH {
        found.narrowed(
            "english-frequencies",
            if mode.groups.is_some() { "Table B.8" } else { "Table B.7" },
        );
    }
    for (at, (token, coded)) in anatomy.tokens.iter().zip(&anatomy.coded).enumerate() {
        let symbol = token.symbol();
        match coded.code {
            0 => {}
            1..=16 => found.plain("huffman-code"),
            _ => found.narrowed("huffman-code", "a code of more than 16 bits"),
        }
        if coded.is_new {
            found.narrowed(
                "huffman-new-character",
                if symbol < 128 { "a character below 128" } else { "a character from 128" },
            );
            if matches!(symbol, 0 | 127 | 128 | 255) {
                found.narrowed("huffman-new-character", format!("character {symbol}"));
            }
            if at + 1 < count {
                found.narrowed("huffman-new-character", "a symbol after a new character");
            }
        } else if at + 1 < count && symbol >= NEW_7_BIT {
            found.narrowed("huffman-options", "a symbol after a control symbol");
            found.narrowed(
                "huffman-options",
                format!("a symbol after {}", token::show(symbol, mode.charset)),
            );
        }
    }
    // An update matters only to the symbols after it.
    let coded =
        trace.steps().iter().filter(|step| step.stage() == "huffman" && step.get("bit").is_some());
    if coded.take(count - 1).any(|step| step.clauses().contains(&"huffman-update")) {
        found.plain("huffman-update");
    }
}

pub(super) fn rescale(anatomy: &Anatomy<'_>, found: &mut Facts) {
    let start: usize = anatomy.leaves().iter().map(|leaf| usize::from(leaf.1)).sum();
    let weight = start + anatomy.coded.len().saturating_sub(1);
    if weight >= MAX_WEIGHT.into() {
        found.plain("huffman-rescale");
    }
    if weight >= usize::from(MAX_WEIGHT) * 3 / 2 {
        found.narrowed("huffman-rescale", "a second rescale");
    }
}
