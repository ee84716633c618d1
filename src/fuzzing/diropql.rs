//! Fuzz properties of diropql, diropqlz and the stages.

use arbitrary::{Result, Unstructured};

use super::{Target, inputs, rest};
use crate::catalog::diropql::generate;
use crate::catalog::{self, Blame, Direction, Options, Value};
use crate::codec::diropql::bwt::inverse::{Table, follow_many, follow_one};
use crate::codec::diropql::bwt::ranks::Ranks;
use crate::codec::diropql::bwt::{self, Transformed, dc3};
use crate::codec::diropql::diropqlz::{self, MAGIC, Strictness};
use crate::codec::diropql::huffman::decoder::{Decoder, Progress};
use crate::codec::diropql::huffman::{self, Bits, Codebook, Codes};
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::diropql::{self, Interpreter, Overflow, base85, rle, twin};
use crate::codec::trace::{Trace, Unobserved};

macro_rules! target {
    ($name:literal, $check:expr, $codec:literal, $direction:ident) => {
        Target { name: $name, check: $check, seeds: || inputs($codec, Direction::$direction) }
    };
}

pub(super) const TARGETS: &[Target] = &[
    target!("diropql_round_trip", written_programs_print_their_bytes, "diropql", Encode),
    target!("diropql_run", folding_changes_nothing, "diropql", Decode),
    target!("diropql_file_round_trip", file_round_trip, "diropqlz", Encode),
    target!("diropql_file_decode", file_decode, "diropqlz", Decode),
    target!("diropql_suffix_sorters", suffix_sorters_agree, "bwt", Encode),
    target!("diropql_bwt_round_trip", bwt_round_trip, "bwt", Encode),
    target!("diropql_bwt_decode", bwt_decode, "bwt", Decode),
    target!("diropql_mtf_round_trip", mtf_round_trip, "mtf", Encode),
    target!("diropql_mtf_decode", mtf_decode, "mtf", Decode),
    target!("diropql_rle_round_trip", rle_round_trip, "rle", Encode),
    target!("diropql_rle_decode", rle_decode, "rle", Decode),
    target!("diropql_huffman_round_trip", huffman_round_trip, "huffman", Encode),
    target!("diropql_huffman_decode", huffman_decode, "huffman", Decode),
    target!("diropql_base85_round_trip", base85_round_trip, "base85", Encode),
    target!("diropql_base85_decode", base85_decode, "base85", Decode),
];

/// The most steps, and the most that any input may expand to.
const LIMIT: u64 = 5_000;
const OVERFLOWS: [Overflow; 2] = [Overflow::Clamp, Overflow::Wrap];

/// An observer that keeps nothing, but makes every stage take its plain path.
fn watcher() -> Trace {
    Trace::with_limit(0)
}

/// The bytes come back through the stage's written form.
fn written_round_trip(codec: &str, bytes: &[u8]) {
    let (codec, options) = (catalog::find(codec).unwrap(), Options::default());
    let written = codec.convert(Direction::Encode, &options, bytes).unwrap();
    assert_eq!(codec.convert(Direction::Decode, &options, &written).unwrap(), bytes);
}

/// Whatever is wrong with the bytes as a stage's written form is blamed on them.
fn read_as_written(codec: &str, bytes: &[u8]) {
    let (codec, mut options) = (catalog::find(codec).unwrap(), Options::default());
    options.set("max-output", Value::Text(LIMIT.to_string()));
    options.retain(|name| codec.option(name, Direction::Decode).is_some());
    let result = codec.convert(Direction::Decode, &options, bytes);
    assert!(result.err().is_none_or(|fault| fault.blame == Blame::Input));
}

fn written_programs_print_their_bytes(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    let program = diropql::encode(bytes);
    for overflow in OVERFLOWS {
        let mut output = Vec::new();
        Interpreter::new().overflow(overflow).run(program.as_bytes(), &mut output).unwrap();
        assert_eq!(output, bytes);
    }
    Ok(())
}

/// The output, the error and its place are all those of single steps.
fn folding_changes_nothing(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    let few = bytes.last().map_or(0, |&byte| u64::from(byte));
    for program in [bytes, &generate::program(&mut Unstructured::new(bytes))?] {
        for overflow in OVERFLOWS {
            for (steps, output) in [(LIMIT + few, LIMIT), (few, LIMIT), (LIMIT, few % 4)] {
                let limited =
                    Interpreter::new().overflow(overflow).max_steps(steps).max_output(output);
                let (mut folded, mut stepped) = (Vec::new(), Vec::new());
                let result = limited.run(program, &mut folded);
                assert_eq!(result, limited.run_observed(program, &mut stepped, &mut watcher()));
                assert_eq!(folded, stepped);
            }
        }
    }
    Ok(())
}

