//! From code points to values and back.

use super::han::Han;
use super::reordered::{Bug, Bugs};

const FIRST_SYLLABLE: u32 = 0xAC00;
const LEADS: u32 = 19;
const VOWELS: u32 = 21;
const TRAILS: u32 = 28;
const SYLLABLES: u32 = LEADS * VOWELS * TRAILS;

const LEAD_RANKS: [u32; 19] = [1, 14, 9, 5, 15, 13, 7, 4, 16, 2, 17, 0, 3, 18, 8, 12, 11, 10, 6];
const VOWEL_RANKS: [u32; 21] =
    [2, 7, 15, 20, 5, 1, 9, 13, 6, 10, 18, 16, 17, 8, 12, 3, 14, 11, 4, 19, 0];
const TRAIL_RANKS: [u32; 28] = [
    0, 5, 15, 16, 1, 27, 17, 10, 3, 18, 19, 20, 21, 22, 23, 24, 4, 6, 25, 7, 26, 2, 11, 14, 8, 12,
    13, 9,
];

/// The ranks of one kind of jamo, and the jamo of each rank.
struct Ranks {
    rank: Vec<u32>,
    jamo: Vec<u32>,
}

impl Ranks {
    fn new(ranks: &[u32]) -> Self {
        let mut jamo: Vec<u32> = (0..ranks.len() as u32).collect();
        jamo.sort_by_key(|&jamo| ranks[jamo as usize]);
        Self { rank: ranks.to_vec(), jamo }
    }
}

/// Two runs that change places: the upper one's start, the lower one's start, and their length.
type Run = (u32, u32, u32);

fn latin_runs(bugs: Bugs) -> Vec<Run> {
    let mut runs = vec![
        (0x100, 0x00, 48),
        (0x130, 0x80, 32),
        (0x150, 0xA0, if bugs.has(Bug::RunOfOne) { 1 } else { 16 }),
        (0x300, 0xB0, 48),
        (0x160, 0x3A, 6),
        (0x166, if bugs.has(Bug::RunStartMistyped) { 0x5C } else { 0x5B }, 5),
        (0x16B, 0x7B, 5),
    ];
    if bugs.has(Bug::LastRunSkipped) {
        runs.pop();
    }
    runs
}

fn latin_letters(bugs: Bugs) -> Vec<(u32, u32)> {
    let partners = if bugs.has(Bug::PartnersCrossed) { "`jkgf" } else { "`jkfg" };
    let mut pairs = Vec::new();
    for (letter, partner) in "prstu".chars().map(u32::from).zip(partners.chars().map(u32::from)) {
        pairs.push((letter, partner));
        if !bugs.has(Bug::CapitalsStay) {
            pairs.push((letter - 0x20, partner - 0x20));
        }
    }
    pairs
}

enum Script {
    Latin,
    Han,
    Hangul,
    Other,
}

pub struct Order {
    bugs: Bugs,
    runs: Vec<Run>,
    letters: Vec<(u32, u32)>,
    leads: Ranks,
    vowels: Ranks,
    trails: Ranks,
    han: Han,
}

impl Order {
    pub fn new(bugs: Bugs) -> Self {
        let mut leads = LEAD_RANKS;
        if bugs.has(Bug::LeadRanksExchanged) {
            leads.swap(15, 16);
        }
        Self {
            bugs,
            runs: latin_runs(bugs),
            letters: latin_letters(bugs),
            leads: Ranks::new(&leads),
            vowels: Ranks::new(&VOWEL_RANKS),
            trails: Ranks::new(&TRAIL_RANKS),
            han: Han::new(bugs),
        }
    }

    pub fn value(&self, code: u32) -> u32 {
        let (plane, code) = self.split(code);
        plane
            | match self.script(code) {
                Script::Latin => self.swap_latin(code),
                Script::Han => self.han.value(code),
                Script::Hangul => self.hangul_value(code),
                Script::Other => code,
            }
    }

