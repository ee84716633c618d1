//! `textpress map compile`.

use std::path::Path;

use super::{Limit, STANDARD_INPUT};
use crate::catalog::yudit::{Loaded, hinted, locate, read_within, too_large};
use crate::cli::files::{Destination, Source};
use crate::cli::{Status, terminal};
use crate::codec::yudit::source::survey::COLUMNS_SWAPPED;
use crate::codec::yudit::{
    Columns, Compiled, Format, Map, MapType, Name, Section, Settings, Syntax,
};
use crate::input::text;
use crate::pipeline::{Options, RunError, Value, framing};

/// What `--high` sets: the top bit of both bytes, as EUC does.
const HIGH_BITS: u32 = 0x8080;
/// Debian installs its charmaps compressed.
const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    source: Source,
    /// The form of the source [default: by its extension, or else its content]
    #[arg(long, value_enum, ignore_case = true)]
    from: Option<Form>,
    /// The layout to write [default: nton; for a .my file, its own]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Layout>,
    /// Add state machines
    #[arg(long)]
    machines: bool,
    /// The map's name [default: that in the source, or else the source's file name]
    #[arg(long, value_parser = name)]
    name: Option<Name>,
    /// The map's comment [default: that in the source]
    #[arg(long, value_name = "TEXT")]
    comment: Option<String>,
    /// What the map is for [default: by the source]
    #[arg(long = "type", value_name = "TYPE", value_enum, ignore_case = true)]
    purpose: Option<Purpose>,
    /// The columns of a table that hold the local code and Unicode, counted from 0 [default: 0,1]
    #[arg(long, value_name = "LOCAL,UNICODE", value_parser = columns)]
    columns: Option<Columns>,
    /// Set the bits 0x8080 in each local code of a table
    #[arg(long)]
    high: bool,
    /// The encoding of the source, such as windows-1252 [default: its bytes as they are]
    #[arg(long, value_name = "NAME")]
    text_encoding: Option<String>,
    #[command(flatten)]
    limit: Limit,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Columns of hexadecimal numbers
    Table,
    /// Quoted "keys=result" strings
    Kmap,
    /// Sections of key -> result lines
    Mys,
    /// A glibc charmap or an ICU .ucm file
    #[value(alias = "ucm")]
    Charmap,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Layout {
    /// Strings to strings
    Nton,
    /// One 16-bit word to another
    Umap,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Purpose {
    None,
    Kmap,
    Fontmap,
    Clkmap,
}

fn name(text: &str) -> Result<Name, &'static str> {
    Some(Name::new(text))
        .filter(|name| name.as_bytes() == text.as_bytes())
        .ok_or("a name has at most 31 bytes")
}

fn columns(text: &str) -> Result<Columns, &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    let numbers =
        text.split_once(',').and_then(|(local, unicode)| number(local).zip(number(unicode)));
    let (local, unicode) = numbers.ok_or("expected two numbers, such as 1,2")?;
    if local == unicode {
        return Err("expected two different columns");
    }
    Ok(Columns::default().local(local).unicode(unicode))
}

pub(super) fn run(args: &Args) -> Result<Status, RunError> {
    args.destination.refuse_terminal("use -o FILE or a pipe")?;
    let (label, source) = args.read()?;
    // No source starts so, and a map with a damaged magic is better told that.
    let mut map = if args.from.is_none() && source.starts_with(b"YUDIT") {
        args.convert(source, &label)?
    } else {
        args.compile(&source, &label)?
    };
    args.finish(&mut map)?;
    let file = map.write()?;
    if file.len() as u64 > args.limit.max_map {
        return Err(too_large("the compiled map", args.limit.max_map));
    }
    args.destination.print(file).map(|()| Status::Success)
}

impl Args {
    /// What to call the source, and its bytes. A bare word that is no file names an installed map.
    fn read(&self) -> Result<(String, Vec<u8>), RunError> {
        let (path, limit) = (self.source.path(), self.limit.max_map);
        let is_name = |path: &&Path| {
            !path.exists() && path.extension().is_none_or(|end| end.eq_ignore_ascii_case("my"))
        };
        if let Some(name) = path.filter(is_name).and_then(Path::to_str) {
            return locate::read(name, limit);
        }
        let label = path.map_or(STANDARD_INPUT.to_owned(), |path| path.display().to_string());
        read_within(self.source.open()?, limit, &label).map(|source| (label, source))
    }

    fn settings(&self) -> Settings {
        Settings::default().max_map(self.limit.max_map)
    }

