//! The header, and the mode that it names.

use super::{Bug::*, Hurried, Mode, UCS2};

impl Hurried {
    pub fn header(self, stream: &[u8]) -> Option<Mode> {
        let first = usize::from(*stream.first()?);
        let mut nibbles = [const { Vec::new() }; 8];
        nibbles[0].push(first >> 3 & if self.has(LanguageOfThreeBits) { 7 } else { 15 });
        let (mut length, mut is_ucs2) = (1, false);
        while stream[length - 1] >= 128 && !(length == 2 && self.has(OneExtensionOnly)) {
            let octet = usize::from(*stream.get(length)?);
            let kind = octet >> 4 & if self.has(ExtensionTypeOfTwoBits) { 3 } else { 7 };
            if self.has(LastNibbleWins) || (kind == 0 && self.has(LanguageReplaced)) {
                nibbles[kind].clear();
            }
            nibbles[kind].insert(
                if self.has(HighNibbleFirst) { nibbles[kind].len() } else { 0 },
                octet & if self.has(ExtensionValueOfThreeBits) { 7 } else { 15 },
            );
            is_ucs2 = kind == 2 || (is_ucs2 && (kind != 1 || self.has(RowAlwaysWins)));
            length += 1;
        }
        is_ucs2 &= nibbles[1].is_empty() || !self.has(CharsetAlwaysWins);
        if self.has(IdTypesExchanged) {
            nibbles.swap(4, 5);
        }
        if self.has(LanguageExtensionIgnored) {
            nibbles[0] = vec![first >> 3 & 15];
        }
        if self.has(HuffmanIdIgnored) {
            nibbles[3].clear();
        }
        if self.has(PunctuatorIdIgnored) {
            nibbles[5].clear();
        }
        if self.has(GroupIdIgnored) {
            nibbles[6].clear();
        }
        let base = if self.has(NibblesNotShifted) { 1 } else { 16 };
        let value = |kind: usize| {
            let value = nibbles[kind]
                .iter()
                .copied()
                .reduce(|high, low| high.saturating_mul(base).saturating_add(low));
            value.map(|value| if self.has(ValuesAreOctets) { value % 256 } else { value })
        };
        is_ucs2 &= value(2) != Some(0) || !self.has(RowZeroIsNoRow);
        let language = value(0)?;
        let [charset, huffman, dictionary, punctuator, group] = match language {
            0 => [3 - usize::from(self.has(GermanIsCp437)), 1, 0, 0, 1],
            1 => [
                2 + usize::from(self.has(EnglishIsCp850)),
                usize::from(!self.has(EnglishUntrainedByDefault)),
                usize::from(self.has(DictionaryOnByDefault)),
                usize::from(!self.has(PunctuatorOffByDefault)),
                usize::from(!self.has(GroupsOffByDefault)),
            ],
            _ if language == 15 || self.has(UnknownLanguageAccepted) => [1, 0, 0, 0, 0],
            _ => return None,
        };
        let named_or = |kind, default| match value(kind) {
            Some(named) if self.has(ExtensionJoinedToDefault) => named | default,
            named => named.unwrap_or(default),
        };
        let id = |flag: usize, kind, default| {
            let is_on = first & flag != 0
                || (kind == 6 && self.has(GroupFlagIgnored))
                || (kind == 5 && self.has(PunctuationFlagIgnored));
            if is_on { named_or(kind, default) } else { 0 }
        };
        let (keyword_flag, group_flag) = if self.has(FlagsExchanged) { (1, 2) } else { (2, 1) };
        let ids = [
            named_or(3, huffman),
            id(keyword_flag, 4, dictionary),
            id(4, 5, punctuator),
            id(group_flag, 6, group),
        ];
        let highest = match language {
            0 => [0, 0, 1, 0],
            1 => [1; 4],
            _ => [0; 4],
        };
        let chosen = match value(1) {
            _ if is_ucs2 => UCS2,
            Some(0) if self.has(ZeroCharsetMeansDefault) => charset,
            Some(page @ (2 | 3)) if self.has(CodePageNumbersExchanged) => 5 - page,
            _ => named_or(1, charset),
        };
        let is_valid = (value(7).is_none() || self.has(ReservedTypeSkipped))
            && (is_ucs2
                || chosen <= 3 - usize::from(self.has(CharsetThreeReserved))
                || self.has(ReservedCharsetAccepted))
            && (chosen == charset || language > 1 || self.has(SetsInAnyCharset))
            && (ids.iter().zip(highest).all(|(&id, highest)| id <= highest)
                || self.has(UnknownIdAccepted));
        let row = if is_ucs2 { value(2).filter(|&row| row < 256)? } else { 0 };
        let row = if self.has(RowOfOneNibble) { row % 16 } else { row };
        let row = if self.has(FirstRowIgnored) { 0 } else { row };
        let [trained, keywords, punctuation, groups] = ids.map(|id| id > 0);
        let keywords =
            keywords || (first & keyword_flag != 0 && self.has(KeywordFlagAloneSuffices));
        is_valid.then_some(Mode {
            length,
            language,
            charset: chosen,
            row,
            trained,
            keywords,
            punctuation,
            groups,
        })
    }
}
