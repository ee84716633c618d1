//! The ways in which a number or a list may be misread in any format.

use crate::pipeline::Request;
use crate::pipeline::examiner::{Change, Respelling};

/// Gives another number, from a number and the size of its field in bytes.
type Misreading = fn(u64, usize) -> u64;

/// How a program may take a number otherwise. The words complete "the field is ".
pub(crate) const NUMBERS: [(&str, Misreading); 10] = [
    ("little-endian", |value, size| value.swap_bytes() >> (64 - 8 * size)),
    ("one more", |value, _| value.wrapping_add(1)),
    ("one less", |value, _| value.wrapping_sub(1)),
    ("inverted in its lowest bit", |value, _| value ^ 1),
    ("doubled", |value, _| value << 1),
    ("halved", |value, _| value >> 1),
    ("multiplied by 8", |value, _| value << 3),
    ("moved up by a byte", |value, _| value << 8),
    ("in the upper half of its bytes", |value, size| value << (4 * size)),
    ("zero", |_, _| 0),
];

/// The list in other orders, each with words that complete "the list is ".
pub(crate) fn orders<T: Clone>(list: &[T]) -> Vec<(String, Vec<T>)> {
    let changed = |words: String, change: &dyn Fn(&mut [T])| {
        let mut list = list.to_vec();
        change(&mut list);
        (words, list)
    };
    let mut orders = vec![changed("reversed".to_owned(), &<[T]>::reverse)];
    if !list.is_empty() {
        orders.push(changed("turned one place to the left".to_owned(), &|it| it.rotate_left(1)));
        orders.push(changed("turned one place to the right".to_owned(), &|it| it.rotate_right(1)));
    }
    orders
}

/// Gathers the respellings of one request, and leaves out those that change nothing.
pub(crate) struct Respellings<'a> {
    original: &'a Request,
    pub found: Vec<Respelling>,
}

impl<'a> Respellings<'a> {
    pub fn of(original: &'a Request) -> Self {
        Self { original, found: Vec::new() }
    }

    pub fn add(&mut self, clause: &'static str, words: impl ToString, request: Request) {
        if (&request.input, &request.options) != (&self.original.input, &self.original.options) {
            let change = Change { clause, words: words.to_string() };
            self.found.push(Respelling { change, request });
        }
    }

    pub fn add_input(&mut self, clause: &'static str, words: impl ToString, input: Vec<u8>) {
        self.add(clause, words, self.original.with_input(input));
    }
}
