//! GSM 03.42 with the built-in sets, written in a hurry.

mod bugs;
mod decompress;
mod header;
mod stream;
mod tables;
mod text;
mod tree;

use textpress::harness::{Answer, Direction, Implementation, Reference, Request, Suite, Verdict};

use self::bugs::{ALL, Bug, Bug::*};
use crate::planted::{Host, Set};

/// An implementation with none of these is spared the long cases, which keeps the tests quick.
const NEED_A_LONG_CASE: [Bug; 11] = [
    CodeOf16Bits,
    NoRescale,
    RescaleEarly,
    RescaleLate,
    RescaleBeforeSplit,
    RescaleOnce,
    RescaleOnCharacters,
    HalvedDown,
    HalvedPlusOne,
    RescaleAt0x4000,
    RescaleQuartersWeights,
];

pub fn hosts() -> Vec<Host> {
    let build = |bugs: Vec<Bug>| Hurried::new(&bugs, None);
    vec![Host::new(&["gsm0342"], ALL, build)]
}

#[test]
fn a_sample_of_the_bugs_is_caught() {
    hosts().iter().for_each(Host::assert_sample_caught);
}

#[test]
fn a_rival_reading_is_named_and_not_failed() {
    for (rival, flag) in [
        (Rival::LoneLeafCostsABit, "(--tree-start zero-bit)"),
        (Rival::GsmKeepsEightBitEscape, "(--tree-start both-escapes)"),
        (Rival::NewCountedTwice, "(--new-weight 2)"),
    ] {
        let (suite, follower) =
            (Suite::built_in().select(["gsm0342"]).unwrap(), Hurried::new(&[], Some(rival)));
        for report in [suite.check(&follower), suite.diff("gsm0342", 1, 100, &follower).unwrap()] {
            assert!(report.passed() && report.to_string().contains(flag), "{rival:?}: {report}");
        }
    }
}

#[test]
fn one_prefix_selects_the_cases_of_the_mandatory_mode() {
    let report = Suite::built_in().select(["gsm0342"]).unwrap().check(&MandatoryOnly);
    for (id, verdict) in report.verdicts() {
        assert_eq!(id.starts_with("gsm0342/mandatory/"), verdict == Verdict::Passed, "{id}");
    }
}

/// The least that the document asks of an implementation.
struct MandatoryOnly;

impl Implementation for MandatoryOnly {
    fn answer(&self, request: &Request) -> Answer {
        match (request.direction(), request.input()) {
            (Direction::Encode, _) | (_, [] | [0x78, ..]) => Reference.answer(request),
            _ => Answer::Unsupported,
        }
    }

    fn takes_option(&self, _: &str) -> bool {
        false
    }
}

/// The number of UCS2 among the character sets, which no header can give.
const UCS2: usize = usize::MAX - 1;

struct Mode {
    length: usize,
    language: usize,
    charset: usize,
    row: usize,
    trained: bool,
    keywords: bool,
    punctuation: bool,
    groups: bool,
}

/// Another defensible reading of the document, which is no bug.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rival {
    LoneLeafCostsABit,
    GsmKeepsEightBitEscape,
    NewCountedTwice,
}

#[derive(Clone, Copy)]
struct Hurried {
    bugs: Set,
    rival: Option<Rival>,
}

impl Implementation for Hurried {
    fn answer(&self, request: &Request) -> Answer {
        if request.input().len() > 2000 && !self.takes_long_cases() {
            return Answer::Unsupported;
        }
        let output = match request.direction() {
            Direction::Encode => {
                self.encode(request.option("header").unwrap_or("78"), request.input())
            }
            Direction::Decode => self.decode(request.input()),
        };
        output.ok_or("refused").into()
    }

    fn takes_option(&self, name: &str) -> bool {
        name == "header"
    }
}

impl Hurried {
    fn new(planted: &[Bug], rival: Option<Rival>) -> Self {
        Self { bugs: Set::of(planted.iter().map(|&bug| bug as usize)), rival }
    }

    fn has(self, bug: Bug) -> bool {
        self.bugs.has(bug as usize)
    }

    fn follows(self, rival: Rival) -> bool {
        self.rival == Some(rival)
    }

    fn takes_long_cases(self) -> bool {
        (self.bugs, self.rival) == (Set::default(), None)
            || NEED_A_LONG_CASE.into_iter().any(|bug| self.has(bug))
    }

    fn encode(self, header: &str, input: &[u8]) -> Option<Vec<u8>> {
        let octet = |at| u8::from_str_radix(&header[at..at + 2], 16).unwrap();
        let header: Vec<_> = (0..header.len()).step_by(2).map(octet).collect();
        let mode = self.header(&header)?;
        let values = match str::from_utf8(input) {
            _ if mode.charset == 0 => input.iter().map(|&byte| byte.into()).collect(),
            Ok(text) if mode.punctuation => self.values(&mode, &self.strip(&mode, text))?,
            text => self.values(&mode, text.ok()?)?,
        };
        Some([header, self.compress(&mode, &values)].concat())
    }

    fn decode(self, stream: &[u8]) -> Option<Vec<u8>> {
        let mode = self.header(stream)?;
        let values = self.decompress(&mode, &stream[mode.length..])?;
        if mode.charset == 0 {
            return Some(values.iter().map(|&value| value as u8).collect());
        }
        let text = self.text(&mode, &values)?;
        Some(if mode.punctuation { self.restore(&mode, &text) } else { text }.into_bytes())
    }
}
