//! The reorderings of the hurried implementation, as one table each way.

use super::Bug::{self, *};
use super::han_frequency::BY_FREQUENCY;

/// The ASCII characters that change places, two by two.
pub const LETTER_PAIRS: &str = "p`rjsktfugP@RJSKTFUG";

pub struct Order {
    values: Vec<usize>,
    codes: Vec<usize>,
    /// The bits of a number that index a table.
    mask: u32,
}

impl Order {
    pub fn new(codec: &str, bugs: &[Bug]) -> Self {
        let identity: Vec<usize> = (0..0xDC00).collect();
        let mask = if bugs.contains(&ReordersLow16Bits) { 0xFFFF } else { u32::MAX };
        let mut order = Self { values: identity.clone(), codes: identity, mask };
        if codec != "dude" {
            order.latin(bugs);
            order.hangul(codec == "ldude", bugs);
            order.han(bugs);
        }
        if bugs.contains(&HanRestoredByInverse) {
            for code in (0x4E00..0x9FB0).rev() {
                order.codes[order.values[code]] = code;
            }
        }
        if codec == "ldude" && !bugs.contains(&HanNotRepaired) {
            order.repair(bugs);
        }
        order
    }

    pub fn reorder(&self, code: u32) -> u32 {
        self.look_up(&self.values, code)
    }

    pub fn restore(&self, value: u32) -> u32 {
        self.look_up(&self.codes, value)
    }

    fn look_up(&self, table: &[usize], number: u32) -> u32 {
        let entry = table.get((number & self.mask) as usize);
        entry.map_or(number, |&entry| number & !self.mask | entry as u32)
    }

    fn send(&mut self, code: usize, value: usize) {
        self.values[code] = value;
        self.codes[value] = code;
    }

    fn latin(&mut self, bugs: &[Bug]) {
        let mut runs =
            vec![(0x100, 0, 48), (0x130, 0x80, 32), (0x150, 0xA0, 16), (0x300, 0xB0, 48)];
        let rest = [(0x160, 0x3A, 6), (0x166, 0x5B, 5), (0x16B, 0x7B, 5)];
        runs.extend(rest.into_iter().filter(|_| !bugs.contains(&LatinOnlyAsInProse)));
        if bugs.contains(&SecondLatinRunOf16) {
            runs[1].2 = 16;
        }
        if bugs.contains(&LatinRunOneShort) {
            runs[1].2 -= 1;
        }
        if bugs.contains(&LatinRunOneLong) {
            runs[3].2 += 1;
        }
        if bugs.contains(&ThirdLatinRunStartsLate) {
            runs[2] = (0x151, 0xA1, 15);
        }
        if bugs.contains(&LatinRunMisplaced) {
            runs[2].0 = 0x170;
        }
        if bugs.contains(&CombiningRunTargetTypo) {
            runs[3].1 = 0xC0;
        }
        if bugs.contains(&CombiningRunOf32) {
            runs[3].2 = 32;
        }
        if bugs.contains(&BracketRunTargetTypo)
            && let Some(run) = runs.get_mut(5)
        {
            run.1 = 0x5A;
        }
        if bugs.contains(&FirstLatinRunOf32) {
            runs[0].2 = 32;
        }
        if bugs.contains(&LatinRunTargetsExchanged)
            && let [_, _, _, _, _, one, other] = &mut runs[..]
        {
            std::mem::swap(&mut one.1, &mut other.1);
        }
        if bugs.contains(&ColonRunOfFive)
            && let Some(run) = runs.get_mut(4)
        {
            run.2 = 5;
        }
        if bugs.contains(&BraceRunStartsEarly)
            && let Some(run) = runs.get_mut(6)
        {
            run.0 = 0x16A;
        }
        runs.retain(|run| run.0 != 0x16B || !bugs.contains(&LastLatinRunMissing));
        runs.retain(|run| run.0 != 0x300 || !bugs.contains(&CombiningRunMissing));
        let pairs =
            if bugs.contains(&CapitalsNotSwapped) { &LETTER_PAIRS[..10] } else { LETTER_PAIRS };
        let misprint = |pairs: String, bug: &Bug| match bug {
            LatinPairTypo => pairs.replace('g', "q"),
            LastCapitalPairMissing => pairs.replace("UG", ""),
            LetterTargetsExchanged => pairs.replace("rjsk", "rksj"),
            PairOfPMissing => pairs.replace("p`", ""),
            PairOfSMissing => pairs.replace("sk", ""),
            CapitalTargetsExchanged => pairs.replace("TFUG", "TGUF"),
            AlsoSwapsVAndH => pairs + "vh",
            CapitalPSwapsWithA => pairs.replace('@', "A"),
            _ => pairs,
        };
        let pairs = bugs.iter().fold(pairs.to_owned(), misprint);
        runs.extend(pairs.as_bytes().chunks(2).map(|pair| (pair[0].into(), pair[1].into(), 1)));
        for (from, to, length) in runs {
            for step in 0..length {
                self.send(from + step, to + step);
                if !bugs.contains(&LatinSwapsOneWay) {
                    self.send(to + step, from + step);
                }
            }
        }
        if bugs.contains(&LatinRangeEndsAtFf) {
            (0x100..0x370).for_each(|code| self.values[code] = code);
        }
    }

