//! Run-length encoding of zeros (Annex F).
//!
//! A run of n zeros becomes the binary digits of n + 1, lowest first, without the top 1. Any other
//! value has 2 added to it, so symbols go up to 257 and 2 is never one of them.
//!
//! ```
//! use textpress::codec::diropql::rle;
//!
//! let symbols = rle::encode(&[4, 0, 0, 0, 0]);
//! assert_eq!(symbols, [6, 1, 0]);
//! assert_eq!(rle::decode(&symbols, 1000)?, [4, 0, 0, 0, 0]);
//! # Ok::<(), textpress::codec::diropql::Error>(())
//! ```

use std::hint::select_unpredictable;

use super::error::{Error, zeros};
use super::excerpt;
use crate::codec::trace::{Observer, Step, Unobserved};

/// What is added to a value that is not zero. The symbols below it are the digits of runs.
pub(crate) const OFFSET: u16 = 2;

/// Encodes `values`.
pub fn encode(values: &[u8]) -> Vec<u16> {
    encode_observed(values, &mut Unobserved)
}

/// As [`encode`], reporting the rows of the annex's table.
pub fn encode_observed(values: &[u8], observer: &mut impl Observer) -> Vec<u16> {
    let mut symbols = Vec::with_capacity(values.len());
    let mut run = 0;
    for (iteration, &value) in values.iter().enumerate() {
        let start = symbols.len();
        if value == 0 {
            run += 1;
        } else {
            push_run(std::mem::take(&mut run), &mut symbols);
            symbols.push(u16::from(value) + OFFSET);
        }
        observer.record(|| encoding_row(iteration, Some(value), run, &symbols[start..]));
    }
    let start = symbols.len();
    push_run(run, &mut symbols);
    observer.record(|| encoding_row(values.len(), None, 0, &symbols[start..]));
    symbols
}

#[inline]
fn push_run(zeros: u64, symbols: &mut Vec<u16>) {
    let mut digits = zeros + 1;
    while digits > 1 {
        symbols.push((digits & 1) as u16);
        digits >>= 1;
    }
}

fn encoding_row(iteration: usize, value: Option<u8>, zeros: u64, written: &[u16]) -> Step {
    let clauses: &[_] = match (value, written) {
        (None, []) => &["rle-final-run"],
        (None, _) => &["rle-final-run", "rle-run"],
        (_, []) => &["rle-run"],
        (_, [_]) => &["rle-offset"],
        _ => &["rle-run", "rle-offset"],
    };
    let step = Step::new("rle")
        .field("i", iteration)
        .field("value", excerpt::list(value))
        .field("zeros", zeros)
        .field("writes", excerpt::list(written));
    clauses.iter().copied().fold(step, Step::under)
}

/// Decodes `symbols` into at most `max_values` values.
///
/// Each digit doubles a run, so the size is worked out and checked before anything is allocated.
pub fn decode(symbols: &[u16], max_values: u64) -> Result<Vec<u8>, Error> {
    decode_observed(symbols, max_values, &mut Unobserved)
}

/// As [`decode`], reporting the rows of the annex's table.
pub fn decode_observed(
    symbols: &[u16],
    max_values: u64,
    observer: &mut impl Observer,
) -> Result<Vec<u8>, Error> {
    let mut values = zeros(measure(symbols, max_values, observer)?, "the runs")?;
    let mut extent = Extent::default();
    for &symbol in symbols {
        values[extent.values as usize] = symbol.saturating_sub(OFFSET) as u8;
        extent.add(symbol);
    }
    Ok(values)
}

/// Checks every symbol, and returns how many values they stand for.
fn measure(symbols: &[u16], limit: u64, observer: &mut impl Observer) -> Result<usize, Error> {
    // No memory is as large as this, and below it the sums cannot overflow.
    let limit = limit.min(usize::MAX as u64 / 4);
    let mut extent = Extent::default();
    for (position, &symbol) in symbols.iter().enumerate() {
        if symbol == OFFSET {
            return Err(Error::SymbolTwo { position });
        }
        if symbol > 255 + OFFSET {
            return Err(Error::SymbolTooLarge { position, found: symbol });
        }
        extent.add(symbol);
        if extent.values > limit {
            return Err(Error::RunLimit { position, limit });
        }
        observer.record(|| decoding_row(position, &symbols[..=position], extent));
    }
    Ok(extent.values as usize)
}

fn decoding_row(iteration: usize, read: &[u16], extent: Extent) -> Step {
    let digits = &read[read.len() - extent.digits as usize..];
    let run = digits.iter().rfold(1_u64, |number, &digit| number * 2 + u64::from(digit)) - 1;
    Step::new("rle")
        .field("i", iteration)
        .field("symbol", read[iteration])
        .field("digits", excerpt::list(digits))
        .field("zeros", run)
        .field("value", excerpt::list(read[iteration].checked_sub(OFFSET)))
        .under(if digits.is_empty() { "rle-offset" } else { "rle-run" })
}

/// How many values the symbols so far stand for, and how many digits of a run they end in.
#[derive(Clone, Copy, Default)]
struct Extent {
    values: u64,
    digits: u32,
}

impl Extent {
    /// A run's length is the sum of (digit + 1) * 2^place, so its end need not be waited for.
    #[inline]
    fn add(&mut self, symbol: u16) {
        let is_digit = symbol < OFFSET;
        self.values += select_unpredictable(is_digit, u64::from(symbol + 1) << self.digits, 1);
        self.digits = select_unpredictable(is_digit, self.digits + 1, 0);
    }
}
