//! Slow, plain *twins* of the tuned code. They follow the document's tables step by step, and the
//! tuned code must give the same results.

use std::num::NonZeroU8;

use super::bits::Bits;
use super::dictionary::{Dictionary, Match};
use super::groups::{BASE, Groups};
use super::punctuation::{Attributes, Punctuator};
use super::token::Token;
use super::tree::MAX_WEIGHT;

/// Table 14.
pub(crate) fn strip_punctuation(set: &Punctuator, input: &[u16]) -> Vec<u16> {
    let mut output = Vec::new();
    let mut held: Option<(u16, Attributes)> = None;
    for &character in input {
        let (mut current, mut attributes) = (character, set.attributes(character));
        let is_separator = current == set.separator;
        let Some((previous, flags)) = &mut held else {
            attributes.upper_case_word = false;
            held = (!is_separator).then(|| (set.charset.lower(current), attributes));
            continue;
        };
        if flags.separator_follows && is_separator {
            continue;
        }
        flags.separator_follows = false;
        if flags.upper_case_follows {
            current = set.charset.lower(current);
            flags.upper_case_follows = false;
        }
        if flags.upper_case_word && is_separator {
            *previous = set.charset.lower(*previous);
        }
        if *previous == set.separator && is_separator {
            continue;
        }
        output.push(*previous);
        attributes.upper_case_word &= *previous == set.separator;
        held = Some((current, attributes));
    }
    output.extend(held.map(|held| held.0).filter(|&c| c != set.separator && c != set.terminator));
    output
}

/// Table 15.
pub(crate) fn restore_punctuation(set: &Punctuator, input: &[u16]) -> Vec<u16> {
    // Step 10, done beforehand. Each character comes with whether that step made it.
    let mut stream = Vec::new();
    for (at, &character) in input.iter().enumerate() {
        stream.push((character, false));
        if set.attributes(character).separator_follows && at + 1 < input.len() {
            stream.push((set.separator, true));
        }
    }
    let mut output = Vec::new();
    let (mut previous, mut was_generated) = (0, false);
    let (mut flags, mut attributes) = (Attributes::default(), Attributes::default());
    for (at, &(mut current, is_generated)) in stream.iter().enumerate() {
        attributes = set.attributes(current);
        attributes.upper_case_word |= set.attributes(set.charset.upper(current)).upper_case_word;
        if at == 0 {
            current = set.charset.upper(current);
        } else {
            if current == set.separator && flags.upper_case_word {
                previous = set.charset.upper(previous);
            }
            if flags.upper_case_follows && !is_generated {
                current = set.charset.upper(current);
                flags.upper_case_follows = false;
            }
            if !(was_generated && attributes.no_separator) {
                output.push(previous);
            }
            flags.upper_case_word = previous == set.separator && attributes.upper_case_word;
        }
        (previous, was_generated) = (current, is_generated);
        flags.upper_case_follows |= attributes.upper_case_follows;
    }
    if !input.is_empty() {
        output.push(previous);
        if !attributes.upper_case_follows || previous == set.terminator {
            output.push(set.terminator);
        }
    }
    output
}

/// Table 18, by trying every entry in every case.
pub(crate) fn find_keyword(dictionary: &Dictionary, input: &[u16]) -> Option<(Match, usize)> {
    let rules = &dictionary.rules;
    let affix = |affix: &Option<Vec<u16>>, at: usize| {
        affix.as_ref().filter(|affix| input[at..].starts_with(affix)).map_or(0, Vec::len)
    };
    let prefix = affix(&rules.prefix, 0);
    let (mut whole, mut partial) = (None, None);
    for entry in 0..=dictionary.last_entry() as u32 {
        for &case in rules.cases.iter().rev() {
            let variant = dictionary.variant(entry, case);
            let length = variant.iter().zip(&input[prefix..]).take_while(|(a, b)| a == b).count();
            let (best, least) = match length == variant.len() {
                true => (&mut whole, rules.threshold.max(1)),
                false => (&mut partial, rules.threshold + 2),
            };
            if length >= best.map_or(least, |(length, _, _)| length) {
                *best = Some((length, entry, case));
            }
        }
    }
    let partial = partial.filter(|partial| whole.is_none_or(|whole| partial.0 >= whole.0 + 2));
    let ((length, entry, case), partial) = match partial.zip(rules.max_partial) {
        Some(((length, entry, case), most)) => {
            let length = length.min(most);
            ((length, entry, case), NonZeroU8::new(length as u8))
        }
        None => (whole?, None),
    };
    let suffix = affix(&rules.suffix, prefix + length);
    let found = Match { entry, case, prefixed: prefix > 0, partial, suffixed: suffix > 0 };
    Some((found, prefix + length + suffix))
}

