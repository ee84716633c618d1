//! A set of cases, and the clauses they exercise.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use wildmatch::WildMatch;

use super::run::{self, InProcess, Report};
use super::vectors::{Case, Clause, ClauseBook, folder};
use super::{Error, Implementation};
use crate::catalog::{self, Fault};
use crate::input::Suggestion;

/// Conformance cases. Cloning one is cheap.
#[derive(Debug, Clone, Default)]
pub struct Suite {
    pub(crate) cases: Vec<Arc<Case>>,
    /// One for each family; a user's own come before the built-in ones.
    pub(crate) books: Vec<Arc<ClauseBook>>,
}

impl Suite {
    /// Every case that ships with the crate.
    pub fn built_in() -> Self {
        static BUILT_IN: LazyLock<Suite> = LazyLock::new(|| {
            folder::built_in()
                .unwrap_or_else(|fault| panic!("a built-in vector is broken: {fault}"))
        });
        BUILT_IN.clone()
    }

    /// The cases of one vector file, or of every vector file in and below a folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let suite = Self::load_with_repeats(path.as_ref()).map_err(Error)?;
        if let Some(case) = suite.repeated_ids().next() {
            let message = format!("{}: the id {:?} is used twice", case.file, case.id);
            return Err(Error(Fault::invalid("malformed-file", None, message)));
        }
        Ok(suite)
    }

    pub(crate) fn load_with_repeats(path: &Path) -> Result<Self, Fault> {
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
        let mut selected = vec![filters.is_empty(); self.cases.len()];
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
                return Err(Error(Fault::usage(format_args!(
                    "no case matches {filter:?}{suggestion}"
                ))));
            }
            places.for_each(|place| selected[place] = true);
        }
        let cases = self.cases.iter().zip(selected).filter(|(_, selected)| *selected);
        Ok(Self { cases: cases.map(|(case, _)| case.clone()).collect(), books: self.books.clone() })
    }

    /// The id of every case, in order.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.cases.iter().map(|case| case.id.as_str())
    }

    /// Runs every case, in parallel. There is no time-out in process.
    pub fn check(&self, implementation: &impl Implementation) -> Report {
        run::check(self, &[&InProcess { name: "", implementation }], run::default_jobs(), &|| ())
    }

    pub(crate) fn books_of(&self, family: &str) -> impl Iterator<Item = &ClauseBook> {
        self.books.iter().map(Arc::as_ref).filter(move |book| book.family == family)
    }

    /// The clauses of a family, each once.
    pub(crate) fn clauses_of(&self, family: &str) -> impl Iterator<Item = &Clause> {
        let mut seen = HashSet::new();
        self.books_of(family)
            .flat_map(|book| &book.clauses)
            .filter(move |clause| seen.insert(&clause.id))
    }

    /// The known clauses that a case names.
    pub(crate) fn clauses<'a>(&'a self, case: &'a Case) -> impl Iterator<Item = &'a Clause> {
        case.clauses
            .iter()
            .filter_map(|id| self.clauses_of(case.family()).find(|clause| clause.id == *id))
    }
}
