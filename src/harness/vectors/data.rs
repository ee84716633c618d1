//! Bytes and options as TOML writes them.

use std::collections::HashMap;
use std::sync::Arc;

use crate::catalog::{Fault, Options, Value};
use crate::input::hex;

/// The most bytes that the cases of one file may expand to.
pub(crate) const MOST_BYTES: u64 = 256 << 20;

/// Reads the data of one TOML file.
pub(crate) struct DataReader<'a> {
    /// Reads a file that the TOML file names.
    open: &'a dyn Fn(&str) -> Result<Vec<u8>, Fault>,
    opened: HashMap<String, Arc<[u8]>>,
    limit: u64,
    used: u64,
}

impl<'a> DataReader<'a> {
    pub fn new(open: &'a dyn Fn(&str) -> Result<Vec<u8>, Fault>, limit: u64) -> Self {
        Self { open, opened: HashMap::new(), limit, used: 0 }
    }

    /// A string; a table with `text`, `hex` or `file`, and perhaps `repeat`; or a list of those.
    pub fn bytes(&mut self, data: &toml::Value) -> Result<Vec<u8>, String> {
        let table = match data {
            toml::Value::String(text) => return Ok(text.clone().into_bytes()),
            toml::Value::Array(parts) => {
                return Ok(parts
                    .iter()
                    .map(|part| self.bytes(part))
                    .collect::<Result<Vec<_>, _>>()?
                    .concat());
            }
            toml::Value::Table(table) => table,
            other => {
                return Err(format!(
                    "found {}, expected a string or {{ hex = \"...\" }}",
                    other.type_str()
                ));
            }
        };
        let repeat = table
            .get("repeat")
            .or(table.get("stretch"))
            .map_or(Some(1), |count| u64::try_from(count.as_integer()?).ok());
        let repeat = repeat.ok_or("`repeat` takes a count")?;
        let sources: Vec<_> =
            table.iter().filter(|(key, _)| *key != "repeat" && *key != "stretch").collect();
        let bytes: Arc<[u8]> = match sources[..] {
            [(key, toml::Value::String(text))] if key == "text" => text.as_bytes().into(),
            [(key, toml::Value::String(text))] if key == "hex" => {
                hex::parse(text).map_err(|error| error.to_string())?.into()
            }
            [(key, toml::Value::String(path))] if key == "file" => self.file(path)?,
            _ => return Err("expected exactly one string under `text`, `hex` or `file`".to_owned()),
        };
        self.used = self.used.saturating_add(repeat.saturating_mul(bytes.len() as u64));
        if self.used > self.limit {
            return Err(format!(
                "the file's data passes the limit of {} bytes; split the file",
                self.limit
            ));
        }
        Ok(if bytes.is_empty() { Vec::new() } else { bytes.repeat(repeat as usize) })
    }

    fn file(&mut self, path: &str) -> Result<Arc<[u8]>, String> {
        if !self.opened.contains_key(path) {
            let content = (self.open)(path).map_err(|fault| fault.message)?;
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

/// Text as a string where that is plain to read, and anything else as hex.
pub(crate) fn write_bytes(bytes: &[u8]) -> toml::Value {
    match str::from_utf8(bytes) {
        Ok(text) if text.chars().all(|c| c == ' ' || crate::codec::show::is_visible(c)) => {
            text.into()
        }
        _ => write_hex(bytes),
    }
}

fn write_hex(bytes: &[u8]) -> toml::Value {
    toml::Table::from_iter([("hex".to_owned(), crate::codec::show::hex(bytes).into())]).into()
}

pub(crate) fn write_options(options: &Options) -> toml::Value {
    let entry = |(name, value): (&str, &Value)| {
        let value = match value {
            Value::On => true.into(),
            Value::Text(text) => text.as_str().into(),
            Value::File(content) => write_hex(content),
        };
        (name.to_owned(), value)
    };
    options.iter().map(entry).collect::<toml::Table>().into()
}
