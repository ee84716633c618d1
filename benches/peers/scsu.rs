//! SCSU beside ICU and `charcode`.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;

use libloading::Library;
use textpress::codec::scsu;

use crate::measure::{Bench, Job, TEXTPRESS, race};

const LARGE: usize = 50_000_000;

pub fn run(bench: &mut Bench) {
    let languages = bench.languages();
    let mix: String = languages.iter().map(|(_, text)| text.as_str()).collect();
    whole_process(bench, &mix.repeat(LARGE.div_ceil(mix.len())));
    in_process(bench, &languages, &mix);
    sizes(bench, &languages, &mix);
}

fn whole_process(bench: &Bench, text: &str) {
    let job = |name, target| Job { name, peer: "`uconv`", bytes: text.len(), target };
    let (encode, decode) = ([TEXTPRESS, "encode", "scsu"], [TEXTPRESS, "decode", "scsu"]);
    let [ours, icu] = bench.processes(
        &job("SCSU encode, 50 MB, whole process", 2.5),
        (&encode, text.as_bytes()),
        (&["uconv", "-f", "UTF-8", "-t", "SCSU"], text.as_bytes()),
    );
    let uconv = ["uconv", "-f", "SCSU", "-t", "UTF-8"];
    assert!(bench.run(&uconv, &ours.output).output == text.as_bytes());
    let sizes = format!("{} bytes", ours.output.len());
    bench.figure(
        "SCSU encode, 50 MB, size",
        &sizes,
        &format!("ICU's {}", icu.output.len()),
        ours.output.len() <= icu.output.len(),
    );
    let runs = bench.processes(
        &job("SCSU decode, 50 MB, whole process", 3.0),
        (&decode, &icu.output),
        (&uconv, &icu.output),
    );
    assert!(runs.iter().all(|run| run.output == text.as_bytes()));

    let tenth = &text[..text.floor_char_boundary(text.len() / 10)];
    let small =
        [bench.best_run(&encode, tenth.as_bytes()), bench.best_run(&decode, &scsu::encode(tenth))];
    let growth = [&ours, &runs[0]]
        .iter()
        .zip(&small)
        .map(|(large, small)| large.time.div_duration_f64(small.time))
        .fold(0.0, f64::max);
    bench.figure(
        "SCSU, time for ten times the input",
        &format!("{growth:.1}x"),
        "12x",
        growth <= 12.0,
    );
}

fn in_process(bench: &Bench, languages: &[(String, String)], mix: &str) {
    let mut icu = Icu::open();
    let theirs = icu.convert(Way::Encode, mix.as_bytes()).to_vec();
    let job = |name, peer| Job { name, peer, bytes: mix.len(), target: 2.0 };
    let (encode, decode) = ("SCSU encode, the mix, in process", "SCSU decode, the mix, in process");
    bench.calls(
        &job(encode, "ICU"),
        || scsu::encode(mix),
        || icu.convert(Way::Encode, mix.as_bytes()).len(),
    );
    bench.calls(&job(encode, "`charcode`"), || scsu::encode(mix), || charcode_encode(mix));
    bench.calls(
        &job(decode, "ICU"),
        || scsu::decode(&theirs),
        || icu.convert(Way::Decode, &theirs).len(),
    );
    bench.calls(&job(decode, "`charcode`"), || scsu::decode(&theirs), || charcode_decode(&theirs));

    let mut worst = [(f64::MAX, ""); 2];
    for (name, text) in languages {
        let bytes = icu.convert(Way::Encode, text.as_bytes()).to_vec();
        assert!(scsu::decode(&bytes).as_ref() == Ok(text) && charcode_decode(&bytes) == *text);
        assert!(icu.convert(Way::Decode, &scsu::encode(text)) == text.as_bytes());
        assert!(scsu::decode(&charcode_encode(text)).as_ref() == Ok(text));
        let races = [
            [
                race(|| scsu::encode(text), || icu.convert(Way::Encode, text.as_bytes()).len()),
                race(|| scsu::encode(text), || charcode_encode(text)),
            ],
            [
                race(|| scsu::decode(&bytes), || icu.convert(Way::Decode, &bytes).len()),
                race(|| scsu::decode(&bytes), || charcode_decode(&bytes)),
            ],
        ];
        let ratios = races.map(|races| {
            races
                .map(|[ours, peer]| peer.div_duration_f64(ours))
                .into_iter()
                .fold(f64::MAX, f64::min)
        });
        eprintln!("{name}: encode {:.2}x, decode {:.2}x", ratios[0], ratios[1]);
        for (worst, ratio) in worst.iter_mut().zip(ratios).filter(|(worst, ratio)| *ratio < worst.0)
        {
            *worst = (ratio, name);
        }
    }
    for (way, (ratio, name)) in ["encode", "decode"].into_iter().zip(worst) {
        let job = format!("SCSU {way}, in process, worst language against the faster peer");
        bench.figure(&job, &format!("{ratio:.2}x ({name})"), "1x", ratio > 1.0);
    }
}

