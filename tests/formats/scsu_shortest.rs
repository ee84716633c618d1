//! `--best` against an exhaustive search, which knows the format and nothing of the encoder.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::Range;

use textpress::codec::scsu::{self, Effort, Encoder};

/// A character for each way in which characters and windows can be related.
const ALPHABET: [char; 14] = [
    'a',         // its own byte
    '\u{1}',     // in a static window only
    'é',         // in both of the initial windows 0 and 1, and a static one
    'ą',         // in initial window 1, a static one, and one to be defined
    'ł',         // in those last two only
    'д',         // in an initial window only
    'α',         // in two windows to be defined
    'Ͱ',         // in the first of those only
    '、',        // in a static window and one to be defined
    'ァ',        // in three windows, two of them initial
    '中',        // in no window
    '\u{E000}',  // needs UQU in Unicode mode
    '😀',        // in an extended window
    '\u{10400}', // in another
];

const STATIC: [u32; 8] = [0, 0x80, 0x100, 0x300, 0x2000, 0x2080, 0x2100, 0x3000];
const INITIAL: [u32; 8] = [0x80, 0xC0, 0x400, 0x600, 0x900, 0x3040, 0x30A0, 0xFF00];
const UNREACHED: Range<u32> = 0x3400..0xE000;
const SCRIPTS: [u32; 7] = [0xC0, 0x250, 0x370, 0x530, 0x3040, 0x30A0, 0xFF60];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node {
    units_written: usize,
    /// The start of the active window, or `None` in Unicode mode.
    active: Option<u32>,
    /// One bit for each of the text's windows that is in place.
    defined: u64,
}

/// A length below which no stream decodes to `text`, by a shortest-path search over every tag at
/// every place. It pretends that a window once defined is never lost, which can only lower the
/// result. So an encoding of this length is a shortest one.
fn least_length(text: &str) -> usize {
    let holds = |start: u32, code: u32| (start..start + 0x80).contains(&code);
    // For each UTF-16 unit: itself, and the character that begins with it.
    let units: Vec<(u16, Option<char>)> = text
        .chars()
        .flat_map(|c| c.encode_utf16(&mut [0; 2]).to_vec().into_iter().zip([Some(c), None]))
        .collect();
    // The window that is active at first, and every window that holds a character of the text.
    let mut windows = vec![INITIAL[0]];
    for code in
        text.chars().map(u32::from).filter(|code| *code >= 0x80 && !UNREACHED.contains(code))
    {
        windows.extend(SCRIPTS.into_iter().filter(|&start| holds(start, code)));
        windows.push(code & !0x7F);
    }
    windows.sort_unstable();
    windows.dedup();
    let windows = || windows.iter().enumerate().map(|(index, &start)| (1_u64 << index, start));
    let defined = windows().filter(|(_, start)| INITIAL.contains(start)).map(|(bit, _)| bit).sum();

    let first = Node { units_written: 0, active: Some(INITIAL[0]), defined };
    // No character takes less than a byte, nor less than two if no window can hold it. Ordering
    // the queue by length so far plus this finds the same least length sooner.
    let still_needed = |node: Node| -> usize {
        let characters = units[node.units_written..].iter().filter_map(|&(_, character)| character);
        characters.map(|character| 1 + usize::from(UNREACHED.contains(&character.into()))).sum()
    };
    let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0, first))]), HashSet::new());
    loop {
        let Reverse((_, length, node)) = queue.pop().expect("every text can be written");
        let Some(&(unit, character)) = units.get(node.units_written) else { return length };
        if !seen.insert(node) {
            continue;
        }
        let mut reach = |bytes: usize, next| {
            queue.push(Reverse((length + bytes + still_needed(next), length + bytes, next)))
        };
        let after = |units| Node { units_written: node.units_written + units, ..node };
        for (bit, start) in windows() {
            let bytes = match (node.defined & bit, start) {
                (1.., _) => 1,
                (0, ..0x1_0000) => 2,
                (0, _) => 3,
            };
            reach(bytes, Node { active: Some(start), defined: node.defined | bit, ..node });
        }
        let Some(active) = node.active else {
            reach(if (0xE000..0xF300).contains(&unit) { 3 } else { 2 }, after(1));
            continue;
        };
        reach(1, Node { active: None, ..node });
        reach(3, after(1));
        let Some(character) = character else { continue };
        let (code, past) = (u32::from(character), after(character.len_utf16()));
        if matches!(character, '\0' | '\t' | '\n' | '\r' | ' '..='\x7F') || holds(active, code) {
            reach(1, past);
        }
        let in_place = windows().filter(|(bit, _)| node.defined & bit != 0).map(|(_, start)| start);
        if in_place.chain(STATIC).any(|start| holds(start, code)) {
            reach(2, past);
        }
    }
}

fn assert_shortest(text: &str) {
    let (mut encoder, mut bytes) = (Encoder::default().effort(Effort::Best), Vec::new());
    encoder.push(text, &mut bytes);
    encoder.finish(&mut bytes).unwrap();
    assert_eq!(scsu::decode(&bytes).as_deref(), Ok(text));
    assert_eq!(bytes.len(), least_length(text), "{text:?} became {bytes:02X?}");
}

/// Checks `text`, and each text that has up to `more` further characters of the alphabet.
fn assert_all_shortest(text: &mut String, more: usize) {
    assert_shortest(text);
    for character in ALPHABET.into_iter().filter(|_| more > 0) {
        text.push(character);
        assert_all_shortest(text, more - 1);
        text.pop();
    }
}

#[test]
fn the_exhaustive_search_agrees_with_lengths_worked_out_from_the_tags() {
    for (text, length) in
        [("Москва", 7), ("a中a", 5), ("中文字", 7), ("αβγ", 5), ("😀", 4), ("д—д", 5)]
    {
        assert_eq!(least_length(text), length, "{text}");
    }
}

#[test]
fn best_is_shortest_for_every_text_of_three_characters() {
    assert_all_shortest(&mut String::new(), 3);
}

#[test]
fn best_is_shortest_for_random_texts_of_eight_characters() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..40 {
        assert_shortest(&(0..8).map(|_| random.choice(ALPHABET).unwrap()).collect::<String>());
    }
}

#[test]
#[ignore = "takes minutes in a release build"]
fn best_is_shortest_for_every_text_of_five_characters() {
    assert_all_shortest(&mut String::new(), 5);
}