    /// A map that is compiled already, in the layout asked for.
    fn convert(&self, file: Vec<u8>, label: &str) -> Result<Map, RunError> {
        let map = Loaded::parse(file, label)?.map;
        self.refuse_table_options()?;
        let format = self.format().unwrap_or(map.format());
        let gives_zero = |section: &Section| section.entries().iter().any(|e| e.result() == [0]);
        let loses_entries = format == Format::Umap && map.sections().iter().any(gives_zero);
        let map = map.into_format(format).map_err(|error| hinted(error).within(label))?;
        if loses_entries {
            terminal::warning(format_args!(
                "{label}: in a UMAP the value 0 means \"no entry\", so keys that give 0 are left out"
            ));
        }
        Ok(map)
    }

    fn format(&self) -> Option<Format> {
        self.format.map(|layout| match layout {
            Layout::Nton => Format::NtoN,
            Layout::Umap => Format::Umap,
        })
    }

    fn compile(&self, source: &[u8], label: &str) -> Result<Map, RunError> {
        if source.starts_with(GZIP_MAGIC) {
            let message = format!("{label} is compressed with gzip");
            return Err(
                RunError::invalid("syntax", None, message).hint("unpack it first, as with zcat")
            );
        }
        let mut options = Options::default();
        if let Some(name) = &self.text_encoding {
            options.set(framing::TEXT_ENCODING.name, Value::Text(name.clone()));
        }
        let source = text::unmark(source, framing::named_encoding(&options)?)
            .map_err(|error| RunError::from(error).within(label))?;
        if source.trim_ascii_start().starts_with(b"{") {
            let message = format!("{label} is JSON, which is not a form of source");
            return Err(RunError::invalid("syntax", None, message).hint("dump the map as .mys"));
        }
        let format = self.format().unwrap_or(Format::NtoN);
        let compiled = self.settings().compile(&source, self.syntax(&source)?, format);
        let Compiled { mut map, warnings, omitted } =
            compiled.map_err(|error| hinted(error).within(label))?;
        let (swapped, warnings): (Vec<_>, Vec<_>) =
            warnings.into_iter().partition(|warning| warning.message == COLUMNS_SWAPPED);
        if let ([doubt], None) = (&swapped[..], self.columns) {
            let fault = RunError::invalid("syntax", Some(doubt.position.offset as u64), doubt);
            return Err(fault.within(label).hint(
                "give --columns 1,0 if Unicode does come first, and --columns 0,1 if it does not",
            ));
        }
        for warning in warnings {
            terminal::warning(format_args!("{label}: {warning}"));
        }
        if omitted > 0 {
            terminal::warning(format_args!("{label}: and {omitted} more"));
        }
        if map.name == Name::default() {
            let file_name = self.source.path().and_then(Path::file_name);
            map.name = Name::new(file_name.map_or(&b"map"[..], |name| name.as_encoded_bytes()));
        }
        Ok(map)
    }

    fn syntax(&self, source: &[u8]) -> Result<Syntax, RunError> {
        let extension = self.source.path().and_then(|path| path.extension()?.to_str());
        let form = self.from.or_else(|| clap::ValueEnum::from_str(extension?, true).ok());
        let syntax = match form {
            Some(Form::Table) => Syntax::Table(Columns::default()),
            Some(Form::Kmap) => Syntax::Kmap,
            Some(Form::Mys) => Syntax::Mys,
            Some(Form::Charmap) => Syntax::Charmap,
            None => Syntax::detect(source),
        };
        let Syntax::Table(default) = syntax else {
            return self.refuse_table_options().map(|()| syntax);
        };
        let set_bits = if self.high { HIGH_BITS } else { 0 };
        Ok(Syntax::Table(self.columns.unwrap_or(default).set_bits(set_bits)))
    }

    fn refuse_table_options(&self) -> Result<(), RunError> {
        if self.columns.is_some() || self.high {
            return Err(RunError::usage(
                "--columns and --high are for tables, and the source is not one",
            ));
        }
        Ok(())
    }

    /// Sets the header's fields and the state machines.
    fn finish(&self, map: &mut Map) -> Result<(), RunError> {
        if map.format() == Format::Umap && (self.machines || self.purpose.is_some()) {
            return Err(RunError::usage("a UMAP has no state machines and no type")
                .hint("--format nton has both"));
        }
        map.name = self.name.unwrap_or(map.name);
        if let Some(comment) = &self.comment {
            map.comment = comment.clone().into_bytes();
        }
        match self.purpose {
            Some(Purpose::None) => map.set_map_type(MapType::NONE),
            Some(Purpose::Kmap) => map.set_map_type(MapType::KMAP),
            Some(Purpose::Fontmap) => map.set_map_type(MapType::FONTMAP),
            Some(Purpose::Clkmap) => map.set_map_type(MapType::CLUSTERED_KMAP),
            None => {}
        }
        map.strip_machines();
        if self.machines {
            map.build_machines(&self.settings()).map_err(hinted)?;
        }
        Ok(())
    }
}
