//! Plants a fault of each kind that lies between calls in every codec, around the reference.

use textpress::harness::{Answer, Delivery, Direction, Implementation, Reference, Request, Suite};

/// Each family's main codec.
const CODECS: [&str; 5] = ["scsu", "dude", "yudit", "diropql", "gsm0342"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Bug {
    /// The last piece is lost if it is short.
    Pieces,
    /// What is left over for a last, partly filled buffer is lost.
    Buffer,
    /// The first byte of the message before is still in the output.
    Reuse,
}

impl Implementation for Bug {
    fn answer(&self, request: &Request) -> Answer {
        // Long input would only slow these tests down.
        match request.direction() == Direction::Decode && request.input().len() < 1000 {
            true => Reference.answer(request),
            false => Answer::Unsupported,
        }
    }

    fn takes_option(&self, _: &str) -> bool {
        true
    }

    fn answer_by(&self, request: &Request, delivery: &Delivery) -> Answer {
        let Answer::Output(mut output) = self.answer(request) else { return Answer::Unsupported };
        match (self, delivery) {
            (Self::Pieces, Delivery::Pieces(size)) => {
                output.truncate(output.len().saturating_sub(request.input().len() % size))
            }
            (Self::Buffer, Delivery::Buffer(size)) => output.truncate(output.len() / size * size),
            (Self::Reuse, Delivery::Reused(earlier)) => {
                drop(output.splice(..0, earlier[0].first().copied()))
            }
            _ => return Answer::Unsupported,
        }
        Answer::Output(output)
    }
}

#[test]
fn each_is_caught_and_is_one_cause() {
    for codec in CODECS {
        for (bug, words) in [
            (Bug::Pieces, "in pieces"),
            (Bug::Buffer, "output buffer"),
            (Bug::Reuse, "used before"),
        ] {
            let suite = Suite::built_in().select([codec]).unwrap();
            for report in [suite.check(&bug), suite.diff(codec, 1, 100, &bug).unwrap()] {
                assert_eq!(report.causes().count(), 1, "{codec}, {bug:?}:\n{report}");
                assert!(report.to_string().contains(words), "{codec}, {bug:?}:\n{report}");
            }
        }
    }
}
