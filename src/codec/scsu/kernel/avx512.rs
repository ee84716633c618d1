//! The loops with AVX-512. `portable` is their twin, and the `scsu_*` fuzz targets compare them.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::mem::transmute;

use super::{Job, Loops, Output};
use crate::codec::scsu::tag::{DIRECT_CONTROLS, SC0, SQ0};
use crate::codec::scsu::window::{STATIC, Slot, Slots, State, Window};

/// Proof that the processor has the instructions.
#[derive(Debug, Clone, Copy)]
pub struct Avx512(());

/// Compiles functions with the instructions that `detect` looks for.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[inline]
        #[target_feature(enable = "avx512bw,avx512cd,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
        $function
    )*};
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        macro_rules! has {
            ($($feature:tt)*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        has!("avx512bw" "avx512cd" "avx512vl" "avx512vbmi" "avx512vbmi2" "bmi1" "bmi2" "lzcnt" "popcnt").then_some(Self(()))
    }

    pub fn run(self, job: impl Job) -> usize {
        with_avx512! {
            fn run(loops: Avx512, job: impl Job) -> usize {
                job.run(loops)
            }
        }
        // SAFETY: `self` exists, so the processor has the instructions.
        unsafe { run(self, job) }
    }
}

/// Implements each loop by the function of its name.
macro_rules! forward {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) -> $result {
            // SAFETY: `self` exists, so the processor has the instructions.
            unsafe { $name($($argument),*) }
        }
    )*};
}

