//! Lists the clauses that the result for an input depends on. A clause is narrowed to a special
//! case, such as a run above 255, where a bug could affect that case alone.

use super::anatomy::{Fields, Stages, is_digit};
use super::breaches::clause_broken;
use super::departure::{Ties, program_in, ties};
use super::kind::Kind;
use super::walk::Walk;
use crate::catalog::diropql::stages::{self, Plain};
use crate::catalog::diropql::words::Words;
use crate::catalog::diropql::{CODES, notation, programs};
use crate::codec::diropql::bwt::{self, SENTINEL, Transformed};
use crate::codec::diropql::huffman::{self, Codebook, Codes};
use crate::codec::diropql::language::command::CELLS;
use crate::codec::diropql::language::source::{self, COMMANDS};
use crate::codec::diropql::{base85, mtf, rle};
use crate::codec::trace::Unobserved;
use crate::pipeline::Direction::{self, Decode, Encode};
use crate::pipeline::Request;
use crate::pipeline::facts::{Facts, Note};

pub(super) fn of(kind: Kind, request: &Request) -> Option<Facts> {
    let (input, direction) = (&request.input[..], request.direction);
    let mut found = Found { facts: Facts::new(), direction };
    if matches!(kind, Kind::Language | Kind::Text) && direction == Encode {
        found.text(input);
        return Some(found.facts);
    }
    let output = match request.convert() {
        Ok(output) => output,
        Err(error) => {
            found.facts.narrowed(clause_broken(error.kind)?, error.kind);
            found.before_the_error(kind, input);
            return Some(found.facts);
        }
    };
    let (plain, encoded) =
        if direction == Encode { (input, &output[..]) } else { (&output[..], input) };
    match kind {
        Kind::Language => found.run(input, request)?,
        Kind::Text => {
            let program = program_in(input)?;
            found.file(&program, input)?;
            found.run(&program, request)?;
        }
        Kind::File => found.file(plain, encoded)?,
        Kind::Bwt => found.bwt(&bwt::encode(plain).ok()?),
        Kind::Mtf => {
            found.mtf(plain, &mtf::encode(plain, &stages::alphabet(&request.options).ok()?).ok()?)
        }
        Kind::Rle => found.rle(&Words::of(encoded).ok()?.numbers::<u16>().ok()?),
        Kind::Huffman => {
            let symbols: Vec<u16> = Plain::of(&request.options).read(plain).ok()?;
            found.huffman(&symbols, &notation::read_coded(encoded, &mut Unobserved).ok()?.0);
            found.facts.plain_if(request.options.choice(&CODES) == Some("tree"), "huffman-paths");
        }
        Kind::Header => found.header(&Fields::read(encoded)?),
        Kind::Base85 => found.base85(plain, encoded),
    }
    Some(found.facts)
}

struct Found {
    facts: Facts,
    direction: Direction,
}

impl Found {
    /// A bug in the steps that come before an error can hide that error.
    fn before_the_error(&mut self, kind: Kind, input: &[u8]) -> Option<()> {
        match (kind, self.direction) {
            (Kind::Language, Decode) => self.comments("comments", input),
            (Kind::File | Kind::Text, Decode) => {
                let fields = Fields::of_file(input, &[])?;
                self.base85(&fields.bytes(), input.get(8..)?);
                self.header(&fields);
                self.rle(&fields.symbols()?);
            }
            _ => {}
        }
        Some(())
    }

    fn text(&mut self, text: &[u8]) {
        const CLAUSE: &str = "program-prints";
        self.facts.plain(CLAUSE);
        self.facts.size(CLAUSE, "the length", text.len());
        for (&from, &to) in [0].iter().chain(text).zip(text).take(CELLS) {
            self.facts.row(CLAUSE, "the byte", to);
            self.facts.amount(
                CLAUSE,
                if to < from { "a fall" } else { "a rise" },
                from.abs_diff(to),
            );
        }
        self.facts.narrowed_if(!text.is_ascii(), CLAUSE, "a byte above 127");
        self.facts.narrowed_if(
            text.iter().any(u8::is_ascii_control),
            CLAUSE,
            "a control character",
        );
        self.facts.narrowed_if(text.trim_ascii() != text, CLAUSE, "white space at an end");
        self.facts.narrowed_if(text.len() > CELLS, CLAUSE, "more bytes than there are cells");
    }

