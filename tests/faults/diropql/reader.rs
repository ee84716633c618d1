//! The hurried reader of diropqlz files.

use super::Bug::*;
use super::lapses::Lapse::*;
use super::{Hurried, Outcome};

impl Hurried {
    pub fn read(&self, file: &[u8]) -> Outcome {
        self.require(file.starts_with(b"DIROPQLZ"), MagicUnchecked, "magic")?;
        let bytes = self.base85(file.trim_ascii_end().get(8..).ok_or("magic")?)?;
        let (header, mut payload) = bytes.split_at_checked(33).ok_or("header")?;
        let number = |at: usize| u64::from_be_bytes(header[at..at + 8].try_into().unwrap());
        self.require(header[27..32] == [0; 5], ReservedUnchecked, "reserved")?;
        if !self.omits(ReservedUnchecked) {
            self.require(header[32] == 0, LastReservedUnchecked, "reserved")?;
        }
        let length = if self.omits(LengthIn32Bits) { number(0) % (1 << 32) } else { number(0) };
        let length =
            length.saturating_add((header[8] > 0 && self.has(LengthOmitsPaddedByte)).into());
        if self.omits(BytesAfterPayloadIgnored) {
            payload = payload.get(..length as usize).ok_or("length")?;
        }
        self.require(length == self.length_field(payload.len()), LengthIgnored, "length")?;
        while let (true, [rest @ .., 0]) = (self.has(ZeroBytesTrimmed), payload) {
            payload = rest;
        }
        self.require(header[8] < 8, PadUnbounded, "pad")?;
        if header[8] == 7 && self.has(PadOfSevenRefused)
            || header[8] == 0 && self.has(PadOfZeroRefused)
        {
            return Err("pad");
        }
        let pad = if self.has(PadIgnored) { 0 } else { self.pad_field(header[8].into()) };
        let pad = if self.has(PadInTwoBits) { pad & 3 } else { pad };
        let pad = if self.has(PadCutTwice) { 2 * pad } else { pad };
        let width = if self.has(PayloadBytesLoseLeadingZeros) { 1 } else { 8 };
        let mut bits: String =
            payload.iter().map(|&b| format!("{:0width$b}", self.in_bit_order(b))).collect();
        if pad == 0 && self.has(ZeroPadDropsAByte) {
            bits.truncate(bits.len().saturating_sub(8));
        }
        let used = bits.len().checked_sub(pad).ok_or("pad")?;
        let start = if self.has(LastByteRightAligned) { used / 8 * 8 } else { used };
        let start = if self.has(PadCutFromTheStart) { 0 } else { start };
        let filling: String = bits.drain(start..start + pad).collect();
        self.require(!filling.contains('1'), PadBitsUnchecked, "pad bits")?;

        let lengths = &mut header[17..if self.has(NineLengths) { 26 } else { 27 }].to_vec();
        lengths.swap(0, self.has(FirstLengthsExchanged).into());
        if self.has(CodebookReversed) {
            lengths.reverse();
        }
        if self.has(LengthsInThreeBits) {
            lengths.iter_mut().for_each(|length| *length &= 7);
        }
        let text = self.letters(&self.expand(&self.huffman(lengths, &bits)?)?, self.alphabet());
        let stored = number(if self.has(IndexReadAByteEarly) { 8 } else { 9 });
        let by_fours = || header[9..17].iter().fold(0, |sum, &byte| sum << 4 | u64::from(byte));
        let stored = if self.has(IndexBytesShiftedByFour) { by_fours() } else { stored };
        let index = self.index_field(stored).wrapping_sub(self.has(IndexFromOne).into());
        self.invert(&text, index as usize)
    }

