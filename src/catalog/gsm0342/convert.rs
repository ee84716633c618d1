//! The converters of the whole codec.

use super::options::{
    BEST, GROUPS, HUFFMAN, KEEP_TEXT, KEYWORDS, LANGUAGE, MODE_OPTIONS, PUNCTUATION,
};
use super::setup::{self, Setup, hinted};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::{Charset, Error, Header, Parameters, Processor, Settings, ucs2};
use crate::codec::trace::Unobserved;
use crate::input::Suggestion;
use crate::pipeline::{Converter, Direction, OptionSpec, Options, Remarks, RunError, whole_items};

const SWITCHES: [(&OptionSpec, Processor); 3] = [
    (&KEYWORDS, Processor::Keywords),
    (&GROUPS, Processor::Groups),
    (&PUNCTUATION, Processor::Punctuation),
];

/// Where a message's header comes from.
enum Choice {
    /// The best of the modes in these character sets.
    Best(&'static [Charset]),
    Exact(Vec<u8>, Header),
    /// From the flags, but for the UCS2 row, which is that of the first character.
    Flags(Header),
}

pub(super) fn prepare(
    direction: Direction,
    options: &Options,
) -> Result<Box<dyn Converter>, RunError> {
    let setup = Setup::new(options)?;
    if direction == Direction::Decode {
        return Ok(whole_items(move |piece, output, remarks| {
            let message = setup.settings().decode_observed(piece.bytes(), &mut remarks.trace);
            output.extend_from_slice(message.map_err(hinted)?.as_bytes());
            Ok(())
        }));
    }
    let choice = Choice::new(options, &setup.parameters)?;
    if let Choice::Exact(_, header) = &choice {
        Mode::of(header, &setup.parameters, &mut Unobserved).map_err(hinted)?;
    }
    Ok(whole_items(move |piece, output, remarks| {
        let stream = choice.encode(&setup.settings(), piece.bytes(), remarks);
        output.extend_from_slice(&stream.map_err(|error| choice.error(error))?);
        Ok(())
    }))
}

impl Choice {
    fn new(options: &Options, parameters: &Parameters) -> Result<Self, RunError> {
        let mut given =
            MODE_OPTIONS.into_iter().filter(|spec| options.has(spec)).map(|spec| spec.name);
        if let (Some(whole @ ("best" | "header")), Some(other)) = (given.next(), given.next()) {
            return Err(RunError::usage(format_args!(
                "--{whole} chooses the whole mode, so it cannot go with --{other}"
            )));
        }
        if options.has(&KEEP_TEXT) && !options.has(&BEST) {
            return Err(RunError::usage(
                "--keep-text narrows the search of --best, so it needs --best",
            ));
        }
        Ok(match setup::exact_header(options)? {
            Some((octets, header)) => Self::Exact(octets, header),
            None if options.has(&KEEP_TEXT) => Self::Best(&Charset::TEXT),
            None if options.has(&BEST) => Self::Best(&Charset::ALL),
            None => Self::Flags(flagged_header(options, parameters)?),
        })
    }

    fn encode(
        &self,
        settings: &Settings<'_>,
        message: &[u8],
        remarks: &mut Remarks,
    ) -> Result<Vec<u8>, Error> {
        let header = match *self {
            Self::Best(charsets) => settings.best_among(charsets, message, &mut remarks.trace)?,
            Self::Flags(header) if header.charset == Some(Charset::Ucs2) => {
                header.with_ucs2_row(str::from_utf8(message).map_or(0, ucs2::first_row))
            }
            Self::Flags(header) | Self::Exact(_, header) => header,
        };
        let stream = match self {
            Self::Exact(octets, _) => settings.encode_observed(octets, message, &mut remarks.trace),
            _ => settings.encode_observed(&header.to_bytes(), message, &mut remarks.trace),
        }?;
        if header.is_enabled(Processor::Punctuation) {
            remarks.warnings.extend(change(message, settings.decode(&stream)?.as_bytes()));
        }
        Ok(stream)
    }

