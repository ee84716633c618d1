//! The thorough encoder: a beam search over modes and windows, one block of text at a time.

use std::collections::HashMap;

use super::Dialect;
use super::reason::{self, Reason};
use super::route::Route;
use super::tag::is_direct;
use super::window::{Mode, Slot, State, Window};
use crate::codec::trace::Observer;

/// How many bytes of text one search settles.
const BLOCK: usize = 32 * 1024;
/// How many bytes of text one search sees. What lies past the block only guides its choices.
pub const SIGHT: usize = BLOCK + 2048;
/// How many states of each mode survive a character. One shared beam would not do: equally
/// cheap single-byte states would crowd Unicode mode out.
const WIDTH: usize = 24;
/// How many characters ahead a window's next use is looked for.
const HORIZON: usize = 1024;

/// One way to have written the text so far.
#[derive(Clone, Copy)]
struct Path {
    state: State,
    cost: usize,
    /// Its last route that was not plain, in `Search::choices`.
    last: Option<u32>,
}

/// A route other than the plain one.
#[derive(Clone, Copy)]
struct Choice {
    position: u32,
    route: Route,
    previous: Option<u32>,
}

struct Search<'a> {
    codes: &'a [u32],
    dialect: Dialect,
    choices: Vec<Choice>,
    /// For each window, the place before which it is known not to be used.
    unused_before: HashMap<Window, usize>,
}

/// Encodes the first block of `text`, and returns how many bytes it has read.
pub fn encode_block(
    state: &mut State,
    dialect: Dialect,
    text: &str,
    offset: u64,
    bytes: &mut Vec<u8>,
    observer: &mut impl Observer,
) -> usize {
    let seen = &text[..text.floor_char_boundary(SIGHT)];
    let settled = if text.len() <= SIGHT { seen } else { &seen[..seen.floor_char_boundary(BLOCK)] };
    let codes: Vec<u32> = seen.chars().map(u32::from).collect();
    let search =
        Search { codes: &codes, dialect, choices: Vec::new(), unused_before: HashMap::new() };
    for ((place, character), route) in settled.char_indices().zip(search.cheapest(*state)) {
        if route != Route::Plain {
            observer.record(|| {
                reason::step(offset + place as u64, character, state, route, Reason::Searched)
            });
        }
        route.write(character.into(), state).append_to(bytes);
    }
    settled.len()
}

impl Search<'_> {
    fn cheapest(mut self, state: State) -> Vec<Route> {
        let mut beam = vec![Path { state, cost: 0, last: None }];
        let mut candidates = Vec::new();
        let mut routes = Vec::new();
        for (position, &code) in self.codes.iter().enumerate() {
            // Every path pays the same byte, so none gains on another.
            if beam.iter().all(|path| is_one_byte(code, &path.state)) {
                continue;
            }
            for path in beam.drain(..) {
                self.list_routes(position, &path.state, &mut routes);
                candidates.extend(routes.drain(..).map(|route| {
                    let mut next = path;
                    next.cost += route.write(code, &mut next.state).length;
                    (next, route)
                }));
            }
            self.prune(position, &mut candidates, &mut beam);
        }
        let mut routes = vec![Route::Plain; self.codes.len()];
        let mut last = beam[0].last;
        while let Some(choice) = last.map(|index| self.choices[index as usize]) {
            routes[choice.position as usize] = choice.route;
            last = choice.previous;
        }
        routes
    }

    /// Moves the candidates worth keeping into the beam, cheapest first.
    fn prune(
        &mut self,
        position: usize,
        candidates: &mut Vec<(Path, Route)>,
        beam: &mut Vec<Path>,
    ) {
        candidates.sort_by_key(|(path, _)| path.cost);
        let mut kept = [0; 2];
        for (mut path, route) in candidates.drain(..) {
            let kept = &mut kept[path.state.mode as usize];
            if *kept == WIDTH || beam.iter().any(|rival| outdoes(rival, &path)) {
                continue;
            }
            if route != Route::Plain {
                let previous = path.last.replace(self.choices.len() as u32);
                self.choices.push(Choice { position: position as u32, route, previous });
            }
            *kept += 1;
            beam.push(path);
        }
    }

    /// Lists the routes that may pay. A tag that could come later for the same price is left
    /// until then.
    fn list_routes(&mut self, position: usize, state: &State, routes: &mut Vec<Route>) {
        let code = self.codes[position];
        if is_one_byte(code, state) {
            return routes.push(Route::Plain);
        }
        let holding = state.holding(code);
        match state.mode {
            Mode::SingleByte => {
                let quote = holding.first().map(Route::QuoteDynamic);
                routes.push(quote.or(Route::quote_static(code)).unwrap_or(Route::QuoteUnits));
                routes.push(Route::EnterUnicode);
            }
            Mode::Unicode => routes.push(Route::Plain),
        }
        if !is_direct(code) {
            routes.extend(holding.iter().map(Route::Select));
            return self.list_definitions(code, position, state, routes);
        }
        // Leaving Unicode mode for ASCII: the tag may as well name the window wanted next.
        let mut by_next_use = self.next_uses(position, state);
        by_next_use.sort_by_key(|&(next_use, _)| next_use);
        routes.extend(by_next_use[..3].iter().map(|&(_, slot)| Route::Select(slot)));
        let mut ahead = self.codes[position..].iter().take(HORIZON / 8);
        if let Some(&wanted) = ahead.find(|&&code| code >= 0x80) {
            self.list_definitions(wanted, position, state, routes);
        }
    }

    fn list_definitions(
        &mut self,
        code: u32,
        position: usize,
        state: &State,
        routes: &mut Vec<Route>,
    ) {
        if code > 0xFFFF && self.dialect == Dialect::Lines {
            return;
        }
        for window in Window::around(code).filter(|window| !state.windows.contains(window)) {
            // The window that is needed last is the one to give up.
            let uses = self.next_uses(position + 1, state);
            let victim = uses.into_iter().max_by_key(|&(next_use, _)| next_use);
            routes.extend(victim.map(|(_, slot)| Route::Define(slot, window)));
        }
    }

    fn next_uses(&mut self, position: usize, state: &State) -> [(usize, Slot); 8] {
        let end = self.codes.len().min(position + HORIZON);
        std::array::from_fn(|index| {
            let window = state.windows[index];
            let next = self.unused_before.entry(window).or_default();
            *next = position.max(*next);
            while *next < end && !window.holds(self.codes[*next]) {
                *next += 1;
            }
            (*next, Slot::new(index as u8))
        })
    }
}

fn is_one_byte(code: u32, state: &State) -> bool {
    state.mode == Mode::SingleByte && (is_direct(code) || state.active_window().holds(code))
}

/// Whether `rival` could buy all that `path` has with the bytes it has saved.
fn outdoes(rival: &Path, path: &Path) -> bool {
    let (have, want) = (&rival.state, &path.state);
    let same_stance = have.mode == want.mode
        && (want.mode == Mode::Unicode || have.active_window() == want.active_window());
    let mut price = usize::from(!same_stance);
    for (own, window) in have.windows.iter().zip(&want.windows) {
        if own != window && !have.windows.contains(window) {
            price += if window.start() > 0xFFFF { 3 } else { 2 };
        }
    }
    rival.cost + price <= path.cost
}
