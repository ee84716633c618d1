//! Bytes and options as TOML writes them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::input::hex;
use crate::pipeline::{Options, RunError, Value};

/// The most bytes that the cases of one file may expand to.
pub(crate) const MOST_BYTES: u64 = 256 << 20;

pub(super) const NO_MEMORY: &str = "there is not enough memory to hold it";

/// The part of some data that is to be repeated.
pub(crate) struct Period {
    pub unit: Range<usize>,
    pub count: usize,
}

fn append(bytes: &mut Vec<u8>, more: Vec<u8>) -> Result<(), String> {
    if bytes.is_empty() {
        *bytes = more;
    } else {
        bytes
            .try_reserve(more.len())
            .or_else(|_| bytes.try_reserve_exact(more.len()))
            .map_err(|_| NO_MEMORY)?;
        bytes.extend(more);
    }
    Ok(())
}

/// Reads the data of one TOML file.
pub(crate) struct DataReader<'a> {
    /// Reads a file that the TOML file names.
    open: &'a dyn Fn(&str) -> Result<Vec<u8>, RunError>,
    opened: HashMap<String, Arc<[u8]>>,
    limit: u64,
    used: u64,
}

impl<'a> DataReader<'a> {
    pub fn new(open: &'a dyn Fn(&str) -> Result<Vec<u8>, RunError>, limit: u64) -> Self {
        Self { open, opened: HashMap::new(), limit, used: 0 }
    }

    /// As [`bytes`](Self::bytes), where one part may have `stretch` in place of `repeat`. That part
    /// is written once, and its place and count are given too.
    pub fn periodic(&mut self, data: &toml::Value) -> Result<(Vec<u8>, Option<Period>), String> {
        let parts = data.as_array().map_or(std::slice::from_ref(data), Vec::as_slice);
        let (mut bytes, mut period) = (Vec::new(), None);
        for part in parts {
            let mut once = part.as_table().filter(|table| table.contains_key("stretch")).cloned();
            let count = once.as_mut().and_then(|table| table.remove("stretch"));
            let unit = self.bytes(once.map(toml::Value::Table).as_ref().unwrap_or(part))?;
            if let Some(count) = count {
                let count = count.as_integer().and_then(|count| usize::try_from(count).ok());
                let count =
                    count.filter(|&count| count > 0).ok_or("`stretch` takes a count above 0")?;
                self.charge((count as u64).saturating_mul(unit.len() as u64))?;
                let unit = bytes.len()..bytes.len() + unit.len();
                if period.replace(Period { unit, count }).is_some() {
                    return Err("only one part can have `stretch`".to_owned());
                }
            }
            append(&mut bytes, unit)?;
        }
        Ok((bytes, period))
    }

    /// A string; a table with `text`, `hex` or `file`, and perhaps `repeat`; or a list of those.
    pub fn bytes(&mut self, data: &toml::Value) -> Result<Vec<u8>, String> {
        let table = match data {
            toml::Value::String(text) => return Ok(text.clone().into_bytes()),
            toml::Value::Array(parts) => {
                let mut bytes = Vec::new();
                parts.iter().try_for_each(|part| append(&mut bytes, self.bytes(part)?))?;
                return Ok(bytes);
            }
            toml::Value::Table(table) => table,
            other => {
                return Err(format!(
                    "found {}, expected a string or {{ hex = \"...\" }}",
                    other.type_str()
                ));
            }
        };
        let repeat =
            table.get("repeat").map_or(Some(1), |count| u64::try_from(count.as_integer()?).ok());
        let repeat = repeat.ok_or("`repeat` takes a count")?;
        let sources: Vec<_> = table.iter().filter(|(key, _)| *key != "repeat").collect();
        let bytes: Arc<[u8]> = match sources[..] {
            [(key, toml::Value::String(text))] if key == "text" => text.as_bytes().into(),
            [(key, toml::Value::String(text))] if key == "hex" => {
                hex::parse(text).map_err(|error| error.to_string())?.into()
            }
            [(key, toml::Value::String(path))] if key == "file" => self.file(path)?,
            _ => return Err("expected exactly one string under `text`, `hex` or `file`".to_owned()),
        };
        let length = repeat.saturating_mul(bytes.len() as u64);
        self.charge(length)?;
        let mut repeated = Vec::new();
        repeated.try_reserve_exact(length as usize).map_err(|_| NO_MEMORY)?;
        repeated.extend(&bytes[..bytes.len().min(length as usize)]);
        while repeated.len() < length as usize {
            repeated.extend_from_within(..repeated.len().min(length as usize - repeated.len()));
        }
        Ok(repeated)
    }

    fn charge(&mut self, bytes: u64) -> Result<(), String> {
        self.used = self.used.saturating_add(bytes);
        match self.used > self.limit {
            true => Err(format!(
                "the file's data passes the limit of {} bytes; split the file",
                self.limit
            )),
            false => Ok(()),
        }
    }

    fn file(&mut self, path: &str) -> Result<Arc<[u8]>, String> {
        if !self.opened.contains_key(path) {
            let content = (self.open)(path).map_err(|error| error.message)?;
            self.opened.insert(path.to_owned(), content.into());
        }
        Ok(self.opened[path].clone())
    }

    /// `true` is a switch, `false` its absence, a string or number a value, and data a file.
    pub fn options(&mut self, table: &toml::Table) -> Result<Options, String> {
        let mut options = Options::default();
        for (name, value) in table {
            let value = match value {
                toml::Value::Boolean(false) => continue,
                toml::Value::Boolean(true) => Value::On,
                toml::Value::String(text) => Value::Text(text.clone()),
                toml::Value::Integer(number) => Value::Text(number.to_string()),
                data => Value::File(
                    self.bytes(data).map_err(|error| format!("option {name}: {error}"))?.into(),
                ),
            };
            options.set(name, value);
        }
        Ok(options)
    }
}
