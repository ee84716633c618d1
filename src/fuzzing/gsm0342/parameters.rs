//! Valid parameter files, over so few characters that the sets and the messages keep meeting.

use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};

use crate::codec::gsm0342::tree::MAX_WEIGHT;
use crate::codec::gsm0342::{Charset, Header, Processor};

const LANGUAGE: u32 = 13;
/// The same in every character set.
const CHARACTERS: &[u8; 16] = b"abAB1eiI42.,?!:\n";

/// A file, and a header that uses its sets.
pub(super) fn generate(u: &mut Unstructured<'_>) -> Result<(String, Header)> {
    let charset = u.choose(&Charset::NAMES)?;
    let mut header = Header::new(LANGUAGE);
    for processor in Processor::ALL {
        if u.int_in_range(0..=3)? < 3 {
            header = header.enable(processor);
        }
    }
    let groups = u.int_in_range(2..=8)?;
    let sections = [
        format!("version = 1\n[[language]]\nid = {LANGUAGE}"),
        format!(
            "defaults = {{ charset = {charset:?}, dictionary = 1, punctuator = 1, \
             character-group = 1 }}"
        ),
        dictionary(u)?,
        huffman(u, groups)?,
        character_group(u, groups)?,
        punctuator(u)?,
    ];
    Ok((sections.join("\n"), header))
}

fn subset<T: Copy>(u: &mut Unstructured<'_>, all: &[T]) -> Result<Vec<T>> {
    let mask: u16 = u.arbitrary()?;
    Ok((0..).zip(all).filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, &item)| item).collect())
}

fn dictionary(u: &mut Unstructured<'_>) -> Result<String> {
    let mut options = subset(u, &["prefix", "suffix", "partial", "lower", "upper", "capitalized"])?;
    options.push(u.choose(&["lower", "capitalized", "upper", "exact"])?);
    let threshold = u.int_in_range(0..=5)?;
    let most = threshold + 2 + u.choose(&[40, 0, 1, 7, 8, 9])?;
    let affixes = ["", " ", "a", ". "];
    let (prefix, suffix) = (u.choose(&affixes)?, u.choose(&affixes)?);

    // Each entry starts as the one before does, so that there are ties and near misses.
    let (mut entries, mut entry) = (BTreeSet::new(), Vec::new());
    for _ in 0..u.int_in_range(1..=9)? {
        entry.truncate(u.int_in_range(0..=entry.len())?);
        let (first, second) = (*u.choose(&CHARACTERS[..5])?, b'e');
        entry.extend([first, second].iter().cycle().take(*u.choose(&[1, 2, 3, 6, 14])?));
        entries.insert(entry.clone());
    }
    let groups: Vec<_> = (0..u.int_in_range(1..=entries.len().min(3))?).collect();
    let mut text = format!(
        "[[language.dictionary]]\nid = 1\nmatch = {options:?}\nthreshold = {threshold}\n\
         max-partial = {most}\nprefix = {prefix:?}\nsuffix = {suffix:?}\n\
         keyword-groups = {groups:?}"
    );
    for &id in &groups {
        let own: Vec<&Vec<u8>> = entries.iter().skip(id).step_by(groups.len()).collect();
        text += &format!("\n[[language.keyword-group]]\nid = {id}\nentries = {own:?}");
    }
    Ok(text)
}

fn huffman(u: &mut Unstructured<'_>, groups: u16) -> Result<String> {
    let update = [&["characters", "controls"][..], &["characters"], &["controls"], &[]];
    let update = u.choose(&update)?;
    let characters = subset(u, CHARACTERS)?.into_iter().map(u16::from);
    let mut leaves = Vec::new();
    for symbol in [266, 258, 257, 256].into_iter().chain(characters) {
        leaves.push([symbol, u.int_in_range(1..=6)?]);
    }
    // A heavy leaf brings the rescale within reach of a short message.
    if !u.arbitrary::<bool>()? {
        let total: u16 = leaves.iter().map(|leaf| leaf[1]).sum();
        leaves.push([b'z'.into(), MAX_WEIGHT - total - groups - u.int_in_range(0..=20)?]);
    }
    let with_groups: Vec<_> =
        (259..258 + groups).map(|symbol| [symbol, 1]).chain(leaves.clone()).collect();
    Ok(format!(
        "[[language.huffman]]\nid = 0\nupdate = {update:?}\ncharacter-group = 1\n\
         without-groups = {leaves:?}\nwith-groups = {with_groups:?}"
    ))
}

fn character_group(u: &mut Unstructured<'_>, groups: u16) -> Result<String> {
    // Each column has characters of its own, which its groups may share.
    let mut members = vec![Vec::new(); groups.into()];
    for column in CHARACTERS.chunks(*u.choose(&[4, 8, 2])?) {
        let choices: u16 = u.arbitrary()?;
        for (group, characters) in members.iter_mut().enumerate() {
            characters.push(column[(group + usize::from(choices >> (2 * group))) % column.len()]);
        }
    }
    let symbol = |from, to| if from == to { 0 } else { 258 + (to + groups - from) % groups };
    let row = |from| (0..groups).map(|to| symbol(from, to)).collect::<Vec<_>>();
    let transitions: Vec<_> = (0..groups).map(row).collect();
    Ok(format!(
        "[[language.character-group]]\nid = 1\nmembers = {members:?}\ntransitions = {transitions:?}"
    ))
}

fn punctuator(u: &mut Unstructured<'_>) -> Result<String> {
    let mut text = "[[language.punctuator]]\nid = 1\nseparator = 32\nterminator = 46".to_owned();
    for attribute in ["separator-follows", "upper-case-follows", "upper-case-word", "no-separator"]
    {
        text += &format!("\n{attribute} = {:?}", subset(u, CHARACTERS)?);
    }
    Ok(text)
}
