//! Character group processing (6.6): a run from another group is sent as base characters.

use super::Charset;
use super::token::{self, TRANSITIONS, Token};
use crate::codec::trace::{Observer, Step};

pub(crate) const MAX_GROUPS: usize = 8;
pub(crate) const BASE: usize = 0;

/// The fold table that changes nothing.
pub(crate) static UNFOLDED: [u8; 256] = {
    let (mut table, mut value) = ([0; 256], 0);
    while value < table.len() {
        table[value] = value as u8;
        value += 1;
    }
    table
};

#[derive(Debug, Clone)]
pub(crate) struct Groups {
    charset: Charset,
    /// For each character, bit `n` is set if it is in group `n`.
    pub membership: [u8; 256],
    /// The base character of each character.
    pub fold: [u8; 256],
    /// For each group, what each character decodes to.
    unfold: Vec<[u8; 256]>,
    /// The symbol that leads from one group to another.
    pub transitions: Vec<Vec<u16>>,
    /// The group to which each transition symbol leads from each group.
    targets: [[u8; MAX_GROUPS]; MAX_GROUPS],
}

impl Groups {
    /// The characters at one position of every list in `members` fold onto each other.
    pub fn new(charset: Charset, members: &[Vec<u8>], transitions: Vec<Vec<u16>>) -> Self {
        let (mut membership, mut fold) = ([0; 256], UNFOLDED);
        let mut unfold = vec![UNFOLDED; members.len()];
        let mut targets = [[0; MAX_GROUPS]; MAX_GROUPS];
        for (group, characters) in members.iter().enumerate() {
            for (&character, &base) in characters.iter().zip(&members[BASE]) {
                membership[usize::from(character)] |= 1 << group;
                fold[usize::from(character)] = base;
                unfold[group][usize::from(base)] = character;
            }
            for (target, &symbol) in transitions[group].iter().enumerate() {
                if target != group {
                    targets[group][usize::from(symbol - TRANSITIONS.start())] = target as u8;
                }
            }
        }
        Self { charset, membership, fold, unfold, transitions, targets }
    }

    /// The transition symbols in use.
    pub fn symbols(&self) -> &[u16] {
        &self.transitions[BASE][1..]
    }

    #[inline]
    pub fn unfold(&self, group: usize) -> &[u8; 256] {
        &self.unfold[group]
    }

    #[inline]
    pub fn target(&self, group: usize, symbol: u16) -> usize {
        self.targets[group][usize::from(symbol - TRANSITIONS.start())].into()
    }

    /// Table 22. Where it holds a character back until it sees the next, this looks ahead.
    pub fn encode(&self, tokens: &[Token], observer: &mut impl Observer) -> Vec<Token> {
        let membership = |token: &Token| match *token {
            Token::Character(value) => self.membership[usize::from(value)],
            _ => 0,
        };
        let mut output = Vec::with_capacity(tokens.len() + tokens.len() / 8 + 2);
        let mut current = BASE;
        for (at, token) in tokens.iter().enumerate() {
            let Token::Character(value) = *token else {
                output.push(*token);
                continue;
            };
            let folded = self.fold[usize::from(value)].into();
            let groups = membership(token);
            let (start, mut clause) = (output.len(), "groups-fold");
            if groups == 0 || groups & 1 << current != 0 {
                output.push(Token::Character(folded));
            } else {
                let group = groups.trailing_zeros() as usize;
                let next = tokens.get(at + 1).map_or(0, membership);
                let starts_run = next & 1 << current == 0 && next & 1 << group != 0;
                if group == BASE || starts_run {
                    clause = if group == BASE { "groups-return" } else { "groups-change" };
                    output.push(Token::Transition(self.transitions[current][group]));
                    output.push(Token::Character(folded));
                    current = group;
                } else {
                    clause = "groups-literal";
                    output.push(*token);
                }
            }
            observer.record(|| {
                let step = self.step(&[*token], &output[start..], current).under(clause);
                if output.len() - start > 1 {
                    step.under("groups-symbols").under("groups-fold")
                } else {
                    step
                }
            });
        }
        output
    }

    /// Table 23, which uses up the transitions.
    pub fn decode(&self, mut tokens: Vec<Token>, observer: &mut impl Observer) -> Vec<Token> {
        let mut current = BASE;
        tokens.retain_mut(|token| match *token {
            Token::Transition(symbol) => {
                current = self.target(current, symbol);
                observer.record(|| self.step(&[*token], &[], current).under("groups-symbols"));
                false
            }
            Token::Character(value) => {
                let plain = Token::Character(self.unfold(current)[usize::from(value)].into());
                observer.record(|| self.step(&[*token], &[plain], current).under("groups-fold"));
                *token = plain;
                true
            }
            Token::Keyword(_) | Token::Row(_) => true,
        });
        tokens
    }

    fn step(&self, input: &[Token], output: &[Token], group: usize) -> Step {
        let list = |tokens: &[Token]| {
            let shown = tokens.iter().map(|token| token::show(token.symbol(), self.charset));
            shown.collect::<Vec<_>>().join(", ")
        };
        Step::new("groups")
            .field("in", list(input))
            .field("out", list(output))
            .field("group", group)
    }
}
