//! A program's text: its commands, its comments and its loops.

use crate::codec::diropql::Error;

/// The seven commands, in the order of their bytes.
pub(crate) const COMMANDS: &[u8; 7] = b"dilopqr";

fn is_command(byte: u8) -> bool {
    // Without a branch or a table, so that loops over it become vector code.
    (byte == b'd') | (byte == b'i') | (byte == b'l') | (byte.wrapping_sub(b'o') < 4)
}

/// The program without its comments, with room for one more byte.
pub(crate) fn commands(program: &[u8]) -> Vec<u8> {
    let mut commands = Vec::with_capacity(program.len() + 1);
    push_commands(program, &mut commands);
    commands
}

/// Appends the commands in a piece of a program.
pub(crate) fn push_commands(program: &[u8], commands: &mut Vec<u8>) {
    for block in program.chunks(64) {
        if block.iter().fold(true, |all, &byte| all & is_command(byte)) {
            commands.extend_from_slice(block);
        } else {
            commands.extend(block.iter().filter(|&&byte| is_command(byte)));
        }
    }
}

/// Refuses the first `q` that closes nothing, or else the first `p` that stays open.
pub(crate) fn check_loops(program: &[u8]) -> Result<(), Error> {
    let mut depth = 0_usize;
    let mut outermost = 0;
    for offset in memchr::memchr2_iter(b'p', b'q', program) {
        match (program[offset], depth) {
            (b'p', 0) => (outermost, depth) = (offset, 1),
            (b'p', _) => depth += 1,
            (_, 0) => {
                let Place { offset, line, column } = Place::of_byte(program, offset);
                return Err(Error::UnmatchedQ { offset, line, column });
            }
            _ => depth -= 1,
        }
    }
    if depth > 0 {
        let Place { offset, line, column } = Place::of_byte(program, outermost);
        return Err(Error::UnmatchedP { offset, line, column });
    }
    Ok(())
}

/// Where an editor shows a byte of a program.
pub(super) struct Place {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

impl Place {
    /// The place of the command that has `index` commands before it.
    pub fn of_command(program: &[u8], index: usize) -> Self {
        let mut offsets = (0..program.len()).filter(|&offset| is_command(program[offset]));
        Self::of_byte(program, offsets.nth(index).unwrap_or(program.len()))
    }

    fn of_byte(program: &[u8], offset: usize) -> Self {
        let before = &program[..offset];
        let ends_line = |&at: &usize| program[at] == b'\n' || program.get(at + 1) != Some(&b'\n');
        let (line, start) = memchr::memchr2_iter(b'\n', b'\r', before)
            .filter(ends_line)
            .fold((1, 0), |(line, _), at| (line + 1, at + 1));
        let characters = before[start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        Self { offset, line, column: characters + 1 }
    }
}
