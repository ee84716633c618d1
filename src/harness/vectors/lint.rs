//! What a reviewer would object to in a set of cases, and how they cover the clauses.

use std::collections::HashMap;

use super::{Case, Clause, Level, Manner, Origin};
use crate::catalog::FAMILIES;
use crate::harness::Suite;
use crate::pipeline::{Options, Request};

/// One line for each fault found.
pub(crate) fn lint(suite: &Suite) -> Vec<String> {
    let mut found = Vec::new();
    let mut complain =
        |case: &Case, what: String| found.push(format!("{}: {}: {what}", case.file, case.id));
    for case in suite.repeated_ids() {
        complain(case, "duplicate id".to_owned());
    }
    let mut requests = HashMap::new();
    for case in &suite.cases {
        let request = &case.request;
        let is_long = matches!(case.manner, Manner::Stretched(_));
        let key = (request.codec.id, request.direction, &request.options, &request.input, is_long);
        if let Some(first) = requests.insert(key, &case.id) {
            complain(case, format!("duplicate of {first}: the same codec, options and input"));
        }
        faults_of(case, suite).into_iter().for_each(|what| complain(case, what));
    }
    found
}

fn faults_of(case: &Case, suite: &Suite) -> Vec<String> {
    let plain =
        |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"-/.".contains(&byte);
    let rules = [
        (
            case.id.is_empty() || !case.id.bytes().all(plain),
            "an id has only a-z, 0-9, `-`, `.` and `/`",
        ),
        (case.why.trim().is_empty(), "missing reason: `why` says what mistake the case catches"),
        (case.clauses.is_empty(), "it names no clause"),
        (
            case.origin == Origin::Peer && case.peer.is_none(),
            "its origin is a peer, but `peer` names none",
        ),
    ];
    let broken = rules.into_iter().filter(|(broken, _)| *broken).map(|(_, rule)| rule.to_owned());
    let clauses = case
        .clauses
        .iter()
        .filter(|id| !suite.clauses_of(case.family()).any(|clause| clause.id == **id));
    let known_readings = || suite.books_of(case.family()).flat_map(|book| &book.readings);
    let readings =
        case.readings.iter().filter(|id| !known_readings().any(|reading| reading.id == **id));
    broken
        .chain(clauses.map(|id| format!("unknown clause {id:?}")))
        .chain(readings.map(|id| format!("unknown reading {id:?}")))
        .chain(needless_options(case, suite).map(|name| format!("needless option {name:?}")))
        .collect()
}

/// The options without which the reference gives the same result. Each makes `check` skip the case,
/// for no gain, with every subject that lacks the option.
///
/// A case about a limit, a convention or the option itself may be there to show that an option
/// changes nothing, so it is spared. So is one that another case repeats without the option.
fn needless_options<'a>(case: &'a Case, suite: &'a Suite) -> impl Iterator<Item = &'a str> {
    let request = &case.request;
    let names = |clause: &str| case.clauses.iter().any(|id| id == clause);
    let is_spared = names("limits") || suite.level_of(case) == Level::Convention;
    let result = |options: &Options| {
        let mut options = request.examiner().budget().overlaid(options);
        options.retain(|name| request.codec.option(name, request.direction).is_some());
        Request { options, ..request.clone() }.convert()
    };
    request.options.iter().map(|(name, _)| name).filter(move |&name| {
        let mut fewer = request.options.clone();
        fewer.retain(|other| other != name);
        let is_plainer = |other: &Request| {
            other.job() == request.job()
                && (&other.options, &other.input) == (&fewer, &request.input)
        };
        !is_spared
            && !names(name)
            && result(&fewer) == result(&request.options)
            && !suite.cases.iter().any(|other| is_plainer(&other.request))
    })
}

/// A clause, and how many cases name it.
pub(crate) struct Covered<'a> {
    pub family: &'static str,
    pub clause: &'a Clause,
    pub cases: usize,
}

