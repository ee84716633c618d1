//! The three codecs, which differ only in their order of the code points.

use super::order::{Order, Reading, Table};
use super::{han, hangul, latin};

pub(super) static PRINTED: Order = all_reorderings(Reading::Printed);
pub(super) static REPAIRED: Order = all_reorderings(Reading::Repaired);

const fn all_reorderings(reading: Reading) -> Order {
    let mut order = Order::UNMOVED;
    latin::fill(&mut order);
    hangul::fill(&mut order, reading);
    han::fill(&mut order, reading);
    order
}

/// Which order the code points are put in before their differences are taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variant {
    /// DUDE-02: Unicode's own order.
    Dude,
    /// The draft's order, with the fewest changes that make it one to one: 1,810.
    Ldude,
    /// The order of the draft's program, in which 1,875 characters do not come back.
    LdudeDraft,
}

impl Variant {
    /// The value that stands for `character`.
    ///
    /// ```
    /// use textpress::codec::ldude::Variant;
    ///
    /// assert_eq!(Variant::Ldude.reorder('的'), '\u{5000}');
    /// assert_eq!(Variant::Ldude.restore('\u{5000}'), Some('的'));
    /// ```
    #[inline]
    pub fn reorder(self, character: char) -> char {
        char::from_u32(self.forward().apply(character.into()))
            .expect("a reordering stays within its script")
    }

    /// The character that `value` stands for.
    ///
    /// It is `None` only with [`Variant::LdudeDraft`], where the draft's way back leads to a
    /// character that has another value.
    #[inline]
    pub fn restore(self, value: char) -> Option<char> {
        char::from_u32(self.backward().apply(value.into()))
    }

    /// What `character` is after encoding and decoding, or `None` if the decoder refuses it.
    ///
    /// ```
    /// use textpress::codec::ldude::Variant;
    ///
    /// assert_eq!(Variant::Ldude.round_trip('九'), Some('九'));
    /// assert_eq!(Variant::LdudeDraft.round_trip('九'), Some('僆'));
    /// assert_eq!(Variant::LdudeDraft.round_trip('倬'), None);
    /// ```
    pub fn round_trip(self, character: char) -> Option<char> {
        self.restore(self.reorder(character))
    }

    #[inline]
    pub(super) fn reading(self) -> Option<Reading> {
        match self {
            Self::Dude => None,
            Self::Ldude => Some(Reading::Repaired),
            Self::LdudeDraft => Some(Reading::Printed),
        }
    }

    #[inline]
    fn order(self) -> Option<&'static Order> {
        self.reading().map(|reading| match reading {
            Reading::Printed => &PRINTED,
            Reading::Repaired => &REPAIRED,
        })
    }

    #[inline]
    pub(super) fn forward(self) -> Table {
        self.order().map_or(Table::IDENTITY, Order::forward)
    }

    #[inline]
    pub(super) fn backward(self) -> Table {
        self.order().map_or(Table::IDENTITY, Order::backward)
    }
}
