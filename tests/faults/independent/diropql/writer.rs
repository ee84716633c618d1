//! From a program to a diropqlz file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use textpress::harness::{Answer, Direction, Implementation, Request};

use super::{COMMANDS, DIGITS, HEADER_SIZE, LETTERS, MAGIC, SENTINEL, SYMBOLS};
use crate::planted::Set;

crate::planted::bugs! {
    /// Capitals are put in lower case before comments are dropped.
    CapitalsKept: "file-commands",
    /// The doubling stops a round early, when its width reaches half of the text.
    DoublingStopsEarly: "bwt-sort",
    /// The second halves of neighbouring rotations are compared one letter too far on.
    SecondHalfOffByOne: "bwt-sort",
    /// The letter before the first rotation is found by a saturating subtraction.
    LastLetterDoesNotWrap: "bwt-sort",
    /// The index is the start of the rotation in row 0, not the row of the rotation from 0.
    IndexFromWrongTable: "bwt-index",
    /// The list starts with the letters in the order of the language's name.
    ListUnsorted: "mtf-alphabet",
    /// A letter changes places with the front one, and the others do not move down.
    SwapsWithFront: "mtf-encode",
    /// The digits of a run are written highest first.
    RunDigitsReversed: "rle-run",
    /// Zeros are counted in a byte.
    RunCountIsByte: "rle-run",
    /// The run that is pending at the end is not written.
    FinalRunLost: "rle-final-run",
    /// A run is written only if it is longer than one, and a single zero goes as a value.
    SingleZeroAsValue: "rle-no-two rle-run",
    /// A merged node weighs twice its second child, not the sum of both.
    MergedWeightWrong: "huffman-tree",
    /// Symbols that do not occur are put in the tree too.
    UnusedSymbolsInTree: "huffman-tree huffman-lengths",
    /// The codeword is shifted by one bit however much the length grows.
    CanonicalShiftsOnce: "huffman-canonical",
    /// Symbols of equal length get their codewords from the highest down.
    CanonicalTiesReversed: "huffman-canonical",
    /// The bits of the last byte are left at its low end.
    LastByteNotShifted: "payload-bits header-pad",
    /// The length is the number of bits divided by eight, rounded down.
    LengthRoundedDown: "header-length",
    /// A full last byte gives a pad of 8.
    PadOfEight: "header-pad",
    /// The index passes through a 16-bit number.
    IndexSixteenBits: "header-index",
    /// Nine lengths are stored, with seven reserved bytes.
    NineLengths: "header-codebook",
    /// The table of digits has `^` and `_` the wrong way round.
    DigitsTransposed: "base85-alphabet",
    /// A short last group keeps all five digits.
    TailNotCut: "base85-tail",
    /// The group's buffer is not cleared, so a short last group is filled with earlier bytes.
    TailKeepsOldBytes: "base85-tail",
}

type Lengths = [u8; SYMBOLS];

pub(super) struct Writer(Set);

impl Implementation for Writer {
    fn answer(&self, request: &Request) -> Answer {
        match (request.codec(), request.direction()) {
            ("diropqlz", Direction::Encode) => Answer::Output(self.write(request.input())),
            _ => Answer::Unsupported,
        }
    }
}

impl Writer {
    pub(super) fn new(bugs: &[Bug]) -> Self {
        Self(Set::of(bugs.iter().map(|&bug| bug as usize)))
    }

    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    fn write(&self, source: &[u8]) -> Vec<u8> {
        let text: Vec<_> = source
            .iter()
            .map(|&byte| if self.has(Bug::CapitalsKept) { byte.to_ascii_lowercase() } else { byte })
            .filter(|byte| COMMANDS.contains(byte))
            .chain([SENTINEL])
            .collect();
        let (letters, index) = self.transform(&text);
        let symbols = self.shorten_runs(&self.move_to_front(&letters));
        let lengths = self.lengths(&symbols);
        let (payload, bits) = self.pack(&symbols, &lengths);
        let mut bytes = self.header(bits, index, &lengths);
        bytes.extend(payload);
        [MAGIC, &self.base85(&bytes)].concat()
    }

