//! Takes a diropqlz file apart into the value of each stage, as the annexes define the stages or as
//! another known writer does.
//!
//! The library refuses a file at its first fault. This code goes on for as long as it can, so that
//! a wrong file can be examined too.

use std::fmt::{self, Display};

use crate::catalog::diropql::notation;
use crate::codec::diropql::bwt::{self, SENTINEL, Transformed};
use crate::codec::diropql::container::{HEADER_SIZE, SYMBOLS};
use crate::codec::diropql::diropqlz::{self, MAGIC};
use crate::codec::diropql::huffman::{self, Bits, Codebook, Codes};
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::diropql::{base85, rle};

/// Nothing is expanded to more values than this.
pub(super) const MOST_VALUES: u64 = 1 << 20;

/// One way in which a writer's files differ from ours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Habit {
    /// The sentinel is taken out after the BWT, so the alphabet is the seven commands.
    NoSentinel,
    /// The alphabet is the sentinel and the commands that the program uses.
    OwnLetters,
    HighDigitFirst,
    FinalTwo,
    PadOfEight,
    LengthInBits,
    LengthTimes64,
    Ascii85,
}

/// What the stages before Huffman coding make of a program.
pub(super) struct Stages {
    pub transformed: Transformed,
    pub indexes: Vec<u8>,
    pub symbols: Vec<u16>,
}

impl Stages {
    /// `commands` must hold no comment.
    pub fn of(commands: &[u8], habits: &[Habit]) -> Option<Self> {
        let mut transformed = bwt::encode(commands).ok()?;
        let mut letters = Alphabet::diropqlz().symbols().to_vec();
        if habits.contains(&Habit::NoSentinel) {
            transformed.text.remove(transformed.index as usize);
            letters.remove(0);
        }
        if habits.contains(&Habit::OwnLetters) {
            letters.retain(|letter| transformed.text.contains(letter));
        }
        let indexes = mtf::encode(&transformed.text[..], &Alphabet::new(&letters).ok()?).ok()?;
        Some(Self { symbols: contract(&indexes, habits), transformed, indexes })
    }

    /// The header and payload in the code of these `lengths`, if that has every symbol.
    pub fn fields(&self, lengths: [u8; SYMBOLS], habits: &[Habit]) -> Option<Fields> {
        let is_covered = self.symbols.iter().all(|&symbol| lengths[usize::from(symbol)] > 0);
        let codebook = Codebook::from_lengths(&lengths).ok().filter(|_| is_covered)?;
        Some(Fields::new(self.transformed.index, lengths, &codebook.write(&self.symbols), habits))
    }

    /// The lengths that we would choose.
    pub fn lengths(&self) -> [u8; SYMBOLS] {
        let used = huffman::encode(&self.symbols, Codes::Canonical).0.lengths();
        std::array::from_fn(|symbol| used.get(symbol).copied().unwrap_or(0))
    }
}

/// Run-length encoding.
pub(super) fn contract(indexes: &[u8], habits: &[Habit]) -> Vec<u16> {
    let final_zero = indexes.strip_suffix(&[0]).filter(|_| habits.contains(&Habit::FinalTwo));
    let mut symbols = rle::encode(final_zero.unwrap_or(indexes));
    symbols.extend(final_zero.map(|_| rle::OFFSET));
    in_digit_order(symbols, habits)
}

/// Run-length decoding by the annex's own steps, which read the symbol 2 as a zero.
pub(super) fn expand(symbols: &[u16], habits: &[Habit]) -> Option<Vec<u8>> {
    let symbols = in_digit_order(symbols.to_vec(), habits);
    let parts = symbols.split(|&symbol| symbol == rle::OFFSET);
    let parts = (expanded_size(&symbols) <= MOST_VALUES).then_some(parts)?;
    let parts: Option<Vec<_>> = parts.map(|part| rle::decode(part, MOST_VALUES).ok()).collect();
    Some(parts?.join(&0))
}

/// How many values the symbols stand for, or `u64::MAX` if that is fewer.
pub(super) fn expanded_size(symbols: &[u16]) -> u64 {
    let run = |digits: &[u16]| {
        digits
            .iter()
            .rfold(0_u64, |run, &digit| run.saturating_mul(2).saturating_add(u64::from(digit) + 1))
    };
    let values = symbols.iter().filter(|symbol| !is_digit(symbol)).count() as u64;
    symbols.split(|symbol| !is_digit(symbol)).map(run).fold(values, u64::saturating_add)
}

pub(super) fn is_digit(symbol: &u16) -> bool {
    *symbol < rle::OFFSET
}

fn in_digit_order(mut symbols: Vec<u16>, habits: &[Habit]) -> Vec<u16> {
    if habits.contains(&Habit::HighDigitFirst) {
        symbols.split_mut(|symbol| !is_digit(symbol)).for_each(<[u16]>::reverse);
    }
    symbols
}

/// A header as it stands, right or wrong, and the bytes after it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Fields {
    pub length: u64,
    pub pad: u8,
    pub index: u64,
    pub lengths: [u8; SYMBOLS],
    pub reserved: [u8; 6],
    pub payload: Vec<u8>,
}

