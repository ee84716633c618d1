//! A map as `.mys` text.

use std::fmt::{self, Display, Formatter};

use crate::codec::yudit::word::{printable, text_of};
use crate::codec::yudit::{Direction, Entry, Map, MapType, Section};

impl Map {
    /// The map as `.mys` text, which both [`compile`](crate::codec::yudit::compile) and Yudit's
    /// `mytool` turn back into the same entries. Names and comments become printable UTF-8.
    pub fn to_mys(&self) -> String {
        fmt::from_fn(|f| {
            writeln!(f, "# YUDIT-{}  1.0", self.format())?;
            writeln!(f, "NAME={}", self.name)?;
            write_comment(f, &self.comment)?;
            writeln!(f, "TYPE={:X}", self.map_type().unwrap_or(MapType::FONTMAP).0)?;
            self.sections().iter().try_for_each(|section| write_section(f, section))
        })
        .to_string()
    }
}

impl Section {
    /// One entry as a line of `.mys` text, without its comment.
    pub(crate) fn show(&self, entry: &Entry) -> impl Display {
        fmt::from_fn(move |f| {
            let (consumed, ahead) = entry.key().split_at(entry.consumed);
            self.key_width.spell(consumed).try_for_each(|word| write!(f, "{word} "))?;
            if !ahead.is_empty() {
                f.write_str("/ ")?;
                self.key_width.spell(ahead).try_for_each(|word| write!(f, "{word} "))?;
            }
            f.write_str("->")?;
            self.result_width.spell(entry.result()).try_for_each(|word| write!(f, " {word}"))
        })
    }
}

fn write_section(f: &mut Formatter<'_>, section: &Section) -> fmt::Result {
    writeln!(f, "\nSECTION={}", section.name)?;
    write_comment(f, &section.comment)?;
    writeln!(f, "ENCODE={}", u8::from(section.direction == Direction::Encode))?;
    writeln!(f, "KEY_WIDTH={}", section.key_width.code())?;
    writeln!(f, "VALUE_WIDTH={}", section.result_width.code())?;
    writeln!(f, "KEY_LENGTH={}", section.key_size_width.code())?;
    writeln!(f, "VALUE_LENGTH={}", section.result_size_width.code())?;
    for entry in &section.entries {
        write!(f, "{}", section.show(entry))?;
        let comment = printable(&entry.comment);
        if !comment.is_empty() {
            write!(f, " #{}", &comment[..comment.floor_char_boundary(Entry::MAX_COMMENT)])?;
        }
        writeln!(f)?;
    }
    Ok(())
}

fn write_comment(f: &mut Formatter<'_>, comment: &[u8]) -> fmt::Result {
    text_of(comment).lines().try_for_each(|line| writeln!(f, "COMM={}", printable(line.as_bytes())))
}
