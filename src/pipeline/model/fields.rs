//! Records of numbers in a model, whose fields may slip in their width, their order and their value.

use super::{Id, Run, Units, Ways, Words};

#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub clause: Id,
    pub what: Words,
    pub bits: u32,
    /// The clause that says where it stands.
    order: Id,
}

impl Field {
    pub const fn new(clause: Id, what: Words, bits: u32) -> Self {
        Self { clause, what, bits, order: clause }
    }

    pub const fn ordered_by(self, order: Id) -> Self {
        Self { order, ..self }
    }
}

/// Bytes that are read bit by bit, the highest first.
#[derive(Clone)]
pub(crate) struct BitSource<'a> {
    bytes: &'a [u8],
    /// Both count bits.
    pub at: usize,
    pub end: usize,
}

impl<'a> BitSource<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, end: 8 * bytes.len() }
    }

    pub fn is_empty(&self) -> bool {
        self.at >= self.end
    }

    /// Of more than 64 bits it gives the last.
    pub fn take(&mut self, bits: u32) -> Option<i64> {
        let (start, end) = (self.at, self.at.checked_add(bits as usize)?);
        let bytes = self.bytes.get(start / 8..end.div_ceil(8)).filter(|_| end <= self.end)?;
        self.at = end;
        let all = bytes.iter().fold(0, |high: u128, &byte| high << 8 | u128::from(byte));
        Some((all >> (end.next_multiple_of(8) - end) & !u128::MAX.unbounded_shl(bits)) as i64)
    }

    /// Where it is, in whole bytes.
    pub fn offset(&self) -> i64 {
        (self.at / 8) as i64
    }

    pub fn seek(&mut self, offset: i64) -> Option<()> {
        self.at = usize::try_from(offset).ok().filter(|&it| it <= self.bytes.len())? * 8;
        Some(())
    }

    pub fn skip(&mut self, bytes: i64) -> Option<()> {
        self.seek(self.offset().checked_add(bytes)?)
    }
}

impl Run<'_> {
    /// The place in `fields` and the width of each field, in the order in which they are stored.
    fn layout<const N: usize>(&mut self, fields: &[Field; N]) -> [(usize, u32); N] {
        const WAYS: Ways = &[
            "is left out",
            "has a bit more",
            "has a bit less",
            "has a byte more",
            "has a byte less",
            "is twice as wide",
            "is half as wide",
            "is one byte",
            "is four bytes",
        ];
        const ORDERS: Ways =
            &["changes places with the next field", "changes places with the last field"];
        let mut layout = std::array::from_fn(|place| (place, fields[place].bits));
        for (place, &Field { clause, what, bits, order }) in fields.iter().enumerate().rev() {
            if let Some(way) = self.way(clause, what, WAYS) {
                let [bit, byte] = [1, 8].map(|less| bits.saturating_sub(less));
                layout[place].1 =
                    [0, bits + 1, bit, bits + 8, byte, 2 * bits, bits / 2, 8, 32][way];
            }
            if place + 1 < N
                && let Some(way) = self.way(order, what, ORDERS)
            {
                layout.swap(place, [place + 1, N - 1][way]);
            }
        }
        layout
    }

    pub fn read<const N: usize>(
        &mut self,
        source: &mut BitSource<'_>,
        fields: [Field; N],
    ) -> Option<[i64; N]> {
        let mut values = [0; N];
        for (place, width) in self.layout(&fields) {
            let Field { clause, what, .. } = fields[place];
            values[place] = self.number(clause, what, width.min(64), source.take(width)?);
        }
        Some(values)
    }

    /// Adds the fields to a list of bits.
    pub fn write<const N: usize>(&mut self, bits: &mut Units, fields: [(Field, i64); N]) {
        for (place, width) in self.layout(&fields.map(|(field, _)| field)) {
            let (Field { clause, what, .. }, value) = fields[place];
            let value = self.number(clause, what, width.min(64), value) as u64;
            bits.extend((0..width).rev().map(|bit| (value.unbounded_shr(bit) & 1) as i64));
        }
    }
}