/// Every clause of each family that the suite has a case of.
pub(crate) fn coverage(suite: &Suite) -> Vec<Covered<'_>> {
    let mut rows = Vec::new();
    for family in FAMILIES.iter().map(|family| family.name) {
        let own: Vec<_> = suite.cases.iter().filter(|case| case.family() == family).collect();
        for clause in suite.clauses_of(family).filter(|_| !own.is_empty()) {
            let naming = own.iter().filter(|case| case.clauses.contains(&clause.id));
            rows.push(Covered { family, clause, cases: naming.count() });
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::catalog;
    use crate::harness::vectors::Expectation;
    use crate::pipeline::examiner::Standing;

    #[test]
    fn the_built_in_cases_are_clean() {
        assert_eq!(lint(&Suite::built_in()), Vec::<String>::new());
    }

    #[test]
    fn every_clause_has_a_case() {
        let suite = Suite::built_in();
        let bare: Vec<_> = coverage(&suite)
            .into_iter()
            .filter(|row| row.cases == 0)
            .map(|row| &row.clause.id)
            .collect();
        assert!(bare.is_empty(), "no case for {bare:?}");
    }

    /// Otherwise `diff` would withhold an input from a subject that `check` gives it, or the reverse.
    #[test]
    fn a_case_is_wide_when_the_examiner_says_so() {
        let suite = Suite::built_in();
        let disagrees = |case: &&Case| match case.request.examiner().standing(&case.request) {
            Standing::Wide => !case.wide,
            Standing::Covered | Standing::Refusable(_) => case.wide,
            Standing::Recommended | Standing::Convention => false,
        };
        let cases = suite.cases.iter().map(AsRef::as_ref);
        let ids: Vec<_> = cases.filter(disagrees).map(|case| &case.id).collect();
        assert!(ids.is_empty(), "{ids:?}");
    }

    /// The default level, `required`, is for users' files. Ours must have been thought about.
    #[test]
    fn every_built_in_clause_states_its_level() {
        for family in FAMILIES {
            let path =
                format!("{}/vectors/{}/clauses.toml", env!("CARGO_MANIFEST_DIR"), family.name);
            let book: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
            for clause in book["clause"].as_array().unwrap() {
                assert!(clause.get("level").is_some(), "{}: {}", family.name, clause["id"]);
            }
        }
    }

    #[test]
    fn every_codec_has_cases_under_its_own_id() {
        let suite = Suite::built_in();
        for codec in catalog::codecs() {
            for id in suite.select([codec.id]).expect(codec.id).ids() {
                assert!(
                    id.starts_with(&format!("{}/", codec.id)),
                    "{id} is a case of {}",
                    codec.id
                );
            }
        }
    }

    /// A subject may spell an output in any way that the document allows, so `check` does not hold
    /// the reference to our own choices, such as the unused bits of a GSM footer.
    #[test]
    fn the_reference_writes_the_very_output_that_each_case_gives() {
        let differs = |case: &&Arc<Case>| match &case.expectation {
            Expectation::Output(expected) => {
                case.request.convert().unwrap().trim_ascii_end() != expected.trim_ascii_end()
            }
            _ => false,
        };
        let cases = Suite::shipped().cases.iter();
        assert_eq!(Vec::from_iter(cases.filter(differs).map(|case| &case.id)), [""; 0]);
    }

    /// A trace takes the slow paths, which the vectors would otherwise never reach.
    #[test]
    fn traced_runs_agree_and_name_only_known_clauses() {
        let suite = Suite::built_in();
        for case in suite.cases.iter().filter(|case| case.request.input.len() < 2000) {
            let explanation = case.request.explain(300);
            for id in explanation.trace.steps().iter().flat_map(|step| step.clauses()).copied() {
                assert!(
                    suite.clauses_of(case.family()).any(|clause| clause.id == id),
                    "{id} in {}",
                    case.id
                );
            }
            assert_eq!(
                explanation.error.map_or(Ok(explanation.output), Err),
                case.request.convert(),
                "{}",
                case.id
            );
        }
    }
}
