//! The converters of programs and of the files that hold them.

use super::spill::{Spill, spilling};
use super::words::refuse_wide;
use super::{LENIENT, MAX_COMMANDS, MAX_OUTPUT, MAX_STEPS, OVERFLOW};
use crate::codec::diropql::diropqlz::{self, Decoder, Tolerance};
use crate::codec::diropql::language::source;
use crate::codec::diropql::language::writer::{HORIZON, Writer};
use crate::codec::diropql::{Content, Error, Interpreter, Overflow};
use crate::codec::trace::Unobserved;
use crate::pipeline::{
    Converter, Direction, Intake, Options, Piece, Remarks, RunError, whole_items,
};

const PIECE: Intake = Intake::Pieces(128 * 1024);

pub(super) type Prepared = Result<Box<dyn Converter>, RunError>;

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
    Ok(spilling(move |program, spill, remarks| {
        warn_of_file(program, remarks);
        execute(&interpreter, program, spill, remarks)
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
    ) -> Result<(), RunError> {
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
    let decoder = decoder(options);
    Ok(whole_items(move |piece, output, remarks| {
        append(expand(&decoder, piece.bytes(), remarks)?, output);
        Ok(())
    }))
}

/// Takes a program in pieces, so that its comments are never held.
struct Compressing {
    /// The decoder's limit, so that no file is written that the same options would not read.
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
    ) -> Result<(), RunError> {
        let mut commands = self.commands.take().unwrap_or_else(|| {
            warn_of_file(piece.bytes(), remarks);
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

#[cfg(feature = "cli")]
pub(super) fn run(_: Direction, options: &Options) -> Prepared {
    let (interpreter, decoder) = (interpreter(options), decoder(options));
    Ok(spilling(move |input, spill, remarks| match Content::of(input) {
        Content::Program => execute(&interpreter, input, spill, remarks),
        Content::File => execute_file(&decoder, &interpreter, input, spill, remarks),
        Content::DamagedFile => {
            let message = "the input holds a diropqlz file, but does not start with DIROPQLZ";
            Err(RunError::invalid("missing-magic", None, message)
                .hint("mend its start, or run it as a plain program with `decode diropql`"))
        }
    }))
}

pub(super) fn execute_file(
    decoder: &Decoder,
    interpreter: &Interpreter,
    file: &[u8],
    spill: &mut Spill<'_>,
    remarks: &mut Remarks,
) -> Result<(), RunError> {
    let program = expand(decoder, file, remarks)?;
    execute(interpreter, program.as_bytes(), spill, remarks).map_err(|mut error| {
        error.offset = None;
        error.within("the decompressed program")
    })
}

pub(super) fn interpreter(options: &Options) -> Interpreter {
    Interpreter::new()
        .overflow(overflow(options))
        .max_steps(options.number(&MAX_STEPS).unwrap_or(Interpreter::DEFAULT_MAX_STEPS))
        .max_output(max_output(options))
}

pub(super) fn overflow(options: &Options) -> Overflow {
    if options.choice(&OVERFLOW) == Some("wrap") { Overflow::Wrap } else { Overflow::Clamp }
}

pub(super) fn max_output(options: &Options) -> u64 {
    options.number(&MAX_OUTPUT).unwrap_or(Interpreter::DEFAULT_MAX_OUTPUT)
}

pub(super) fn decoder(options: &Options) -> Decoder {
    Decoder::new()
        .tolerance(if options.has(&LENIENT) { Tolerance::Lenient } else { Tolerance::Strict })
        .max_commands(max_commands(options))
}

pub(super) fn max_commands(options: &Options) -> u64 {
    options.number(&MAX_COMMANDS).unwrap_or(Decoder::DEFAULT_MAX_COMMANDS)
}

fn execute(
    interpreter: &Interpreter,
    program: &[u8],
    Spill { output, outlet }: &mut Spill<'_>,
    remarks: &mut Remarks,
) -> Result<(), RunError> {
    let run =
        interpreter.drive(program, output, &mut |output| outlet.offer(output), &mut Unobserved);
    if let Some(trace) = &mut remarks.trace {
        // Single steps are slow, so only those that will be shown are taken again.
        let shown = run.steps.min(trace.room() as u64);
        let _ = interpreter.max_steps(shown).run_observed(program, &mut Vec::new(), trace);
        trace.pass_over(run.steps - shown);
    }
    run.result.map_err(|error| match error {
        Error::StepLimit { .. } if run.is_endless => {
            RunError::from(error).hint("this loop never ends, so no --max-steps would be enough")
        }
        _ => hinted(error),
    })
}

fn expand(decoder: &Decoder, file: &[u8], remarks: &mut Remarks) -> Result<String, RunError> {
    refuse_wide(file)?;
    let decoded =
        observed!(remarks, |trace| decoder.decode_observed(file, trace)).map_err(hinted)?;
    let warning = |dialect| format!("the file is in a dialect: {dialect}");
    remarks.warnings.extend(decoded.dialects.iter().map(warning));
    Ok(decoded.program)
}

fn warn_of_file(program: &[u8], remarks: &mut Remarks) {
    if Content::of(program) != Content::Program {
        let warning = "the input looks like a diropqlz file, but is taken as a plain program; \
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

pub(super) fn hinted(error: Error) -> RunError {
    let hint = match error {
        Error::StepLimit { .. } => "raise it with --max-steps",
        Error::OutputLimit { .. } | Error::RunLimit { .. } => "raise it with --max-output",
        Error::CommandLimit { .. } => "raise it with --max-commands",
        Error::Dialect { .. } => "--lenient reads it",
        Error::BadCharacter { found: 0x80.., .. } => {
            "it is part of a character outside ASCII, such as a no-break space or a dash"
        }
        _ => return error.into(),
    };
    RunError::from(error).hint(hint)
}