    /// The starts of the rotations in order, found by doubling the width that is compared.
    fn rotations(&self, text: &[u8]) -> Vec<usize> {
        let size = text.len();
        let mut ranks: Vec<_> = text.iter().map(|&letter| usize::from(letter)).collect();
        let mut order = sorted_by_rank(0..size, &ranks);
        let end = if self.has(Bug::DoublingStopsEarly) { size / 2 } else { size };
        let mut width = 1;
        while width < end {
            // The order so far is that of the second halves, and the sort is stable.
            order = sorted_by_rank(order.iter().map(|start| (start + size - width) % size), &ranks);
            let half = width + usize::from(self.has(Bug::SecondHalfOffByOne));
            let key = |start: usize| (ranks[start], ranks[(start + half) % size]);
            let mut next = vec![0; size];
            for pair in order.windows(2) {
                next[pair[1]] = next[pair[0]] + usize::from(key(pair[0]) != key(pair[1]));
            }
            ranks = next;
            if ranks[order[size - 1]] == size - 1 {
                break;
            }
            width *= 2;
        }
        order
    }

    fn transform(&self, text: &[u8]) -> (Vec<u8>, usize) {
        let order = self.rotations(text);
        let before = |start: usize| match start {
            0 if self.has(Bug::LastLetterDoesNotWrap) => 0,
            0 => text.len() - 1,
            _ => start - 1,
        };
        let row = order.iter().take_while(|&&start| start != 0).count();
        let index = if self.has(Bug::IndexFromWrongTable) { order[0] } else { row };
        (order.iter().map(|&start| text[before(start)]).collect(), index)
    }

    fn move_to_front(&self, letters: &[u8]) -> Vec<u8> {
        let mut list = if self.has(Bug::ListUnsorted) { *b"\0diropql" } else { LETTERS };
        let mut places = Vec::with_capacity(letters.len());
        for letter in letters {
            let place = list.iter().take_while(|&other| other != letter).count();
            if self.has(Bug::SwapsWithFront) {
                list.swap(0, place);
            } else {
                list[..=place].rotate_right(1);
            }
            places.push(place as u8);
        }
        places
    }

    fn shorten_runs(&self, places: &[u8]) -> Vec<u8> {
        let mask = if self.has(Bug::RunCountIsByte) { 0xFF } else { usize::MAX };
        let mut symbols = Vec::new();
        let mut zeros = 0;
        for &place in places {
            if place == 0 {
                zeros = (zeros + 1) & mask;
            } else {
                self.write_run(&mut symbols, zeros);
                zeros = 0;
                symbols.push(place + 2);
            }
        }
        if !self.has(Bug::FinalRunLost) {
            self.write_run(&mut symbols, zeros);
        }
        symbols
    }

    fn write_run(&self, symbols: &mut Vec<u8>, zeros: usize) {
        if zeros == 1 && self.has(Bug::SingleZeroAsValue) {
            symbols.push(2);
            return;
        }
        let number = zeros + 1;
        let digits = (0..number.ilog2()).map(|bit| ((number >> bit) & 1) as u8);
        if self.has(Bug::RunDigitsReversed) {
            symbols.extend(digits.rev());
        } else {
            symbols.extend(digits);
        }
    }

    /// Only depths are needed, so a node is just the list of the symbols below it.
    fn lengths(&self, symbols: &[u8]) -> Lengths {
        let mut counts = [0_usize; SYMBOLS];
        for &symbol in symbols {
            counts[usize::from(symbol)] += 1;
        }
        // Merged nodes are numbered below the leaves, so that they win ties.
        let mut nodes: BinaryHeap<_> = (0..SYMBOLS)
            .filter(|&symbol| counts[symbol] > 0 || self.has(Bug::UnusedSymbolsInTree))
            .map(|symbol| Reverse((counts[symbol], SYMBOLS + symbol, vec![symbol])))
            .collect();
        if nodes.len() == 1 {
            return counts.map(|count| u8::from(count > 0));
        }
        let mut lengths = [0; SYMBOLS];
        let mut merged = 0;
        while let (Some(Reverse(left)), Some(Reverse(right))) = (nodes.pop(), nodes.pop()) {
            let weight = right.0 + if self.has(Bug::MergedWeightWrong) { right.0 } else { left.0 };
            let below = [left.2, right.2].concat();
            for &symbol in &below {
                lengths[symbol] += 1;
            }
            nodes.push(Reverse((weight, merged, below)));
            merged += 1;
        }
        lengths
    }

