//! Longest match on the input's own bytes, with no words to assemble first.

use std::ops::Range;

/// No node, or no value. The root is nobody's child, and values are counted from 1.
const NONE: u32 = 0;

/// A node's children get a row of their own, indexed by byte, if they fill one slot in this many.
const SPARSEST_ROW: usize = 12;

#[derive(Debug, Clone)]
pub(super) struct Trie<T> {
    nodes: Vec<Node>,
    /// The byte of each slot, for the nodes whose few children are searched and not indexed.
    labels: Vec<u8>,
    children: Vec<u32>,
    pub values: Vec<T>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Node {
    value: u32,
    first_slot: u32,
    slots: u16,
    /// The byte of the first slot, if the slots are a row.
    row_start: Option<u8>,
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
        let mut trie = Self { nodes, labels: Vec::new(), children: Vec::new(), values };
        let mut unfilled = vec![(0, 0, 0..keys.len())];
        let mut groups: Vec<(u8, Range<usize>)> = Vec::new();
        while let Some((index, depth, mut range)) = unfilled.pop() {
            let mut node = Node { first_slot: trie.labels.len() as u32, ..Node::default() };
            if !range.is_empty() && keys[range.start].len() == depth {
                range.start += 1;
                node.value = range.start as u32;
            }
            let mut start = range.start;
            for group in keys[range].chunk_by(|a, b| a[depth] == b[depth]) {
                groups.push((group[0][depth], start..start + group.len()));
                start += group.len();
            }
            if let (Some(&(low, _)), Some(&(high, _))) = (groups.first(), groups.last()) {
                node.row_start = ((low..=high).len() <= SPARSEST_ROW * groups.len()).then_some(low);
            }
            for (byte, group) in groups.drain(..) {
                if let Some(low) = node.row_start {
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
        let mut input = input.iter();
        while node.slots > 0 {
            let Some(&byte) = input.next() else { return Longest::SoFar(value(best)) };
            let (first, slots) = (node.first_slot as usize, usize::from(node.slots));
            let slot = match node.row_start {
                Some(low) => usize::from(byte).wrapping_sub(low.into()),
                None => self.labels[first..][..slots].iter().take_while(|&&b| b != byte).count(),
            };
            if slot >= slots || self.children[first + slot] == NONE {
                break;
            }
            node = self.nodes[self.children[first + slot] as usize];
            if node.value != NONE {
                best = node.value;
            }
        }
        Longest::Final(value(best))
    }
}
