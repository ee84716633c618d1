//! Small maps of every shape, and input made of their keys.

use std::fmt::Write;

use arbitrary::{Result, Unstructured};

use super::{Loaded, MAP, UNMAPPED};
use crate::catalog::generate::{near_miss, rarely};
use crate::codec::yudit::nton::Gaps;
use crate::codec::yudit::{self, Format, Map, MapType, Name, Section, Settings, Syntax, Width};
use crate::pipeline::{Direction, Options, Value};

/// Few words, so that keys share prefixes, and among them those at which some size changes.
const CODES: &[u32] = &[
    0x61,
    0x62,
    0x63,
    0x6A,
    0x71,
    0x0A,
    0x00,
    0x01,
    0x7F,
    0x80,
    0xFF,
    0x161,
    0x261,
    0x162,
    0x100,
    0x1_0061,
    0xFFFF_FFFF,
];
const CHARACTERS: &[u32] = &[
    0x3B1, 0x3B2, 0x3B3, 0x4B1, 0x61, 0x20, 0xB1, 0x00, 0x7F, 0x80, 0xFF, 0x100, 0x7FF, 0x800,
    0x4E00, 0xFFFD, 0x1_0000, 0x1_03B1, 0x10_FFFF,
];
/// Results that a map may hold, but that are no characters.
const NOT_CHARACTERS: &[u32] = &[0xD800, 0xDFFF, 0x11_0000, 0x8000_03B1];
const WIDTHS: [Width; 3] = [Width::Bits8, Width::Bits16, Width::Bits32];
const FEW_ENTRIES: usize = 8;
const SECTION_NAME: &str = "generated section";

pub(crate) fn options(u: &mut Unstructured<'_>, direction: Direction) -> Result<Options> {
    let mut options = Options::default();
    if rarely(u, 3)? {
        let choice = *u.choose(&["pass", "replace", "skip"])?;
        options.set(UNMAPPED.name, Value::Text(choice.to_owned()));
    }
    // Most maps keep to what the document describes, as only that binds another program.
    let scope = if rarely(u, 3)? { Scope::Anything } else { Scope::Document };
    let mut gap = || Ok(if rarely(u, 12)? { 3 } else { 0 });
    let gaps = Gaps { before_sections: gap()?, before_entries: gap()? };
    let map = map_within(u, direction, scope)?;
    let mut file = map.write_with_gaps(gaps).expect("a small map fits its fields");
    if rarely(u, 16)? {
        damage(u, &mut file)?;
    }
    Ok(options.with(&MAP, Value::File(file.into())))
}

/// Spoils the magic or a size code of the first section, or cuts the file short.
fn damage(u: &mut Unstructured<'_>, file: &mut Vec<u8>) -> Result<()> {
    // They follow the section's name, its comment with a 32-bit size, and its direction.
    let size_codes = memchr::memmem::find(file, SECTION_NAME.as_bytes()).map(|name| {
        name + 37 + usize::from(u16::from_be_bytes([file[name + 34], file[name + 35]]))
    });
    match (u.int_in_range(0..=2)?, size_codes) {
        (0, Some(first)) => file[first + u.choose_index(4)?] += 4,
        (1, _) => file.truncate(u.choose_index(file.len())?),
        _ => file[u.choose_index(15)?] ^= 1,
    }
    Ok(())
}

/// Which features a map may have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// One section for each direction, 8-bit codes, and distinct keys that are consumed whole.
    Document,
    Anything,
}

/// A map that converts in `direction`, and often the other way too.
#[cfg(any(test, feature = "fuzzing"))]
pub(crate) fn map(u: &mut Unstructured<'_>, direction: Direction) -> Result<Map> {
    map_within(u, direction, Scope::Anything)
}