    fn error(&self, error: Error) -> RunError {
        let way_out = match (self, &error) {
            (Self::Best(_), Error::Unencodable { .. }) => "leave out --keep-text".to_owned(),
            (_, &Error::Unencodable { holder, .. }) => {
                let name = Charset::NAMES[holder as usize];
                format!("use --charset {name} as the only mode option, or --best")
            }
            (_, Error::NotText { .. }) => "use --charset binary".to_owned(),
            _ => return hinted(error),
        };
        RunError::from(error).hint(way_out)
    }
}

/// The shortest header that does what the flags ask.
fn flagged_header(options: &Options, parameters: &Parameters) -> Result<Header, RunError> {
    let within = |language| header_in(language, options, parameters);
    let header = match options.text(&LANGUAGE) {
        Some(name) => within(language(name.trim(), parameters)?)?,
        // The unspecified language has Huffman coding alone, unless a parameter file adds to it.
        None => within(Header::UNSPECIFIED).or_else(|_| within(Header::ENGLISH))?,
    };
    match Mode::of(&header, parameters, &mut Unobserved) {
        Ok(_) => Ok(header),
        Err(
            error @ (Error::MissingSet { processor: Processor::Huffman, language, .. }
            | Error::ReservedId { processor: Processor::Huffman, language, .. }),
        ) => {
            let known = &parameters.languages[&language];
            let default = known.defaults.as_ref().map(|defaults| defaults.charset);
            let charset = header.charset.or(default).unwrap_or(Charset::Gsm);
            let way_out = match known.ids(Processor::Huffman, charset).next() {
                Some(id) => format!("use --huffman {id}"),
                None => "leave out --language".to_owned(),
            };
            Err(RunError::from(error)
                .hint(format_args!("{way_out}, or supply it with --parameters FILE")))
        }
        Err(error) => Err(hinted(error)),
    }
}

fn header_in(
    language: u32,
    options: &Options,
    parameters: &Parameters,
) -> Result<Header, RunError> {
    let mut header = Header::new(language);
    let defaults = parameters.languages.get(&language).and_then(|known| known.defaults.as_ref());
    let Some(defaults) = defaults else { return Ok(header) };
    if let Some(charset) = setup::charset(options)
        && (charset != defaults.charset || charset == Charset::Ucs2)
    {
        header = header.with_charset(charset);
    }
    if let Some(id) = options.number(&HUFFMAN) {
        let id = id
            .try_into()
            .map_err(|_| RunError::usage("--huffman takes an ID of at most 32 bits"))?;
        header = defaults.choose(header, Processor::Huffman, id);
    }
    for (spec, processor) in SWITCHES.into_iter().filter(|(spec, _)| options.has(spec)) {
        let (flag, set) = (spec.name, processor.set_name());
        let charset = header.charset.unwrap_or(defaults.charset);
        let missing = || {
            let owner = format!("{} in {charset}", parameters.describe(language));
            let message = format!("--{flag} needs a {set}, but none is known for {owner}");
            RunError::invalid("missing-set", None, message)
                .hint("english has one in cp437, and --parameters FILE can add others")
        };
        // ID 0 would leave the processor off, so the lowest set then stands in for the default.
        let id = match defaults.ids[processor as usize] {
            0 => parameters.languages[&language]
                .ids(processor, charset)
                .next()
                .ok_or_else(missing)?,
            id => id,
        };
        header = defaults.choose(header, processor, id);
    }
    Ok(header)
}

fn language(name: &str, parameters: &Parameters) -> Result<u32, RunError> {
    let named = parameters.names().find(|known| known.0.eq_ignore_ascii_case(name));
    name.parse().ok().or(named.map(|known| known.1)).ok_or_else(|| {
        let suggestion = Suggestion::among(name, parameters.names().map(|known| known.0));
        RunError::usage(format_args!(
            "--language takes a name such as english, or a number, not {name:?}{suggestion}"
        ))
    })
}

/// The warning for a message that comes back as something else.
fn change(message: &[u8], restored: &[u8]) -> Option<String> {
    const SHOWN: usize = 24;
    (message != restored).then(|| {
        let (message, restored) = (String::from_utf8_lossy(message), String::from_utf8_lossy(restored));
        let same = message.chars().zip(restored.chars()).take_while(|(a, b)| a == b).count();
        let excerpt = |text: &str| text.chars().skip(same.saturating_sub(SHOWN / 3)).take(SHOWN).collect::<String>();
        format!(
            "punctuation processing changes the text from character {same}: {:?} will decode as {:?}",
            excerpt(&message),
            excerpt(&restored)
        )
    })
}
