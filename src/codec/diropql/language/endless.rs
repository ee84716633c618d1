//! Proof that a run never ends: it comes back to a state that it has been in.

use super::command::{Overflow, carry_out, partners};
use super::tape::Cells;
use crate::codec::diropql::Error;

/// All that decides how a run goes on.
pub(super) struct State<'a> {
    pub cells: &'a Cells,
    pub pointer: usize,
    pub ip: usize,
}

impl State<'_> {
    /// After how many steps the run is in this state again, if that is within `sight` and nothing
    /// is printed on the way. In `ip r ipdq l q` it is 7, from anywhere within the outer loop.
    pub fn period(
        &self,
        commands: &[u8],
        overflow: Overflow,
        sight: u64,
    ) -> Result<Option<u64>, Error> {
        let partners = partners(commands)?;
        let (mut cells, mut pointer, mut ip) = (*self.cells, self.pointer, self.ip);
        // How many cells differ from ours. Counting them saves comparing whole tapes.
        let mut changed = 0;
        for steps in 1..=sight {
            let Some(&command) = commands.get(ip).filter(|&&command| command != b'o') else {
                break;
            };
            let at = pointer;
            changed -= usize::from(cells[at] != self.cells[at]);
            if carry_out(command, &mut cells, &mut pointer, overflow) {
                ip = partners[ip] as usize;
            }
            changed += usize::from(cells[at] != self.cells[at]);
            ip += 1;
            if (ip, pointer, changed) == (self.ip, self.pointer, 0) {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }
}
