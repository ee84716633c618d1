//! The limits of single formats, each from both sides.

use textpress::codec::diropql::base85;

use super::{MIB, capped, padded, repeated};
use crate::Folder;

/// The source of a Yudit map from bytes to 16-bit words, with one entry.
pub fn map_source(key: &str, result: &str) -> String {
    format!(
        "SECTION=in\nENCODE=0\nKEY_WIDTH=0\nVALUE_WIDTH=1\nKEY_LENGTH=1\nVALUE_LENGTH=1\n{key} -> {result}\n"
    )
}

pub fn map() {
    // As many entries as a source can have.
    let mut source = map_source("'a", "0041");
    let entry = |number: usize| {
        let [.., first, second, third] = number.to_be_bytes();
        format!("{first:02X} {second:02X} {third:02X} -> 0041\n")
    };
    source.extend((0..16 * MIB / entry(0).len() - 100).map(entry));
    let compile = |size| capped("textpress map compile --from mys", padded(&source, size));
    compile(16 * MIB + 1).fails(1, &["--max-map"]);
    let map = compile(16 * MIB).bytes();

    // The map's comment is made longer. Its size stands after the magic and the name.
    let folder = Folder::new();
    let decode = |size: usize| {
        let (start, rest) = (&map[..48], &map[52..]);
        let (old, added) = (u32::from_be_bytes(map[48..52].try_into().unwrap()), size - map.len());
        let longer =
            [start, &(old + added as u32).to_be_bytes(), &vec![b' '; added], rest].concat();
        capped(&format!("textpress decode yudit --map '{}'", folder.write("large.my", longer)), "a")
    };
    assert_eq!(decode(16 * MIB).text(), "A");
    decode(16 * MIB + 1).fails(1, &["--max-map"]);
}

pub fn match_length() {
    let folder = Folder::new();
    let decode = |key: usize, result: usize| {
        let source = map_source(&"'a ".repeat(key), &"0041 ".repeat(result));
        let map =
            folder.write("long.my", capped("textpress map compile --from mys", source).bytes());
        capped(&format!("textpress decode yudit --map '{map}'"), "a".repeat(key))
    };
    assert_eq!(decode(1024, 1024).text(), "A".repeat(1024));
    decode(1025, 1).fails(1, &["--max-match"]);
    decode(1, 1025).fails(1, &["--max-match"]);
}

/// A loop that runs `body` on the next cell, in `passes + 1 + passes * (4 + body)` steps.
fn counted_loop(passes: usize, body: &str) -> String {
    format!("{}pr{body}ldq", "i".repeat(passes))
}

/// A program that takes exactly this many steps. A `d` on an empty cell is a step that does nothing.
fn taking(steps: usize) -> String {
    if steps < 2000 {
        return "d".repeat(steps);
    }
    let (each, rest) = ((steps - 256) / 255, (steps - 256) % 255);
    counted_loop(255, &taking(each - 4)) + &taking(rest)
}

pub fn steps() {
    let program = taking(1_000_000_000_000 - 1) + "o";
    assert_eq!(capped("textpress run", &program).bytes(), [0]);
    capped("textpress run", program + "d").fails(1, &["--max-steps"]);
}

pub fn output() {
    let count = |command: &str, input: &str| {
        let ran = capped(&format!("(textpress {command}; echo exit $? >&2) | wc -c"), input);
        (ran.printed().trim().parse::<usize>().unwrap(), ran.stderr)
    };
    let program = (0..3).fold("o".repeat(128), |body, _| counted_loop(128, &body));
    assert_eq!(count("run", &program), (256 * MIB, "exit 0\n".to_owned()));
    crate::assert_has(&count("run", &(program + "o")).1, &["--max-output", "exit 1"]);

    // The digits of 2^28 + 1, lowest first, stand for 2^28 zeros.
    let zeros = format!("1{}", " 0".repeat(27));
    assert_eq!(count("decode rle", &zeros), (256 * MIB, "exit 0\n".to_owned()));
    crate::assert_has(&count("decode rle", &(zeros + " 3")).1, &["--max-output", "exit 1"]);
}

