//! The look-up tables that the three reorderings are compiled into.

/// No reordering touches a code point from here up: it is the first after the Hangul syllables.
const END: usize = 0xD7A4;

/// What a value that no character has is restored to. As a surrogate, it is no `char`.
const VACANT: u16 = 0xD800;

/// Whether the draft's tables are taken as printed, or mended to be one to one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Printed,
    Repaired,
}

/// A reordering and its way back.
///
/// An entry is the XOR of a number and its image, so that zero leaves it where it is.
pub(super) struct Order {
    forward: [u16; END],
    backward: [u16; END],
}

impl Order {
    /// The order that moves nothing.
    pub const UNMOVED: Self = Self { forward: [0; END], backward: [0; END] };

    pub const fn value_of(&self, code_point: u16) -> u16 {
        code_point ^ self.forward[code_point as usize]
    }

    /// Gives `code_point` a value, which need not lead back to it.
    pub const fn send(&mut self, code_point: u16, value: u16) {
        self.forward[code_point as usize] = code_point ^ value;
    }

    /// Gives `code_point` a value that leads back to it.
    pub const fn pair(&mut self, code_point: u16, value: u16) {
        self.forward[code_point as usize] = code_point ^ value;
        self.backward[value as usize] = code_point ^ value;
    }

    /// Makes `value` lead back to no character.
    pub const fn vacate(&mut self, value: u16) {
        self.backward[value as usize] = value ^ VACANT;
    }

    #[inline]
    pub fn forward(&'static self) -> Table {
        Table(&self.forward)
    }

    #[inline]
    pub fn backward(&'static self) -> Table {
        Table(&self.backward)
    }
}

/// One direction of an order.
#[derive(Clone, Copy)]
pub(super) struct Table(&'static [u16]);

impl Table {
    pub const IDENTITY: Self = Self(&[]);

    #[inline]
    pub fn apply(self, number: u32) -> u32 {
        self.0.get(number as usize).map_or(number, |&moved| number ^ u32::from(moved))
    }
}
