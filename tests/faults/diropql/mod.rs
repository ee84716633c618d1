//! diropql and diropqlz as a hurried implementer would write them.

mod language;
mod reader;
mod writer;

use textpress::harness::{Answer, Request};

use self::Fault::*;
use crate::{assert_all_caught, faults};

type Outcome = Result<Vec<u8>, &'static str>;

faults! {
    // Misreadings of the file format, which are planted in the writer and in the reader in turn.
    AlphabetInNameOrder,
    PAndQSwapped,
    MtfSwaps,
    DigitsHighestFirst,
    FinalRunDropped,
    RunInAByte,
    RunIn16Bits,
    NineLengths,
    ShiftsByOneAtMost,
    CodesByFallingValue,
    BitsLowestFirst,
    IndexFromOne,
    IndexLittleEndian,
    IndexIn16Bits,
    LengthInAByte,
    LengthCountsHeader,
    PadCountsUsedBits,
    TwoCharactersSwapped,
    WholeLastGroup,
    // Checks that the reader leaves out, and valid files that it cannot take.
    MagicUnchecked,
    BadCharactersSkipped,
    BadCharactersAreZero,
    GroupsWrap,
    LoneCharacterIgnored,
    TailFilledWithZeros,
    ReservedUnchecked,
    LastReservedUnchecked,
    LengthIgnored,
    BytesAfterPayloadIgnored,
    LengthIn32Bits,
    PadUnbounded,
    PadIgnored,
    OversubscriptionUnchecked,
    CompletenessUnchecked,
    LoneCodeRefused,
    NineBitCodesRefused,
    LengthOfTwoRefused,
    LeftoverBitsIgnored,
    RunsWrap,
    SentinelsUncounted,
    IndexIgnored,
    IndexIn32Bits,
    CycleUnchecked,
    CycleCheckedOnlyAtTheEnd,
    TailUnchecked,
    PadBitsUnchecked,
    SymbolTwoAccepted,
}

#[test]
fn every_fault_of_the_writer_is_caught() {
    let misreadings = &ALL[..MagicUnchecked as usize];
    assert_all_caught(&["diropqlz/encode/*"], misreadings, |fault| {
        move |request: &Request| Answer::from(Hurried(fault).write(request.input()))
    });
}

#[test]
fn every_fault_of_the_reader_is_caught() {
    let cases = ["diropqlz/decode/*", "diropqlz/damaged/*", "diropqlz/dialects/*"];
    assert_all_caught(&cases, ALL, |fault| {
        move |request: &Request| Answer::from(Hurried(fault).read(request.input()))
    });
}

/// What the writer and the reader of files share.
#[derive(Clone, Copy)]
struct Hurried(Option<Fault>);

impl Hurried {
    fn has(self, fault: Fault) -> bool {
        self.0 == Some(fault)
    }

    /// Refuses the file for `why` unless the check holds or is left out.
    fn require(self, holds: bool, lapse: Fault, why: &'static str) -> Result<(), &'static str> {
        if holds || self.has(lapse) { Ok(()) } else { Err(why) }
    }

    fn alphabet(self) -> Vec<u8> {
        match self.0 {
            Some(AlphabetInNameOrder) => b"\0diropql".to_vec(),
            Some(PAndQSwapped) => b"\0diloqpr".to_vec(),
            _ => b"\0dilopqr".to_vec(),
        }
    }

    fn digits(self) -> Vec<u8> {
        let marks = if self.has(TwoCharactersSwapped) { "`{}|~" } else { "`{|}~" };
        let letters = (b'0'..=b'9').chain(b'A'..=b'Z').chain(b'a'..=b'z');
        letters.chain("!#$%&()*+-;<=>?@^_".bytes()).chain(marks.bytes()).collect()
    }

    fn move_to_front(self, list: &mut [u8], index: usize) {
        if self.has(MtfSwaps) { list.swap(0, index) } else { list[..=index].rotate_right(1) }
    }

    fn cut_run(self, run: u128) -> u128 {
        match self.0 {
            Some(RunInAByte) => run % (1 << 8),
            Some(RunIn16Bits) => run % (1 << 16),
            Some(RunsWrap) => run % (1 << 64),
            _ => run,
        }
    }

    fn codewords(self, lengths: &[u8]) -> Vec<(usize, String)> {
        let mut order: Vec<usize> = (0..lengths.len()).filter(|&at| lengths[at] > 0).collect();
        if self.has(CodesByFallingValue) {
            order.reverse();
        }
        order.sort_by_key(|&symbol| lengths[symbol]);
        let (mut next, mut previous) = (0_u128, 0);
        let most = if self.has(ShiftsByOneAtMost) { 1 } else { 100 };
        let assign = |symbol: usize| {
            let width = usize::from(lengths[symbol]);
            let code = next << (width - previous).min(most);
            (next, previous) = (code + 1, width);
            (symbol, format!("{code:0width$b}"))
        };
        order.into_iter().map(assign).collect()
    }

    fn in_bit_order(self, byte: u8) -> u8 {
        if self.has(BitsLowestFirst) { byte.reverse_bits() } else { byte }
    }

    /// The index as it is stored, from the true one, or the other way round.
    fn index_field(self, index: u64) -> u64 {
        match self.0 {
            Some(IndexLittleEndian) => index.swap_bytes(),
            Some(IndexIn16Bits) => index % (1 << 16),
            Some(IndexIn32Bits) => index % (1 << 32),
            _ => index,
        }
    }

    fn length_field(self, size: usize) -> u64 {
        match self.0 {
            Some(LengthInAByte) => size as u64 % 256,
            Some(LengthCountsHeader) => size as u64 + 33,
            _ => size as u64,
        }
    }

    fn pad_field(self, pad: usize) -> usize {
        if self.has(PadCountsUsedBits) { (8 - pad % 8) % 8 } else { pad }
    }
}
