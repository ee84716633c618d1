//! A compact table for the inverse transform, at half a byte for each row. It holds a text of at
//! most seven different letters and the sentinel.
//!
//! The inverse jumps between rows at random, so its speed depends on which cache its data fits in.
//! To keep that data small, the row that comes next is not stored. It is worked out by counting the
//! earlier rows that end in the same letter.

use std::array::from_fn;

use super::SENTINEL;
use super::inverse::Rows;

/// A letter is held as its code, its place among the sentinel and the letters that are present.
const CODES: usize = 8;
const BLOCK_ROWS: usize = 128;
/// Counts within a section fit in 16 bits.
const SECTION_BLOCKS: usize = 512;

/// Three words that hold the three bits of 64 codes.
type Planes = [u64; 3];

/// One cache line.
#[repr(align(64))]
struct Block {
    halves: [Planes; 2],
    /// How often each code appears from the start of the section to the middle of the block.
    counts: [u16; CODES],
}

pub(crate) struct Ranks {
    blocks: Vec<Block>,
    /// For each code, the row that its first appearance in the section leads to.
    sections: Vec<[u32; CODES]>,
    letters: [u8; CODES],
    rows: usize,
}

impl Ranks {
    /// `text` has its sentinel at `index`. The result is `None` if it has too many letters.
    pub fn new(text: &[u8], index: usize) -> Option<Self> {
        let mut present = [false; 256];
        for part in [&text[..index], &text[index + 1..]] {
            part.iter().for_each(|&letter| present[usize::from(letter)] = true);
        }
        let (mut letters, mut codes) = ([SENTINEL; CODES], [0; 256]);
        for (code, letter) in (1..).zip((0..=255).filter(|&letter| present[usize::from(letter)])) {
            *letters.get_mut(usize::from(code))? = letter;
            codes[usize::from(letter)] = code;
        }

        let mut blocks = Vec::with_capacity(text.len().div_ceil(BLOCK_ROWS));
        let mut sections = Vec::new();
        let (mut totals, mut section) = ([0_u32; CODES], [0; CODES]);
        for (number, block) in text.chunks(BLOCK_ROWS).enumerate() {
            if number % SECTION_BLOCKS == 0 {
                section = totals;
                sections.push(section);
            }
            // Rows past the end get the last code, so they are in the way of no other.
            let mut coded = [CODES as u8 - 1; BLOCK_ROWS];
            coded.iter_mut().zip(block).for_each(|(code, &at)| *code = codes[usize::from(at)]);
            if number == index / BLOCK_ROWS {
                coded[index % BLOCK_ROWS] = 0;
            }
            let halves = from_fn(|half| planes(&coded.as_chunks().0[half]));
            let add = |before: [u32; CODES], half: &Planes| {
                from_fn(|code| before[code] + matching(half, code as u64).count_ones())
            };
            let middle = add(totals, &halves[0]);
            totals = add(middle, &halves[1]);
            let counts = from_fn(|code| (middle[code] - section[code]) as u16);
            blocks.push(Block { halves, counts });
        }
        let first_rows: [u32; CODES] = from_fn(|code| totals[..code].iter().sum());
        for section in &mut sections {
            *section = from_fn(|code| section[code] + first_rows[code]);
        }
        Some(Self { blocks, sections, letters, rows: text.len() })
    }
}

fn planes(codes: &[u8; 64]) -> Planes {
    // The product gathers the lowest bit of each byte into its highest byte.
    let gather = |eight: u64| (eight & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080);
    let eights = codes.as_chunks().0;
    from_fn(|bit| {
        u64::from_le_bytes(from_fn(|at| {
            (gather(u64::from_le_bytes(eights[at]) >> bit) >> 56) as u8
        }))
    })
}

/// A bit for each of the 64 rows that has this code.
#[inline]
fn matching(planes: &Planes, code: u64) -> u64 {
    (0..3).fold(!0, |all, bit| all & (planes[bit] ^ (code >> bit & 1).wrapping_sub(1)))
}

impl Rows for Ranks {
    fn count(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    fn step(&self, row: u32) -> (u8, u32) {
        let number = row as usize / BLOCK_ROWS;
        let block = &self.blocks[number];
        let (half, place) = (row as usize / 64 % 2, row % 64);
        let planes = &block.halves[half];
        let code = (0..3).fold(0, |code, bit| code | (planes[bit] >> place & 1) << bit);
        let at_middle = self.sections[number / SECTION_BLOCKS][code as usize]
            + u32::from(block.counts[code as usize]);
        // In the first half the count goes back from the middle: all ones here, which negates.
        let backwards = (half as u64).wrapping_sub(1);
        let between = (matching(planes, code) & (((1 << place) - 1) ^ backwards)).count_ones();
        let signed = (between ^ backwards as u32).wrapping_sub(backwards as u32);
        (self.letters[code as usize], at_middle.wrapping_add(signed))
    }

    #[inline]
    fn touch(&self, row: u32) -> u32 {
        self.blocks[row as usize / BLOCK_ROWS].counts[0].into()
    }
}
