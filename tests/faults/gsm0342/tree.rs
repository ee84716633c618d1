//! The Huffman tree: nodes that point to their parents, and a list of them by weight.

use std::iter::successors;

use super::{Bug::*, Hurried, Rival::*};

#[derive(Clone, Copy)]
struct Node {
    weight: usize,
    symbol: Option<usize>,
    parent: Option<usize>,
    position: usize,
}

pub struct Tree {
    by: Hurried,
    nodes: Vec<Node>,
    list: Vec<usize>,
    is_rescaled: bool,
}

impl Tree {
    pub fn new(by: Hurried, leaves: &[(usize, usize)]) -> Self {
        let mut tree = Self { by, nodes: Vec::new(), list: Vec::new(), is_rescaled: false };
        for &(symbol, weight) in leaves {
            tree.insert(tree.list.len(), weight, Some(symbol));
        }
        for left in (0..2 * leaves.len() - 2).step_by(2) {
            let pair = [tree.list[left], tree.list[left + 1]];
            let second = pair[usize::from(!by.has(ParentWeighsLeftTwice))];
            let weight = tree.nodes[pair[0]].weight + tree.nodes[second].weight;
            let before = weight + usize::from(!by.has(ParentBeforeEquals));
            let lighter =
                tree.list.iter().filter(|&&node| tree.nodes[node].weight < before).count();
            let lighter = if by.has(ParentsAppended) { tree.list.len() } else { lighter };
            let parent = tree.insert(lighter.max(left + 2), weight, None);
            pair.into_iter().for_each(|child| tree.nodes[child].parent = Some(parent));
        }
        tree
    }

    fn insert(&mut self, position: usize, weight: usize, symbol: Option<usize>) -> usize {
        self.list.insert(position, self.nodes.len());
        self.nodes.push(Node { weight, symbol, parent: None, position });
        for (position, &node) in self.list.iter().enumerate() {
            self.nodes[node].position = position;
        }
        self.nodes.len() - 1
    }

    pub fn leaf(&self, symbol: usize) -> Option<usize> {
        self.list.iter().rev().copied().find(|&node| self.nodes[node].symbol == Some(symbol))
    }

    fn bit(&self, node: usize) -> bool {
        (self.nodes[node].position % 2 == 1) != self.by.has(BitsInverted)
    }

    pub fn write(&self, mut node: usize, bits: &mut Vec<bool>) {
        let start = bits.len();
        while let Some(parent) = self.nodes[node].parent {
            bits.push(self.bit(node));
            node = parent;
        }
        if self.by.has(CodeOf16Bits) {
            bits.truncate(start + 16);
        }
        if !self.by.has(CodeWrittenFromLeaf) {
            bits[start..].reverse();
        }
        if self.list.len() == 1 && self.by.follows(LoneLeafCostsABit) {
            bits.push(false);
        }
    }

    pub fn read(&self, bits: &mut impl Iterator<Item = bool>) -> Option<usize> {
        if self.list.len() == 1 && self.by.follows(LoneLeafCostsABit) {
            bits.next()?;
        }
        let mut node = self.list[self.list.len() - 1];
        while self.nodes[node].symbol.is_none() {
            let bit = bits.next()?;
            let is_next =
                |&child: &usize| self.nodes[child].parent == Some(node) && self.bit(child) == bit;
            node = self.list.iter().rev().copied().find(is_next)?;
        }
        self.nodes[node].symbol
    }

    pub fn add(&mut self, symbol: usize) {
        if self.by.has(EscapeCounted) {
            self.update(256 + symbol / 128);
        }
        if self.by.has(RescaleBeforeSplit) {
            self.rescale_if_full();
        }
        let old = self.list[0];
        let weight = if self.by.has(NewParentHasNoWeight) { 0 } else { self.nodes[old].weight };
        let parent = self.insert(1, weight, None);
        let new = self.insert(self.by.has(NewLeafAfterOld).into(), 0, Some(symbol));
        self.nodes[parent].parent = self.nodes[old].parent.replace(parent);
        self.nodes[new].parent = Some(parent);
        if !self.by.has(NewLeafNotCounted) {
            self.update(symbol);
        }
        if self.by.follows(NewCountedTwice) {
            self.update(symbol);
        }
    }

    fn rescale_if_full(&mut self) {
        let by = self.by;
        let full = 0x8000 + usize::from(by.has(RescaleLate)) - usize::from(by.has(RescaleEarly));
        let full = if by.has(RescaleAt0x4000) { 0x4000 } else { full };
        let is_skipped = by.has(NoRescale) || by.has(RescaleOnce) && self.is_rescaled;
        if self.nodes[self.list[self.list.len() - 1]].weight >= full && !is_skipped {
            let halve = |weight: usize| match by.has(HalvedDown) {
                true => (weight / 2).max(1),
                false if by.has(HalvedPlusOne) => weight / 2 + 1,
                false if by.has(RescaleQuartersWeights) => weight.div_ceil(4),
                false => weight.div_ceil(2),
            };
            let nodes = self.list.iter().map(|&node| self.nodes[node]);
            let leaves: Vec<_> =
                nodes.filter_map(|node| Some((node.symbol?, halve(node.weight)))).collect();
            *self = Self { is_rescaled: true, ..Self::new(by, &leaves) };
        }
    }

    /// Whether `upper` lies on the path from `node` to the root.
    fn is_above(&self, upper: usize, node: usize) -> bool {
        successors(self.nodes[node].parent, |&node| self.nodes[node].parent)
            .any(|node| node == upper)
    }

    pub fn update(&mut self, symbol: usize) {
        if symbol < 256 || !self.by.has(RescaleOnCharacters) {
            self.rescale_if_full();
        }
        let mut next = self.leaf(symbol);
        let end = self.list.len().saturating_sub(2 + usize::from(self.by.has(SwapSearchOneShort)));
        let slack = usize::from(self.by.has(SwapsPastEquals));
        // A bug can leave the list out of order. The walk must still end, and the tree stay a tree.
        for _ in 0..self.list.len() {
            let Some(node) = next else { break };
            self.nodes[node].weight += 1;
            let Node { weight, position: from, parent, .. } = self.nodes[node];
            let mut to = from;
            let bound = weight + slack - usize::from(self.by.has(SwapsOneUseLate));
            while to < end && self.nodes[self.list[to + 1]].weight < bound {
                to += 1;
            }
            if self.by.has(SwapsWithNeighbourOnly) {
                to = to.min(from + 1);
            }
            let is_inner = |node: usize| self.nodes[node].symbol.is_none();
            if self.by.has(OnlyLeavesSwap) && (is_inner(node) || is_inner(self.list[to]))
                || self.by.has(SwapsOnlyAtTheLeaf) && is_inner(node)
            {
                to = from;
            }
            if to != from
                && (self.is_above(self.list[to], node) || self.is_above(node, self.list[to]))
            {
                to = from;
            }
            let other = self.list[to];
            self.list.swap(from, to);
            next = self.nodes[other].parent;
            (self.nodes[other].parent, self.nodes[other].position) = (parent, from);
            (self.nodes[node].parent, self.nodes[node].position) = (next, to);
            if self.by.has(UpdateFollowsOldParent) {
                next = parent;
            }
        }
    }
}
