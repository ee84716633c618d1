//! From a diropqlz file to its program.

use textpress::harness::{Answer, Direction, Implementation, Request};

use super::{DIGITS, HEADER_SIZE, LETTERS, MAGIC, Outcome, SENTINEL, SYMBOLS, answer_of};
use crate::planted::Set;

crate::planted::bugs! {
    /// The first eight characters are skipped without being compared.
    MagicUnchecked: "file-magic",
    /// The loop that builds the table of values stops before the last digit.
    LastDigitMissing: "base85-alphabet",
    /// A group above 32 bits is cut down to them.
    GroupOverflowWraps: "base85-group",
    /// A short last group is filled with the lowest digit, not the highest.
    TailFilledWithZeros: "base85-tail",
    /// A last group of one character gives no bytes and no error.
    LoneCharacterIgnored: "base85-tail",
    /// The length is only checked not to pass the end, and bytes beyond it are dropped.
    ExtraBytesIgnored: "header-length",
    /// The check of the pad lets 8 through.
    PadOfEightAllowed: "header-pad",
    /// The mask for the unused bits is one bit too wide.
    PadMaskTooWide: "header-pad",
    /// Only the last two bytes of the index are read.
    IndexSixteenBits: "header-index",
    /// Nine lengths are read, so the symbol 9 has no codeword.
    NineLengths: "header-codebook",
    /// The check of the reserved bytes starts one byte late.
    FirstReservedUnchecked: "header-reserved",
    /// Codes with too many codewords are refused, but not those with too few.
    IncompleteCodeAllowed: "huffman-complete",
    /// The longest codeword allowed is one bit too short.
    LongestCodeRefused: "any-codebook",
    /// The first codeword of a length is not shifted past a length that no symbol has.
    EmptyLengthNotShifted: "huffman-canonical",
    /// Bits that end in the middle of a codeword are dropped.
    LeftoverBitsIgnored: "huffman-decode",
    /// The digits of a run are read highest first.
    RunDigitsReversed: "rle-run",
    /// The weight of the next digit is not reset after a run.
    RunWeightNotReset: "rle-run",
    /// The run that is pending at the end is not put out.
    FinalRunLost: "rle-final-run",
    /// The symbol 2 is not refused, and is read as a value like those above it.
    SymbolTwoAllowed: "rle-no-two",
    /// The list starts with `p` and `q` the wrong way round.
    ListTransposed: "mtf-alphabet",
    /// The front of the list is rotated the wrong way.
    RotatesWrongWay: "mtf-decode",
    /// The inverse takes as many steps as there are letters, without watching for the sentinel.
    ShortCycleUnchecked: "bwt-inverse",
    /// The counts of earlier equal letters are held in 16 bits.
    OccurrencesSixteenBits: "bwt-inverse",
}

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// The depth of the most lopsided tree.
const LONGEST_CODE: usize = SYMBOLS - 1;
/// A run grows exponentially with its digits, so a small file could otherwise fill memory.
const MOST_LETTERS: usize = 1 << 24;

struct Container<'a> {
    payload: &'a [u8],
    bits: usize,
    index: u64,
    lengths: &'a [u8],
}

pub(super) struct Reader(Set);

impl Implementation for Reader {
    fn answer(&self, request: &Request) -> Answer {
        match (request.codec(), request.direction()) {
            ("diropqlz", Direction::Decode) => answer_of(self.read(request.input())),
            _ => Answer::Unsupported,
        }
    }
}

impl Reader {
    pub(super) fn new(bugs: &[Bug]) -> Self {
        Self(Set::of(bugs.iter().map(|&bug| bug as usize)))
    }

    fn has(&self, bug: Bug) -> bool {
        self.0.has(bug as usize)
    }

    fn read(&self, file: &[u8]) -> Outcome<Vec<u8>> {
        let mut text = file.strip_prefix(BYTE_ORDER_MARK).unwrap_or(file).to_vec();
        text.retain(|&byte| !matches!(byte, b' ' | b'\t'..=b'\r'));
        let (magic, digits) = text.split_at_checked(MAGIC.len()).ok_or("the file is too short")?;
        if magic != MAGIC && !self.has(Bug::MagicUnchecked) {
            return Err("the file does not start with DIROPQLZ");
        }
        let bytes = self.base85(digits)?;
        let container = self.container(&bytes)?;
        self.check_code(container.lengths)?;
        let places = self.expand_runs(&self.symbols(&container)?)?;
        self.invert(&self.move_to_front(&places), container.index)
    }

