//! What the formats' input generators share.

use arbitrary::{Result, Unstructured};

use crate::pipeline::{Direction, Options};

/// Where scripts begin, and how many code points they have. Simple ones come first.
const SCRIPTS: &[(u32, u32)] = &[
    (0x61, 26),
    (0x20, 95),
    (0xA0, 96),
    (0x4E00, 0x5200),
    (0x410, 64),
    (0x1F600, 80),
    (0x100, 0x200),
    (0x370, 0x90),
    (0x530, 0xC0),
    (0x600, 0x100),
    (0x900, 0x580),
    (0x1E00, 0x100),
    (0x2000, 0x190),
    (0x3000, 0x100),
    (0xAC00, 11172),
    (0xE000, 0x1900),
    (0xFF00, 0xF0),
    (0x1_0000, 0x500),
    (0x2_0000, 0xA6E0),
    (0, 0x20),
    (0x1_0000, 0x10_0000),
];

/// Code points at which UTF-8, UTF-16 or the layout of Unicode changes.
const BOUNDARIES: &[u32] = &[
    0x20, 0x80, 0x100, 0x800, 0x3400, 0xA000, 0xAC00, 0xD7A4, 0xD7FF, 0xE000, 0xF300, 0xFEFF,
    0xFFFE, 0x1_0000, 0x2_0000, 0x10_0000, 0x10_FFFF,
];

/// For a codec whose inputs need no options.
pub(crate) fn no_options(_: &mut Unstructured<'_>, _: Direction) -> Result<Options> {
    Ok(Options::default())
}

/// Text of at most `longest` characters that crosses scripts, planes and boundaries, and comes
/// back to scripts that it has used.
pub(crate) fn text(u: &mut Unstructured<'_>, longest: usize) -> Result<String> {
    let mut anchors: Vec<u32> = Vec::new();
    let mut codes = Vec::new();
    while codes.len() < longest && !u.is_empty() {
        let anchor = match u.int_in_range(0..=7)? {
            0..=3 => {
                let &(start, size) = u.choose(SCRIPTS)?;
                start + u.int_in_range(0..=size - 1)?
            }
            4..=6 => u.choose(&anchors).copied().unwrap_or(0x61),
            _ => u.choose(BOUNDARIES)? - u.int_in_range(0..=2)?,
        };
        anchors.push(anchor);
        codes.push(anchor);
        for _ in 0..*u.choose(&[0, 0, 1, 1, 2, 3, 7])? {
            codes.push(anchor ^ u.int_in_range(0..=15)?);
        }
    }
    Ok(codes.into_iter().filter_map(char::from_u32).take(longest).collect())
}

/// Damages `bytes` a little: cuts them short, or changes, drops, adds or repeats some.
pub(crate) fn near_miss(u: &mut Unstructured<'_>, bytes: &mut Vec<u8>) -> Result<()> {
    let place = u.int_in_range(0..=bytes.len())?;
    match (u.int_in_range(0..=5)?, place < bytes.len()) {
        (0, true) => bytes.truncate(place),
        (1, true) => bytes[place] ^= 1 << u.int_in_range(0..=7u8)?,
        (2, true) => bytes[place] = u.arbitrary()?,
        (3, true) => drop(bytes.remove(place)),
        (4, true) => bytes.insert(place, bytes[place]),
        _ => bytes.insert(place, u.arbitrary()?),
    }
    Ok(())
}

/// True about once in `times`, and false when the entropy has run out.
pub(crate) fn rarely(u: &mut Unstructured<'_>, times: u8) -> Result<bool> {
    Ok(u.int_in_range(1..=times)? == times)
}
