//! Adaptive Huffman coding.

use super::Result;
use super::bits::{Reader, Writer};
use super::bugs::{Bug, Bugs};
use super::charset::Charset;
use super::header::Mode;

const NEW_7_BIT: u16 = 256;
const NEW_8_BIT: u16 = 257;
pub const KEYWORD: u16 = 258;
pub const NEW_ROW: u16 = 266;
const MAX_WEIGHT: u32 = 0x8000;

// In these lists, the character at place n of `CONTROLS` stands for symbol 256 + n.
const CONTROLS: &str = "78KAB-----R";
const UNTRAINED: (&str, &[u8]) = ("RK87", &[1; 4]);
const UNTRAINED_GROUPS: (&str, &[u8]) = ("RBAK87", &[1; 6]);
const TRAINED: (&str, &[u8]) = (
    "RzKqjx78vwbyfu.mgkhdpcirlsnto ae",
    &[
        1, 1, 1, 1, 3, 3, 3, 3, 8, 10, 10, 11, 11, 12, 14, 16, 17, 17, 18, 24, 29, 29, 30, 38, 38,
        40, 48, 50, 55, 60, 66, 79,
    ],
);
const TRAINED_GROUPS: (&str, &[u8]) = (
    "RBzKqjx78vwbAyfu.mgkhdpcirlsnto ae",
    &[
        1, 1, 1, 1, 2, 3, 3, 3, 3, 8, 10, 10, 10, 11, 13, 13, 15, 17, 17, 19, 20, 26, 30, 30, 31,
        40, 40, 45, 50, 53, 54, 58, 64, 77,
    ],
);

#[derive(Clone, Copy)]
enum Content {
    Leaf(u16),
    /// The place of the first child. The second is next to it.
    Branch(usize),
}

#[derive(Clone, Copy)]
struct Node {
    weight: u32,
    content: Content,
}

pub struct Tree {
    /// From the lightest to the root.
    nodes: Vec<Node>,
    /// The place of the parent of each pair of nodes.
    parents: Vec<usize>,
    /// The place of each symbol's leaf.
    leaves: [Option<usize>; NEW_ROW as usize + 1],
    bugs: Bugs,
}

impl Tree {
    pub(super) fn new(mode: &Mode, bugs: Bugs) -> Self {
        let (names, weights) = match (mode.trained, mode.groups) {
            (false, false) => UNTRAINED,
            (false, true) => UNTRAINED_GROUPS,
            (true, false) => TRAINED,
            (true, true) => TRAINED_GROUPS,
        };
        let is_gsm = mode.charset == Charset::Gsm;
        let leaf = |(name, &weight): (char, &u8)| {
            let symbol = CONTROLS.find(name).map_or(name as u16, |place| NEW_7_BIT + place as u16);
            let can_occur = match symbol {
                NEW_8_BIT => !is_gsm,
                KEYWORD => mode.keywords,
                NEW_ROW => bugs.pick(Bug::RowLeafKept, !is_gsm, mode.charset == Charset::Ucs2),
                _ => true,
            };
            let is_miscopied = name == 'u' && bugs.has(Bug::WeightFromOtherTable);
            let weight = if is_miscopied { 12 } else { weight.into() };
            can_occur.then_some(Node { weight, content: Content::Leaf(symbol) })
        };
        let mut nodes: Vec<_> = names.chars().zip(weights).filter_map(leaf).collect();
        nodes.sort_by_key(|node| node.weight);
        let mut tree = Self { nodes, parents: Vec::new(), leaves: [None; _], bugs };
        tree.build();
        tree
    }

    /// Grows the branches over a list that holds only leaves.
    fn build(&mut self) {
        let passes_equals = !self.bugs.has(Bug::ParentBeforeEquals);
        for pair in 0..self.nodes.len() - 1 {
            let first = 2 * pair;
            let weight = self.nodes[first].weight + self.nodes[first + 1].weight;
            let passed = self.nodes[first + 2..].partition_point(|node| {
                node.weight < weight || (node.weight == weight && passes_equals)
            });
            self.nodes.insert(first + 2 + passed, Node { weight, content: Content::Branch(first) });
        }
        self.link_all();
    }

    fn link_all(&mut self) {
        self.parents.resize(self.nodes.len() / 2, 0);
        (0..self.nodes.len()).for_each(|place| self.link(place));
    }

