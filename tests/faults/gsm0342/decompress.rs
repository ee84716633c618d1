//! Reading the data and the footer.

use super::{Bug::*, Hurried, Mode, UCS2};

impl Hurried {
    pub fn decompress(self, mode: &Mode, data: &[u8]) -> Option<Vec<usize>> {
        let Some(&last) = data.last() else { return self.has(HeaderAloneAccepted).then(Vec::new) };
        let count =
            usize::from(last & if last & 7 > 5 && self.has(FooterNotMasked) { 255 } else { 7 });
        let count = self.footer(if self.has(CountOfTwoBits) { count & 3 } else { count });
        let is_shared = count
            <= 5 + usize::from(self.has(SixSharesAnOctet))
                - usize::from(self.has(FiveReadAsOwnOctet))
            || count == 7 && self.has(SevenReadAsShared);
        let Some(full) = (data.len() - 1).checked_sub(usize::from(!is_shared)) else {
            return self.has(LoneCountAccepted).then(Vec::new);
        };
        let full = full + usize::from(count == 0 && self.has(ZeroCountReadAsEight));
        let unused = last & 0xF8 & if is_shared { 0xFF >> count } else { 0xFF };
        if (unused != 0 && self.has(UnusedBitsMustBeZero))
            || (full + count == 0 && self.has(EmptyMessageRefused))
        {
            return None;
        }
        let bit = |at: usize| data[at / 8] << (at % 8) >= 128;
        let mut bits = (0..(full * 8 + count).min(data.len() * 8)).map(bit).peekable();
        let take = |bits: &mut dyn Iterator<Item = bool>, width: usize| {
            let mut next = || bits.next().or(self.has(FieldsPaddedWithZeros).then_some(false));
            (0..width).try_fold(0, |high, _| Some(high << 1 | usize::from(next()?)))
        };
        let words = if mode.keywords { self.keywords() } else { Vec::new() };
        let groups = if mode.groups { self.groups() } else { vec![Vec::new()] };
        let (mut tree, mut values, mut row, mut current) =
            (self.tree(mode), Vec::new(), mode.row, 0);
        if self.has(DecoderStartsInRowZero) {
            row = 0;
        }
        while bits.peek().is_some() {
            let Some(mut symbol) = tree.read(&mut bits) else {
                return self.has(CutCodeIgnored).then_some(values);
            };
            if let 256 | 257 = symbol {
                let high =
                    if self.has(EightBitEscapeAddsNothing) { 0 } else { (symbol - 256) * 128 };
                let Some(low) = take(&mut bits, 7) else {
                    return self.has(CutLiteralIgnored).then_some(values);
                };
                symbol = high + self.literal(low);
                tree.leaf(symbol).is_none().then(|| tree.add(symbol))?;
            } else {
                self.count(&mut tree, symbol);
            }
            let unfold = |symbol: usize| {
                let column = groups[0].iter().position(|&base| base == symbol);
                let column = column.filter(|column| {
                    column + 1 < groups[0].len() || !self.has(LastColumnNotUnfolded)
                });
                column.map_or(symbol, |column| groups[current][column])
            };
            match symbol {
                258 => {
                    let case = if take(&mut bits, 1)? == 0 {
                        0
                    } else {
                        2 + (take(&mut bits, 1)? ^ usize::from(self.has(CasesSwapped)))
                    };
                    let case = if case == 3 && self.has(CapitalizedReadAsLower) { 0 } else { case };
                    let case = if case == 2 && self.has(UpperReadAsCapitalized) { 3 } else { case };
                    let id = (take(&mut bits, self.id_bits())? + 128
                        - usize::from(self.has(IdsFromOne)))
                        % 128;
                    let mut word =
                        Some(self.in_case(words.get(id)?, case)).filter(|word| !word.is_empty())?;
                    let prefix = (take(&mut bits, 1)? != usize::from(self.has(PrefixBitInverted)))
                        .then_some(32);
                    if case == 3 && prefix.is_some() && self.has(PrefixTakesTheCapital) {
                        word = self.in_case(&words[id], 0);
                    }
                    if take(&mut bits, 1)? == 1 {
                        let long = if self.has(LongLengthOfFiveBits) { 5 } else { 6 };
                        let width = if take(&mut bits, 1)? == 1 {
                            long
                        } else {
                            3 + usize::from(self.has(ShortLengthOfFourBits))
                        };
                        let length = take(&mut bits, width)?
                            + if self.has(PartialFromThreshold) { 4 } else { 6 };
                        let kept =
                            if self.has(PartialKeepsWholeWord) { word.len() } else { length };
                        (length < word.len() || self.has(PartialClamped))
                            .then(|| word.truncate(kept))?;
                    }
                    word.splice(
                        if self.has(PrefixAfterWord) { word.len()..word.len() } else { 0..0 },
                        prefix.filter(|_| !self.has(DecoderDropsPrefix)),
                    );
                    if self.has(KeywordTextUnfolded) {
                        word = word.into_iter().map(unfold).collect();
                    }
                    values.extend(word);
                    current = if self.has(KeywordResetsGroup) { 0 } else { current };
                }
                259 | 260 => {
                    let from = if self.has(TransitionsReadFromBase) { 0 } else { current };
                    current =
                        (0..3).find(|&to| to != from && self.transition(from, to) == symbol)?
                }
                266 if self.has(RowReadLowBitFirst) => {
                    row = (take(&mut bits, 8)? as u8).reverse_bits().into()
                }
                266 if self.has(RowJoinedByOr) => row |= take(&mut bits, 8)?,
                266 => row = take(&mut bits, 8)? & if self.has(RowOfSevenBits) { 127 } else { 255 },
                _ => {
                    let borrows = mode.charset == UCS2 && symbol >= 128 && self.has(LowOctetSigned);
                    let high = if borrows { (row + 255) % 256 } else { row };
                    values.push(high * 256 + unfold(symbol));
                    current = if self.has(GroupLastsOneCharacter) { 0 } else { current };
                    if self.has(UngroupedCharacterResetsGroup) && !groups[0].contains(&symbol) {
                        current = 0;
                    }
                    row = if self.has(RowLastsOneCharacter) { mode.row } else { row };
                }
            }
        }
        Some(values)
    }
}
