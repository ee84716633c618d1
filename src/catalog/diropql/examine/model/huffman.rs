//! The model of Huffman coding.

use std::cmp::Reverse;

use crate::codec::diropql::container::SYMBOLS;
use crate::pipeline::model::Operator::Add;
use crate::pipeline::model::{BitSource, Id, Run, Units, at};

const LONGEST: i64 = 32;

/// Where a merged node goes among the nodes of its weight. The document leaves that to the writer.
#[derive(Clone, Copy)]
pub(super) enum Ties {
    MergedFirst,
    MergedLast,
}

pub(super) fn lengths(run: &mut Run<'_>, symbols: &[i64], ties: Ties) -> Option<Units> {
    // Only a file's tree is modelled, and for that a Huffman tree is merely recommended.
    const RULE: Id = "file-codebook";
    let mut trees = Vec::new();
    for symbol in 0..SYMBOLS {
        let count = symbols.iter().filter(|&&it| it == symbol as i64).count() as i64;
        if run.test(RULE, "the test that a symbol gets a leaf", symbol as i64, count > 0) {
            trees.push((run.number(RULE, "the weight of a leaf", 16, count), 1_u16 << symbol));
        }
    }
    let mut lengths = vec![0; SYMBOLS];
    let mut deepen = |leaves: u16, by: i64| {
        (0..SYMBOLS).filter(|it| leaves >> it & 1 == 1).for_each(|it| lengths[it] += by)
    };
    if let [(_, lone)] = trees[..] {
        deepen(
            lone,
            run.number("huffman-lone", "the length of a lone symbol", 2, 1).clamp(0, LONGEST),
        );
    }
    let mut is_first = true;
    while trees.len() > 1 {
        if std::mem::take(&mut is_first) || run.does(RULE, "the sorting after a merge") {
            trees.sort_by_key(|tree| tree.0);
        }
        if run.way(RULE, "the pair that is merged", &["is the heaviest"]).is_some() {
            trees.reverse();
        }
        let (one, other) = (trees.remove(0), trees.remove(0));
        deepen(one.1 | other.1, 1);
        let weight = run.join(RULE, "the weight of a merged node", one.0, Add, other.0);
        let weight = run.among(
            RULE,
            "a merged node",
            weight,
            &["has its heavier child's weight"],
            [one.0.max(other.0)],
        );
        let place = if let Ties::MergedFirst = ties { 0 } else { trees.len() };
        trees.insert(place, (weight, one.1 | other.1));
    }
    Some(lengths)
}

/// The codeword of each symbol, as its length and its number. Only a writer knows the `message`.
fn codewords(run: &mut Run<'_>, lengths: &[i64], message: &[i64]) -> Option<Vec<(i64, i64)>> {
    const RULE: Id = "huffman-canonical";
    let mut order = Vec::from_iter((0..lengths.len()).filter(|&symbol| lengths[symbol] != 0));
    run.list(RULE, "the order of symbols of one length", &mut order);
    if run.way(RULE, "the order of symbols of one length", &["is by frequency"]).is_some() {
        let count = |symbol: usize| message.iter().filter(|&&it| it == symbol as i64).count();
        order.sort_by_cached_key(|&symbol| Reverse(count(symbol)));
    }
    if run.does(RULE, "the sorting by length") {
        order.sort_by_key(|&symbol| lengths[symbol]);
    }
    run.list(RULE, "the order of all symbols", &mut order);
    let (mut codewords, mut last) = (vec![(0, 0); lengths.len()], None::<(i64, i64)>);
    for symbol in order {
        let length = Some(lengths[symbol]).filter(|length| (1..=LONGEST).contains(length))?;
        let code = match last {
            None => run.number(RULE, "the first codeword", 1, 0),
            Some((before, code)) => {
                let shift = run.number(RULE, "the shift", 3, length - before).clamp(0, LONGEST);
                let step = run.number(RULE, "the step between codewords", 1, 1);
                let late = (code << shift).wrapping_add(step);
                run.among(
                    RULE,
                    "the step between codewords",
                    code.wrapping_add(step) << shift,
                    &["comes after the shift"],
                    [late],
                )
            }
        };
        last = Some((length, code));
        codewords[symbol] = (length, run.number(RULE, "each codeword", length as u32, code));
    }
    Some(codewords)
}

pub(super) fn encode(run: &mut Run<'_>, lengths: &[i64], symbols: &[i64]) -> Option<Units> {
    let (codewords, mut symbols, mut bits) =
        (codewords(run, lengths, symbols)?, symbols.to_vec(), Vec::new());
    run.list("huffman-encode", "the list of codewords", &mut symbols);
    for symbol in symbols {
        let (length, code) = at(&codewords, symbol)?;
        let length = run.number("huffman-encode", "the number of bits of a codeword", 4, length);
        let shown = run.among(
            "huffman-encode",
            "a codeword",
            length,
            &["loses its leading zeros"],
            [i64::from(code.max(1).ilog2()) + 1],
        );
        let mut own = Vec::from_iter((0..shown.min(LONGEST)).rev().map(|place| code >> place & 1));
        run.list("huffman-encode", "the list of a codeword's bits", &mut own);
        bits.append(&mut own);
    }
    Some(bits)
}

pub(super) fn decode(run: &mut Run<'_>, lengths: &[i64], mut bits: BitSource<'_>) -> Option<Units> {
    const RULE: Id = "huffman-decode";
    let used = lengths.iter().filter(|&&length| length != 0);
    let room: i64 = used.clone().map(|&length| 1 << (LONGEST - length.clamp(0, LONGEST))).sum();
    let is_lone = used.clone().eq([&1]);
    if is_lone {
        run.require("huffman-lengths", "the test that a lone symbol is allowed", 0, true);
    }
    run.require(
        "huffman-complete",
        "the test for a complete code",
        0,
        room == 1 << LONGEST || is_lone,
    );
    // No Huffman tree of the nine symbols in use is that deep.
    let longest = *used.max()?;
    let clause = if longest > 8 { "any-codebook" } else { "huffman-lengths" };
    run.require(clause, "the test that a length is allowed", longest, true);
    let codewords = codewords(run, lengths, &[])?;
    let (mut symbols, mut word) = (Vec::new(), (0, 0));
    while let Some(bit) = bits.take(1).filter(|_| word.0 < LONGEST) {
        word = (word.0 + 1, word.1 << 1 | bit);
        if let Some(symbol) = codewords.iter().position(|&it| it == word)
            && run.test(RULE, "the test that a codeword is found", word.0, true)
        {
            run.pass(RULE, "a symbol", symbol as i64, &mut symbols);
            word = (0, 0);
        }
    }
    run.require(RULE, "the test that no bits are left", 0, word.0 == 0);
    run.list(RULE, "the list of symbols", &mut symbols);
    Some(symbols)
}
