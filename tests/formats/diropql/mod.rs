//! diropql and diropqlz: `run`, the stages on the command line, limits, and large programs.

mod annexes;
mod limits;
mod notations;

use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::process::{Command, Stdio};

use textpress::codec::diropql::container::Container;
use textpress::codec::diropql::huffman::{self, Codes};
use textpress::codec::diropql::{self, Content, Error, Interpreter, Overflow, bwt, diropqlz};
use textpress::codec::trace::Trace;

use crate::support::{TEXTPRESS, as_people_save, textpress};

const PRINTS_A: &str = "iiiiiiii\np r iiiiiiii l d q\nr i o\n";
/// Holds `iiiiio`, and ends in the symbol 2.
const FINAL_TWO: &str = "DIROPQLZ00000000020ssI2000000RaF50{{a900000000000QV3";
const CLAIMS_2_TO_THE_70: &str = "DIROPQLZ000000000A1^@s6000000RaF20s;U400000000000KfnM00000004j";

fn random(letters: &[u8], length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(4);
    (0..length).map(|_| letters[random.usize(..letters.len())]).collect()
}

#[test]
fn run_tells_a_file_from_a_program_however_either_is_saved() {
    let file = diropqlz::encode(PRINTS_A.as_bytes()).unwrap();
    let wrapped = format!("\n{}\n  {}\n", &file[..30], &file[30..]);
    for text in [PRINTS_A, &wrapped] {
        for (how, saved) in as_people_save(text) {
            assert_eq!(textpress(&["run"], saved).text(), "A", "{how}");
        }
    }
    for (how, saved) in as_people_save(PRINTS_A) {
        assert_eq!(textpress(&["encode", "diropqlz"], saved).text(), file, "{how}");
    }
    assert!(diropqlz::decode(format!("\u{FEFF}{wrapped}").as_bytes()).is_ok());
}

#[test]
fn a_file_is_never_silently_taken_for_a_program() {
    let file = diropqlz::encode(b"io").unwrap();
    let unmarked: Vec<u8> = file.encode_utf16().flat_map(u16::to_le_bytes).collect();
    textpress(&["run"], unmarked).fails(1, &["UTF-16", "byte-order mark"]);
    textpress(&["encode", "diropqlz"], &file).fails(0, &["looks like a diropqlz file"]);
    assert!(textpress(&["decode", "diropql"], &file).stderr.contains("textpress run"));
}

#[test]
fn a_file_whose_start_is_damaged_is_not_run_as_a_program() {
    let file = diropqlz::encode("io").unwrap();
    let cases = [
        format!("Here it is:\n{file}"),
        format!("\"{file}\""),
        format!("> {}\n> {}", &file[..20], &file[20..]),
        file.replacen("DIROPQLZ", "diropqlz", 1),
        file.replacen("DIROPQLZ", "DIR0PQLZ", 1),
        file[1..].to_owned(),
        format!("{}\n{}", &file[8..30], &file[30..]),
    ];
    for text in cases {
        let ran = textpress(&["run"], &text);
        ran.fails(1, &["does not start with DIROPQLZ", "decode diropql"]);
        assert!(ran.stdout.is_empty(), "{text}");
    }
    let pasted = format!("{}\u{A0}{}", &file[..20], &file[20..]);
    textpress(&["run"], pasted).fails(1, &["byte 20", "no-break space"]);
    let banner = format!("NOT DIROPQLZ: {}1{0}\n{PRINTS_A}", "0".repeat(60));
    assert_eq!(textpress(&["run"], banner).text(), "A");
}

#[test]
fn the_library_does_not_run_a_file_as_a_program_unless_told_to() {
    let file = diropqlz::encode("iiiiio").unwrap();
    for (text, content) in [(&file[..], Content::File), (&file[1..], Content::DamagedFile)] {
        assert_eq!(Content::of(text.as_bytes()), content);
        assert_eq!(diropql::decode(text), Err(Error::NotAProgram));
        assert_eq!(Interpreter::new().run(text, &mut Vec::new()), Ok(()));
    }
    assert_eq!(diropql::decode("NOT DIROPQLZ: iio"), Ok(vec![2]));
}

/// The first program prints nothing more for years, and the second prints until the pipe is closed.
#[test]
fn output_appears_while_the_program_runs() {
    let most = u64::MAX.to_string();
    let start = |arguments: &[&str], program: &str| {
        let mut child = Command::new(TEXTPRESS)
            .args(arguments)
            .args(["--max-steps", &most, "--max-output", &most])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
        let mut first = [0];
        child.stdout.take().unwrap().read_exact(&mut first).unwrap();
        assert_eq!(&first, b"A");
        child
    };
    let mut quiet = start(&["decode", "diropql"], &format!("{PRINTS_A} r {}", limits::counting(9)));
    quiet.kill().unwrap();
    quiet.wait().unwrap();
    let endless = diropqlz::encode(format!("{PRINTS_A} poq")).unwrap();
    assert!(start(&["run"], &endless).wait().unwrap().success());
}

