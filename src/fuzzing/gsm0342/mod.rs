//! Fuzz properties of GSM 03.42. Each processor is tried with built-in and generated sets.

mod parameters;

use std::borrow::Cow;

use arbitrary::{Result, Unstructured};

use super::{Target, carried, inputs, rest};
use crate::catalog::Direction;
use crate::catalog::gsm0342::generate;
use crate::codec::gsm0342::bits::{BitReader, BitWriter, Bits};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::Token;
use crate::codec::gsm0342::tree::Tree;
use crate::codec::gsm0342::{
    self, Charset, Error, Header, Parameters, Settings, footer, twin, ucs2,
};
use crate::codec::trace::{Trace, Unobserved};

pub(super) const TARGETS: &[Target] = &[
    Target { name: "gsm0342_round_trip", check: round_trip, seeds: messages },
    Target { name: "gsm0342_best", check: best, seeds: messages },
    Target { name: "gsm0342_decode", check: decode_any_bytes, seeds: streams },
    Target {
        name: "gsm0342_parameter_file",
        check: parameter_file,
        seeds: || carried("parameters"),
    },
    Target { name: "gsm0342_header", check: header, seeds: streams },
    Target { name: "gsm0342_charset", check: charset, seeds: messages },
    Target { name: "gsm0342_punctuation", check: punctuation, seeds: messages },
    Target { name: "gsm0342_keywords", check: keywords, seeds: messages },
    Target { name: "gsm0342_ucs2", check: ucs2_rows, seeds: messages },
    Target { name: "gsm0342_groups", check: groups, seeds: messages },
    Target { name: "gsm0342_huffman", check: huffman, seeds: messages },
    Target { name: "gsm0342_footer", check: footer_bits, seeds: streams },
];

const MAX_CHARACTERS: usize = 1 << 14;

fn messages() -> Vec<Vec<u8>> {
    inputs("gsm0342", Direction::Encode)
}

fn streams() -> Vec<Vec<u8>> {
    inputs("gsm0342", Direction::Decode)
}

fn limited(parameters: &Parameters) -> Settings<'_> {
    Settings { max_characters: MAX_CHARACTERS, ..Settings::new(parameters) }
}

/// A header, and parameters that have its sets.
struct Subject {
    header: Header,
    parameters: Cow<'static, Parameters>,
}

impl Subject {
    /// Generated sets, or else the built-in mode that `built_in` chooses.
    fn new(
        u: &mut Unstructured<'_>,
        built_in: fn(&mut Unstructured<'_>) -> Result<Header>,
    ) -> Result<Self> {
        if u.arbitrary()? {
            return Ok(Self {
                header: built_in(u)?,
                parameters: Cow::Borrowed(Parameters::builtin()),
            });
        }
        // Half the entropy is kept for the message.
        let (file, header) =
            parameters::generate(&mut Unstructured::new(u.bytes(u.len().min(200) / 2)?))?;
        let parameters =
            Parameters::builtin().extended(&file).unwrap_or_else(|error| panic!("{error}\n{file}"));
        Ok(Self { header, parameters: Cow::Owned(parameters) })
    }

    /// With every processor on.
    fn full(u: &mut Unstructured<'_>) -> Result<Self> {
        Self::new(u, |_| Ok(Header::read_all(&[0x8F, 0x41], 2, &mut Unobserved).unwrap()))
    }

    fn mode(&self) -> Mode<'_> {
        Mode::of(&self.header, &self.parameters, &mut Unobserved).unwrap()
    }

    fn message(&self, u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
        generate::message(&mut Unstructured::new(u.bytes(u.len().min(600))?), &self.mode())
    }

    fn values(&self, u: &mut Unstructured<'_>) -> Result<Vec<u16>> {
        Ok(self.mode().charset.encode(&self.message(u)?).unwrap())
    }
}

/// Only punctuation processing changes a message, and a trace changes nothing.
fn round_trip(u: &mut Unstructured<'_>) -> Result<()> {
    let subject = Subject::new(u, generate::any_header)?;
    let (settings, mode, header) =
        (Settings::new(&subject.parameters), subject.mode(), subject.header.to_bytes());
    let message = subject.message(u)?;
    let stream = settings.encode(&header, &message).unwrap();
    assert_eq!(
        settings.encode_observed(&header, &message, &mut Trace::with_limit(20)).as_ref(),
        Ok(&stream)
    );
    let mut values = mode.charset.encode(&message).unwrap();
    if let Some(set) = mode.punctuator {
        values = twin::restore_punctuation(set, &twin::strip_punctuation(set, &values));
    }
    assert_eq!(decode_both_ways(&settings, &stream), mode.charset.decode(&values));
    Ok(())
}

