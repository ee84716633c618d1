//! A stand-in for a solution of the course problem, with the adapter that makes it testable.
//!
//! The two modules have the functions that the course's solutions have, and like them they panic
//! on bad input. Here they only call textpress.
//!
//! ```sh
//! cargo build --example course-solution
//! PATH=target/debug/examples:$PATH textpress check --impl examples/course/solution.toml
//! ```

mod adapter;

fn main() {
    adapter::main();
}

/// Each value in a cell is the character of that number.
mod dpql {
    use textpress::codec::diropql;

    pub fn write(text: String) -> String {
        let value = |character| u8::try_from(character).expect("a character must fit in a cell");
        diropql::encode(&text.chars().map(value).collect::<Vec<_>>())
    }

    pub fn read(program: String) -> String {
        diropql::decode(program).unwrap().into_iter().map(char::from).collect()
    }

    pub mod zip {
        use textpress::codec::diropql::diropqlz;

        pub fn write(text: &str) -> String {
            diropqlz::encode(super::write(text.to_owned())).unwrap()
        }

        pub fn read(file: &str) -> String {
            super::read(diropqlz::decode(file).unwrap())
        }
    }
}

mod compressor {
    pub mod bwt {
        use textpress::codec::diropql::bwt::{self, Transformed};

        pub fn encode(text: &str) -> (String, usize) {
            let Transformed { text, index } = bwt::encode(text).unwrap();
            (String::from_utf8(text).unwrap(), index as usize)
        }

        pub fn decode(text: &str, index: &usize) -> String {
            let transformed = Transformed { text: text.into(), index: *index as u64 };
            String::from_utf8(bwt::decode(transformed).unwrap()).unwrap()
        }
    }

    pub mod mtf {
        use textpress::codec::diropql::mtf::{self, Alphabet};

        pub fn encode(text: &str, alphabet: &str) -> Vec<u8> {
            mtf::encode(text, &Alphabet::new(alphabet.as_bytes()).unwrap()).unwrap()
        }

        pub fn decode(indexes: &[u8], alphabet: &str) -> String {
            let text = mtf::decode(indexes, &Alphabet::new(alphabet.as_bytes()).unwrap());
            String::from_utf8(text.unwrap()).unwrap()
        }
    }

    pub mod rle {
        use textpress::codec::diropql::rle;

        pub fn encode(values: &[u8]) -> Vec<u8> {
            super::narrow(rle::encode(values))
        }

        pub fn decode(symbols: &[u8]) -> Vec<u8> {
            rle::decode(&super::widen(symbols), 1 << 24).unwrap()
        }
    }

    /// Bits travel one to an element.
    pub mod huffman {
        use textpress::codec::diropql::huffman::{self, Codebook, Codes};

        pub fn encode(symbols: &[u8]) -> (Vec<u8>, Vec<u8>) {
            let (codebook, bits) = huffman::encode(&super::widen(symbols), Codes::Canonical);
            (bits.iter().map(u8::from).collect(), codebook.lengths())
        }

        pub fn decode(bits: &[u8], lengths: &[u8]) -> Vec<u8> {
            let bits = bits.iter().map(|&bit| bit == 1).collect();
            super::narrow(
                huffman::decode(&Codebook::from_lengths(lengths).unwrap(), &bits).unwrap(),
            )
        }
    }

    fn widen(symbols: &[u8]) -> Vec<u16> {
        symbols.iter().map(|&symbol| symbol.into()).collect()
    }

    fn narrow(symbols: Vec<u16>) -> Vec<u8> {
        symbols.into_iter().map(|symbol| symbol.try_into().unwrap()).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;

    use textpress::harness::{Answer, Request, Suite, Verdict};

    use super::adapter;

    #[test]
    fn a_right_solution_passes_every_codec_through_the_adapter() {
        let solution = |request: &Request| {
            let (codec, direction) = (request.codec().to_owned(), request.direction().to_string());
            let input = request.input().to_vec();
            let result = catch_unwind(|| adapter::convert(&codec, &direction, input));
            Answer::from(result.unwrap_or_else(|_| Err("it panicked".to_owned())))
        };
        let profile: toml::Table = include_str!("solution.toml").parse().unwrap();
        for codec in profile["codec"].as_table().unwrap().keys() {
            let report = Suite::built_in().select([codec]).unwrap().check(&solution);
            assert!(report.count(Verdict::Passed) >= 12, "{codec} has too few cases for it");
            report.strict().assert_passed();
        }
    }
}