    fn base85(&self, text: &[u8]) -> Outcome<Vec<u8>> {
        let known = DIGITS.len() - usize::from(self.has(Bug::LastDigitMissing));
        let mut values = [None; 256];
        for (value, &digit) in (0_u64..).zip(&DIGITS[..known]) {
            values[usize::from(digit)] = Some(value);
        }
        let filler = if self.has(Bug::TailFilledWithZeros) { 0 } else { 84 };
        let mut bytes = Vec::new();
        for group in text.chunks(5) {
            if group.len() == 1 && !self.has(Bug::LoneCharacterIgnored) {
                return Err("the last group has only one character");
            }
            let mut written = 0;
            for &digit in group {
                written = written * 85 + values[usize::from(digit)].ok_or("not a Base85 digit")?;
            }
            let missing = 5 - group.len() as u32;
            let number = (0..missing).fold(written, |number, _| number * 85 + filler);
            if number > u64::from(u32::MAX) && !self.has(Bug::GroupOverflowWraps) {
                return Err("a group is above 32 bits");
            }
            // A writer fills a short group with zero bytes, which leaves it only one spelling.
            let zero_filled = number >> (8 * missing) << (8 * missing);
            if group.len() > 1 && zero_filled / 85_u64.pow(missing) != written {
                return Err("the last group is not one that a writer makes");
            }
            bytes.extend(&(number as u32).to_be_bytes()[..group.len() - 1]);
        }
        Ok(bytes)
    }