    fn comments(&mut self, clause: &'static str, program: &[u8]) {
        for byte in (0..=255)
            .filter(|byte| !COMMANDS.contains(byte) && memchr::memchr(*byte, program).is_some())
        {
            self.facts.row(clause, "the byte", byte);
            self.facts.narrowed(
                clause,
                match byte {
                    0x80.. => "a character outside ASCII",
                    _ if COMMANDS.contains(&byte.to_ascii_lowercase()) => "a command in capitals",
                    _ if byte.is_ascii_alphanumeric() => "another letter or a digit",
                    _ if byte.is_ascii_whitespace() => "white space",
                    _ if b"<>+-.,[]".contains(&byte) => "a command of Brainfuck",
                    _ => "another character",
                },
            );
        }
    }

    fn run(&mut self, program: &[u8], request: &Request) -> Option<()> {
        let overflow = programs::overflow(&request.options);
        let walk = Walk::of(program, overflow)?;
        self.facts.extend(walk.facts(overflow));
        self.facts.size("output", "the length", walk.output.len());
        self.comments("comments", program);
        self.nesting(program);
        Some(())
    }

    /// A stack of fixed size holds a few loops, or some hundreds.
    fn nesting(&mut self, program: &[u8]) {
        let depths = program.iter().scan(0_u64, |depth, command| {
            *depth =
                (*depth + u64::from(*command == b'p')).saturating_sub((*command == b'q').into());
            Some(*depth)
        });
        let deepest = depths.max().unwrap_or(0);
        if deepest > 1 {
            self.facts.amount("nesting", "the depth", deepest);
        }
        let loops = memchr::memchr_iter(b'p', program).count();
        self.facts.narrowed_if(loops > deepest as usize, "nesting", "loops side by side");
    }

    fn file(&mut self, program: &[u8], file: &[u8]) -> Option<()> {
        let (stages, fields) =
            (Stages::of(&source::commands(program), &[])?, Fields::of_file(file, &[])?);
        self.facts.plain("file-magic");
        self.comments("file-commands", program);
        self.bwt(&stages.transformed);
        self.mtf(&stages.transformed.text, &stages.indexes);
        self.rle(&stages.symbols);
        self.huffman(&stages.symbols, &Codebook::from_lengths(&fields.lengths).ok()?);
        self.header(&fields);
        self.base85(&fields.bytes(), file.get(8..)?);
        Some(())
    }

    fn bwt(&mut self, Transformed { text, index }: &Transformed) {
        let clause = if self.direction == Encode { "bwt-sort" } else { "bwt-inverse" };
        let mut letters = text.clone();
        letters.sort_unstable();
        letters.dedup();
        self.facts.plain("bwt-sentinel");
        self.facts.plain("bwt-index");
        self.facts.plain_if(text.len() > 1, clause);
        self.facts.narrowed_if(text.len() == 1, clause, "only the sentinel");
        self.facts.narrowed_if(letters.len() > 2, clause, "two different letters");
        self.facts.narrowed_if(letters.len() < text.len(), clause, "a letter that occurs twice");
        self.facts.narrowed_if(!text.is_ascii(), clause, "a byte above 127");
        self.facts.size(clause, "the length", text.len() - 1);
        self.facts.size("bwt-index", "the index", *index);
        self.facts.narrowed_if(*index + 1 == text.len() as u64, "bwt-index", "the last row");
    }

    fn mtf(&mut self, text: &[u8], indexes: &[u8]) {
        let clause = if self.direction == Encode { "mtf-encode" } else { "mtf-decode" };
        for &letter in COMMANDS.iter().filter(|&&letter| memchr::memchr(letter, text).is_some()) {
            self.facts.narrowed("mtf-alphabet", format!("the command {}", char::from(letter)));
        }
        self.facts.plain_if(text.iter().any(|&letter| letter != SENTINEL), clause);
        let moves: Vec<u8> = indexes.iter().copied().filter(|&index| index > 0).collect();
        if moves.len() > 1 {
            moves.iter().for_each(|&index| self.facts.amount(clause, "an index", index));
        }
        // A move from place n pushes back the letters before it, which are then at 1 to n.
        let meets_pushed = moves.windows(2).any(|pair| pair[0] > 1 && pair[1] <= pair[0]);
        self.facts.narrowed_if(meets_pushed, clause, "a letter that a longer move has pushed back");
    }

    fn rle(&mut self, symbols: &[u16]) {
        for &symbol in symbols.iter().filter(|symbol| !is_digit(symbol)) {
            self.facts.amount("rle-offset", "the symbol", symbol);
        }
        self.facts.narrowed_if(symbols.first().is_some_and(is_digit), "rle-run", "at the start");
        self.facts.plain_if(symbols.last().is_some_and(is_digit), "rle-final-run");
        let mut runs: Vec<_> =
            symbols.split(|symbol| !is_digit(symbol)).filter(|digits| !digits.is_empty()).collect();
        self.facts.narrowed_if(runs.len() > 1, "rle-run", "a second run");
        runs.dedup();
        for digits in runs {
            self.facts.amount("rle-run", "the digits", digits.len());
            self.facts.narrowed_if(digits.contains(&1), "rle-run", "the digit 1");
            self.facts.narrowed_if(
                !digits.iter().eq(digits.iter().rev()),
                "rle-run",
                "digits whose order matters",
            );
            self.facts.amount(
                "rle-run",
                "a run",
                rle::decode(digits, 1 << 17).map_or(u64::MAX, |run| run.len() as u64),
            );
        }
    }