/// The best stream is lossless, and no lossless stream of another mode is shorter.
fn best(u: &mut Unstructured<'_>) -> Result<()> {
    let subject = Subject::new(u, generate::any_header)?;
    let settings = Settings::new(&subject.parameters);
    let message = subject.message(&mut Unstructured::new(u.bytes(u.len().min(40))?))?;
    let is_lossless =
        |stream: &[u8]| settings.decode(stream).is_ok_and(|decoded| decoded.as_bytes() == message);
    let best =
        settings.encode(&settings.best_header(&message).unwrap().to_bytes(), &message).unwrap();
    assert!(is_lossless(&best));
    let mut rival = subject.header;
    // A keyword at the start moves the first row change.
    if subject.mode().charset == Charset::Ucs2 && subject.mode().dictionary.is_some() {
        rival = rival.with_ucs2_row(ucs2::first_row(str::from_utf8(&message).unwrap()));
    }
    let rival = settings.encode(&rival.to_bytes(), &message).unwrap();
    assert!(best.len() <= rival.len() || !is_lossless(&rival));
    Ok(())
}

/// With a trace, the decoder runs one processor at a time: that is the twin.
fn decode_both_ways(
    settings: &Settings<'_>,
    stream: &[u8],
) -> std::result::Result<gsm0342::Message, Error> {
    let decoded = settings.decode(stream);
    assert_eq!(settings.decode_observed(stream, &mut Trace::with_limit(20)), decoded);
    decoded
}

fn decode_any_bytes(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    _ = decode_both_ways(&limited(Parameters::builtin()), bytes);

    let u = &mut Unstructured::new(bytes);
    let subject = Subject::new(u, generate::any_header)?;
    let settings = limited(&subject.parameters);
    _ = decode_both_ways(
        &settings,
        &[&subject.header.to_bytes(), u.peek_bytes(u.len()).unwrap()].concat(),
    );
    match decode_both_ways(&settings, &generate::stream(u, &subject.header, &subject.parameters)?) {
        Ok(_)
        | Err(
            Error::HeaderTooLong { .. }
            | Error::MessageTooLong { .. }
            | Error::UndefinedCharacter { .. },
        ) => Ok(()),
        Err(error) => panic!("a valid stream was refused: {error}"),
    }
}

/// Whatever file is accepted, its modes can be used without loss.
fn parameter_file(u: &mut Unstructured<'_>) -> Result<()> {
    let file = String::from_utf8_lossy(rest(u));
    match Parameters::builtin().extended(&file) {
        Ok(parameters) => {
            let (settings, text) = (limited(&parameters), "Tea, ant: AB 12.");
            let stream =
                settings.encode(&settings.best_header(text).unwrap().to_bytes(), text).unwrap();
            assert_eq!(settings.decode(&stream).unwrap().as_bytes(), text.as_bytes());
        }
        Err(Error::InvalidParameters { line, .. }) => assert!(line <= file.split('\n').count()),
        Err(error) => panic!("{error}"),
    }
    Ok(())
}

/// The shortest spelling of a header says the same.
fn header(u: &mut Unstructured<'_>) -> Result<()> {
    if let Ok((header, length)) = Header::read(rest(u), 64, &mut Unobserved) {
        let octets = header.to_bytes();
        assert!(octets.len() <= length);
        assert_eq!(Header::read_all(&octets, length, &mut Unobserved), Ok(header));
    }
    Ok(())
}

/// Text and values are one to one, and so are the two cases of a letter.
fn charset(u: &mut Unstructured<'_>) -> Result<()> {
    let bytes = rest(u);
    for charset in Charset::ALL {
        match charset.encode(bytes) {
            Ok(values) => assert_eq!(charset.decode(&values).unwrap().as_bytes(), bytes),
            Err(Error::Unencodable { holder, .. }) => assert!(holder.encode(bytes).is_ok()),
            Err(_) => assert!(str::from_utf8(bytes).is_err()),
        }
        let values: Vec<_> = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&pair| u16::from_be_bytes(pair) & charset.highest())
            .collect();
        if let Ok(message) = charset.decode(&values) {
            assert_eq!(charset.encode(message.as_bytes()).as_ref(), Ok(&values));
        }
        for value in values {
            let (lower, upper) = (charset.lower(value), charset.upper(value));
            assert!(value == lower || value == upper);
            assert_eq!((charset.lower(upper), charset.upper(lower)), (lower, upper));
        }
    }
    Ok(())
}

/// Nothing is lost but separators, letter case and terminators at the end.
fn punctuation(u: &mut Unstructured<'_>) -> Result<()> {
    let subject = Subject::full(u)?;
    let Some(set) = subject.mode().punctuator else { return Ok(()) };
    let values = subject.values(u)?;
    let stripped = set.encode(&values, &mut Unobserved);
    assert_eq!(stripped, twin::strip_punctuation(set, &values));
    assert_eq!(set.decode(&values, &mut Unobserved), twin::restore_punctuation(set, &values));
    assert!(stripped.len() <= values.len());

    let essence = |values: &[u16]| {
        let words = values.iter().filter(|&&value| value != set.separator);
        let mut essence: Vec<_> = words.map(|&value| set.charset.lower(value)).collect();
        while essence.pop_if(|last| *last == set.terminator).is_some() {}
        essence
    };
    assert_eq!(essence(&set.decode(&stripped, &mut Unobserved)), essence(&values));
    Ok(())
}

