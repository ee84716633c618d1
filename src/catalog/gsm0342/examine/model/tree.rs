//! The model of Huffman coding. It never rescales, as only far longer messages than its own need that.

use crate::codec::gsm0342::Charset;
use crate::codec::gsm0342::huffman::{Updates, Usage};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::{KEYWORD, NEW_7_BIT, NEW_8_BIT, NEW_ROW};
use crate::pipeline::model::Operator::Add;
use crate::pipeline::model::{BitSource, Field, Id, NO_ROW, Run, Units, ways};

const LEAVES: Id = "huffman-initial-leaves";
const BUILD: Id = "huffman-build";
const NEW: Id = "huffman-new-character";
const UPDATE: Id = "huffman-update";
const ENGLISH: i64 = 1;
const LITERAL: Field = Field::new(NEW, "the field of a new character", 7);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Symbol(i64),
    /// The position of the left child. The right one is next to it.
    Children(usize),
}

pub(super) struct Coder {
    /// Each weight and content, from the lightest node to the root.
    nodes: Vec<(i64, Content)>,
    updates: Updates,
}

fn leaves(run: &mut Run<'_>, mode: &Mode<'_>, language: i64) -> Vec<(i64, Content)> {
    let usage = mode.usage();
    let has_groups =
        run.test(LEAVES, "the test for the table with groups", usage.groups.into(), usage.groups);
    let all = if has_groups { &mode.huffman.with_groups } else { &mode.huffman.without_groups };
    let is_trained = all.iter().any(|leaf| leaf.0 < NEW_7_BIT);
    let table = if is_trained { "english-frequencies" } else { LEAVES };
    let [weight, list] = match has_groups {
        true => ["a weight in the table with groups", "the table with groups"],
        false => ["a weight in the table without groups", "the table without groups"],
    };
    let mut all = all.clone();
    if is_trained {
        run.list(table, list, &mut all);
        let mut symbols = Vec::from_iter(all.iter().map(|leaf| leaf.0));
        run.list(table, "the column of symbols", &mut symbols);
        all.iter_mut().zip(symbols).for_each(|(leaf, symbol)| leaf.0 = symbol);
    } else {
        run.list(table, "the list of control symbols", &mut all);
    }
    let mut leaves = Vec::new();
    for (symbol, own) in all {
        let is_optional = [NEW_8_BIT, KEYWORD, NEW_ROW].contains(&symbol);
        let what = if is_trained {
            "the test for a leaf in a trained tree"
        } else {
            "the test for a leaf in an untrained tree"
        };
        let clause = if is_optional { LEAVES } else { table };
        let mut is_needed = Usage::needs(usage, symbol);
        if is_optional {
            let what = match mode.charset {
                Charset::Binary => "the test for a leaf for binary data",
                Charset::Gsm => "the test for a leaf for the GSM alphabet",
                Charset::Ucs2 => "the test for a leaf for UCS2",
                _ => "the test for a leaf for a code page",
            };
            is_needed = run.test(LEAVES, what, symbol.into(), is_needed);
            if language == ENGLISH {
                is_needed =
                    run.test(LEAVES, "the test for a leaf in English", symbol.into(), is_needed);
            }
        }
        if run.test(clause, what, symbol.into(), is_needed) {
            leaves.push((
                run.entry(table, weight, 3, symbol.into(), own.into()),
                Content::Symbol(symbol.into()),
            ));
        }
    }
    if let Some(way) = run.way(
        BUILD,
        "the order of equal weights",
        &["is by rising symbol", "is by falling symbol"],
    ) {
        leaves.sort_by_key(|&(weight, content)| {
            (weight, if let Content::Symbol(it) = content { [it, -it][way] } else { 0 })
        });
    }
    leaves
}