fn map_within(u: &mut Unstructured<'_>, direction: Direction, scope: Scope) -> Result<Map> {
    let format = if rarely(u, 4)? { Format::Umap } else { Format::NtoN };
    let mut source = String::new();
    let mut directions = vec![direction];
    match format {
        Format::Umap => directions = Direction::BOTH.to_vec(),
        Format::NtoN if scope == Scope::Document => {
            directions = vec![Direction::Decode, Direction::Encode];
            if rarely(u, 6)? {
                directions.reverse();
            }
        }
        Format::NtoN => {
            for _ in 0..*u.choose(&[0, 0, 1, 1, 2, 3])? {
                directions.push(*u.choose(Direction::BOTH)?);
            }
        }
    }
    let widths = if format == Format::Umap { &WIDTHS[..2] } else { &WIDTHS };
    let may_be_wide = scope == Scope::Anything || direction == Direction::Encode;
    let local = if may_be_wide && rarely(u, 4)? { *u.choose(widths)? } else { Width::Bits8 };
    for direction in directions {
        let unicode = if rarely(u, 3)? { *u.choose(widths)? } else { Width::Bits16 };
        Side { direction, format, scope, local, unicode }.write(u, &mut source)?;
    }
    let compiled = yudit::compile(source.as_bytes(), Syntax::Mys, format);
    let mut map = compiled.expect("the source is written to fit").map;
    map.name = Name::new("generated");
    if scope == Scope::Document {
        for section in map.stored_sections() {
            section.entries.dedup_by(|a, b| a.key() == b.key());
        }
    }
    if rarely(u, 4)? {
        map.comment = u.choose(&[&b"a comment"[..], b"\xFFa comment\0", &[b'-'; 300]])?.to_vec();
    }
    if rarely(u, 4)? {
        let last = if scope == Scope::Document { 2 } else { 4 };
        map.set_map_type(MapType([1, 2, 3, 4, 0xF157_A940][u.int_in_range(0..=last)?]));
    }
    let is_small = map.sections().iter().all(|section| section.entries().len() <= FEW_ENTRIES);
    if is_small && rarely(u, 5)? {
        map.build_machines(&Settings::default()).expect("the keys are few");
    }
    Ok(map)
}

/// A section to be written as `.mys` text.
struct Side {
    direction: Direction,
    format: Format,
    scope: Scope,
    local: Width,
    unicode: Width,
}

impl Side {
    fn write(&self, u: &mut Unstructured<'_>, source: &mut String) -> Result<()> {
        let (codes, characters) = ((CODES, self.local), (CHARACTERS, self.unicode));
        let (keys, results) = match self.direction {
            Direction::Decode => (codes, characters),
            Direction::Encode => (characters, codes),
        };
        let size_code = |width: Width| width.bytes().ilog2();
        let _ = writeln!(
            source,
            "SECTION={SECTION_NAME}\nENCODE={}\nKEY_WIDTH={}\nVALUE_WIDTH={}\nKEY_LENGTH={}\nVALUE_LENGTH={}",
            u8::from(self.direction == Direction::Encode),
            size_code(keys.1),
            size_code(results.1),
            u.choose(&[0, 0, 0, 0, 0, 0, 1, 2])?,
            u.choose(&[0, 0, 0, 0, 0, 0, 1, 2])?,
        );
        if let Some(comment) = comment(u, 8, 300)? {
            let _ = writeln!(source, "COMM={comment}");
        }
        let is_free = self.scope == Scope::Anything;
        let lengths: &[usize] = match (self.format, self.scope) {
            (Format::Umap, _) => &[1],
            (Format::NtoN, Scope::Document) => &[1, 1, 2, 1, 2, 3, 4],
            (Format::NtoN, Scope::Anything) => &[1, 1, 2, 1, 2, 3, 4, 0],
        };
        if !is_free && self.format == Format::NtoN && rarely(u, 16)? {
            write_large(u, (keys, results), source)?;
        }
        for _ in 0..u.int_in_range(1..=FEW_ENTRIES)? {
            let (key_length, result_length) = (*u.choose(lengths)?, *u.choose(lengths)?);
            let mut key = words(u, keys, key_length)?;
            if is_free && self.format == Format::NtoN && rarely(u, 6)? {
                key.insert(u.int_in_range(0..=key.len())?, "/".to_owned());
            }
            let odd = is_free
                && self.direction == Direction::Decode
                && self.unicode > Width::Bits8
                && rarely(u, 24)?;
            let result =
                words(u, if odd { (NOT_CHARACTERS, results.1) } else { results }, result_length)?;
            let comment = comment(u, 4, 250)?.map_or(String::new(), |text| format!(" # {text}"));
            let _ = writeln!(source, "{} -> {}{comment}", key.join(" "), result.join(" "));
        }
        Ok(())
    }
}

