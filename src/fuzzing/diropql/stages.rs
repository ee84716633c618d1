//! Fuzz properties of the stages of diropqlz. Encoding must decode again, and whatever decodes
//! must be what the encoder would write.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::{LIMIT, LONGEST};
use crate::catalog;
use crate::catalog::diropql::generate;
use crate::codec::diropql::bwt::inverse::{Table, follow_many, follow_one};
use crate::codec::diropql::bwt::ranks::Ranks;
use crate::codec::diropql::bwt::{self, Transformed, dc3};
use crate::codec::diropql::container::{self, Container, SYMBOLS};
use crate::codec::diropql::diropqlz::MAGIC;
use crate::codec::diropql::huffman::decoder::{Decoder, Progress};
use crate::codec::diropql::huffman::{self, Bits, Codebook, Codes};
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::diropql::{base85, rle, twin};
use crate::codec::trace::Unobserved;
use crate::fuzzing::recipe::{Recipe, seed};
use crate::fuzzing::{Data, requests, watcher};
use crate::pipeline::{Blame, Direction, Options, Value};

/// The input of one stage.
#[derive(Debug)]
pub struct Stage {
    direction: Direction,
    /// Each byte is taken modulo this. With few letters, they repeat and the tuned paths apply.
    letters: u16,
    data: Data,
}

impl Arbitrary<'_> for Stage {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        Ok(Self {
            direction: recipe.choose(Direction::BOTH)?,
            letters: recipe.choose(&[256, 7, 2, 10])?,
            data: recipe.data(LONGEST, |u| generate::runs(u, &[0, 1, 2, 3, 4, 5, 6, 9, 255]))?,
        })
    }
}

impl Stage {
    fn values(&self) -> Vec<u8> {
        self.data.iter().map(|&byte| (u16::from(byte) % self.letters) as u8).collect()
    }

    /// Checks the stage's written form, which the command line uses. Data comes back through it,
    /// and whatever is wrong with data read as that form is blamed on the data.
    fn check_notation(&self, codec: &str) {
        let (codec, mut options) = (catalog::find(codec).unwrap(), Options::default());
        if self.direction == Direction::Encode {
            let written = codec.convert(Direction::Encode, &options, &self.data).unwrap();
            assert!(codec.convert(Direction::Decode, &options, &written).unwrap() == *self.data);
        } else {
            options.set("max-output", Value::Text(LIMIT.to_string()));
            options.retain(|name| codec.option(name, Direction::Decode).is_some());
            let result = codec.convert(Direction::Decode, &options, &self.data);
            assert!(result.err().is_none_or(|error| error.blame == Blame::Input));
        }
    }
}

/// libsais, DC3 and a plain sort agree, and so does every way of inverting the transform.
pub fn bwt_round_trips(input: &Stage) {
    input.check_notation("bwt");
    let mut values = input.values();
    if input.direction == Direction::Encode {
        let transformed = bwt::encode(&values[..]).unwrap();
        let suffixes = dc3::suffix_array(&values, &mut Unobserved).unwrap();
        assert!(bwt::from_suffixes(&values, &suffixes, &mut Unobserved) == transformed);
        assert!(values.len() > 1024 || twin::sort_rotations(&values) == transformed);
        assert!(invert(transformed) == Some(values));
    } else {
        let index = usize::from(input.data.first().copied().unwrap_or(0)) % (values.len() + 1);
        values.get_mut(index).map(std::mem::take);
        let transformed = Transformed { text: values, index: index as u64 };
        if let Some(message) = invert(transformed.clone()) {
            assert!(bwt::encode(message).unwrap() == transformed);
        }
    }
}

/// What every way of inverting gives.
fn invert(transformed: Transformed) -> Option<Vec<u8>> {
    let result = bwt::decode(transformed.clone());
    if transformed.text.len() <= 24 {
        assert_eq!(twin::rebuild_matrix(&transformed).as_ref(), result.as_ref().ok());
    }
    let index = bwt::sentinel_row(&transformed).ok()?;
    let table = || Table::new(transformed.text.clone(), index).unwrap();
    assert!(follow_one(&table(), &mut Unobserved) == result);
    assert!(follow_many(table(), 3) == result);
    for spacing in [0, 2] {
        let Some(ranks) = Ranks::new(&transformed.text, index) else { break };
        assert!(follow_many(ranks, spacing) == result);
    }
    result.ok()
}

/// The packed list equals the plain one, over an alphabet of the first few bytes of the data.
pub fn mtf_round_trips(input: &Stage) {
    input.check_notation("mtf");
    let (data, values) = (&input.data, input.values());
    let mut sizes = (0..=data.len() % 11).rev();
    let alphabet = sizes.find_map(|size| Alphabet::new(&data[..size]).ok()).unwrap_or_default();
    if input.direction == Direction::Decode {
        let result = mtf::decode(&values[..], &alphabet);
        assert!(result == mtf::decode_observed(&values[..], &alphabet, &mut watcher()));
        return assert!(result.ok().is_none_or(|text| mtf::encode(text, &alphabet) == Ok(values)));
    }
    let symbols = alphabet.symbols();
    let within = values.iter().filter_map(|&value| symbols.get(usize::from(value)).copied());
    for message in [&data[..], &within.collect::<Vec<_>>()] {
        let result = mtf::encode(message, &alphabet);
        assert!(result == mtf::encode_observed(message, &alphabet, &mut watcher()));
        assert_eq!(result.is_ok(), message.iter().all(|byte| symbols.contains(byte)));
        if let Ok(indexes) = result {
            assert!(mtf::decode(indexes, &alphabet).unwrap() == message);
        }
    }
}