fn file_round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    for program in [bytes, &generate::runs(&mut Unstructured::new(bytes), COMMANDS)?] {
        let file = diropqlz::encode(program).unwrap();
        assert_eq!(diropqlz::encode_observed(program, &mut watcher()).unwrap(), file);
        let commands = program.iter().copied().filter(|byte| COMMANDS.contains(byte));
        assert!(diropqlz::decode(file.as_bytes()).unwrap().bytes().eq(commands));
    }
    Ok(())
}

/// The bytes as a file, as what its Base85 holds, and as the entropy of a near miss.
fn file_decode(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    let wrapped = [MAGIC, &base85::encode(bytes)].concat();
    for file in [bytes, wrapped.as_bytes(), &generate::file(&mut Unstructured::new(bytes))?] {
        let strict = diropqlz::Decoder::new().max_commands(LIMIT);
        let lenient = strict.strictness(Strictness::Lenient);
        let result = lenient.decode(file);
        assert_eq!(
            result.as_ref().ok(),
            lenient.decode_observed(file, &mut watcher()).ok().as_ref()
        );
        assert_eq!(strict.decode(file).ok(), result.ok().filter(|read| read.dialects.is_empty()));
    }
    Ok(())
}

/// The bytes, and the same with so few letters that they repeat and the fast paths apply.
fn wide_and_narrow(bytes: &[u8]) -> [Vec<u8>; 3] {
    [256, 7, 2].map(|letters| bytes.iter().map(|&byte| (u16::from(byte) % letters) as u8).collect())
}

fn suffix_sorters_agree(u: &mut Unstructured<'_>) -> Result<()> {
    for message in wide_and_narrow(rest(u)) {
        let by_rotations = twin::sort_rotations(&message);
        let suffixes = dc3::suffix_array(&message).unwrap();
        assert_eq!(bwt::from_suffixes(&message, &suffixes, &mut Unobserved), by_rotations);
        assert_eq!(bwt::encode(message).unwrap(), by_rotations);
    }
    Ok(())
}

/// What every way of inverting gives.
fn invert(transformed: Transformed) -> Option<Vec<u8>> {
    let result = bwt::decode(transformed.clone());
    if transformed.text.len() <= 24 {
        assert_eq!(twin::rebuild_matrix(&transformed).as_ref(), result.as_ref().ok());
    }
    let index = bwt::sentinel_row(&transformed).ok()?;
    let table = || Table::new(transformed.text.clone(), index).unwrap();
    assert_eq!(follow_one(&table(), &mut Unobserved), result);
    assert_eq!(follow_many(table(), 3), result);
    for spacing in [0, 2] {
        let Some(ranks) = Ranks::new(&transformed.text, index) else { break };
        assert_eq!(follow_many(ranks, spacing), result);
    }
    result.ok()
}

fn bwt_round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    written_round_trip("bwt", bytes);
    for message in wide_and_narrow(bytes) {
        assert_eq!(invert(bwt::encode(&message[..]).unwrap()), Some(message));
    }
    Ok(())
}

fn bwt_decode(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    read_as_written("bwt", bytes);
    let Some((&place, bytes)) = bytes.split_first() else { return Ok(()) };
    for mut text in wide_and_narrow(bytes) {
        text.get_mut(usize::from(place) % (bytes.len() + 1)).map(std::mem::take);
        let transformed = Transformed { text, index: u64::from(place) % (bytes.len() as u64 + 1) };
        if let Some(message) = invert(transformed.clone()) {
            assert_eq!(bwt::encode(message).unwrap(), transformed);
        }
    }
    Ok(())
}

/// The first few distinct bytes.
fn small_alphabet(bytes: &[u8]) -> Alphabet {
    let lengths = (0..=bytes.len().min(bytes.len() % 11)).rev();
    lengths.filter_map(|length| Alphabet::new(&bytes[..length]).ok()).next().unwrap_or_default()
}

fn mtf_round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    written_round_trip("mtf", bytes);
    let alphabet = small_alphabet(bytes);
    let symbols = alphabet.symbols();
    let within = bytes.iter().filter_map(|&byte| symbols.get(usize::from(byte) % 10).copied());
    for message in [bytes, &within.collect::<Vec<_>>()] {
        let result = mtf::encode(message, &alphabet);
        assert_eq!(result, mtf::encode_observed(message, &alphabet, &mut watcher()));
        assert_eq!(result.is_ok(), message.iter().all(|byte| symbols.contains(byte)));
        if let Ok(indexes) = result {
            assert_eq!(mtf::decode(indexes, &alphabet).unwrap(), message);
        }
    }
    Ok(())
}

