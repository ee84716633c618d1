//! A set of cases, and the clauses they exercise.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use wildmatch::WildMatch;

use super::exam::{Reach, Settings};
use super::judge::Strictness;
use super::memo::Memo;
use super::subject::{InProcess, KnownFailure};
use super::vectors::{Case, Clause, ClauseBook, Level, folder};
use super::{Error, Implementation, Report, check, diff};
use crate::catalog;
use crate::input::Suggestion;
use crate::pipeline::{Options, RunError};

/// Conformance cases. Cloning one is cheap.
#[derive(Debug, Clone, Default)]
pub struct Suite {
    pub(crate) cases: Vec<Arc<Case>>,
    /// One for each family; a user's own come before the built-in ones.
    pub(crate) books: Vec<Arc<ClauseBook>>,
    pub(crate) known_failures: Vec<KnownFailure>,
    settings: Settings,
    /// Its clones share this.
    pub(crate) memo: Arc<Memo>,
}

impl Suite {
    /// Every case that ships with the crate.
    pub fn built_in() -> Self {
        Self { memo: Arc::default(), ..Self::shipped().clone() }
    }

    pub(crate) fn shipped() -> &'static Self {
        static BUILT_IN: LazyLock<Suite> = LazyLock::new(|| {
            folder::built_in()
                .unwrap_or_else(|error| panic!("a built-in vector is broken: {error}"))
        });
        &BUILT_IN
    }

    /// The cases of one vector file, or of every vector file in and below a folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let suite = Self::load_with_repeats(path.as_ref()).map_err(Error)?;
        if let Some(case) = suite.repeated_ids().next() {
            let message = format!("{}: the id {:?} is used twice", case.file, case.id);
            return Err(Error(RunError::invalid("malformed-file", None, message)));
        }
        Ok(suite)
    }

    pub(crate) fn load_with_repeats(path: &Path) -> Result<Self, RunError> {
        let mut suite = folder::on_disk(path)?;
        suite.books.extend(folder::built_in_books()?);
        Ok(suite)
    }

    pub(crate) fn repeated_ids(&self) -> impl Iterator<Item = &Arc<Case>> {
        let mut seen = HashSet::new();
        self.cases.iter().filter(move |case| !seen.insert(&case.id))
    }

    /// Keeps the cases that any filter selects; with no filter, all of them.
    ///
    /// A filter is a codec id, which selects exactly that codec, or a glob over case ids, in
    /// which `*` also matches `/`. One that selects nothing is an error.
    pub fn select(
        &self,
        filters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let filters: Vec<_> = filters.into_iter().collect();
        Ok(if filters.is_empty() { self.clone() } else { self.keeping(self.matches(&filters)?) })
    }

    /// Leaves out the cases that any filter selects. A filter is as for [`select`](Self::select).
    pub fn exclude(
        &self,
        filters: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let matches = self.matches(&filters.into_iter().collect::<Vec<_>>())?;
        Ok(self.keeping(matches.into_iter().map(|matches| !matches).collect()))
    }

    /// Lists the cases whose ids match a glob as known to fail. One that passes then fails the run,
    /// so that the list stays true.
    #[must_use]
    pub fn known_failure(mut self, glob: &str, reason: &str) -> Self {
        let cases = vec![WildMatch::new(glob)];
        self.known_failures.push(KnownFailure { cases, reason: reason.to_owned() });
        self
    }

    /// Makes a lenient verdict fail too, and have a cause, as `--strict` does.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.settings.strictness = Strictness::Strict;
        self
    }

    /// Also gives a stage the inputs that no real file holds, as `--wide` does.
    #[must_use]
    pub fn wide(mut self) -> Self {
        self.settings.reach = Reach::Wide;
        self
    }

    fn keeping(&self, kept: Vec<bool>) -> Self {
        let cases = self.cases.iter().zip(kept).filter(|(_, kept)| *kept);
        Self {
            memo: self.memo.clone(),
            cases: cases.map(|(case, _)| case.clone()).collect(),
            books: self.books.clone(),
            known_failures: self.known_failures.clone(),
            settings: self.settings,
        }
    }

    /// For each case, whether a filter selects it.
    fn matches(&self, filters: &[impl AsRef<str>]) -> Result<Vec<bool>, Error> {
        let mut selected = vec![false; self.cases.len()];
        for filter in filters.iter().map(AsRef::as_ref) {
            let (codec, glob) = (catalog::find(filter).ok(), WildMatch::new(filter));
            let matches = |case: &Case| match codec {
                Some(codec) => case.request.codec.id == codec.id,
                None => glob.matches(&case.id),
            };
            let mut places =
                (0..self.cases.len()).filter(|&place| matches(&self.cases[place])).peekable();
            if places.peek().is_none() {
                let names = self.cases.iter().flat_map(|case| [case.request.codec.id, &case.id]);
                let suggestion = Suggestion::among(filter, names);
                return Err(Error(RunError::usage(format_args!(
                    "no case matches {filter:?}{suggestion}"
                ))));
            }
            places.for_each(|place| selected[place] = true);
        }
        Ok(selected)
    }

    /// The id of every case, in order.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.cases.iter().map(|case| case.id.as_str())
    }

    /// Runs every case, in parallel. There is no time-out in process.
    pub fn check(&self, implementation: &impl Implementation) -> Report {
        check::check(self, &[&InProcess { name: "", implementation }], self.settings, &|| ())
    }

    /// Compares an implementation with the reference on generated inputs, as `textpress diff` does
    /// with this codec, `--seed` and `--cases`. The suite gives only its rules and settings.
    pub fn diff(
        &self,
        codec: &str,
        seed: u64,
        cases: usize,
        implementation: &impl Implementation,
    ) -> Result<Report, Error> {
        let plan =
            diff::Plan::new(catalog::find(codec).map_err(Error)?, Options::default(), seed, cases);
        let subject = InProcess { name: "", implementation };
        Ok(diff::diff(&plan.map_err(Error)?, self, &[&subject], self.settings, &|_| ()))
    }

    pub(crate) fn clause(&self, family: &str, id: &str) -> Option<&Clause> {
        self.books_of(family).flat_map(|book| &book.clauses).find(|clause| clause.id == id)
    }

    /// A case binds as weakly as the weakest clause that it names.
    pub(crate) fn level_of(&self, case: &Case) -> Level {
        self.clauses(case).map(|clause| clause.level).min().unwrap_or_default()
    }

    pub(crate) fn books_of(&self, family: &str) -> impl Iterator<Item = &ClauseBook> {
        self.books.iter().map(Arc::as_ref).filter(move |book| book.family == family)
    }

    /// Whether some clause names this codec as its stage.
    pub(crate) fn is_stage(&self, codec: &str) -> bool {
        let mut clauses = self.books.iter().flat_map(|book| &book.clauses);
        clauses.any(|clause| clause.stage.as_deref() == Some(codec))
    }

    /// The clauses of a family, each once.
    #[cfg(feature = "cli")]
    pub(crate) fn clauses_of(&self, family: &str) -> impl Iterator<Item = &Clause> {
        let mut seen = HashSet::new();
        self.books_of(family)
            .flat_map(|book| &book.clauses)
            .filter(move |clause| seen.insert(&clause.id))
    }

    /// The known clauses that a case names.
    pub(crate) fn clauses<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = &'a Clause> {
        case.clauses.iter().filter_map(|id| self.clause(case.family(), id))
    }
}
