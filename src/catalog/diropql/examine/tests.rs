use super::anatomy::{Habit, Stages};
use super::*;
use crate::catalog;
use crate::codec::diropql::diropqlz;
use crate::harness::Suite;
use crate::harness::vectors::Expectation;

fn request(codec: &str, direction: Direction, input: impl Into<Vec<u8>>) -> Request {
    Request::new(catalog::find(codec).unwrap(), direction, Options::default(), input.into())
}

fn file(program: &[u8], habits: &[Habit]) -> Vec<u8> {
    let stages = Stages::of(program, habits).unwrap();
    stages.fields(stages.lengths(), habits).unwrap().file(habits)
}

/// Otherwise `diff` would judge an input differently from `check`.
#[test]
fn each_vector_has_the_standing_that_it_states() {
    let suite = Suite::built_in();
    let mut wrong = Vec::new();
    for case in suite.cases.iter().filter(|case| case.family() == "diropql") {
        let meaning = match &case.expectation {
            Expectation::Reject(refusal) => refusal.meaning.clone(),
            _ if case.may_reject => case.request.convert().ok(),
            _ => None,
        };
        let standing = Diropql.standing(&case.request);
        let agrees = match &standing {
            Standing::Wide => case.wide,
            Standing::Recommended => false,
            Standing::Refusable(plain) => Some(plain) == meaning.as_ref(),
            Standing::Covered => !case.wide && meaning.is_none(),
            Standing::Convention => {
                let conventions = ["matching", "limits", "cell-wraps", "dialects", "huffman-lone"];
                let is_damaged_text =
                    case.request.codec() == "diropqlz-text" && case.request.convert().is_err();
                is_damaged_text
                    || case.clauses.iter().any(|clause| conventions.contains(&clause.as_str()))
            }
        };
        wrong.extend((!agrees).then_some((&case.id, standing)));
        let own = case.request.convert().ok();
        assert_eq!(own.and_then(|own| Diropql.departure(&case.request, &own)), None, "{}", case.id);
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_notation_is_read_for_its_values() {
    let forms: [(&str, &[u8], &[&str], &str); 4] = [
        ("rle", &[1, 1, 2], &["[3, 3, 4]", "(3,3,4)\r\n", "{3, 3, 4}"], "[3, 34]"),
        ("mtf", b"dd", &["[100, 0]", "[1, 0]", "[0, 0]"], "[2, 0]"),
        (
            "bwt",
            b"io",
            &[r#"("o\0i", 1)"#, r"('o\x00i', 1)", r#"[1, "o\u0000i"]"#, "o$i 1", "1 o\0i"],
            r#"("o\0i", 2)"#,
        ),
        (
            "huffman",
            &[4, 3],
            &[r#"{"lengths": [0, 0, 0, 1, 1], "bits": [1, 0]}"#, "codes 3=0 4=1; bits 1 0"],
            "codes 3=1 4=0; bits 01",
        ),
    ];
    for (codec, input, same, other) in forms {
        let request = request(codec, Direction::Encode, input);
        let ours = request.convert().unwrap();
        same.iter().for_each(|form| assert!(request.same_output(form.as_bytes(), &ours), "{form}"));
        assert!(!request.same_output(other.as_bytes(), &ours), "{other}");
    }
}

#[test]
fn a_huffman_code_departs_by_its_ties_or_by_its_size() {
    let clause = |message: &[u8], output: &str| {
        let departure =
            Diropql.departure(&request("huffman", Direction::Encode, message), output.as_bytes());
        departure.map(|departure| departure.clause)
    };
    let tied = [0, 1, 2, 3, 3];
    assert_eq!(clause(&tied, "lengths 2 2 2 2; bits 00 01 10 11 11"), Some("huffman-ties"));
    assert_eq!(clause(&tied, "lengths 1 2 3 3; bits 0 10 110 111 111"), Some("huffman-tree"));
    assert_eq!(clause(&[3, 4, 4], "codes 3=1 4=0; bits 100"), Some("huffman-canonical"));
    // The merged nodes of 0 and 1 and of 2 and 3 weigh the same, and either may join 4.
    assert_eq!(clause(&[0, 1, 2, 3, 4], "lengths 2 2 3 3 2; bits 00 01 110 111 10"), None);
}

#[test]
fn the_readings_that_the_annexes_allow_are_departures_and_no_others_are() {
    let clause = |codec, input: &str, output: &[u8]| {
        Diropql
            .departure(&request(codec, Direction::Decode, input), output)
            .map(|found| found.clause)
    };
    let (high, round) = ("i".repeat(233) + "o", format!("i{}o", "r".repeat(10_000)));
    assert_eq!(clause("diropql", &high, "é".as_bytes()), Some("output-bytes"));
    assert_eq!(clause("diropql", &high, "è".as_bytes()), None);
    assert_eq!(clause("diropql", &round, &[0]), Some("last-cell"));
    assert_eq!(clause("diropql", "do", &[255]), None);
}

#[test]
fn a_decoder_may_have_the_list_of_a_file_and_may_keep_the_sentinel() {
    let is_right = |codec, input: &str, output: &[u8]| {
        request(codec, Direction::Decode, input).could_give(Some(output))
    };
    assert!(is_right("mtf", "4 1 3\n", b"o\0i") && !is_right("mtf", "4 1 3\n", b"o\0l"));
    assert!(is_right("bwt", "1 o\\0i\n", b"io\0") && !is_right("bwt", "1 o\\0i\n", b"\0io"));
}

/// Each file is damaged here at one stage, and made rightly from there on.
#[test]
fn a_mistake_is_traced_to_the_stage_that_made_it() {
    use crate::codec::diropql::mtf::{self, Alphabet};
    use crate::codec::diropql::rle;

    let program = b"iiiiiiiipriiiiiiiildqrio";
    let right = || Stages::of(program, &[]).unwrap();
    let from_indexes =
        |indexes: Vec<u8>| Stages { symbols: rle::encode(&indexes), indexes, ..right() };
    let from_text = |text: &[u8], letters: &[u8]| {
        from_indexes(mtf::encode(text, &Alphabet::new(letters).unwrap()).unwrap())
    };
    let text = right().transformed.text;
    let mut first_column = text.clone();
    first_column.sort_unstable();
    let plus_one = right()
        .symbols
        .iter()
        .map(|&symbol| if symbol > 1 { symbol - 1 } else { symbol })
        .collect();
    let wrong = [
        ("bwt", from_text(&first_column, b"\0dilopqr")),
        ("mtf", from_text(&text, b"dilopqr\0")),
        ("rle", Stages { symbols: plus_one, ..right() }),
    ];
    let request = request("diropqlz", Direction::Encode, program);
    let stage = |file: &[u8]| Diropql.first_difference(&request, file).map(|found| found.stage);
    for (name, stages) in wrong {
        assert_eq!(stage(&stages.fields(stages.lengths(), &[]).unwrap().file(&[])), Some(name));
    }
    assert_eq!(stage(&file(program, &[Habit::LengthTimes64])), Some("header"));
    assert_eq!(stage(&file(program, &[Habit::Ascii85])), Some("base85"));
    assert_eq!(stage(&file(program, &[])), None);
}

#[test]
fn a_text_is_compared_from_its_own_program_onward() {
    let request = request("diropqlz-text", Direction::Encode, "\u{5}");
    let stage = |program, habits| {
        Diropql.first_difference(&request, &file(program, habits)).map(|found| found.stage)
    };
    assert_eq!(stage(b"iiiiiidor", &[]), None);
    assert_eq!(stage(b"iiiior", &[]), Some("diropql"));
    assert_eq!(stage(b"iiiiior", &[Habit::OwnLetters]), Some("mtf"));
    assert_eq!(stage(b"iiiiio", &[Habit::HighDigitFirst]), Some("rle"));
    assert_eq!(stage(b"iiiiio", &[Habit::LengthTimes64]), Some("header"));
}

/// The files are those of the vectors, which were worked out apart from this code.
#[test]
fn each_rival_explains_its_own_files_and_no_other_rivals() {
    let suite = Suite::built_in();
    let examples = [
        ("length-in-bits", "length-in-bits", "ddr"),
        ("pad-8", "pad-8", "ddr"),
        ("final-2", "final-2", "iil"),
        ("pad-8+final-2", "pad-8-and-final-2", "iio"),
        ("length-x64", "length-x64-lenient", "iiiiioriiiiiior"),
        ("seven-letters", "seven-letters", "iiiiio"),
        ("ascii85", "ascii85", "iiiiio"),
    ];
    for (id, case, program) in examples {
        let case =
            suite.cases.iter().find(|own| own.id == format!("diropqlz/dialects/{case}")).unwrap();
        let (theirs, ours) = (&case.request.input, diropqlz::encode(program).unwrap());
        let [writing, reading, reading_ours] = [
            request("diropqlz", Direction::Encode, program),
            request("diropqlz", Direction::Decode, theirs.clone()),
            request("diropqlz", Direction::Decode, ours.clone()),
        ];
        let rivals = Diropql.rivals(writing.codec, writing.direction);
        let could_give = rivals.iter().find(|rival| rival.id == id).unwrap().could_give;
        assert!(
            could_give(&writing, Some(theirs)) && !could_give(&writing, Some(ours.as_bytes())),
            "{id}"
        );
        assert!(
            could_give(&reading, Some(program.as_bytes())) && !could_give(&reading, None),
            "{id}"
        );
        assert!(!could_give(&reading_ours, Some(program.as_bytes())), "{id}");
        for other in rivals.iter().filter(|other| !other.id.contains(id)) {
            assert!(!(other.could_give)(&writing, Some(theirs)), "{} explains {id}", other.id);
        }
    }
}

#[test]
fn a_plain_command_gets_enough_inputs_of_every_codec() {
    let suite = Suite::built_in();
    for (codec, &direction) in super::super::FAMILY
        .codecs
        .iter()
        .flat_map(|codec| Direction::BOTH.iter().map(move |way| (codec, way)))
    {
        let is_plain = |request: &Request| {
            (request.codec(), request.direction) == (codec.id, direction)
                && request.options.is_empty()
                && matches!(Diropql.standing(request), Standing::Covered | Standing::Refusable(_))
        };
        let listed = suite.cases.iter().filter(|case| is_plain(&case.request)).count();
        let short = Diropql.short_inputs(codec, direction).into_iter().filter(is_plain).count();
        let mut random = fastrand::Rng::with_seed(7);
        let generated = (0..50).filter(|_| {
            let entropy: Vec<u8> = (0..64).map(|_| random.u8(..)).collect();
            let input = (codec.generator.input)(
                &mut arbitrary::Unstructured::new(&entropy),
                direction,
                &Options::default(),
            );
            input.is_ok_and(|input| is_plain(&request(codec.id, direction, input)))
        });
        let counts = (listed, short, generated.count());
        assert!(
            counts.0 >= 8 && counts.1 >= 40 && counts.2 >= 35,
            "{direction} {}: {counts:?}",
            codec.id
        );
    }
}