/// Long enough to be paused several times, and with a loop that is too large to fold.
#[test]
fn a_drained_run_prints_and_stops_as_single_steps_do() {
    let nested = format!("i{}od{}", "p".repeat(600_000), "q".repeat(600_000));
    let dividing = "pdrdprirrqrpipdlirqrirrqlllllq rpdqrpdqropdqlll";
    let dividing = format!("ip r{}riiiiiiil {dividing} lq", "i".repeat(250));
    for program in ["ipoq", &dividing, &format!("io{nested}ipoq")] {
        let interpreter = Interpreter::new().max_steps(3_500_000);
        let (mut expected, mut pieces, mut last) = (Vec::new(), Vec::new(), Vec::new());
        let stopped = interpreter.run_observed(program, &mut expected, &mut Trace::with_limit(0));
        let result = interpreter.run_draining(program, &mut last, |output| {
            pieces.push(std::mem::take(output));
            ControlFlow::Continue(())
        });
        assert!(matches!(result, Err(Error::StepLimit { .. })) && result == stopped, "{result:?}");
        assert!(pieces.len() >= 2 && [pieces.concat(), last].concat() == expected);
    }
}

#[test]
fn the_container_has_no_place_for_an_eleventh_symbol() {
    let contain = |symbol| {
        let (codebook, payload) = huffman::encode(&[symbol], Codes::Canonical);
        Container::new(0, &codebook, payload).map(|container| container.lengths[9])
    };
    assert_eq!(contain(9), Ok(1));
    assert_eq!(contain(10), Err(Error::TooLong { found: 11, limit: 10 }));
}

#[test]
fn an_unmatched_loop_has_a_line_and_a_column_and_nothing_runs() {
    for end in ["\n", "\r\n", "\r"] {
        let ran = textpress(&["run"], format!("io{end}{end}é€ q"));
        ran.fails(1, &["line 3, column 4", "no matching p"]);
        assert!(ran.stdout.is_empty());
    }
    let file = diropqlz::encode(b"i\n i p").unwrap();
    textpress(&["run"], file).fails(1, &["the decompressed program", "column 3"]);
}

#[test]
fn each_limit_is_named_with_its_flag() {
    textpress(&["run"], "ipq").fails(1, &["1000000000000 steps", "never ends", "--max-steps"]);
    let ran = textpress(&["run", "--max-output", "3"], "ipoq");
    ran.fails(1, &["3 bytes", "--max-output"]);
    assert_eq!(ran.stdout, [1, 1, 1]);
    textpress(&["run"], CLAIMS_2_TO_THE_70).fails(1, &["134217728 commands", "--max-commands"]);
    textpress(&["encode", "diropqlz", "--max-commands", "3"], "i i i o").fails(1, &["3 commands"]);
    textpress(&["encode", "diropqlz", "--max-commands", "4"], "i i i o").fails(0, &[]);
    textpress(&["encode", "diropqlz-text", "--max-commands", "3"], "A").fails(1, &["3 commands"]);
    let unlimited = ["decode", "diropqlz", "--max-commands", &u64::MAX.to_string()];
    textpress(&unlimited, CLAIMS_2_TO_THE_70).fails(1, &["2147483646 commands"]);
    textpress(&["decode", "rle"], "1 ".repeat(80)).fails(1, &["268435456", "--max-output"]);
}

#[test]
fn a_dialect_is_named_whether_refused_or_read() {
    textpress(&["run"], FINAL_TWO).fails(1, &["final-2", "--lenient"]);
    let ran = textpress(&["run", "--lenient"], FINAL_TWO);
    ran.fails(0, &["final-2"]);
    assert_eq!(ran.stdout, [5]);
}

/// These are dialects/pad-9, pad-8-not-zero, two-final-2s and length-x64 of the vectors.
#[test]
fn lenient_reads_no_more_than_the_three_dialects() {
    let files = [
        ("DIROPQLZ00000000022><{9000000RjL30s;U400062000000N4N", "9 unused bits"),
        ("DIROPQLZ00000000022mk;8000000RjL30s;U400062000000N8*", "must be 0"),
        ("DIROPQLZ00000000020ssI2000000RRI50{{a900000000000QW!", "2 is never written"),
        ("DIROPQLZ000000001h1ONa4000000Rsa70ssO600000000000Egf", "length-x64"),
    ];
    for (file, words) in files {
        textpress(&["decode", "diropqlz", "--lenient"], file).fails(1, &[words]);
    }
    let plain = textpress(&["decode", "diropqlz", "--lenient"], diropqlz::encode("iio").unwrap());
    assert_eq!((plain.printed().as_str(), plain.stderr.as_str()), ("iio", ""));
}