/// Runs come back, and the limit on their length is exact.
pub fn rle_round_trips(input: &Stage) {
    input.check_notation("rle");
    let values = input.values();
    if input.direction == Direction::Encode {
        let (symbols, size) = (rle::encode(&values), values.len() as u64);
        assert!(rle::decode(&symbols, size).unwrap() == values);
        return assert!(size == 0 || rle::decode(&symbols, size - 1).is_err());
    }
    let wide = values.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
    for symbols in [values.iter().map(|&value| value.into()).collect::<Vec<u16>>(), wide] {
        if let Ok(values) = rle::decode(&symbols, LIMIT) {
            assert!(rle::encode(&values) == symbols);
        }
    }
}

/// Both kinds of code lead back, by bits and by bytes. To decode, the first ten values are code
/// lengths, which must be accepted exactly when they make a complete code.
pub fn huffman_round_trips(input: &Stage) {
    input.check_notation("huffman");
    let values = input.values();
    if input.direction == Direction::Encode {
        let symbols: Vec<u16> = values.into_iter().map(u16::from).collect();
        let (tree, tree_bits) = huffman::encode(&symbols, Codes::Tree);
        let (canonical, bits) = huffman::encode(&symbols, Codes::Canonical);
        assert_eq!(Codebook::from_lengths(&tree.lengths()).unwrap(), canonical);
        let listed = tree.codewords().map(|(symbol, word)| (symbol, word.iter().collect()));
        assert_eq!(Codebook::from_codewords(listed).unwrap(), tree);
        assert!(huffman::decode(&tree, &tree_bits).unwrap() == symbols);
        return assert!(read_bits(&canonical, &bits) == Some(symbols));
    }
    let (lengths, digits) = values.split_at(values.len().min(SYMBOLS));
    let lengths: Vec<u8> = lengths.iter().map(|length| length % 6).collect();
    let used = || lengths.iter().filter(|&&length| length > 0);
    let kraft_sum: u32 = used().map(|length| 32 >> length).sum();
    let is_code = kraft_sum == 32 || matches!((used().count(), kraft_sum), (0, 0) | (1, 16));
    let codebook = Codebook::from_lengths(&lengths);
    assert_eq!(codebook.is_ok(), is_code);
    let bits: Bits = digits.iter().map(|digit| digit % 2 == 1).collect();
    if let Ok(codebook) = codebook
        && let Some(symbols) = read_bits(&codebook, &bits)
    {
        assert!(codebook.write(&symbols) == bits);
    }
}

/// What both ways of decoding give.
fn read_bits(codebook: &Codebook, bits: &Bits) -> Option<Vec<u16>> {
    let decoder = Decoder::new(codebook);
    let from = |progress| decoder.by_bits(progress, bits, usize::MAX, &mut Unobserved);
    let result = from(Progress::default());
    // A table for a large tree would take most of the time.
    if codebook.codewords().len() <= 12 {
        assert!(from(decoder.by_bytes(bits, usize::MAX)) == result);
    }
    result.ok()
}

/// The containers inside the files of the vectors.
pub(super) fn containers() -> Vec<Vec<u8>> {
    let inside = |file: &[u8]| base85::decode(file.strip_prefix(MAGIC.as_bytes())?).ok();
    let files = requests("diropqlz", Direction::Decode);
    files.filter_map(|request| inside(&request.input)).map(|bytes| seed(&[1], &bytes)).collect()
}

/// Any index, code lengths and bits come back, and only what the writer writes is read.
pub fn container_round_trips(input: &Stage) {
    if input.direction == Direction::Decode {
        let read = container::decode(&input.data[..]);
        return assert!(read.ok().is_none_or(|read| container::encode(&read) == *input.data));
    }
    let symbols: Vec<u16> = input.values().into_iter().map(u16::from).collect();
    let (codebook, payload) = huffman::encode(&symbols, Codes::Canonical);
    let index = input.data.first_chunk().map_or(0, |&bytes| u64::from_be_bytes(bytes));
    let container = Container::new(index, &codebook, payload);
    assert_eq!(container.is_ok(), symbols.iter().all(|&symbol| usize::from(symbol) < SYMBOLS));
    if let Ok(container) = container {
        assert!(container::decode(container::encode(&container)) == Ok(container));
    }
}

/// Only what the encoder writes is accepted, white space apart.
pub fn base85_round_trips(input: &Stage) {
    input.check_notation("base85");
    let digits = input.data.iter().map(|&at| base85::ALPHABET[usize::from(at) % 85]);
    for text in [&input.data[..], &digits.collect::<Vec<_>>()] {
        let result = base85::decode(text);
        assert!(result == base85::decode_observed(text, &mut watcher()));
        if let Ok(bytes) = result {
            assert!(base85::encode(&bytes).bytes().eq(text.iter().copied().filter(|&c| c > b' ')));
        }
    }
}
