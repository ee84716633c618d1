//! Writes a diropqlz file again with the value of one stage changed, and every later stage as usual.

use super::anatomy::{Fields, Habit, Stages, contract, is_digit};
use super::departure::program_in;
use super::kind::Kind;
use super::probes::stage_input;
use crate::catalog::respell::{NUMBERS, Respellings, orders};
use crate::codec::diropql::base85::{self, ALPHABET};
use crate::codec::diropql::bwt::SENTINEL;
use crate::codec::diropql::container::{HEADER_SIZE, SYMBOLS};
use crate::codec::diropql::diropqlz::MAGIC;
use crate::codec::diropql::huffman::{Bits, Codebook};
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::mtf::Alphabet;
use crate::pipeline::examiner::Respelling;
use crate::pipeline::{Direction, Request};

/// Gives the place that a letter moves to, from the place that it had.
type Move = fn(usize) -> usize;

/// Where each field of the header ends.
const FIELD_ENDS: [(&str, &str, usize); 5] = [
    ("header-reserved", "the reserved bytes", HEADER_SIZE),
    ("header-codebook", "the code lengths", 27),
    ("header-index", "the index", 17),
    ("header-pad", "the pad", 9),
    ("header-length", "the length", 8),
];

pub(super) fn of(request: &Request) -> Option<Vec<Respelling>> {
    let program = program_in(&request.input)?;
    let stages = Stages::of(&program, &[])?;
    let fields = Fields::of_file(&request.input, &[])?;
    let mut writer = Writer { out: Respellings::of(request), stages: &stages, fields: &fields };
    writer.magic();
    writer.header();
    writer.payload();
    writer.base85();
    writer.huffman();
    writer.rle();
    writer.mtf();
    writer.bwt(&program);
    Some(writer.out.found)
}

struct Writer<'a> {
    out: Respellings<'a>,
    stages: &'a Stages,
    fields: &'a Fields,
}

