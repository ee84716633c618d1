//! The thorough encoder: a beam search over modes and windows, one block of text at a time.
//!
//! A *path* is one way to have written the text so far. For each character, every path of the
//! *beam* tries each route that may pay. The cheapest results that no other result outdoes are the
//! next beam. A [`Budget`] narrows the beam where a text would otherwise take too long.
//!
//! Two rules keep the routes few, and lose nothing:
//!
//! - A tag that could come later at the same price is left until then.
//! - The tag that leaves Unicode mode for ASCII has to name some window. The search leaves that
//!   name open, and fills it in when a window is first wanted.

mod budget;
mod outlook;
mod path;

pub use budget::Budget;
use budget::WIDEST;
use outlook::{Known, Outlook};
use path::{Candidate, Path, Stance};

use super::choice::Chooser;
use super::holders::static_holder;
use super::reason::{self, Reason};
use super::route::Route;
use super::tag::{collides, is_direct};
use super::window::Slot;
use crate::codec::trace::Observer;

/// How many bytes of text one search settles.
const BLOCK: usize = if cfg!(fuzzing) { 256 } else { 32 * 1024 };
/// How many bytes of text one search sees. What lies past the block only guides its choices.
pub const SIGHT: usize = BLOCK + BLOCK / 16;
/// A path has at most five routes: three windows, a quote and Unicode mode.
const _: () = assert!(5 * (WIDEST + WIDEST / 2) <= 256, "a candidate's index must fit a byte");

/// Encodes the first block of `text`, which is at byte `offset` of the whole text. Returns how many
/// bytes it has read.
pub fn encode_block(
    chooser: &mut Chooser,
    budget: &mut Budget,
    text: &str,
    offset: u64,
    bytes: &mut Vec<u8>,
    observer: &mut impl Observer,
) -> usize {
    let seen = &text[..text.floor_char_boundary(SIGHT)];
    let settled = if text.len() <= SIGHT { seen } else { &seen[..seen.floor_char_boundary(BLOCK)] };
    for ((place, character), route) in settled.char_indices().zip(cheapest(chooser, budget, seen)) {
        if route != Route::Plain {
            let offset = offset + place as u64;
            observer.record(|| {
                reason::step(offset, character, chooser.state(), route, Reason::Searched)
            });
        }
        chooser.write(route, character.into()).append_to(bytes);
    }
    settled.len()
}

/// The route of each character on the cheapest path found.
fn cheapest(chooser: &Chooser, budget: &mut Budget, text: &str) -> Vec<Route> {
    let mut codes = Vec::with_capacity(text.len());
    codes.extend(text.chars().map(u32::from));
    let outlook = Outlook::new(&codes, chooser.dialect);
    let mut beam = vec![Path::start(chooser.state(), &outlook)];
    let mut search = Search {
        outlook,
        candidates: Vec::new(),
        order: Vec::new(),
        survivors: Vec::new(),
        turns: Vec::new(),
    };
    let mut next = Vec::new();
    for (position, character) in text.chars().enumerate() {
        let code = u32::from(character);
        budget.earn(character.len_utf8());
        search.outlook.pass(position);
        // If every path pays one byte, none gains on another.
        if !beam.iter().all(|path| path.takes_one_byte(code)) {
            search.list_candidates(&beam, position, code);
            search.prune(budget.widths());
            budget.spend(search.candidates.len());
            search.advance(&beam, position, &mut next);
            std::mem::swap(&mut beam, &mut next);
        }
    }
    let mut routes = vec![None; codes.len()];
    let mut last = beam[0].last_turn;
    while let Some(turn) = last.map(|index| search.turns[index as usize]) {
        // A later turn for the same character has filled in the name that an earlier one left open.
        routes[turn.position as usize].get_or_insert(turn.route);
        last = turn.previous;
    }
    routes.into_iter().map(|route| route.unwrap_or(Route::Plain)).collect()
}

/// A route other than the plain one, which some path has taken.
#[derive(Clone, Copy)]
struct Turn {
    position: u32,
    route: Route,
    /// That path's turn before this one, as an index of [`Search::turns`].
    previous: Option<u32>,
}