    fn huffman(&mut self, symbols: &[u16], codebook: &Codebook) {
        let mut lengths: Vec<u8> =
            codebook.lengths().into_iter().filter(|&length| length > 0).collect();
        lengths.sort_unstable();
        let rises = || lengths.windows(2).map(|pair| pair[1] - pair[0]);
        self.facts.plain_if(lengths.len() > 1, "huffman-canonical");
        self.facts.narrowed_if(
            rises().any(|rise| rise > 0),
            "huffman-canonical",
            "codewords of different lengths",
        );
        self.facts.narrowed_if(
            rises().any(|rise| rise > 1),
            "huffman-canonical",
            "a length that is passed over",
        );
        if let [.., _, longest] = lengths[..] {
            self.facts.amount("huffman-lengths", "the longest", longest);
        }
        self.facts.narrowed_if(
            rises().any(|rise| rise == 0),
            "huffman-canonical",
            "codewords of one length",
        );
        match self.direction {
            Encode => {
                self.facts.plain("huffman-encode");
                self.facts.plain_if(lengths.len() > 2, "huffman-tree");
                self.facts
                    .plain_if(lengths.len() > 2 && ties(symbols) != Ties::None, "huffman-ties");
                self.facts.plain_if(lengths.len() == 1, "huffman-lone");
            }
            Decode => {
                let (ours, bits) = huffman::encode(symbols, Codes::Canonical);
                let is_longer = codebook.write(symbols).len() > bits.len();
                self.facts.amount("huffman-decode", "the shortest", *lengths.first().unwrap_or(&0));
                self.facts.narrowed_if(lengths.len() == 1, "huffman-lengths", "a lone symbol");
                self.facts.narrowed_if(
                    is_longer,
                    "any-codebook",
                    "a code that is not the shortest",
                );
                for (symbol, _) in
                    codebook.codewords().filter(|own| ours.codewords().all(|used| used.0 != own.0))
                {
                    self.facts.narrowed(
                        "any-codebook",
                        format!("a length for the unused symbol {symbol}"),
                    );
                }
            }
        }
    }

    fn header(&mut self, fields: &Fields) {
        self.facts.size("header-length", "the size", fields.length);
        self.facts.amount("header-pad", "the count", fields.pad);
        // Only with four is the count of unused bits that of used ones too.
        self.facts.narrowed_if(
            !fields.pad.is_multiple_of(4),
            "header-pad",
            "a last byte that is neither full nor half full",
        );
        self.facts.size("header-index", "the index", fields.index);
        let is_lopsided = !fields.lengths.iter().eq(fields.lengths.iter().rev());
        self.facts.plain_if(is_lopsided, "header-codebook");
        self.facts.narrowed_if(fields.lengths[0] > 0, "header-codebook", "the first length");
        self.facts.narrowed_if(fields.lengths[9] > 0, "header-codebook", "the last length");
        self.facts.plain_if(
            fields.payload.iter().any(|byte| *byte != byte.reverse_bits()),
            "payload-bits",
        );
        self.facts.narrowed_if(
            fields.payload.last() == Some(&0),
            "header-length",
            "a payload that ends in the byte 0",
        );
    }

    fn base85(&mut self, bytes: &[u8], text: &[u8]) {
        self.facts.plain_if(bytes.len() >= 4, "base85-group");
        self.facts.narrowed_if(
            bytes.chunks(4).any(|group| group[0] > 127),
            "base85-group",
            "a group of 2^31 or more",
        );
        if !bytes.len().is_multiple_of(4) {
            self.facts
                .narrowed("base85-tail", format!("a last group of {} of 4 bytes", bytes.len() % 4));
        }
        for &character in
            base85::ALPHABET.iter().filter(|&&character| memchr::memchr(character, text).is_some())
        {
            self.facts.row("base85-alphabet", "the character", character);
            self.facts.narrowed(
                "base85-alphabet",
                match character {
                    b'0'..=b'9' => "a digit",
                    b'A'..=b'Z' => "a capital letter",
                    b'a'..=b'z' => "a small letter",
                    _ => "a sign",
                },
            );
        }
        self.facts.plain_if(text.iter().copied().any(base85::is_space), "white-space");
    }
}
