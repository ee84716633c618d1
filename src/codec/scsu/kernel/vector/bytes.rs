//! A vector of bytes, and what a processor must be able to do with one.

use std::ops::{Add, BitAnd, BitOr, Shl, Shr, Sub};

use crate::codec::scsu::kernel::Output;
use crate::codec::scsu::tag::DIRECT_CONTROLS;

/// A set of vector instructions. A value of the type is proof that the processor has them.
pub trait Instructions: Copy {
    const LANES: usize;
    type Register: Copy;

    /// The first bytes of the slice, with zeros in the lanes past its end.
    fn load(self, bytes: &[u8]) -> Self::Register;
    fn splat(self, byte: u8) -> Self::Register;
    fn and(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn or(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn wrapping_add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn saturating_add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    /// Shifts each pair of lanes as one number, since x86 cannot shift bytes.
    fn shift_pairs_left(self, a: Self::Register, bits: i32) -> Self::Register;
    fn shift_pairs_right(self, a: Self::Register, bits: i32) -> Self::Register;
    /// Each lane gets the byte of the lane before it, and the first gets zero.
    fn previous(self, a: Self::Register) -> Self::Register;
    /// Each index below 16 gives that byte of the table, first byte lowest.
    fn look_up(self, table: [u64; 2], indexes: Self::Register) -> Self::Register;
    /// The lanes of `a` and `b` in turn: `a0 b0 a1 b1` and so on.
    fn zip(self, a: Self::Register, b: Self::Register) -> [Self::Register; 2];
    fn high_bits(self, a: Self::Register) -> u64;
    fn equal(self, a: Self::Register, b: Self::Register) -> u64;
    fn signed_less(self, a: Self::Register, b: Self::Register) -> u64;
    /// `a` in the lanes of the mask, and `b` in the others.
    fn select(self, mask: u64, a: Self::Register, b: Self::Register) -> Self::Register;
    /// `a` in the lanes where `by` has its high bit set, and `b` in the others.
    fn select_by(self, by: Self::Register, a: Self::Register, b: Self::Register) -> Self::Register;
    /// Appends the first `length` lanes.
    fn put(self, a: Self::Register, length: usize, output: &mut Output<'_>);
    /// Appends the lanes of the mask, closing the gaps between them.
    fn put_masked(self, a: Self::Register, mask: u64, output: &mut Output<'_>);
}

/// The mask of the first `count` lanes, or of all 64.
#[inline(always)]
pub fn first_lanes(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// A vector. Its operators work on each lane by itself, wrap around, and take a vector or a byte.
#[derive(Clone, Copy)]
pub struct Bytes<I: Instructions>(I, I::Register);

/// A vector, or a byte that stands for a vector with that byte in every lane.
pub trait Operand<I: Instructions> {
    fn register(self, cpu: I) -> I::Register;
}

impl<I: Instructions> Operand<I> for Bytes<I> {
    #[inline(always)]
    fn register(self, _: I) -> I::Register {
        self.1
    }
}

impl<I: Instructions> Operand<I> for u8 {
    #[inline(always)]
    fn register(self, cpu: I) -> I::Register {
        cpu.splat(self)
    }
}

impl<I: Instructions> Bytes<I> {
    #[inline(always)]
    pub fn load(cpu: I, bytes: &[u8]) -> Self {
        Self(cpu, cpu.load(bytes))
    }

    #[inline(always)]
    pub fn splat(cpu: I, byte: u8) -> Self {
        Self(cpu, cpu.splat(byte))
    }

    #[inline(always)]
    pub fn saturating_add(self, other: Self) -> Self {
        Self(self.0, self.0.saturating_add(self.1, other.1))
    }

    #[inline(always)]
    pub fn previous(self) -> Self {
        Self(self.0, self.0.previous(self.1))
    }

    #[inline(always)]
    pub fn look_up_in(self, table: [u64; 2]) -> Self {
        Self(self.0, self.0.look_up(table, self.1))
    }

    #[inline(always)]
    pub fn zip(self, other: Self) -> [Self; 2] {
        let [first, second] = self.0.zip(self.1, other.1);
        [Self(self.0, first), Self(self.0, second)]
    }

    /// The lanes that hold 80 or more.
    #[inline(always)]
    pub fn high(self) -> u64 {
        self.0.high_bits(self.1)
    }

    #[inline(always)]
    pub fn equal_to(self, byte: u8) -> u64 {
        self.0.equal(self.1, self.0.splat(byte))
    }

    /// The lanes that hold one of the `count` values from `first` on.
    ///
    /// AVX2 compares only signed bytes, so `first` is moved to 80, the least of them. For the eight
    /// values from 10, the bytes `0F 10 17 18` become `7F 80 87 88`, and two are less than 88.
    #[inline(always)]
    pub fn within(self, first: u8, count: u8) -> u64 {
        let moved = self + 0x80_u8.wrapping_sub(first);
        self.0.signed_less(moved.1, self.0.splat(0x80_u8.wrapping_add(count)))
    }

    /// The lanes that single-byte mode would read as a tag: those below 20 but NUL, TAB, LF and CR.
    #[inline(always)]
    pub fn tag_like(self) -> u64 {
        // The table holds each of those four at its own index, and zero elsewhere. So only they
        // find themselves in it: 0A finds 0A, but 1A finds 0A and 0B finds 00.
        const DIRECT: u128 = {
            let (mut table, mut byte) = (0, 0);
            while byte < 16 {
                table |= ((DIRECT_CONTROLS >> byte & 1) as u128 * byte) << (8 * byte);
                byte += 1;
            }
            table
        };
        let direct = (self & 0x0F).look_up_in([DIRECT as u64, (DIRECT >> 64) as u64]);
        self.within(0, 0x20) & !self.0.equal(direct.1, self.1)
    }

    /// This vector, with `other` in the lanes of the mask.
    #[inline(always)]
    pub fn with(self, mask: u64, other: impl Operand<I>) -> Self {
        Self(self.0, self.0.select(mask, other.register(self.0), self.1))
    }

    /// `high` in the lanes that hold 80 or more, and `low` in the others.
    #[inline(always)]
    pub fn if_high(self, high: impl Operand<I>, low: impl Operand<I>) -> Self {
        Self(self.0, self.0.select_by(self.1, high.register(self.0), low.register(self.0)))
    }

    #[inline(always)]
    pub fn put(self, length: usize, output: &mut Output<'_>) {
        self.0.put(self.1, length, output);
    }

    #[inline(always)]
    pub fn put_masked(self, mask: u64, output: &mut Output<'_>) {
        self.0.put_masked(self.1, mask, output);
    }
}

impl<I: Instructions, O: Operand<I>> BitAnd<O> for Bytes<I> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: O) -> Self {
        Self(self.0, self.0.and(self.1, other.register(self.0)))
    }
}

impl<I: Instructions, O: Operand<I>> BitOr<O> for Bytes<I> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: O) -> Self {
        Self(self.0, self.0.or(self.1, other.register(self.0)))
    }
}

impl<I: Instructions, O: Operand<I>> Add<O> for Bytes<I> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: O) -> Self {
        Self(self.0, self.0.wrapping_add(self.1, other.register(self.0)))
    }
}

impl<I: Instructions> Sub<u8> for Bytes<I> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, byte: u8) -> Self {
        self.add(byte.wrapping_neg())
    }
}

impl<I: Instructions> Shl<i32> for Bytes<I> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, bits: i32) -> Self {
        Self(self.0, self.0.shift_pairs_left(self.1, bits)).bitand(u8::MAX << bits)
    }
}

impl<I: Instructions> Shr<i32> for Bytes<I> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: i32) -> Self {
        Self(self.0, self.0.shift_pairs_right(self.1, bits)).bitand(u8::MAX >> bits)
    }
}