impl Fields {
    pub fn new(index: u64, lengths: [u8; SYMBOLS], bits: &Bits, habits: &[Habit]) -> Self {
        let (mut payload, mut pad) = (bits.as_bytes().to_vec(), bits.pad());
        if pad == 0 && habits.contains(&Habit::PadOfEight) {
            payload.push(0);
            pad = 8;
        }
        let unit = match habits {
            _ if habits.contains(&Habit::LengthTimes64) => 64,
            _ if habits.contains(&Habit::LengthInBits) && pad == 0 => 8,
            _ => 1,
        };
        Self { length: payload.len() as u64 * unit, pad, index, lengths, reserved: [0; 6], payload }
    }

    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (&length, rest) = bytes.split_first_chunk()?;
        let (&pad, rest) = rest.split_first()?;
        let (&index, rest) = rest.split_first_chunk()?;
        let (&lengths, rest) = rest.split_first_chunk()?;
        let (&reserved, payload) = rest.split_first_chunk()?;
        let (length, index) = (u64::from_be_bytes(length), u64::from_be_bytes(index));
        Some(Self { length, pad, index, lengths, reserved, payload: payload.to_vec() })
    }

    pub fn of_file(file: &[u8], habits: &[Habit]) -> Option<Self> {
        Self::read(&from_base85(&base85_of(file)?, habits)?)
    }

    pub fn bytes(&self) -> Vec<u8> {
        let [length, index] = [self.length, self.index].map(u64::to_be_bytes);
        [&length[..], &[self.pad], &index, &self.lengths, &self.reserved, &self.payload].concat()
    }

    pub fn file(&self, habits: &[Habit]) -> Vec<u8> {
        [MAGIC.as_bytes(), &to_base85(&self.bytes(), habits)].concat()
    }

    pub fn size(&self) -> usize {
        HEADER_SIZE + self.payload.len()
    }

    /// The payload without the bits that the pad calls unused, whatever they hold.
    pub fn bits(&self) -> Option<Bits> {
        let count =
            (8 * self.payload.len()).checked_sub(self.pad.into()).filter(|_| self.pad <= 8)?;
        Some(Bits::padded(self.payload.clone(), 0).iter().take(count).collect())
    }

    pub fn symbols(&self) -> Option<Vec<u16>> {
        huffman::decode(&Codebook::from_lengths(&self.lengths).ok()?, &self.bits()?).ok()
    }

    /// Whether the length and the reserved bytes are right, which needs no knowledge of the rest.
    pub fn is_well_framed(&self) -> bool {
        self.length == self.payload.len() as u64 && self.reserved == [0; 6]
    }

    /// Every program that the payload could hold. There are several only if the alphabet is not
    /// known. A stored sentinel is believed over the index.
    pub fn programs(&self, habits: &[Habit]) -> Vec<Vec<u8>> {
        let Some(indexes) = self.symbols().and_then(|symbols| expand(&symbols, habits)) else {
            return Vec::new();
        };
        let highest = indexes.iter().max().map_or(0, |&highest| u32::from(highest));
        let has_own_letters = habits.contains(&Habit::OwnLetters);
        let subsets = (0..1_u8 << COMMANDS.len())
            .filter(|subset| subset.count_ones() == if has_own_letters { highest } else { 7 });
        let invert = |subset: u8| {
            let has_sentinel = !habits.contains(&Habit::NoSentinel);
            let chosen = (0..).zip(COMMANDS).filter(|(bit, _)| subset >> bit & 1 == 1);
            let letters: Vec<u8> = has_sentinel
                .then_some(SENTINEL)
                .into_iter()
                .chain(chosen.map(|(_, &letter)| letter))
                .collect();
            let mut text = mtf::decode(&indexes[..], &Alphabet::new(&letters).ok()?).ok()?;
            if !has_sentinel {
                text.insert(
                    usize::try_from(self.index).ok().filter(|&at| at <= text.len())?,
                    SENTINEL,
                );
            }
            let index = memchr::memchr(SENTINEL, &text)? as u64;
            bwt::decode(Transformed { text, index })
                .ok()
                .filter(|program| !program.contains(&SENTINEL))
        };
        subsets.filter_map(invert).collect()
    }

    /// Whether these are the very fields that a writer with `habits` makes of `program`.
    pub fn hold(&self, program: &[u8], habits: &[Habit]) -> bool {
        Stages::of(program, habits).and_then(|stages| stages.fields(self.lengths, habits)).as_ref()
            == Some(self)
    }
}

impl Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { length, pad, index, .. } = self;
        let (lengths, reserved) =
            (notation::numbers(&self.lengths), notation::numbers(&self.reserved));
        let payload = crate::codec::show::hex(&self.payload);
        write!(
            f,
            "length {length}; pad {pad}; index {index}; lengths {lengths}; reserved {reserved}; payload {payload}"
        )
    }
}

/// What follows the magic string, without white space.
pub(super) fn base85_of(file: &[u8]) -> Option<Vec<u8>> {
    Some(without_space(&file[diropqlz::after_magic(file).ok()?..]))
}

pub(super) fn without_space(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|&byte| !base85::is_space(byte)).collect()
}

/// Ascii85 has the same groups as our Base85, with the digits `!` to `u`.
pub(super) fn to_base85(bytes: &[u8], habits: &[Habit]) -> Vec<u8> {
    let text = base85::encode(bytes).into_bytes();
    if !habits.contains(&Habit::Ascii85) {
        return text;
    }
    let digits = text.iter().filter_map(|&character| memchr::memchr(character, base85::ALPHABET));
    digits.map(|digit| b'!' + digit as u8).collect()
}

/// Ascii85 may also be written between `<~` and `~>`, and with `z` for a group of zeros.
pub(super) fn from_base85(text: &[u8], habits: &[Habit]) -> Option<Vec<u8>> {
    if !habits.contains(&Habit::Ascii85) {
        return base85::decode(text).ok();
    }
    let text = text.strip_prefix(b"<~").unwrap_or(text);
    let mut ours = Vec::new();
    for &character in text.strip_suffix(b"~>").unwrap_or(text) {
        match character {
            b'z' if ours.len() % 5 == 0 => ours.extend(b"00000"),
            _ => ours.push(*base85::ALPHABET.get(usize::from(character.checked_sub(b'!')?))?),
        }
    }
    base85::decode(ours).ok()
}
