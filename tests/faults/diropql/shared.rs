//! What the hurried writer and the hurried reader of files share.

use super::Bug::{self, *};
use super::lapses::Lapse;

#[derive(Clone, Default)]
pub(super) struct Hurried {
    pub bugs: Vec<Bug>,
    pub lapses: Vec<Lapse>,
}

impl Hurried {
    pub fn with(bugs: Vec<Bug>) -> Self {
        Self { bugs, lapses: Vec::new() }
    }

    pub fn has(&self, bug: Bug) -> bool {
        self.bugs.contains(&bug)
    }

    pub fn omits(&self, check: Lapse) -> bool {
        self.lapses.contains(&check)
    }

    /// Refuses the file for `why` unless the check holds or is left out.
    pub fn require(
        &self,
        holds: bool,
        check: Lapse,
        why: &'static str,
    ) -> Result<(), &'static str> {
        if holds || self.omits(check) { Ok(()) } else { Err(why) }
    }

    /// The input as it arrives. With the bug, each buffer of it is taken as if it were all.
    pub fn buffers<'a, T>(
        &self,
        input: &'a [T],
        bug: Bug,
        size: usize,
    ) -> std::slice::Chunks<'a, T> {
        input.chunks(if self.has(bug) { size } else { usize::MAX })
    }

    pub fn alphabet(&self) -> Vec<u8> {
        match () {
            _ if self.has(AlphabetInNameOrder) => b"\0diropql".to_vec(),
            _ if self.has(AlphabetInCommandOrder) => b"\0lridopq".to_vec(),
            _ if self.has(SentinelLastInList) => b"dilopqr\0".to_vec(),
            _ if self.has(IAndLSwapped) => b"\0dliopqr".to_vec(),
            _ if self.has(PAndQSwapped) => b"\0diloqpr".to_vec(),
            _ => b"\0dilopqr".to_vec(),
        }
    }

    pub fn digits(&self) -> Vec<u8> {
        let marks = if self.has(TwoCharactersSwapped) { "`{}|~" } else { "`{|}~" };
        let marks = marks.replace('`', if self.has(BacktickIsApostrophe) { "'" } else { "`" });
        let mut cases = [b'A'..=b'Z', b'a'..=b'z'];
        cases.swap(0, usize::from(self.has(SmallLettersFirst)));
        let letters = (b'0'..=b'9').chain(cases.into_iter().flatten());
        let signs = if self.has(MinusAndPlusSwapped) { "-+" } else { "+-" };
        letters.chain(["!#$%&()*", signs, ";<=>?@^_", &marks].concat().bytes()).collect()
    }

    pub fn move_to_front(&self, list: &mut [u8], index: usize) {
        if self.has(MovesOnePlaceOnly) {
            list.swap(index.saturating_sub(1), index)
        } else if self.has(MtfSwaps) {
            list.swap(0, index)
        } else if self.has(MovesToSecondPlace) {
            list[index.min(1)..=index].rotate_right(1)
        } else if self.has(MovesToTheBack) {
            list[index..].rotate_left(1)
        } else if !self.has(ListNeverMoves) && (index > 1 || !self.has(SecondPlaceStays)) {
            list[..=index].rotate_right(1)
        }
    }

    /// A binary digit of a run as it is stored, or the other way round.
    pub fn run_digit(&self, digit: usize) -> usize {
        digit ^ usize::from(self.has(RunDigitsInverted))
    }

    pub fn cut_run(&self, run: u128) -> u128 {
        match () {
            _ if self.has(RunInAByte) => run % (1 << 8),
            _ if self.has(RunIn16Bits) => run % (1 << 16),
            _ => run,
        }
    }

    pub fn codewords(&self, lengths: &[u8]) -> Vec<(usize, String)> {
        let mut order: Vec<usize> = (0..lengths.len()).filter(|&at| lengths[at] > 0).collect();
        if self.has(CodesByFallingValue) {
            order.reverse();
        }
        order.sort_by_key(|&symbol| lengths[symbol]);
        let (mut next, mut previous) = (0_u128, 0);
        let most = if self.has(ShiftsByOneAtMost) { 1 } else { 100 };
        let assign = |symbol: usize| {
            let width = usize::from(lengths[symbol]);
            let shift = (width - previous).min(most);
            let code = match next {
                1.. if self.has(ShiftsBeforeAdding) => ((next - 1) << shift) + 1,
                _ => next << shift,
            };
            (next, previous) = (code + 1, width);
            let code = if self.has(CodesInverted) { code ^ ((1 << width) - 1) } else { code };
            let width = if self.has(CodewordsLoseLeadingZeros) { 1 } else { width };
            (symbol, format!("{code:0width$b}"))
        };
        order.into_iter().map(assign).collect()
    }

    pub fn in_bit_order(&self, byte: u8) -> u8 {
        if self.has(BitsLowestFirst) { byte.reverse_bits() } else { byte }
    }

    /// The index as it is stored, from the true one, or the other way round.
    pub fn index_field(&self, index: u64) -> u64 {
        match () {
            _ if self.has(IndexLittleEndian) => index.swap_bytes(),
            _ if self.has(IndexInAByte) => index % (1 << 8),
            _ if self.has(IndexIn16Bits) => index % (1 << 16),
            _ if self.omits(Lapse::IndexIn32Bits) => index % (1 << 32),
            _ => index,
        }
    }

    pub fn length_field(&self, size: usize) -> u64 {
        match () {
            _ if self.has(LengthInAByte) => size as u64 % 256,
            _ if self.has(LengthLittleEndian) => (size as u64).swap_bytes(),
            _ if self.has(LengthCountsHeader) => size as u64 + 33,
            _ => size as u64,
        }
    }

    pub fn pad_field(&self, pad: usize) -> usize {
        if self.has(PadCountsUsedBits) { (8 - pad % 8) % 8 } else { pad }
    }
}