    fn hangul(&mut self, repaired: bool, bugs: &[Bug]) {
        let ranks = |list: &str| list.split(' ').map(|rank| rank.parse().unwrap()).collect();
        let [mut leads, mut vowels, mut trails]: [Vec<usize>; 3] = [
            "1 14 9 5 15 13 7 4 16 2 17 0 3 18 8 12 11 10 6",
            "2 7 15 20 5 1 9 13 6 10 18 16 17 8 12 19 14 11 4 19 0",
            "0 5 15 16 1 27 17 10 3 18 19 20 21 22 23 24 4 6 25 7 26 2 11 10 8 12 13 9",
        ]
        .map(ranks);
        if repaired || bugs.contains(&MendsVowelRank) {
            vowels[15] = 3;
        }
        if repaired || bugs.contains(&MendsTrailRank) {
            trails[23] = 14;
        }
        if bugs.contains(&LeadRanksExchanged) {
            leads.swap(10, 13);
        }
        if bugs.contains(&VowelRanksExchanged) {
            vowels.swap(4, 6);
        }
        if bugs.contains(&TrailRanksExchanged) {
            trails.swap(12, 13);
        }
        if bugs.contains(&LastTrailRankedFirst) {
            trails[27] = 0;
        }
        if bugs.contains(&LeadRankTypo) {
            leads[18] = 16;
        }
        if bugs.contains(&VowelRankTypo) {
            vowels[10] = 8;
        }
        if bugs.contains(&TrailRankTypo) {
            trails[17] = 16;
        }
        if bugs.contains(&VowelsNotRanked) {
            vowels = (0..21).collect();
        }
        if bugs.contains(&LeadsNotRanked) {
            leads = (0..19).collect();
        }
        if bugs.contains(&LeadRanksInverted) {
            let mut by_rank: Vec<usize> = (0..19).collect();
            by_rank.sort_by_key(|&lead| leads[lead]);
            leads = by_rank;
        }
        if bugs.contains(&TrailRanksInverted) {
            let mut by_rank: Vec<usize> = (0..28).collect();
            by_rank.sort_by_key(|&trail| trails[trail]);
            trails = by_rank;
        }
        if bugs.contains(&TrailsNotRanked) {
            trails = (0..28).collect();
        }
        let stride = if bugs.contains(&TrailStrideOf400) { 400 } else { 399 };
        let stride = if bugs.contains(&TrailStrideOf380) { 380 } else { stride };
        let count = match () {
            _ if bugs.contains(&HangulEndsAsInProse) => 0xBD80 - 0xAC00,
            _ if bugs.contains(&HangulOneShort) => 11171,
            _ => 11172,
        };
        // A value that no syllable takes leads to one that is encoded otherwise.
        self.codes[0xAC00..0xD7A4].fill(0xAC00);
        // Where two syllables share a value, the one with the slip is written first and so loses.
        let has_slip = |index: &usize| index / 28 % 21 == 15 || index % 28 == 23;
        for index in (0..count).filter(has_slip).chain((0..count).filter(|index| !has_slip(index)))
        {
            let (vowel, lead) = (vowels[index / 28 % 21], leads[index / 588]);
            let open = if bugs.contains(&HangulStridesExchanged) {
                lead * 21 + vowel
            } else if bugs.contains(&VowelStrideOf21) {
                vowel * 21 + lead
            } else if bugs.contains(&VowelStrideOf18) {
                vowel * 18 + lead
            } else {
                vowel * 19 + lead
            };
            let ranked = trails[index % 28] * stride + open;
            let rotated = match () {
                _ if bugs.contains(&HangulStartsLate) && index == 0 => 0,
                _ if bugs.contains(&HangulStartsAtB000) && index < 0x400 => index,
                _ if bugs.contains(&HangulEndsAtCfff) && index >= 0xD000 - 0xAC00 => index,
                _ if bugs.contains(&HangulEndsAtD73a) && index > 0xD73A - 0xAC00 => index,
                _ if bugs.contains(&RotatesBackwards) => (ranked + 11172 - 0x400) % 11172,
                _ if bugs.contains(&NoRotation) => ranked,
                _ if bugs.contains(&RotationOffByOne) && ranked == 11172 - 0x400 => 11172,
                _ if bugs.contains(&RotatesBy1000) => (ranked + 1000) % 11172,
                _ if bugs.contains(&RotatesByDecimal400) => (ranked + 400) % 11172,
                _ if bugs.contains(&RotatesBy40) => (ranked + 0x40) % 11172,
                _ if bugs.contains(&RotatesTwice) => (ranked + 0x800) % 11172,
                _ if bugs.contains(&RotationJoinedByOr) => (ranked | 0x400) % 11172,
                _ if bugs.contains(&RotationNeverWraps) => ranked + 0x400,
                _ if bugs.contains(&RotationModulusOneShort) => (ranked + 0x400) % 11171,
                _ => (ranked + 0x400) % 11172,
            };
            self.send(0xAC00 + index, 0xAC00 + rotated);
        }
        if bugs.contains(&HangulOneLong) {
            self.values[0xD7A4] = self.values[0xAC00];
        }
    }