impl Writer<'_> {
    fn with_characters(&mut self, clause: &'static str, words: impl ToString, text: &[u8]) {
        self.out.add_input(clause, words, [MAGIC.as_bytes(), text].concat());
    }

    fn with_bytes(&mut self, clause: &'static str, words: impl ToString, bytes: &[u8]) {
        self.with_characters(clause, words, base85::encode(bytes).as_bytes());
    }

    fn with_fields(
        &mut self,
        clause: &'static str,
        words: impl ToString,
        change: impl FnOnce(&mut Fields),
    ) {
        let mut fields = self.fields.clone();
        change(&mut fields);
        self.with_bytes(clause, words, &fields.bytes());
    }

    fn with_bits(&mut self, clause: &'static str, words: impl ToString, bits: &Bits) {
        let fields = Fields::new(self.fields.index, self.fields.lengths, bits, &[]);
        self.with_bytes(clause, words, &fields.bytes());
    }

    fn with_symbols(&mut self, clause: &'static str, words: impl ToString, symbols: Vec<u16>) {
        let fits = symbols.iter().all(|&symbol| usize::from(symbol) < SYMBOLS);
        let transformed = self.stages.transformed.clone();
        let stages = Stages { transformed, indexes: Vec::new(), symbols };
        if let Some(fields) = fits.then(|| stages.fields(stages.lengths(), &[])).flatten()
            && stages.symbols != self.stages.symbols
        {
            self.with_bytes(clause, words, &fields.bytes());
        }
    }

    fn magic(&mut self) {
        let (magic, bytes) = (MAGIC.as_bytes(), self.fields.bytes());
        let text = base85::encode(&bytes).into_bytes();
        for (words, start) in [
            ("in small letters", magic.to_ascii_lowercase()),
            ("without its last letter", magic[..magic.len() - 1].to_vec()),
            ("left out", Vec::new()),
        ] {
            let file = [&start[..], &text].concat();
            self.out.add_input("file-magic", format!("the magic string is {words}"), file);
        }
        let inside = base85::encode(&[magic, &bytes].concat()).into_bytes();
        self.out.add_input("file-magic", "the magic string is inside the Base85", inside);
    }

    fn header(&mut self) {
        for (words, other) in NUMBERS {
            self.with_fields("header-length", format!("the length is {words}"), |it| {
                it.length = other(it.length, 8)
            });
            self.with_fields("header-pad", format!("the pad is {words}"), |it| {
                it.pad = other(it.pad.into(), 1) as u8
            });
            let clause = if words.starts_with("one") { "bwt-index" } else { "header-index" };
            self.with_fields(clause, format!("the index is {words}"), |it| {
                it.index = other(it.index, 8)
            });
        }
        let Fields { length, pad, .. } = *self.fields;
        for (words, count) in [
            ("the header too", length + HEADER_SIZE as u64),
            ("the header and the magic string too", length + (HEADER_SIZE + MAGIC.len()) as u64),
            ("the used bits", (8 * length).saturating_sub(pad.into())),
            ("the symbols", self.stages.symbols.len() as u64),
            ("the letters", self.stages.indexes.len() as u64),
        ] {
            let words = format!("the length counts {words}");
            self.with_fields("header-length", words, |it| it.length = count);
        }
        self.with_fields("header-pad", "the pad counts the used bits", |it| {
            it.pad = 8_u8.wrapping_sub(pad) % 8
        });
        for (words, lengths) in orders(&self.fields.lengths) {
            self.with_fields("header-codebook", format!("the code lengths are {words}"), |it| {
                it.lengths.copy_from_slice(&lengths)
            });
        }
        let bytes = self.fields.bytes();
        for (clause, name, end) in FIELD_ENDS {
            let longer = [&bytes[..end], &[0], &bytes[end..]].concat();
            self.with_bytes(clause, format!("a byte is added after {name}"), &longer);
            let shorter = [&bytes[..end - 1], &bytes[end..]].concat();
            self.with_bytes(clause, format!("the last byte of {name} is left out"), &shorter);
        }
    }

    fn payload(&mut self) {
        self.with_fields("payload-bits", "the bits of each payload byte are reversed", |it| {
            it.payload.iter_mut().for_each(|byte| *byte = byte.reverse_bits())
        });
        self.with_fields("payload-bits", "the payload's bytes are reversed", |it| {
            it.payload.reverse()
        });
        let Some(bits) = self.fields.bits() else { return };
        let bits: Vec<bool> = bits.iter().collect();
        let filling = |bit| std::iter::repeat_n(bit, self.fields.pad.into());
        for (words, at, bit) in [
            ("ones", bits.len(), true),
            ("at the start of the last byte", bits.len() / 8 * 8, false),
            ("at the start of the payload", 0, false),
        ] {
            let mut filled = bits.clone();
            filled.splice(at..at, filling(bit));
            self.with_fields("header-pad", format!("the unused bits are {words}"), |it| {
                it.payload = Bits::from_iter(filled).as_bytes().to_vec()
            });
        }
    }

    fn base85(&mut self) {
        let mut bytes = self.fields.bytes();
        let text = base85::encode(&bytes).into_bytes();
        // The digits, the capitals, the small letters and the signs.
        let classes = [0..10, 10..36, 36..62, 62..85].map(|range| &ALPHABET[range]);
        let exchanged =
            (0..4).flat_map(|one| (0..one).map(move |other| (one, other))).map(|pair| {
                let mut classes = classes;
                classes.swap(pair.0, pair.1);
                let [one, other] = [classes[pair.0][0], classes[pair.1][0]].map(char::from);
                (
                    format!("in an order with those from {one} and from {other} exchanged"),
                    classes.concat(),
                )
            });
        for (words, digits) in exchanged.chain(orders(ALPHABET)) {
            let digit = |character| Some(digits[memchr::memchr(character, ALPHABET)?]);
            let text: Vec<u8> = text.iter().copied().filter_map(digit).collect();
            self.with_characters("base85-alphabet", format!("the digits are {words}"), &text);
        }
        let mirrored = |units: &[u8], size: usize| -> Vec<u8> {
            units.chunks(size).flat_map(|group| group.iter().rev().copied()).collect()
        };
        self.with_characters(
            "base85-group",
            "each group's digits are reversed",
            &mirrored(&text, 5),
        );
        self.with_bytes("base85-group", "each group is little-endian", &mirrored(&bytes, 4));
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        self.with_bytes("base85-tail", "the last group is written whole", &bytes);
    }

    fn huffman(&mut self) {
        let (symbols, lengths) = (&self.stages.symbols, self.fields.lengths);
        let Ok(codebook) = Codebook::from_lengths(&lengths) else { return };
        let words = symbols.iter().map(|&symbol| Vec::from_iter(codebook.write(&[symbol]).iter()));
        let inverted = Bits::from_iter(words.clone().flatten().map(|bit| !bit));
        self.with_bits("huffman-canonical", "the codewords are inverted", &inverted);
        let mirrored = Bits::from_iter(words.flat_map(|word| word.into_iter().rev()));
        self.with_bits("huffman-decode", "each codeword has its lowest bit first", &mirrored);
        for (words, at) in [("at the end", symbols.len()), ("at the start", 0)] {
            let mut longer = symbols.clone();
            longer.insert(at, symbols[0]);
            self.with_bits(
                "huffman-decode",
                format!("one more codeword is {words}"),
                &codebook.write(&longer),
            );
        }
        let falling = Vec::from_iter(lengths.into_iter().rev());
        if let Ok(codebook) = Codebook::from_lengths(&falling) {
            let symbols = Vec::from_iter(symbols.iter().map(|symbol| SYMBOLS as u16 - 1 - symbol));
            let words = "codewords of one length go by falling symbol";
            self.with_bits("huffman-canonical", words, &codebook.write(&symbols));
        }
    }

    fn rle(&mut self) {
        let (indexes, symbols) = (&self.stages.indexes, &self.stages.symbols);
        let changed = |of_digits: bool, change: fn(u16) -> u16| {
            let one = |symbol: &u16| {
                if is_digit(symbol) == of_digits { change(*symbol) } else { *symbol }
            };
            symbols.iter().map(one).collect()
        };
        self.with_symbols("rle-offset", "each value has 1 added", changed(false, |it| it - 1));
        self.with_symbols("rle-offset", "each value has 3 added", changed(false, |it| it + 1));
        self.with_symbols(
            "rle-run",
            "the digits of a run are inverted",
            changed(true, |it| it ^ 1),
        );
        let reversed = contract(indexes, &[Habit::HighDigitFirst]);
        self.with_symbols("rle-run", "the digits of a run are reversed", reversed);
        for (words, more) in [("longer", 1), ("shorter", -1)] {
            let resized = indexes.chunk_by(|one, other| one | other == 0).flat_map(|run| {
                let more = if run[0] == 0 { more } else { 0 };
                std::iter::repeat_n(run[0], run.len().saturating_add_signed(more))
            });
            let symbols = contract(&Vec::from_iter(resized), &[]);
            self.with_symbols("rle-run", format!("each run is one {words}"), symbols);
        }
    }

    fn mtf(&mut self) {
        let usual = Alphabet::diropqlz().symbols().to_vec();
        let mut lists = orders(&usual);
        lists.extend(["diropql", "lridopq"].map(|commands| {
            (format!("in the order {commands}"), [&[SENTINEL], commands.as_bytes()].concat())
        }));
        for (words, list) in lists {
            self.with_list("mtf-alphabet", format!("the first list is {words}"), list, |_| 0);
        }
        let moves: [(_, Move); 4] = [
            ("stays where it is", |from| from),
            ("moves up one place", |from| from.saturating_sub(1)),
            ("moves up to the second place", |from| from.min(1)),
            ("moves to the back", |_| 7),
        ];
        for (words, to) in moves {
            self.with_list("mtf-decode", format!("each letter {words}"), usual.clone(), to);
        }
    }

    fn bwt(&mut self, program: &[u8]) {
        let mut others = orders(program);
        for (end, at) in [("start", 0), ("end", program.len())] {
            for &command in COMMANDS {
                let longer = [&program[..at], &[command], &program[at..]].concat();
                others
                    .push((format!("given one more {} at its {end}", char::from(command)), longer));
            }
        }
        others.extend(
            program.split_first().map(|it| ("without its first command".to_owned(), it.1.into())),
        );
        others.extend(
            program.split_last().map(|it| ("without its last command".to_owned(), it.1.into())),
        );
        for (words, other) in others.into_iter().filter(|(_, other)| other != program) {
            if let Some(file) = stage_input(Kind::File, Direction::Decode, &other, &[]) {
                self.out.add_input("bwt-inverse", format!("the program is {words}"), file);
            }
        }
    }

    fn with_list(&mut self, clause: &'static str, words: String, mut list: Vec<u8>, to: Move) {
        let index = |&letter: &u8| {
            let from = memchr::memchr(letter, &list)?;
            list.remove(from);
            list.insert(to(from), letter);
            Some(from as u8)
        };
        let indexes: Vec<u8> = self.stages.transformed.text.iter().filter_map(index).collect();
        self.with_symbols(clause, words, contract(&indexes, &[]));
    }
}
