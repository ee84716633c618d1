//! Warnings: what a conversion that succeeds would otherwise lose or hide.

use std::collections::BTreeSet;

use crate::codec::ldude::{CodePoint, DNS_LABEL_LIMIT, Flag, Variant};
use crate::codec::show;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// What has been reported for one label, so that nothing is reported twice.
#[derive(Debug, Default)]
pub(super) struct Losses(BTreeSet<char>);

impl Losses {
    /// Names each character, or flag, that decoding will not give back.
    pub fn report(
        &mut self,
        variant: Variant,
        code_points: &[CodePoint],
        warnings: &mut Vec<String>,
    ) {
        for &CodePoint { character, flag } in code_points {
            let back = match variant {
                Variant::LdudeDraft => variant.round_trip(character),
                Variant::Dude | Variant::Ldude => Some(character),
            };
            let loses_flag = character == '-' && flag == Flag::Upper;
            if (back == Some(character) && !loses_flag) || !self.0.insert(character) {
                continue;
            }
            let fate = match back {
                _ if loses_flag => {
                    "cannot carry an upper-case flag, and will come back without".to_owned()
                }
                Some(back) => {
                    format!("will come back as {}; ldude keeps it", show::character(back))
                }
                None => "will not come back, as the decoder will refuse the label; ldude keeps it"
                    .to_owned(),
            };
            warnings.push(format!("{} {fate}", show::character(character)));
        }
    }
}

pub(super) fn too_long(length: u64) -> Option<String> {
    (length > DNS_LABEL_LIMIT as u64)
        .then(|| format!("the label has {length} characters, and DNS allows {DNS_LABEL_LIMIT}"))
}

/// White space at either end of a text is data, though it was seldom meant to be.
pub(super) fn unseen_edge(code_points: &[CodePoint]) -> Option<String> {
    let mut text = code_points.iter().map(|each| each.character);
    let is_unseen = |&character: &char| character.is_whitespace() || character == BYTE_ORDER_MARK;
    let first = text.next().filter(is_unseen).map(|first| ("starts", first));
    let (edge, character) =
        first.or(text.next_back().filter(is_unseen).map(|last| ("ends", last)))?;
    let (name, shown) = (
        if character == BYTE_ORDER_MARK { "a byte-order mark" } else { "white space" },
        show::character(character),
    );
    Some(format!("the text {edge} with {name} ({shown}), which is part of the label"))
}

/// Such a text is most often UTF-16 that was read as UTF-8.
pub(super) fn control_character(code_points: &[CodePoint]) -> Option<String> {
    let control = code_points.iter().find(|each| each.character < '\t')?.character;
    Some(format!(
        "the text holds {}; UTF-16 with no mark needs --text-encoding",
        show::character(control)
    ))
}

/// Plain text has no place for the flag of a letter that is not itself a capital.
pub(super) fn unapplied_flag(code_points: &[CodePoint]) -> Option<String> {
    let would_change = |each: &&CodePoint| {
        each.flag == Flag::Upper && !each.character.to_uppercase().eq([each.character])
    };
    let letter = show::character(code_points.iter().find(would_change)?.character);
    Some(format!(
        "{letter} has an upper-case flag, which is not applied; --code-points shows the flags"
    ))
}
