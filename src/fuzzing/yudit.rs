//! Fuzz properties of Yudit maps.

use std::{fmt, fs};

use arbitrary::{Arbitrary, Result, Unstructured};

use super::recipe::{Recipe, field, seed};
use super::{Data, Target, pieces, requests, watcher};
use crate::catalog::yudit::generate;
use crate::codec::Diagnostic;
use crate::codec::trace::{Trace, Unobserved};
use crate::codec::yudit::machine::Walk;
use crate::codec::yudit::stream::Stream;
use crate::codec::yudit::{
    self, Columns, Decoder, Encoder, Format, Map, Oddity, Section, Settings, Syntax, Unmapped, twin,
};
use crate::pipeline::{Direction, Request};

pub(super) const TARGETS: &[Target] = &[
    target!("yudit_read", files_round_trip, || maps().map(|file| seed(&[], &file)).collect()),
    target!("yudit_convert", the_matcher_equals_its_twin, conversions),
    target!("yudit_machine", built_machines_equal_the_search, conversions),
    target!("yudit_compile", sources_compile_or_say_where_not, sources),
];

const MODES: [Unmapped; 4] = [Unmapped::Error, Unmapped::Pass, Unmapped::Replace, Unmapped::Skip];
const LONGEST: usize = 8 << 10;
const LONGEST_TRACED: usize = 64;
const LARGEST_OUTPUT: usize = 4 << 20;

fn all_requests() -> impl Iterator<Item = Request> {
    Direction::BOTH.iter().flat_map(|&direction| requests("yudit", direction))
}

fn maps() -> impl Iterator<Item = Vec<u8>> {
    all_requests().filter_map(|request| request.file("map").map(Vec::from))
}

/// The first setting is the direction, and the second what to do with unmapped input.
fn conversions() -> Vec<Vec<u8>> {
    let as_seed = |request: Request| {
        let names = [Some("pass"), Some("replace"), Some("skip")];
        let mode = names.iter().position(|&name| name == request.option("unmapped"));
        let settings = [request.direction as u8, mode.map_or(0, |place| place as u8 + 1)];
        Some(seed(&settings, &[field(request.file("map")?), request.input].concat()))
    };
    all_requests().filter_map(as_seed).collect()
}

/// The sources among the test data, and the vectors' maps written out as `.mys` text.
fn sources() -> Vec<Vec<u8>> {
    let chain = "\"x+y\",\n\"begin x\",\n\"a=1\",\n\"end x\",\n\"begin y\",\n\"b=2\",\n\"end y\",";
    let escapes = "// head\n\"a b=0x3B1 é\", // c\n/* d */ \"\\\"\\101 0x3D=012 7\",\n";
    let doubtful = "\"\\t=1\", \"\u{A0}a=2\", \"=3\", \"1=4\", \"b=5\", \"b=6\",\n";
    let charmap =
        "<code_set_name> X\nCHARMAP\n<U0041>..<U0043> \\x41\n<U00E9> \\x80 |3\nEND CHARMAP\n";
    let table = "8141 U+65+301\n\x1A";
    let mut sources = Vec::from([chain, escapes, doubtful, charmap, table].map(Vec::from));
    sources.extend(maps().filter_map(|file| Some(Map::read(&file).ok()?.to_mys().into_bytes())));
    for folder in ["yudit", "tables"] {
        let files = fs::read_dir(format!("{}/tests/data/{folder}", env!("CARGO_MANIFEST_DIR")));
        let texts =
            files.into_iter().flatten().flatten().map(|file| fs::read_to_string(file.path()));
        sources.extend(texts.flatten().map(String::into_bytes));
    }
    sources.iter().flat_map(|source| [seed(&[0], source), seed(&[1], source)]).collect()
}

fn settings(unmapped: Unmapped) -> Settings {
    Settings { unmapped, max_match: 64, max_map: 256 << 10 }
}

/// Any bytes, to be read as a map.
#[derive(Debug)]
pub struct File(Data);

impl Arbitrary<'_> for File {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let direction = recipe.choose(Direction::BOTH)?;
        recipe.data(0, |u| Ok(generate::map(u, direction)?.write().unwrap())).map(Self)
    }
}

