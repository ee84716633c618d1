//! The options that every codec takes: how its input and output are written down.

use super::direction::Direction;
use super::entry::{Codec, Form, Items};
use super::error::RunError;
use super::options::{OptionKind, OptionSpec, Options};
use crate::input::Suggestion;
use crate::input::encoding::{ByteOrder, Encoding};

pub(crate) const DEFAULT_MAX_INPUT: u64 = 256 << 20;
const DEFAULT_MAX_LINE: u64 = 1 << 20;

pub(crate) const HEX: OptionSpec = OptionSpec {
    name: "hex",
    kind: OptionKind::Switch,
    directions: Direction::BOTH,
    help: "The encoded side is hexadecimal",
};
pub(crate) const LINES: OptionSpec = OptionSpec {
    name: "lines",
    kind: OptionKind::Switch,
    directions: Direction::BOTH,
    help: "Each input line is one item and gives one output line",
};
pub(crate) const KEEP_GOING: OptionSpec = OptionSpec {
    name: "keep-going",
    kind: OptionKind::Switch,
    directions: Direction::BOTH,
    help: "Write an empty line for a line that fails, go on, and exit 1 at the end",
};
pub(crate) const TEXT_ENCODING: OptionSpec = OptionSpec {
    name: "text-encoding",
    kind: OptionKind::Text("NAME"),
    directions: Direction::BOTH,
    help: "The encoding of the text side, such as utf-16le or windows-1252 [default: utf-8]",
};
pub(crate) const MAX_INPUT: OptionSpec = OptionSpec {
    name: "max-input",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most bytes of an input that must be held whole [default: 256MiB]",
};
pub(crate) const MAX_LINE: OptionSpec = OptionSpec {
    name: "max-line",
    kind: OptionKind::Number,
    directions: Direction::BOTH,
    help: "The most bytes of one line, where each line is an item [default: 1MiB]",
};

pub(crate) const OPTIONS: &[OptionSpec] =
    &[HEX, LINES, KEEP_GOING, TEXT_ENCODING, MAX_INPUT, MAX_LINE];

impl Codec {
    /// Its own options, then those that every codec takes.
    pub fn all_options(&self) -> impl Iterator<Item = &'static OptionSpec> + Clone + use<> {
        self.options.iter().chain(OPTIONS)
    }

    pub fn option(&self, name: &str, direction: Direction) -> Option<&'static OptionSpec> {
        self.all_options().find(|spec| spec.name == name && spec.directions.contains(&direction))
    }

    /// Refuses options that the codec does not take in this direction, and malformed values.
    pub fn check_options(&self, direction: Direction, options: &Options) -> Result<(), RunError> {
        options.iter().try_for_each(|(name, value)| match self.option(name, direction) {
            Some(spec) => spec.check(value),
            None => {
                let usable = self.all_options().filter(|spec| spec.directions.contains(&direction));
                let suggestion = Suggestion::among(name, usable.map(|spec| spec.name));
                Err(RunError::usage(format_args!(
                    "{direction} {} takes no --{name}{suggestion}",
                    self.id
                )))
            }
        })
    }
}

pub(crate) fn max_input(options: &Options) -> u64 {
    options.number(&MAX_INPUT).unwrap_or(DEFAULT_MAX_INPUT)
}

/// The encoding that `--text-encoding` names.
pub(crate) fn named_encoding(options: &Options) -> Result<Option<Encoding>, RunError> {
    let known = |name| {
        Encoding::named(name).ok_or_else(|| {
            RunError::usage(format_args!(
                "--text-encoding takes a name such as utf-8, utf-16le or windows-1252, not {name:?}"
            ))
        })
    };
    options.text(&TEXT_ENCODING).map(known).transpose()
}

/// How one side is written down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Carrier {
    Bytes,
    Hex,
    /// A text or a notation, and the encoding that was named for it.
    Text(Form, Option<Encoding>),
}

impl Carrier {
    /// Whether marks and line ends are data.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Bytes | Self::Text(Form::ExactText | Form::ExactUtf16, _))
    }

    /// Whether it is Unicode text, which the converter sees as checked UTF-8.
    pub fn is_unicode(self) -> bool {
        matches!(self, Self::Text(Form::Text | Form::ExactText | Form::ExactUtf16, _))
    }

    /// The encoding to write it in, if that is not the converter's own UTF-8.
    pub fn written_as(self) -> Option<Encoding> {
        match self {
            Self::Text(Form::ExactUtf16, None) => Some(Encoding::Utf16(ByteOrder::Little)),
            Self::Text(_, named) => named.filter(|&encoding| encoding != Encoding::Utf8),
            Self::Bytes | Self::Hex => None,
        }
    }
}

/// What ends a line of input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineEnds {
    /// LF; a CR before it is data.
    Lf,
    /// LF or CR LF; a CR elsewhere is data.
    CrLf,
    /// LF, CR LF or CR.
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnBadLine {
    Stop,
    KeepGoing,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct ByLine {
    pub ends: LineEnds,
    pub on_bad_line: OnBadLine,
    pub limit: u64,
}

/// The framing options, settled for one codec and direction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Framing {
    pub input: Carrier,
    pub output: Carrier,
    pub by_line: Option<ByLine>,
    pub max_input: u64,
}

impl Framing {
    pub fn new(codec: &Codec, direction: Direction, options: &Options) -> Result<Self, RunError> {
        let shape = (codec.shape)(options);
        let plain = match (shape.plain, named_encoding(options)?) {
            (Form::Bytes, None) => Carrier::Bytes,
            (Form::Bytes, Some(_)) => {
                return Err(RunError::usage(format_args!(
                    "{} works on bytes, so --text-encoding does not apply",
                    codec.id
                )));
            }
            (form, named) => Carrier::Text(form, named),
        };
        let encoded = match shape.encoded {
            _ if options.has(&HEX) => Carrier::Hex,
            Form::Bytes => Carrier::Bytes,
            form => Carrier::Text(form, None),
        };
        let (input, output) = match direction {
            Direction::Encode => (plain, encoded),
            Direction::Decode => (encoded, plain),
        };
        let by_line = (shape.items == Items::Lines || options.has(&LINES)).then(|| ByLine {
            ends: match (shape.items, input) {
                (Items::Whole, _) if input.is_exact() => LineEnds::Lf,
                (Items::Whole, _) if input.is_unicode() => LineEnds::CrLf,
                _ => LineEnds::Any,
            },
            on_bad_line: if options.has(&KEEP_GOING) {
                OnBadLine::KeepGoing
            } else {
                OnBadLine::Stop
            },
            limit: options.number(&MAX_LINE).unwrap_or(DEFAULT_MAX_LINE),
        });
        match by_line {
            Some(_) if encoded == Carrier::Bytes => {
                Err(RunError::usage(format_args!("{} is binary, so --lines needs --hex", codec.id)))
            }
            None if options.has(&KEEP_GOING) => Err(RunError::usage("--keep-going needs --lines")),
            _ => Ok(Self { input, output, by_line, max_input: max_input(options) }),
        }
    }
}
