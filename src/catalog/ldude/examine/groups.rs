//! Takes a label apart without the decoder's checks, so that a wrong label can be read too.

use crate::codec::ldude::Flag;
use crate::codec::ldude::base32::{ALPHABET, INITIAL_PREVIOUS};

/// What a label has for one code point: a hyphen, or a group of digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Group<'a> {
    pub digits: &'a [u8],
    pub difference: u128,
    /// The reordered code point. A hyphen has none.
    pub value: Option<u128>,
    pub flag: Flag,
}

/// It is `None` if the label has a foreign character or an unfinished group.
pub(super) fn read(label: &[u8]) -> Option<Vec<Group<'_>>> {
    let mut previous = u128::from(INITIAL_PREVIOUS);
    let read_group = |digits| {
        if digits == b"-" {
            return Some(Group { digits, difference: 0, value: None, flag: Flag::Lower });
        }
        let difference = <[u8]>::iter(digits).try_fold(0, |sum: u128, &digit| {
            Some(sum.checked_mul(16)? | (quintet(digit)? % 16) as u128)
        })?;
        let last = digits.last().filter(|&&digit| !continues(digit))?;
        let flag = if last.is_ascii_uppercase() { Flag::Upper } else { Flag::Lower };
        previous ^= difference;
        Some(Group { digits, difference, value: Some(previous), flag })
    };
    split(label).map(read_group).collect()
}

/// Appends the group of digits for a difference of any size.
pub(super) fn write(difference: u128, flag: Flag, label: &mut Vec<u8>) {
    let nybble = |place: u32| (difference >> (4 * place) & 15) as usize;
    let leading = (1..=difference.max(1).ilog2() / 4).rev();
    label.extend(leading.map(|place| ALPHABET[16 + nybble(place)]));
    let last = ALPHABET[nybble(0)];
    label.push(if flag == Flag::Upper { last.to_ascii_uppercase() } else { last });
}

/// Cuts a label after each byte that does not say that another follows.
pub(super) fn split(label: &[u8]) -> impl Iterator<Item = &[u8]> {
    label.split_inclusive(|&digit| !continues(digit))
}

pub(super) fn character(number: u128) -> Option<char> {
    char::from_u32(number.try_into().ok()?)
}

pub(super) fn continues(digit: u8) -> bool {
    quintet(digit).is_some_and(|quintet| quintet >= 16)
}

fn quintet(digit: u8) -> Option<usize> {
    ALPHABET.iter().position(|known| known.eq_ignore_ascii_case(&digit))
}
