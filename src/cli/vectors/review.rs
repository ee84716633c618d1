//! Shows what depends on a clause or a reading, for whoever is about to change one.

use crate::catalog::FAMILIES;
use crate::harness::Suite;
use crate::harness::vectors::Case;
use crate::input::Suggestion;
use crate::pipeline::RunError;

/// The ids of the built-in cases that have a snapshot, one a line.
const SNAPSHOT_LISTS: [&str; FAMILIES.len()] = [
    include_str!("../../../snapshots/scsu/cases.txt"),
    include_str!("../../../snapshots/ldude/cases.txt"),
    include_str!("../../../snapshots/yudit/cases.txt"),
    include_str!("../../../snapshots/diropql/cases.txt"),
    include_str!("../../../snapshots/gsm0342/cases.txt"),
];

#[derive(clap::Args)]
pub(super) struct Grounds {
    /// Only the cases and snapshots that rest on this clause (repeatable)
    #[arg(long = "clause", value_name = "ID")]
    clauses: Vec<String>,
    /// Only the cases and snapshots that rest on this reading (repeatable)
    #[arg(long = "reading", value_name = "ID")]
    readings: Vec<String>,
}

impl Grounds {
    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty() && self.readings.is_empty()
    }

    /// Refuses an id that no family of the suite has, since an empty list would look like an answer.
    pub fn check(&self, suite: &Suite) -> Result<(), RunError> {
        let is_present = |family: &str| suite.cases.iter().any(|case| case.family() == family);
        let books = || suite.books.iter().filter(|book| is_present(&book.family));
        let clauses = books().flat_map(|book| &book.clauses).map(|clause| clause.id.as_str());
        let readings = books().flat_map(|book| &book.readings).map(|reading| reading.id.as_str());
        refuse_unknown("clause", &self.clauses, clauses.collect())?;
        refuse_unknown("reading", &self.readings, readings.collect())
    }

    /// Whether the case names any of the clauses or readings.
    pub fn are_named_by(&self, case: &Case) -> bool {
        case.clauses.iter().any(|id| self.clauses.contains(id))
            || case.readings.iter().any(|id| self.readings.contains(id))
    }

    /// The path of a built-in case's snapshot, if it has one that rests on these grounds. A trace
    /// may follow a clause that its case does not name.
    pub fn snapshot(&self, case: &Case) -> Option<String> {
        let mut listed = SNAPSHOT_LISTS.iter().flat_map(|list| list.lines());
        let is_traced = || {
            let trace = case.request.explain(super::STEPS).trace;
            let mut followed = trace.steps().iter().flat_map(|step| step.clauses());
            followed.any(|id| self.clauses.iter().any(|wanted| wanted == id))
        };
        (listed.any(|id| id == case.id) && (self.are_named_by(case) || is_traced()))
            .then(|| format!("snapshots/{}/{}.snap", case.family(), case.id.replace('/', "__")))
    }
}

fn refuse_unknown(kind: &str, wanted: &[String], known: Vec<&str>) -> Result<(), RunError> {
    let Some(id) = wanted.iter().find(|id| !known.contains(&id.as_str())) else { return Ok(()) };
    let suggestion = Suggestion::among(id, known);
    Err(RunError::usage(format_args!("no {kind} of these cases is called {id:?}{suggestion}")))
}
