//! Yudit maps against Debian's `yudit` and `yudit-common`: the 209 maps, their sources, `uniconv`
//! and `mytool`.

mod charsets;
mod conversion;
mod tools;

use std::fs;

use textpress::codec::yudit::{
    self, Columns, Direction, Format, Map, Name, Oddity, Section, Settings, Syntax,
};

use self::tools::{DATA, Home, SOURCES, files, installed};
use crate::support::{checkout, data, textpress};

type Rule = (Vec<u32>, usize, Vec<u32>);

/// The entries in order, except that equal keys after the first are sorted: mytool shuffles them.
fn rules(section: &Section) -> Vec<Rule> {
    let rule =
        |entry: &yudit::Entry| (entry.key().to_vec(), entry.consumed(), entry.result().to_vec());
    let mut rules: Vec<Rule> = section.entries().iter().map(rule).collect();
    rules.chunk_by_mut(|a, b| a.0 == b.0).for_each(|equals| equals[1..].sort());
    rules
}

fn content(map: &Map) -> Vec<(Direction, Vec<Rule>)> {
    map.sections().iter().map(|section| (section.direction(), rules(section))).collect()
}

#[test]
fn every_installed_map_is_written_back_byte_for_byte() {
    for (name, file, map) in installed() {
        assert!(map.write().unwrap() == file, "{name}");
    }
}

#[test]
fn every_installed_source_compiles_to_the_installed_entries() {
    let sources = files(SOURCES, "kmap");
    assert_eq!(sources.len(), 136);
    for (name, source) in sources {
        let compile =
            |source: &[u8]| yudit::compile(source, Syntax::Kmap, Format::NtoN).expect(&name).map;
        let mut ours = compile(&source);
        if name == "BlissSymbolics" {
            // The one value in all the sources that mytool has cut to 16 bits.
            assert_eq!(yudit::decode(&ours, b"w").unwrap(), "\u{E08CF}");
            ours =
                compile(String::from_utf8_lossy(&source).replace("0xE08CF", "0x08CF").as_bytes());
        }
        let theirs = Map::read(&fs::read(format!("{DATA}/{name}.my")).unwrap()).unwrap();
        assert!(content(&ours) == content(&theirs), "{name}");
    }
}

#[test]
fn every_dump_compiles_to_the_same_entries_here_and_in_mytool() {
    for (name, file, map) in installed() {
        let dump = map.to_mys();
        let ours = yudit::compile(dump.as_bytes(), Syntax::Mys, map.format()).expect(&name).map;
        assert!(content(&ours) == content(&map), "{name}");
        assert!(map.format() == Format::NtoN || ours.write().unwrap() == file, "{name}");

        let home = Home::with(&file);
        home.add("dump.mys", &dump);
        assert!(
            content(&Map::read(&home.mytool(&["-mys", "dump.mys"])).unwrap()) == content(&map),
            "{name}"
        );
    }
}

#[test]
fn every_dump_by_mytool_compiles() {
    for (name, file, map) in installed() {
        let dump = Home::with(&file).mytool(&["-my", Home::MAP, "-convert", "mys"]);
        let ours = yudit::compile(&dump, Syntax::Mys, Format::NtoN).expect(&name).map;
        assert!(content(&ours) == content(&map), "{name}");
    }
}

#[test]
fn the_audit_passes_the_machines_that_mytool_builds_but_for_its_three_wrong_ones() {
    let mut wrong = Vec::new();
    let small = |(_, file, map): &(String, Vec<u8>, Map)| {
        map.format() == Format::NtoN && file.len() <= 9000
    };
    for (name, file, _) in installed().into_iter().filter(small) {
        let file = Home::with(&file).mytool(&["-my", Home::MAP, "-decode", "-encode"]);
        let map = Map::read(&file).expect(&name);
        assert!(map.sections().iter().all(|section| section.machine_states().is_some()), "{name}");
        assert!(map.write().unwrap() == file, "{name}");
        let oddities = map.audit(&Settings::default()).unwrap();
        if oddities.iter().any(|oddity| matches!(oddity, Oddity::WrongMachine { .. })) {
            wrong.push(name);
        }
    }
    // In the first two, U+0165 passes for the `e` of a long key. The third lacks the key `a` 00.
    assert_eq!(wrong, ["Berbere-etendu", "Berbere-standard", "BrailleEuropean"]);
}

#[test]
fn a_table_compiles_to_the_very_umap_that_mytool_makes() {
    for (flags, table) in [
        (&["-8"][..], "0x41 0x0391\n0x42 0x0391 # again\n0x43 0x0000\n0x00 0x0394\n0xFF 0x20AC\n"),
        (&[], "0x0041 0x3042\n0x2121 0x3000\n0x2221 0x4E00\n"),
    ] {
        let home = Home::with(b"");
        home.add("table.txt", table);
        let theirs = home.mytool(
            &[
                &["-comment", "c", "-name", "n", "-uni:0,1", "table.txt"],
                flags,
                &["-convert", "bumap"],
            ]
            .concat(),
        );
        let mut ours =
            yudit::compile(table.as_bytes(), Syntax::Table(Columns::default()), Format::Umap)
                .unwrap()
                .map;
        (ours.name, ours.comment) = (Name::new("n"), b"c".to_vec());
        assert_eq!(ours.write().unwrap(), theirs);
    }
}

#[test]
fn installed_maps_are_found_by_name() {
    let decode = |map, input| textpress(&["decode", "yudit", "--map", map], input);
    assert_eq!(decode("Hangul", "han").text(), "한");
    assert_eq!(decode("JIS-0208", "0!").text(), "亜");
    decode("Hangol", "han").fails(2, &["did you mean Hangul?"]);
}

/// `MAP.plain.dec.in` and `.enc.in` are inputs for `MAP.my`, and `.out` is what uniconv printed.
#[test]
fn the_recorded_conversions_of_uniconv_are_ours() {
    let folder = data("yudit");
    let mut compared = 0;
    for (case, input) in files(folder.join("cases"), "in") {
        let [map, label, way] = case.split('.').collect::<Vec<_>>()[..] else { panic!("{case}") };
        // uniconv does not pair the bytes of `wide`.
        if label == "plain" && map != "wide" {
            let map = folder.join(format!("{map}.my"));
            let arguments = [
                &format!("{way}ode"),
                "yudit",
                "--unmapped",
                "pass",
                "--map",
                map.to_str().unwrap(),
            ];
            let recorded = fs::read(folder.join(format!("cases/{case}.out"))).unwrap();
            assert_eq!(textpress(&arguments, input).bytes(), recorded, "{case}");
            compared += 1;
        }
    }
    assert_eq!(compared, 28);
}

#[test]
fn uniconv_fails_only_where_it_is_known_to() {
    let profile = checkout("examples/uniconv.toml");
    let ran =
        textpress(&["check", "yudit", "--impl", profile.to_str().unwrap(), "--format", "json"], "");
    let summary = &ran.json()["summary"];
    assert_eq!((ran.code, &summary["failed"]), (Some(0), &0.into()), "{}", ran.printed());
    assert!(summary["passed"].as_u64() > Some(150), "{summary}");
}