fn mtf_decode(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    read_as_written("mtf", bytes);
    let alphabet = small_alphabet(bytes);
    for indexes in wide_and_narrow(bytes) {
        let result = mtf::decode(&indexes[..], &alphabet);
        assert_eq!(result, mtf::decode_observed(&indexes[..], &alphabet, &mut watcher()));
        if let Ok(message) = result {
            assert_eq!(mtf::encode(message, &alphabet).unwrap(), indexes);
        }
    }
    Ok(())
}

fn rle_round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    for values in wide_and_narrow(rest(u)) {
        written_round_trip("rle", &values);
        let (symbols, size) = (rle::encode(&values), values.len() as u64);
        assert_eq!(rle::decode(&symbols, size).unwrap(), values);
        assert!(size == 0 || rle::decode(&symbols, size - 1).is_err());
    }
    Ok(())
}

fn rle_decode(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    read_as_written("rle", bytes);
    let mixed = bytes.iter().map(|&byte| if byte < 128 { byte % 2 } else { byte }.into());
    for symbols in [mixed.collect(), Unstructured::new(bytes).arbitrary::<Vec<u16>>()?] {
        if let Ok(values) = rle::decode(&symbols, LIMIT) {
            assert_eq!(rle::encode(&values), symbols);
        }
    }
    Ok(())
}

/// What both ways of decoding give.
fn read_bits(codebook: &Codebook, bits: &Bits) -> Option<Vec<u16>> {
    let decoder = Decoder::new(codebook);
    let from = |progress| decoder.by_bits(progress, bits, usize::MAX, &mut Unobserved);
    let result = from(Progress::default());
    // A table for a large tree would take most of the time.
    if codebook.codewords().len() <= 12 {
        assert_eq!(from(decoder.by_bytes(bits, usize::MAX)), result);
    }
    result.ok()
}

fn huffman_round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    written_round_trip("huffman", bytes);
    for values in wide_and_narrow(bytes) {
        let symbols: Vec<u16> = values.into_iter().map(u16::from).collect();
        let (tree, tree_bits) = huffman::encode(&symbols, Codes::Tree);
        let (canonical, bits) = huffman::encode(&symbols, Codes::Canonical);
        assert_eq!(Codebook::from_lengths(&tree.lengths()).unwrap(), canonical);
        let listed = tree.codewords().map(|(symbol, word)| (symbol, word.iter().collect()));
        assert_eq!(Codebook::from_codewords(listed).unwrap(), tree);
        assert_eq!(huffman::decode(&tree, &tree_bits).unwrap(), symbols);
        assert_eq!(read_bits(&canonical, &bits), Some(symbols));
    }
    Ok(())
}

fn huffman_decode(u: &mut Unstructured<'_>) -> Result<()> {
    read_as_written("huffman", u.peek_bytes(u.len()).unwrap_or_default());
    let count = u.int_in_range(0..=10)?;
    let lengths: Vec<u8> = u.bytes(count)?.iter().map(|length| length % 6).collect();
    let used = || lengths.iter().filter(|&&length| length > 0);
    let kraft_sum: u32 = used().map(|length| 32 >> length).sum();
    let is_code = kraft_sum == 32 || matches!((used().count(), kraft_sum), (0, 0) | (1, 16));
    let codebook = Codebook::from_lengths(&lengths);
    assert_eq!(codebook.is_ok(), is_code);
    let bits: Bits = rest(u).iter().map(|byte| byte % 2 == 1).collect();
    if let Ok(codebook) = codebook
        && let Some(symbols) = read_bits(&codebook, &bits)
    {
        assert_eq!(codebook.write(&symbols), bits);
    }
    Ok(())
}

fn base85_round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    written_round_trip("base85", rest(u));
    Ok(())
}

/// Only what the encoder writes is accepted, white space apart.
fn base85_decode(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    let digits: Vec<u8> = bytes.iter().map(|&at| base85::ALPHABET[usize::from(at) % 85]).collect();
    for text in [bytes, &digits] {
        let result = base85::decode(text);
        assert_eq!(result, base85::decode_observed(text, &mut watcher()));
        if let Ok(bytes) = result {
            assert!(base85::encode(&bytes).bytes().eq(text.iter().copied().filter(|&c| c > b' ')));
        }
    }
    Ok(())
}
