//! The models of the stages before Huffman coding.

use crate::pipeline::model::Operator::Add;
use crate::pipeline::model::{Id, NO_ROW, Run, Units, Words, at, ways};

/// The index and the transformed text.
pub(super) fn transform(run: &mut Run<'_>, message: &[i64]) -> Option<(i64, Units)> {
    const INDEXES: [Words; 2] =
        ["is the row that starts with the sentinel", "is where the first row starts"];
    let mut text = message.to_vec();
    run.list("bwt-sort", "the message", &mut text);
    let mut keys = Vec::from_iter(
        text.iter().map(|&it| run.entry("bwt-sort", "the rank of a letter", 8, it, it)),
    );
    keys.push(run.number(
        "bwt-sentinel",
        "the rank of the sentinel",
        8,
        -1 + i64::from(!text.contains(&0)),
    ));
    text.push(0);
    if run.way("bwt-sentinel", "the sentinel", &["comes first"]).is_some() {
        [&mut text, &mut keys].into_iter().for_each(|list| list.rotate_right(1));
    }
    let length = text.len();
    run.spend(length * length / 8)?;
    let compared =
        run.number("bwt-sort", "the number of letters that are compared", 8, length as i64);
    let compared = compared.clamp(0, length as i64) as usize;
    let (twice, mut rows) = (keys.repeat(2), Vec::from_iter(0..length));
    rows.sort_by_key(|&start| &twice[start..start + compared]);
    run.list("bwt-sort", "the list of rows", &mut rows);
    let row = |start| rows.iter().position(|&it| it == start).unwrap_or(0);
    let index =
        run.among("bwt-index", "the index", row(0), &INDEXES, [row(length - 1), *rows.first()?]);
    let index = run.among(
        "bwt-index",
        "the index",
        index,
        &["counts from 1", "counts from the end"],
        [index + 1, (length - 1).abs_diff(index)],
    );
    let column = run.number("bwt-sort", "the column that is taken, from the end", 2, 1);
    let letter = |&start: &usize| {
        text[(start as i64).wrapping_sub(column).rem_euclid(length as i64) as usize]
    };
    let mut letters = Vec::new();
    for letter in rows.iter().map(letter) {
        run.pass(
            if letter == 0 { "bwt-sentinel" } else { "bwt-sort" },
            "a letter of the result",
            letter,
            &mut letters,
        );
    }
    Some((index as i64, letters))
}

pub(super) fn invert(run: &mut Run<'_>, index: i64, text: &[i64]) -> Option<Units> {
    const RULE: Id = "bwt-inverse";
    let index =
        run.among("bwt-index", "the index", index, &["counts from 1"], [index.wrapping_sub(1)]);
    run.objects |= at(text, index) != Some(0);
    let rows_after = (text.len() as i64 - 1).saturating_sub(index);
    run.require("bwt-index", "the test that the index is not too low", index, true);
    run.require("bwt-index", "the test that the index is not too high", rows_after, true);
    let mut next = Vec::from_iter(0..text.len());
    run.list(RULE, "the order of equal letters", &mut next);
    let keys =
        Vec::from_iter(text.iter().map(|&it| run.entry(RULE, "the rank of a letter", 8, it, it)));
    next.sort_by_key(|&row| keys[row]);
    let first = at(&next, index)? as i64;
    let mut row = run.among(RULE, "the first row that is read", first, &["is the index"], [index]);
    row = run.number(RULE, "the first row that is read", 4, row);
    let mut message = Vec::new();
    for _ in 0..run.number(RULE, "the number of letters that are read", 16, text.len() as i64 - 1) {
        let letter = at(text, row)?;
        run.objects |= row == index;
        if !run.pass(RULE, "a letter of the message", letter, &mut message) {
            break;
        }
        row = run.number(RULE, "the next row", 16, at(&next, row)? as i64);
        run.may_go_on()?;
    }
    run.list(RULE, "the message", &mut message);
    let last = run.number(RULE, "what the sentinel becomes", 8, -1);
    message.extend((last >= 0).then_some(last));
    Some(message)
}

/// The list that a file's letters start in.
pub(super) fn first_list(run: &mut Run<'_>, text: &[i64]) -> Units {
    const WAYS: [Words; 2] = ["is in the order of the name", "is in the order of the document"];
    let list = run.among(
        "mtf-alphabet",
        "the first list",
        b"\0dilopqr",
        &WAYS,
        [b"\0diropql", b"\0lridopq"],
    );
    let mut list = Vec::from_iter(list.iter().map(|&it| {
        run.entry("mtf-alphabet", "a letter of the first list", 8, it.into(), it.into())
    }));
    if !text.is_empty()
        && run.way("mtf-alphabet", "the first list", &["has only the letters in use"]).is_some()
    {
        list.retain(|letter| text.contains(letter));
    }
    run.list("mtf-alphabet", "the first list", &mut list);
    list
}