/// A comment once in `odds` times. Some are `long`, so that their size fills its lowest byte.
fn comment(u: &mut Unstructured<'_>, odds: u8, long: usize) -> Result<Option<String>> {
    let text = |u: &mut Unstructured<'_>| Ok("y".repeat(if rarely(u, 12)? { long } else { 3 }));
    rarely(u, odds)?.then(|| text(u)).transpose()
}

/// The words that one side of an entry is drawn from, and their width.
type Pool = (&'static [u32], Width);

/// Writes a key that is nearly as long as the document allows, or more entries than a byte counts.
fn write_large(
    u: &mut Unstructured<'_>,
    (keys, results): (Pool, Pool),
    source: &mut String,
) -> Result<()> {
    let result = words(u, results, 1)?.concat();
    let hex = |word: usize| format!("{word:0digits$X}", digits = 2 * keys.1.bytes());
    if u.arbitrary()? {
        let _ = writeln!(source, "{} -> {result}", hex(0x6B).repeat(255 / keys.1.bytes()));
    } else {
        for number in 0..300 {
            let _ = writeln!(
                source,
                "{} {} -> {result}",
                hex(0x41 + number / 20),
                hex(0x41 + number % 20)
            );
        }
    }
    Ok(())
}

fn words(u: &mut Unstructured<'_>, (pool, width): Pool, count: usize) -> Result<Vec<String>> {
    let digits = 2 * width.bytes();
    let fitting =
        pool.iter().map(|word| format!("{word:0digits$X}")).filter(|hex| hex.len() == digits);
    let pool: Vec<String> = fitting.collect();
    let word = |_| {
        let among = if rarely(u, 2)? { &pool } else { &pool[..pool.len().min(3)] };
        u.choose(among).cloned()
    };
    (0..count).map(word).collect()
}

pub(crate) fn input(
    u: &mut Unstructured<'_>,
    direction: Direction,
    options: &Options,
) -> Result<Vec<u8>> {
    // A map that cannot be read is for the conversion to report.
    Loaded::from_options(options)
        .map_or(Ok(Vec::new()), |loaded| input_for(u, &loaded.map, direction))
}

/// Whole keys in the order of the chain; sometimes also keys cut short, and stray words.
pub(crate) fn input_for(
    u: &mut Unstructured<'_>,
    map: &Map,
    direction: Direction,
) -> Result<Vec<u8>> {
    let sections = map.sections();
    let usable = |section: &&Section| {
        section.direction() == direction.into() && !section.entries().is_empty()
    };
    let strays = if direction == Direction::Decode { CODES } else { CHARACTERS };
    let careless = rarely(u, 3)?;
    let mut words = Vec::new();
    for _ in 0..u.int_in_range(1..=12)? {
        for section in sections.iter().filter(usable) {
            words.extend(u.choose(section.entries())?.key());
        }
        match if careless { u.int_in_range(0..=5)? } else { 0 } {
            3 => drop(words.pop()),
            4 => words.push(*u.choose(strays)?),
            5 => words.push(words.last().map_or(0, |word| word ^ 1)),
            _ => {}
        }
    }
    if direction == Direction::Encode {
        return Ok(words.into_iter().filter_map(char::from_u32).collect::<String>().into_bytes());
    }
    let unused = 4 - map.local_width(direction.into()).bytes();
    let mut bytes =
        words.iter().flat_map(|word| word.to_be_bytes().into_iter().skip(unused)).collect();
    if careless && rarely(u, 3)? {
        near_miss(u, &mut bytes)?;
    }
    Ok(bytes)
}
