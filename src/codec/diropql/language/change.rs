//! What any string of `i` and `d` does to a cell, as one step.

use super::command::Overflow;

/// Adds `sum`, and for clamping cells keeps the result between `low` and `high`.
///
/// `sum` may itself wrap: that keeps it right modulo 256, and long before then `low` has met
/// `high`, after which it has no say in a clamping cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Change {
    sum: i16,
    low: u8,
    high: u8,
}

impl Change {
    pub const NONE: Self = Self { sum: 0, low: 0, high: 255 };

    /// This change followed by the command `i` or `d`.
    #[must_use]
    pub fn then(self, command: u8) -> Self {
        let by = if command == b'i' { 1 } else { -1 };
        Self {
            sum: self.sum.wrapping_add(by.into()),
            low: self.low.saturating_add_signed(by),
            high: self.high.saturating_add_signed(by),
        }
    }

    /// This change followed by another.
    #[must_use]
    pub fn followed_by(self, next: Self) -> Self {
        Self {
            sum: self.sum.wrapping_add(next.sum),
            low: next.apply(self.low, Overflow::Clamp),
            high: next.apply(self.high, Overflow::Clamp),
        }
    }

    #[inline(always)]
    pub fn apply(self, cell: u8, overflow: Overflow) -> u8 {
        self.add(cell, 1, overflow)
    }

    /// The cell after `times` applications, at least one.
    #[inline(always)]
    pub fn repeat(self, cell: u8, times: u32, overflow: Overflow) -> u8 {
        // The first brings the cell within the bounds, and from there it moves one way only.
        self.add(self.apply(cell, overflow), times - 1, overflow)
    }

    #[inline(always)]
    fn add(self, cell: u8, times: u32, overflow: Overflow) -> u8 {
        let total = i32::from(cell) + i32::from(self.sum) * times as i32;
        match overflow {
            Overflow::Clamp => total.max(self.low.into()).min(self.high.into()) as u8,
            Overflow::Wrap => total as u8,
        }
    }

    /// How many applications first bring a cell that is not zero to zero, if any number does.
    #[inline(always)]
    pub fn times_to_zero(self, cell: u8, overflow: Overflow) -> Option<u32> {
        let after_one = u32::from(self.apply(cell, overflow));
        let more = match overflow {
            _ if after_one == 0 => 0,
            Overflow::Clamp if self.low > 0 || self.sum >= 0 => return None,
            _ if self.sum == -1 => after_one,
            Overflow::Clamp => after_one.div_ceil(self.sum.unsigned_abs().into()),
            Overflow::Wrap => divide_modulo_256(after_one, self.sum.wrapping_neg() as u8)?,
        };
        Some(1 + more)
    }
}

/// The least `n` for which `n * divisor` is `value` modulo 256. `value` is from 1 to 255.
fn divide_modulo_256(value: u32, divisor: u8) -> Option<u32> {
    let twos = divisor.trailing_zeros();
    if value.trailing_zeros() < twos {
        return None;
    }
    // Every odd number to the power 64 is 1 modulo 256.
    let inverse = (divisor >> twos).wrapping_pow(63);
    Some(((value >> twos) * u32::from(inverse)) % (256 >> twos))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_repeats_agree_with_single_applications() {
        let shapes = (0..=12).flat_map(|ups| (0..=12).map(move |downs| (ups, downs)));
        for (ups, downs) in shapes.chain([(0, 128), (0, 256), (300, 255), (255, 300), (40_000, 1)])
        {
            let (i, d) = ("i".repeat(ups), "d".repeat(downs));
            for commands in [format!("{i}{d}"), format!("{d}{i}")] {
                let change = commands.bytes().fold(Change::NONE, Change::then);
                for overflow in [Overflow::Clamp, Overflow::Wrap] {
                    for start in [1, 2, 3, 12, 96, 128, 250, 255] {
                        let (mut cell, mut zero_after) = (start, None);
                        for times in 1..=256 {
                            cell = change.apply(cell, overflow);
                            assert_eq!(change.repeat(start, times, overflow), cell);
                            zero_after = zero_after.or((cell == 0).then_some(times));
                        }
                        assert_eq!(change.times_to_zero(start, overflow), zero_after);
                    }
                }
            }
        }
    }
}