    pub fn code_point(&self, value: u32) -> u32 {
        let (plane, value) = self.split(value);
        plane
            | match self.script(value) {
                Script::Latin => self.swap_latin(value),
                Script::Han => self.han.code_point(value),
                Script::Hangul => self.hangul_code_point(value),
                Script::Other => value,
            }
    }

    /// The bits that bypass the tables, and those that are looked up.
    fn split(&self, number: u32) -> (u32, u32) {
        let mask = if self.bugs.has(Bug::PlaneIgnored) { 0xFFFF } else { u32::MAX };
        (number & !mask, number & mask)
    }

    fn script(&self, number: u32) -> Script {
        let latin_end = if self.bugs.has(Bug::LatinEndsEarly) { 0x180 } else { 0x370 };
        let first_han = 0x4E00 + u32::from(self.bugs.has(Bug::FirstHanLeftOut));
        let last_syllable = if self.bugs.has(Bug::HangulEndsEarly) { 0xBD7F } else { 0xD7A3 };
        let hangul_end = last_syllable + u32::from(!self.bugs.has(Bug::LastSyllableLeftOut));
        if number < latin_end {
            Script::Latin
        } else if (first_han..=0x9FAF).contains(&number) {
            Script::Han
        } else if (FIRST_SYLLABLE..hangul_end).contains(&number) {
            Script::Hangul
        } else {
            Script::Other
        }
    }

    fn swap_latin(&self, number: u32) -> u32 {
        let excess = u32::from(self.bugs.has(Bug::RunEndIncluded));
        for &(upper, lower, length) in &self.runs {
            if (upper..upper + length + excess).contains(&number) {
                return number - upper + lower;
            }
            if (lower..lower + length).contains(&number) {
                return number - lower + upper;
            }
        }
        let pair = self.letters.iter().find(|&&(one, other)| number == one || number == other);
        pair.map_or(number, |(one, other)| one + other - number)
    }

    fn rotation(&self) -> u32 {
        if self.bugs.has(Bug::NoRotation) { 0 } else { 0x400 }
    }

    fn hangul_value(&self, code: u32) -> u32 {
        let syllable = code - FIRST_SYLLABLE;
        let trails = match self.bugs.has(Bug::TrailTableInverted) {
            true => &self.trails.jamo,
            false => &self.trails.rank,
        };
        let lead = self.leads.rank[(syllable / (VOWELS * TRAILS)) as usize];
        let vowel = self.vowels.rank[(syllable / TRAILS % VOWELS) as usize];
        let trail = trails[(syllable % TRAILS) as usize];
        let stride = if self.bugs.has(Bug::VowelStride) { VOWELS } else { LEADS };
        let rotated = trail * LEADS * VOWELS + vowel * stride + lead + self.rotation();
        let wraps = match self.bugs.has(Bug::RotationWrapsLate) {
            true => rotated > SYLLABLES,
            false => rotated >= SYLLABLES,
        };
        FIRST_SYLLABLE + if wraps { rotated - SYLLABLES } else { rotated }
    }

    fn hangul_code_point(&self, value: u32) -> u32 {
        let rotated = value - FIRST_SYLLABLE;
        let index = match self.bugs.has(Bug::UnrotationUnderflows) {
            true => rotated.wrapping_sub(self.rotation()) % SYLLABLES,
            false => (rotated + SYLLABLES - self.rotation()) % SYLLABLES,
        };
        let vowel_rank = match self.bugs.has(Bug::VowelRankNotDivided) {
            true => index % VOWELS,
            false => index / LEADS % VOWELS,
        };
        let lead = self.leads.jamo[(index % LEADS) as usize];
        let vowel = self.vowels.jamo[vowel_rank as usize];
        let trail = self.trails.jamo[(index / (LEADS * VOWELS)) as usize];
        FIRST_SYLLABLE + (lead * VOWELS + vowel) * TRAILS + trail
    }
}
