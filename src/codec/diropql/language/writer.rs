//! Writes a short program that prints given bytes.
//!
//! Cell 0 counts loops. One loop first brings a few cells to its right near the commonest bytes.
//! Each byte is then printed from whichever of them takes the fewest commands to reach and adjust.

use std::cmp::Reverse;
use std::iter::repeat_n;
use std::sync::LazyLock;

use crate::codec::diropql::excerpt;
use crate::codec::trace::{Observer, Step};

/// How many bytes from the start each plan is tried on.
const SAMPLE: usize = 1024;
/// Past this many bytes the length of the first loop no longer matters to the choice of a plan.
pub(crate) const HORIZON: usize = 64 * 1024;
const MOST_REGISTERS: usize = 12;
/// The numbers of passes that are tried for the first loop.
const PASSES: [u8; 8] = [5, 7, 8, 10, 12, 14, 16, 21];

/// The first loop: each of its passes adds one of `amounts` to each register.
struct Plan {
    passes: u8,
    amounts: Vec<u8>,
}

fn best_plan(bytes: &[u8]) -> Plan {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let cost = |plan: &Plan| {
        let (mut setup, mut body) = (Count(0), Count(0));
        let mut writer = Writer::start(plan, &mut setup);
        sample.iter().for_each(|&byte| writer.print(byte, &mut body));
        setup.0 * sample.len() as u64 + body.0 * bytes.len().min(HORIZON) as u64
    };
    let no_loop = || Plan { passes: 0, amounts: vec![0] };
    let with_loop = PASSES.into_iter().flat_map(|passes| plans(sample, passes));
    [no_loop()].into_iter().chain(with_loop).min_by_key(cost).unwrap_or_else(no_loop)
}

/// Plans for the commonest multiples of `passes`, in the order of first use and of size.
fn plans(sample: &[u8], passes: u8) -> impl Iterator<Item = Plan> {
    let mut counts = [0_usize; 256];
    let mut by_first_use = Vec::new();
    for &byte in sample {
        let amount = byte.saturating_add(passes / 2) / passes;
        if counts[usize::from(amount)] == 0 {
            by_first_use.push(amount);
        }
        counts[usize::from(amount)] += 1;
    }
    let mut by_count = by_first_use.clone();
    by_count.sort_by_key(|&amount| Reverse(counts[usize::from(amount)]));
    (1..=by_count.len().min(MOST_REGISTERS)).flat_map(move |registers| {
        let mut amounts = by_first_use.clone();
        amounts.retain(|amount| by_count[..registers].contains(amount));
        let mut sorted = amounts.clone();
        sorted.sort_unstable();
        [Plan { passes, amounts }, Plan { passes, amounts: sorted }]
    })
}

/// Takes commands, to keep them or only to count them.
trait Sink {
    fn put(&mut self, command: char, times: usize);
}

impl Sink for String {
    fn put(&mut self, command: char, times: usize) {
        self.extend(repeat_n(command, times));
    }
}

struct Count(u64);

impl Sink for Count {
    fn put(&mut self, _: char, times: usize) {
        self.0 += times as u64;
    }
}

/// A loop of `passes` that each add or take `amount`.
#[derive(Clone, Copy, Default)]
struct Product {
    passes: u8,
    amount: u8,
}

impl Product {
    /// The `i` and `d` it takes to cover `distance`, those after the loop included.
    fn cost(self, distance: u8) -> usize {
        let (passes, amount) = (usize::from(self.passes), usize::from(self.amount));
        passes + amount + (passes * amount).abs_diff(distance.into())
    }

    /// The cheapest loop for `distance` that moves the cell by no more than `room`.
    fn best(distance: u8, room: u8) -> Self {
        static BEST: LazyLock<[[Product; 2]; 256]> = LazyLock::new(|| {
            std::array::from_fn(|distance| {
                [255, distance as u8].map(|room| {
                    (1..=16)
                        .flat_map(|passes| {
                            let under = distance as u8 / passes;
                            [under, under.saturating_add(1).min(room / passes)]
                                .map(|amount| Product { passes, amount })
                        })
                        .min_by_key(|product| product.cost(distance as u8))
                        .unwrap_or_default()
                })
            })
        });
        let [free, within] = BEST[usize::from(distance)];
        if free.passes * free.amount <= room { free } else { within }
    }
}