impl Coder {
    pub fn new(run: &mut Run<'_>, mode: &Mode<'_>, language: i64) -> Option<Self> {
        let mut nodes = leaves(run, mode, language);
        for left in (0..nodes.len().checked_sub(1)?).map(|pair| 2 * pair) {
            let weight =
                run.join(BUILD, "the weight of a parent", nodes[left].0, Add, nodes[left + 1].0);
            ways! {
                BeforeEquals = "goes before the nodes of its weight",
                BeforeLeaves = "goes before the leaves of its weight",
                Last = "goes last",
            }
            let way = run.named_way(BUILD, "a new parent", NO_ROW);
            let is_passed = |&&(own, content): &&(i64, Content)| match (way, content) {
                (Some(Way::Last), _) => true,
                (Some(Way::BeforeEquals), _) | (Some(Way::BeforeLeaves), Content::Symbol(_)) => {
                    own < weight
                }
                _ => own <= weight,
            };
            let lighter = nodes[left + 2..].iter().take_while(is_passed).count();
            nodes.insert(left + 2 + lighter, (weight, Content::Children(left)));
        }
        Some(Self { nodes, updates: mode.huffman.updates })
    }

    fn position(&self, content: Content) -> Option<usize> {
        self.nodes.iter().rposition(|node| node.1 == content)
    }

    fn parent(&self, position: usize) -> Option<usize> {
        let children = Content::Children(position & !1);
        let later = self.nodes[position..].iter().position(|node| node.1 == children);
        later
            .map(|steps| position + steps)
            .or_else(|| (position + 1 < self.nodes.len()).then(|| self.position(children))?)
    }

    fn write_code(&self, run: &mut Run<'_>, symbol: i64, bits: &mut Units) -> Option<()> {
        let (mut code, mut position) = (Vec::new(), self.position(Content::Symbol(symbol))?);
        while let Some(parent) = self.parent(position) {
            code.push(run.number("huffman-code", "each bit of a code", 1, position as i64 % 2) & 1);
            position = parent;
            run.may_go_on()?;
        }
        if code.len() < 32 {
            let whole = code.iter().rfold(0, |high, bit| high << 1 | bit);
            let whole = run.number("huffman-code", "a code, as a number", 32, whole);
            code.iter_mut().zip(0..).for_each(|(bit, place)| *bit = whole >> place & 1);
        }
        code.reverse();
        run.list("huffman-code", "the list of a code's bits", &mut code);
        bits.append(&mut code);
        Some(())
    }

    pub fn encode(&mut self, run: &mut Run<'_>, symbol: i64, bits: &mut Units) -> Option<()> {
        if self.position(Content::Symbol(symbol)).is_some() {
            let is_early = run.way(UPDATE, "the update", &["comes before the code"]).is_some();
            if !is_early {
                self.write_code(run, symbol, bits)?;
            }
            self.count(run, symbol)?;
            return if is_early { self.write_code(run, symbol, bits) } else { Some(()) };
        }
        let has_both = self.position(Content::Symbol(NEW_8_BIT.into())).is_some();
        let escape = i64::from(NEW_7_BIT)
            + i64::from(has_both && run.test(NEW, "the test for 8 bits", symbol, symbol > 127));
        self.write_code(run, escape, bits)?;
        run.write(bits, [(LITERAL, symbol & 0x7F)]);
        self.add(run, escape, symbol)
    }

    pub fn decode(&mut self, run: &mut Run<'_>, data: &mut BitSource<'_>) -> Option<i64> {
        let mut content = self.nodes.last()?.1;
        let symbol = loop {
            match content {
                Content::Symbol(symbol) => break symbol,
                Content::Children(left) => {
                    let bit =
                        run.number("huffman-code", "each bit of a code", 1, data.take(1)?) & 1;
                    content = self.nodes.get(left + bit as usize)?.1;
                }
            }
        };
        let Some(high @ 0..=1) = symbol.checked_sub(NEW_7_BIT.into()) else {
            return self.count(run, symbol).map(|()| symbol);
        };
        let [low] = run.read(data, [LITERAL])?;
        let new =
            run.entry(NEW, "what an escape adds", 8, symbol, high << 7).wrapping_add(low) & 0xFF;
        run.require(
            NEW,
            "the test that a character is new",
            0,
            self.position(Content::Symbol(new)).is_none(),
        );
        self.add(run, symbol, new).map(|()| new)
    }

