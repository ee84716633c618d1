//! The encoding procedure.

use std::mem;

use super::base32::{Block, INITIAL_PREVIOUS};
use super::code_point::HYPHEN;
use super::{CodePoint, Variant, steps};
use crate::codec::trace::Observer;

/// Encodes one label after another, each of which may come in pieces. Every text can be encoded.
///
/// It keeps [the contract](crate::codec#incremental-types) of incremental types.
///
/// ```
/// use textpress::codec::ldude::{CodePoint, Encoder, Flag, Variant};
///
/// let mut label = Vec::new();
/// let mut encoder = Encoder::new(Variant::Dude);
/// encoder.push([CodePoint { character: '세', flag: Flag::Upper }], &mut label);
/// encoder.push_str("계의", &mut label);
/// encoder.finish();
/// assert_eq!(label, b"6txIy79ny53n");
/// ```
#[derive(Debug, Clone)]
pub struct Encoder {
    variant: Variant,
    previous: u32,
}

impl Encoder {
    /// An encoder at the start of a label.
    #[inline]
    pub fn new(variant: Variant) -> Self {
        Self { variant, previous: INITIAL_PREVIOUS }
    }

    /// Appends to `label` one to six ASCII characters for each of the next code points.
    #[inline]
    pub fn push(&mut self, code_points: impl IntoIterator<Item = CodePoint>, label: &mut Vec<u8>) {
        let order = self.variant.forward();
        let mut previous = self.previous;
        let (mut block, mut end) = (Block::new(), 0);
        for CodePoint { character, flag } in code_points {
            if character == HYPHEN {
                end = block.write_literal(end, HYPHEN as u8);
            } else {
                let value = order.apply(character.into());
                end = block.write_group(end, previous ^ value, flag);
                previous = value;
            }
            if end > Block::FULL {
                label.extend_from_slice(block.up_to(mem::take(&mut end)));
            }
        }
        label.extend_from_slice(block.up_to(end));
        self.previous = previous;
    }

    /// As [`Encoder::push`], for plain text. A capital keeps its code point and is also flagged.
    #[inline]
    pub fn push_str(&mut self, text: &str, label: &mut Vec<u8>) {
        self.push(text.chars().map(CodePoint::from), label);
    }

    /// Ends the label, so that the next piece starts a new one. It has nothing left to write.
    #[inline]
    pub fn finish(&mut self) {
        self.previous = INITIAL_PREVIOUS;
    }

    /// As [`Encoder::push`], reporting each reordering and each difference.
    pub fn push_observed(
        &mut self,
        code_points: &[CodePoint],
        label: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) {
        if observer.is_watching() {
            steps::reorderings(self.variant, code_points, observer);
            steps::differences(self.variant, self.previous, code_points, observer);
        }
        self.push(code_points.iter().copied(), label);
    }
}
