//! Counts as people type them.

const UNITS: [(&str, u64); 4] = [("k", 1), ("m", 2), ("g", 3), ("t", 4)];

/// Reads `1000`, `1_000`, `1e9`, `10^9`, `64k`, `2MB` or `256MiB`.
pub fn parse(text: &str) -> Option<u64> {
    let text = text.replace(['_', ' '], "").to_ascii_lowercase();
    let (digits, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let number: u64 = digits.parse().ok()?;
    if let Some(exponent) = suffix.strip_prefix('^') {
        return number.checked_pow(exponent.parse().ok()?);
    }
    let scale = match suffix.strip_prefix('e') {
        Some(exponent) => 10u64.checked_pow(exponent.parse().ok()?)?,
        None if suffix.is_empty() || suffix == "b" => 1,
        None => UNITS.iter().find_map(|&(letter, power)| match suffix.strip_prefix(letter)? {
            "" | "b" => Some(1000u64.pow(power as u32)),
            "i" | "ib" => Some(1024u64.pow(power as u32)),
            _ => None,
        })?,
    };
    number.checked_mul(scale)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn reads_every_spelling() {
        for text in ["1000000", "1_000_000", "1e6", "10^6", "1M", "1 mb", "1000k"] {
            assert_eq!(parse(text), Some(1_000_000), "{text}");
        }
        assert_eq!(parse("256MiB"), Some(256 << 20));
    }

    #[test]
    fn refuses_the_rest() {
        for text in ["", "-1", "1.5", "M", "1x", "1e20", "99999999999999999999", "1e", "é"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