fn move_to_front(run: &mut Run<'_>, clause: Id, list: &mut Units, from: i64) -> Option<()> {
    const WAYS: [Words; 3] = ["is where it was", "is one place up", "is the last"];
    let (what, last) = ("the place that a letter moves to", list.len() as i64 - 1);
    let to = run
        .way_for(clause, what, from, &WAYS)
        .map_or(0, |way| [from, (from - 1).max(0), last][way]);
    let to = run.entry(clause, what, 3, from, to);
    let [from, to] = [from, if to == last { to } else { to.min(from) }].map(usize::try_from);
    let (from, to) = (from.ok()?, to.ok()?);
    ways! {
        Exchange = "is an exchange",
        Copy = "is a copy",
        Insertion = "only inserts",
        Smear = "copies the front letter over those that it passes",
    }
    match run.named_way(clause, "the move", NO_ROW) {
        None if to > from => list[from..=to].rotate_left(1),
        None => list[to..=from].rotate_right(1),
        Some(Way::Exchange) => list.swap(from, to),
        Some(Way::Smear) => {
            let (front, letter) = (list[0], list[from]);
            list[..=from].fill(front);
            list[0] = letter;
        }
        Some(Way::Copy) => list[to] = list[from],
        Some(Way::Insertion) => list.insert(to, list[from]),
    }
    Some(())
}

pub(super) fn places(run: &mut Run<'_>, mut list: Units, letters: &[i64]) -> Option<Units> {
    let mut places = Vec::new();
    for letter in letters {
        let place = list.iter().position(|known| known == letter)? as i64;
        move_to_front(run, "mtf-encode", &mut list, place)?;
        run.pass("mtf-encode", "the index that is written", place, &mut places);
    }
    run.list("mtf-encode", "the list of indexes", &mut places);
    Some(places)
}

pub(super) fn letters(run: &mut Run<'_>, mut list: Units, places: &[i64]) -> Option<Units> {
    let mut letters = Vec::new();
    for &place in places {
        let place = run.entry("mtf-decode", "the index that is read", 3, place, place);
        let letter = at(&list, place)?;
        move_to_front(run, "mtf-decode", &mut list, place)?;
        letters.push(run.among(
            "mtf-decode",
            "the letter",
            letter,
            &["is taken after the move"],
            [at(&list, place)?],
        ));
    }
    run.list("mtf-decode", "the list of letters", &mut letters);
    Some(letters)
}

pub(super) fn contract(run: &mut Run<'_>, values: &[i64]) -> Option<Units> {
    let (mut symbols, mut zeros) = (Vec::new(), 0);
    for &value in values {
        if run.test("rle-run", "the test for a zero", value, value == 0) {
            zeros += 1;
            continue;
        }
        let mut own = write_run(run, zeros);
        zeros = if run.does("rle-run", "the clearing of the count") { 0 } else { zeros };
        let offset = run.entry("rle-offset", "the offset", 2, value, 2);
        own.push(run.join("rle-offset", "the symbol of a value", value, Add, offset));
        if run.way("rle-run", "a run", &["comes after the value that ends it"]).is_some() {
            own.rotate_right(1);
        }
        symbols.append(&mut own);
    }
    let zeros = if zeros > 0 {
        run.number("rle-final-run", "the length of a last run", 8, zeros)
    } else {
        0
    };
    symbols.append(&mut write_run(run, zeros));
    run.list("rle-run", "the list of symbols", &mut symbols);
    Some(symbols)
}

fn write_run(run: &mut Run<'_>, zeros: i64) -> Units {
    if zeros == 0 {
        return Vec::new();
    }
    let number =
        run.entry("rle-run", "the length of a run", 17, zeros, zeros).saturating_add(1).max(1);
    let count =
        run.number("rle-run", "the number of digits", 4, number.ilog2().into()).clamp(0, 62);
    let mut digits = Vec::from_iter(
        (0..count).map(|place| run.number("rle-run", "each digit", 1, number >> place & 1)),
    );
    run.list("rle-run", "the list of a run's digits", &mut digits);
    digits
}

pub(super) fn expand(run: &mut Run<'_>, symbols: &[i64]) -> Option<Units> {
    let (mut values, mut digits, mut earlier) = (Vec::new(), Vec::new(), 0);
    for &symbol in symbols {
        if run.test("rle-run", "the test for a digit", symbol, symbol < 2) {
            digits.push(run.number("rle-run", "each digit", 1, symbol));
            continue;
        }
        let zeros = read_run(run, &mut digits, earlier)?;
        values.extend(std::iter::repeat_n(0, zeros.try_into().ok()?));
        earlier = if run.does("rle-run", "the clearing of a digit's weight") {
            0
        } else {
            earlier + digits.len()
        };
        if run.does("rle-run", "the clearing of the digits") {
            digits.clear();
        }
        run.require("rle-no-two", "the test that a symbol is not 2", 0, symbol != 2);
        let value = symbol.wrapping_sub(run.entry("rle-offset", "the offset", 2, symbol, 2));
        run.pass("rle-offset", "a value", value, &mut values);
    }
    let zeros = read_run(run, &mut digits, earlier)?;
    let zeros = if zeros > 0 {
        run.number("rle-final-run", "the length of a last run", 8, zeros)
    } else {
        0
    };
    run.spend(zeros.try_into().ok()?)?;
    values.extend(std::iter::repeat_n(0, zeros as usize));
    Some(values)
}

/// `earlier` digits have raised the weight of the first.
fn read_run(run: &mut Run<'_>, digits: &mut Units, earlier: usize) -> Option<i64> {
    if digits.is_empty() {
        return Some(0);
    }
    run.list("rle-run", "the list of a run's digits", digits);
    let top = run.number("rle-run", "the top digit", 1, 1);
    let number =
        digits.iter().try_rfold(top, |high, &digit| high.checked_mul(2)?.checked_add(digit))?;
    let zeros = number.checked_sub(1)?.checked_mul(1 << earlier.min(32))?;
    let zeros = run.entry("rle-run", "the length of a run", 17, zeros, zeros);
    run.spend(zeros.try_into().ok()?).map(|()| zeros)
}
