//! Tree building and codeword mapping.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use super::{Codebook, Codeword};
use crate::codec::trace::{Observer, Step};

/// The derived order is the tie rule: the annex gives a merged node the value -1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    /// Numbered in the order of merging.
    Merged(usize),
    Leaf(u16),
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Merged(number) => write!(f, "#{number}"),
            Self::Leaf(symbol) => write!(f, "{symbol}"),
        }
    }
}

/// The paths to the leaves of the Huffman tree of `symbols`.
pub(super) fn codebook(symbols: &[u16], observer: &mut impl Observer) -> Codebook {
    let mut queue = BinaryHeap::new();
    for (symbol, weight) in (0..=u16::MAX).zip(weights(symbols)).filter(|&(_, weight)| weight > 0) {
        observer.record(|| Step::new("huffman").field("value", symbol).field("frequency", weight));
        queue.push(Reverse((weight, Node::Leaf(symbol))));
    }
    let mut children = Vec::new();
    while let Some(Reverse((left_weight, left))) = queue.pop() {
        let Some(Reverse((right_weight, right))) = queue.pop() else {
            return paths(left, &children, observer);
        };
        let (weight, merged) = (left_weight + right_weight, Node::Merged(children.len()));
        let next_weight = queue.peek().map(|Reverse((weight, _))| *weight);
        observer.record(|| {
            let tied = left_weight == right_weight || next_weight == Some(right_weight);
            let step = Step::new("huffman")
                .field("merged", merged)
                .field("left", left)
                .field("right", right)
                .field("frequency", weight)
                .under("huffman-tree");
            if tied { step.under("huffman-ties") } else { step }
        });
        children.push([left, right]);
        queue.push(Reverse((weight, merged)));
    }
    Codebook::default()
}

fn weights(symbols: &[u16]) -> Vec<u64> {
    let size = usize::from(symbols.iter().fold(0, |highest, &symbol| symbol.max(highest))) + 1;
    // Neighbours use different counters, or repeats of a symbol would wait on each other.
    let mut counts = vec![[0_u64; 4]; size];
    for (at, &symbol) in symbols.iter().enumerate() {
        counts[usize::from(symbol)][at % 4] += 1;
    }
    counts.iter().map(|counts| counts.iter().sum()).collect()
}

/// Visits the nodes in preorder.
fn paths(root: Node, children: &[[Node; 2]], observer: &mut impl Observer) -> Codebook {
    let mut entries = Vec::new();
    let mut pending = match root {
        Node::Leaf(_) => vec![(root, Codeword::EMPTY.then(false))],
        Node::Merged(_) => vec![(root, Codeword::EMPTY)],
    };
    while let Some((node, path)) = pending.pop() {
        observer.record(|| {
            let clause = if children.is_empty() { "huffman-lone" } else { "huffman-paths" };
            Step::new("huffman").field("node", node).field("path", path).under(clause)
        });
        match node {
            Node::Leaf(symbol) => entries.push((symbol, path)),
            Node::Merged(number) => {
                let [left, right] = children[number];
                pending.extend([(right, path.then(true)), (left, path.then(false))]);
            }
        }
    }
    Codebook::of(entries)
}
