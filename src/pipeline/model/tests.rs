//! A model of three lines, and the slips that can be planted in it.

use super::*;

/// A window's start and a place in it.
fn model(run: &mut Run<'_>, window: i64, place: i64) -> i64 {
    let start = run.entry("table", "the start", 16, window, 0x100 * window);
    let place = run.number("place", "the place", 8, place);
    run.join("sum", "the character", start, Operator::Add, place)
}

/// The slips with which it gives each of these results, for a window and a place.
fn slips_that_give(answers: &[([i64; 2], i64)]) -> Vec<String> {
    let ([window, place], theirs) = answers[0];
    let mut watched = Run::logged(&[], 100);
    let clue = Clue { ours: model(&mut watched, window, place), theirs };
    let slips = slips_at(&watched.log.unwrap().visits, &[clue]).concat();
    let gives = |slip: &Slip| {
        let answer = |[window, place]: [i64; 2]| model(&mut Run::new(&[*slip], 100), window, place);
        answers.iter().all(|&(input, result)| answer(input) == result)
    };
    slips.into_iter().filter(gives).map(|slip| format!("{}: {slip}", slip.site.clause)).collect()
}

#[test]
fn a_typo_in_one_row_is_worked_out_from_a_wrong_result() {
    let found = slips_that_give(&[([5, 3], 0x529), ([5, 9], 0x52F), ([4, 3], 0x403)]);
    assert_eq!(found, ["table: the start, for 5, is 0x526"]);
}

#[test]
fn a_narrow_number_is_told_from_a_lost_bit_by_a_second_result() {
    let one = slips_that_give(&[([1, 0x45], 0x105)]);
    assert!(one.contains(&"place: the place loses bit 6".to_owned()), "{one:?}");
    let both = slips_that_give(&[([1, 0x45], 0x105), ([1, 0xA5], 0x125)]);
    assert_eq!(both, ["place: the place is cut to 6 bits"]);
}

#[test]
fn the_wrong_variable_is_found() {
    let found = slips_that_give(&[([1, 7], 14), ([2, 9], 18)]);
    assert_eq!(found, ["sum: the character has the place as its first term"]);
}

#[test]
fn a_record_is_read_as_it_is_written_and_its_fields_can_change_places() {
    let fields = [Field::new("a", "the first", 4), Field::new("b", "the second", 12)];
    let mut watched = Run::logged(&[], 100);
    let mut bits = Vec::new();
    watched.write(&mut bits, [(fields[0], 0xA), (fields[1], 0xBCD)]);
    assert_eq!(bits, [1, 0, 1, 0, 1, 0, 1, 1, 1, 1, 0, 0, 1, 1, 0, 1]);
    let read =
        |slips: &[Slip]| Run::new(slips, 100).read(&mut BitSource::new(&[0xAB, 0xCD]), fields);
    assert_eq!(read(&[]), Some([0xA, 0xBCD]));
    let mut slips = slips_at(&watched.log.unwrap().visits, &[]).concat();
    slips.retain(|slip| slip.to_string() == "the first changes places with the next field");
    assert_eq!(read(&slips), Some([0xD, 0xABC]));
}