    fn han(&mut self, bugs: &[Bug]) {
        let mut list: Vec<usize> = BY_FREQUENCY.iter().map(|&code| code.into()).collect();
        if bugs.contains(&HanListTypo) {
            list[1500] ^= 1;
        }
        if bugs.contains(&HanEntriesExchanged) {
            list.swap(10, 11);
        }
        if bugs.contains(&HanListEndsAt2048) {
            list.truncate(2048);
        }
        if bugs.contains(&HanEntryLeftOut) {
            list.remove(700);
        }
        if bugs.contains(&HanEntryDoubled) {
            list.insert(1900, list[1900]);
        }
        if bugs.contains(&HanRowsExchanged) {
            list[400..416].rotate_left(8);
        }
        let first = match () {
            _ if bugs.contains(&HanPlacesStartLate) => 0x5001,
            _ if bugs.contains(&HanPlacesStartAt4e00) => 0x4E00,
            _ => 0x5000,
        };
        let skipped = usize::from(bugs.contains(&HanFirstEntrySkipped));
        let mut swaps: Vec<_> = list.iter().copied().zip(first..).skip(skipped).collect();
        swaps.retain(|&(code, _)| code < 0x8000 || !bugs.contains(&HanListSigned));
        let accumulates = bugs.contains(&HanSwapsAccumulate);
        if !bugs.contains(&HanLastSwapWins) && !accumulates {
            swaps.reverse();
        }
        for (code, place) in swaps {
            if accumulates {
                self.values.swap(code, place);
                continue;
            }
            let is_outside = code == 0x4E00 && bugs.contains(&HanStartsLate)
                || code >= 0x9000 && bugs.contains(&HanRangeEndsAt8fff);
            if !is_outside {
                let is_narrow = bugs.contains(&HanRankInAByte);
                self.values[code] = if is_narrow { first + (place - first) % 256 } else { place };
            }
            let stays = bugs.contains(&HanPlacesStay)
                || place == first && bugs.contains(&HanFirstPlaceStays)
                || place >= 0x5400 && bugs.contains(&HanPlacesSpanOnly1024);
            if !stays {
                let next =
                    list.get(place - first + 1).filter(|_| bugs.contains(&HanPlacesTakeNextEntry));
                let before = list[..place - first]
                    .last()
                    .filter(|_| bugs.contains(&HanPlacesTakePreviousEntry));
                self.values[place] = next.or(before).copied().unwrap_or(code);
            }
        }
        self.codes[0x4E00..0x9FB0].copy_from_slice(&self.values[0x4E00..0x9FB0]);
    }

    fn repair(&mut self, bugs: &[Bug]) {
        let examples = [0x5171].into_iter().filter(|_| !bugs.contains(&RepairIgnoresExamples));
        let listed = BY_FREQUENCY.iter();
        self.codes[0x4E00..0x9FB0].fill(0);
        for code in examples.chain(listed.map(|&code| code.into())).chain(0x4E00..0x9FB0) {
            if self.codes[self.values[code]] == 0 {
                self.codes[self.values[code]] = code;
            }
        }
        let losers: Vec<_> =
            (0x4E00..0x9FB0).filter(|&code| self.codes[self.values[code]] != code).collect();
        let mut unused: Vec<_> = (0x4E00..0x9FB0).filter(|&value| self.codes[value] == 0).collect();
        // Our own repair pairs them off in ascending order.
        unused.reverse();
        losers.into_iter().zip(unused).for_each(|(code, value)| self.send(code, value));
    }
}