/// The bytes are refused at a place inside them, or are a map that can be written and searched.
pub fn files_round_trip(File(file): &File) {
    let read = Map::read(file);
    assert_eq!(read, Map::read_observed(file, &mut Trace::with_limit(50)));
    match read {
        Ok(map) => {
            assert_survives_writing(&map);
            assert_machines_equal_search(&mut Unstructured::new(&file[file.len() / 2..]), &map)
                .unwrap();
        }
        Err(error) => {
            assert!(error.offset().is_some_and(|offset| offset <= file.len() as u64), "{error}")
        }
    }
}

/// As a file it comes back whole, and as `.mys` text with the same entries.
fn assert_survives_writing(map: &Map) {
    assert_eq!(Map::read(&map.write().unwrap()).as_ref(), Ok(map));
    let again = yudit::compile(map.to_mys().as_bytes(), Syntax::Mys, Format::NtoN).unwrap().map;
    let content = |section: &Section| {
        let rules = section
            .entries()
            .iter()
            .map(|entry| (entry.key().to_vec(), entry.consumed(), entry.result().to_vec()));
        (
            section.direction(),
            section.key_width(),
            section.result_width(),
            rules.collect::<Vec<_>>(),
        )
    };
    assert!(again.sections().iter().map(content).eq(map.sections().iter().map(content)));
}

/// A map, and something to convert with it.
#[derive(Debug)]
pub struct Conversion {
    direction: Direction,
    unmapped: Unmapped,
    piece: usize,
    map: Listed,
    /// To be encoded it is read as UTF-8, with U+FFFD for whatever is not.
    input: Data,
}

/// Prints as `.mys` text.
struct Listed(Map);

impl fmt::Debug for Listed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}\n{}", self.0.format(), self.0.to_mys())
    }
}

impl Arbitrary<'_> for Conversion {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let direction = recipe.choose(Direction::BOTH)?;
        let (unmapped, piece) = (recipe.choose(&MODES)?, recipe.piece()?);
        let map = if recipe.is_generated {
            generate::map(&mut recipe.body, direction)?
        } else {
            Map::read(recipe.field()?).map_err(|_| arbitrary::Error::IncorrectFormat)?
        };
        let input = recipe.data(LONGEST, |u| generate::input_for(u, &map, direction))?;
        Ok(Self { direction, unmapped, piece, map: Listed(map), input })
    }
}

/// The audit passes every machine that we build, and each finds what the search finds.
pub fn built_machines_equal_the_search(input: &Conversion) {
    let mut map = input.map.0.clone();
    // The audit refuses a map that is over the limits.
    if wrong_machines(&map).is_some() && map.build_machines(&settings(Unmapped::Error)).is_ok() {
        assert_eq!(wrong_machines(&map), Some(Vec::new()));
        assert_eq!(Map::read(&map.write().unwrap()).as_ref(), Ok(&map));
        assert_machines_equal_search(&mut Unstructured::new(&input.input), &map).unwrap();
        let mut plain = input.map.0.clone();
        [&mut map, &mut plain].into_iter().for_each(Map::strip_machines);
        assert_eq!(map, plain);
    }
}

fn wrong_machines(map: &Map) -> Option<Vec<usize>> {
    let wrong = |finding| match finding {
        Oddity::WrongMachine { section, .. } => Some(section),
        _ => None,
    };
    Some(map.audit(&settings(Unmapped::Error)).ok()?.into_iter().filter_map(wrong).collect())
}

/// A machine that the audit passes finds what a scan of the entries finds, as does the search.
fn assert_machines_equal_search(u: &mut Unstructured<'_>, map: &Map) -> Result<()> {
    let Some(wrong) = wrong_machines(map) else { return Ok(()) };
    for (number, section) in
        map.sections().iter().enumerate().filter(|(_, section)| !section.entries().is_empty())
    {
        let (entries, size) = (section.entries(), section.key_width().bytes());
        for entry in entries.iter().take(16) {
            let mut words = [entry.key(), u.choose(entries)?.key(), &[0]].concat();
            let place = u.choose_index(words.len())?;
            words[place] ^= u.int_in_range(0..=3)? << u.int_in_range(0..=8 * size - 2)?;
            words.resize(words.len() + 64, 0);

            let matching =
                (0..entries.len()).filter(|&index| words.starts_with(entries[index].key()));
            let longest = matching.rev().max_by_key(|&index| entries[index].key().len());
            assert_eq!(section.find(words.iter().copied()), longest);
            let Some(machine) = section.machine.as_ref().filter(|_| !wrong.contains(&number))
            else {
                continue;
            };
            let bytes = words.iter().flat_map(|word| word.to_be_bytes().into_iter().skip(4 - size));
            let expected = longest.filter(|&index| !entries[index].key().is_empty());
            assert_eq!(
                machine.walk(bytes.chain(std::iter::repeat(0))),
                expected.map_or(Walk::Reject, Walk::Match)
            );
        }
    }
    Ok(())
}

