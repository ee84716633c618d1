//! The hurried stages by themselves, as filters that convert buffer by buffer.

use textpress::harness::Direction::{Decode, Encode};
use textpress::harness::{Answer, Request};

use super::Bug::*;
use super::{Hurried, Outcome};

impl Hurried {
    pub fn stage(&self, request: &Request) -> Answer {
        let input = request.input();
        let all_bytes = || (0..=255).collect();
        let joined = |parts: Result<Vec<Vec<u8>>, _>| -> Outcome { Ok(parts?.concat()) };
        Answer::from(match (request.codec(), request.direction()) {
            ("mtf", Encode) => {
                let buffers = self.buffers(input, ListResetEvery4096, 4096);
                let places: Vec<_> =
                    buffers.flat_map(|part| self.places(part, all_bytes())).collect();
                Ok(format!("{places:?}").into_bytes())
            }
            ("mtf", Decode) => {
                let places: Vec<u8> = numbers(input).iter().map(|&place| place as u8).collect();
                let buffers = self.buffers(&places, ListResetEvery4096, 4096);
                Ok(buffers.flat_map(|part| self.letters(part, all_bytes())).collect())
            }
            ("rle", Encode) => {
                let buffers = self.buffers(input, RunEndedEvery8192, 8192);
                let symbols: Vec<_> = buffers.flat_map(|part| self.contract(part)).collect();
                Ok(format!("{symbols:?}").into_bytes())
            }
            ("rle", Decode) => {
                let symbols = numbers(input);
                joined(
                    self.buffers(&symbols, RunEndedEvery8192, 8192)
                        .map(|part| self.expand(part))
                        .collect(),
                )
            }
            (_, Encode) => Ok(self.characters(input)),
            (_, Decode) => joined(
                self.buffers(input, GroupEndedEvery65536, 65_536)
                    .map(|part| self.base85(part))
                    .collect(),
            ),
        })
    }
}

fn numbers(list: &[u8]) -> Vec<usize> {
    str::from_utf8(list).unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect()
}
