//! The adaptive Huffman tree (6.7.3 to 6.7.5).
//!
//! The document lists nodes from the lightest, and adds new ones at the front. This keeps the
//! same list backwards, so that adding a node moves no other: slot 1 is the root, and siblings
//! share slots `2n` (the right one, bit 1) and `2n + 1` (the left one, bit 0).

use std::collections::VecDeque;

use super::bits::Bits;
use super::token::SYMBOLS;

/// The root's weight at which the tree is rescaled.
pub(crate) const MAX_WEIGHT: u16 = 0x8000;

const ROOT: usize = 1;
const SLOTS: usize = 2 * SYMBOLS;
/// A node is named by its right child's slot or, if a leaf, by this plus its symbol.
const LEAF: u16 = SLOTS as u16;

/// What an update did beside adding weight. Positions are those of the document's list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    Rescaled,
    Swapped(usize, usize),
}

#[derive(Debug, Clone)]
pub(crate) struct Tree {
    /// By slot. Slot 0 outweighs every node, which ends searches.
    weights: [u16; SLOTS],
    /// The name of the node in each slot. The spare one saves the descent a bounds check.
    nodes: [u16; SLOTS + 1],
    /// The slot of each name, or 0.
    slots: [u16; SLOTS + SYMBOLS],
    /// The slot of the lightest node.
    last: usize,
}

impl Tree {
    /// Table 25, from at least one symbol and its weight, lightest first.
    pub fn build(leaves: &[(u16, u16)]) -> Self {
        let last = 2 * leaves.len() - 1;
        let mut tree = Self {
            weights: [u16::MAX; SLOTS],
            nodes: [0; SLOTS + 1],
            slots: [0; SLOTS + SYMBOLS],
            last,
        };
        let mut leaves = leaves.iter().map(|&(symbol, weight)| (LEAF + symbol, weight)).peekable();
        let mut parents = VecDeque::new();
        for slot in (ROOT..=last).rev() {
            // A parent comes after the leaves of its weight.
            let leaf =
                leaves.next_if(|leaf| parents.front().is_none_or(|&(_, next)| leaf.1 <= next));
            let Some((node, weight)) = leaf.or_else(|| parents.pop_front()) else { break };
            tree.place(node, slot);
            tree.weights[slot] = weight;
            if slot % 2 == 0 {
                parents.push_back((slot as u16, weight + tree.weights[slot + 1]));
            }
        }
        tree
    }

    #[inline]
    pub fn contains(&self, symbol: u16) -> bool {
        self.slot_of(LEAF + symbol) != 0
    }

    pub fn weight(&self, symbol: u16) -> u16 {
        self.weights[self.slot_of(LEAF + symbol)]
    }

    /// The code of a symbol in the tree. That of a lone leaf is empty.
    #[inline]
    pub fn code(&self, symbol: u16) -> Bits {
        self.code_above(self.slot_of(LEAF + symbol), Bits::default())
    }

    /// Puts the path from the root to `slot` before `code`.
    #[inline]
    fn code_above(&self, mut slot: usize, mut code: Bits) -> Bits {
        while slot > ROOT {
            code.push_front(slot.is_multiple_of(2));
            slot = self.parent(slot);
        }
        code
    }

    /// The symbol whose code starts `window`, and the code's width.
    #[inline]
    pub fn symbol(&self, window: u64) -> (u16, u32) {
        let (mut node, mut turns, mut width) = (usize::from(self.nodes[ROOT]), !window, 0);
        while node < LEAF.into() {
            node = self.nodes[node + (turns >> 63) as usize].into();
            turns <<= 1;
            width += 1;
        }
        (node as u16 - LEAF, width)
    }

    /// Table 27.
    #[inline]
    pub fn add(&mut self, symbol: u16, log: &mut impl FnMut(Change)) {
        let (parent, right, left) = (self.last, self.last + 1, self.last + 2);
        self.place(self.nodes[parent], right);
        self.place(LEAF + symbol, left);
        self.place(right as u16, parent);
        (self.weights[right], self.weights[left]) = (self.weights[parent], 0);
        self.last = left;
        self.update(symbol, log);
    }