impl Loops for Avx512 {
    forward! {
        expand_bytes(state: &mut State, bytes: &[u8], utf8: &mut Output<'_>) -> usize;
        expand_units(bytes: &[u8], utf8: &mut Output<'_>) -> usize;
        split(text: &str, codes: &mut [u32]) -> usize;
        pack_bytes(window: Window, codes: &[u32], count: usize, bytes: &mut Output<'_>) -> usize;
        pack_units(codes: &[u32], count: usize, bytes: &mut Output<'_>) -> usize;
        first_beyond_ascii(codes: &[u32]) -> Option<u32>;
        holding(windows: &[Window; 8], code: u32) -> Slots;
    }
}

#[inline(always)]
fn of_bytes(bytes: [u8; 64]) -> __m512i {
    // SAFETY: the sizes are equal, and every bit pattern is valid for both.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn of_codes(codes: [u32; 16]) -> __m512i {
    // SAFETY: as in `of_bytes`.
    unsafe { transmute(codes) }
}

#[inline(always)]
fn to_bytes(vector: __m512i) -> [u8; 64] {
    // SAFETY: as in `of_bytes`.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn to_codes(vector: __m512i) -> [u32; 16] {
    // SAFETY: as in `of_bytes`.
    unsafe { transmute(vector) }
}

with_avx512! {
    /// The lowest `count` bits, or all 64.
    fn lowest(count: usize) -> u64 {
        _bzhi_u64(u64::MAX, count.min(64) as u32)
    }

    /// The first 64 bytes, with zeros in place of those that are not there.
    fn load(bytes: &[u8]) -> __m512i {
        if let Some(&block) = bytes.first_chunk() {
            return of_bytes(block);
        }
        // SAFETY: the mask selects only bytes of the slice, and the others are not touched.
        unsafe { _mm512_maskz_loadu_epi8(lowest(bytes.len()), bytes.as_ptr().cast()) }
    }

    fn load_codes(codes: &[u32]) -> __m512i {
        of_codes(*codes.first_chunk().expect("the buffer has slack"))
    }

    fn bytes_within(bytes: __m512i, first: u8, count: u8) -> u64 {
        _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, _mm512_set1_epi8(first as i8)), _mm512_set1_epi8(count as i8))
    }

    fn codes_within(codes: __m512i, first: u32, count: u32) -> u16 {
        _mm512_cmplt_epu32_mask(_mm512_sub_epi32(codes, _mm512_set1_epi32(first as i32)), _mm512_set1_epi32(count as i32))
    }

    /// Writes the UTF-8 of the first `count` codes, or of all 16.
    fn put_utf8(codes: __m512i, count: usize, utf8: &mut Output<'_>) {
        // Each code becomes its four groups of six bits, then gets the marks for its length.
        let groups = _mm512_multishift_epi64_epi8(_mm512_set1_epi64(0x2026_2C32_0006_0C12), codes);
        let marks = of_codes(from_fn(|lane| match lane + 10 {
            ..16 => 0x8080_80F0,
            16..21 => 0x8080_E000,
            _ => 0x80C0_0000,
        }));
        let zeros = _mm512_sub_epi32(_mm512_lzcnt_epi32(codes), _mm512_set1_epi32(10));
        let wide = _mm512_or_si512(_mm512_and_si512(groups, _mm512_set1_epi8(0x3F)), _mm512_permutexvar_epi32(zeros, marks));
        let sequences = _mm512_mask_slli_epi32::<24>(wide, codes_within(codes, 0, 0x80), codes);
        let used = (_mm512_movepi8_mask(sequences) | 0x8888_8888_8888_8888) & lowest(4 * count);
        utf8.put(to_bytes(_mm512_maskz_compress_epi8(used, sequences)), used.count_ones() as usize);
    }

    fn expand_bytes(state: &mut State, bytes: &[u8], utf8: &mut Output<'_>) -> usize {
        let is_tag = of_bytes(from_fn(|byte| u8::from(byte < 32 && DIRECT_CONTROLS >> byte & 1 == 0) << 7));
        let starts = of_codes(from_fn(|lane| if lane < 8 { STATIC[lane] } else { state.windows[lane - 8] }.start()));
        let mut read = 0;
        loop {
            let rest = &bytes[read..];
            let block = load(rest);
            let high = _mm512_movepi8_mask(block);
            let tag_like = _mm512_movepi8_mask(_mm512_maskz_permutexvar_epi8(bytes_within(block, 0, 32), block, is_tag));
            if (high | tag_like) == 0 && rest.len() >= 64 {
                utf8.put(to_bytes(block), 64);
                read += 64;
                continue;
            }
            // In a run of bytes that look like SQn, every other one is an argument.
            const ODD: u64 = 0xAAAA_AAAA_AAAA_AAAA;
            let quote_like = bytes_within(block, SQ0, 8);
            let quotes = ((quote_like << 1 | ODD).wrapping_sub(quote_like) ^ ODD) & quote_like;
            let arguments = quotes << 1;
            let selects = bytes_within(block, SC0, 8) & !arguments;
            let present = lowest(rest.len());
            let others = tag_like & !(quotes | arguments | selects);
            let length = (others | !present | (quotes & !(present >> 1))).trailing_zeros() as usize;
            let taken = lowest(length);

            // Each byte gets the lane of its window: static ones first, ASCII being static 0.
            let mut lanes = _mm512_set1_epi8(state.active.number() as i8);
            if selects & taken != 0 {
                lanes = active_windows(block, selects, state.active);
                let last = 63 - (selects & taken).leading_zeros() as usize;
                state.active = Slot::new(rest[last]);
            }
            let before = _mm512_permutexvar_epi8(of_bytes(from_fn(|place| (place as u8).wrapping_sub(1))), block);
            lanes = _mm512_mask_sub_epi8(_mm512_maskz_mov_epi8(high, lanes), arguments, before, _mm512_set1_epi8(SQ0 as i8));
            lanes = _mm512_mask_add_epi8(lanes, high, lanes, _mm512_set1_epi8(8));

            let characters = taken & !(quotes | selects);
            let mut lanes = _mm512_maskz_compress_epi8(characters, lanes);
            let mut places = _mm512_maskz_compress_epi8(characters, _mm512_and_si512(block, _mm512_set1_epi8(0x7F)));
            let mut left = characters.count_ones() as usize;
            loop {
                let windows = _mm512_permutexvar_epi32(_mm512_cvtepu8_epi32(_mm512_castsi512_si128(lanes)), starts);
                put_utf8(_mm512_add_epi32(windows, _mm512_cvtepu8_epi32(_mm512_castsi512_si128(places))), left, utf8);
                if left <= 16 {
                    break;
                }
                left -= 16;
                (lanes, places) = (_mm512_alignr_epi32::<4>(lanes, lanes), _mm512_alignr_epi32::<4>(places, places));
            }
            read += length;
            // A quote in the last place only waits for the next block.
            if length < 63 {
                return read;
            }
        }
    }

    /// The window that is active at each byte. Each bit of its number is a latch that SCn sets or
    /// clears, and the carries of one addition run such a latch along all 64 bytes.
    fn active_windows(block: __m512i, selects: u64, first: Slot) -> __m512i {
        let mut numbers = _mm512_setzero_si512();
        for bit in [1, 2, 4] {
            let set = selects & _mm512_test_epi8_mask(block, _mm512_set1_epi8(bit as i8));
            let held = !selects | set;
            let sum = held.wrapping_add(set).wrapping_add(u64::from(first.number() & bit != 0));
            numbers = _mm512_mask_add_epi8(numbers, sum ^ held ^ set, numbers, _mm512_set1_epi8(bit as i8));
        }
        numbers
    }

    fn expand_units(bytes: &[u8], utf8: &mut Output<'_>) -> usize {
        let swap = of_bytes(from_fn(|place| (place / 4 * 2 + 1 - place % 2) as u8));
        let mut read = 0;
        loop {
            let rest = &bytes[read..];
            let units = _mm512_maskz_permutexvar_epi8(0x3333_3333_3333_3333, swap, load(rest));
            let stops = u64::from(codes_within(units, 0xD800, 0xF300 - 0xD800)) | 1 << (rest.len() / 2).min(16);
            let count = stops.trailing_zeros() as usize;
            put_utf8(units, count, utf8);
            if count < 16 {
                return read + 2 * count;
            }
            read += 32;
        }
    }

    fn split(text: &str, codes: &mut [u32]) -> usize {
        let places = of_bytes(from_fn(|place| place as u8));
        let spread = of_bytes(from_fn(|place| (place / 4) as u8));
        // By the high four bits of the first byte: the bits that count, and how far to shift them.
        let by_length = |values: [u32; 4]| of_codes(from_fn(|high| values[[12, 14, 15].iter().filter(|&&least| high >= least).count()]));
        let masks = by_length([0x7F3F_3F3F, 0x1F3F_3F3F, 0x0F3F_3F3F, 0x073F_3F3F]);
        let shifts = by_length([18, 12, 6, 0]);
        let (text, mut count) = (text.as_bytes(), 0);
        // A character that begins in the first 61 bytes of a block lies wholly within it.
        for start in (0..text.len()).step_by(61) {
            let rest = &text[start..];
            let block = load(rest);
            let firsts = !bytes_within(block, 0x80, 0x40) & lowest(rest.len().min(61));
            let mut starts = _mm512_maskz_compress_epi8(firsts, places);
            let end = count + firsts.count_ones() as usize;
            for quarter in (count..end).step_by(16) {
                let sources = _mm512_add_epi8(_mm512_permutexvar_epi8(spread, starts), _mm512_set1_epi32(0x0001_0203));
                let sequences = _mm512_permutexvar_epi8(sources, block);
                let high = _mm512_srli_epi32::<28>(sequences);
                let bits = _mm512_and_si512(sequences, _mm512_permutexvar_epi32(high, masks));
                let pairs = _mm512_maddubs_epi16(bits, _mm512_set1_epi16(0x4001));
                let joined = _mm512_madd_epi16(pairs, _mm512_set1_epi32(0x1000_0001));
                let sixteen = _mm512_srlv_epi32(joined, _mm512_permutexvar_epi32(high, shifts));
                *codes[quarter..].first_chunk_mut().expect("the buffer has slack") = to_codes(sixteen);
                starts = _mm512_alignr_epi32::<4>(starts, starts);
            }
            count = end;
        }
        count
    }

    fn pack_bytes(window: Window, codes: &[u32], count: usize, bytes: &mut Output<'_>) -> usize {
        let mut read = 0;
        loop {
            let block = load_codes(&codes[read..]);
            let held = codes_within(block, window.start(), 0x80);
            let controls = _mm512_srlv_epi32(_mm512_set1_epi32(DIRECT_CONTROLS as i32), block);
            let plain = held | codes_within(block, 0x20, 0x60) | _mm512_test_epi32_mask(controls, _mm512_set1_epi32(1));
            let run = (plain.trailing_ones() as usize).min(count - read);
            let values = _mm512_mask_sub_epi32(block, held, block, _mm512_set1_epi32(window.start() as i32 - 0x80));
            let packed = to_bytes(_mm512_castsi128_si512(_mm512_cvtepi32_epi8(values)));
            if run < 16 {
                bytes.put::<16>(from_fn(|place| packed[place]), run);
                return read + run;
            }
            bytes.put::<16>(from_fn(|place| packed[place]), 16);
            read += 16;
        }
    }

    fn pack_units(codes: &[u32], count: usize, bytes: &mut Output<'_>) -> usize {
        let big_endian = of_bytes(from_fn(|place| (place / 2 * 4 + 1 - place % 2) as u8));
        let mut read = 0;
        loop {
            let block = load_codes(&codes[read..]);
            let run = (codes_within(block, 0x3400, 0xE000 - 0x3400).trailing_ones() as usize).min(count - read);
            let packed = to_bytes(_mm512_permutexvar_epi8(big_endian, block));
            bytes.put::<32>(from_fn(|place| packed[place]), 2 * run);
            if run < 16 {
                return read + run;
            }
            read += 16;
        }
    }

    fn first_beyond_ascii(codes: &[u32]) -> Option<u32> {
        let (blocks, tail) = codes.as_chunks::<16>();
        for block in blocks {
            let ascii = codes_within(of_codes(*block), 0, 0x80);
            if let Some(&code) = block.get(ascii.trailing_ones() as usize) {
                return Some(code);
            }
        }
        tail.iter().copied().find(|&code| code >= 0x80)
    }

    fn holding(windows: &[Window; 8], code: u32) -> Slots {
        let starts = _mm512_castsi512_si256(of_codes(from_fn(|lane| windows.get(lane).map_or(0, |window| window.start()))));
        Slots::from_bits(_mm256_cmplt_epu32_mask(_mm256_sub_epi32(_mm256_set1_epi32(code as i32), starts), _mm256_set1_epi32(0x80)))
    }
}
