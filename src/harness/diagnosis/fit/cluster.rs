//! A group of failures in the making.

use crate::harness::diagnosis::table::{FactId, Table};

/// Its members are places among the table's failures.
#[derive(Clone, Default)]
pub(super) struct Cluster {
    pub atoms: Vec<FactId>,
    pub clauses: Vec<&'static str>,
    pub suspects: Vec<&'static str>,
    pub members: Vec<usize>,
}

impl Cluster {
    pub fn new(atoms: Vec<FactId>, members: Vec<usize>) -> Self {
        Self { atoms, members, ..Self::default() }
    }

    /// The rule of the fact that it was found by.
    pub fn rule(&self, table: &Table) -> Option<&'static str> {
        self.atoms.first().map(|&atom| table.facts[atom].clause)
    }

    pub fn take_in(&mut self, other: Self) {
        self.atoms.extend(other.atoms);
        self.members.extend(other.members);
    }

    pub fn shares_direction(&self, table: &Table, failure: usize) -> bool {
        let direction = |at: usize| table.stratum(at).direction;
        self.members.iter().any(|&at| direction(at) == direction(failure))
    }
}