/// The output and any error are the twin's, when the input comes whole and again when the same
/// encoder or decoder gets it in pieces.
pub fn the_matcher_equals_its_twin(conversion: &Conversion) {
    let &Conversion { direction, unmapped, piece, map: Listed(ref map), ref input } = conversion;
    let settings = settings(unmapped);
    let Ok(stream) = Stream::new(map, direction.into(), &settings) else { return };
    let text = String::from_utf8_lossy(input);
    let input = if direction == Direction::Encode { text.as_bytes() } else { input };
    let bound = input.len() * stream.max_expansion();
    if bound > LARGEST_OUTPUT {
        return;
    }
    let mut slow = Vec::new();
    let expected =
        twin::convert(map, direction.into(), input, &settings, &mut slow, &mut Unobserved);
    assert!(slow.len() <= bound);

    let sizes = [usize::MAX, piece];
    if direction == Direction::Encode {
        let mut encoder = Encoder::new(map, &settings).unwrap();
        for size in sizes {
            let mut fast = Vec::new();
            let pushed = pieces(&text, size).try_for_each(|piece| encoder.push(piece, &mut fast));
            assert_eq!(pushed.and(encoder.finish(&mut fast)), expected);
            assert!(fast == slow);
        }
    } else {
        let mut decoder = Decoder::new(map, &settings).unwrap();
        for size in sizes {
            let mut fast = String::new();
            let pushed = input.chunks(size).try_for_each(|piece| decoder.push(piece, &mut fast));
            assert_eq!(pushed.and(decoder.finish(&mut fast)), expected);
            assert!(fast.as_bytes() == slow);
        }
    }
    let whole = match direction {
        Direction::Encode => settings.encode(map, &text),
        Direction::Decode => settings.decode(map, input).map(Vec::from),
    };
    assert!(whole == expected.map(|()| slow));
    if input.len() <= LONGEST_TRACED {
        let traced = match direction {
            Direction::Encode => settings.encode_observed(map, &text, &mut watcher()),
            Direction::Decode => {
                settings.decode_observed(map, input, &mut watcher()).map(Vec::from)
            }
        };
        assert!(traced == whole);
    }
}

/// Any text, and how to compile it.
#[derive(Debug)]
pub struct Source {
    format: Format,
    syntax: Syntax,
    text: Data,
}

impl Arbitrary<'_> for Source {
    fn arbitrary(u: &mut Unstructured<'_>) -> Result<Self> {
        let mut recipe = Recipe::read(u)?;
        let format = recipe.choose(&[Format::NtoN, Format::Umap])?;
        let (local, unicode) = recipe.choose(&[(0, 1), (1, 0), (1, 2)])?;
        let columns = Columns::default().local(local).unicode(unicode);
        let table = Syntax::Table(columns.set_bits(recipe.choose(&[0, 0x8080])?));
        let all = [table, Syntax::Kmap, Syntax::Mys, Syntax::Charmap];
        let named = all.get(recipe.settings.int_in_range(0..=4_usize)?.wrapping_sub(1)).copied();
        let text =
            recipe.data(LONGEST, |u| Ok(generate::map(u, Direction::Decode)?.to_mys().into()))?;
        Ok(Self { format, syntax: named.unwrap_or_else(|| Syntax::detect(&text)), text })
    }
}

/// The text gives a sound map, or an error that points into it.
pub fn sources_compile_or_say_where_not(&Source { format, syntax, ref text }: &Source) {
    let inside = |offset: u64| offset <= text.len() as u64;
    match yudit::compile(text, syntax, format) {
        Ok(compiled) => {
            assert!(compiled.warnings.iter().all(|warning| inside(warning.position.offset as u64)));
            let traced = Settings::default().compile_observed(text, syntax, format, &mut watcher());
            assert_eq!(traced.unwrap().map, compiled.map);
            assert_survives_writing(&compiled.map);
        }
        Err(error) => {
            assert!(error.kind() == "not-umap" || error.offset().is_some_and(inside), "{error}")
        }
    }
}
