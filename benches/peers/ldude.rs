//! ldude beside its peers.

use crate::measure::Bench;

pub fn run(_: &mut Bench) {}