    fn container<'a>(&self, bytes: &'a [u8]) -> Outcome<Container<'a>> {
        let (header, mut payload) =
            bytes.split_at_checked(HEADER_SIZE).ok_or("the header is cut short")?;
        let reserved = if self.has(Bug::FirstReservedUnchecked) { 28 } else { 27 };
        if header[reserved..].iter().any(|&byte| byte != 0) {
            return Err("a reserved byte is not zero");
        }
        let size = big_endian(&header[..8]);
        if size < payload.len() as u64 && self.has(Bug::ExtraBytesIgnored) {
            payload = &payload[..size as usize];
        }
        if size != payload.len() as u64 {
            return Err("the length is not that of the payload");
        }
        let pad = usize::from(header[8]);
        if pad > if self.has(Bug::PadOfEightAllowed) { 8 } else { 7 } {
            return Err("the pad is too large");
        }
        let last = payload.last().ok_or("the payload is empty")?;
        let unused = if self.has(Bug::PadMaskTooWide) { pad + 1 } else { pad };
        if u32::from(*last) & ((1 << unused) - 1) != 0 {
            return Err("an unused bit is not zero");
        }
        let index = &header[if self.has(Bug::IndexSixteenBits) { 15 } else { 9 }..17];
        let lengths = &header[17..if self.has(Bug::NineLengths) { 26 } else { 27 }];
        Ok(Container { payload, bits: payload.len() * 8 - pad, index: big_endian(index), lengths })
    }

    fn check_code(&self, lengths: &[u8]) -> Outcome<()> {
        let longest = LONGEST_CODE - usize::from(self.has(Bug::LongestCodeRefused));
        let used: Vec<_> = lengths.iter().map(|&it| usize::from(it)).filter(|&it| it > 0).collect();
        if used.iter().any(|&length| length > longest) {
            return Err("a codeword is too long");
        }
        let whole = 1 << longest;
        let taken: usize = used.iter().map(|length| whole >> length).sum();
        if taken > whole {
            return Err("the code has too many codewords");
        }
        if taken < whole && used != [1] && !self.has(Bug::IncompleteCodeAllowed) {
            return Err("the code has too few codewords");
        }
        Ok(())
    }

    /// Codewords of one length are consecutive, so the first of each length locates the rest.
    fn symbols(&self, container: &Container) -> Outcome<Vec<u8>> {
        let mut by_length = [const { Vec::new() }; LONGEST_CODE + 1];
        for (symbol, &length) in (0_u8..).zip(container.lengths) {
            by_length[usize::from(length)].push(symbol);
        }
        let mut firsts = [0; LONGEST_CODE + 1];
        for length in 1..LONGEST_CODE {
            let count = by_length[length].len();
            let shift = if count == 0 && self.has(Bug::EmptyLengthNotShifted) { 0 } else { 1 };
            firsts[length + 1] = (firsts[length] + count) << shift;
        }
        let mut symbols = Vec::new();
        let (mut code, mut length) = (0, 0);
        for bit in 0..container.bits {
            code = code * 2 + usize::from((container.payload[bit / 8] >> (7 - bit % 8)) & 1);
            length += 1;
            let place = code.checked_sub(firsts[length]);
            if let Some(&symbol) = place.and_then(|place| by_length[length].get(place)) {
                symbols.push(symbol);
                (code, length) = (0, 0);
            } else if length == LONGEST_CODE {
                return Err("the bits are no codeword");
            }
        }
        if length > 0 && !self.has(Bug::LeftoverBitsIgnored) {
            return Err("the bits end inside a codeword");
        }
        Ok(symbols)
    }

    /// A digit d of weight w stands for (d + 1) * w zeros, which accounts for the unwritten top 1.
    fn expand_runs(&self, symbols: &[u8]) -> Outcome<Vec<u8>> {
        let mut places = Vec::new();
        let (mut zeros, mut weight) = (0, 1);
        for &symbol in symbols {
            match symbol {
                0 | 1 => {
                    let digit = usize::from(symbol) + 1;
                    let reversed = self.has(Bug::RunDigitsReversed);
                    zeros = if reversed { zeros * 2 + digit } else { zeros + digit * weight };
                    weight *= 2;
                    if places.len() + zeros > MOST_LETTERS || weight > MOST_LETTERS {
                        return Err("the program is too long");
                    }
                }
                2 if !self.has(Bug::SymbolTwoAllowed) => return Err("a zero is outside a run"),
                _ => {
                    places.resize(places.len() + zeros, 0);
                    places.push(symbol - 2);
                    zeros = 0;
                    if !self.has(Bug::RunWeightNotReset) {
                        weight = 1;
                    }
                }
            }
        }
        if !self.has(Bug::FinalRunLost) {
            places.resize(places.len() + zeros, 0);
        }
        Ok(places)
    }

    fn move_to_front(&self, places: &[u8]) -> Vec<u8> {
        let mut list = if self.has(Bug::ListTransposed) { *b"\0diloqpr" } else { LETTERS };
        let mut letters = Vec::with_capacity(places.len());
        for place in places.iter().map(|&place| usize::from(place)) {
            letters.push(list[place]);
            if self.has(Bug::RotatesWrongWay) {
                list[..=place].rotate_left(1);
            } else {
                list[..=place].rotate_right(1);
            }
        }
        letters
    }

    fn invert(&self, letters: &[u8], index: u64) -> Outcome<Vec<u8>> {
        if usize::try_from(index).ok().and_then(|row| letters.get(row)) != Some(&SENTINEL) {
            return Err("the index is not the row of the sentinel");
        }
        let mask = if self.has(Bug::OccurrencesSixteenBits) { 0xFFFF } else { u32::MAX };
        let mut counts = [0_u32; 256];
        let mut earlier = Vec::with_capacity(letters.len());
        for &letter in letters {
            earlier.push(counts[usize::from(letter)] & mask);
            counts[usize::from(letter)] += 1;
        }
        if counts[usize::from(SENTINEL)] > 1 {
            return Err("there is more than one sentinel");
        }
        let mut first_rows = [0; 256];
        for letter in 1..256 {
            first_rows[letter] = first_rows[letter - 1] + counts[letter - 1];
        }
        // Row 0 starts with the sentinel, so it ends with the last command.
        let mut row = 0;
        let mut program = vec![0; letters.len() - 1];
        for command in program.iter_mut().rev() {
            *command = letters[row];
            if *command == SENTINEL && !self.has(Bug::ShortCycleUnchecked) {
                return Err("the inverse transform leaves letters out");
            }
            row = (first_rows[usize::from(*command)] + earlier[row]) as usize;
        }
        Ok(program)
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| (number << 8) | u64::from(byte))
}
