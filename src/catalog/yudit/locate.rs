//! Finding a map by its name, where Yudit looks for it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{env, fs, path};

use super::read_within;
use crate::input::{Suggestion, text};
use crate::pipeline::{Blame, RunError, open_file, read_file};

/// Where Yudit is installed from source, and by a package.
const PREFIXES: [&str; 2] = ["/usr/local/share/yudit", "/usr/share/yudit"];
const MAX_PROPERTIES: u64 = 1 << 20;

/// Reads the file at this path or else the map with this name, and gives its path for messages.
pub(crate) fn read(file_or_name: &str, limit: u64) -> Result<(String, Vec<u8>), RunError> {
    let path = Path::new(file_or_name);
    let is_file = file_or_name.contains(path::is_separator) || (path.exists() && !path.is_dir());
    let path = if is_file { path.to_owned() } else { find(file_or_name, &folders())? };
    let label = path.display().to_string();
    read_within(open_file(&path)?, limit, &label).map(|bytes| (label, bytes))
}

/// The user's folder, those of the `yudit.datapath` property, and the system's.
fn folders() -> Vec<PathBuf> {
    let user = env::home_dir().map(|home| home.join(".yudit"));
    let system = PREFIXES.map(PathBuf::from);
    let settings = user.iter().cloned().chain(system.iter().map(|prefix| prefix.join("config")));
    let data_path = settings.into_iter().find_map(|folder| data_path(&folder)).unwrap_or_default();
    let listed = data_path.split([',', ':']).map(str::trim).filter(|folder| !folder.is_empty());
    let data = |folder: &PathBuf| folder.join("data");
    user.iter().map(data).chain(listed.map(PathBuf::from)).chain(system.iter().map(data)).collect()
}

fn data_path(folder: &Path) -> Option<String> {
    let file = read_file(&folder.join("yudit.properties"), MAX_PROPERTIES).ok()?;
    let file = text::unmark(&file, None).ok()?;
    let properties = String::from_utf8_lossy(&file);
    let mut settings = properties.lines().filter_map(|line| line.split_once('='));
    settings.rfind(|(name, _)| name.trim() == "yudit.datapath").map(|(_, value)| value.to_owned())
}

/// A name in the very letter case that was given is preferred, as it is the one Yudit would take.
fn find(given: &str, folders: &[PathBuf]) -> Result<PathBuf, RunError> {
    let wanted = without_extension(given.trim()).unwrap_or(given.trim());
    let maps: Vec<_> = folders.iter().flat_map(|folder| maps_in(folder)).collect();
    let exact = maps.iter().find(|(name, _)| name == wanted);
    let alike = || maps.iter().find(|(name, _)| name.to_lowercase() == wanted.to_lowercase());
    exact.or_else(alike).map(|(_, path)| path.clone()).ok_or_else(|| {
        // Yudit does not look in the current folder, where a map that was just compiled will be.
        let here = format!("{wanted}.my");
        let suggestion = match Path::new(&here).is_file() {
            true => Suggestion::among(&here, [here.as_str()]),
            false => Suggestion::among(wanted, maps.iter().map(|(name, _)| name.as_str())),
        };
        let searched: Vec<_> = folders.iter().map(|folder| folder.display().to_string()).collect();
        let searched = searched.join(", ");
        let message = format!("{given:?} is not a file, nor a map in {searched}{suggestion}");
        RunError {
            blame: Blame::System(ErrorKind::NotFound),
            ..RunError::beyond_us("io", None, message)
        }
    })
}

fn maps_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let named = |entry: fs::DirEntry| {
        Some((without_extension(entry.file_name().to_str()?)?.to_owned(), entry.path()))
    };
    let mut maps: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(named).collect();
    maps.sort();
    maps
}

fn without_extension(file_name: &str) -> Option<&str> {
    let (name, extension) = file_name.rsplit_once('.')?;
    extension.eq_ignore_ascii_case("my").then_some(name)
}
