//! The hurried writer of diropqlz files.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use super::Bug::*;
use super::Hurried;

/// The places in `keys`, in the order of the letters from `skipped` to `compared` after each.
/// This sort is slow, and every bug is given the same long programs, so their orders are kept.
fn sorted_starts(keys: Vec<u8>, skipped: usize, compared: usize) -> Vec<usize> {
    type Orders = HashMap<(Vec<u8>, usize, usize), Vec<u32>>;
    const WORTH_KEEPING: usize = 1000;
    static KEPT: LazyLock<Mutex<Orders>> = LazyLock::new(Mutex::default);
    let job = (keys, skipped, compared);
    if let Some(rows) = KEPT.lock().unwrap().get(&job) {
        return rows.iter().map(|&start| start as usize).collect();
    }
    let mut rows: Vec<usize> = (0..job.0.len()).collect();
    rows.sort_by_key(|&start| &job.0[start + skipped..job.0.len().min(start + compared)]);
    if rows.len() >= WORTH_KEEPING {
        KEPT.lock().unwrap().insert(job, rows.iter().map(|&start| start as u32).collect());
    }
    rows
}

impl Hurried {
    pub fn write(&self, source: &[u8]) -> Vec<u8> {
        let source = if self.has(CapitalsStored) { &source.to_ascii_lowercase() } else { source };
        let is_read = |&&byte: &&u8| byte != b'\n' || !self.has(StoresFirstLineOnly);
        let mut text: Vec<u8> =
            source.iter().take_while(is_read).copied().filter(|c| b"lridopq".contains(c)).collect();
        text.push(0);
        let sentinel = if self.has(SentinelSortsLast) { b'~' } else { 0 };
        let mut keys = [&text[..text.len() - 1], &[sentinel]].concat();
        if self.has(SortsInCommandOrder) {
            let rank = |key: u8| b"\0lridopq~".iter().take_while(|&&known| known != key).count();
            keys = keys.into_iter().map(|key| rank(key) as u8).collect();
        }
        let compared = if self.has(SortsByEightLetters) { 8 } else { keys.len() };
        let skipped = usize::from(self.has(SortsFromSecondLetter));
        let rows = sorted_starts(keys, skipped, compared);
        let indexed = if self.has(IndexOfSentinelRow) { text.len() - 1 } else { 0 };
        let indexed = if self.has(IndexOfSecondRotation) { 1 % text.len() } else { indexed };
        let index = rows.iter().position(|&start| start == indexed).unwrap() as u64;
        let index = if self.has(IndexIsFirstSuffix) { rows[0] as u64 } else { index };

        let column = if self.has(TakesFirstColumn) { 0 } else { text.len() - 1 };
        let column = if self.has(TakesSecondColumn) { 1 } else { column };
        let last = |start: usize| match start {
            0 if self.has(FirstRowTakesLastCommand) => text[text.len().saturating_sub(2)],
            _ => text[(start + column) % text.len()],
        };
        let letters: Vec<u8> = rows.into_iter().map(last).collect();
        let mut list = self.alphabet();
        list.retain(|letter| !self.has(ListOfUsedLetters) || letters.contains(letter));
        let symbols = self.contract(&self.places(&letters, list));

        let mut lengths = self.huffman_lengths(&symbols);
        let mut book = self.codewords(&lengths);
        if self.has(CodewordsReversed) {
            book.iter_mut().for_each(|(_, word)| *word = word.chars().rev().collect());
        }
        let word = |symbol| book.iter().find(|entry| entry.0 == symbol).unwrap().1.as_str();
        let mut bits: String = symbols.into_iter().map(word).collect();
        let pad = bits.len().next_multiple_of(8) - bits.len();
        let pad = if pad == 0 && self.has(PadOfEight) { 8 } else { pad };
        let start = if self.has(LastByteRightAligned) { bits.len() / 8 * 8 } else { bits.len() };
        bits.insert_str(start, &if self.has(PadsWithOnes) { "1" } else { "0" }.repeat(pad));
        if self.has(NineLengths) {
            lengths[9] = 0;
        }
        if self.has(CodebookReversed) {
            lengths.reverse();
        }

        if self.has(UsedLengthsPackedTogether) {
            lengths.sort_by_key(|&length| length == 0);
        }
        let size = if self.has(LengthInBits) { bits.len() } else { bits.len() / 8 };
        let size = size - usize::from(pad > 0 && self.has(LengthRoundedDown));
        let mut bytes = self.length_field(size).to_be_bytes().to_vec();
        bytes.push(if self.has(PadCountedAfterFilling) { 0 } else { self.pad_field(pad) as u8 });
        bytes.extend(self.index_field(index + u64::from(self.has(IndexFromOne))).to_be_bytes());
        if self.has(IndexAndLengthExchanged) {
            (0..8).for_each(|at| bytes.swap(at, at + 9));
        }
        if self.has(PadAfterIndex) {
            bytes[8..].rotate_left(1);
        }
        bytes.extend(lengths.into_iter().chain([0; 6]));
        if self.has(ReservedBytesFirst) {
            bytes[17..].rotate_right(6);
        }
        bytes.extend(self.has(SevenReservedBytes).then_some(0));
        let byte = |at: usize| u8::from_str_radix(&bits[at..at + 8], 2).unwrap();
        bytes.extend((0..bits.len()).step_by(8).map(|at| self.in_bit_order(byte(at))));

        let (apart, rest) = bytes.split_at(if self.has(HeaderEncodedByItself) { 33 } else { 0 });
        [b"DIROPQLZ".to_vec(), self.characters(apart), self.characters(rest)].concat()
    }

