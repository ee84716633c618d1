//! Compares two streams whose codes are right, but whose encoders chose different symbols.

use super::{common, listed};
use crate::catalog::gsm0342::examine::anatomy::Anatomy;
use crate::codec::gsm0342::dictionary::{Match, Rules};
use crate::codec::gsm0342::mode::Mode;
use crate::codec::gsm0342::token::Token;
use crate::codec::trace::Unobserved;
use crate::pipeline::examiner::Difference;

/// Two lists of tokens for one text: the keywords, the rows or the groups were chosen otherwise.
pub(super) fn in_tokens(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
    let [one, other] = [ours, theirs].map(ungrouped);
    let [plain, other_plain] = [&one, &other].map(|tokens| without(tokens, is_row));
    if plain != other_plain {
        let at = common(&plain, &other_plain);
        let clause = keyword_clause(&ours.mode, [&plain[at..], &other_plain[at..]]);
        return listed(ours, theirs, "gsm0342-keywords", Some(clause));
    }
    if one != other { in_rows(ours, theirs) } else { in_groups(ours, theirs) }
}

/// Two lists of tokens that differ only in their changes of row, or only in those of group. The
/// texts may differ, but a slip in the codes would not have spared every other symbol.
pub(super) fn in_changes(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Option<Difference> {
    let agree = |but| without(&ours.tokens, but) == without(&theirs.tokens, but);
    agree(is_row as fn(&Token) -> bool).then(|| in_rows(ours, theirs)).or_else(|| {
        agree(|token| matches!(token, Token::Transition(_))).then(|| in_groups(ours, theirs))
    })
}

fn is_row(token: &Token) -> bool {
    matches!(token, Token::Row(_))
}

fn without(tokens: &[Token], is_left_out: fn(&Token) -> bool) -> Vec<Token> {
    tokens.iter().copied().filter(|token| !is_left_out(token)).collect()
}

fn in_rows(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
    let is_first = common(&ours.tokens, &theirs.tokens) == 0;
    let clause = if is_first { "ucs2-first-row" } else { "ucs2-row-change" };
    listed(ours, theirs, "gsm0342-ucs2", Some(clause))
}

fn in_groups(ours: &Anatomy<'_>, theirs: &Anatomy<'_>) -> Difference {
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
    let is_shortest = |found: Match| {
        let bare = Token::Keyword(Match { prefixed: false, suffixed: false, ..found });
        let least = |rules: &Rules| {
            if found.partial.is_some() { rules.min_partial() } else { rules.threshold }
        };
        mode.dictionary.is_some_and(|dictionary| mode.length(bare) == least(&dictionary.rules))
    };
    match (keyword(ours, 0), keyword(theirs, 0)) {
        (Some(one), None) if one.prefixed && keyword(theirs, prefix).is_some() => "keywords-prefix",
        (Some(one), Some(other)) if one.entry == other.entry && one.suffixed != other.suffixed => {
            "keywords-suffix"
        }
        (Some(one), Some(other)) if one.entry == other.entry && one.partial != other.partial => {
            "keywords-partial"
        }
        (None, Some(_)) => "keywords-threshold",
        (Some(one), None) if is_shortest(one) => "keywords-threshold",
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
