//! Every key of a map, through us and through Yudit.

use textpress::codec::yudit::{
    self, Decoder, Direction, Encoder, Format, Map, Settings, Syntax, Unmapped, Width,
};

use super::tools::{Home, SOURCES, files, installed};

/// Every key. In a chain, each is set among keys of the other sections.
fn keys(map: &Map, direction: Direction) -> Vec<Vec<u32>> {
    let mut chain = map.sections().into_owned();
    chain.retain(|section| section.direction() == direction);
    let longest = chain.iter().map(|section| section.entries().len()).max().unwrap_or(0);
    let nth = |n: usize| {
        chain.iter().flat_map(move |section| section.entries()[n % section.entries().len()].key())
    };
    (0..longest).map(|n| nth(n).copied().collect()).collect()
}

fn passing() -> Settings {
    Settings::default().unmapped(Unmapped::Pass)
}

/// Each key as a line of input, and what we make of that line.
///
/// The line end keeps clear of uniconv's faults at the end of its input. Keys and results that
/// are not Unicode are left out.
fn lines(map: &Map, direction: Direction) -> Vec<(Vec<u8>, Vec<u8>)> {
    let keys = keys(map, direction).into_iter();
    if direction == Direction::Decode {
        let mut decoder = Decoder::new(map, &passing()).unwrap();
        let line = |key: Vec<u32>| {
            let line: Vec<u8> = key.iter().map(|&word| word as u8).chain([b'\n']).collect();
            let mut text = String::new();
            decoder.push(&line, &mut text).and_then(|()| decoder.finish(&mut text)).ok()?;
            Some((line, text.into_bytes()))
        };
        return keys.filter_map(line).collect();
    }
    let mut encoder = Encoder::new(map, &passing()).unwrap();
    let mut encode = |text: &str| {
        let mut codes = Vec::new();
        encoder.push(text, &mut codes).and_then(|()| encoder.finish(&mut codes)).unwrap();
        codes
    };
    let width = map.local_width(direction);
    let line = |key: Vec<u32>| {
        let text: String = key.into_iter().map(char::from_u32).collect::<Option<_>>()?;
        let codes = match width {
            Width::Bits8 => encode(&format!("{text}\n")),
            _ => [escaped(&encode(&text), width), b"\n".to_vec()].concat(),
        };
        Some((format!("{text}\n").into_bytes(), codes))
    };
    keys.filter_map(line).collect()
}

/// Wide codes as uniconv writes them: cut to 16 bits, and as text unless they fit a byte.
fn escaped(codes: &[u8], width: Width) -> Vec<u8> {
    let spell = |code: &[u8]| match code[code.len() - 2..] {
        [0, low] => vec![low],
        [high, low] => format!("\\u{high:02x}{low:02x}").into_bytes(),
        _ => unreachable!(),
    };
    codes.chunks(width.bytes()).flat_map(spell).collect()
}

/// How many lines were compared, and the inputs on which uniconv differs.
fn compare(file: &[u8], map: &Map, direction: Direction) -> (usize, Vec<Vec<u8>>) {
    let (home, lines) = (Home::with(file), lines(map, direction));
    let (mut unsettled, mut different) = (vec![&lines[..]], Vec::new());
    while let Some(lines) = unsettled.pop().filter(|lines| !lines.is_empty() && different.len() < 5)
    {
        let (input, ours): (Vec<_>, Vec<_>) = lines.iter().cloned().unzip();
        match lines {
            _ if home.uniconv(direction, &input.concat()) == ours.concat() => {}
            [(line, _)] => different.push(line.clone()),
            _ => unsettled.extend(<[_; 2]>::from(lines.split_at(lines.len() / 2))),
        }
    }
    (lines.len(), different)
}

