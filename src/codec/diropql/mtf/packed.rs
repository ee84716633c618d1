//! Move-to-front for up to eight symbols, with the whole list in one register.
//!
//! Both functions work in place and stop at the first byte that is wrong, returning its position.

/// The most symbols that fit.
pub(super) const CAPACITY: usize = 8;

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// Symbols are numbered by their starting places, and byte `n` of the register has a bit for each
/// that is ahead of symbol `n`. A move then needs no search, so it does not wait for the last.
pub(super) fn encode(data: &mut [u8], alphabet: &[u8]) -> Result<(), usize> {
    let mut numbers = [CAPACITY as u8; 256];
    (0..).zip(alphabet).for_each(|(number, &symbol)| numbers[usize::from(symbol)] = number);
    let counts: [u8; 256] = std::array::from_fn(|bits| bits.count_ones() as u8);
    let mut ahead = u64::from_le_bytes(std::array::from_fn(|number| (1 << number) - 1));
    for (position, byte) in data.iter_mut().enumerate() {
        let number = usize::from(numbers[usize::from(*byte)]);
        if number >= CAPACITY {
            return Err(position);
        }
        *byte = counts[usize::from((ahead >> (8 * number)) as u8)];
        ahead = (ahead | ONES << number) & !(0xFF << (8 * number));
    }
    Ok(())
}

/// The register is the list itself, with the front in its lowest byte.
pub(super) fn decode(data: &mut [u8], alphabet: &[u8]) -> Result<(), usize> {
    let mut list = alphabet.iter().rfold(0, |list, &symbol| list << 8 | u64::from(symbol));
    for (position, byte) in data.iter_mut().enumerate() {
        let index = usize::from(*byte);
        if index >= alphabet.len() {
            return Err(position);
        }
        *byte = (list >> (8 * index)) as u8;
        let unmoved = !0xFF << (8 * index);
        list = list & unmoved | (list << 8) & !unmoved | u64::from(*byte);
    }
    Ok(())
}
