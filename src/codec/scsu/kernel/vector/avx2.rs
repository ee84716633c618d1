//! The vector operations in AVX2, which has 32 lanes in two halves of 16.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::bytes::Instructions;
use crate::codec::scsu::kernel::{Job, Output};
use crate::codec::scsu::utf8::EACH_BYTE;

/// Proof that the processor has the instructions.
#[derive(Debug, Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<J: Job>(self, job: J) -> J::Outcome {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn run<J: Job>(cpu: Avx2, job: J) -> J::Outcome {
            job.run(cpu)
        }
        // SAFETY: `self` exists, so `detect` has found each of these features.
        unsafe { run(self, job) }
    }
}

/// For each mask of eight lanes, the numbers of its lanes, one in each byte. The mask `0110 0100`
/// has `01 02 05`, and a shuffle by those gathers its three bytes at the front.
static GATHERINGS: [u64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1_usize);
    while mask < 256 {
        // The first lane, and then the lanes of the mask without it.
        table[mask] = mask.trailing_zeros() as u64 | table[mask & (mask - 1)] << 8;
        mask += 1;
    }
    table
};

// Ways to make a vector of two halves. Each hex digit picks one, the low digit for the first half:
// 0 and 1 are the halves of the first operand, 2 and 3 those of the second, and 8 is zeros.
const ZERO_THEN_FIRST: i32 = 0x08;
const BOTH_FIRST: i32 = 0x20;
const BOTH_SECOND: i32 = 0x31;

impl Avx2 {
    #[inline(always)]
    fn words(self, words: [u64; 4]) -> __m256i {
        // SAFETY: the sizes are equal, and every bit pattern is valid for both.
        unsafe { transmute(words) }
    }

    /// Loads fewer than 32 bytes without reading past them.
    ///
    /// A masked load takes whole groups of four bytes. The one to three bytes that remain are the
    /// top of the last four: for `a b c d e f`, `c d e f` is shifted down to `e f 0 0`.
    #[inline(always)]
    fn load_short(self, bytes: &[u8]) -> __m256i {
        let remainder = match bytes.last_chunk() {
            Some(&last) => {
                (u64::from(u32::from_le_bytes(last)) << (bytes.len() % 4 * 8) >> 32) as u32
            }
            None => bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)),
        };
        // SAFETY: `self` is proof of the instructions. The mask selects only groups that lie wholly
        // in the slice, and the others are not touched.
        unsafe {
            let numbers = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
            let whole = _mm256_set1_epi32((bytes.len() / 4) as i32);
            let groups =
                _mm256_maskload_epi32(bytes.as_ptr().cast(), _mm256_cmpgt_epi32(whole, numbers));
            let next = _mm256_cmpeq_epi32(whole, numbers);
            self.or(groups, self.and(next, _mm256_set1_epi32(remainder as i32)))
        }
    }
}

impl Instructions for Avx2 {
    const LANES: usize = 32;
    type Register = __m256i;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        match bytes.first_chunk::<32>() {
            // SAFETY: the sizes are equal, and every bit pattern is valid for both.
            Some(&block) => unsafe { transmute::<[u8; 32], __m256i>(block) },
            None => self.load_short(bytes),
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_or_si256(a, b) }
    }

    #[inline(always)]
    fn wrapping_add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_add_epi8(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn shift_pairs_left(self, a: __m256i, bits: i32) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_sll_epi16(a, _mm_cvtsi32_si128(bits)) }
    }

    #[inline(always)]
    fn shift_pairs_right(self, a: __m256i, bits: i32) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_srl_epi16(a, _mm_cvtsi32_si128(bits)) }
    }

    #[inline(always)]
    fn previous(self, a: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe {
            // Each half is shifted by itself, and takes its first byte from the end of `before`.
            let before = _mm256_permute2x128_si256::<ZERO_THEN_FIRST>(a, a);
            _mm256_alignr_epi8::<15>(a, before)
        }
    }

    #[inline(always)]
    fn look_up(self, [low, high]: [u64; 2], indexes: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_shuffle_epi8(self.words([low, high, low, high]), indexes) }
    }

    #[inline(always)]
    fn zip(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` is proof of the instructions.
        unsafe {
            // Unpacking zips within each half, so the four halves must then be put in order.
            let (low, high) = (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b));
            [
                _mm256_permute2x128_si256::<BOTH_FIRST>(low, high),
                _mm256_permute2x128_si256::<BOTH_SECOND>(low, high),
            ]
        }
    }

    #[inline(always)]
    fn high_bits(self, a: __m256i) -> u64 {
        // SAFETY: `self` is proof of the instructions.
        unsafe { u64::from(_mm256_movemask_epi8(a) as u32) }
    }

    #[inline(always)]
    fn equal(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: `self` is proof of the instructions.
        unsafe { self.high_bits(_mm256_cmpeq_epi8(a, b)) }
    }

    #[inline(always)]
    fn signed_less(self, a: __m256i, b: __m256i) -> u64 {
        // SAFETY: `self` is proof of the instructions.
        unsafe { self.high_bits(_mm256_cmpgt_epi8(b, a)) }
    }

    #[inline(always)]
    fn select(self, mask: u64, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe {
            // Lane n gets byte n / 8 of the mask, and tests bit n % 8 of it.
            let which_byte = self.words([0, EACH_BYTE, 2 * EACH_BYTE, 3 * EACH_BYTE]);
            let which_bit = self.words([u64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]); 4]);
            let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(mask as i32), which_byte);
            self.select_by(_mm256_cmpeq_epi8(self.and(bytes, which_bit), which_bit), a, b)
        }
    }

    #[inline(always)]
    fn select_by(self, by: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm256_blendv_epi8(b, a, by) }
    }

    #[inline(always)]
    fn put(self, a: __m256i, length: usize, output: &mut Output<'_>) {
        // SAFETY: the sizes are equal, and every bit pattern is valid for both.
        output.put(unsafe { transmute::<__m256i, [u8; 32]>(a) }, length);
    }

    #[inline(always)]
    fn put_masked(self, a: __m256i, mask: u64, output: &mut Output<'_>) {
        let masks = (mask as u32).to_le_bytes();
        let lanes = self.words(masks.map(|mask| GATHERINGS[usize::from(mask)]));
        // A shuffle counts from the start of each half, so every second eight lanes begin at 8.
        let lanes = self.or(lanes, self.words([0, 8 * EACH_BYTE, 0, 8 * EACH_BYTE]));
        // SAFETY: `self` is proof of the instructions, and any 32 bytes are four words.
        let gathered: [u64; 4] = unsafe { transmute(_mm256_shuffle_epi8(a, lanes)) };
        for (word, mask) in gathered.into_iter().zip(masks) {
            output.put(word.to_le_bytes(), mask.count_ones() as usize);
        }
    }
}
