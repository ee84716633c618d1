//! The ways in which any number or list can go wrong.

use std::fmt::{self, Display};

/// A number as a message shows it.
pub(super) fn shown(number: i64) -> impl Display {
    fmt::from_fn(move |f| match number {
        ..=16 => write!(f, "{number}"),
        _ => write!(f, "{number:#X}"),
    })
}

/// Another number in the place of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Twist {
    Plus(i64),
    Xor(i64),
    Is(i64),
    Exchanged(i64, i64),
    ShiftedLeft(u32),
    ShiftedRight(u32),
    WithoutBit(u32),
    CutTo(u32),
    SignedAt(u32),
    /// As `SignedAt(8)`, and then cut to its width again.
    LowByteSigned,
    AtMost(i64),
    AtLeast(i64),
    RoundedUpTo(i64),
    Inverted,
    Negated,
    BitsReversed,
    BytesReversed,
    HalvesExchanged,
    /// Its hex digits are read as decimal.
    Decimal,
    Hexadecimal,
}

impl Twist {
    /// Those that need no clue, for a number of this many bits. The likelier come first.
    pub fn usual(bits: u32) -> Vec<Self> {
        use Twist::*;
        let mut all = vec![Plus(1), Plus(-1), Is(0), Inverted, BytesReversed, BitsReversed];
        all.extend([Negated, HalvesExchanged, SignedAt(8), SignedAt(16), LowByteSigned]);
        all.extend([
            Decimal,
            Hexadecimal,
            AtLeast(1),
            AtLeast(2),
            Xor(1),
            RoundedUpTo(2),
            RoundedUpTo(4),
        ]);
        all.extend([1, 2, 3, 4, 8].into_iter().flat_map(|by| [ShiftedLeft(by), ShiftedRight(by)]));
        all.extend((1..bits.min(33)).rev().map(CutTo));
        for bit in 0..bits.min(21) {
            all.extend([WithoutBit(bit), Plus(2 << bit), Plus(-2 << bit)]);
            all.extend([AtMost(1 << bit), AtMost((2 << bit) - 1)]);
        }
        all.extend([Plus(3), Plus(-3), AtMost(5), AtMost(6), Is(1), Is(-1)]);
        all
    }

    pub fn is_common(self) -> bool {
        use Twist::*;
        matches!(
            self,
            Plus(-1 | 1)
                | Is(0)
                | CutTo(7 | 8 | 16 | 32)
                | SignedAt(_)
                | Inverted
                | Decimal
                | Exchanged(..)
        )
    }

    pub fn apply(self, value: i64, bits: u32) -> i64 {
        let low = |value: i64, bits: u32| value & !(-1_i64).unbounded_shl(bits);
        let signed = |bits: u32| match low(value, bits) == value {
            true => value << (64 - bits) >> (64 - bits),
            false => value,
        };
        let unused = 64_u32.saturating_sub(bits);
        let digits = |text: String, radix| i64::from_str_radix(&text, radix).unwrap_or(value);
        match self {
            Self::Plus(more) => value.wrapping_add(more),
            Self::Xor(mask) => value ^ mask,
            Self::Is(other) => other,
            Self::Exchanged(one, other) if value == one => other,
            Self::Exchanged(one, other) if value == other => one,
            Self::Exchanged(..) => value,
            Self::ShiftedLeft(by) => value << by,
            Self::ShiftedRight(by) => value >> by,
            Self::WithoutBit(bit) => value & !(1 << bit),
            Self::CutTo(bits) => low(value, bits),
            Self::SignedAt(bits) => signed(bits),
            Self::LowByteSigned => low(value.wrapping_sub((value & 0x80) << 1), bits),
            Self::AtMost(most) => value.min(most),
            Self::AtLeast(least) => value.max(least),
            Self::RoundedUpTo(step) => value.wrapping_add(step - 1) & -step,
            Self::Inverted => low(!value, bits),
            Self::Negated => low(value.wrapping_neg(), bits),
            Self::BitsReversed => (value as u64).reverse_bits().unbounded_shr(unused) as i64,
            Self::BytesReversed if !bits.is_multiple_of(8) => value,
            Self::BytesReversed => (value as u64).swap_bytes().unbounded_shr(unused) as i64,
            Self::HalvesExchanged => low(value << (bits / 2) | value >> (bits / 2), bits),
            Self::Decimal => digits(format!("{value:x}"), 10),
            Self::Hexadecimal => digits(value.to_string(), 16),
        }
    }
}