    fn count(&mut self, run: &mut Run<'_>, symbol: i64) -> Option<()> {
        let (what, counts) = match symbol {
            ..256 => ("the test that a character gains weight", self.updates.characters),
            _ => ("the test that a control symbol gains weight", self.updates.controls),
        };
        if run.test("huffman-options", what, symbol, counts) {
            self.update(run, symbol)
        } else {
            Some(())
        }
    }

    fn add(&mut self, run: &mut Run<'_>, escape: i64, symbol: i64) -> Option<()> {
        let counted =
            run.way(NEW, "the escape", &["gains weight first", "gains weight afterwards"]);
        if counted == Some(0) {
            self.update(run, escape)?;
        }
        if run.does(NEW, "the new leaf") {
            for (_, content) in &mut self.nodes {
                if let Content::Children(left) = content {
                    *left += 2;
                }
            }
            let mut pair = [
                (run.number(NEW, "the first weight of a new leaf", 1, 0), Content::Symbol(symbol)),
                self.nodes[0],
            ];
            self.nodes[0] = (
                run.among(
                    NEW,
                    "the weight of a new parent",
                    self.nodes[0].0,
                    &["is 0", "is 1 more"],
                    [0, self.nodes[0].0 + 1],
                ),
                Content::Children(0),
            );
            if run.way(NEW, "the new leaf", &["comes after the old one"]).is_some() {
                pair.reverse();
            }
            self.nodes.splice(..0, pair);
            if run.does(NEW, "the update for a new character") {
                self.update(run, symbol)?;
            }
        }
        if counted == Some(1) { self.update(run, escape) } else { Some(()) }
    }

    fn update(&mut self, run: &mut Run<'_>, symbol: i64) -> Option<()> {
        ways! {
            OldParent = "is the old parent",
            LeftOut = "is left out",
        }
        let mut next = self.position(Content::Symbol(symbol));
        while let Some(from) = next {
            let is_leaf = matches!(self.nodes[from].1, Content::Symbol(_));
            let what = if is_leaf { "a leaf's gain" } else { "an inner node's gain" };
            self.nodes[from].0 = self.nodes[from].0.wrapping_add(run.number(UPDATE, what, 1, 1));
            let bound = run.number(
                UPDATE,
                "the weight that a node passes those below",
                1,
                self.nodes[from].0,
            );
            let end = run.number(UPDATE, "the end of the search", 1, self.nodes.len() as i64 - 1);
            let searched = self
                .nodes
                .get(from + 1..end.clamp(0, self.nodes.len() as i64) as usize)
                .unwrap_or_default();
            let steps = searched.iter().take_while(|node| node.0 < bound).count() as i64;
            let mut to = from
                + run
                    .number(UPDATE, "the number of nodes that are passed", 7, steps)
                    .clamp(0, searched.len() as i64) as usize;
            let what = if is_leaf {
                "the test for a leaf's swap"
            } else {
                "the test for an inner node's swap"
            };
            let leaves =
                i64::from(is_leaf) + i64::from(matches!(self.nodes[to].1, Content::Symbol(_)));
            if to == from || self.parent(from) == Some(to) || !run.test(UPDATE, what, leaves, true)
            {
                to = from;
            }
            self.nodes.swap(from, to);
            next = run.named_way(UPDATE, "the next node", NO_ROW).map_or_else(
                || self.parent(to),
                |way: Way| self.parent(from).filter(|_| way == Way::OldParent),
            );
            run.may_go_on()?;
        }
        Some(())
    }
}