#[test]
#[allow(deprecated)]
fn the_earlier_names_of_the_dialect_types_still_work() {
    let decoder = diropqlz::Decoder::new().strictness(diropqlz::Strictness::Lenient);
    assert_eq!(decoder.decode(FINAL_TWO).unwrap().dialects, [diropqlz::Dialect::FinalTwo]);
}

#[test]
fn every_codec_takes_any_bytes_through_a_pipe() {
    let all: Vec<u8> = (0..=255).collect();
    for bytes in [Vec::new(), b"\xFF\xFEa\0\n".to_vec(), random(&all, 3000)] {
        for codec in ["diropql", "diropqlz-text", "bwt", "mtf", "rle", "huffman", "base85"] {
            let encoded = textpress(&["encode", codec], &bytes).bytes();
            assert_eq!(textpress(&["decode", codec], encoded).bytes(), bytes, "{codec}");
        }
    }
}

#[test]
fn a_long_written_form_comes_out_whole() {
    let ran = textpress(&["decode", "rle", "--numbers"], "0 ".repeat(17));
    assert!(ran.text() == vec!["0"; (1 << 17) - 1].join(" ") + "\n");
}

#[test]
fn a_program_written_in_pieces_is_the_one_written_whole() {
    let bytes = random(b"etaoin shrdlu", 150_000);
    assert!(textpress(&["encode", "diropql"], &bytes).text() == diropql::encode(&bytes));
    let by_line = [diropql::encode(b"one"), diropql::encode(b"two")].join("\n") + "\n";
    assert_eq!(textpress(&["encode", "diropql", "--lines"], "one\ntwo\n").text(), by_line);
}

#[test]
fn deep_nesting_uses_no_call_stack() {
    let program = format!("i{}od{}o", "p".repeat(200_000), "q".repeat(200_000));
    assert_eq!(diropql::decode(program.as_bytes()), Ok(vec![1, 0]));
    let (mut output, mut trace) = (Vec::new(), Trace::with_limit(0));
    Interpreter::new().run_observed(program.as_bytes(), &mut output, &mut trace).unwrap();
    assert_eq!((output, trace.omitted()), (vec![1, 0], program.len() as u64));
}

#[test]
fn a_search_on_a_tape_with_no_zero_meets_the_step_limit() {
    let program = "ir".repeat(10_000) + "prq";
    let result = diropql::decode(program.as_bytes());
    assert!(matches!(result, Err(Error::StepLimit { offset: 20_002, .. })), "{result:?}");
}

#[test]
fn written_programs_are_short_and_never_reach_a_wrap_or_a_clamp() {
    assert!(diropql::encode(b"Hello world!").len() <= 110);
    let bytes = random(&(0..=255).collect::<Vec<_>>(), 500);
    let program = diropql::encode(&bytes);
    assert!(program.len() < 16 * bytes.len(), "{}", program.len());
    let (mut output, mut trace) = (Vec::new(), Trace::default());
    let interpreter = Interpreter::new().overflow(Overflow::Wrap);
    interpreter.run_observed(program.as_bytes(), &mut output, &mut trace).unwrap();
    assert_eq!((output, trace.omitted()), (bytes, 0));
    let mut clauses = trace.steps().iter().map(|step| step.clause());
    assert!(!clauses.any(|clause| matches!(clause, Some("cell-wraps" | "pointer-wraps"))));
}

/// Long enough for every fast path, several sections of ranks and the second thread.
#[test]
fn long_programs_round_trip() {
    let runs = ["i".repeat(140_000), "ro".repeat(70_000)].concat().into_bytes();
    for program in [random(b"dilopqr", 300_000), runs] {
        let file = diropqlz::encode(&program).unwrap();
        assert!(diropqlz::decode(file.as_bytes()).unwrap().as_bytes() == program);
    }
}

#[test]
fn a_long_bwt_of_many_letters_round_trips_and_damage_to_it_is_found() {
    let message = random(b"\0abcdefghij\xFF", 40_000);
    let mut transformed = bwt::encode(&message[..]).unwrap();
    assert!(bwt::decode(transformed.clone()).unwrap() == message);
    // Swapping unlike neighbours splits the one cycle in two.
    let unlike = |pair: &[u8]| pair[0] != pair[1] && !pair.contains(&0);
    let at = transformed.text.windows(2).position(unlike).unwrap();
    transformed.text.swap(at, at + 1);
    assert!(matches!(bwt::decode(transformed), Err(Error::ShortCycle { rows: 40_001, .. })));
}
