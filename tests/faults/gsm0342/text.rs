//! Character sets and punctuation.

use super::{Bug::*, Hurried, Mode, UCS2};

impl Hurried {
    pub fn values(self, mode: &Mode, text: &str) -> Option<Vec<usize>> {
        let alphabet = self.alphabet(mode.charset);
        let mut values = Vec::new();
        for c in text.chars() {
            let plain = alphabet.iter().position(|&known| known == c);
            let plain = plain
                .filter(|&value| (mode.charset, value) != (1, 27) || self.has(EscapeIsACharacter));
            match (mode.charset, plain, self.extension().into_iter().find(|pair| pair.0 == c)) {
                (UCS2, ..) if self.has(AstralCutTo16Bits) => values.push(c as usize & 0xFFFF),
                (UCS2, ..) => values.push(u16::try_from(c).ok()?.into()),
                (_, Some(value), _) => values.push(value),
                (1, _, Some(pair)) if self.has(EscapeNotWritten) => values.push(pair.1),
                (1, _, Some(pair)) => values.extend([27, pair.1]),
                _ if self.has(QuestionMarkForUnknown) => values.push(63),
                _ if self.has(UnknownCharacterDropped) => {}
                _ => return None,
            }
        }
        Some(values)
    }

    pub fn text(self, mode: &Mode, values: &[usize]) -> Option<String> {
        let alphabet = self.alphabet(mode.charset);
        let (mut text, mut values) = (String::new(), values.iter());
        while let Some(&value) = values.next() {
            text.push(match (mode.charset, value) {
                (UCS2, _) => char::from_u32(value as u32)?,
                (1, 27) => {
                    let septet = *values.next()?;
                    let is_blank = (septet == 27 && !self.has(TwoEscapesShowAnEscape))
                        || self.has(UnknownExtensionIsSpace);
                    let ordinary = match () {
                        _ if is_blank => ' ',
                        _ if self.has(UnknownExtensionReadAsAscii) => char::from(septet as u8),
                        _ => *alphabet.get(septet)?,
                    };
                    self.extension()
                        .into_iter()
                        .find(|pair| pair.1 == septet)
                        .map_or(ordinary, |pair| pair.0)
                }
                _ => *alphabet.get(value)?,
            });
        }
        Some(text)
    }

    fn recase(self, mode: &Mode, c: char, other: String) -> char {
        let is_known = |other: &char| {
            self.has(CaseIgnoresCharset) || self.alphabet(mode.charset).contains(other)
        };
        let is_allowed = c.is_ascii() || !self.has(AsciiCaseOnly);
        other.parse().ok().filter(|other| is_allowed && is_known(other)).unwrap_or(c)
    }

    fn wants_space(self, c: char) -> bool {
        ",.?".contains(c)
            || (c == '!' && !self.has(ExclamationWantsNoSpace))
            || (c == ':' && !self.has(ColonForgotten))
            || (c == ';' && !self.has(SemicolonForgotten))
            || (c == '\n' && self.has(LineFeedWantsSpace))
    }

    fn ends_sentence(self, c: char) -> bool {
        c == '.'
            || (c == '!' && !self.has(ExclamationEndsNothing))
            || (c == '\n' && !self.has(LineFeedEndsNothing))
            || (c == '?' && !self.has(QuestionMarkEndsNothing))
            || (c == '\r' && !self.has(CarriageReturnForgotten))
            || (c == ':' && self.has(ColonEndsSentence))
    }

    pub fn strip(self, mode: &Mode, text: &str) -> String {
        let mut out = String::new();
        for c in text.chars() {
            let last = out.chars().last();
            if c == ' '
                && last.map_or(!self.has(LeadingSpaceKept), |last| {
                    last == ' ' && !self.has(SpacesNotMerged)
                        || self.wants_space(last) && !self.has(ImpliedSpaceKept)
                })
            {
                continue;
            }
            let is_word = match out.as_bytes() {
                [.., b' ', b'I'] => !self.has(LoneINotLowered),
                [.., b' ', b'A'..=b'Z'] => self.has(AnyLoneCapitalLowered),
                _ => false,
            };
            if c == ' ' && mode.language == 1 && is_word {
                let start = out.len() - 1;
                out[start..].make_ascii_lowercase();
            }
            let starts =
                last.map_or(!self.has(FirstLetterNotLowered), |last| self.ends_sentence(last));
            out.push(if starts { self.recase(mode, c, c.to_lowercase().collect()) } else { c });
        }
        let is_dropped = |c| match c {
            ' ' => !self.has(TrailingSpaceKept),
            '!' | '?' => self.has(LastMarkDropped),
            _ => c == '.' && !self.has(LastStopKept),
        };
        match self.has(AllStopsStripped) {
            true => out.trim_end_matches(is_dropped).to_owned(),
            false => out.strip_suffix(is_dropped).unwrap_or(&out).to_owned(),
        }
    }

    pub fn restore(self, mode: &Mode, text: &str) -> String {
        let raises_i = mode.language == 1 || self.has(GermanRaisesI);
        let mut out = String::new();
        for c in text.chars() {
            let last = out.chars().last();
            let word = if self.has(AnyFinalIRaised) { "i" } else { " i" };
            if (c == ' ' || self.has(IRaisedAtAnyWordStart)) && raises_i && out.ends_with(word) {
                out.replace_range(out.len() - 1.., "I");
            }
            let is_lone = matches!(out.as_bytes(), [.., b' ', b'a'..=b'z']);
            if c == ' ' && raises_i && is_lone && self.has(AnyLoneLetterRaised) {
                let start = out.len() - 1;
                out[start..].make_ascii_uppercase();
            }
            let is_digit = c.is_ascii_digit()
                && !(c == '9' && self.has(NineForgotten))
                && !(c == '0' && self.has(ZeroForgotten));
            let takes_space = !is_digit || self.has(SpaceBeforeDigits);
            if last.is_some_and(|last| self.wants_space(last)) && takes_space {
                out.push(' ');
            }
            let decides = |&earlier: &char| earlier.is_alphabetic() || self.ends_sentence(earlier);
            let last =
                if self.has(CapitalWaitsForALetter) { out.chars().rfind(decides) } else { last };
            let starts =
                last.map_or(!self.has(FirstLetterNotRaised), |last| self.ends_sentence(last));
            out.push(if starts { self.recase(mode, c, c.to_uppercase().collect()) } else { c });
        }
        let needs_stop = |last| {
            !self.ends_sentence(last)
                || self.has(StopAlwaysAdded)
                || (last == '.' && !self.has(StopNotDoubled))
        };
        let is_spared = self.has(StopTestsSeparatorAttribute)
            && out.ends_with(|last| self.wants_space(last) && last != '.');
        if out.chars().last().is_some_and(needs_stop) && !self.has(NoStopAdded) && !is_spared {
            out.push('.');
        }
        if self.has(SpacePutBackAtTheEnd) && text.ends_with(|last| self.wants_space(last)) {
            out.push(' ');
        }
        out
    }
}