    /// Table 26.
    #[inline(always)]
    pub fn update(&mut self, symbol: u16, log: &mut impl FnMut(Change)) {
        if self.weights[ROOT] >= MAX_WEIGHT {
            self.rescale();
            log(Change::Rescaled);
        }
        // One leaf in four has to move. Moving each, if only to where it is, spares a wrong guess.
        let slot = self.move_to_front(self.slot_of(LEAF + symbol), log);
        self.weights[slot] += 1;
        if slot > ROOT {
            self.add_weight(self.parent(slot), log);
        }
    }

    /// [`Self::code`] and then [`Self::update`], in one walk as far as no node has to move.
    #[inline(always)]
    pub fn code_and_update(&mut self, symbol: u16, log: &mut impl FnMut(Change)) -> Bits {
        if self.weights[ROOT] >= MAX_WEIGHT {
            let code = self.code(symbol);
            self.update(symbol, log);
            return code;
        }
        let (mut slot, mut code) = (self.slot_of(LEAF + symbol), Bits::default());
        while slot > ROOT && self.weights[slot - 1] != self.weights[slot] {
            code.push_front(slot.is_multiple_of(2));
            self.weights[slot] += 1;
            slot = self.parent(slot);
        }
        code = self.code_above(slot, code);
        self.add_weight(slot, log);
        code
    }

    /// Step 2 of Table 26, from `slot` up.
    #[inline(always)]
    fn add_weight(&mut self, mut slot: usize, log: &mut impl FnMut(Change)) {
        while slot > ROOT {
            let weight = self.weights[slot];
            if self.weights[slot - 1] == weight {
                slot = self.move_to_front(slot, log);
            }
            self.weights[slot] = weight + 1;
            slot = self.parent(slot);
        }
        self.weights[ROOT] += 1;
    }

    /// Swaps the node in `slot` with the first one of its weight, and gives its new slot.
    #[inline(always)]
    fn move_to_front(&mut self, slot: usize, log: &mut impl FnMut(Change)) -> usize {
        let is_alike = |other: &&u16| **other == self.weights[slot];
        // Most runs are short, and are counted without a branch.
        let nearest = self.weights[..slot].last_chunk::<3>();
        let mut first = slot - nearest.map_or(0, |weights| weights.iter().filter(is_alike).count());
        while self.weights[first - 1] == self.weights[slot] {
            first -= 1;
        }
        let (node, other) = (self.nodes[slot], self.nodes[first]);
        self.place(node, first);
        self.place(other, slot);
        if first != slot {
            log(Change::Swapped(self.last - slot, self.last - first));
        }
        first
    }

    #[cold]
    fn rescale(&mut self) {
        let halved = |(symbol, weight): (Option<u16>, u16)| Some((symbol?, weight.div_ceil(2)));
        *self = Self::build(&self.list().filter_map(halved).collect::<Vec<_>>());
    }

    /// The document's list: each node's symbol, if it is a leaf, and its weight.
    pub fn list(&self) -> impl Iterator<Item = (Option<u16>, u16)> {
        (ROOT..=self.last)
            .rev()
            .map(|slot| (self.nodes[slot].checked_sub(LEAF), self.weights[slot]))
    }

    /// Whether weights ascend along the list and every parent weighs what its children do.
    #[cfg(any(test, feature = "fuzzing"))]
    pub fn has_sibling_property(&self) -> bool {
        (ROOT..=self.last).all(|slot| {
            let (node, weight) = (self.nodes[slot], self.weights[slot]);
            let children = || self.weights[usize::from(node)..][..2].iter().sum::<u16>();
            weight <= self.weights[slot - 1]
                && self.slot_of(node) == slot
                && (node >= LEAF || (node % 2 == 0 && weight == children()))
        })
    }

    #[inline]
    fn slot_of(&self, node: u16) -> usize {
        self.slots[usize::from(node)].into()
    }

    #[inline]
    fn parent(&self, slot: usize) -> usize {
        self.slots[slot & !1].into()
    }

    #[inline]
    fn place(&mut self, node: u16, slot: usize) {
        self.nodes[slot] = node;
        self.slots[usize::from(node)] = slot as u16;
    }
}
