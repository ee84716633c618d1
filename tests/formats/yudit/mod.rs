//! Yudit maps.

mod command;
mod library;
mod sources;
mod tables;

use textpress::codec::yudit::{self, Format, Map, Settings, Syntax};

use crate::support::checkout;

/// The path of a map that the vectors carry.
fn path(name: &str) -> String {
    checkout(&format!("vectors/yudit/files/{name}.my")).display().to_string()
}

fn file(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn kmap(source: &str) -> Map {
    yudit::compile(source.as_bytes(), Syntax::Kmap, Format::NtoN).unwrap().map
}

fn mys(source: &str) -> Map {
    yudit::compile(source.as_bytes(), Syntax::Mys, Format::NtoN).unwrap().map
}

fn with_max_map(bytes: u64) -> Settings {
    Settings::default().max_map(bytes)
}
