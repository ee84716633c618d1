//! The decoding procedure.
//!
//! The draft encodes its result again and compares. This decoder refuses the same labels as it
//! reads them, and so can say where and why.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::base32::{self, Digit, INITIAL_PREVIOUS};
use super::code_point::HYPHEN;
use super::{CodePoint, Error, Flag, Variant, steps};
use crate::codec::trace::Observer;

/// How a label is compared with the one encoding of its text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// Any digit may be a capital, as suits host names.
    #[default]
    CaseInsensitive,
    /// Only the last digit of a group, which carries the flag, may be a capital.
    CaseSensitive,
}

/// Decodes one label after another, each of which may be cut into pieces anywhere.
///
/// It keeps [the contract](crate::codec#incremental-types) of incremental types. An error holds up
/// to and including [`finish`](Self::finish), after which the decoder is as new.
///
/// ```
/// use textpress::codec::ldude::{CodePoint, Comparison, Decoder, Flag, Variant};
///
/// let mut code_points = Vec::new();
/// let mut decoder = Decoder::new(Variant::Dude).comparison(Comparison::CaseSensitive);
/// decoder.push(b"6t", &mut code_points)?;
/// decoder.push(b"xI", &mut code_points)?;
/// decoder.finish()?;
/// assert_eq!(code_points, [CodePoint { character: '세', flag: Flag::Upper }]);
/// # Ok::<(), textpress::codec::ldude::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Decoder {
    variant: Variant,
    comparison: Comparison,
    previous: u32,
    /// The nybbles of an unfinished group. None starts with a zero, so zero means there is none.
    pending: u32,
    offset: u64,
    failure: Option<Error>,
    finished: Finished,
}

/// Set by `finish`, which has only `&self`, so that the next call starts a new label. It is atomic
/// to keep the decoder `Sync`.
#[derive(Debug, Default)]
struct Finished(AtomicBool);

impl Clone for Finished {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}

impl Decoder {
    /// The most nybbles that an unfinished group can have, if the whole is to fit 32 bits.
    const LARGEST_PENDING: u32 = u32::MAX >> 4;

    /// A decoder at the start of a label.
    #[inline]
    pub fn new(variant: Variant) -> Self {
        let comparison = Comparison::default();
        Self {
            variant,
            comparison,
            previous: INITIAL_PREVIOUS,
            pending: 0,
            offset: 0,
            failure: None,
            finished: Finished::default(),
        }
    }

    /// Sets whether letter case counts in the check that a label is the only one for its text.
    #[must_use]
    pub fn comparison(mut self, comparison: Comparison) -> Self {
        self.comparison = comparison;
        self
    }

    /// Says where the next label starts in a longer text, for the offsets in its errors.
    #[must_use]
    pub fn starting_at(mut self, offset: u64) -> Self {
        self.renew_if_finished();
        self.offset = offset;
        self
    }

    /// Appends the code points that `piece` completes: at most one for each byte.
    ///
    /// On an error those before it have been appended, and every call repeats the error until the
    /// label is finished.
    pub fn push(&mut self, piece: &[u8], code_points: &mut Vec<CodePoint>) -> Result<(), Error> {
        self.for_each(piece, |code_point| code_points.push(code_point))
    }

    /// As [`Decoder::push`], reporting each difference and each reordering.
    pub fn push_observed(
        &mut self,
        piece: &[u8],
        code_points: &mut Vec<CodePoint>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.renew_if_finished();
        let (previous, start) = (self.previous, code_points.len());
        let result = self.push(piece, code_points);
        if observer.is_watching() {
            steps::differences(self.variant, previous, &code_points[start..], observer);
            steps::reorderings(self.variant, &code_points[start..], observer);
        }
        result.inspect_err(|error| observer.record(|| steps::refusal(error)))
    }

    /// Ends the label, and checks that it does not end inside a group.
    #[inline]
    pub fn finish(&self) -> Result<(), Error> {
        if self.finished.0.load(Relaxed) {
            return Ok(());
        }
        self.finished.0.store(true, Relaxed);
        match (&self.failure, self.pending) {
            (Some(error), _) => Err(error.clone()),
            (None, 0) => Ok(()),
            (None, pending) => Err(Error::CutOff { offset: group_start(self.offset, pending) }),
        }
    }

    /// As [`Decoder::finish`], reporting a refusal.
    pub fn finish_observed(&self, observer: &mut impl Observer) -> Result<(), Error> {
        self.finish().inspect_err(|error| observer.record(|| steps::refusal(error)))
    }

    #[inline]
    pub(super) fn for_each(
        &mut self,
        piece: &[u8],
        emit: impl FnMut(CodePoint),
    ) -> Result<(), Error> {
        self.renew_if_finished();
        if self.failure.is_none() {
            self.failure = self.read(piece, emit).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    #[inline]
    fn renew_if_finished(&mut self) {
        if *self.finished.0.get_mut() {
            *self = Self::new(self.variant).comparison(self.comparison);
        }
    }

    #[inline]
    fn read(&mut self, piece: &[u8], mut emit: impl FnMut(CodePoint)) -> Result<(), Error> {
        let order = self.variant.backward();
        let minds_case = self.comparison == Comparison::CaseSensitive;
        let (mut previous, mut pending) = (self.previous, self.pending);
        for (index, &byte) in piece.iter().enumerate() {
            let here = || self.offset.saturating_add(index as u64);
            let digit = Digit::of(byte);
            let nybbles = pending << 4 | digit.nybble();
            if digit.continues_group() {
                if !(1..=Self::LARGEST_PENDING).contains(&nybbles) {
                    return Err(misshapen_group(group_start(here(), pending), pending));
                }
                if minds_case && digit.case() == Flag::Upper {
                    return Err(Error::MisplacedCapital { offset: here(), found: byte.into() });
                }
                pending = nybbles;
            } else if digit.ends_group() {
                previous ^= nybbles;
                match char::from_u32(order.apply(previous)) {
                    Some(HYPHEN) | None => {
                        return Err(self.bad_value(group_start(here(), pending), previous));
                    }
                    Some(character) => emit(CodePoint { character, flag: digit.case() }),
                }
                pending = 0;
            } else if byte != HYPHEN as u8 {
                return Err(Error::NotBase32 { offset: here(), found: byte });
            } else if pending != 0 {
                return Err(Error::HyphenInGroup { offset: here() });
            } else {
                emit(CodePoint { character: HYPHEN, flag: Flag::Lower });
            }
        }
        (self.previous, self.pending) = (previous, pending);
        self.offset = self.offset.saturating_add(piece.len() as u64);
        Ok(())
    }

    #[cold]
    fn bad_value(&self, offset: u64, value: u32) -> Error {
        match char::from_u32(value).map(|value| self.variant.restore(value)) {
            Some(Some(_)) => Error::SpelledHyphen { offset },
            Some(None) => Error::UnusedValue { offset, value },
            None if value > char::MAX.into() => Error::OutOfRange { offset, value },
            None => Error::Surrogate { offset, value },
        }
    }
}

/// Where a group starts, whose `pending` nybbles end at `offset`.
fn group_start(offset: u64, pending: u32) -> u64 {
    offset.saturating_sub(base32::nybbles(pending) as u64)
}

#[cold]
fn misshapen_group(offset: u64, pending: u32) -> Error {
    match pending {
        0 => Error::LeadingZero { offset },
        _ => Error::Overflow { offset },
    }
}
