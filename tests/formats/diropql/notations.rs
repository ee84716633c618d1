//! The written forms of the stages, on the command line.

use textpress::codec::diropql::diropqlz;

use crate::support::{as_people_save, textpress};

#[test]
fn the_stages_pipe_into_one_another() {
    let indexes = textpress(&["encode", "mtf", "--alphabet", r"\0!abn"], "bananaaa!\0").text();
    let symbols = textpress(&["encode", "rle", "--numbers"], indexes).text();
    let coded = textpress(&["encode", "huffman", "--numbers"], symbols).text();
    assert_eq!(coded, "lengths 0 3 0 2 0 3 1 0 0 0; bits 111111010101011000\n");
    let contents = "index 1; lengths 3 3 0 2 0 2 2; bits 100001111110";
    let text = textpress(
        &["encode", "base85"],
        textpress(&["encode", "diropqlz-header"], contents).bytes(),
    )
    .text();
    assert_eq!(format!("DIROPQLZ{text}"), diropqlz::encode("iiiiio").unwrap());
}

#[test]
fn written_forms_may_be_typed_as_the_annexes_print_them() {
    let typed = "Lengths: {0, 3, 0, 2, 0, 3, 1}\nBits: 111 111 0 10\n10 10 110 0 0\n";
    for (how, saved) in as_people_save(typed) {
        let ran = textpress(&["decode", "huffman", "--numbers"], saved);
        assert_eq!(ran.text(), "5 5 6 3 3 3 1 6 6\n", "{how}");
    }
    for (how, saved) in as_people_save("4\nannb\n\\0aa\n") {
        assert_eq!(textpress(&["decode", "bwt"], saved).text(), "banana", "{how}");
    }
}

#[test]
fn a_mistyped_form_is_refused_with_its_place() {
    textpress(&["decode", "mtf"], "1 256").fails(1, &["byte 2", "'256'", "0 to 255"]);
    textpress(&["decode", "rle"], "3 -1").fails(1, &["byte 2", "'-1'"]);
    textpress(&["decode", "bwt"], r"1 a\n").fails(1, &["byte 3", "backslash"]);
    textpress(&["decode", "huffman"], "lengths 1 1").fails(1, &["the end", "bits"]);
    textpress(&["decode", "huffman"], "lengths 1 1; bits 012").fails(1, &["binary digits"]);
    textpress(&["decode", "huffman"], "codes 1=0 1=1; bits").fails(1, &["listed twice"]);
    textpress(&["decode", "huffman"], "codes 1=0 2=11; bits").fails(1, &["starts with 10"]);
    textpress(&["decode", "huffman"], "codes 256=0; bits 0").fails(1, &["256", "--numbers"]);
    let header = |contents: &str| textpress(&["encode", "diropqlz-header"], contents);
    header("lengths 1 1; bits 0").fails(1, &["byte 0", "the word index"]);
    header(&format!("index 1; lengths {}; bits 0", "1 ".repeat(11))).fails(1, &["11 lengths"]);
    textpress(&["encode", "mtf", "--alphabet", "aba"], "").fails(2, &["--alphabet", "twice"]);
}
