//! Fuzz properties of diropql and diropqlz.

mod stages;

use std::ops::ControlFlow;

use arbitrary::{Arbitrary, Result, Unstructured};

pub use self::stages::*;
use super::recipe::{Recipe, seed};
use super::{Data, Target, inputs, watcher};
use crate::catalog;
use crate::catalog::diropql::generate;
use crate::codec::diropql::diropqlz::{self, MAGIC, Tolerance};
use crate::codec::diropql::language::source::COMMANDS;
use crate::codec::diropql::{self, Interpreter, Overflow, base85};
use crate::harness::implementation::InPieces;
use crate::pipeline::{Conversion, Direction, Options};

pub(super) const TARGETS: &[Target] = &[
    target!("diropql_write", written_programs_print_their_bytes, || {
        inputs("diropql", Direction::Encode, &[])
    }),
    target!("diropql_run", folding_changes_nothing, || {
        let settings: [&[u8]; 3] = [&[0, 0], &[1, 0], &[0, 15]];
        let seeds = settings.map(|settings| inputs("diropql", Direction::Decode, settings));
        [seeds.concat(), vec![seed(&[0, 15], b"ipoq")]].concat()
    }),
    target!("diropql_file", files_round_trip, || both_ways("diropqlz")),
    target!("diropql_bwt", bwt_round_trips, || both_ways("bwt")),
    target!("diropql_mtf", mtf_round_trips, || both_ways("mtf")),
    target!("diropql_rle", rle_round_trips, || both_ways("rle")),
    target!("diropql_huffman", huffman_round_trips, || both_ways("huffman")),
    target!("diropql_container", container_round_trips, containers),
    target!("diropql_base85", base85_round_trips, || both_ways("base85")),
];

/// Past the 64 KiB by which the program writer plans, and the 65,536 rows of a section of ranks.
const LONGEST: usize = 100 << 10;
/// The most that a compressed input may expand to.
const LIMIT: u64 = 100_000;
/// The interpreter first passes its output on after so many steps.
const FIRST_DRAIN: u64 = 1 << 20;
const OVERFLOWS: [Overflow; 2] = [Overflow::Clamp, Overflow::Wrap];

/// The first setting is the direction.
fn both_ways(codec: &str) -> Vec<Vec<u8>> {
    [inputs(codec, Direction::Encode, &[0]), inputs(codec, Direction::Decode, &[1])].concat()
}

/// Bytes for a program to print, and how many of them arrive at a time.
#[derive(Debug)]
pub struct Printing {
    piece: usize,
    bytes: Data,
}

impl Arbitrary<'_> for Printing {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        Ok(Self { piece: recipe.piece()?, bytes: recipe.plain_data(LONGEST)? })
    }
}

/// The command, which writes a program in pieces, writes the same one as the library. It prints
/// the bytes whether cells clamp or wrap.
pub fn written_programs_print_their_bytes(&Printing { piece, ref bytes }: &Printing) {
    let program = diropql::encode(&bytes[..]);
    for overflow in OVERFLOWS {
        let mut output = Vec::new();
        Interpreter::new().overflow(overflow).run(&program, &mut output).unwrap();
        assert!(output == **bytes);
    }
    let (codec, mut streamed) = (catalog::find("diropql").unwrap(), Vec::new());
    let mut conversion = Conversion::new(codec, Direction::Encode, &Options::default()).unwrap();
    conversion.run(&mut InPieces { bytes, piece }, &mut streamed, &mut drop).unwrap();
    assert!(streamed == program.as_bytes());
}

/// A program, which need not end, and an interpreter with its limits.
#[derive(Debug)]
pub struct Run {
    interpreter: Interpreter,
    program: Data,
}

impl Arbitrary<'_> for Run {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let overflow = recipe.choose(&OVERFLOWS)?;
        let limits = recipe.settings.int_in_range(0..=15)?;
        let few = recipe.settings.int_in_range(0..=255)?;
        let (steps, output) = match limits {
            0..=10 => (20_000 + few, u64::MAX),
            11 | 12 => (few, u64::MAX),
            13 | 14 => (20_000, few % 4),
            _ => (FIRST_DRAIN + 150_000 + few, u64::MAX),
        };
        let interpreter = Interpreter::new().overflow(overflow).max_steps(steps).max_output(output);
        Ok(Self { interpreter, program: recipe.data(LONGEST / 4, generate::program)? })
    }
}

/// The output, the error and its place are all those of single steps, also when the output is
/// taken away as it comes.
pub fn folding_changes_nothing(Run { interpreter, program }: &Run) {
    let mut stepped = Vec::new();
    let expected = interpreter.run_observed(&program[..], &mut stepped, &mut watcher());

    let mut folded = Vec::new();
    assert_eq!(interpreter.run(&program[..], &mut folded), expected);
    assert!(folded == stepped);

    let (mut drained, mut last) = (Vec::new(), Vec::new());
    let result = interpreter.run_draining(&program[..], &mut last, |output| {
        drained.append(output);
        ControlFlow::Continue(())
    });
    assert_eq!(result, expected);
    // Single steps offer their output to a drain too, so only a run that ends sooner is sure not to.
    if !drained.is_empty() {
        let mut early = Vec::new();
        let _ = interpreter.max_steps(FIRST_DRAIN - 1).run(&program[..], &mut early);
        assert!(stepped.starts_with(&early));
    }
    assert!([drained, last].concat() == stepped);
}

/// A program to compress, or a file to expand.
#[derive(Debug)]
pub struct File {
    direction: Direction,
    data: Data,
}

impl Arbitrary<'_> for File {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let direction = recipe.choose(Direction::BOTH)?;
        let data = match direction {
            Direction::Encode => recipe.data(LONGEST / 2, |u| generate::runs(u, COMMANDS))?,
            Direction::Decode => recipe.data(0, generate::file)?,
        };
        Ok(Self { direction, data })
    }
}

/// A program's commands come back from its file. Any file, and any bytes as what a file's Base85
/// holds, are read alike by the tuned stages and by their twins.
pub fn files_round_trip(File { direction, data }: &File) {
    if *direction == Direction::Encode {
        let file = diropqlz::encode(&data[..]).unwrap();
        assert!(diropqlz::encode_observed(&data[..], &mut watcher()).unwrap() == file);
        let commands = data.iter().copied().filter(|byte| COMMANDS.contains(byte));
        return assert!(diropqlz::decode(file.as_bytes()).unwrap().bytes().eq(commands));
    }
    let wrapped = [MAGIC, &base85::encode(data)].concat();
    for file in [data, wrapped.as_bytes()] {
        let strict = diropqlz::Decoder::new().max_commands(LIMIT);
        let lenient = strict.tolerance(Tolerance::Lenient);
        let result = lenient.decode(file).ok();
        assert_eq!(result, lenient.decode_observed(file, &mut watcher()).ok());
        assert_eq!(strict.decode(file).ok(), result.filter(|read| read.dialects.is_empty()));
    }
}
