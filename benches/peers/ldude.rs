//! LDUDE beside the program in its draft.

use std::ffi::CString;
use std::hint::black_box;
use std::process::Command;

use textpress::codec::ldude::{self, CodePoint, Comparison, Decoder, Encoder, Variant};

use crate::measure::{Bench, Job, TEXTPRESS};

#[path = "../../tests/support/ldude_draft.rs"]
mod draft;

const LARGE: usize = 50_000_000;

pub fn run(bench: &mut Bench) {
    in_process(bench);
    whole_process(bench);
}

fn encode(code_points: &[CodePoint], label: &mut Vec<u8>) {
    label.clear();
    Encoder::new(black_box(Variant::LdudeDraft)).push(code_points.iter().copied(), label);
}

fn decode(label: &[u8], code_points: &mut Vec<CodePoint>) {
    code_points.clear();
    let mut decoder = Decoder::new(black_box(Variant::LdudeDraft));
    decoder.push(label, code_points).and_then(|()| decoder.finish()).unwrap();
}

/// Both sides convert between flagged code points and labels, in buffers that they reuse.
fn in_process(bench: &Bench) {
    let Some(builder) = bench.needs("LDUDE, in process", "../peers/build-ldude") else { return };
    let built = Command::new(&builder).arg(bench.scratch()).status();
    assert!(built.is_ok_and(|status| status.success()), "{} failed", builder.display());
    let mut program = draft::Program::load(bench.scratch());

    let texts = draft::examples();
    let ours: Vec<Vec<_>> =
        texts.iter().map(|text| text.chars().map(CodePoint::from).collect()).collect();
    let theirs: Vec<_> = ours.iter().map(|code_points| draft::numbered(code_points)).collect();
    let labels: Vec<_> = theirs
        .iter()
        .map(|(numbers, flags)| CString::new(program.encode(numbers, flags)).unwrap())
        .collect();
    let (mut label, mut decoded) = (Vec::new(), Vec::new());
    for (code_points, expected) in ours.iter().zip(&labels) {
        encode(code_points, &mut label);
        assert_eq!(label, expected.as_bytes());
        decode(&label, &mut decoded);
        let (numbers, flags) = draft::numbered(&decoded);
        assert_eq!(
            program.decode(expected, Comparison::CaseInsensitive),
            Some((&numbers[..], &flags[..]))
        );
    }

    let bytes = texts.iter().map(String::len).sum();
    let job = |name, target| Job { name, peer: "the draft's C at -O2", bytes, target };
    bench.calls(
        &job("LDUDE encode, examples A to J, in process", 2.0),
        || ours.iter().for_each(|code_points| encode(code_points, black_box(&mut label))),
        || {
            theirs
                .iter()
                .map(|(numbers, flags)| program.encode(numbers, flags).len())
                .sum::<usize>()
        },
    );
    bench.calls(
        &job("LDUDE decode, examples A to J, in process", 4.0),
        || labels.iter().for_each(|label| decode(label.as_bytes(), black_box(&mut decoded))),
        || {
            labels
                .iter()
                .filter(|label| program.decode(label, Comparison::CaseInsensitive).is_some())
                .count()
        },
    );
}

/// The corpus's words, one a line, as far as their labels fit DNS.
fn whole_process(bench: &Bench) {
    let languages = bench.languages();
    let words = languages.iter().flat_map(|(_, text)| text.split_whitespace());
    let words =
        words.filter(|word| ldude::encode(word, Variant::Ldude).len() <= ldude::DNS_LABEL_LIMIT);
    let list: String = words.flat_map(|word| [word, "\n"]).collect();
    let tenth = list.repeat((LARGE / 10).div_ceil(list.len()));
    let [small, large] = [tenth.clone(), tenth.repeat(10)].map(|text| {
        let encoded = bench.best_run(&[TEXTPRESS, "encode", "ldude"], text.as_bytes());
        let decoded = bench.best_run(&[TEXTPRESS, "decode", "ldude"], &encoded.output);
        assert!(decoded.output == text.as_bytes());
        [encoded, decoded]
    });
    for (way, (small, large)) in ["encode", "decode"].into_iter().zip(small.iter().zip(&large)) {
        let speed = tenth.len() as f64 / 1e5 / large.time.as_secs_f64();
        let (peak, growth) =
            (large.peak_bytes as f64 / 1e6, large.time.div_duration_f64(small.time));
        let name = format!("LDUDE {way}, 50 MB of words");
        bench.figure(
            &format!("{name}, peak memory"),
            &format!("{peak:.1} MB"),
            "32 MB",
            peak < 32.0,
        );
        let figures = format!("{growth:.1}x, at {speed:.0} MB/s");
        bench.figure(&format!("{name}, time against a tenth"), &figures, "12x", growth <= 12.0);
    }
}
