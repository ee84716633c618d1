//! Writing the data and the footer, and the rules that reading them shares.

use super::tree::Tree;
use super::{Bug::*, Hurried, Mode, Rival, UCS2};

fn put(bits: &mut Vec<bool>, value: usize, width: usize) {
    bits.extend((0..width).rev().map(|place| value >> place & 1 == 1));
}

impl Hurried {
    pub fn in_case(self, word: &str, case: usize) -> Vec<usize> {
        let raise = |(at, c): (usize, u8)| match (case, at) {
            (2, _) if at + 1 == word.len() && self.has(LastCapitalStaysSmall) => c,
            (2, _) | (3, 0) => c.to_ascii_uppercase(),
            _ => c,
        };
        word.bytes().enumerate().map(raise).map(usize::from).collect()
    }

    pub fn tree(self, mode: &Mode) -> Tree {
        let has_groups = mode.groups || (mode.language == 1 && self.has(GroupFrequenciesAlways));
        let list = if has_groups && !self.has(OneFrequencyTable) {
            "with-groups"
        } else {
            "without-groups"
        };
        let mut leaves = self.frequencies(mode.trained.into(), list);
        if mode.groups && self.has(OneFrequencyTable) {
            leaves.splice(..0, [(260, 1), (259, 1)]);
        }
        leaves.retain(|leaf| match leaf.0 {
            257 => mode.charset != 1 || self.follows(Rival::GsmKeepsEightBitEscape),
            258 => mode.keywords || (mode.trained && self.has(KeywordLeafKept)),
            266 => mode.charset == UCS2 || (mode.language == 1 && self.has(RowLeafKept)),
            _ => true,
        });
        if self.has(TiesSortedByValue) {
            leaves.sort_by_key(|&(symbol, weight)| (weight, symbol));
        }
        Tree::new(self, &leaves)
    }

    pub fn transition(self, from: usize, to: usize) -> usize {
        if self.has(TransitionsByName) {
            259 + usize::from(to == 1 || from + to == 2)
        } else if to == 0 || from + to == 1 {
            260
        } else {
            259
        }
    }

    /// The bits of the match at the start of `input`, and its length.
    fn keyword(
        self,
        spellings: &[(usize, usize, Vec<usize>)],
        input: &[usize],
    ) -> Option<(Vec<bool>, usize)> {
        let prefix = usize::from(input[0] == 32 && !self.has(PrefixUnused));
        if prefix == 0 && self.has(PrefixRequired) {
            return None;
        }
        let least = 6 + usize::from(self.has(PartialNeedsSeven))
            - usize::from(self.has(PartialNeedsFive))
            - usize::from(self.has(PrefixCountsToThreshold)) * prefix;
        let (_, length, is_partial, id, case) = (spellings.iter())
            .filter_map(|(id, case, word)| {
                let length = word.iter().zip(&input[prefix..]).take_while(|(a, b)| a == b).count();
                let is_partial = length < word.len();
                let score = 2 * length + if is_partial { 0 } else { 3 };
                let threshold = 4 + usize::from(self.has(ThresholdOfFive));
                let is_tried = (*case != 2 || !self.has(CapitalsNeverMatch))
                    && (*case != 3 || !self.has(CapitalizedNeverMatches))
                    && (prefix + length < input.len() || !self.has(KeywordAtTheEndMissed))
                    && (*id > 0 || !self.has(FirstEntryNeverTried))
                    && (!is_partial || !self.has(PartialNeverTried));
                (is_tried && length >= if is_partial { least } else { threshold })
                    .then_some((score, length, is_partial, *id, *case))
            })
            .max()?;
        let mut bits = Vec::new();
        put(&mut bits, case, if case == 0 && !self.has(LowerCaseOfTwoBits) { 1 } else { 2 });
        let id_start = bits.len();
        put(&mut bits, id + usize::from(self.has(IdsFromOne)), self.id_bits());
        if self.has(IdSentLowBitFirst) {
            bits[id_start..].reverse();
        }
        if self.has(IdBeforeCase) {
            bits.rotate_left(id_start);
        }
        let mut flags = [(prefix == 1) != self.has(PrefixBitInverted), is_partial];
        flags.swap(0, self.has(PartialBitBeforePrefix).into());
        bits.extend(&flags[..if !is_partial && self.has(ClearPartialBitLeftOut) { 1 } else { 2 }]);
        if is_partial {
            let implied = if self.has(PartialLengthSentWhole) { 0 } else { 6 };
            let counted =
                if self.has(PartialLengthCountsPrefix) { prefix + length } else { length };
            put(&mut bits, counted.saturating_sub(implied), 4);
        }
        Some((bits, if self.has(PrefixNotConsumed) { length } else { prefix + length }))
    }

