//! Longest match on the input's own bytes, with no words to assemble first.
//!
//! With the keys `a`, `b`, `z` and `bcdefg`, the root has a child for each first byte. The node
//! after `b` has a value, and one way on. That is a run, `cdefg`, which ends in the node of the long
//! key. Without runs, each byte of a long key would cost a node of 17 bytes.

use std::iter;
use std::ops::Range;

/// No node, or no value. The root is nobody's child, and values are counted from 1.
const NONE: u32 = 0;

/// A node's children get a row of their own, indexed by byte, if they fill one slot in this many.
const SPARSEST_ROW: usize = 12;
/// Fewer bytes with no branch among them get a node each.
const SHORTEST_RUN: usize = 4;

#[derive(Debug, Clone)]
pub(super) struct Trie<T> {
    nodes: Vec<Node>,
    /// The byte of each slot, for the nodes whose few children are searched and not indexed.
    labels: Vec<u8>,
    children: Vec<u32>,
    runs: Vec<Run>,
    run_bytes: Vec<u8>,
    pub values: Vec<T>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Node {
    value: u32,
    first_slot: u32,
    slots: u16,
    kind: Kind,
}

/// How a node's child is found.
#[derive(Debug, Clone, Copy, Default)]
enum Kind {
    /// By searching the labels of its slots.
    #[default]
    Labels,
    /// By counting from this byte, which is that of the first slot.
    Row(u8),
    /// At the end of the run whose number is `first_slot`.
    Run,
}

/// Bytes that all keys below a node go on with.
#[derive(Debug, Clone)]
struct Run {
    bytes: Range<usize>,
    child: u32,
}

/// The longest key that some input starts with.
pub(super) enum Longest<'a, T> {
    Final(Option<&'a T>),
    /// More input could complete a longer key.
    SoFar(Option<&'a T>),
}

impl<T> Trie<T> {
    /// `keys` are sorted and distinct, and there is a value for each.
    pub fn new(keys: &[&[u8]], values: Vec<T>) -> Self {
        let nodes = vec![Node::default()];
        let mut trie = Self {
            nodes,
            labels: Vec::new(),
            children: Vec::new(),
            runs: Vec::new(),
            run_bytes: Vec::new(),
            values,
        };
        let mut unfilled = vec![(0, 0, 0..keys.len())];
        let mut groups: Vec<(u8, Range<usize>)> = Vec::new();
        while let Some((index, depth, mut range)) = unfilled.pop() {
            let mut node = Node { first_slot: trie.labels.len() as u32, ..Node::default() };
            if !range.is_empty() && keys[range.start].len() == depth {
                range.start += 1;
                node.value = range.start as u32;
            }
            if let Some(run) = run_of(&keys[range.clone()], depth) {
                let start = trie.run_bytes.len();
                let first_slot = trie.runs.len() as u32;
                trie.nodes[index] = Node { first_slot, slots: 1, kind: Kind::Run, ..node };
                trie.run_bytes.extend_from_slice(run);
                trie.runs
                    .push(Run { bytes: start..start + run.len(), child: trie.nodes.len() as u32 });
                unfilled.push((trie.nodes.len(), depth + run.len(), range));
                trie.nodes.push(Node::default());
                continue;
            }
            let mut start = range.start;
            for group in keys[range].chunk_by(|a, b| a[depth] == b[depth]) {
                groups.push((group[0][depth], start..start + group.len()));
                start += group.len();
            }
            if let (Some(&(low, _)), Some(&(high, _))) = (groups.first(), groups.last())
                && (low..=high).len() <= SPARSEST_ROW * groups.len()
            {
                node.kind = Kind::Row(low);
            }
            for (byte, group) in groups.drain(..) {
                if let Kind::Row(low) = node.kind {
                    let slot = node.first_slot as usize + usize::from(byte - low);
                    trie.labels.resize(slot, 0);
                    trie.children.resize(slot, NONE);
                }
                trie.labels.push(byte);
                trie.children.push(trie.nodes.len() as u32);
                unfilled.push((trie.nodes.len(), depth + 1, group));
                trie.nodes.push(Node::default());
            }
            node.slots = (trie.labels.len() - node.first_slot as usize) as u16;
            trie.nodes[index] = node;
        }
        trie
    }

    #[inline(always)]
    pub fn longest(&self, input: &[u8]) -> Longest<'_, T> {
        let value = |number: u32| self.values.get((number as usize).wrapping_sub(1));
        let mut node = self.nodes[0];
        let mut best = node.value;
        let mut rest = input;
        while node.slots > 0 {
            let [byte, after @ ..] = rest else { return Longest::SoFar(value(best)) };
            let (first, slots) = (node.first_slot as usize, usize::from(node.slots));
            let in_slot = |slot| if slot < slots { self.children[first + slot] } else { NONE };
            let child;
            (child, rest) = match node.kind {
                Kind::Row(low) => (in_slot(usize::from(*byte).wrapping_sub(low.into())), after),
                Kind::Labels => {
                    let labels = self.labels[first..][..slots].iter();
                    (in_slot(labels.take_while(|&label| label != byte).count()), after)
                }
                Kind::Run => {
                    let Run { bytes, child } = &self.runs[first];
                    let run = &self.run_bytes[bytes.clone()];
                    match rest.strip_prefix(run) {
                        Some(after) => (*child, after),
                        None if run.starts_with(rest) => return Longest::SoFar(value(best)),
                        None => break,
                    }
                }
            };
            if child == NONE {
                break;
            }
            node = self.nodes[child as usize];
            if node.value != NONE {
                best = node.value;
            }
        }
        Longest::Final(value(best))
    }
}

/// What all of these sorted keys have in common from `depth` on, if it is long enough for a run.
fn run_of<'a>(keys: &[&'a [u8]], depth: usize) -> Option<&'a [u8]> {
    let (first, last) = (&keys.first()?[depth..], &keys.last()?[depth..]);
    let length = iter::zip(first, last).take_while(|(a, b)| a == b).count();
    (length >= SHORTEST_RUN).then(|| &first[..length])
}
