//! What one command does, as the document has it.

use crate::codec::diropql::error::{Error, zeros};

/// How many cells a program has.
pub(crate) const CELLS: usize = 10_000;

/// What `i` does to a cell that holds 255, and `d` to one that holds 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overflow {
    /// Nothing, as the document says.
    #[default]
    Clamp,
    /// The cell goes round to the other end, as in every public implementation.
    Wrap,
}

/// Carries out any command but `o`, and returns whether it jumps to the other end of its loop.
#[inline(always)]
pub(crate) fn carry_out(
    command: u8,
    cells: &mut [u8],
    pointer: &mut usize,
    overflow: Overflow,
) -> bool {
    let (last, cell) = (cells.len() - 1, &mut cells[*pointer]);
    match (command, overflow) {
        (b'l', _) => *pointer = if *pointer == 0 { last } else { *pointer - 1 },
        (b'r', _) => *pointer = if *pointer == last { 0 } else { *pointer + 1 },
        (b'i', Overflow::Clamp) => *cell = cell.saturating_add(1),
        (b'd', Overflow::Clamp) => *cell = cell.saturating_sub(1),
        (b'i', Overflow::Wrap) => *cell = cell.wrapping_add(1),
        (b'd', Overflow::Wrap) => *cell = cell.wrapping_sub(1),
        (b'p', _) => return *cell == 0,
        (b'q', _) => return *cell != 0,
        _ => {}
    }
    false
}

/// For each `p` and `q`, where the other end of its loop is. The loops must be matched.
pub(crate) fn partners(commands: &[u8]) -> Result<Vec<u32>, Error> {
    let mut partners = zeros(commands.len(), "the program's loops")?;
    // An open `p` holds the place of the one around it, which makes a stack.
    let mut innermost = 0;
    for at in memchr::memchr2_iter(b'p', b'q', commands) {
        partners[at] = innermost;
        innermost = match commands[at] {
            b'p' => at as u32,
            _ => std::mem::replace(&mut partners[innermost as usize], at as u32),
        };
    }
    Ok(partners)
}
