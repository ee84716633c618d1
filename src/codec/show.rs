//! How values are written in traces and messages, so that all formats write them alike.

/// Bytes as `0E FE FF`.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

/// A character as `U+00E9 é`, or by its number alone if it would not show.
pub fn character(character: char) -> String {
    let code = u32::from(character);
    if is_visible(character) {
        format!("U+{code:04X} {character}")
    } else {
        format!("U+{code:04X}")
    }
}

/// Each character as [`character`] writes it.
pub fn characters(text: &str) -> String {
    text.chars().map(character).collect::<Vec<_>>().join(", ")
}

/// Whether a character shows by itself and leaves the text around it alone.
pub fn is_visible(character: char) -> bool {
    character.is_ascii_graphic() || (!character.is_ascii() && character.escape_debug().len() == 1)
}
