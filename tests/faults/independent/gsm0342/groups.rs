//! The English character groups, which send capitals, digits and signs as small letters.

use super::Result;
use super::bugs::{Bug, Bugs};

const BASE: usize = 0;
const MEMBERS: [[u8; 32]; 3] = [
    *b"abcdefghijklmnopqrstuvwxyz \"',.?",
    *b"ABCDEFGHIJKLMNOPQRSTUVWXYZ \"',.?",
    *b"1:350#872;6[9*&4%/\x9C()!+-=< \x0C'>.]",
];
/// By the current group, then the new one.
const TRANSITIONS: [[u16; 3]; 3] = [[0, 260, 259], [260, 0, 259], [260, 259, 0]];

pub struct Groups {
    members: [[u8; 32]; 3],
    /// Each character's place in whichever groups have it.
    places: [Option<usize>; 256],
    transitions: [[u16; 3]; 3],
}

impl Groups {
    pub(super) fn english(bugs: Bugs) -> Self {
        let (mut members, mut transitions) = (MEMBERS, TRANSITIONS);
        if bugs.has(Bug::ParenthesesSwapped) {
            members[2].swap(19, 20);
        }
        if bugs.has(Bug::TransitionRowSwapped) {
            transitions[2].swap(0, 1);
        }
        let mut places = [None; 256];
        for (place, &member) in members.iter().flat_map(|group| group.iter().enumerate()) {
            places[usize::from(member)] = Some(place);
        }
        Self { members, places, transitions }
    }

    fn place(&self, group: usize, character: u8) -> Option<usize> {
        self.places[usize::from(character)].filter(|&place| self.members[group][place] == character)
    }

    fn fold(&self, character: u8) -> u16 {
        let place = self.places[usize::from(character)];
        place.map_or(character, |place| self.members[BASE][place]).into()
    }

    pub fn unfold(&self, group: usize, character: u8) -> u8 {
        self.place(BASE, character).map_or(character, |place| self.members[group][place])
    }

    /// The group that a transition symbol leads to.
    pub fn follow(&self, group: usize, symbol: u16) -> Result<usize> {
        self.transitions[group].iter().position(|&it| it == symbol).ok_or("no such transition")
    }
}

/// The encoder's state.
pub struct Folder<'a> {
    groups: &'a Groups,
    current: usize,
    /// A character and its group, kept until the next one shows whether a change pays.
    held: Option<(u8, usize)>,
    bugs: Bugs,
}

impl<'a> Folder<'a> {
    pub(super) fn new(groups: &'a Groups, bugs: Bugs) -> Self {
        Self { groups, current: BASE, held: None, bugs }
    }

    /// Sends the held character, if any, as itself.
    pub fn release(&mut self, send: &mut impl FnMut(u16)) {
        if let Some((character, _)) = self.held.take() {
            send(character.into());
        }
    }

    pub fn push(&mut self, character: u8, is_last: bool, send: &mut impl FnMut(u16)) {
        let group = self.group_of(character);
        let is_foreign = group != BASE && group != self.current;
        if let Some((held, held_group)) = self.held
            && self.bugs.pick(Bug::HeldGroupNotCompared, is_foreign, group == held_group)
        {
            send(self.groups.transitions[self.current][held_group]);
            (self.current, self.held) = (held_group, None);
            send(self.groups.fold(held));
            send(self.groups.fold(character));
            return;
        }
        self.release(send);
        if group == BASE && self.current != BASE {
            send(self.groups.transitions[self.current][BASE]);
            self.current = self.bugs.pick(Bug::ReturnNotStored, self.current, BASE);
        }
        if !is_foreign {
            send(self.groups.fold(character));
        } else if is_last && !self.bugs.has(Bug::LastCharacterHeld) {
            send(character.into());
        } else {
            self.held = Some((character, group));
        }
    }

    fn group_of(&self, character: u8) -> usize {
        let preferred = [self.current].into_iter().chain(self.held.map(|(_, group)| group));
        preferred
            .chain(0..MEMBERS.len())
            .find(|&group| self.groups.place(group, character).is_some())
            .unwrap_or(self.bugs.pick(Bug::StrangerInBaseGroup, BASE, self.current))
    }
}
