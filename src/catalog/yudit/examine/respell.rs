//! Writes a map again with one field changed, wherever that field occurs.

use super::conversion::Conversion;
use super::fields::{self, Field, Role};
use crate::catalog::respell::{NUMBERS, Respellings};
use crate::catalog::yudit::MAP;
use crate::codec::yudit::Direction;
use crate::pipeline::examiner::Respelling;
use crate::pipeline::{Request, Value};

const MAGIC_FIELD: usize = 16;

pub(super) fn of(request: &Request, conversion: &Conversion) -> Vec<Respelling> {
    let fields = fields::of(&conversion.file, &conversion.map);
    let mut writer = Writer { out: Respellings::of(request), request, conversion, fields: &fields };
    writer.magic();
    writer.tables();
    writer.order_of_sections();
    let mut kinds: Vec<&Field> = Vec::new();
    for field in &fields {
        if kinds.iter().all(|known| known.name != field.name) {
            kinds.push(field);
        }
    }
    kinds.iter().for_each(|kind| writer.number(kind));
    kinds.windows(2).for_each(|pair| writer.neighbours(pair[0], pair[1]));
    writer.out.found
}

struct Writer<'a> {
    out: Respellings<'a>,
    request: &'a Request,
    conversion: &'a Conversion,
    fields: &'a [Field],
}

fn put(file: &mut [u8], field: &Field, value: u64) {
    file[field.at..][..field.size].copy_from_slice(&value.to_be_bytes()[8 - field.size..]);
}

impl Writer<'_> {
    fn with(
        &mut self,
        clause: &'static str,
        words: impl ToString,
        change: impl FnOnce(&mut Vec<u8>),
    ) {
        let (mut request, mut file) = (self.request.clone(), self.conversion.file.clone());
        change(&mut file);
        request.options.set(MAP.name, Value::File(file.into()));
        self.out.add(clause, words, request);
    }

    fn magic(&mut self) {
        let usual = String::from_utf8_lossy(&self.conversion.file[..MAGIC_FIELD - 1]);
        for (words, magic) in [
            ("is in capitals", usual.to_uppercase()),
            ("is in small letters", usual.to_lowercase()),
            ("has one space", usual.replace("  ", " ")),
            ("ends in a space", format!("{usual} ")),
        ] {
            let field = format!("{magic:\0<MAGIC_FIELD$}");
            self.with("magic", format!("the magic `{usual}` {words}"), |file| {
                file[..MAGIC_FIELD].copy_from_slice(field.as_bytes())
            });
        }
    }

    /// The bounds and the cells of a UMAP, in other orders.
    fn tables(&mut self) {
        let bounds = |direction| self.conversion.map.bounds(direction);
        let Some(bounds) = bounds(Direction::Decode).zip(bounds(Direction::Encode)) else { return };
        let [decode, encode] = [bounds.0, bounds.1].map(|[high, low]| [high.len(), low.len()]);
        let (start, first_size) = (self.fields[1].at, 2 * decode[0] * decode[1]);
        let cells = start + 16;
        self.with("umap-bounds", "the LOW bounds come before the HIGH ones", |file| {
            file[start..cells].chunks_mut(8).for_each(|four| four.rotate_left(4))
        });
        self.with("umap-layout", "the encode bounds come first", |file| {
            file[start..cells].rotate_left(8)
        });
        self.with("umap-layout", "the encode table comes first", |file| {
            file[cells..].rotate_left(first_size)
        });
        self.with("umap-layout", "the encode bounds and the encode table come first", |file| {
            file[start..cells].rotate_left(8);
            file[cells..].rotate_left(first_size);
        });
        self.with("umap-index", "the cells go column by column", |file| {
            for (at, [rows, columns]) in [(cells, decode), (cells + first_size, encode)] {
                let table = file[at..][..2 * rows * columns].as_chunks_mut::<2>().0;
                let by_row = table.to_vec();
                for (place, cell) in table.iter_mut().enumerate() {
                    *cell = by_row[place % rows * columns + place / rows];
                }
            }
        });
    }

    fn order_of_sections(&mut self) {
        let mut map = self.conversion.map.clone();
        map.stored_sections().reverse();
        let (clause, words) = ("chain-order", "the sections are in reverse order");
        if let Some(reversed) = map.write().ok().filter(|_| self.conversion.chain.len() > 1) {
            self.with(clause, words, |file| *file = reversed);
        }
    }

    /// Another word would only make another map, so words change in nothing but their byte order.
    fn number(&mut self, kind: &Field) {
        let ways = if kind.role == Role::Content { &NUMBERS[..1] } else { &NUMBERS };
        let fields = self.fields.iter().filter(|field| field.name == kind.name);
        let is_undocumented = kind.clause == "map-type" && kind.value > 3;
        let clause = if is_undocumented { "other-types" } else { kind.clause };
        for (words, other) in ways {
            self.with(clause, format!("{} is {words}", kind.name), |file| {
                fields.clone().for_each(|it| put(file, it, other(it.value, it.size)))
            });
        }
    }

    fn neighbours(&mut self, one: &Field, other: &Field) {
        let is_pair = |pair: &&[Field]| (pair[0].name, pair[1].name) == (one.name, other.name);
        let pairs = self.fields.windows(2).filter(is_pair);
        if [one.role, other.role] != [Role::Layout; 2] || one.size != other.size {
            return;
        }
        self.with(one.clause, format!("{} and {} change places", one.name, other.name), |file| {
            for pair in pairs.clone() {
                put(file, &pair[0], pair[1].value);
                put(file, &pair[1], pair[0].value);
            }
        });
        self.with(one.clause, format!("{} holds {} too", one.name, other.name), |file| {
            pairs.for_each(|pair| put(file, &pair[0], pair[1].value))
        });
    }
}