    pub fn compress(self, mode: &Mode, values: &[usize]) -> Vec<u8> {
        let (mut tree, mut bits) = (self.tree(mode), Vec::new());
        let mut send = |symbol: usize, field: &[bool]| {
            if self.has(CountedBeforeWritten) && tree.leaf(symbol).is_some() {
                self.count(&mut tree, symbol);
                tree.write(tree.leaf(symbol).unwrap(), &mut bits);
            } else if let Some(leaf) = tree.leaf(symbol) {
                tree.write(leaf, &mut bits);
                self.count(&mut tree, symbol);
            } else {
                let is_high =
                    symbol + usize::from(self.has(EightBitsFrom127) && mode.charset != 1) >= 128;
                let is_high = is_high != (mode.charset != 1 && self.has(EscapesExchanged));
                tree.write(tree.leaf(256 + usize::from(is_high)).unwrap(), &mut bits);
                let width = 7 + usize::from(is_high && self.has(LiteralSentInEightBits));
                put(&mut bits, self.literal(symbol), width);
                tree.add(symbol);
            }
            bits.extend(field);
        };
        let words = if mode.keywords { self.keywords() } else { Vec::new() };
        let cases = |(id, word): (usize, &String)| {
            [0, 2, 3].map(|case| (id, case, self.in_case(word, case)))
        };
        let spellings: Vec<_> = words.iter().enumerate().flat_map(cases).collect();
        let groups = if mode.groups { self.groups() } else { Vec::new() };
        let (mut at, mut row, mut current) = (0, mode.row, 0);
        let mut keyword_end = None;
        while at < values.len() {
            let is_letter = |at: usize| matches!(values[at], 65..=90 | 97..=122);
            let is_passed =
                self.has(KeywordsOnlyAtWordStart) && at > 0 && is_letter(at - 1) && is_letter(at)
                    || self.has(NoKeywordAfterKeyword) && keyword_end == Some(at);
            if !is_passed && let Some((field, length)) = self.keyword(&spellings, &values[at..]) {
                send(258, &field);
                at += length;
                keyword_end = Some(at);
                current = if self.has(EncoderKeywordResetsGroup) { 0 } else { current };
                continue;
            }
            let mut value = values[at] % 256;
            if mode.charset == UCS2 && self.has(LowOctetOfSevenBits) {
                value &= 127;
            }
            let announces = at == 0 && mode.charset == UCS2 && self.has(FirstRowAlwaysSent);
            let is_unseen = values[at] < 256 && self.has(RowZeroNeverAnnounced)
                || values[at] / 256 < row && self.has(RowSentOnlyUpwards);
            if (values[at] / 256 != row && !is_unseen) || announces {
                let sent = if self.has(OldRowSent) { row } else { values[at] / 256 };
                row = if self.has(RowNotRemembered) { row } else { values[at] / 256 };
                let mut field = Vec::new();
                put(&mut field, sent, 8);
                send(266, &field);
            }
            at += 1;
            let first = groups.iter().position(|group| group.contains(&value));
            let mut folded_by = None;
            let leaves = |&group: &usize| {
                !groups[current].contains(&value)
                    || (group == 0 && current != 0 && self.has(SharedCharacterReturns))
            };
            if let Some(group) = first.filter(leaves) {
                let joins = |next| {
                    let is_other = || groups[1..].iter().any(|other| other.contains(next));
                    (groups[group].contains(next)
                        || (self.has(AnyOtherGroupJoinsRun) && is_other()))
                        && (!groups[current].contains(next) || self.has(SharedJoinsRun))
                };
                let needed = 1 + usize::from(self.has(ChangeNeedsThree));
                let seen = &values[..values.len() - usize::from(self.has(LastPairStaysLiteral))];
                let is_run = seen.get(at..at + needed).is_some_and(|next| next.iter().all(joins));
                let is_run = is_run && (current == 0 || !self.has(ChangesOnlyFromBase));
                if (group == 0 && !self.has(ReturnNeedsTwo))
                    || self.has(NoLiterals)
                    || (is_run && self.keyword(&spellings, &values[at..]).is_none())
                {
                    send(self.transition(current, group), &[]);
                    folded_by = self.has(FirstOfRunNotFolded).then_some(0);
                    if group != 0 || !self.has(ReturnNotRemembered) {
                        current = group;
                    }
                } else if at == values.len() && self.has(LastHeldIsLost) {
                    break;
                } else if self.has(LiteralFolded) {
                    folded_by = Some(group);
                }
            }
            if let Some(column) = groups
                .get(folded_by.unwrap_or(current))
                .and_then(|group| group.iter().position(|&c| c == value))
            {
                value = groups[0][column];
            }
            send(value, &[]);
        }
        let count = bits.len() % 8;
        if count > 0 || !self.has(NoFooterAfterFullOctet) {
            let padding = match count {
                5 if self.has(FiveTakesAnOctet) => 8,
                1..=5 if self.has(FooterAlwaysOwnOctet) => 13 - count,
                _ => (13 - count) % 8,
            };
            let sent = if count > 5 && self.has(OwnOctetLacksCount) { 0 } else { count };
            let is_place = (1..=5).contains(&count) && self.has(SharedCountIsLastBitsPlace);
            let sent = sent - usize::from(is_place);
            let is_early = match count {
                1..=5 => self.has(SharedCountFollowsData),
                _ => self.has(OwnCountInHighBits),
            };
            let shift = if is_early { padding.min(5) } else { 0 };
            put(&mut bits, self.footer(sent) << shift, padding + 3);
        }
        bits.chunks(8)
            .map(|octet| octet.iter().fold(0, |high, &bit| high << 1 | u8::from(bit)))
            .collect()
    }

    pub fn id_bits(self) -> usize {
        7 + usize::from(self.has(IdOfEightBits))
    }

    /// The seven bits of a new character as they are sent, or the other way round.
    pub fn literal(self, bits: usize) -> usize {
        if self.has(LiteralBitsReversed) {
            usize::from((bits as u8).reverse_bits() >> 1)
        } else {
            bits
        }
    }

    /// The count as it is sent, or the other way round.
    pub fn footer(self, count: usize) -> usize {
        if self.has(CountIsOfUnusedBits) { (8 - count % 8) % 8 } else { count }
    }

    pub fn count(self, tree: &mut Tree, symbol: usize) {
        let is_left_out = match symbol {
            ..256 => self.has(KnownCharactersNotCounted),
            258 if self.has(KeywordsNotCounted) => true,
            259 | 260 if self.has(TransitionsNotCounted) => true,
            _ => self.has(ControlsNotCounted) || (symbol == 266 && self.has(RowNotCounted)),
        };
        if !is_left_out {
            tree.update(symbol);
        }
    }
}
