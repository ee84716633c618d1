//! Yudit's installed maps, and its two programs.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;
use textpress::codec::yudit::{Direction, Map};

use crate::support::Ran;

pub const DATA: &str = "/usr/share/yudit/data";
pub const SOURCES: &str = "/usr/share/yudit/src";

/// The name and content of each file in `folder` with this extension.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(folder).expect("the packages yudit and yudit-common are needed");
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    paths.iter().map(|path| (name(path), fs::read(path).unwrap())).collect()
}

pub fn installed() -> Vec<(String, Vec<u8>, Map)> {
    let read = |(name, file): (String, Vec<u8>)| {
        let map = Map::read(&file).unwrap_or_else(|error| panic!("{name}: {error}"));
        (name, file, map)
    };
    let maps: Vec<_> = files(DATA, "my").into_iter().map(read).collect();
    assert_eq!(maps.len(), 209);
    maps
}

/// A home folder with one map in it, under a name that no built-in converter has.
pub struct Home(TempDir);

impl Home {
    pub const MAP: &str = ".yudit/data/probe.my";

    pub fn with(map: &[u8]) -> Self {
        let home = tempfile::tempdir().unwrap();
        fs::create_dir_all(home.path().join(".yudit/data")).unwrap();
        fs::write(home.path().join(Self::MAP), map).unwrap();
        Self(home)
    }

    pub fn uniconv(&self, direction: Direction, input: &[u8]) -> Vec<u8> {
        let (from, to) = match direction {
            Direction::Decode => ("probe", "utf-8"),
            Direction::Encode => ("utf-8", "probe"),
        };
        self.run("uniconv", &["-decode", from, "-encode", to], input)
    }

    /// The map that mytool writes when given these arguments.
    pub fn mytool(&self, arguments: &[&str]) -> Vec<u8> {
        self.run("mytool", &[arguments, &["-write", "written.my"]].concat(), b"");
        fs::read(self.0.path().join("written.my")).unwrap()
    }

    pub fn add(&self, name: &str, content: &str) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    pub fn run(&self, program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
        let mut command = Command::new(program);
        command.args(arguments).env("HOME", self.0.path()).current_dir(self.0.path());
        Ran::of(&mut command, input).bytes()
    }
}
