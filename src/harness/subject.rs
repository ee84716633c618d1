//! A *subject* is an implementation under test: Rust code in this process, or an outside program.

use std::panic::{AssertUnwindSafe, catch_unwind};

use wildmatch::WildMatch;

use super::{Answer, Delivery, Implementation, Request};
use crate::pipeline::{Codec, Direction, Options};

pub(crate) trait Subject: Sync {
    fn name(&self) -> &str;

    /// Opens a line to it. A long-lived child lives no longer than its line.
    fn open(&self) -> Box<dyn Line + '_>;

    fn lifetime(&self, request: &Request) -> Lifetime;

    /// False if it is known, without asking, that it lacks the codec, direction or options.
    fn could_take(&self, request: &Request) -> bool;

    fn follows_conventions(&self) -> bool {
        false
    }

    /// The options that it applies whether or not it is asked to.
    fn implied_options(&self, _: &Codec, _: Direction) -> Options {
        Options::default()
    }

    fn known_failures(&self) -> &[KnownFailure] {
        &[]
    }

    /// The most bytes that it may write for one request.
    fn max_reply(&self) -> u64 {
        u64::MAX
    }

    /// Each of its commands that could not be started, once.
    fn troubles(&self) -> Vec<String> {
        Vec::new()
    }

    /// What in the way that it is run may explain its failures.
    fn doubts(&self) -> Vec<String> {
        Vec::new()
    }

    /// The arguments that select it on the command line.
    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Takes one request after another.
pub(crate) trait Line {
    fn ask(&mut self, request: &Request, delivery: Option<&Delivery>) -> Answer;

    /// How many of the latest requests the child that would get the next one has answered.
    fn remembered(&self) -> usize {
        0
    }
}

/// How long the thing that answers a request lives, which tells what asking costs and whether one
/// request can affect the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lifetime {
    /// A function call.
    Call,
    /// A process for each request.
    Request,
    /// A long-lived child.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only the command starts programs")
    )]
    Line,
}

impl Lifetime {
    pub fn longest<'a>(subject: &dyn Subject, requests: impl Iterator<Item = &'a Request>) -> Self {
        requests.map(|request| subject.lifetime(request)).max().unwrap_or(Self::Call)
    }

    pub fn is_costly(self) -> bool {
        self == Self::Request
    }
}

/// Cases that a subject is known to fail.
#[derive(Debug, Clone)]
pub(crate) struct KnownFailure {
    pub cases: Vec<WildMatch>,
    pub reason: String,
}

impl KnownFailure {
    pub fn covers(&self, id: &str) -> bool {
        self.cases.iter().any(|glob| glob.matches(id))
    }
}

pub(crate) struct InProcess<'a, I> {
    pub name: &'a str,
    pub implementation: &'a I,
}

impl<I: Implementation> Subject for InProcess<'_, I> {
    fn name(&self) -> &str {
        self.name
    }

    fn open(&self) -> Box<dyn Line + '_> {
        Box::new(self)
    }

    fn lifetime(&self, _: &Request) -> Lifetime {
        Lifetime::Call
    }

    fn could_take(&self, request: &Request) -> bool {
        request.options.iter().all(|(name, _)| self.implementation.takes_option(name))
    }

    fn follows_conventions(&self) -> bool {
        self.implementation.follows_conventions()
    }
}

impl<I: Implementation> Line for &InProcess<'_, I> {
    fn ask(&mut self, request: &Request, delivery: Option<&Delivery>) -> Answer {
        if !self.could_take(request) {
            return Answer::Unsupported;
        }
        let answer = || match delivery {
            Some(delivery) => self.implementation.answer_by(request, delivery),
            None => self.implementation.answer(request),
        };
        catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let message = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Answer::Crashed(format!("it panicked: {message}"))
        })
    }
}