fn sizes(bench: &Bench, languages: &[(String, String)], mix: &str) {
    let best = [TEXTPRESS, "encode", "scsu", "--best"];
    let fast: usize = languages.iter().map(|(_, text)| scsu::encode(text).len()).sum();
    bench.figure(
        "SCSU, each language by itself",
        &format!("{fast} bytes"),
        "ICU's 251556",
        fast <= 251_556,
    );
    let searched: usize =
        languages.iter().map(|(_, text)| bench.run(&best, text.as_bytes()).output.len()).sum();
    bench.figure(
        "SCSU `--best`, each language by itself",
        &format!("{searched} bytes"),
        "249500",
        searched <= 249_500,
    );
    let [small, large] = [1, 10].map(|times| bench.best_run(&best, mix.repeat(times).as_bytes()));
    assert!(scsu::decode(&large.output) == Ok(mix.repeat(10)));
    let growth = large.time.div_duration_f64(small.time);
    let speed = mix.len() as f64 / 1e5 / large.time.as_secs_f64();
    let figures =
        format!("{growth:.1}x, at {speed:.1} MB/s in {:.1} MB", large.peak_bytes as f64 / 1e6);
    bench.figure("SCSU `--best`, time for ten times the input", &figures, "12x", growth <= 12.0);
}

fn charcode_encode(text: &str) -> Vec<u8> {
    charcode::SCSU.encode(text).unwrap().0.into_owned()
}

fn charcode_decode(bytes: &[u8]) -> String {
    charcode::SCSU.decode(bytes).0.into_owned()
}

#[derive(Clone, Copy)]
enum Way {
    Encode,
    Decode,
}

type Converter = *mut c_void;
type Open = unsafe extern "C" fn(*const c_char, *mut i32) -> Converter;
#[rustfmt::skip]
type ConvertEx = unsafe extern "C" fn(
    Converter, Converter, *mut *mut u8, *const u8, *mut *const u8, *const u8,
    *mut u16, *mut *mut u16, *mut *mut u16, *const u16, i8, i8, *mut i32,
);

/// ICU's converters and their output buffer, all reused, which favours ICU.
struct Icu {
    convert: ConvertEx,
    scsu: Converter,
    utf8: Converter,
    output: Vec<u8>,
    _library: Library,
}

#[allow(unsafe_code)]
impl Icu {
    fn open() -> Self {
        // SAFETY: the signatures are those of ucnv.h, and the library outlives the pointers.
        unsafe {
            let library = Library::new("libicuuc.so").expect("libicu-dev is needed");
            let name = |function: &str, version| format!("{function}_{version}");
            let version = (50..200)
                .find(|&version| library.get::<Open>(name("ucnv_open", version).as_bytes()).is_ok())
                .unwrap();
            let open = *library.get::<Open>(name("ucnv_open", version).as_bytes()).unwrap();
            let convert =
                *library.get::<ConvertEx>(name("ucnv_convertEx", version).as_bytes()).unwrap();
            let [scsu, utf8] = [c"SCSU", c"UTF-8"].map(|name: &CStr| open(name.as_ptr(), &mut 0));
            assert!(!scsu.is_null() && !utf8.is_null());
            Self { convert, scsu, utf8, output: Vec::new(), _library: library }
        }
    }

    fn convert(&mut self, way: Way, input: &[u8]) -> &[u8] {
        self.output.resize(self.output.len().max(4 * input.len() + 1), 0);
        let (to, from) = match way {
            Way::Encode => (self.scsu, self.utf8),
            Way::Decode => (self.utf8, self.scsu),
        };
        let (mut target, mut source, mut status) =
            (self.output.as_mut_ptr_range(), input.as_ptr_range(), 0);
        let start = target.start;
        // SAFETY: both ranges are live buffers. With reset and flush set, ICU uses its own pivot.
        unsafe {
            (self.convert)(
                to,
                from,
                &mut target.start,
                target.end,
                &mut source.start,
                source.end,
                ptr::null_mut(),
                ptr::null_mut(),
                ptr::null_mut(),
                ptr::null(),
                1,
                1,
                &mut status,
            );
        }
        assert!(status <= 0, "ICU failed with {status}");
        &self.output[..target.start.addr() - start.addr()]
    }
}
