//! The conversion loops, which take their input a block at a time.

use super::{Bug, Bugs, Input, Map, Result};

const BLOCK: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Unmapped {
    Error,
    Pass,
    Replace,
    Skip,
}

impl Unmapped {
    pub fn named(name: Option<&str>) -> Option<Self> {
        match name {
            None | Some("error") => Some(Self::Error),
            Some("pass") => Some(Self::Pass),
            Some("replace") => Some(Self::Replace),
            Some("skip") => Some(Self::Skip),
            Some(_) => None,
        }
    }
}

/// Calls `step`, which says how much it consumed, until the input is used up. Before the last
/// block it is called only while `span` items are at hand, so that no key is seen in part.
fn in_blocks<T: Copy>(
    input: &[T],
    span: usize,
    bugs: Bugs,
    mut step: impl FnMut(&[T]) -> Result<usize>,
) -> Result<()> {
    let mut buffer = Vec::new();
    let mut blocks = input.chunks(BLOCK).peekable();
    while let Some(block) = blocks.next() {
        if bugs.on(Bug::HeldBackDropped) {
            buffer.clear();
        }
        buffer.extend_from_slice(block);
        let needed = match blocks.peek() {
            None => 1,
            Some(_) => (span - usize::from(bugs.on(Bug::HeldBackOneShort))).max(1),
        };
        let mut position = 0;
        while position + needed <= buffer.len() {
            position += step(&buffer[position..])?;
        }
        buffer.drain(..position.min(buffer.len()));
    }
    Ok(())
}

pub(super) fn decode(map: &Map, input: &[u8], unmapped: Unmapped, bugs: Bugs) -> Result<Vec<u8>> {
    let width = map.code_width();
    let leads = lead_ranges(map, width);
    let (mut output, mut result) = (Vec::new(), Vec::new());
    in_blocks(input, map.span() * width, bugs, |bytes| {
        if let Some(consumed) = map.lookup(Input::Codes { bytes, width }, &mut result, bugs) {
            write_text(&result, unmapped, &mut output, bugs)?;
            return Ok(consumed * width);
        }
        let is_alone = byte_range(bytes[0]).is_some_and(|range| !leads[range]);
        let code = &bytes[..if is_alone { 1 } else { width.min(bytes.len()) }];
        match unmapped {
            Unmapped::Error => return Err("the map lacks a code"),

            Unmapped::Pass => code.iter().for_each(|&it| write_utf8(it.into(), &mut output, bugs)),
            Unmapped::Replace => write_utf8(0xFFFD, &mut output, bugs),
            Unmapped::Skip => {}
        }
        Ok(code.len())
    })?;
    Ok(output)
}

/// The byte 0 has no range, as it always starts a whole code.
fn byte_range(byte: u8) -> Option<usize> {
    [0x01, 0x21, 0x7F, 0x81, 0xA0, 0xE0].iter().rposition(|&first| byte >= first)
}

/// Says for each range of bytes whether some wide key starts in it.
fn lead_ranges(map: &Map, width: usize) -> [bool; 6] {
    let mut leads = [false; 6];
    if width > 1 {
        let bytes = map.first_words().into_iter().map(|word| word.to_be_bytes()[4 - width]);
        bytes.filter_map(byte_range).for_each(|range| leads[range] = true);
    }
    leads
}

fn write_text(words: &[u64], unmapped: Unmapped, output: &mut Vec<u8>, bugs: Bugs) -> Result<()> {
    let last_low = if bugs.on(Bug::LastLowSurrogateLeftOut) { 0xDFFE } else { 0xDFFF };
    let mut words = words.iter().copied().peekable();
    while let Some(mut word) = words.next() {
        if (0xD800..0xDC00).contains(&word)
            && let Some(low) = words.next_if(|low| (0xDC00..=last_low).contains(low))
        {
            let base = if bugs.on(Bug::PairLacksBase) { 0 } else { 0x10000 };
            word = base + ((word - 0xD800) << 10) + (low - 0xDC00);
        }
        match (u32::try_from(word).ok().and_then(char::from_u32), unmapped) {
            (Some(character), _) => write_utf8(character.into(), output, bugs),
            (None, Unmapped::Replace) => write_utf8(0xFFFD, output, bugs),
            (None, Unmapped::Skip) => {}
            (None, _) => return Err("a result is not a character"),
        }
    }
    Ok(())
}

fn write_utf8(value: u32, output: &mut Vec<u8>, bugs: Bugs) {
    let tail = |shift: u32| 0x80 | ((value >> shift) as u8 & 0x3F);
    if value < 0x80 {
        output.push(value as u8);
    } else if value < 0x800 + u32::from(bugs.on(Bug::TwoByteLimitInclusive)) {
        output.extend([0xC0 | (value >> 6) as u8, tail(0)]);
    } else if value < 0x10000 {
        output.extend([0xE0 | (value >> 12) as u8, tail(6), tail(0)]);
    } else {
        output.extend([0xF0 | (value >> 18) as u8, tail(12), tail(6), tail(0)]);
    }
}

pub(super) fn encode(map: &Map, input: &[u8], unmapped: Unmapped, bugs: Bugs) -> Result<Vec<u8>> {
    let mut text = std::str::from_utf8(input).map_err(|_| "the text is not UTF-8")?;
    if bugs.on(Bug::LastLineFeedTrimmed) {
        text = text.strip_suffix('\n').unwrap_or(text);
    }
    let text: Vec<char> = text.chars().collect();
    let mut writer = CodeWriter { width: map.code_width(), unmapped, bugs, output: Vec::new() };
    let mut result = Vec::new();
    in_blocks(&text, map.span(), bugs, |text| {
        let Some(consumed) = map.lookup(Input::Text(text), &mut result, bugs) else {
            return writer.substitute(text[0].into()).map(|()| 1);
        };
        let count = if bugs.on(Bug::OneCodeOfResult) { 1 } else { result.len() };
        result.iter().take(count).try_for_each(|&word| writer.code(word))?;
        Ok(consumed)
    })?;
    Ok(writer.output)
}

struct CodeWriter {
    width: usize,
    unmapped: Unmapped,
    bugs: Bugs,
    output: Vec<u8>,
}

impl CodeWriter {
    fn code(&mut self, word: u64) -> Result<()> {
        if word >> (8 * self.width) != 0 && !self.bugs.on(Bug::WideResultCut) {
            return self.substitute(word);
        }
        self.output.extend(&word.to_be_bytes()[8 - self.width..]);
        Ok(())
    }

    fn substitute(&mut self, word: u64) -> Result<()> {
        match self.unmapped {
            Unmapped::Error => return Err("the map has no code for a character"),
            Unmapped::Pass if word < 0x100 => self.output.push(word as u8),
            Unmapped::Pass if word < 0x10000 => {
                self.output.extend(format!("\\u{word:04x}").bytes())
            }
            Unmapped::Pass => self.output.extend(format!("\\U{word:x}").bytes()),
            Unmapped::Replace => return self.code(0x3F),
            Unmapped::Skip => {}
        }
        Ok(())
    }
}
