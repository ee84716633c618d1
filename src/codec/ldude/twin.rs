//! The draft's procedures step by step, with no derived table. Tests check that the codec gives the
//! same results.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::base32::ALPHABET;
use super::han_frequency::BY_FREQUENCY;
use super::{CodePoint, Comparison, Flag, Variant, hangul, latin};

// The jamo that has each rank: the second column of the draft's tables.
const LEAD_OF_RANK: [u32; 19] = [11, 0, 9, 12, 7, 3, 18, 6, 14, 2, 17, 16, 15, 5, 1, 4, 8, 10, 13];
const VOWEL_OF_RANK: [u32; 21] =
    [20, 5, 0, 13, 18, 4, 8, 1, 13, 6, 9, 17, 14, 7, 16, 2, 11, 12, 10, 19, 3];
const TRAIL_OF_RANK: [u32; 28] = [
    0, 4, 21, 8, 16, 1, 17, 19, 24, 27, 7, 22, 25, 26, 27, 2, 3, 6, 9, 10, 11, 12, 13, 14, 15, 18,
    20, 5,
];

/// The draft's examples C to G.
const HAN_EXAMPLES: &str = "協采健康事業服務網-協采有限公司 北京市醫藥經濟技術經營公司御醫網絡華醫網路 \
    神農網養身保健網健康世界健康設計家惠 中华人民共和国对外贸易经济合作部 中国人民大学中国财政金融政策研究中心";

pub(crate) fn encode(code_points: &[CodePoint], variant: Variant) -> Vec<u8> {
    let mut label = Vec::new();
    let mut previous = 0x60;
    for &CodePoint { character, flag } in code_points {
        if character == '-' {
            label.push(b'-');
            continue;
        }
        let value = reorder(character.into(), variant);
        let difference = previous ^ value;
        let nybbles = (1..8).find(|count| difference >> (4 * count) == 0).unwrap_or(8);
        for place in (0..nybbles).rev() {
            let nybble = (difference >> (4 * place) & 0xF) as usize;
            label.push(match (place, flag) {
                (0, Flag::Lower) => ALPHABET[nybble],
                (0, Flag::Upper) => ALPHABET[nybble].to_ascii_uppercase(),
                _ => ALPHABET[0x10 | nybble],
            });
        }
        previous = value;
    }
    label
}

pub(crate) fn decode(
    label: &[u8],
    variant: Variant,
    comparison: Comparison,
) -> Option<Vec<CodePoint>> {
    let mut code_points = Vec::new();
    let mut previous = 0x60;
    let mut input = label.iter().copied();
    while let Some(mut byte) = input.next() {
        let mut character = '-';
        if byte != b'-' {
            let mut difference = 0_u32;
            loop {
                let quintet =
                    ALPHABET.iter().position(|digit| digit.eq_ignore_ascii_case(&byte))?;
                difference = difference << 4 | quintet as u32 & 0xF;
                if quintet < 0x10 {
                    break;
                }
                byte = input.next()?;
            }
            previous ^= difference;
            character = char::from_u32(restore(previous, variant))?;
        }
        let flag = if byte.is_ascii_uppercase() { Flag::Upper } else { Flag::Lower };
        code_points.push(CodePoint { character, flag });
    }
    let again = encode(&code_points, variant);
    let is_equal = match comparison {
        Comparison::CaseInsensitive => again.eq_ignore_ascii_case(label),
        Comparison::CaseSensitive => again == label,
    };
    is_equal.then_some(code_points)
}

pub(crate) fn reorder(code_point: u32, variant: Variant) -> u32 {
    match (code_point, variant) {
        (_, Variant::Dude) => code_point,
        (0xAC00..=0xD7A3, _) => reorder_hangul(code_point, variant),
        (0x4E00..=0x9FAF, Variant::LdudeDraft) => swap_han(code_point),
        (0x4E00..=0x9FAF, Variant::Ldude) => REPAIRED_HAN.value_of[&code_point],
        _ => swap_latin(code_point),
    }
}

/// What `value` is restored to, if that passes the decoder's check.
pub(crate) fn restore_checked(value: u32, variant: Variant) -> Option<u32> {
    Some(restore(value, variant)).filter(|&restored| reorder(restored, variant) == value)
}

fn restore(value: u32, variant: Variant) -> u32 {
    match (value, variant) {
        (0xAC00..=0xD7A3, Variant::Ldude | Variant::LdudeDraft) => restore_hangul(value, variant),
        (0x4E00..=0x9FAF, Variant::Ldude) => REPAIRED_HAN.character_of[&value],
        _ => reorder(value, variant),
    }
}

fn reorder_hangul(syllable: u32, variant: Variant) -> u32 {
    let index = (syllable - 0xAC00) as usize;
    let lead = hangul::LEAD_RANKS[index / 588];
    let vowel = match (index % 588 / 28, variant) {
        (15, Variant::Ldude) => 3,
        (vowel, _) => hangul::VOWEL_RANKS[vowel],
    };
    let trail = match (index % 28, variant) {
        (23, Variant::Ldude) => 14,
        (trail, _) => hangul::TRAIL_RANKS[trail],
    };
    let index = u32::from(trail * 399 + vowel * 19 + lead);
    0xAC00 + if index < 11172 - 0x400 { index + 0x400 } else { index - (11172 - 0x400) }
}