/// What the program so far leaves on the tape.
pub(crate) struct Writer {
    /// The values of cells 1 and up.
    registers: Vec<u8>,
    pointer: usize,
}

impl Writer {
    /// Writes the first loop, from a look at all the bytes or at [`HORIZON`] of them or more.
    pub fn begin(ahead: &[u8], program: &mut String, observer: &mut impl Observer) -> Self {
        let writer = Self::start(&best_plan(ahead), program);
        observer.record(|| {
            Step::new("prepare")
                .field("cells", excerpt::list(&writer.registers))
                .field("by", &program)
        });
        writer
    }

    /// Writes the commands that print `bytes`.
    pub fn append(&mut self, bytes: &[u8], program: &mut String, observer: &mut impl Observer) {
        for &byte in bytes {
            let start = program.len();
            self.print(byte, program);
            observer.record(|| {
                Step::new("print")
                    .field("byte", excerpt::text([byte]))
                    .field("cell", self.pointer)
                    .field("by", &program[start..])
                    .under("program-prints")
            });
        }
    }

    fn start(plan: &Plan, sink: &mut impl Sink) -> Self {
        let mut writer = Self { registers: vec![0; plan.amounts.len()], pointer: 0 };
        if plan.passes > 0 {
            let amounts = (1..).zip(&plan.amounts).map(|(cell, &amount)| (cell, 'i', amount));
            writer.multiply(plan.passes, amounts, sink);
        }
        writer
    }

    fn print(&mut self, byte: u8, sink: &mut impl Sink) {
        let (mut least, mut cell, mut product) = (usize::MAX, 1, None);
        for (candidate, &value) in (1..).zip(&self.registers) {
            let distance = value.abs_diff(byte);
            let direct = self.pointer.abs_diff(candidate) + usize::from(distance);
            if direct < least {
                (least, cell, product) = (direct, candidate, None);
            }
            // To cell 0, there and back in the loop, there again; and `p`, `d` and `q`.
            let overhead = self.pointer + 3 * candidate + 3;
            if overhead < least {
                let best = Product::best(distance, if byte > value { 255 - value } else { value });
                if overhead + best.cost(distance) < least {
                    (least, cell, product) =
                        (overhead + best.cost(distance), candidate, Some(best));
                }
            }
        }
        let towards = |value: u8| if byte > value { 'i' } else { 'd' };
        if let Some(Product { passes, amount }) = product {
            self.multiply(passes, [(cell, towards(self.registers[cell - 1]), amount)], sink);
        }
        self.go_to(cell, sink);
        let value = std::mem::replace(&mut self.registers[cell - 1], byte);
        sink.put(towards(value), value.abs_diff(byte).into());
        sink.put('o', 1);
    }

    /// Writes a loop whose every pass gives each cell a command so many times.
    fn multiply(
        &mut self,
        passes: u8,
        body: impl IntoIterator<Item = (usize, char, u8)>,
        sink: &mut impl Sink,
    ) {
        self.go_to(0, sink);
        sink.put('i', passes.into());
        sink.put('p', 1);
        for (cell, command, amount) in body {
            self.go_to(cell, sink);
            sink.put(command, amount.into());
            match command {
                'i' => self.registers[cell - 1] += passes * amount,
                _ => self.registers[cell - 1] -= passes * amount,
            }
        }
        self.go_to(0, sink);
        sink.put('d', 1);
        sink.put('q', 1);
    }

    fn go_to(&mut self, cell: usize, sink: &mut impl Sink) {
        sink.put(if cell > self.pointer { 'r' } else { 'l' }, cell.abs_diff(self.pointer));
        self.pointer = cell;
    }
}
