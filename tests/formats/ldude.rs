//! DUDE and LDUDE: the whole of Unicode, warnings, and labels as people save them.

use textpress::codec::ldude::{self, CodePoint, Decoder, Encoder, Error, Variant};

use crate::support::{Ran, as_people_save, textpress};

fn scalar_values() -> impl Iterator<Item = char> {
    char::MIN..=char::MAX
}

/// How many of the characters are Hangul, and how many are not.
fn by_script(characters: impl Iterator<Item = char>) -> (usize, usize) {
    let (hangul, other): (Vec<_>, Vec<_>) = characters.partition(|&character| character >= '가');
    (hangul.len(), other.len())
}

/// The output of a run that must have had nothing to warn of.
#[track_caller]
fn quietly(ran: Ran) -> String {
    assert_eq!(ran.stderr, "");
    ran.text()
}

#[test]
fn ldude_is_one_to_one_on_every_scalar_value() {
    let mut taken = vec![false; 0x11_0000];
    for character in scalar_values() {
        let value = Variant::Ldude.reorder(character);
        assert!(!std::mem::replace(&mut taken[value as usize], true), "{value:?} is used twice");
        assert_eq!(Variant::Ldude.restore(value), Some(character));
    }
    assert_eq!(taken.into_iter().filter(|&taken| taken).count(), 1_112_064);
}

#[test]
fn every_scalar_value_comes_back() {
    let text: String = scalar_values().collect();
    for variant in [Variant::Dude, Variant::Ldude] {
        assert!(ldude::decode(ldude::encode(&text, variant), variant).as_ref() == Ok(&text));
    }
}

#[test]
fn the_repair_moves_the_fewest_characters_possible() {
    let differs = |&each: &char| Variant::Ldude.reorder(each) != Variant::LdudeDraft.reorder(each);
    assert_eq!(by_script(scalar_values().filter(differs)), (912, 898));

    // Each character that arrives at a taken value forces one move.
    let mut taken = vec![false; 0x11_0000];
    let collides = |&each: &char| {
        std::mem::replace(&mut taken[Variant::LdudeDraft.reorder(each) as usize], true)
    };
    assert_eq!(scalar_values().filter(collides).count(), 1810);
}

#[test]
fn the_draft_names_every_character_that_it_loses_once() {
    let lost =
        || scalar_values().filter(|&each| Variant::LdudeDraft.round_trip(each) != Some(each));
    assert_eq!(by_script(lost()), (912, 963));

    let text: String = ('\u{4E00}'..='\u{D7FF}').collect();
    let ran = textpress(&["encode", "ldude-draft"], text.repeat(2));
    let warnings: Vec<_> = ran.stderr.lines().filter(|line| line.contains("come back")).collect();
    assert_eq!((ran.code, warnings.len()), (Some(0), 1875));
    for (warning, character) in warnings.iter().zip(lost()) {
        assert!(warning.contains(&format!("line 1: U+{:04X} {character} will", character as u32)));
    }
    assert_eq!(warnings.iter().filter(|line| line.contains("refuse")).count(), 66);

    textpress(&["encode", "ldude-draft"], "a\n꽃\n")
        .fails(0, &["line 2: U+AF43 꽃", "as U+AF33 꼳"]);
    quietly(textpress(&["encode", "ldude"], "꽃웹九倬\n"));
}

#[test]
fn any_split_of_a_label_decodes_alike() {
    let code_points: Vec<_> = "Proč-세계-中文😀".chars().map(CodePoint::from).collect();
    let mut label = Vec::new();
    Encoder::new(Variant::Ldude).push(code_points.iter().copied(), &mut label);
    let end = label.len() as u64;
    label.extend(b"tt");
    for split in 0..=label.len() {
        let (mut decoder, mut decoded) = (Decoder::new(Variant::Ldude), Vec::new());
        decoder.push(&label[..split], &mut decoded).unwrap();
        decoder.push(&label[split..], &mut decoded).unwrap();
        assert_eq!(decoded, code_points, "split at {split}");
        assert_eq!(decoder.finish(), Err(Error::CutOff { offset: end }));
    }
}

#[test]
fn an_error_comes_after_the_good_text_and_stays() {
    let (mut decoder, mut decoded) = (Decoder::new(Variant::Dude), Vec::new());
    let error = Err(Error::NotBase32 { offset: 1, found: b'l' });
    assert_eq!(decoder.push(b"blb", &mut decoded), error);
    assert_eq!(decoder.push(b"b", &mut decoded), error);
    assert_eq!(decoder.finish(), error);
    assert_eq!(decoded, ['a'.into()]);
}

