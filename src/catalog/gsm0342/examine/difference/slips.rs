//! Compares two streams that decode to different texts, to see whether their symbols show a mistake
//! in a stage before Huffman coding.

use super::{common, in_charset, listed};
use crate::catalog::gsm0342::examine::anatomy::{Anatomy, Coded};
use crate::codec::gsm0342::token::Token;
use crate::pipeline::examiner::Difference;

/// A difference in what follows a code that both streams share, or in which symbol comes last.
pub(super) fn in_first_token(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Option<Difference> {
    let at = common(&ours.tokens, &theirs.tokens);
    let (token, coded) = (*ours.tokens.get(at)?, ours.coded[at]);
    let start: u64 = ours.coded[..at].iter().map(|coded| coded.width).sum();
    let code = start as usize..(start + coded.code) as usize;
    let shares_code = ours.bits().get(code.clone()) == theirs.bits().get(code);
    let is_whole = theirs.error.is_none();
    // One new character in place of another leaves the tree's shape, and so every code, as it was.
    let shape = |coded: &Coded| (coded.width, coded.is_new);
    let has_same_codes =
        is_whole && ours.coded.iter().map(shape).eq(theirs.coded.iter().map(shape));
    let has_groups = ours.mode.groups.is_some();
    let has_as_many = is_whole && ours.tokens.len() == theirs.tokens.len();
    let is_last = at + 1 == ours.tokens.len();
    let named = |stage, clause| Some(listed(ours, theirs, stage, clause));
    match (token, theirs.tokens.get(at)) {
        (Token::Keyword(_), _) if shares_code => named("gsm0342-keywords", None),
        (Token::Row(_), Some(Token::Row(_))) if has_same_codes => {
            named("gsm0342-ucs2", Some("ucs2-row-change"))
        }
        (Token::Transition(_), Some(Token::Transition(_))) if has_as_many => {
            named("gsm0342-groups", Some("groups-symbols"))
        }
        (Token::Character(_), None) if is_whole && has_groups && is_last => {
            named("gsm0342-groups", Some("groups-literal"))
        }
        (Token::Character(_), Some(Token::Character(_)))
            if coded.is_new && shares_code && has_same_codes =>
        {
            match ours.tokens[..at].iter().any(|token| matches!(token, Token::Transition(_))) {
                true => named("gsm0342-groups", None),
                false => Some(in_charset(ours, theirs)),
            }
        }
        _ => None,
    }
}

/// A control symbol that only one stream has, although the text around it is in both.
pub(super) fn in_control_symbols(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Option<Difference> {
    let at = common(&ours.tokens, &theirs.tokens);
    let start = common(&ours.stripped, &theirs.stripped);
    let [one, other] =
        [ours, theirs].map(|anatomy| Vec::from_iter(anatomy.stripped[start..].iter().rev()));
    let end = common(&one, &other);
    let before: usize = ours.tokens[..at].iter().map(|&token| ours.mode.length(token)).sum();
    let agreeing = start.saturating_sub(before) + end;
    let is_near = one.len().max(other.len()) <= end + 1 && agreeing > 0;
    let last_shared = at
        .checked_sub(1)
        .map(|at| &ours.tokens[at])
        .filter(|token| matches!(token, Token::Keyword(_)));
    let stage =
        [ours.tokens.get(at), theirs.tokens.get(at)].into_iter().flatten().find_map(|token| {
            match token {
                _ if !is_near => None,
                Token::Keyword(_) => Some("gsm0342-keywords"),
                Token::Transition(_) => Some("gsm0342-groups"),
                Token::Row(_) => Some("gsm0342-ucs2"),
                Token::Character(_) => None,
            }
        });
    // A keyword that is too short leaves the rest of its word to be sent again.
    let has_remnant = last_shared.is_some() && one.len() == end && other.len() == end + 1;
    Some(listed(ours, theirs, stage.or(has_remnant.then_some("gsm0342-keywords"))?, None))
}