fn restore_hangul(value: u32, variant: Variant) -> u32 {
    let index = (value - 0xAC00) as usize;
    let index = if index < 0x400 { index + 11172 - 0x400 } else { index - 0x400 };
    let trail = match (index / 399, variant) {
        (14, Variant::Ldude) => 23,
        (rank, _) => TRAIL_OF_RANK[rank],
    };
    let vowel = match (index % 399 / 19, variant) {
        (3, Variant::Ldude) => 15,
        (rank, _) => VOWEL_OF_RANK[rank],
    };
    0xAC00 + LEAD_OF_RANK[index % 19] * 588 + vowel * 28 + trail
}

fn swap_han(character: u32) -> u32 {
    let mut place = 0x5000;
    let mut rest = &BY_FREQUENCY[..];
    // Unoptimised, a slice pattern is several times as fast as an iterator.
    while let [listed, others @ ..] = rest {
        if character == *listed as u32 {
            return place;
        }
        if character == place {
            return *listed as u32;
        }
        place += 1;
        rest = others;
    }
    character
}

fn swap_latin(code_point: u32) -> u32 {
    if code_point >= 0x370 {
        return code_point;
    }
    for swap in latin::SWAPS {
        for (from, to) in [(swap.first, swap.second), (swap.second, swap.first)] {
            if (from.into()..(from + swap.len).into()).contains(&code_point) {
                return code_point - u32::from(from) + u32::from(to);
            }
        }
    }
    code_point
}

struct Repair {
    value_of: BTreeMap<u32, u32>,
    character_of: BTreeMap<u32, u32>,
}

/// The repair of the Han order, as docs/ldude.md states it.
static REPAIRED_HAN: LazyLock<Repair> = LazyLock::new(|| {
    let mut sharers = BTreeMap::<u32, Vec<u32>>::new();
    for character in 0x4E00..=0x9FAF {
        sharers.entry(swap_han(character)).or_default().push(character);
    }
    let unused: Vec<u32> = (0x4E00..=0x9FAF).filter(|value| !sharers.contains_key(value)).collect();

    let mut value_of = BTreeMap::new();
    let mut others = BTreeSet::new();
    for (value, mut characters) in sharers {
        characters.sort_by_cached_key(|&character| {
            let is_in_example = HAN_EXAMPLES.chars().any(|used| u32::from(used) == character);
            let rank = BY_FREQUENCY.iter().position(|&listed| u32::from(listed) == character);
            (!is_in_example, rank.unwrap_or(usize::MAX), character)
        });
        value_of.insert(characters[0], value);
        others.extend(&characters[1..]);
    }
    value_of.extend(others.into_iter().zip(unused));
    let character_of = value_of.iter().map(|(&character, &value)| (value, character)).collect();
    Repair { value_of, character_of }
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::ldude::{Decoder, Encoder};

    #[test]
    fn the_tables_equal_the_procedures_on_every_scalar_value() {
        for variant in [Variant::Dude, Variant::Ldude, Variant::LdudeDraft] {
            for character in char::MIN..=char::MAX {
                let number = u32::from(character);
                let value = u32::from(variant.reorder(character));
                assert_eq!(value, reorder(number, variant), "{variant:?} {number:04X}");

                let found = variant.restore(character).map(u32::from);
                assert_eq!(found, restore_checked(number, variant), "{variant:?} {number:04X}");
            }
        }
    }

    #[test]
    fn every_short_label_is_judged_as_the_procedure_judges_it() {
        let bytes = b"abdeprRsStTwx29-l1";
        let mut labels = vec![Vec::new()];
        for index in 0.. {
            let label: Vec<u8> = labels[index].clone();
            if label.len() == 4 {
                break;
            }
            labels.extend(bytes.iter().map(|&byte| [&label[..], &[byte]].concat()));
        }
        for comparison in [Comparison::CaseInsensitive, Comparison::CaseSensitive] {
            for label in &labels {
                let mut code_points = Vec::new();
                let mut decoder = Decoder::new(Variant::Dude).comparison(comparison);
                let result = decoder.push(label, &mut code_points).and_then(|()| decoder.finish());
                let expected = decode(label, Variant::Dude, comparison);
                assert_eq!(result.ok().map(|()| code_points), expected, "{}", label.escape_ascii());
            }
        }
    }

    #[test]
    fn groups_of_every_length_are_spelled_as_the_procedure_spells_them() {
        let code_points: Vec<_> = (0..21)
            .flat_map(|bit| [0, (1 << bit) - 1, 0, 1 << bit])
            .map(|number| CodePoint::from(char::from_u32(number).unwrap()))
            .collect();
        let mut label = Vec::new();
        Encoder::new(Variant::Dude).push(code_points.iter().copied(), &mut label);
        assert_eq!(label, encode(&code_points, Variant::Dude));
    }
}