/// Encodes `count` times `letter` and decodes it again, at the limit and one above it.
fn walk_both_ways(codec: &str, flag: &str, letter: char, count: usize) {
    let encode = |count, flags: &str| {
        capped(&format!("{} | textpress encode {codec} {flags}", repeated(letter, count)), "")
    };
    let decode = |encoded| capped(&format!("textpress decode {codec}"), encoded);
    assert!(decode(encode(count, "").bytes()).bytes() == vec![letter as u8; count]);
    encode(count + 1, "").fails(1, &[flag]);
    decode(encode(count + 1, &format!("{flag} none")).bytes()).fails(1, &[flag]);
}

pub fn commands() {
    walk_both_ways("diropqlz", "--max-commands", 'i', 128 * MIB);
}

pub fn characters() {
    walk_both_ways("gsm0342", "--max-characters", 'a', 16 * MIB);
}

/// No such program fits under the cap, so the file only claims one: a run of zeros, one for each
/// command and one for the sentinel. The longest gets as far as asking for its memory.
pub fn program_length() {
    let decode = |digits: u32| {
        let (size, pad, index, lengths) = (4u64.to_be_bytes(), [1], [0; 8], [1, 1]);
        let bytes = [&size[..], &pad, &index, &lengths, &[0; 14], &digits.to_be_bytes()].concat();
        let file = format!("DIROPQLZ{}", base85::encode(&bytes));
        capped("textpress decode diropqlz --max-commands none", file)
    };
    decode(0).fails(1, &["memory"]);
    decode(1 << 31).fails(1, &["2147483646"]);
}

pub fn header() {
    // Each octet after the first adds four more zeros to the top of the language's number.
    let decode = |octets: usize| {
        let stream = [&[0xF8][..], &vec![0x80; octets - 2], &[0x00, 0x82, 0x81]].concat();
        capped("textpress decode gsm0342", stream)
    };
    assert_eq!(decode(256).text(), "AAA");
    decode(257).fails(1, &["--max-header"]);
}

/// A parameter file with one language and this many ways to start its Huffman tree.
fn language(id: u64, huffman_sets: usize) -> String {
    let set = |id| {
        format!("[[language.huffman]]\nid={id}\nwithout-groups=[[266,1],[257,1],[256,1],[258,1]]\n")
    };
    let sets: String = (0..huffman_sets).map(set).collect();
    format!("version = 1\n[[language]]\nid = {id}\ndefaults = {{ charset = 'gsm' }}\n{sets}")
}

fn with_parameters(file: &str, command: &str, input: &[u8]) -> crate::support::Ran {
    let folder = Folder::new();
    capped(
        &format!("textpress {command} --parameters '{}'", folder.write("sets.toml", file)),
        input,
    )
}

pub fn modes() {
    // The built-in sets add at most 24.
    let best = |sets| with_parameters(&language(256, sets), "encode gsm0342 --best", b"AAA");
    assert_eq!(best(10_000 - 24).bytes(), b"\x78\x82\x81");
    best(10_001).fails(1, &["--max-modes"]);
}

pub fn parameters() {
    let file = language(256, 12_000);
    let encode = |size| with_parameters(&padded(&file, size), "encode gsm0342", b"AAA");
    assert_eq!(encode(MIB).bytes(), b"\x78\x82\x81");
    encode(MIB + 1).fails(1, &["--max-parameters"]);
}

pub fn header_number() {
    // Eight nybbles of the language's number, and then a ninth.
    let file = language(u32::MAX.into(), 1);
    let decode = |end: &[u8]| {
        with_parameters(
            &file,
            "decode gsm0342",
            &[&[0xF8][..], &[0x8F; 6], end, b"\x82\x81"].concat(),
        )
    };
    assert_eq!(decode(b"\x0F").text(), "AAA");
    decode(b"\x8F\x01").fails(1, &["32 bits"]);
}

pub fn shared_keywords() {
    let entries: String = (0..400).map(|number| format!("'{number:0250}',")).collect();
    let dictionary = |id| {
        format!(
            "[[language.dictionary]]\nid={id}\nmatch=['exact']\nthreshold=3\nkeyword-groups=[0]\n"
        )
    };
    let dictionaries: String = (1..=23).map(dictionary).collect();
    let file = language(256, 1)
        + &format!("{dictionaries}[[language.keyword-group]]\nid=0\nentries=[{entries}]\n");
    let encode = |beyond: usize| {
        with_parameters(&padded(&file, 23 * 400 * 250 - beyond), "encode gsm0342", b"AAA")
    };
    assert_eq!(encode(2 * MIB).bytes(), b"\x78\x82\x81");
    assert!(encode(2 * MIB + 1).stderr.contains("limit of 2097152"));
}