/// The search finds what Table 18 does, and a match's bits expand to the text it replaced.
fn keywords(u: &mut Unstructured<'_>) -> Result<()> {
    let subject = Subject::full(u)?;
    let Some(dictionary) = subject.mode().dictionary else { return Ok(()) };
    let values = subject.values(u)?;
    for input in (0..values.len().min(60)).map(|start| &values[start..]) {
        assert_eq!(dictionary.find(input), twin::find_keyword(dictionary, input));
        let Some((found, length)) = dictionary.find(input) else { continue };
        assert_eq!(dictionary.parts(found).concat(), input[..length]);
        let Bits { value, width } = dictionary.bits(found);
        let octets = value.to_be_bytes();
        let mut data = BitReader::new(&octets, (64 - width).into(), 64);
        assert_eq!((dictionary.read(&mut data), data.remaining()), (Ok(found), 0));
    }
    Ok(())
}

/// A row is sent exactly where it differs from the one before.
fn ucs2_rows(u: &mut Unstructured<'_>) -> Result<()> {
    let first: u8 = u.arbitrary()?;
    let pairs = rest(u).as_chunks().0.iter().map(|&[row, low]| [row & 0x83, low]);
    let tokens: Vec<_> =
        pairs.clone().map(|pair| Token::Character(u16::from_be_bytes(pair))).collect();
    let rows: Vec<_> = [first].into_iter().chain(pairs.map(|[row, _]| row)).collect();
    let encoded = ucs2::encode(&tokens, first, &mut Unobserved);
    assert_eq!(encoded.len() - tokens.len(), rows.chunk_by(u8::eq).count() - 1);
    assert_eq!(ucs2::decode(encoded, first, &mut Unobserved), tokens);
    Ok(())
}

fn groups(u: &mut Unstructured<'_>) -> Result<()> {
    let subject = Subject::full(u)?;
    let Some(set) = subject.mode().groups else { return Ok(()) };
    let tokens =
        Mode { groups: None, ..subject.mode() }.tokens(&subject.values(u)?, &mut Unobserved);
    let encoded = set.encode(&tokens, &mut Unobserved);
    assert_eq!(encoded, twin::encode_groups(set, &tokens));
    assert_eq!(set.decode(encoded, &mut Unobserved), tokens);
    Ok(())
}

/// After every update the tree has the sibling property, and is the document's list.
fn huffman(u: &mut Unstructured<'_>) -> Result<()> {
    let subject = Subject::new(u, generate::any_header)?;
    let leaves = subject.mode().huffman.leaves(subject.mode().usage());
    let (mut tree, mut list) = (Tree::build(&leaves), twin::ListTree::build(&leaves));
    let mask = *u.choose(&[0x0F, 0x03, 0x3F, 0xFF])?;
    for &octet in rest(u) {
        let leaf = leaves.get(usize::from(octet).wrapping_sub(200));
        let symbol = leaf.map_or((octet & mask).into(), |leaf| leaf.0);
        assert_eq!(tree.contains(symbol).then(|| tree.code(symbol)), list.code(symbol));
        if let Some(Bits { value, width }) = list.code(symbol) {
            assert_eq!(tree.symbol(value.unbounded_shl(64 - width)), (symbol, width));
            match octet & 0x40 {
                0 => tree.update(symbol, &mut drop),
                _ => assert_eq!(tree.code_and_update(symbol, &mut drop), Bits { value, width }),
            }
            list.update(symbol);
        } else {
            tree.add(symbol, &mut drop);
            list.add(symbol);
        }
        assert!(tree.has_sibling_property());
        assert!(tree.list().eq(list.list()));
    }
    Ok(())
}

/// Any number of bits comes back, from the fewest octets that hold them and a count.
fn footer_bits(u: &mut Unstructured<'_>) -> Result<()> {
    let bits: Vec<_> = rest(u).iter().map(|&octet| u64::from(octet & 1)).collect();
    let mut data = BitWriter::default();
    bits.iter().for_each(|&bit| data.write(Bits::new(bit, 1)));
    let octets = footer::write(data, 0, &mut Unobserved);
    assert_eq!(octets.len(), (bits.len() + 3).div_ceil(8));
    let mut data = footer::read(&octets, 0, &mut Unobserved).unwrap();
    assert!(std::iter::from_fn(|| data.read(1, "a bit").ok()).eq(bits));
    Ok(())
}