#[test]
fn capitals_are_flagged_as_in_the_examples_and_survive_any_case_of_the_label() {
    let (text, label) = ("Pročprostěnemluvíčesky\n", "uAukfycypkfepzpzfmibmtb3m8ayiqtik\n");
    assert_eq!(quietly(textpress(&["encode", "ldude"], text)), label);
    assert_eq!(quietly(textpress(&["decode", "ldude"], label)), text);
    assert_eq!(quietly(textpress(&["decode", "ldude"], label.to_lowercase())), text);

    let shouted = textpress(&["decode", "ldude"], label.to_uppercase());
    shouted.fails(0, &["U+0072 r has an upper-case flag", "--code-points"]);
    assert_eq!(shouted.text(), text);
}

#[test]
fn a_flag_on_a_hyphen_is_not_dropped_silently() {
    textpress(&["encode", "dude", "--code-points"], "U+002D").fails(0, &["U+002D", "flag"]);
}

#[test]
fn a_label_is_too_long_for_dns_at_64_characters() {
    for direction in ["encode", "decode"] {
        quietly(textpress(&[direction, "dude"], "-".repeat(63)));
        textpress(&[direction, "dude"], "-".repeat(64))
            .fails(0, &["line 1", "64 characters", "63"]);
    }
}

#[test]
fn files_are_read_however_they_were_saved() {
    let (text, list) = ("žluť\n\n中文\n", "u+0061 U+4E2D\n u+002D\n");
    let labels = quietly(textpress(&["encode", "ldude"], text));
    let label = quietly(textpress(&["encode", "ldude", "--code-points"], list));
    let padded = labels.replace('\n', " \t\n ");
    for (arguments, input, output) in [
        (&["encode", "ldude"][..], text, &*labels),
        (&["decode", "ldude"], &labels, text),
        (&["decode", "ldude"], padded.trim_end(), text),
        (&["encode", "ldude", "--code-points"], list, &label),
        (
            &["decode", "ldude", "--code-points"],
            &format!("\n {label}\n"),
            "u+0061\nU+4E2D\nu+002D\n",
        ),
    ] {
        for (how, saved) in as_people_save(input) {
            assert_eq!(quietly(textpress(arguments, saved)), output, "{arguments:?}, {how}");
        }
    }
}

#[test]
fn white_space_around_a_text_is_kept_and_pointed_out() {
    let ran = textpress(&["encode", "dude"], "a \n\u{FEFF}a\n");
    ran.fails(
        0,
        &["line 1: the text ends with white space", "line 2: the text starts with a byte-order"],
    );
    assert_eq!(textpress(&["decode", "dude"], ran.stdout).text(), "a \n\u{FEFF}a\n");
}

#[test]
fn a_line_end_inside_a_text_is_refused() {
    for text in ["a\nb", "a\r"] {
        let label = ldude::encode(text, Variant::Dude);
        textpress(&["decode", "dude"], label).fails(1, &["line 1", "--code-points"]);
    }
}

#[test]
fn errors_say_where_and_what_to_do() {
    let decode = |flags: &[&str], input| textpress(&[&["decode", "dude"], flags].concat(), input);
    decode(&[], "b\n  bl\n").fails(1, &["line 2: byte 3: 'l'"]);
    decode(&[], "b.b\n").fails(1, &["byte 1", "a line of its own"]);
    decode(&[], "b\x1B[2J\n").fails(1, &["'\\x1b'"]);
    decode(&["--case-sensitive"], "Tb\n").fails(1, &["byte 0", "--case-sensitive"]);
    decode(&["--code-points"], "b\nb\n").fails(1, &["byte 1", "--lines"]);
    textpress(&["encode", "dude", "--code-points"], "中").fails(1, &["byte 0", "plain text"]);

    let ran = decode(&["--keep-going"], "bt\nb\n");
    assert_eq!((ran.code, ran.printed()), (Some(1), "\na\n".to_owned()));
}

#[test]
fn one_label_of_code_points_is_streamed() {
    let flags = ["dude", "--code-points", "--max-input", "1000", "--max-line", "1000"];
    let convert = |direction, input: &str| textpress(&[&[direction], &flags[..]].concat(), input);
    let list = "u+1F600\nU+0436\n".repeat(15_000);
    let label = convert("encode", &list).text();
    assert!(convert("decode", &label).text() == list);

    // The white space is longer than a piece, so it could pass for the end of the label.
    convert("decode", &format!(" b{}b", " ".repeat(300_000))).fails(1, &["byte 2: ' '"]);
}
