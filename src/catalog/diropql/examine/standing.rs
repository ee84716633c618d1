//! Says whether the annexes decide the result for an input, and whether a real file could hold it.

use super::anatomy::{Fields, MOST_VALUES, Stages, expand, expanded_size};
use super::kind::Kind;
use super::walk::{Walk, printed};
use crate::catalog::diropql::notation::{self, line};
use crate::catalog::diropql::stages::{self, Plain};
use crate::catalog::diropql::words::Words;
use crate::catalog::diropql::{ALPHABET, LENIENT, programs};
use crate::codec::diropql::bwt::SENTINEL;
use crate::codec::diropql::container::{Container, SYMBOLS};
use crate::codec::diropql::diropqlz::{self, Decoder};
use crate::codec::diropql::huffman::Codebook;
use crate::codec::diropql::language::source::{self, COMMANDS};
use crate::codec::diropql::mtf::Alphabet;
use crate::codec::diropql::rle::OFFSET;
use crate::codec::diropql::{Interpreter, Overflow, base85};
use crate::pipeline::Direction::{Decode, Encode};
use crate::pipeline::Request;
use crate::pipeline::examiner::Standing::{self, Convention, Covered, Refusable, Wide};

/// The highest move-to-front index in a file.
const HIGHEST_INDEX: u8 = COMMANDS.len() as u8;

pub(super) fn of(kind: Kind, request: &Request) -> Standing {
    let input = &request.input[..];
    let standing = match (kind, request.direction) {
        // The annexes do not say which bytes a text has, so only ASCII need be taken.
        (Kind::Language | Kind::Text, Encode) if !input.is_ascii() => refusable(request),
        (Kind::Language | Kind::Text, Encode) => Some(Covered),
        (Kind::Language, Decode) => {
            str::from_utf8(input).ok().and_then(|_| program(input, request))
        }
        (Kind::File, Encode) => writing(request),
        (Kind::File, Decode) => reading(request),
        (Kind::Text, Decode) => running(request),
        (Kind::Bwt, _) => bwt(request),
        (Kind::Mtf, _) => mtf(request),
        (Kind::Rle, _) => rle(request),
        (Kind::Huffman, _) => huffman(request),
        (Kind::Header, _) => header(request),
        (Kind::Base85, _) if input.is_empty() => Some(Wide),
        (Kind::Base85, Decode) if input.iter().copied().any(base85::is_space) => refusable(request),
        (Kind::Base85, _) => Some(Covered),
    };
    standing.unwrap_or(Convention)
}

fn refusable(request: &Request) -> Option<Standing> {
    request.convert().ok().map(Refusable)
}

fn covered_if(is_real: bool) -> Standing {
    if is_real { Covered } else { Wide }
}

/// The reference never sees a program that has not been found to end within the budget.
fn program(program: &[u8], request: &Request) -> Option<Standing> {
    if source::check_loops(program).is_err() {
        // An interpreter may well begin to run it, and only a whole loop can keep it from ending.
        let from_first_p = &program[memchr::memchr(b'p', program).unwrap_or(program.len())..];
        return (!from_first_p.contains(&b'q')).then_some(Covered);
    }
    let is_judged = match programs::overflow(&request.options) {
        Overflow::Wrap => Walk::of(program, Overflow::Wrap).is_some_and(|walk| !walk.overflows()),
        Overflow::Clamp => printed(program).is_some(),
    };
    is_judged.then_some(Covered)
}

fn writing(request: &Request) -> Option<Standing> {
    let commands = source::commands(str::from_utf8(&request.input).ok()?.as_bytes());
    match Stages::of(&commands, &[])? {
        stages if is_lone(&stages.symbols) => None,
        _ if commands == request.input => Some(Covered),
        _ => refusable(request),
    }
}

pub(super) fn is_lone(symbols: &[u16]) -> bool {
    symbols.windows(2).all(|pair| pair[0] == pair[1])
}

/// No writer has a use for the symbol 2, and without it no codeword is longer than a byte.
fn codes_two(lengths: &[u8; SYMBOLS]) -> bool {
    lengths[usize::from(OFFSET)] > 0
}

fn reading(request: &Request) -> Option<Standing> {
    let file = &request.input[..];
    let Some(fields) = Fields::of_file(file, &[]) else {
        return str::from_utf8(file).is_ok().then_some(Covered);
    };
    match fields.symbols().map_or(0, |symbols| expanded_size(&symbols)) {
        size if size > Decoder::DEFAULT_MAX_COMMANDS => return Some(Wide),
        size if size > MOST_VALUES => return None,
        _ => {}
    }
    match diropqlz::decode(file) {
        Ok(_) if codes_two(&fields.lengths) => Some(Wide),
        Ok(_) if fields.file(&[]) == file => Some(Covered),
        Ok(program) => Some(Refusable(program.into_bytes())),
        Err(_) if request.options.has(&LENIENT) => None,
        // The annexes' steps pass over the unused bits, and read the symbol 2 as a zero.
        Err(_) => {
            let has_the_index = |program: &Vec<u8>| {
                Stages::of(program, &[])
                    .is_some_and(|stages| stages.transformed.index == fields.index)
            };
            let meaning = fields.programs(&[]).pop().filter(has_the_index);
            Some(meaning.filter(|_| fields.is_well_framed()).map_or(Covered, Refusable))
        }
    }
}

