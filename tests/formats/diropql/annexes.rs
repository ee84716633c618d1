//! The rows of the annexes' tables are the rows of our trace.

use textpress::codec::diropql::huffman::{self, Codebook, Codes};
use textpress::codec::diropql::mtf::{self, Alphabet};
use textpress::codec::diropql::rle;
use textpress::codec::trace::Trace;

const MESSAGE: &[u8] = b"bananaaa!\0";
const INDEXES: [u8; 10] = [3, 3, 4, 1, 1, 1, 0, 0, 4, 4];
const SYMBOLS: [u16; 9] = [5, 5, 6, 3, 3, 3, 1, 6, 6];

fn traced<T>(work: impl FnOnce(&mut Trace) -> T) -> Trace {
    let mut trace = Trace::default();
    work(&mut trace);
    trace
}

/// The steps that have all these fields, with `,` between the fields and `|` between the steps.
fn table(trace: &Trace, names: &[&str]) -> String {
    let rows = trace.steps().iter().filter_map(|step| {
        Some(names.iter().map(|name| step.get(name)).collect::<Option<Vec<_>>>()?.join(","))
    });
    rows.collect::<Vec<_>>().join("|")
}

#[test]
fn move_to_front_both_ways() {
    let alphabet = Alphabet::new(b"\0!abn").unwrap();
    let expected = concat!(
        r"0,b,3,b\0!an|1,a,3,ab\0!n|2,n,4,nab\0!|3,a,1,anb\0!|4,n,1,nab\0!|",
        r"5,a,1,anb\0!|6,a,0,anb\0!|7,a,0,anb\0!|8,!,4,!anb\0|9,\0,4,\0!anb",
    );
    let encoding = traced(|trace| mtf::encode_observed(MESSAGE, &alphabet, trace));
    let decoding = traced(|trace| mtf::decode_observed(INDEXES, &alphabet, trace));
    for trace in [encoding, decoding] {
        assert_eq!(table(&trace, &["i", "letter", "index", "new alphabet"]), expected);
    }
}

#[test]
fn run_length_encoding() {
    let trace = traced(|trace| rle::encode_observed(&INDEXES, trace));
    assert_eq!(
        table(&trace, &["i", "value", "zeros", "writes"]),
        "0,3,0,5|1,3,0,5|2,4,0,6|3,1,0,3|4,1,0,3|5,1,0,3|6,0,1,|7,0,2,|8,4,0,1 6|9,4,0,6|10,,0,"
    );
}

#[test]
fn run_length_decoding() {
    let trace = traced(|trace| rle::decode_observed(&SYMBOLS, 10, trace));
    assert_eq!(
        table(&trace, &["i", "symbol", "digits", "zeros", "value"]),
        "0,5,,0,3|1,5,,0,3|2,6,,0,4|3,3,,0,1|4,3,,0,1|5,3,,0,1|6,1,1,2,|7,6,,0,4|8,6,,0,4"
    );
}

#[test]
fn tree_building_mapping_and_canonical_codes() {
    let trace = traced(|trace| huffman::encode_observed(&SYMBOLS, Codes::Canonical, trace));
    assert_eq!(table(&trace, &["left", "right", "frequency"]), "1,5,3|#0,3,6|6,#1,9");
    // The annex calls these nodes a, b, c, d, f, g and e.
    assert_eq!(table(&trace, &["node", "path"]), "#2,|6,0|#1,1|#0,10|1,100|5,101|3,11");
    let canonical = "6,1,0,0|3,2,1,10|1,3,1,110|5,3,0,111";
    assert_eq!(table(&trace, &["value", "length", "shift", "codeword"]), canonical);
    let lengths = [0, 3, 0, 2, 0, 3, 1, 0, 0, 0];
    let rebuilding = traced(|trace| Codebook::from_lengths_observed(&lengths, trace));
    assert_eq!(table(&rebuilding, &["value", "length", "shift", "codeword"]), canonical);
}

/// The annex has a row for each bit, and we have those at which it reaches a leaf.
#[test]
fn huffman_decoding() {
    let (codebook, bits) = huffman::encode(&SYMBOLS, Codes::Tree);
    let trace = traced(|trace| huffman::decode_observed(&codebook, &bits, trace));
    assert_eq!(
        table(&trace, &["last bit", "codeword", "value"]),
        "2,101,5|5,101,5|6,0,6|8,11,3|10,11,3|12,11,3|15,100,1|16,0,6|17,0,6"
    );
}
