//! A converter that reads a Yudit map, with bugs that can be switched on.

mod bugs;
mod convert;
mod lookup;
mod machine;
mod nton;
mod reader;
mod umap;

use textpress::harness::{Answer, Direction, Implementation, Rejection, Request};

use crate::planted::Host;
use bugs::{ALL, Bug, Bugs};
use convert::Unmapped;
use lookup::{Chain, Input};
use reader::Reader;
use umap::Table;

type Result<T> = std::result::Result<T, &'static str>;

pub fn hosts() -> Vec<Host> {
    vec![Host::new(&["yudit"], ALL, |bugs| Program(Bugs::of(&bugs)))]
}

struct Program(Bugs);

impl Implementation for Program {
    fn answer(&self, request: &Request) -> Answer {
        let (Some(file), Some(unmapped)) =
            (request.file("map"), Unmapped::named(request.option("unmapped")))
        else {
            return Answer::Unsupported;
        };
        let encoding = request.direction() == Direction::Encode;
        let convert = if encoding { convert::encode } else { convert::decode };
        let output = Map::read(file, encoding, self.0)
            .and_then(|map| convert(&map, request.input(), unmapped, self.0));
        match output {
            Ok(output) => Answer::Output(output),
            Err(message) => Answer::Rejected(Rejection::new(message)),
        }
    }

    fn takes_option(&self, name: &str) -> bool {
        matches!(name, "map" | "unmapped")
    }
}

/// The half of a map that serves one direction.
enum Map<'a> {
    Table { table: Table<'a>, code_width: usize },
    Chain(Chain<'a>),
}

impl<'a> Map<'a> {
    fn read(file: &'a [u8], encoding: bool, bugs: Bugs) -> Result<Self> {
        let mut reader = Reader::new(file);
        let magic = reader.take(16)?;
        reader.name(bugs)?;
        let umap_magic =
            if bugs.on(Bug::MagicOneSpace) { b"YUDIT-UMAP 1.0\0\0" } else { b"YUDIT-UMAP  1.0\0" };
        if magic == umap_magic {
            let (table, code_width) = umap::read(reader, encoding, bugs)?;
            Ok(Self::Table { table, code_width })
        } else if magic == b"YUDIT-NtoN  1.0\0" {
            Ok(Self::Chain(Chain::new(nton::read(reader, encoding, bugs)?, encoding)))
        } else {
            Err("not a Yudit map")
        }
    }

    /// The number of bytes in a local code.
    fn code_width(&self) -> usize {
        match self {
            Self::Table { code_width, .. } => *code_width,
            Self::Chain(chain) => chain.code_width,
        }
    }

    /// The most words that one lookup can depend on.
    fn span(&self) -> usize {
        match self {
            Self::Table { .. } => 1,
            Self::Chain(chain) => chain.span().max(1),
        }
    }

    fn first_words(&self) -> Vec<u32> {
        match self {
            Self::Table { table, .. } => table.mapped_words(),
            Self::Chain(chain) => chain.first_words(),
        }
    }

    /// Puts the result of a match in `result`, and gives the number of words consumed.
    fn lookup(&self, input: Input, result: &mut Vec<u64>, bugs: Bugs) -> Option<usize> {
        result.clear();
        match self {
            Self::Table { table, .. } => {
                result.push(table.get(input.word(0)?, bugs)?.into());
                Some(1)
            }
            Self::Chain(chain) => chain.lookup(input, result, bugs),
        }
    }
}
