//! The facts of the processors that make and code symbols: UCS2, groups and Huffman.

use crate::catalog::gsm0342::examine::anatomy::Anatomy;
use crate::codec::gsm0342::groups::BASE;
use crate::codec::gsm0342::token::{self, NEW_7_BIT, Token};
use crate::codec::gsm0342::tree::MAX_WEIGHT;
use crate::codec::gsm0342::{Charset, Error, Header};
use crate::codec::trace::{Trace, Unobserved};
use crate::pipeline::Direction;
use crate::pipeline::facts::{Facts, Note};

pub(super) fn rows(anatomy: &Anatomy<'_>, found: &mut Facts) {
    if anatomy.mode.charset != Charset::Ucs2 {
        return;
    }
    let (first, mut changes) = (anatomy.mode.row, 0);
    if !anatomy.tokens.is_empty() {
        found.bits("ucs2-first-row", "the row", first);
    }
    let mut current = first;
    for (at, token) in anatomy.tokens.iter().enumerate() {
        match *token {
            Token::Row(row) => {
                changes += 1;
                found.bits("ucs2-row-change", "the row", row);
                found.narrowed_if(row == first, "ucs2-row-change", "back to the first row");
                found.narrowed_if(
                    row & current != current,
                    "ucs2-row-change",
                    "a bit of the row falls",
                );
                found.amount("ucs2-row-change", "the changes", changes.min(3));
                current = row;
            }
            Token::Character(low) => {
                found.bits("ucs2-low-octets", "the octet", low);
                found.narrowed_if(current != 0, "ucs2-low-octets", "outside row 0");
                let is_later = changes > 0 && !matches!(anatomy.tokens[at - 1], Token::Row(_));
                found.narrowed_if(is_later, "ucs2-row-change", "a second character of the row");
            }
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
                if let [Token::Character(_), Token::Character(_), ..] = anatomy.tokens[at + 1..] {
                    found.narrowed("groups-change", "two characters after a change");
                }
                let is_used = matches!(anatomy.tokens.get(at + 1), Some(Token::Character(_)));
                found.narrowed_if(
                    is_used && current != BASE,
                    "groups-symbols",
                    "not from the base group",
                );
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
                if plain == value && current != BASE {
                    found.narrowed("groups-fold", "a character that stays as it is");
                }
                let is_sign =
                    anatomy.mode.charset.character(value).is_none_or(|it| !it.is_alphabetic());
                if plain == value && is_sign && anatomy.header.language == Header::ENGLISH {
                    found.narrowed("english-groups", anatomy.mode.charset.show(plain));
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
            Token::Keyword(_) if current != BASE => {
                found.narrowed("groups-keyword", "outside the base group");
                found.narrowed_if(
                    !is_last,
                    "groups-keyword",
                    "outside the base group, and not last",
                );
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
    let mut new = 0;
    for (at, (token, coded)) in anatomy.tokens.iter().zip(&anatomy.coded).enumerate() {
        let symbol = token.symbol();
        found.magnitude("huffman-code", "the length", coded.code);
        if is_trained && anatomy.header.language == Header::ENGLISH && !coded.is_new {
            found.row("english-frequencies", "the symbol", symbol);
        }
        if coded.is_new {
            new += 1;
            found.bits("huffman-new-character", "the character", symbol);
            found.size("huffman-new-character", "the new characters", new);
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
        } else if at + 1 < count {
            found.narrowed("huffman-options", "a symbol after a known character");
        }
    }
    // An update matters only to the symbols after it.
    found.size("huffman-update", "the updates", count - 1);
    let coded =
        trace.steps().iter().filter(|step| step.stage() == "huffman" && step.get("bit").is_some());
    for step in coded.take(count - 1).filter(|step| step.clauses().contains(&"huffman-update")) {
        let swaps = step.get("update").map_or(0, |update| update.split(", ").count());
        let weight = step.get("weight").and_then(|weight| weight.parse().ok());
        found.narrowed("huffman-update", format!("a swap in {start}"));
        found.amount("huffman-update", "the swaps of one update", swaps);
        found.size("huffman-update", "the weight", weight.unwrap_or(0_u64));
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
