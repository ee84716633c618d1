//! Reads a stream one tag or character at a time.

use super::format::{
    Dialect, FIRST_SCRIPT_INDEX, GAP, INITIAL_WINDOWS, LINE_FEED, SC0, SC7, SCRIPT_WINDOWS, SCU,
    SD0, SD7, SDX, SIGNATURE, SQ0, SQ7, SQU, STATIC_WINDOWS, SUPPLEMENTARY, State, UC0, UC7, UD0,
    UD7, UDX, UNICODE_RESERVED, UQU,
};
use super::{Bug, Bugs};

type Fallible<T> = Result<T, &'static str>;

const CUT_OFF: &str = "the input ends too soon";
const RESERVED: &str = "reserved byte";
const UNPAIRED: &str = "unpaired surrogate";

pub fn decode(input: &[u8], dialect: Dialect, bugs: Bugs) -> Fallible<String> {
    let state = initial_state(bugs);
    Decoder { input, dialect, bugs, state, high: None, text: String::new() }.run()
}

fn initial_state(bugs: Bugs) -> State {
    let mut windows = INITIAL_WINDOWS;
    if bugs.has(Bug::InitialWindowTypo) {
        windows[6] = 0x3080;
    }
    State::new(windows)
}

struct Decoder<'a> {
    input: &'a [u8],
    dialect: Dialect,
    bugs: Bugs,
    state: State,
    /// A high surrogate that waits for its other half.
    high: Option<u32>,
    text: String,
}

