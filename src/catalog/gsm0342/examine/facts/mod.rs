//! Lists the *facts* of one input: the clauses that could change its result if they were broken.

mod frame;
mod keywords;
mod symbols;
mod text;

use super::anatomy::{Anatomy, Scope};
use crate::catalog::gsm0342::setup::Setup;
use crate::catalog::gsm0342::stages::Stage;
use crate::codec::trace::Trace;
use crate::pipeline::facts::{Fact, Facts, Note, facts_of};
use crate::pipeline::{Direction, Request};

pub(super) fn of(request: &Request, trace: &Trace) -> Facts {
    let Ok(setup) = Setup::new(&request.options) else { return facts_of(trace) };
    let (scope, result) = (Scope::of(request.codec), request.convert());
    let mut found = Facts::new();
    // Every stream takes steps under the other clauses, so the steps cannot tell whether they matter.
    let is_telling = |fact: &Fact| {
        matches!(scope, Scope::Footer | Scope::Processor(Stage::Huffman))
            || fact.clause.starts_with("punctuation-")
            || matches!(fact.clause, "groups-change" | "groups-return" | "groups-literal")
    };
    found.extend(facts_of(trace).into_iter().filter(is_telling));

    let mut anatomy = Anatomy::of(request, &setup);
    match (scope, request.direction, &result) {
        (Scope::Whole | Scope::Header, Direction::Decode, _) => {
            frame::header(request.input(), &setup, &mut found)
        }
        (Scope::Whole | Scope::Header, Direction::Encode, Ok(stream)) => {
            frame::header(stream, &setup, &mut found)
        }
        _ => {}
    }
    if let Some(anatomy) = &mut anatomy {
        symbols::rescale(anatomy, &mut found);
        anatomy.shorten_runs();
        text::charset(anatomy, &mut found);
        text::punctuation(anatomy, request.direction, &mut found);
        keywords::matches(anatomy, request.direction, &mut found);
        symbols::rows(anatomy, &mut found);
        symbols::groups(anatomy, request.direction, &mut found);
        let mode = &anatomy.mode;
        let is_on = [mode.punctuator.is_some(), mode.dictionary.is_some(), mode.groups.is_some()];
        if is_on.into_iter().filter(|&is_on| is_on).count() > 1 {
            found.plain("processor-order");
        }
        if scope == Scope::Whole {
            symbols::huffman(anatomy, trace, &mut found);
            frame::footer(anatomy, &mut found);
        }
    }
    if request.has_option("case") {
        found.plain("case-conversion");
    }
    if let Err(fault) = result {
        let (clause, detail) = broken(fault.kind);
        found.narrowed(clause, detail);
        match fault.kind {
            "reserved-language" => found.narrowed("parameter-sets", broken("missing-language").1),
            "reserved-id" => found.narrowed("parameter-sets", broken("missing-set").1),
            "unencodable" => text::unencodable(request, &mut found),
            _ => {}
        }
        if let Some(error) = anatomy.and_then(|anatomy| anatomy.error) {
            frame::cut_off(&error, &mut found);
        }
    }
    found
}

/// The clause that an input with this kind of error breaks, and how.
fn broken(kind: &str) -> (&'static str, &'static str) {
    match kind {
        "truncated-header" => ("stream-structure", "a header that is cut off"),
        "missing-footer" => ("stream-structure", "no footer"),
        "invalid-footer" => ("footer-own-octet", "a count of 6 or 7 with no data"),
        "reserved-extension" => ("header-reserved", "extension type 7"),
        "unknown-charset" => ("header-reserved", "an undefined character set"),
        "reserved-language" => ("header-reserved", "a reserved language"),
        "reserved-id" => ("header-reserved", "a reserved ID"),
        "value-too-large" => ("header-extensions", "a value too large for its field"),
        "missing-language" => ("parameter-sets", "a language without parameters"),
        "missing-set" => ("parameter-sets", "a set that the language lacks"),
        "group-mismatch" => ("huffman-initial-leaves", "frequencies made for other groups"),
        "truncated-data" => ("data-complete", "data that is cut off"),
        "unknown-code" => ("huffman-tree-start", "a first bit of 1"),
        "repeated-character" => ("huffman-new-character", "a character sent as new twice"),
        "lost-keyword" => ("missing-tables", "a lost keyword"),
        "unknown-keyword" => ("keywords-fields", "an entry past the last"),
        "disabled-case" => ("keywords-case", "a case that is not enabled"),
        "partial-too-long" => ("keywords-partial", "a part that is too long"),
        "undefined-character" => ("charset-conversion", "a value that is no character"),
        "unencodable" | "not-text" => ("charset-failure", "a character that the set lacks"),
        _ if kind.ends_with("-limit") => ("limits", "more than a limit allows"),
        _ => ("notation", "malformed input"),
    }
}