fn running(request: &Request) -> Option<Standing> {
    match reading(request)? {
        Refusable(commands) => {
            program(&commands, request)?;
            Some(Refusable(printed(&commands)?))
        }
        Covered => match diropqlz::decode(&request.input) {
            Ok(commands) => program(commands.as_bytes(), request),
            // A reader that takes a damaged file goes on to run a program that nobody can foresee.
            Err(_) => None,
        },
        // It may run for any time, and only `--wide` would ask.
        _ => None,
    }
}

/// A list of numbers, if it is written just as we write it. No other spelling is promised.
fn list(input: &[u8]) -> Option<Vec<u16>> {
    let numbers = Words::of(input).ok()?.numbers().ok()?;
    (line(notation::numbers(&numbers)) == input).then_some(numbers)
}

fn plain(request: &Request) -> Option<Vec<u16>> {
    match Plain::of(&request.options) {
        Plain::Bytes => Some(request.input.iter().map(|&byte| byte.into()).collect()),
        Plain::Numbers => list(&request.input),
    }
}

fn is_of_a_file(letter: &u8) -> bool {
    *letter == SENTINEL || COMMANDS.contains(letter)
}

fn bwt(request: &Request) -> Option<Standing> {
    if request.direction == Encode {
        return Some(covered_if(request.input.iter().all(|letter| COMMANDS.contains(letter))));
    }
    let transformed = notation::read_transformed(&request.input).ok()?;
    let sentinels = memchr::memchr_iter(SENTINEL, &transformed.text).count();
    let standing = covered_if(sentinels == 1 && transformed.text.iter().all(is_of_a_file));
    (standing == Wide || line(notation::transformed(&transformed)) == request.input)
        .then_some(standing)
}

/// An alphabet that is given must be like that of a file: sorted, and no longer.
fn mtf(request: &Request) -> Option<Standing> {
    let is_given = request.options.has(&ALPHABET);
    let alphabet =
        if is_given { stages::alphabet(&request.options).ok()? } else { Alphabet::diropqlz() };
    let letters = alphabet.symbols();
    let is_within = match request.direction {
        Encode => {
            !request.input.is_empty() && request.input.iter().all(|byte| letters.contains(byte))
        }
        Decode => list(&request.input)?
            .iter()
            .max()
            .is_some_and(|&most| usize::from(most) < letters.len()),
    };
    Some(covered_if(
        is_within && letters.is_sorted() && letters.len() <= usize::from(HIGHEST_INDEX) + 1,
    ))
}

/// Only the empty program's indexes begin with a zero, as any other's last command comes first.
fn rle(request: &Request) -> Option<Standing> {
    let is_real = |values: &[u16]| {
        matches!(values, [0] | [(1..), ..])
            && values.iter().all(|&value| value <= HIGHEST_INDEX.into())
    };
    if request.direction == Encode {
        return Some(covered_if(is_real(&plain(request)?)));
    }
    let symbols = list(&request.input)?;
    let size = expanded_size(&symbols);
    let Some(values) = expand(&symbols, &[]) else {
        return (size <= MOST_VALUES || size > Interpreter::DEFAULT_MAX_OUTPUT).then_some(Wide);
    };
    Some(match Plain::of(&request.options) {
        _ if !is_real(&values.iter().map(|&value| value.into()).collect::<Vec<_>>()) => Wide,
        _ if !symbols.contains(&OFFSET) => Covered,
        Plain::Bytes => Refusable(values),
        Plain::Numbers => Refusable(line(notation::numbers(&values))),
    })
}

fn huffman(request: &Request) -> Option<Standing> {
    if request.direction == Encode {
        let symbols = plain(request)?;
        let is_of_a_file = |&symbol: &u16| usize::from(symbol) < SYMBOLS && symbol != OFFSET;
        let is_real = !symbols.is_empty() && symbols.iter().all(is_of_a_file);
        return (!is_real || !is_lone(&symbols)).then_some(covered_if(is_real));
    }
    // A file holds ten lengths, and never the codewords themselves.
    let with_index = [b"index 0; ", &request.input[..]].concat();
    match notation::read_contained(&with_index) {
        Ok(contents) if contents.payload.is_empty() || codes_two(&contents.lengths) => Some(Wide),
        Ok(contents) => (line(notation::contained(&contents)) == with_index).then_some(Covered),
        Err(_) if request.input.starts_with(b"codes ") => Some(Wide),
        Err(_) => request.convert().ok().map(|_| Wide),
    }
}

fn header(request: &Request) -> Option<Standing> {
    let is_real = |Container { index, lengths, payload }: &Container| {
        let has_a_code = Codebook::from_lengths(lengths).is_ok() && *lengths != [0; SYMBOLS];
        has_a_code && !payload.is_empty() && *index <= i32::MAX as u64
    };
    if request.direction == Encode {
        let contents = notation::read_contained(&request.input).ok()?;
        let is_as_written = line(notation::contained(&contents)) == request.input;
        return is_as_written.then(|| covered_if(is_real(&contents)));
    }
    let fields = Fields::read(&request.input).filter(Fields::is_well_framed);
    let Some((fields, payload)) =
        fields.and_then(|fields| fields.bits().map(|bits| (fields, bits)))
    else {
        return Some(Covered);
    };
    let is_as_written = payload.as_bytes() == fields.payload;
    let contents = Container { index: fields.index, lengths: fields.lengths, payload };
    Some(match is_real(&contents) {
        true if !is_as_written => Refusable(line(notation::contained(&contents))),
        is_real => covered_if(is_real),
    })
}