    fn codewords(&self, lengths: &Lengths) -> [u32; SYMBOLS] {
        let mut used: Vec<_> = (0..SYMBOLS).filter(|&symbol| lengths[symbol] > 0).collect();
        if self.has(Bug::CanonicalTiesReversed) {
            used.reverse();
        }
        used.sort_by_key(|&symbol| lengths[symbol]);
        let mut codewords = [0; SYMBOLS];
        for pair in used.windows(2) {
            let growth = lengths[pair[1]] - lengths[pair[0]];
            let shift = if self.has(Bug::CanonicalShiftsOnce) { growth.min(1) } else { growth };
            codewords[pair[1]] = (codewords[pair[0]] + 1) << shift;
        }
        codewords
    }

    /// The payload, and how many of its bits are used.
    fn pack(&self, symbols: &[u8], lengths: &Lengths) -> (Vec<u8>, usize) {
        let codewords = self.codewords(lengths);
        let mut payload = Vec::new();
        let (mut pending, mut bits) = (0_u8, 0);
        for symbol in symbols.iter().map(|&symbol| usize::from(symbol)) {
            for bit in (0..lengths[symbol]).rev() {
                pending = (pending << 1) | ((codewords[symbol] >> bit) & 1) as u8;
                bits += 1;
                if bits % 8 == 0 {
                    payload.push(std::mem::take(&mut pending));
                }
            }
        }
        let left_over = bits % 8;
        if left_over > 0 {
            let shift = if self.has(Bug::LastByteNotShifted) { 0 } else { 8 - left_over };
            payload.push(pending << shift);
        }
        (payload, bits)
    }

    fn header(&self, bits: usize, index: usize, lengths: &Lengths) -> Vec<u8> {
        let size = if self.has(Bug::LengthRoundedDown) { bits / 8 } else { bits.div_ceil(8) };
        let pad = if self.has(Bug::PadOfEight) { 8 - bits % 8 } else { (8 - bits % 8) % 8 };
        let index = if self.has(Bug::IndexSixteenBits) { index & 0xFFFF } else { index };
        let stored = if self.has(Bug::NineLengths) { 9 } else { SYMBOLS };
        let mut header = (size as u64).to_be_bytes().to_vec();
        header.push(pad as u8);
        header.extend((index as u64).to_be_bytes());
        header.extend(&lengths[..stored]);
        header.resize(HEADER_SIZE, 0);
        header
    }

    fn base85(&self, bytes: &[u8]) -> Vec<u8> {
        let mut digits = DIGITS;
        if self.has(Bug::DigitsTransposed) {
            digits.swap(78, 79);
        }
        let mut text = Vec::new();
        let mut group = [0; 4];
        for chunk in bytes.chunks(4) {
            if !self.has(Bug::TailKeepsOldBytes) {
                group.fill(0);
            }
            group[..chunk.len()].copy_from_slice(chunk);
            let number = u32::from_be_bytes(group);
            let kept = if self.has(Bug::TailNotCut) { 5 } else { chunk.len() + 1 };
            let values = (0..5).rev().map(|power| number / 85_u32.pow(power) % 85);
            text.extend(values.take(kept).map(|value| digits[value as usize]));
        }
        text
    }
}

/// A stable counting sort of `starts`, which must hold every place in `ranks` once.
fn sorted_by_rank(starts: impl Iterator<Item = usize>, ranks: &[usize]) -> Vec<usize> {
    let mut rows = vec![0; ranks.len().max(256) + 1];
    for &rank in ranks {
        rows[rank + 1] += 1;
    }
    for rank in 1..rows.len() {
        rows[rank] += rows[rank - 1];
    }
    let mut sorted = vec![0; ranks.len()];
    for start in starts {
        let row = &mut rows[ranks[start]];
        sorted[*row] = start;
        *row += 1;
    }
    sorted
}
