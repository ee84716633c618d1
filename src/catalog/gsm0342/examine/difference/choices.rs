//! Compares two streams that decode to the same text, but whose encoders chose different symbols.

use super::{common, listed};
use crate::catalog::gsm0342::examine::anatomy::Anatomy;
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::Token;
use crate::codec::trace::Unobserved;
use crate::pipeline::examiner::Difference;

/// Two lists of tokens for one text: the keywords, the rows or the groups were chosen otherwise.
pub(super) fn in_tokens(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
    let [one, other] = [ours, theirs].map(ungrouped);
    let without_rows = |tokens: &[Token]| -> Vec<_> {
        tokens.iter().copied().filter(|token| !matches!(token, Token::Row(_))).collect()
    };
    let [plain, other_plain] = [&one, &other].map(|tokens| without_rows(tokens));
    if plain != other_plain {
        let at = common(&plain, &other_plain);
        let clause = keyword_clause(&ours.mode, [&plain[at..], &other_plain[at..]]);
        return listed(ours, theirs, "gsm0342-keywords", Some(clause));
    }
    if one != other {
        let clause = if common(&one, &other) == 0 { "ucs2-first-row" } else { "ucs2-row-change" };
        return listed(ours, theirs, "gsm0342-ucs2", Some(clause));
    }
    let at = common(&ours.tokens, &theirs.tokens);
    let group_after = |tokens: &[Token]| {
        tokens.iter().fold(0, |group, token| match (*token, ours.mode.groups) {
            (Token::Transition(symbol), Some(groups)) => groups.target(group, symbol),
            _ => group,
        })
    };
    let clause = match ours.tokens.get(at) {
        Some(Token::Transition(_)) if group_after(&ours.tokens[..=at]) == 0 => "groups-return",
        Some(Token::Transition(_)) => "groups-change",
        _ if ours
            .tokens
            .iter()
            .take(at + 2)
            .skip(at.saturating_sub(1))
            .any(|token| matches!(token, Token::Keyword(_))) =>
        {
            "groups-keyword"
        }
        _ if matches!(theirs.tokens.get(at), Some(Token::Transition(_))) => "groups-literal",
        _ => "groups-fold",
    };
    listed(ours, theirs, "gsm0342-groups", Some(clause))
}

/// The rule that decides between two lists of tokens that start at the same character.
fn keyword_clause(mode: &Mode<'_>, [ours, theirs]: [&[Token]; 2]) -> &'static str {
    let keyword = |tokens: &[Token], at: usize| match tokens.get(at) {
        Some(&Token::Keyword(found)) => Some(found),
        _ => None,
    };
    let prefix =
        mode.dictionary.and_then(|dictionary| dictionary.rules.prefix.as_ref()).map_or(0, Vec::len);
    match (keyword(ours, 0), keyword(theirs, 0)) {
        (Some(one), None) if one.prefixed && keyword(theirs, prefix).is_some() => "keywords-prefix",
        (Some(one), Some(other)) if one.entry == other.entry && one.suffixed != other.suffixed => {
            "keywords-suffix"
        }
        (Some(one), Some(other)) if one.entry == other.entry && one.partial != other.partial => {
            "keywords-partial"
        }
        (None, Some(_)) => "keywords-threshold",
        _ => "keywords-choice",
    }
}

/// The tokens as they were before character groups.
fn ungrouped(anatomy: &Anatomy<'_>) -> Vec<Token> {
    let tokens = anatomy.tokens.clone();
    match anatomy.mode.groups {
        Some(groups) => groups.decode(tokens, &mut Unobserved),
        None => tokens,
    }
}
