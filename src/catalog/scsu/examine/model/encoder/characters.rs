//! The moves that write a character.

use super::{Progress, Turn};
use crate::catalog::scsu::examine::model::state::table_start;
use crate::codec::scsu::tag::*;
use crate::codec::scsu::window::STATIC;
use crate::pipeline::model::Id;

impl Turn<'_, '_> {
    /// Tells whether the encoder has no other move: if it takes a character for one that needs no
    /// tag, it gives it none.
    pub(super) fn try_characters(&mut self, code: i64) -> bool {
        if self.from.state.is_unicode {
            let is_forced = self.unit(code);
            if !is_forced {
                self.quoted_unit("uqu", UQU, code);
            }
            return is_forced;
        }
        let is_forced = self.direct(code) || self.windowed(code);
        if !is_forced {
            self.quotes(code);
            self.quoted_unit("squ", SQU, code);
        }
        is_forced
    }

    /// A move that writes the next character, or its first half if `low_half` is left over.
    fn character(&mut self, rule: Id, bytes: &[i64], named: i64, low_half: Option<i64>) {
        if self.fits(bytes) {
            let taken = self.from.taken + usize::from(self.from.low_half.is_none());
            let code = self.from.low_half.or(self.text.first().copied());
            let state = self.from.stale.unwrap_or(self.from.state);
            let to = Progress { taken, low_half, state, stale: None, ..self.from };
            self.reach(rule, bytes.len(), named, to, code);
        }
    }

    /// This and the next two tell whether a slip has made the move possible.
    fn direct(&mut self, code: i64) -> bool {
        let is_right = u32::try_from(code).is_ok_and(is_direct);
        let is_bare =
            code < 0x100 && self.run.test("direct", "the test for a plain byte", code, is_right);
        if is_bare {
            let byte = self.field("direct", "the byte", 8, [code, self.their(0)]);
            self.character("direct", &[byte], self.from.state.active, None);
        }
        is_bare && !is_right
    }

    fn windowed(&mut self, code: i64) -> bool {
        const RULE: Id = "active-window";
        let active = self.from.state.active;
        let start = self.from.state.dynamic(self.run, active).filter(|_| code >= 0x7F);
        let Some(start) = start else { return false };
        let Some(place) = self.place(RULE, start, code) else { return false };
        let is_outside = !(0..128).contains(&place);
        let byte = if is_outside { self.their(0) } else { place + 128 };
        let byte = self.field(RULE, "the byte", 8, [byte, self.their(0)]);
        self.character(RULE, &[byte], active, None);
        is_outside
    }

    fn unit(&mut self, code: i64) -> bool {
        let (bytes, low_half) = self.pair("unicode-mode", code, 0);
        let high = if code > 0xFFFF { 0xD8 } else { code >> 8 };
        let is_right = !u32::try_from(high << 8).is_ok_and(collides);
        let is_bare = !(0xD0..=0xFF).contains(&high) || {
            let first = self.run.number("uqu", "the first byte that is quoted", 8, UC0.into());
            let last =
                self.run.number("uqu", "the last byte that is quoted", 8, UNICODE_RESERVED.into());
            self.run.test("uqu", "the test for a plain unit", high, !(first..=last).contains(&high))
        };
        if is_bare {
            self.character("unicode-mode", &bytes, self.from.state.active, low_half);
        }
        is_bare && !is_right
    }

    /// Where a window has a character, if it is taken to hold it.
    fn place(&mut self, rule: Id, start: i64, code: i64) -> Option<i64> {
        let place = Some(code - start).filter(|place| (-256..256).contains(place))?;
        let holds = (0..self.run.among(rule, "the size of a window", 128, &["is 129"], [129]))
            .contains(&place);
        let ways = &["compares only the high bytes", "looks only at its end"];
        let others = [code >> 8 == start >> 8, place < 128];
        let holds =
            self.run.among(rule, "the test that a window holds a character", holds, ways, others);
        self.run.test(rule, "the test of the place in a window", place, holds).then_some(place)
    }

    /// The bytes of a character's first unit, which stand at `offset` in the move, and its second unit.
    fn pair(&mut self, rule: Id, code: i64, offset: usize) -> ([i64; 2], Option<i64>) {
        let theirs = self.their(offset) << 8 | self.their(offset + 1);
        let mut halves = vec![code];
        if code > 0xFFFF {
            let above =
                self.run.number("surrogates", "the number that a pair holds", 20, code - 0x1_0000);
            let high = self.run.number("surrogates", "the high half", 10, above >> 10);
            let low = self.run.number("surrogates", "the low half", 10, above & 0x3FF);
            halves = vec![0xD800 + high, 0xDC00 + low];
            self.run.list("surrogates", "the pair", &mut halves);
        }
        let is_half = code > 0xFFFF || self.from.low_half.is_some();
        let ours = halves.first().copied().unwrap_or(0);
        // Any two bytes are some unit, so only a near miss counts as a wrong one.
        let is_near = [0xFF, 0xFF00].iter().any(|byte| (ours ^ theirs) & byte == 0);
        let unit = [ours, if is_near { theirs } else { ours }];
        let unit = self.field(if is_half { "surrogates" } else { rule }, "a unit", 16, unit);
        let unit = self.run.number(rule, "the pair of bytes", 16, unit);
        ([unit >> 8, unit], halves.get(1).copied())
    }

    fn quoted_unit(&mut self, rule: Id, tag: u8, code: i64) {
        let tag = self.tag(rule, tag);
        let skipped = usize::from(!self.is_written(rule));
        if skipped == 1 || tag == self.their(0) {
            let units_rule = if rule == "uqu" { "unicode-mode" } else { rule };
            let ([high, low], low_half) = self.pair(units_rule, code, 1 - skipped);
            self.character(rule, &[tag, high, low][skipped..], self.from.state.active, low_half);
        }
    }

    fn quotes(&mut self, code: i64) {
        for (rule, top_bit) in [("quote-static", 0), ("quote-dynamic", 128)] {
            let first = self.tag(rule, SQ0);
            for number in self.windows(rule, first).filter(|_| code >= top_bit) {
                let start = match top_bit {
                    0 => table_start(self.run, "static-windows", &STATIC, number, number),
                    _ => self.from.state.dynamic(self.run, number),
                };
                let Some(place) = start.and_then(|start| self.place(rule, start, code)) else {
                    continue;
                };
                let byte = if (0..128).contains(&place) { place + top_bit } else { self.their(1) };
                let bytes = [
                    self.numbered(rule, first, number),
                    self.field(rule, "the byte", 8, [byte, self.their(1)]),
                ];
                self.character(rule, &bytes, number, None);
            }
        }
    }
}