struct Search {
    outlook: Outlook,
    candidates: Vec<Candidate>,
    order: Vec<u32>,
    survivors: Vec<Candidate>,
    turns: Vec<Turn>,
}

impl Search {
    /// Lists, for each path, the routes for `code` that may pay.
    fn list_candidates(&mut self, beam: &[Path], position: usize, code: u32) {
        let mut around = [None::<Known>; 3];
        around
            .iter_mut()
            .zip(self.outlook.around(position, code))
            .for_each(|(place, known)| *place = Some(known));
        let units = if code > 0xFFFF { 2 } else { 1 };
        let in_unicode = 2 * units + u32::from(collides(code));
        let other_quote = match static_holder(code) {
            Some(slot) => (Route::QuoteStatic(slot), 2),
            None => (Route::QuoteUnits, 3 * units),
        };
        self.candidates.clear();
        for (index, path) in beam.iter().enumerate() {
            let same = path.candidate(index);
            let mut offer = |candidate| self.candidates.push(candidate);
            if path.takes_one_byte(code) {
                offer(same.by(Route::Plain, 1));
                continue;
            }
            // A tag and one byte, unless the tag has been paid for on leaving Unicode mode.
            let selecting = if matches!(path.stance, Stance::Open { .. }) { 1 } else { 2 };
            let mut quote = other_quote;
            for known in around.into_iter().flatten() {
                if let Some(slot) = path.slot_of(known) {
                    quote = (Route::QuoteDynamic(slot), 2);
                    offer(same.by(Route::Select(slot), selecting).with_active(known));
                } else if let Some(slot) = path.victim(&self.outlook) {
                    // The index of a window takes one byte, and the number of an extended one two.
                    offer(
                        same.by(Route::Define(slot, known.window), selecting + units)
                            .replacing(path.window(slot), known),
                    );
                }
            }
            if path.stance == Stance::Unicode {
                offer(same.by(Route::Plain, in_unicode));
                if is_direct(code) {
                    offer(
                        same.by(Route::Select(Slot::FIRST), 2)
                            .with_stance(Stance::Open { since: position as u32 }),
                    );
                }
            } else {
                offer(same.by(quote.0, quote.1));
                offer(same.by(Route::EnterUnicode, 1 + in_unicode).with_stance(Stance::Unicode));
            }
        }
    }

    /// Picks the survivors among the candidates, cheapest first.
    fn prune(&mut self, mut room: [usize; 2]) {
        let least = self.candidates.iter().map(|candidate| candidate.cost).min().unwrap_or(0);
        // Each key is a candidate's place in the order, above its index.
        let order = &mut self.order;
        order.clear();
        for (index, candidate) in self.candidates.iter().enumerate() {
            let lacking = (self.outlook.useful & !candidate.windows).count_ones();
            let is_closed = !matches!(candidate.stance, Stance::Open { .. });
            order.push(u32::from_be_bytes([
                (candidate.cost - least).min(255) as u8,
                lacking as u8,
                is_closed.into(),
                index as u8,
            ]));
        }
        order.sort_unstable();
        self.survivors.clear();
        for candidate in order.iter().map(|&key| &self.candidates[usize::from(key as u8)]) {
            let room = &mut room[usize::from(candidate.stance == Stance::Unicode)];
            if *room > 0
                && !self.survivors.iter().any(|rival| rival.outdoes(candidate, &self.outlook))
            {
                *room -= 1;
                self.survivors.push(*candidate);
            }
        }
    }

    /// Makes the next beam of the survivors.
    fn advance(&mut self, beam: &[Path], position: usize, next: &mut Vec<Path>) {
        next.clear();
        for survivor in &self.survivors {
            let parent = &beam[usize::from(survivor.parent)];
            let mut path = parent.followed_by(survivor);
            if survivor.route != Route::Plain {
                let position = match (parent.stance, survivor.route) {
                    (Stance::Open { since }, Route::Select(_) | Route::Define(..)) => since,
                    _ => position as u32,
                };
                let previous = path.last_turn.replace(self.turns.len() as u32);
                self.turns.push(Turn { position, route: survivor.route, previous });
            }
            next.push(path);
        }
    }
}
