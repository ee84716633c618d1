//! Counts as people type them.

/// What a message tells someone who has mistyped a count, or a limit.
pub const EXAMPLES: &str = "a count such as 1000, 1e9 or 256MiB";
pub const LIMIT_EXAMPLES: &str = "`none` or a count such as 1000, 1e9 or 256MiB";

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

/// Reads a count that is a limit, where `none` stands for the largest count.
pub fn parse_limit(text: &str) -> Option<u64> {
    if text.trim().eq_ignore_ascii_case("none") { Some(u64::MAX) } else { parse(text) }
}

#[cfg(test)]
mod tests {
    use super::{parse, parse_limit};

    #[test]
    fn only_a_limit_may_be_none() {
        assert_eq!(parse_limit(" None"), Some(u64::MAX));
        assert_eq!(parse_limit("2k"), Some(2000));
        assert_eq!(parse("none"), None);
    }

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
