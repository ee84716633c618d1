//! Fuzz properties of Yudit maps.

use arbitrary::{Result, Unstructured};

use super::{Target, carried, rest};
use crate::catalog::Direction;
use crate::catalog::yudit::generate;
use crate::codec::Diagnostic;
use crate::codec::trace::{Trace, Unobserved};
use crate::codec::yudit::machine::Walk;
use crate::codec::yudit::matcher::Input;
use crate::codec::yudit::stream::Stream;
use crate::codec::yudit::{
    self, Columns, Finding, Format, Map, Section, Settings, Syntax, Unmapped, twin,
};

pub(super) const TARGETS: &[Target] = &[
    Target { name: "yudit_read", check: read_any_bytes, seeds: maps },
    Target { name: "yudit_write", check: write_then_read, seeds: entropy },
    Target { name: "yudit_machine", check: machine_equals_search, seeds: entropy },
    Target { name: "yudit_matcher", check: matcher_equals_twin, seeds: entropy },
    Target {
        name: "yudit_table",
        check: |u| compile_any_text(u, Syntax::Table(Columns::default())),
        seeds: tables,
    },
    Target { name: "yudit_kmap", check: |u| compile_any_text(u, Syntax::Kmap), seeds: kmaps },
    Target { name: "yudit_mys", check: |u| compile_any_text(u, Syntax::Mys), seeds: dumps },
];

const MODES: [Unmapped; 4] = [Unmapped::Error, Unmapped::Pass, Unmapped::Replace, Unmapped::Skip];

fn maps() -> Vec<Vec<u8>> {
    carried("map")
}

fn entropy() -> Vec<Vec<u8>> {
    (0..40)
        .map(fastrand::Rng::with_seed)
        .map(|mut random| (0..400).map(|_| random.u8(..)).collect())
        .collect()
}

fn tables() -> Vec<Vec<u8>> {
    ["# head\n0x41\t0x0391 # a\r\n0x81 #none\n", "8141 U+65+301\n0x42 0x1F600\n\x1A"]
        .map(Vec::from)
        .into()
}

fn kmaps() -> Vec<Vec<u8>> {
    let plain = "// head\n\"a b=0x3B1 é\", // c\n/* d */ \"\\\"\\101 0x3D=012 7\",\n";
    let chain = "\"x+y\",\n\"begin x\",\n\"a=1\",\n\"end x\",\n\"begin y\",\n\"b=2\",\n\"end y\",";
    [plain, chain].map(Vec::from).into()
}

fn dumps() -> Vec<Vec<u8>> {
    maps().iter().filter_map(|file| Some(Map::read(file).ok()?.to_mys().into_bytes())).collect()
}

fn settings(unmapped: Unmapped) -> Settings {
    Settings { unmapped, max_match: 64, max_map: 256 << 10 }
}

/// Any bytes are refused at a place inside them, or are a map that all the rest can work with.
fn read_any_bytes(u: &mut Unstructured<'_>) -> Result<()> {
    let file = rest(u);
    let read = Map::read(file);
    assert_eq!(read, Map::read_observed(file, &mut Trace::with_limit(50)));
    match read {
        Ok(map) => {
            assert_survives_writing(&map);
            let mut u = Unstructured::new(&file[file.len() / 2..]);
            let direction = *u.choose(Direction::BOTH)?;
            assert_matcher_equals_twin(&mut u, &map, direction)?;
            assert_machines_equal_search(&mut u, &map)?;
        }
        Err(error) => {
            assert!(error.offset().is_some_and(|offset| offset <= file.len() as u64), "{error}")
        }
    }
    Ok(())
}

fn write_then_read(u: &mut Unstructured<'_>) -> Result<()> {
    let direction = *u.choose(Direction::BOTH)?;
    generate::map(u, direction).map(|map| assert_survives_writing(&map))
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

fn machine_equals_search(u: &mut Unstructured<'_>) -> Result<()> {
    let direction = *u.choose(Direction::BOTH)?;
    let mut map = generate::map(u, direction)?;
    map.build_machines(&settings(Unmapped::Error)).unwrap();
    assert_eq!(wrong_machines(&map), Some(Vec::new()));
    assert_machines_equal_search(u, &map)
}

fn wrong_machines(map: &Map) -> Option<Vec<usize>> {
    let wrong = |finding| match finding {
        Finding::WrongMachine { section, .. } => Some(section),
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

fn matcher_equals_twin(u: &mut Unstructured<'_>) -> Result<()> {
    let direction = *u.choose(Direction::BOTH)?;
    let map = generate::map(u, direction)?;
    assert_matcher_equals_twin(u, &map, direction)
}

/// However the input is cut, and again when the stream is used for a second input.
fn assert_matcher_equals_twin(
    u: &mut Unstructured<'_>,
    map: &Map,
    direction: Direction,
) -> Result<()> {
    let settings = settings(*u.choose(&MODES)?);
    let Ok(mut stream) = Stream::new(map, direction.into(), &settings) else { return Ok(()) };
    for _ in 0..2 {
        let (piece, copies) =
            (*u.choose(&[usize::MAX, 1, 2, 3, 7, 600])?, *u.choose(&[1, 1, 1, 70])?);
        let input = generate::input_for(u, map, direction)?.repeat(copies);
        let mut slow = Vec::new();
        let expected =
            twin::convert(map, direction.into(), &input, &settings, &mut slow, &mut Unobserved);

        let mut fast = Vec::new();
        let (mut rest, mut outcome) = (&input[..], Ok(()));
        while !rest.is_empty() && outcome.is_ok() {
            let inside = |&at: &usize| direction == Direction::Encode && rest[at] & 0xC0 == 0x80;
            let cut = (piece..rest.len()).find(|at| !inside(at)).unwrap_or(rest.len());
            outcome = stream.convert(&rest[..cut], Input::Open, &mut fast);
            rest = &rest[cut..];
        }
        let outcome = outcome.and_then(|()| stream.convert(&[], Input::Ended, &mut fast));
        assert_eq!((outcome, &fast), (expected, &slow));
        assert!(fast.len() <= input.len() * stream.max_expansion());
        assert!(direction == Direction::Encode || str::from_utf8(&fast).is_ok());
    }
    Ok(())
}

/// Any text gives a sound map, or an error that points into it.
fn compile_any_text(u: &mut Unstructured<'_>, syntax: Syntax) -> Result<()> {
    let source = rest(u);
    let inside = |offset: u64| offset <= source.len() as u64;
    for format in [Format::NtoN, Format::Umap] {
        match yudit::compile(source, syntax, format) {
            Ok(compiled) => {
                assert!(
                    compiled.warnings.iter().all(|warning| inside(warning.position.offset as u64))
                );
                assert_survives_writing(&compiled.map);
            }
            Err(error) => {
                assert!(error.kind() == "not-umap" || error.offset().is_some_and(inside), "{error}")
            }
        }
    }
    Ok(())
}