    pub fn base85(&self, text: &[u8]) -> Outcome {
        let (digits, mut values, mut bytes) = (self.digits(), Vec::new(), Vec::new());
        for character in text {
            match digits.iter().position(|digit| digit == character) {
                Some(84) if self.has(LastDigitUnknown) => return Err("character"),
                Some(value) => values.push(value as u64),
                None if self.omits(BadCharactersSkipped) => {}
                None if self.has(BadCharactersAreZero) => values.push(0),
                None => return Err("character"),
            }
        }
        let filling = if self.has(TailFilledWithZeros) { 0 } else { 84 };
        let filling = if self.has(TailFilledWithU) { 56 } else { filling };
        for group in values.chunks(5) {
            self.require(group.len() > 1, LoneCharacterIgnored, "lone character")?;
            if group.len() == 2 && self.has(TailOfTwoRefused) {
                return Err("tail");
            }
            let value = (0..5).fold(0, |sum, at| sum * 85 + group.get(at).unwrap_or(&filling));
            self.require(value < 1 << 32, GroupsWrap, "overflow")?;
            if value >> 31 == 1 && self.has(GroupsAreSigned) {
                return Err("overflow");
            }
            let value = if self.has(GroupsLoseTopBit) { value & 0x7FFF_FFFF } else { value };
            let kept = match () {
                _ if self.has(WholeLastGroup) => 4,
                _ if self.has(TailGivesAByteMore) => group.len().min(4),
                _ if group.len() == 4 && self.has(TailOfFourLosesAByte) => 2,
                _ => group.len() - 1,
            };
            let cut = value as u32 >> (32 - 8 * kept.max(1)) << (32 - 8 * kept.max(1));
            let unit = 85_u32.pow(5 - group.len() as u32);
            let is_canonical = kept == 0 || cut / unit == value as u32 / unit;
            self.require(is_canonical, TailUnchecked, "tail")?;
            let start = bytes.len();
            bytes.extend(&cut.to_be_bytes()[..kept]);
            if self.has(GroupsLittleEndian) {
                bytes[start..].reverse();
            }
        }
        Ok(bytes)
    }

