//! The converters of programs and of the files that hold them.

use super::{LENIENT, MAX_COMMANDS, MAX_OUTPUT, MAX_STEPS, OVERFLOW, notation};
use crate::catalog::{Converter, Direction, Fault, Intake, Options, Piece, Remarks, whole_items};
use crate::codec::diropql::diropqlz::{self, Reader, Strictness};
use crate::codec::diropql::language::source;
use crate::codec::diropql::language::writer::{HORIZON, Writer};
use crate::codec::diropql::{Error, Interpreter, Overflow};
use crate::codec::trace::Unobserved;

const PIECE: Intake = Intake::Pieces(128 * 1024);

pub(super) type Prepared = Result<Box<dyn Converter>, Fault>;

/// Calls a stage with the trace, or else with the observer that lets its loops be compiled bare.
macro_rules! observed {
    ($remarks:expr, |$observer:ident| $call:expr) => {
        match (&mut $remarks.trace, &mut Unobserved) {
            (Some($observer), _) => $call,
            (None, $observer) => $call,
        }
    };
}
pub(super) use observed;

pub(super) fn diropql(direction: Direction, options: &Options) -> Prepared {
    if direction == Direction::Encode {
        return Ok(Box::new(Printing::default()));
    }
    let interpreter = interpreter(options);
    Ok(whole_items(move |piece, output, remarks| {
        warn_of_magic(piece.bytes(), remarks);
        execute(&interpreter, piece.bytes(), output, remarks)
    }))
}

/// Writes a program in pieces, since it is about ten times as long as what it prints.
#[derive(Default)]
struct Printing {
    /// Bytes wait here until there are enough to plan by.
    held: Vec<u8>,
    writer: Option<Writer>,
}

impl Converter for Printing {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), Fault> {
        self.held.extend_from_slice(piece.bytes());
        if self.held.len() >= HORIZON || piece.is_last() {
            let (mut program, trace) = (String::new(), &mut remarks.trace);
            let writer =
                self.writer.get_or_insert_with(|| Writer::begin(&self.held, &mut program, trace));
            writer.append(&self.held, &mut program, trace);
            append(program, output);
            self.held.clear();
        }
        self.writer.take_if(|_| piece.is_last());
        Ok(())
    }

    fn intake(&self) -> Intake {
        PIECE
    }
}

pub(super) fn diropqlz(direction: Direction, options: &Options) -> Prepared {
    if direction == Direction::Encode {
        return Ok(Box::new(Compressing { limit: max_commands(options), commands: None }));
    }
    let reader = reader(options);
    Ok(whole_items(move |piece, output, remarks| {
        append(expand(&reader, piece.bytes(), remarks)?, output);
        Ok(())
    }))
}

/// Takes a program in pieces, so that its comments are never held.
struct Compressing {
    /// The reader's limit, so that no file is written that the same options would not read.
    limit: u64,
    /// Those of the item so far, once it has begun.
    commands: Option<Vec<u8>>,
}

impl Converter for Compressing {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), Fault> {
        let mut commands = self.commands.take().unwrap_or_else(|| {
            warn_of_magic(piece.bytes(), remarks);
            Vec::new()
        });
        source::push_commands(piece.bytes(), &mut commands);
        if commands.len() as u64 > self.limit {
            return Err(hinted(Error::CommandLimit { limit: self.limit }));
        }
        if piece.is_last() {
            append(observed!(remarks, |trace| diropqlz::compress(commands, trace))?, output);
        } else {
            self.commands = Some(commands);
        }
        Ok(())
    }

    fn intake(&self) -> Intake {
        PIECE
    }
}

pub(super) fn run(_: Direction, options: &Options) -> Prepared {
    let (interpreter, reader) = (interpreter(options), reader(options));
    Ok(whole_items(move |piece, output, remarks| {
        if !looks_compressed(piece.bytes()) {
            return execute(&interpreter, piece.bytes(), output, remarks);
        }
        let program = expand(&reader, piece.bytes(), remarks)?;
        execute(&interpreter, program.as_bytes(), output, remarks)
            .map_err(|fault| Fault { offset: None, ..fault }.within("the decompressed program"))
    }))
}

pub(super) fn interpreter(options: &Options) -> Interpreter {
    let wraps = options.choice(&OVERFLOW) == Some("wrap");
    Interpreter::new()
        .overflow(if wraps { Overflow::Wrap } else { Overflow::Clamp })
        .max_steps(options.number(&MAX_STEPS).unwrap_or(Interpreter::DEFAULT_MAX_STEPS))
        .max_output(max_output(options))
}

pub(super) fn max_output(options: &Options) -> u64 {
    options.number(&MAX_OUTPUT).unwrap_or(Interpreter::DEFAULT_MAX_OUTPUT)
}

fn reader(options: &Options) -> Reader {
    Reader::new()
        .strictness(if options.has(&LENIENT) { Strictness::Lenient } else { Strictness::Strict })
        .max_commands(max_commands(options))
}

fn max_commands(options: &Options) -> u64 {
    options.number(&MAX_COMMANDS).unwrap_or(Reader::DEFAULT_MAX_COMMANDS)
}

fn execute(
    interpreter: &Interpreter,
    program: &[u8],
    output: &mut Vec<u8>,
    remarks: &mut Remarks,
) -> Result<(), Fault> {
    observed!(remarks, |trace| interpreter.run_observed(program, output, trace)).map_err(hinted)
}

fn expand(reader: &Reader, file: &[u8], remarks: &mut Remarks) -> Result<String, Fault> {
    notation::refuse_wide(file)?;
    let decoded = observed!(remarks, |trace| reader.read_observed(file, trace)).map_err(hinted)?;
    let warning = |dialect| format!("the file is in a dialect: {dialect}");
    remarks.warnings.extend(decoded.dialects.iter().map(warning));
    Ok(decoded.program)
}

/// Any text is a program, so a file in UTF-16 with no mark must be caught here or it would run.
fn looks_compressed(content: &[u8]) -> bool {
    let narrowed: Vec<u8> = content.iter().take(256).copied().filter(|&byte| byte != 0).collect();
    diropqlz::has_magic(content) || diropqlz::has_magic(&narrowed)
}

fn warn_of_magic(program: &[u8], remarks: &mut Remarks) {
    if looks_compressed(program) {
        let warning = "the input starts like a diropqlz file, but is taken as a plain program; \
                       `textpress run` and `textpress decode diropqlz` read such files";
        remarks.warnings.push(warning.to_owned());
    }
}

/// Moves a large result rather than copying it.
pub(super) fn append(result: impl Into<Vec<u8>>, output: &mut Vec<u8>) {
    if output.is_empty() {
        *output = result.into();
    } else {
        output.append(&mut result.into());
    }
}

pub(super) fn hinted(error: Error) -> Fault {
    let hint = match error {
        Error::StepLimit { .. } => "raise it with --max-steps",
        Error::OutputLimit { .. } | Error::RunLimit { .. } => "raise it with --max-output",
        Error::CommandLimit { .. } => "raise it with --max-commands",
        Error::Dialect { .. } => "--lenient reads it",
        _ => return error.into(),
    };
    Fault::from(error).hint(hint)
}