/// Table 22.
pub(crate) fn encode_groups(set: &Groups, tokens: &[Token]) -> Vec<Token> {
    let fold = |value: u16| Token::Character(set.fold[usize::from(value)].into());
    let literal = |(value, group): (u16, usize)| {
        Token::Character(set.unfold(group)[usize::from(value)].into())
    };
    let mut output = Vec::new();
    let (mut current, mut held) = (BASE, None);
    for (at, &token) in tokens.iter().enumerate() {
        let Token::Character(value) = token else {
            output.extend(held.take().map(literal));
            output.push(token);
            continue;
        };
        let is_in = |group: &usize| set.membership[usize::from(value)] >> group & 1 == 1;
        let choices = [current].into_iter().chain(held.map(|(_, group)| group)).chain(0..8);
        let group = choices.into_iter().find(is_in).unwrap_or(current);
        if let Some((previous, previous_group)) = held.take() {
            if group == previous_group {
                output.push(Token::Transition(set.transitions[current][group]));
                output.extend([fold(previous), fold(value)]);
                current = group;
                continue;
            }
            output.push(literal((previous, previous_group)));
        }
        if group == BASE && current != BASE {
            output.push(Token::Transition(set.transitions[current][BASE]));
            current = BASE;
        }
        if group == current {
            output.push(fold(value));
        } else if at + 1 == tokens.len() {
            output.push(literal((value, group)));
        } else {
            held = Some((value, group));
        }
    }
    output
}

/// The Huffman tree as the document keeps it: a list from the lightest node to the root.
#[derive(Debug)]
pub(crate) struct ListTree(Vec<Node>);

#[derive(Debug, Clone, Copy)]
struct Node {
    weight: u16,
    content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Content {
    Symbol(u16),
    /// The position of the left child. The right one is next to it.
    Children(usize),
}

impl ListTree {
    /// Table 25.
    pub fn build(leaves: &[(u16, u16)]) -> Self {
        let leaf = |&(symbol, weight)| Node { weight, content: Content::Symbol(symbol) };
        let mut nodes: Vec<_> = leaves.iter().map(leaf).collect();
        for left in (0..leaves.len() - 1).map(|pair| pair * 2) {
            let weight = nodes[left].weight + nodes[left + 1].weight;
            let position = nodes.partition_point(|node| node.weight <= weight);
            nodes.insert(position, Node { weight, content: Content::Children(left) });
        }
        Self(nodes)
    }

    /// Table 26.
    pub fn update(&mut self, symbol: u16) {
        if self.0.last().is_some_and(|root| root.weight + 1 > MAX_WEIGHT) {
            let halved = |(symbol, weight): (Option<u16>, u16)| Some((symbol?, weight.div_ceil(2)));
            *self = Self::build(&self.list().filter_map(halved).collect::<Vec<_>>());
        }
        let mut next = self.position(Content::Symbol(symbol));
        while let Some(x) = next {
            self.0[x].weight += 1;
            let is_lighter = |node: &&Node| node.weight < self.0[x].weight;
            let y = x + self.0[x + 1..].iter().take_while(is_lighter).count();
            self.0.swap(x, y);
            next = self.parent(y);
        }
    }

    /// Table 27.
    pub fn add(&mut self, symbol: u16) {
        for node in &mut self.0 {
            if let Content::Children(left) = &mut node.content {
                *left += 2;
            }
        }
        let lightest = self.0[0];
        self.0[0].content = Content::Children(0);
        self.0.splice(..0, [Node { weight: 0, content: Content::Symbol(symbol) }, lightest]);
        self.update(symbol);
    }

    /// Steps 2 and 3 of Table 28.
    pub fn code(&self, symbol: u16) -> Option<Bits> {
        let mut turns = Vec::new();
        let mut position = self.position(Content::Symbol(symbol))?;
        while let Some(parent) = self.parent(position) {
            turns.push(position % 2 == 1);
            position = parent;
        }
        let mut code = Bits::default();
        turns.into_iter().rev().for_each(|turn| code.push(turn, 1));
        Some(code)
    }

    pub fn list(&self) -> impl Iterator<Item = (Option<u16>, u16)> {
        self.0.iter().map(|node| match node.content {
            Content::Symbol(symbol) => (Some(symbol), node.weight),
            Content::Children(_) => (None, node.weight),
        })
    }

    fn position(&self, content: Content) -> Option<usize> {
        self.0.iter().position(|node| node.content == content)
    }

    fn parent(&self, position: usize) -> Option<usize> {
        self.position(Content::Children(position - position % 2))
    }
}