    fn huffman(&self, lengths: &[u8], bits: &str) -> Result<Vec<usize>, &'static str> {
        let longest = if self.has(NineBitCodesRefused) { 8 } else { 64 };
        if lengths.iter().any(|&length| length > longest)
            || (lengths[2] > 0 && self.has(LengthOfTwoRefused))
        {
            return Err("lengths");
        }
        let mut book = self.codewords(lengths);
        let room: u128 = book.iter().map(|&(symbol, _)| 1 << (64 - lengths[symbol])).sum();
        let is_lone = book.len() == 1 && room == 1 << 63 && !self.has(LoneCodeRefused);
        self.require(room <= 1 << 64, OversubscriptionUnchecked, "oversubscribed")?;
        self.require(room >= 1 << 64 || is_lone, CompletenessUnchecked, "incomplete")?;
        if self.has(UnusedSymbolsNotCounted) {
            for (symbol, _) in &mut book {
                *symbol = lengths[..*symbol].iter().filter(|&&length| length > 0).count();
            }
        }
        book.retain(|(_, word)| word.len() > 1 || !self.has(OneBitCodesMissed));
        if self.has(LongestCodesMissed) {
            let most = lengths.iter().max();
            book.retain(|&(symbol, _)| Some(&lengths[symbol]) < most);
        }
        if self.has(CodewordsReadBackwards) {
            book.iter_mut().for_each(|(_, word)| *word = word.chars().rev().collect());
        }
        if self.has(CodewordsComparedAsNumbers) {
            for (_, word) in &mut book {
                word.drain(..word.find('1').unwrap_or(word.len() - 1));
            }
        }
        let (mut symbols, mut rest) = (Vec::new(), bits);
        while let Some((symbol, word)) = book.iter().find(|(_, word)| rest.starts_with(word)) {
            symbols.push(*symbol);
            rest = &rest[word.len()..];
        }
        self.require(rest.is_empty(), LeftoverBitsIgnored, "bits left over")?;
        symbols.pop_if(|_| self.has(LastCodewordLost));
        Ok(symbols)
    }

    pub fn expand(&self, symbols: &[usize]) -> Outcome {
        self.require(!symbols.contains(&2), SymbolTwoAccepted, "symbol 2")?;
        if self.has(SymbolNineRefused) && symbols.contains(&9) {
            return Err("too large");
        }
        let (mut places, mut earlier_digits) = (Vec::new(), 0_usize);
        for part in symbols.split_inclusive(|&symbol| symbol > 1) {
            let value = part.last().and_then(|symbol| symbol.checked_sub(2));
            let mut digits = part[..part.len() - usize::from(value.is_some())].to_vec();
            digits.truncate(if self.has(RunsOfFourDigits) { 4 } else { usize::MAX });
            if !self.has(DigitsHighestFirst) {
                digits.reverse();
            }
            if let Some(top) = digits.first_mut().filter(|_| self.has(HighestRunDigitLost)) {
                *top = 0;
            }
            let doubled =
                |sum: u128, &bit: &usize| sum.saturating_mul(2) | self.run_digit(bit) as u128;
            let weighed = |(&bit, weight): (&usize, u128)| (bit as u128 + 1) * weight;
            let run = self.cut_run(match self.has(RunWeightsGrowByOne) {
                true => digits.iter().rev().zip(1..).map(weighed).sum(),
                false => digits.iter().fold(1, doubled) - 1,
            });
            let run = run + u128::from(run > 0 && self.has(RunsOneTooLong));
            let run =
                run.saturating_add(u128::from(value.is_none() && self.has(FinalRunKeepsItsOne)));
            let run = run.saturating_mul(1 << earlier_digits.min(64));
            if self.has(RunWeightNotReset) {
                earlier_digits += digits.len();
            }
            if run > 1 << 20 {
                return Err("too long");
            }
            if value.is_some() || !self.has(FinalRunDropped) {
                places.resize(places.len() + run as usize, 0);
            }
            let value = value.map(|value| value.saturating_sub(self.has(OffsetOfThree).into()));
            places.extend(value.map(u8::try_from).transpose().map_err(|_| "too large")?);
        }
        Ok(places)
    }

    pub fn letters(&self, places: &[u8], mut list: Vec<u8>) -> Vec<u8> {
        let initial = list.clone();
        let take = |&place: &u8| {
            let letter = list[usize::from(place)];
            let moved = place.saturating_sub(self.has(MovesTheLetterBefore).into());
            self.move_to_front(&mut list, moved.into());
            if place > 1 && self.has(ShiftOverwritesList) {
                let old_front = list[1];
                list[1..=place.into()].fill(old_front);
            }
            if letter == 0 && self.has(ListResetAfterSentinel) {
                list.clone_from(&initial);
            }
            if self.has(LetterTakenAfterMove) { list[usize::from(place)] } else { letter }
        };
        places.iter().map(take).collect()
    }

    fn invert(&self, text: &[u8], index: usize) -> Outcome {
        let sentinels = text.iter().filter(|&&letter| letter == 0).count();
        self.require(sentinels == 1, SentinelsUncounted, "sentinels")?;
        if text.len() == 1 && self.has(EmptyProgramRefused) {
            return Err("empty");
        }
        let mut next: Vec<usize> = (0..text.len()).collect();
        if self.has(InverseSortUnstable) {
            next.reverse();
        }
        next.sort_by_key(|&row| text[row]);
        self.require(text.get(index) == Some(&0), IndexIgnored, "index")?;
        if text.len() > 1 && index == text.len() - 1 && self.has(LastRowRefused) {
            return Err("index");
        }
        if self.has(RowsInAByte) {
            next.iter_mut().for_each(|row| *row %= 256);
        }
        let start = *next.first().ok_or("empty")?;
        let (mut row, mut program) = (next[start], Vec::new());
        for _ in 1..text.len() {
            if !self.omits(CycleCheckedOnlyAtTheEnd) {
                self.require(row != start, CycleUnchecked, "short cycle")?;
            }
            program.push(text[if self.has(InverseReadsSortedColumn) { next[row] } else { row }]);
            row = next[row];
        }
        self.require(row == start, CycleUnchecked, "short cycle")?;
        if self.has(InverseStartsARowEarly) {
            program.insert(0, text[start]);
            program.pop();
        }
        program.truncate(if self.has(StopsAt1000Letters) { 1000 } else { usize::MAX });
        if self.has(FirstLetterLost) && !program.is_empty() {
            program.remove(0);
        }
        program.pop_if(|_| self.has(LastLetterLost));
        if self.has(ProgramReversed) {
            program.reverse();
        }
        program.extend(self.has(SentinelBecomesO).then_some(b'o'));
        Ok(program)
    }
}
