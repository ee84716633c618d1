//! Every short input over a few boundary values, the shortest first.

use crate::codec::scsu::Dialect;
use crate::codec::scsu::tag::*;

/// One character of each kind that an encoder treats in its own way. Those that cost most come
/// first, and the first five make the texts of three characters.
const CHARACTERS: [char; 12] = [
    '\u{4E00}',
    '\u{1_0000}',
    '\u{E000}',
    '\u{1}',
    'α',
    '\u{10_FFFF}',
    'a',
    '\u{FEFF}',
    'é',
    '\u{3400}',
    '\n',
    '\u{F2FF}',
];

pub(super) fn texts() -> Vec<Vec<u8>> {
    let words = |count: usize, length| {
        let characters: Vec<_> =
            CHARACTERS[..count].iter().map(|c| c.to_string().into_bytes()).collect();
        sequences(&characters, length)
    };
    [vec![Vec::new()], words(12, 1), words(8, 2), words(5, 3), words(3, 4)].concat()
}

/// Each piece begins and ends in single-byte mode, so they can follow each other in any order.
pub(super) fn streams(dialect: Dialect) -> Vec<Vec<u8>> {
    let mut pieces: Vec<Vec<u8>> = vec![
        vec![0xFF],
        vec![b'\n'],
        vec![SD0 + 1, 0x68],
        vec![SQ0 + 1, 0x80],
        vec![SCU, 0x4E, 0x0A, UC0 + 1],
        vec![SQU, 0x4E, 0x2D],
        vec![SQ7, 0x7F],
        vec![SCU, UQU, 0xF2, 0xFF, 0xF3, 0x00, UD7, 0xA7],
        vec![SQU, 0xD8, 0x00, SCU, 0xDC, 0x00, UC0],
        vec![0x00],
        vec![SQU, 0xFE, 0xFF],
    ];
    if dialect == Dialect::Standard {
        pieces.extend([vec![SDX, 0xFF, 0xFF], vec![SCU, UDX, 0x00, 0x00]]);
    }
    let reserved = [0x00, 0xA8, 0xF8].map(|index| vec![SD0, index, 0x80]);
    let damaged = [vec![0x0C], vec![SCU, UNICODE_RESERVED], vec![SQU, 0x4E], vec![SQU, 0xD8, 0x00]];
    [
        sequences(&pieces, 1),
        reserved.into(),
        damaged.into(),
        sequences(&pieces, 2),
        sequences(&pieces[..5], 3),
    ]
    .concat()
}

fn sequences(pieces: &[Vec<u8>], length: usize) -> Vec<Vec<u8>> {
    let longer = |shorter: Vec<Vec<u8>>, _| {
        shorter
            .iter()
            .flat_map(|start| pieces.iter().map(move |piece| [&start[..], piece].concat()))
            .collect()
    };
    (0..length).fold(vec![Vec::new()], longer)
}
