//! The model of Base85.

use crate::codec::diropql::base85::{ALPHABET, is_space};
use crate::pipeline::model::{Id, Run, Units, at};

const GROUP: Id = "base85-group";
const TAIL: Id = "base85-tail";

fn alphabet(run: &mut Run<'_>) -> Vec<u8> {
    let mut parts = Vec::from([0..10, 10..36, 36..62, 62..85].map(|range| &ALPHABET[range]));
    run.list(
        "base85-alphabet",
        "the list of digits, capitals, small letters and signs",
        &mut parts,
    );
    parts.concat()
}

pub(super) fn encode(run: &mut Run<'_>, bytes: &[i64]) -> Option<Units> {
    let (alphabet, mut text) = (alphabet(run), Vec::new());
    let base = run.number(GROUP, "the base", 7, 85);
    for group in bytes.chunks(4) {
        let (size, mut group) = (group.len() as i64, group.to_vec());
        run.list(GROUP, "the list of a group's bytes", &mut group);
        if size < 4 {
            group.resize(4, run.number(TAIL, "the filling", 8, 0));
            if run.way(TAIL, "the filling", &["comes first"]).is_some() {
                group.rotate_left(size as usize);
            }
        }
        let value = group.iter().fold(0, |high, byte| high << 8 | byte & 0xFF);
        let mut value = run.number(GROUP, "the number of a group", 32, value);
        let mut digits = vec![0; 5];
        for digit in digits.iter_mut().rev() {
            (*digit, value) = (value.checked_rem_euclid(base)?, value.checked_div(base)?);
        }
        run.list(GROUP, "the list of a group's digits", &mut digits);
        if size < 4 {
            let kept = run
                .entry(TAIL, "the number of digits of a last group", 3, size, size + 1)
                .clamp(0, 5) as usize;
            if run.way(TAIL, "a last group", &["keeps its last digits"]).is_some() {
                digits.drain(..digits.len().saturating_sub(kept));
            }
            digits.truncate(kept);
        }
        for digit in digits {
            let place =
                run.entry("base85-alphabet", "a digit's place in the alphabet", 7, digit, digit);
            text.push(run.entry(
                "base85-alphabet",
                "the character of a digit",
                7,
                digit,
                at(&alphabet, place)?.into(),
            ));
        }
    }
    Some(text)
}

pub(super) fn decode(run: &mut Run<'_>, text: &[i64]) -> Option<Units> {
    let (alphabet, mut digits, mut bytes) = (alphabet(run), Vec::new(), Vec::new());
    for &character in text.iter().filter(|&&it| !is_space(it as u8)) {
        let digit = memchr::memchr(character as u8, &alphabet).map_or(-1, |digit| digit as i64);
        let digit = run.entry("base85-alphabet", "the digit of a character", 7, character, digit);
        run.objects |= digit < 0;
        digits.extend((digit >= 0).then_some(digit));
    }
    let base = run.number(GROUP, "the base", 7, 85);
    for group in digits.chunks(5) {
        let (size, mut group) = (group.len() as i64, group.to_vec());
        run.list(GROUP, "the list of a group's digits", &mut group);
        let mut kept = 4;
        if size < 5 {
            run.require(TAIL, "the test for a sound last group", size, size > 1);
            group.resize(5, run.number(TAIL, "the filling", 7, 84));
            kept = run.entry(TAIL, "the number of bytes of a last group", 3, size, size - 1);
        }
        let value =
            group.iter().fold(0, |high: i64, &digit| high.wrapping_mul(base).wrapping_add(digit));
        let value = run.number(GROUP, "the number of a group", 32, value);
        run.require(GROUP, "the test that a group fits", value >> 31, value >> 32 == 0);
        let mut group = Vec::from_iter(
            (0..4).rev().take(kept.try_into().ok()?).map(|it| value >> (8 * it) & 0xFF),
        );
        run.list(GROUP, "the list of a group's bytes", &mut group);
        bytes.append(&mut group);
    }
    if run.way(TAIL, "every zero at the end", &["is taken for filling"]).is_some() {
        while bytes.pop_if(|last| *last == 0).is_some() {}
    }
    Some(bytes)
}