    pub fn places(&self, letters: &[u8], mut list: Vec<u8>) -> Vec<u8> {
        let find = |letter: &u8| {
            let place = list.iter().position(|known| known == letter).unwrap();
            if place + 1 < list.len() || !self.has(LastPlaceStays) {
                self.move_to_front(&mut list, place);
            }
            place as u8
        };
        letters.iter().map(find).collect()
    }

    pub fn contract(&self, places: &[u8]) -> Vec<usize> {
        let (mut symbols, mut earlier_zeros) = (Vec::new(), 0);
        for part in places.split_inclusive(|&place| place > 0) {
            let value = part.last().filter(|&&place| place > 0);
            let run = earlier_zeros + part.len() - usize::from(value.is_some());
            earlier_zeros = if self.has(RunCountNotCleared) { run } else { 0 };
            let run =
                run.saturating_sub(usize::from(value.is_none() && self.has(FinalRunOneShort)));
            let increment = u128::from(!self.has(RunNotIncremented));
            let binary = format!("{:b}", self.cut_run(run as u128) + increment);
            let top = usize::from(run == 0 || !self.has(RunKeepsTopDigit));
            let digit = |c: u8| self.run_digit(usize::from(c - b'0'));
            let mut digits: Vec<_> = binary[top..].bytes().map(digit).collect();
            if !self.has(DigitsHighestFirst) {
                digits.reverse();
            }
            if run == 1 && self.has(LoneZeroWrittenAsTwo) {
                digits = vec![2];
            }
            if run == 1 && self.has(LoneZeroDropped) {
                digits.clear();
            }
            let start = symbols.len();
            if value.is_some() || !self.has(FinalRunDropped) {
                symbols.extend(digits);
            }
            let offset = if self.has(OffsetOfOne) { 1 } else { 2 };
            symbols.extend(value.map(|&place| usize::from(place) + offset));
            if value.is_some() && self.has(RunWrittenAfterValue) {
                symbols[start..].rotate_right(1);
            }
        }
        symbols
    }

    pub fn characters(&self, bytes: &[u8]) -> Vec<u8> {
        let (mut text, digits) = (Vec::new(), self.digits());
        for mut group in bytes.chunks(4).map(Vec::from) {
            if self.has(GroupsLittleEndian) {
                group.reverse();
            }
            if group == [0; 4] && self.has(ZeroGroupIsZ) {
                text.push(b'z');
                continue;
            }
            let filling = if self.has(TailFilledWithOnes) { 255 } else { 0 };
            let value =
                (0..4).fold(0, |sum, at| sum << 8 | *group.get(at).unwrap_or(&filling) as usize);
            let kept = match group.len() {
                _ if self.has(WholeLastGroup) => 5,
                short @ ..4 if self.has(TailOneDigitShort) => short,
                length => length + 1,
            };
            let mut powers = [4, 3, 2, 1, 0];
            if self.has(GroupDigitsLowestFirst) {
                powers.reverse();
            }
            let first = if self.has(TailKeepsLastDigits) { 5 - kept } else { 0 };
            let digit = |&power: &u32| digits[value / 85_usize.pow(power) % 85];
            text.extend(powers[first..first + kept].iter().map(digit));
        }
        text
    }

    /// Breaks ties in its own way, as the format allows.
    fn huffman_lengths(&self, symbols: &[usize]) -> [u8; 10] {
        let weigh =
            |value| (symbols.iter().filter(|&&symbol| symbol == value).count(), vec![value]);
        let mut trees: Vec<_> = (0..10).map(weigh).filter(|tree| tree.0 > 0).collect();
        let mut lengths = [0; 10];
        if let [(_, lone)] = &trees[..] {
            lengths[lone[0]] = 1;
        }
        let count = trees.len();
        while trees.len() > 1 {
            if trees.len() == count || !self.has(TreesSortedOnce) {
                trees.sort_by_key(|tree| tree.0);
                if self.has(MergesHeaviestFirst) {
                    trees.reverse();
                }
            }
            let (one, other) = (trees.remove(0), trees.remove(0));
            let leaves = [one.1, other.1].concat();
            leaves.iter().for_each(|&leaf| lengths[leaf] += 1);
            let weight = if self.has(MergedWeightNotSummed) { other.0 } else { one.0 + other.0 };
            trees.push((weight, leaves));
        }
        if self.has(LengthsCappedAtFour) {
            lengths = lengths.map(|length| length.min(4));
        }
        lengths.map(|length| length + u8::from(length > 0 && self.has(DepthCountsRoot)))
    }
}