/// Compares both directions of each map, as far as uniconv can be fed. Gives the number of lines.
fn agrees_with_uniconv(
    maps: impl IntoIterator<Item = (String, Vec<u8>, Map)>,
    but: &[&str],
) -> usize {
    let (mut compared, mut differences) = (0, Vec::new());
    for (name, file, map) in maps {
        for direction in [Direction::Decode, Direction::Encode] {
            if direction == Direction::Encode || map.local_width(direction) == Width::Bits8 {
                let (count, lines) = compare(&file, &map, direction);
                compared += count;
                differences.extend(
                    lines.iter().map(|line| format!("{direction} {name} {}", line.escape_ascii())),
                );
            }
        }
    }
    assert_eq!(differences, but);
    compared
}

/// uniconv misses a key that extends another by a very small byte.
const SMALL_BYTE: &str = r"decode BrailleEuropean a\x00\n";

#[test]
fn every_key_of_every_installed_map_converts_as_in_uniconv() {
    let compared = agrees_with_uniconv(installed(), &[SMALL_BYTE]);
    assert!(compared > 330_000, "{compared}");
}

/// uniconv cannot be given a code of several bytes, but mytool can look one up.
#[test]
fn every_wide_code_decodes_as_in_mytool() {
    let mut compared = 0;
    for (name, file, map) in installed() {
        let size = map.local_width(Direction::Decode).bytes();
        if size == 1 {
            continue;
        }
        let keys = keys(&map, Direction::Decode);
        let bytes = |key: &[u32]| -> Vec<u8> {
            key.iter().flat_map(|word| word.to_be_bytes()[4 - size..].to_vec()).collect()
        };
        let hex = |key: &Vec<u32>| {
            bytes(key).iter().map(|byte| format!("{byte:02X}")).collect::<String>()
        };
        // A last word that continues no key makes mytool decide.
        let end = "FF".repeat(if map.format() == Format::NtoN { size } else { 0 });
        let asked: String = keys.iter().map(|key| format!("{}{end}\n", hex(key))).collect();
        let sections = map.sections();
        let place =
            sections.iter().position(|section| section.direction() == Direction::Decode).unwrap();
        let dialogue =
            format!("{place} {} {}\n{asked}", 8 * size, 8 * sections[place].result_width().bytes());
        let answers =
            Home::with(&file).run("mytool", &["-my", Home::MAP, "-test"], dialogue.as_bytes());
        let answers = String::from_utf8(answers).unwrap();
        let answers: Vec<&str> = answers.split('\'').skip(1).step_by(2).collect();
        assert!(answers.len() >= keys.len(), "{name}");

        let mut decoder = Decoder::new(&map, &Settings::default()).unwrap();
        for (key, answer) in keys.iter().zip(answers) {
            let words =
                answer.split_whitespace().map(|word| u32::from_str_radix(word, 16).unwrap());
            let theirs: Option<String> = words.map(char::from_u32).collect();
            let mut ours = String::new();
            let decoded =
                decoder.push(&bytes(key), &mut ours).and_then(|()| decoder.finish(&mut ours));
            assert_eq!(decoded.ok().map(|()| ours), theirs, "{name}: {}", hex(key));
            compared += 1;
        }
    }
    assert!(compared > 100_000, "{compared}");
}

fn compiled(finish: impl Fn(&mut Map)) -> impl Iterator<Item = (String, Vec<u8>, Map)> {
    files(SOURCES, "kmap").into_iter().map(move |(name, source)| {
        let mut map = yudit::compile(&source, Syntax::Kmap, Format::NtoN).unwrap().map;
        finish(&mut map);
        (name, map.write().unwrap(), map)
    })
}

#[test]
fn uniconv_reads_the_maps_that_we_compile() {
    assert!(agrees_with_uniconv(compiled(|_| ()), &[SMALL_BYTE]) > 100_000);
}

#[test]
fn uniconv_walks_the_machines_that_we_build() {
    let roomy = Settings::default().max_map(1 << 28);
    let maps = compiled(|map| map.build_machines(&roomy).unwrap());
    assert!(agrees_with_uniconv(maps, &[]) > 100_000);
}
