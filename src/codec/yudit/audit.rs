//! Finds things in a valid map that its author may not have meant, such as duplicate keys.

use super::section::Chain;
use super::{Direction, Entry, Error, Map, Section, Settings};

/// Something odd about a map. Sections and entries are numbered as [`Map::sections`] gives them.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Oddity {
    /// An entry never matches, because an earlier one has the same key.
    DuplicateKey {
        /// The section of both entries.
        section: usize,
        /// The entry that never matches.
        entry: usize,
        /// The entry that matches instead.
        winner: usize,
    },
    /// Converting an entry's result the other way does not give what the entry consumed.
    NoRoundTrip {
        /// The section of the entry.
        section: usize,
        /// The entry.
        entry: usize,
        /// What comes back, up to the first lookup that goes astray or fails, and at most 32 words
        /// more than the entry consumed.
        returns: Vec<u32>,
    },
    /// A state machine does not find what the entries say.
    WrongMachine {
        /// The section of the machine.
        section: usize,
        /// The state with the first wrong cell.
        state: usize,
        /// The cell.
        nibble: u8,
    },
}

impl Map {
    /// Looks for duplicate keys, entries that do not come back, and wrong state machines.
    ///
    /// The entries of a chain mean nothing alone, and those of a one-way map have no way back, so
    /// neither kind is followed.
    pub fn audit(&self, settings: &Settings) -> Result<Vec<Oddity>, Error> {
        let mut oddities = Vec::new();
        for direction in [Direction::Decode, Direction::Encode] {
            let (chain, back) = (self.chain(direction), self.chain(direction.opposite()));
            settings.admit(&back)?;
            let back = (chain.len() == 1 && !back.is_empty()).then_some(&back[..]);
            for (number, section) in &chain {
                audit_section(*number, section, back, &mut oddities);
            }
        }
        Ok(oddities)
    }
}

fn audit_section(
    section: usize,
    content: &Section,
    back: Option<&Chain<'_>>,
    oddities: &mut Vec<Oddity>,
) {
    let mut winner = 0;
    for equals in content.entries.chunk_by(|a, b| a.key() == b.key()) {
        if let Some(returns) = back.and_then(|back| stray_return(&equals[0], back)) {
            oddities.push(Oddity::NoRoundTrip { section, entry: winner, returns });
        }
        let losers = winner + 1..winner + equals.len();
        oddities.extend(losers.map(|entry| Oddity::DuplicateKey { section, entry, winner }));
        winner += equals.len();
    }
    let machine = content.machine.as_ref();
    if let Some((state, nibble)) = machine.and_then(|machine| machine.disagreement(content)) {
        oddities.push(Oddity::WrongMachine { section, state, nibble });
    }
}

/// What the result of `entry` converts back to, if that is not what the entry consumed.
fn stray_return(entry: &Entry, back: &Chain<'_>) -> Option<Vec<u32>> {
    let consumed = &entry.key()[..entry.consumed];
    let (mut rest, mut returns) = (written(entry.result()), Vec::new());
    while !rest.is_empty() && consumed.starts_with(&returns) {
        match look_up(back, rest, &mut returns) {
            Some(after) => rest = after,
            None => return Some(returns),
        }
    }
    // Many small entries may all come back as one long result.
    (returns != consumed).then(|| returns[..returns.len().min(consumed.len() + 32)].to_vec())
}

/// Appends the result of one lookup, and gives the input that is left.
fn look_up<'a>(chain: &Chain<'_>, input: &'a [u32], output: &mut Vec<u32>) -> Option<&'a [u32]> {
    let (mut rest, mut results) = (input, Vec::new());
    for (_, section) in chain {
        let can_occur =
            |word: &u32| section.direction == Direction::Decode || char::from_u32(*word).is_some();
        let entry = &section.entries[section.find(rest.iter().copied().take_while(can_occur))?];
        rest = &rest[entry.consumed..];
        results.push(written(entry.result()));
    }
    match results[..] {
        _ if rest.len() == input.len() => return None,
        [result] => output.extend_from_slice(result),
        _ => output.push(results.iter().try_fold(0, |sum: u32, terms| sum.checked_add(terms[0]))?),
    }
    Some(rest)
}

fn written(result: &[u32]) -> &[u32] {
    if result.is_empty() { &[0] } else { result }
}