    /// Records where a node now is.
    fn link(&mut self, place: usize) {
        match self.nodes[place].content {
            Content::Leaf(symbol) => self.leaves[usize::from(symbol)] = Some(place),
            Content::Branch(first) => self.parents[first / 2] = place,
        }
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    fn leaf(&self, symbol: u16) -> Option<usize> {
        self.leaves[usize::from(symbol)]
    }

    fn halve(&mut self) {
        let rounding = self.bugs.pick(Bug::HalvingRoundsDown, 0, 1);
        self.nodes.retain(|node| matches!(node.content, Content::Leaf(_)));
        self.nodes.iter_mut().for_each(|node| node.weight = (node.weight + rounding) / 2);
        self.build();
    }

    fn count(&mut self, symbol: u16) {
        let limit = self.bugs.pick(Bug::HalvingEarly, MAX_WEIGHT - 1, MAX_WEIGHT);
        if self.nodes[self.root()].weight >= limit {
            self.halve();
        }
        let Some(mut place) = self.leaf(symbol) else { return };
        let reach = self.bugs.pick(Bug::SwapsWithNeighbour, 1, usize::MAX);
        while place != self.root() {
            self.nodes[place].weight += 1;
            let (weight, parent) = (self.nodes[place].weight, self.parents[place / 2]);
            // Every parent stays after its children, so that each walk to the root ends.
            let can_pass = |node: &&Node| {
                node.weight < weight
                    && !matches!(node.content, Content::Branch(first) if first + 1 >= place)
            };
            let passed = self.nodes[place + 1..parent].iter().take(reach).take_while(can_pass);
            let target = place + passed.count();
            self.nodes.swap(place, target);
            self.link(place);
            self.link(target);
            place = self.bugs.pick(Bug::OldParentUpdated, parent, self.parents[target / 2]);
        }
        self.nodes[place].weight += 1;
    }

    /// Counts a symbol that had a leaf already.
    fn count_known(&mut self, symbol: u16) {
        if symbol < NEW_7_BIT || !self.bugs.has(Bug::ControlsNotCounted) {
            self.count(symbol);
        }
    }

    fn add(&mut self, symbol: u16) {
        for node in &mut self.nodes {
            if let Content::Branch(first) = &mut node.content {
                *first += 2;
            }
        }
        let lightest = self.nodes[0];
        self.nodes[0].content = Content::Branch(0);
        self.nodes.splice(..0, [Node { weight: 0, content: Content::Leaf(symbol) }, lightest]);
        self.link_all();
        self.count(symbol);
    }

    fn write_code(&self, mut place: usize, data: &mut Writer) {
        let (mut code, mut width) = (0, 0);
        while place != self.root() && width < usize::BITS {
            code |= (place & 1) << width;
            width += 1;
            place = self.parents[place / 2];
        }
        data.put(self.bugs.pick(Bug::CodeRegisterNarrow, code & 0xFF, code), width);
    }

    pub fn write(&mut self, symbol: u16, data: &mut Writer) {
        if let Some(place) = self.leaf(symbol) {
            self.write_code(place, data);
            self.count_known(symbol);
            return;
        }
        let is_low = symbol <= self.bugs.pick(Bug::EscapeBoundary, 128, 127);
        if let Some(escape) = self.leaf(if is_low { NEW_7_BIT } else { NEW_8_BIT }) {
            self.write_code(escape, data);
        }
        data.put(symbol.into(), 7);
        self.add(symbol);
    }

    pub fn read(&mut self, data: &mut Reader) -> Result<u16> {
        let mut place = self.root();
        let symbol = loop {
            match self.nodes[place].content {
                Content::Leaf(symbol) => break symbol,
                Content::Branch(first) => place = first + usize::from(data.bit()?),
            }
        };
        let top = match symbol {
            NEW_7_BIT => 0,
            NEW_8_BIT => self.bugs.pick(Bug::TopBitForgotten, 0, 0x80),
            _ => {
                self.count_known(symbol);
                return Ok(symbol);
            }
        };
        let character = top | data.take(7)? as u16;
        if self.leaf(character).is_some() {
            return Err("a new character is in the tree already");
        }
        self.add(character);
        Ok(character)
    }
}
