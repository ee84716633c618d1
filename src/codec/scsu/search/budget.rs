//! Limits how many paths the search keeps, so that its time stays in proportion to the length of
//! the text.

/// What one byte of text earns. The unit is one candidate listed and judged.
const INCOME: usize = 6;
/// The savings that buy one more path in the beam.
const PRICE: usize = 64;
const MOST_SAVINGS: usize = 64 * PRICE;
const NARROWEST: usize = 2;
pub const WIDEST: usize = 24;

/// Text earns work, and the search spends it. Real text earns more than it needs, so its beam is
/// seldom cut. Random characters from many scripts use up the savings, and the beam narrows until
/// it spends what they earn.
#[derive(Debug, Clone)]
pub struct Budget {
    savings: usize,
}

impl Budget {
    pub const FULL: Self = Self { savings: MOST_SAVINGS };

    #[inline]
    pub fn earn(&mut self, bytes: usize) {
        self.savings = MOST_SAVINGS.min(self.savings + INCOME * bytes);
    }

    #[inline]
    pub fn spend(&mut self, candidates: usize) {
        self.savings = self.savings.saturating_sub(candidates);
    }

    /// How many paths may survive in single-byte mode, and how many in Unicode mode. One shared
    /// beam would not do: equally cheap single-byte paths would crowd Unicode mode out.
    #[inline]
    pub fn widths(&self) -> [usize; 2] {
        let width = (self.savings / PRICE).clamp(NARROWEST, WIDEST);
        [width, width / 2]
    }
}
