//! The models of a file's writer and reader.

use super::huffman::{self, Ties};
use super::{base85, early, listed};
use crate::codec::diropql::container::{HEADER_SIZE, SYMBOLS};
use crate::codec::diropql::diropqlz::MAGIC;
use crate::codec::diropql::excerpt;
use crate::codec::show;
use crate::pipeline::model::{BitSource, Field, Run, Units, Words, at, units};

const NUMBERS: [Field; 3] = [
    Field::new("header-length", "the length", 64),
    Field::new("header-pad", "the pad", 8),
    Field::new("header-index", "the index", 64),
];
const LENGTHS: [Words; 5] = [
    "is one more than the whole bytes",
    "counts the header too",
    "counts the used bits",
    "counts the whole bytes only",
    "counts the symbols",
];

/// What the subject's own file tells of the choices that a writer is free in.
pub(super) struct Choices {
    pub lengths: Option<Units>,
    pub written: Option<Units>,
}

pub(super) fn write(run: &mut Run<'_>, commands: &[i64], choices: &Choices) -> Option<Units> {
    let commands = run.text("file-commands", ["the program", "a command"], commands);
    let (index, text) = early::transform(run, &commands)?;
    run.stage("bwt", || format!("{index} {}", excerpt::text(text.iter().map(|&it| it as u8))));
    let list = early::first_list(run, &text);
    let places = early::places(run, list, &text)?;
    run.stage("mtf", || listed(&places));
    let symbols = early::contract(run, &places)?;
    run.stage("rle", || listed(&symbols));
    let one = huffman::lengths(run, &symbols, Ties::MergedLast)?;
    let bits =
        |lengths: &[i64]| symbols.iter().map(|&symbol| at(lengths, symbol)).sum::<Option<i64>>();
    let is_as_good = |theirs: &&Units| {
        bits(theirs) == bits(&one)
            && theirs.iter().map(|&it| it > 0).eq(one.iter().map(|&it| it > 0))
    };
    let file =
        pack(run, index, choices.lengths.as_ref().filter(is_as_good).unwrap_or(&one), &symbols);
    if file == choices.written || run.log.is_some() {
        return file;
    }
    let other = huffman::lengths(run, &symbols, Ties::MergedFirst).filter(|other| *other != one);
    other
        .and_then(|other| pack(run, index, &other, &symbols))
        .filter(|it| Some(it) == choices.written.as_ref())
        .or(file)
}

fn pack(run: &mut Run<'_>, index: i64, lengths: &[i64], symbols: &[i64]) -> Option<Units> {
    let deepened = |&length: &i64| {
        if length > 0 { run.number("huffman-lengths", "each code length", 4, length) } else { 0 }
    };
    let lengths = Vec::from_iter(lengths.iter().map(deepened));
    let mut payload = huffman::encode(run, &lengths, symbols)?;
    run.stage("huffman", || {
        format!("lengths {}; bits {}", listed(&lengths), listed(&payload).replace(' ', ""))
    });
    let used = payload.len();
    let pad = run
        .entry(
            "header-pad",
            "the number of unused bits",
            4,
            (used % 8) as i64,
            (used.wrapping_neg() % 8) as i64,
        )
        .clamp(0, 16);
    let place = run.among(
        "header-pad",
        "the filling",
        used,
        &["starts the last byte", "starts the payload"],
        [used / 8 * 8, 0],
    );
    payload.splice(
        place..place,
        std::iter::repeat_n(run.number("header-pad", "the filling", 1, 0) & 1, pad as usize),
    );
    let size = payload.len() as i64 / 8;
    let (used_bits, whole) = (used as i64, used as i64 / 8);
    let others = [whole + 1, size + HEADER_SIZE as i64, used_bits, whole, symbols.len() as i64];
    let length = run.among("header-length", "the length", size, &LENGTHS, others);
    let pad = run.among("header-pad", "the pad", pad, &["counts the used bits"], [used as i64 % 8]);
    let mut bits = Vec::new();
    run.write(&mut bits, [(NUMBERS[0], length), (NUMBERS[1], pad), (NUMBERS[2], index)]);
    let mut bytes = in_bytes(&bits);
    bytes.append(&mut codebook(run, &lengths));
    let reserved = run.number("header-reserved", "the number of reserved bytes", 4, 6).clamp(0, 32);
    bytes.extend(std::iter::repeat_n(
        run.number("header-reserved", "each reserved byte", 8, 0),
        reserved as usize,
    ));
    bytes.append(&mut stored_payload(run, in_bytes(&payload)));
    run.stage("header", || show::hex(&Vec::from_iter(bytes.iter().map(|&it| it as u8))));
    let text = base85::encode(run, &bytes)?;
    run.stage("base85", || {
        Vec::from_iter(text.chunks(5).map(|it| excerpt::text(it.iter().map(|&it| it as u8))))
            .join(" ")
    });
    Some([magic(run), text].concat())
}

