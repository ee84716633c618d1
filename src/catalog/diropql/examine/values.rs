//! Extracts the values from a subject's output, however the subject's programming language prints
//! them.

use super::kind::Kind;
use crate::catalog::diropql::notation::{self, line};
use crate::catalog::diropql::words::{PUNCTUATION, Words};
use crate::catalog::diropql::{ALPHABET, NUMBERS};
use crate::codec::diropql::bwt::{SENTINEL, Transformed};
use crate::codec::diropql::huffman::{Codebook, Codes};
use crate::codec::diropql::mtf::{self, Alphabet};
use crate::codec::trace::Unobserved;
use crate::pipeline::Direction::{Decode, Encode};
use crate::pipeline::Request;

pub(super) fn of(kind: Kind, request: &Request, output: &[u8]) -> Option<Vec<u8>> {
    match (kind, request.direction) {
        (Kind::Mtf, _) if !request.options.has(&ALPHABET) => with_our_list(request, output),
        (Kind::Mtf | Kind::Rle, Encode) => list(output),
        // Annex C calls the sentinel part of the message, so a decoder may leave it there.
        (Kind::File | Kind::Bwt, Decode) => {
            let has_own_nul = kind == Kind::Bwt && request.convert().ok()?.contains(&SENTINEL);
            (!has_own_nul).then(|| output.strip_suffix(&[SENTINEL]).unwrap_or(output).to_vec())
        }
        (Kind::Rle | Kind::Huffman, Decode) if request.options.has(&NUMBERS) => list(output),
        (Kind::Bwt, Encode) => {
            Some(line(notation::transformed(&transformed(&request.input, output)?)))
        }
        (Kind::Huffman, Encode) => {
            let (codebook, bits) = notation::read_coded(output, &mut Unobserved).ok()?;
            let codes = if is_canonical(&codebook) { Codes::Canonical } else { Codes::Tree };
            Some(line(notation::coded(&codebook, codes, &bits)))
        }
        (Kind::Header, Decode) => {
            Some(line(notation::contained(&notation::read_contained(output).ok()?)))
        }
        _ => None,
    }
}

pub(super) fn is_canonical(codebook: &Codebook) -> bool {
    Codebook::from_lengths(&codebook.lengths()).as_ref() == Ok(codebook)
}

fn list(output: &[u8]) -> Option<Vec<u8>> {
    Some(line(notation::numbers(&Words::of(output).ok()?.numbers::<u64>().ok()?)))
}

/// A command that takes no alphabet may have that of a file built in, or may make one of the
/// letters of its message. What is right with either counts as what is right with ours.
fn with_our_list(request: &Request, output: &[u8]) -> Option<Vec<u8>> {
    let input = &request.input[..];
    let convert = |alphabet: &Alphabet| match request.direction {
        Encode => Some(line(notation::numbers(&mtf::encode(input, alphabet).ok()?))),
        Decode => mtf::decode(Words::of(input).ok()?.numbers::<u8>().ok()?, alphabet).ok(),
    };
    let (theirs, own_letters) = match request.direction {
        Encode => {
            let present = (0..=255).filter(|&byte| memchr::memchr(byte, input).is_some());
            (list(output)?, Alphabet::new(&present.collect::<Vec<_>>()).ok())
        }
        Decode => (output.to_vec(), None),
    };
    let mut lists = [Alphabet::diropqlz()].into_iter().chain(own_letters);
    let is_right = lists.any(|list| convert(&list).as_ref() == Some(&theirs));
    if is_right { convert(&Alphabet::default()) } else { Some(theirs) }
}

/// Also reads such forms as `("annb\0aa", 4)` and `[4, "annb$aa"]`. Digits and punctuation are
/// taken for letters only if the message has them.
fn transformed(message: &[u8], output: &[u8]) -> Option<Transformed> {
    if message.iter().any(|byte| byte.is_ascii_digit() || PUNCTUATION.contains(byte)) {
        return notation::read_transformed(output).ok();
    }
    let words = output.split(|byte| byte.is_ascii_whitespace() || PUNCTUATION.contains(byte));
    let (numbers, letters): (Vec<&[u8]>, Vec<&[u8]>) =
        words.filter(|word| !word.is_empty()).partition(|word| word.iter().all(u8::is_ascii_digit));
    let [index] = numbers[..] else { return None };
    let mut letters = letters.concat();
    while let Some(at) = memchr::memmem::find(&letters, br"\u0000") {
        letters.splice(at..at + 6, [SENTINEL]);
    }
    let mut text = notation::unescape(&letters, 0, |_| false).ok()?;
    if !message.contains(&b'$') {
        text.iter_mut().filter(|letter| **letter == b'$').for_each(|letter| *letter = SENTINEL);
    }
    Some(Transformed { text, index: str::from_utf8(index).ok()?.parse().ok()? })
}