/// Completes a sentence about the number.
impl Display for Twist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Plus(more @ 0..) => write!(f, "is {} more", shown(more)),
            Self::Plus(less) => write!(f, "is {} less", shown(less.wrapping_neg())),
            Self::Xor(mask) => write!(f, "is XORed with {}", shown(mask)),
            Self::Is(other) => write!(f, "is {}", shown(other)),
            Self::Exchanged(one, other) => {
                write!(f, "has {} and {} exchanged", shown(one), shown(other))
            }
            Self::ShiftedLeft(by) => write!(f, "is multiplied by {}", 1 << by),
            Self::ShiftedRight(by) => write!(f, "is divided by {}", 1 << by),
            Self::WithoutBit(bit) => write!(f, "loses bit {bit}"),
            Self::CutTo(1) => f.write_str("is cut to 1 bit"),
            Self::CutTo(bits) => write!(f, "is cut to {bits} bits"),
            Self::SignedAt(bits) => write!(f, "is a signed number of {bits} bits"),
            Self::LowByteSigned => f.write_str("has a signed low byte"),
            Self::AtMost(most) => write!(f, "is at most {}", shown(most)),
            Self::AtLeast(least) => write!(f, "is at least {}", shown(least)),
            Self::RoundedUpTo(step) => write!(f, "is rounded up to a multiple of {step}"),
            Self::Inverted => f.write_str("has its bits inverted"),
            Self::Negated => f.write_str("is counted from the other end"),
            Self::BitsReversed => f.write_str("has its bits in reverse order"),
            Self::BytesReversed => f.write_str("has its bytes in reverse order"),
            Self::HalvesExchanged => f.write_str("has its halves exchanged"),
            Self::Decimal => f.write_str("has its hex digits read as decimal"),
            Self::Hexadecimal => f.write_str("has its decimal digits read as hex"),
        }
    }
}

/// Another list in the place of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Reversed,
    WithoutFirst,
    WithoutLast,
    OnlyLast,
    CutTo(usize),
    FirstToEnd,
    LastToStart,
    LastTwice,
    /// The item at this place and the next.
    Exchanged(usize),
}

impl Edit {
    /// Those that could change a list of this length. The likelier come first.
    pub fn all(length: usize) -> impl Iterator<Item = Self> {
        use Edit::*;
        let whole = [Reversed, WithoutFirst, WithoutLast, OnlyLast, FirstToEnd, LastToStart];
        let powers = (1..16).flat_map(|power| [(1 << power) - 1, 1 << power]);
        let cuts = [0].into_iter().chain(powers).chain([10, 100, 1000]);
        let cuts = cuts.filter(move |&kept| kept < length).map(CutTo);
        let pairs = (0..length.saturating_sub(1).min(40)).map(Exchanged);
        whole.into_iter().chain(cuts).chain([LastTwice]).chain(pairs)
    }

    pub fn apply<T: Clone>(self, items: &mut Vec<T>) {
        let Some(last) = items.len().checked_sub(1) else { return };
        match self {
            Self::Reversed => items.reverse(),
            Self::WithoutFirst => drop(items.remove(0)),
            Self::WithoutLast => items.truncate(last),
            Self::OnlyLast => drop(items.drain(..last)),
            Self::CutTo(kept) => items.truncate(kept),
            Self::FirstToEnd => items.rotate_left(1),
            Self::LastToStart => items.rotate_right(1),
            Self::LastTwice => items.extend_from_within(last..),
            Self::Exchanged(place) if place < last => items.swap(place, place + 1),
            Self::Exchanged(_) => {}
        }
    }
}

/// Completes a sentence about the list.
impl Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Reversed => f.write_str("is reversed"),
            Self::WithoutFirst => f.write_str("loses its first item"),
            Self::WithoutLast => f.write_str("loses its last item"),
            Self::OnlyLast => f.write_str("keeps only its last item"),
            Self::CutTo(0) => f.write_str("is empty"),
            Self::CutTo(1) => f.write_str("keeps only its first item"),
            Self::CutTo(kept) => write!(f, "keeps only its first {kept} items"),
            Self::FirstToEnd => f.write_str("has its first item at the end"),
            Self::LastToStart => f.write_str("has its last item at the start"),
            Self::LastTwice => f.write_str("has its last item twice"),
            Self::Exchanged(place) => write!(f, "has items {place} and {} exchanged", place + 1),
        }
    }
}
