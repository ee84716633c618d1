//! Fuzz properties of the stages of GSM 03.42, each with built-in and generated parameter sets.

use super::Compression;
use crate::codec::gsm0342::bits::{BitReader, BitWriter, Bits};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::Token;
use crate::codec::gsm0342::tree::Tree;
use crate::codec::gsm0342::{Charset, Error, Header, footer, twin, ucs2};
use crate::codec::trace::Unobserved;
use crate::fuzzing::Data;

/// The shortest spelling of a header says the same.
pub fn headers_round_trip(bytes: &Data) {
    if let Ok((header, length)) = Header::read(bytes, 64, &mut Unobserved) {
        let octets = header.to_bytes();
        assert!(octets.len() <= length);
        assert_eq!(Header::read_all(&octets, length, &mut Unobserved), Ok(header));
    }
}

/// Text and values are one to one, and so are the two cases of a letter.
pub fn characters_round_trip(bytes: &Data) {
    let bytes = &bytes[..];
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
            let again = charset.encode(message.as_bytes()).unwrap();
            // A GSM escape that has no extension is read, but never written.
            assert!(again == values || (charset == Charset::Gsm && again.len() < values.len()));
            assert_eq!(charset.decode(&again), Ok(message));
        }
        for value in values {
            let (lower, upper) = (charset.lower(value), charset.upper(value));
            assert!(value == lower || value == upper);
            assert_eq!((charset.lower(upper), charset.upper(lower)), (lower, upper));
        }
    }
}

/// Nothing is lost but separators, letter case and terminators at the end.
pub fn punctuation_round_trips(input: &Compression) {
    let (Some(set), Some(values)) = (input.mode().punctuator, input.values()) else { return };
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
}

/// The search finds what Table 18 does, and a match's bits expand to the text it replaced.
pub fn keywords_round_trip(input: &Compression) {
    let (Some(dictionary), Some(values)) = (input.mode().dictionary, input.values()) else {
        return;
    };
    for input in (0..values.len().min(60)).map(|start| &values[start..]) {
        assert_eq!(dictionary.find(input), twin::find_keyword(dictionary, input));
        let Some((found, length)) = dictionary.find(input) else { continue };
        assert_eq!(dictionary.parts(found).concat(), input[..length]);
        let Bits { value, width } = dictionary.bits(found);
        let octets = value.to_be_bytes();
        let mut data = BitReader::new(&octets, (64 - width).into(), 64);
        assert_eq!((dictionary.read(&mut data), data.remaining()), (Ok(found), 0));
    }
}

/// A row is sent exactly where it differs from the one before, whichever row comes first.
pub fn rows_round_trip(text: &Data) {
    let units: Vec<u16> = String::from_utf8_lossy(text).encode_utf16().collect();
    let tokens: Vec<_> = units.iter().map(|&unit| Token::Character(unit)).collect();
    let rows = || units.iter().map(|unit| unit.to_be_bytes()[0]);
    for first in [0].into_iter().chain(rows().take(2)) {
        let rows: Vec<_> = [first].into_iter().chain(rows()).collect();
        let encoded = ucs2::encode(&tokens, first, &mut Unobserved);
        assert_eq!(encoded.len() - tokens.len(), rows.chunk_by(u8::eq).count() - 1);
        assert_eq!(ucs2::decode(encoded, first, &mut Unobserved), tokens);
    }
}

/// The changes of group are the twin's, and the characters come back.
pub fn groups_round_trip(input: &Compression) {
    let (Some(set), Some(values)) = (input.mode().groups, input.values()) else { return };
    let tokens = Mode { groups: None, ..input.mode() }.tokens(&values, &mut Unobserved);
    let encoded = set.encode(&tokens, &mut Unobserved);
    assert!(encoded == twin::encode_groups(set, &tokens));
    assert!(set.decode(encoded, &mut Unobserved) == tokens);
}

/// Each code leads back to its symbol. After every update the tree has the sibling property, and
/// is the document's list.
///
/// Each octet of the message is a symbol. Those from 200 stand for the leaves that the tree starts
/// with, which is how control symbols are reached.
pub fn the_tree_is_the_documents_list(input: &Compression) {
    let leaves = input.mode().huffman.leaves(input.mode().usage());
    let (mut tree, mut list) = (Tree::build(&leaves), twin::ListTree::build(&leaves));
    for (place, &octet) in input.message.iter().take(2000).enumerate() {
        let leaf = leaves.get(usize::from(octet).wrapping_sub(200));
        let symbol = leaf.map_or(octet.into(), |leaf| leaf.0);
        assert_eq!(tree.contains(symbol).then(|| tree.code(symbol)), list.code(symbol));
        if let Some(Bits { value, width }) = list.code(symbol) {
            assert_eq!(tree.symbol(value.unbounded_shl(64 - width)), (symbol, width));
            match place % 2 {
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
}

/// Any number of bits comes back, from the fewest octets that hold them and a count.
pub fn bits_round_trip(digits: &Data) {
    let bits: Vec<_> = digits.iter().map(|&octet| u64::from(octet & 1)).collect();
    let mut data = BitWriter::default();
    bits.iter().for_each(|&bit| data.write(Bits::new(bit, 1)));
    let octets = footer::write(data, 0, &mut Unobserved);
    assert_eq!(octets.len(), (bits.len() + 3).div_ceil(8));
    let mut data = footer::read(&octets, 0, &mut Unobserved).unwrap();
    assert!(std::iter::from_fn(|| data.read(1, "a bit").ok()).eq(bits));
}