impl Decoder<'_> {
    fn run(mut self) -> Fallible<String> {
        while let Ok(byte) = self.byte() {
            let is_plain_line_feed = !self.state.unicode_mode && byte == b'\n';
            let code = if self.state.unicode_mode {
                self.unicode_step(byte)?
            } else {
                self.single_byte_step(byte)?
            };
            match code {
                Some(code) => self.push(code)?,
                None if self.bugs.has(Bug::TagSplitsPair) && self.high.is_some() => {
                    return Err(UNPAIRED);
                }
                None => {}
            }
            let is_line_feed = code == Some(LINE_FEED);
            if self.bugs.pick(Bug::ResetOnPlainByteOnly, is_plain_line_feed, is_line_feed) {
                self.end_line();
            }
        }
        if self.high.is_some() && !self.bugs.has(Bug::LastHighDropped) {
            return Err(UNPAIRED);
        }
        Ok(self.text)
    }

    fn end_line(&mut self) {
        if self.dialect == Dialect::Lines || self.bugs.has(Bug::ResetInBothDialects) {
            let kept = State::new(self.state.windows);
            self.state = self.bugs.pick(Bug::ResetKeepsWindows, kept, initial_state(self.bugs));
        }
    }

    /// Gives the character or surrogate that begins with `byte`, or `None` if only the state changes.
    fn single_byte_step(&mut self, byte: u8) -> Fallible<Option<u32>> {
        let bugs = self.bugs;
        if byte >= bugs.pick(Bug::DeleteFromWindow, 0x7F, 0x80) {
            let (start, place) = (self.state.start(self.state.active), u32::from(byte & 0x7F));
            return Ok(Some(bugs.pick(Bug::PlaceOredIn, start | place, start + place)));
        }
        match byte {
            0 if !bugs.has(Bug::NulNotDirect) => return Ok(Some(0)),
            0x0C if bugs.has(Bug::FormFeedRead) => return Ok(Some(byte.into())),
            b'\t' | b'\n' | b'\r' | 0x20.. => return Ok(Some(byte.into())),
            SQ0..=SQ7 => return self.quote(byte - SQ0).map(Some),
            SQU => {
                let [high, low] = self.two_bytes()?;
                let low = bugs.pick(Bug::SquSignedByte, low as i8 as u16, low.into());
                return Ok(Some(((u16::from(high) << 8) | low).into()));
            }
            SCU => self.state.unicode_mode = true,
            SC0..SC7 => self.state.active = byte - SC0,
            SC7 if !bugs.has(Bug::SelectRangeShort) => self.state.active = 7,
            SD0..=SD7 => {
                self.define(byte - SD0)?;
                if !bugs.has(Bug::DefineDoesNotSelect) {
                    self.state.active = byte - SD0;
                }
            }
            SDX if self.dialect == Dialect::Full => self.define_extended()?,
            _ => return Err(RESERVED),
        }
        Ok(None)
    }

    /// As [`Self::single_byte_step`], for Unicode mode.
    fn unicode_step(&mut self, byte: u8) -> Fallible<Option<u32>> {
        let bugs = self.bugs;
        match byte {
            UC0..=UC7 => {
                if !bugs.has(Bug::UcnKeepsWindow) {
                    self.state.active = byte - UC0;
                }
                self.state.unicode_mode = false;
            }
            UD0..=UD7 => {
                self.define(byte - UD0)?;
                self.state.active = byte - UD0;
                self.state.unicode_mode = bugs.has(Bug::UdnKeepsMode);
            }
            UQU => {
                self.state.unicode_mode = !bugs.has(Bug::UquLeavesMode);
                return Ok(Some(u16::from_be_bytes(self.two_bytes()?).into()));
            }
            UDX if self.dialect == Dialect::Full || bugs.has(Bug::LinesReadsUdx) => {
                self.define_extended()?;
                self.state.unicode_mode = bugs.has(Bug::UdxKeepsMode);
            }
            UDX | UNICODE_RESERVED => return Err(RESERVED),
            0xF3.. if bugs.has(Bug::ReservedRangeOpen) => return Err(RESERVED),
            _ if self.input.is_empty() && bugs.has(Bug::HalfUnitIgnored) => {}
            _ => return Ok(Some(u16::from_be_bytes([byte, self.byte()?]).into())),
        }
        Ok(None)
    }

    fn quote(&mut self, window: u8) -> Fallible<u32> {
        let bugs = self.bugs;
        let byte = u32::from(self.byte()?);
        if byte < bugs.pick(Bug::QuoteBoundary, 0x81, 0x80) {
            let mut starts = STATIC_WINDOWS;
            if bugs.has(Bug::StaticWindowTypo) {
                starts[3] = 0x180;
            }
            let starts = bugs.pick(Bug::QuoteWrongTable, INITIAL_WINDOWS, starts);
            return Ok(starts[usize::from(window)] + byte);
        }
        let start = self.state.start(bugs.pick(Bug::QuoteFromActive, self.state.active, window));
        if bugs.has(Bug::QuoteSelects) {
            self.state.active = window;
        }
        let code = start + (byte - 0x80);
        Ok(bugs.pick(Bug::QuoteNarrowed, code & 0xFFFF, code))
    }

    fn define(&mut self, window: u8) -> Fallible<()> {
        let bugs = self.bugs;
        let index = self.byte()?;
        let scaled = u32::from(index) * 0x80;
        self.state.windows[usize::from(window)] = match index {
            0 if !bugs.has(Bug::IndexZeroAccepted) => return Err("reserved index"),
            _ if index < bugs.pick(Bug::LowIndexesLong, 0x69, 0x68) => scaled,
            _ if index < bugs.pick(Bug::HighIndexesShort, 0xA7, 0xA8) => {
                scaled + bugs.pick(Bug::GapTypo, 0xCA00, GAP)
            }
            0xFF if bugs.has(Bug::HalfwidthOffsetTypo) => 0xFF00,
            FIRST_SCRIPT_INDEX.. => SCRIPT_WINDOWS[usize::from(index - FIRST_SCRIPT_INDEX)],
            _ => return Err("reserved index"),
        };
        Ok(())
    }

    fn define_extended(&mut self) -> Fallible<()> {
        let [high, low] = self.two_bytes()?;
        let window = (high >> self.bugs.pick(Bug::ExtendedNumberShift, 4, 5)) & 7;
        let mask = self.bugs.pick(Bug::ExtendedMaskShort, 0x0F, 0x1F);
        let block = u32::from(u16::from_be_bytes([high & mask, low]));
        self.state.windows[usize::from(window)] = SUPPLEMENTARY + block * 0x80;
        self.state.active = window;
        Ok(())
    }

    fn push(&mut self, code: u32) -> Fallible<()> {
        let bugs = self.bugs;
        let code = match (self.high.take(), code) {
            (waiting, 0xD800..0xDC00) if waiting.is_none() || bugs.has(Bug::HighOverwritten) => {
                self.high = Some(code);
                return Ok(());
            }
            (Some(high), 0xDC00..0xE000) => {
                let bits = ((high & 0x3FF) << 10) | (code & 0x3FF);
                bugs.pick(Bug::PairBaseOredIn, SUPPLEMENTARY | bits, SUPPLEMENTARY + bits)
            }
            (Some(_), _) => return Err(UNPAIRED),
            (None, _) => code,
        };
        match code {
            0xFFFE | 0xFFFF if bugs.has(Bug::NoncharactersRefused) => return Err("no character"),
            SIGNATURE if self.text.is_empty() && bugs.has(Bug::SignatureStripped) => {}
            _ => self.text.push(char::from_u32(code).ok_or(UNPAIRED)?),
        }
        Ok(())
    }

    fn byte(&mut self) -> Fallible<u8> {
        let (&byte, rest) = self.input.split_first().ok_or(CUT_OFF)?;
        self.input = rest;
        Ok(byte)
    }

    fn two_bytes(&mut self) -> Fallible<[u8; 2]> {
        if self.input.len() < self.bugs.pick(Bug::ArgumentsCheckStrict, 3, 2) {
            return Err(CUT_OFF);
        }
        Ok([self.byte()?, self.byte()?])
    }
}