fn in_bytes(bits: &[i64]) -> Units {
    bits.chunks(8).map(|byte| byte.iter().fold(0, |high, bit| high << 1 | bit)).collect()
}

fn magic(run: &mut Run<'_>) -> Units {
    run.text(
        "file-magic",
        ["the magic string", "a letter of the magic string"],
        &units(MAGIC.as_bytes()),
    )
}

fn codebook(run: &mut Run<'_>, lengths: &[i64]) -> Units {
    let each = |(symbol, &length)| {
        run.entry("header-codebook", "the stored code length", 8, symbol, length)
    };
    let mut lengths = Vec::from_iter((0..).zip(lengths).map(each));
    run.list("header-codebook", "the list of code lengths", &mut lengths);
    lengths
}

fn stored_payload(run: &mut Run<'_>, mut bytes: Units) -> Units {
    bytes
        .iter_mut()
        .for_each(|it| *it = run.number("payload-bits", "each byte of the payload", 8, *it));
    run.list("payload-bits", "the payload", &mut bytes);
    bytes
}

pub(super) fn read(run: &mut Run<'_>, file: &[i64]) -> Option<Units> {
    let magic = magic(run);
    run.require("file-magic", "the test of the magic string", 0, file.starts_with(&magic));
    let bytes = Vec::from_iter(
        base85::decode(run, file.get(magic.len()..)?)?.into_iter().map(|it| it as u8),
    );
    let mut source = BitSource::new(&bytes);
    let [length, pad, index] = run.read(&mut source, NUMBERS)?;
    source.skip(run.number("header-codebook", "the gap before the code lengths", 2, 0))?;
    let lengths: Option<Units> = (0..SYMBOLS).map(|_| source.take(8)).collect();
    let lengths = codebook(run, &lengths?);
    let lengths = Vec::from_iter(
        lengths.into_iter().map(|it| run.number("huffman-lengths", "each code length", 8, it)),
    );
    let reserved =
        run.number("header-reserved", "the first byte that is tested", 6, source.offset()) as usize;
    source.skip(run.number("header-reserved", "the number of reserved bytes", 4, 6))?;
    let (header, payload) = bytes.split_at(source.offset() as usize);
    run.require(
        "header-reserved",
        "the test of the reserved bytes",
        0,
        header.iter().skip(reserved).all(|&it| it == 0),
    );
    let size = payload.len() as i64;
    let others = [length.wrapping_sub(HEADER_SIZE as i64), length.wrapping_add(7) / 8];
    let length = run.among(
        "header-length",
        "the length",
        length,
        &["counts the header too", "counts bits"],
        others,
    );
    run.require("header-size", "the test that the file is long enough", size, true);
    run.require("header-length", "the test of the length", 0, length == size);
    run.require("header-pad", "the test of the pad", pad, (0..8).contains(&pad));
    let payload = stored_payload(run, units(&payload[..length.clamp(0, size) as usize]));
    let mut payload = Vec::from_iter(payload.into_iter().map(|it| it as u8));
    let pad = run.among(
        "header-pad",
        "the pad",
        pad,
        &["counts the used bits"],
        [8_i64.wrapping_sub(pad) % 8],
    );
    let pad =
        usize::try_from(run.entry("header-pad", "the number of unused bits", 4, pad, pad)).ok()?;
    let last = payload.last_mut()?;
    if run.way("header-pad", "the filling", &["starts the last byte"]).is_some() {
        *last = last.rotate_left(pad as u32);
    }
    let tested = run.number("header-pad", "the number of bits that must be zeros", 3, pad as i64);
    let are_zeros = i64::from(last.trailing_zeros()) >= tested.min(8);
    run.require("header-pad", "the test that the unused bits are zeros", 0, are_zeros);
    let mut bits = BitSource::new(&payload);
    bits.end = bits.end.checked_sub(pad)?;
    let symbols = huffman::decode(run, &lengths, bits)?;
    let places = early::expand(run, &symbols)?;
    let list = early::first_list(run, &[]);
    let text = early::letters(run, list, &places)?;
    run.objects |= text.iter().filter(|&&letter| letter == 0).count() != 1;
    early::invert(run, index, &text)
}
