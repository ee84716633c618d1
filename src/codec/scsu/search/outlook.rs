//! What the search knows of the text to come: which windows it has a use for, and when.

use crate::codec::scsu::Dialect;
use crate::codec::scsu::holders::script_windows;
use crate::codec::scsu::window::Window;

/// A window, and its bit in a set of windows.
///
/// Sets only guide the search, and the bytes never depend on them. So it does no harm that in a text
/// with more than [`BITS`] windows some share a bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Known {
    pub window: Window,
    number: u8,
}

/// How many windows get a bit to themselves. The one bit left is for windows that have no use.
const BITS: usize = 63;
const NEVER: u32 = u32::MAX;

impl Known {
    #[inline]
    pub fn bit(self) -> u64 {
        1 << self.number
    }
}

/// One character's view ahead.
#[derive(Clone, Copy)]
struct Place {
    /// The numbers of the windows that could hold the character, which are at most three.
    numbers: [u8; 3],
    /// For each of those, the position of the next character that it holds.
    next_uses: [u32; 3],
}

pub struct Outlook {
    dialect: Dialect,
    windows: Vec<Window>,
    places: Vec<Place>,
    /// For each bit, the position of the first character not yet passed that its window holds.
    next_use: [u32; BITS + 1],
    /// The windows that hold a character not yet passed.
    pub useful: u64,
    /// The windows above U+FFFF, whose definition takes a byte more.
    pub extended: u64,
}

impl Outlook {
    pub fn new(codes: &[u32], dialect: Dialect) -> Self {
        let nowhere = Place { numbers: [BITS as u8; 3], next_uses: [NEVER; 3] };
        let mut this = Self {
            dialect,
            windows: Vec::new(),
            places: vec![nowhere; codes.len()],
            next_use: [NEVER; _],
            useful: 0,
            extended: 0,
        };
        for (position, &code) in codes.iter().enumerate().rev() {
            for (index, window) in around(code, dialect).enumerate() {
                let number = this.number(window).unwrap_or_else(|| {
                    this.windows.push(window);
                    this.windows.len() - 1
                });
                let place = &mut this.places[position];
                place.numbers[index] = number as u8;
                place.next_uses[index] = this.next_use[number];
                this.next_use[number] = position as u32;
                this.useful |= 1 << number;
                this.extended |= u64::from(code > 0xFFFF) << number;
            }
        }
        this
    }

    /// The number of a window's bit, unless the window is new and there is a bit to spare.
    #[inline]
    fn number(&self, window: Window) -> Option<usize> {
        let shared = || (self.windows.len() == BITS).then(|| (window.start() >> 7) as usize % BITS);
        self.windows.iter().position(|&known| known == window).or_else(shared)
    }

    pub fn know(&self, window: Window) -> Known {
        Known { window, number: self.number(window).unwrap_or(BITS) as u8 }
    }

    /// The windows that could hold `code`, which is the character at `position`.
    #[inline]
    pub fn around(&self, position: usize, code: u32) -> impl Iterator<Item = Known> + use<> {
        let numbers = self.places[position].numbers;
        around(code, self.dialect).zip(numbers).map(|(window, number)| Known { window, number })
    }

    /// Moves past the character at `position`.
    #[inline]
    pub fn pass(&mut self, position: usize) {
        let Place { numbers, next_uses } = self.places[position];
        // Backwards, to undo `new` in order even where two of these windows share a bit.
        for (number, next_use) in numbers.into_iter().zip(next_uses).rev() {
            self.next_use[usize::from(number)] = next_use;
            self.useful &= !(u64::from(next_use == NEVER) << number);
        }
    }

    #[inline]
    pub fn next_use(&self, known: Known) -> u32 {
        self.next_use[usize::from(known.number) % (BITS + 1)]
    }
}

/// Every window that could be defined to hold the code point.
#[inline]
fn around(code: u32, dialect: Dialect) -> impl Iterator<Item = Window> {
    let is_reached = code >= 0x80
        && !Window::none_reaches(code)
        && (code <= 0xFFFF || dialect != Dialect::Lines);
    script_windows(code).chain(is_reached.then(|| Window::aligned(code)))
}
