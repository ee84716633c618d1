//! What both programs share: lines, plain text and lists of code points.

use textpress::harness::{Answer, Direction, Implementation, Rejection, Request};

pub type Outcome<T> = Result<T, &'static str>;

pub const DIGITS: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";
pub const HYPHEN: u32 = b'-' as u32;

/// A code point with its upper-case flag.
#[derive(Clone, Copy)]
pub struct Point {
    pub code: u32,
    pub flag: bool,
}

impl From<char> for Point {
    fn from(character: char) -> Self {
        Self { code: character.into(), flag: character.is_uppercase() }
    }
}

pub fn scalar(code: u32) -> Outcome<char> {
    char::from_u32(code).ok_or("not a Unicode scalar value")
}

/// Reads one word of a list, such as `u+4E2D`.
pub fn parse_point(word: &str) -> Outcome<Point> {
    let hex = word.strip_prefix("u+").or(word.strip_prefix("U+")).ok_or("expected u+ or U+")?;
    if !hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err("expected hex digits");
    }
    let code = u32::from_str_radix(hex, 16).map_err(|_| "the number is missing or too large")?;
    scalar(code)?;
    Ok(Point { code, flag: word.starts_with('U') })
}

/// Converts one label.
pub trait Codec: Sync {
    fn encode(&self, points: &[Point]) -> Vec<u8>;

    fn decode(&self, label: &[u8], exact: bool) -> Outcome<Vec<Point>>;

    fn read_text(&self, line: &str) -> Vec<Point> {
        line.chars().map(Point::from).collect()
    }

    fn read_list(&self, list: &str) -> Outcome<Vec<Point>> {
        list.split_ascii_whitespace().map(parse_point).collect()
    }
}

pub struct Program<C>(pub C);

impl<C: Codec> Program<C> {
    fn encode(&self, input: &str, as_list: bool) -> Outcome<Vec<u8>> {
        let mut output = Vec::new();
        let mut write = |points: Vec<Point>| {
            output.extend(self.0.encode(&points));
            output.push(b'\n');
        };
        if as_list {
            write(self.0.read_list(input)?);
        } else {
            input.lines().for_each(|line| write(self.0.read_text(line)));
        }
        Ok(output)
    }

    fn decode_to_list(&self, input: &str, exact: bool) -> Outcome<Vec<u8>> {
        let mut output = Vec::new();
        for Point { code, flag } in self.0.decode(input.trim_ascii().as_bytes(), exact)? {
            output.extend(format!("{}+{code:04X}\n", if flag { 'U' } else { 'u' }).bytes());
        }
        Ok(output)
    }

    fn decode_to_text(&self, input: &str, exact: bool) -> Outcome<Vec<u8>> {
        let mut output = String::new();
        for line in input.lines() {
            for point in self.0.decode(line.trim_ascii().as_bytes(), exact)? {
                match scalar(point.code)? {
                    '\n' | '\r' => return Err("the text does not fit on one line"),
                    character => output.push(character),
                }
            }
            output.push('\n');
        }
        Ok(output.into_bytes())
    }

    fn convert(&self, request: &Request) -> Outcome<Vec<u8>> {
        let input = str::from_utf8(request.input()).map_err(|_| "the input is not UTF-8")?;
        let as_list = request.has_option("code-points");
        let exact = request.has_option("case-sensitive");
        if request.direction() == Direction::Encode {
            self.encode(input, as_list)
        } else if as_list {
            self.decode_to_list(input, exact)
        } else {
            self.decode_to_text(input, exact)
        }
    }
}

impl<C: Codec> Implementation for Program<C> {
    fn answer(&self, request: &Request) -> Answer {
        match self.convert(request) {
            Ok(output) => Answer::Output(output),
            Err(message) => Answer::Rejected(Rejection::new(message)),
        }
    }

    fn takes_option(&self, name: &str) -> bool {
        matches!(name, "code-points" | "case-sensitive")
    }
}
