//! The vector operations in AVX-512 with VBMI2, which has 64 lanes.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::bytes::{Instructions, first_lanes};
use crate::codec::scsu::kernel::{Job, Output};

/// Proof that the processor has the instructions.
#[derive(Debug, Clone, Copy)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let is_present = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        is_present.then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<J: Job>(self, job: J) -> J::Outcome {
        #[target_feature(
            enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt"
        )]
        fn run<J: Job>(cpu: Avx512, job: J) -> J::Outcome {
            job.run(cpu)
        }
        // SAFETY: `self` exists, so `detect` has found each of these features.
        unsafe { run(self, job) }
    }
}

/// A constant vector whose lane n holds `start + n / stride + n % stride * 64`. In a permutation of
/// two vectors, the numbers from 64 on are the lanes of the second.
const fn counting(start: u8, stride: u8) -> __m512i {
    let (mut lanes, mut lane) = ([0; 64], 0);
    while lane < 64 {
        lanes[lane as usize] = start.wrapping_add(lane / stride + lane % stride * 64);
        lane += 1;
    }
    // SAFETY: the sizes are equal, and every bit pattern is valid for both.
    unsafe { transmute::<[u8; 64], __m512i>(lanes) }
}

/// `-1 0 1 2` and so on.
const PREVIOUS: __m512i = counting(u8::MAX, 1);
/// `0 64 1 65` and so on, and `32 96 33 97` and so on.
const ZIPPED: [__m512i; 2] = [counting(0, 2), counting(32, 2)];

impl Instructions for Avx512 {
    const LANES: usize = 64;
    type Register = __m512i;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m512i {
        // SAFETY: `self` is proof of the instructions. The mask selects only bytes of the slice,
        // and the others are not touched.
        unsafe { _mm512_maskz_loadu_epi8(first_lanes(bytes.len()), bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_or_si512(a, b) }
    }

    #[inline(always)]
    fn wrapping_add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_add_epi8(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn shift_pairs_left(self, a: __m512i, bits: i32) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_sll_epi16(a, _mm_cvtsi32_si128(bits)) }
    }

    #[inline(always)]
    fn shift_pairs_right(self, a: __m512i, bits: i32) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_srl_epi16(a, _mm_cvtsi32_si128(bits)) }
    }

    #[inline(always)]
    fn previous(self, a: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_maskz_permutexvar_epi8(!first_lanes(1), PREVIOUS, a) }
    }

    #[inline(always)]
    fn look_up(self, [low, high]: [u64; 2], indexes: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe {
            let table = _mm512_broadcast_i32x4(_mm_set_epi64x(high as i64, low as i64));
            _mm512_shuffle_epi8(table, indexes)
        }
    }

    #[inline(always)]
    fn zip(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
        // SAFETY: `self` is proof of the instructions.
        unsafe {
            [_mm512_permutex2var_epi8(a, ZIPPED[0], b), _mm512_permutex2var_epi8(a, ZIPPED[1], b)]
        }
    }

    #[inline(always)]
    fn high_bits(self, a: __m512i) -> u64 {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_movepi8_mask(a) }
    }

    #[inline(always)]
    fn equal(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_cmpeq_epi8_mask(a, b) }
    }

    #[inline(always)]
    fn signed_less(self, a: __m512i, b: __m512i) -> u64 {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_cmplt_epi8_mask(a, b) }
    }

    #[inline(always)]
    fn select(self, mask: u64, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` is proof of the instructions.
        unsafe { _mm512_mask_blend_epi8(mask, b, a) }
    }

    #[inline(always)]
    fn select_by(self, by: __m512i, a: __m512i, b: __m512i) -> __m512i {
        self.select(self.high_bits(by), a, b)
    }

    #[inline(always)]
    fn put(self, a: __m512i, length: usize, output: &mut Output<'_>) {
        // SAFETY: the sizes are equal, and every bit pattern is valid for both.
        output.put(unsafe { transmute::<__m512i, [u8; 64]>(a) }, length);
    }

    #[inline(always)]
    fn put_masked(self, a: __m512i, mask: u64, output: &mut Output<'_>) {
        // SAFETY: `self` is proof of the instructions.
        let gathered = unsafe { _mm512_maskz_compress_epi8(mask, a) };
        self.put(gathered, mask.count_ones() as usize, output);
    }
}
