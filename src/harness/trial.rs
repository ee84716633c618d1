//! A *trial* is a case, the way in which it is given to a subject, and its level. The level says
//! whether the expected result is required, recommended, or only a convention of ours.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use arbitrary::Unstructured;

use super::vectors::{Case, Duty, Expectation, Level, Manner, Refusal};
use super::{Delivery, Direction, Request, Suite};
use crate::pipeline::examiner::Standing;
use crate::pipeline::{Codec, Options, RunError, Value};

#[derive(Debug, Clone)]
pub(crate) struct Trial {
    pub case: Arc<Case>,
    /// That of the weakest clause that the case rests on.
    pub level: Level,
    pub manner: Manner,
}

/// A [`Manner`] without its particulars.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Way {
    Whole,
    Pieces,
    Buffer,
    Long,
    Reused,
    After,
}

impl Trial {
    pub fn listed(case: &Arc<Case>, suite: &Suite) -> Self {
        Self { case: case.clone(), level: suite.level_of(case), manner: Manner::Whole }
    }

    /// The trial of any input, with the reference as the oracle. There is none where the
    /// reference's result is its own choice and not the document's.
    pub fn of(request: Request) -> Option<Self> {
        let standing = request.examiner().standing(&request);
        if standing == Standing::Convention {
            return None;
        }
        let (expectation, level) = expectation(&request, &standing)?;
        let level = match standing {
            Standing::Recommended => level.min(Level::Recommended),
            _ => level,
        };
        let mut case = Case::unlisted(request, expectation);
        case.may_reject = matches!(standing, Standing::Refusable(_)) && case.is_valid();
        case.wide = standing == Standing::Wide;
        Some(Self { case: Arc::new(case), level, manner: Manner::Whole })
    }

    pub fn request(&self) -> &Request {
        &self.case.request
    }

    pub fn in_manner(&self, manner: Manner) -> Self {
        Self { manner, ..self.clone() }
    }

    pub fn way(&self) -> Way {
        match self.manner {
            Manner::Whole => Way::Whole,
            Manner::Stretched(_) => Way::Long,
            Manner::Delivered(Delivery::Pieces(_)) => Way::Pieces,
            Manner::Delivered(Delivery::Buffer(_)) => Way::Buffer,
            Manner::Delivered(Delivery::Reused(_)) => Way::Reused,
            Manner::After(_) => Way::After,
        }
    }

    /// The case with the very input that the subject gets.
    pub fn written_out(&self) -> Arc<Case> {
        match &self.manner {
            Manner::Stretched(stretch) => Arc::new(self.case.stretched(stretch)),
            _ => self.case.clone(),
        }
    }

    /// How many bytes a reader must take in to understand it.
    pub fn size(&self) -> usize {
        let stretched = match &self.manner {
            Manner::Stretched(stretch) => stretch.input.len() * stretch.count,
            _ => 0,
        };
        let options = self.request().options.iter().map(|(_, value)| match value {
            Value::File(content) => 1 + content.len() / 16,
            Value::On | Value::Text(_) => 1,
        });
        self.request().input.len() + stretched + options.sum::<usize>()
    }
}

fn expectation(request: &Request, standing: &Standing) -> Option<(Expectation, Level)> {
    let expectation = match request.convert() {
        Ok(output) if request.has_free_spelling() => {
            let decoded = request.reading_back(&output).convert().ok()?;
            Expectation::DecodesTo { decoded, start: Vec::new() }
        }
        Ok(output) => Expectation::Output(output),
        Err(error) if error.is_ours() => return None,
        Err(RunError { kind, offset, .. }) => {
            let precedent = Precedent::of(request, kind);
            let (duty, meaning) = match standing {
                Standing::Refusable(meaning) => (Duty::Open, Some(meaning.clone())),
                _ => (precedent.map_or(Duty::Open, |precedent| precedent.duty), None),
            };
            let refusal = Refusal { kind: kind.to_owned(), offset, duty, meaning };
            let level = precedent.map_or(Level::Required, |precedent| precedent.level);
            return Some((Expectation::Reject(refusal), level));
        }
    };
    Some((expectation, Level::Required))
}

/// What the built-in vectors say of one kind of rejection.
pub(crate) struct Precedent {
    /// Required only if every one of them demands the rejection.
    duty: Duty,
    /// That of the firmest.
    level: Level,
    /// The main clause of each.
    pub clauses: Vec<&'static str>,
}

impl Precedent {
    /// That of the request's own codec, or else of its family.
    pub fn of(request: &Request, kind: &str) -> Option<&'static Self> {
        type ByKind = BTreeMap<&'static str, Precedent>;
        type Scope = (&'static str, Option<(&'static str, Direction)>);
        fn scopes(request: &Request) -> [Scope; 2] {
            let family = request.codec.family().name;
            [(family, Some(request.job())), (family, None)]
        }
        static ALL: LazyLock<BTreeMap<Scope, ByKind>> = LazyLock::new(|| {
            let (suite, mut all) = (Suite::shipped(), BTreeMap::<Scope, ByKind>::new());
            for case in &suite.cases {
                let Expectation::Reject(refusal) = &case.expectation else { continue };
                let level = suite.level_of(case);
                for scope in scopes(&case.request) {
                    let first = Precedent { duty: Duty::Required, level, clauses: Vec::new() };
                    let known = all.entry(scope).or_default().entry(&refusal.kind).or_insert(first);
                    if refusal.duty == Duty::Open || level != Level::Required {
                        known.duty = Duty::Open;
                    }
                    known.level = known.level.max(level);
                    known.clauses.extend(case.clauses.first().map(String::as_str));
                }
            }
            all
        });
        scopes(request).iter().find_map(|scope| ALL.get(scope)?.get(kind))
    }
}

/// Options from the codec's generator.
pub(crate) fn random_options(
    codec: &Codec,
    direction: Direction,
    random: &mut fastrand::Rng,
) -> Options {
    let mut entropy = [0; 512];
    random.fill(&mut entropy);
    (codec.generator.options)(&mut Unstructured::new(&entropy), direction).unwrap_or_default()
}

/// The same codec, direction and options, with an input from the codec's generator.
pub(crate) fn with_random_input(request: &Request, random: &mut fastrand::Rng) -> Option<Request> {
    let longest = 16 << random.u32(0..7);
    let mut entropy = vec![0; random.u32(longest / 4..longest) as usize];
    random.fill(&mut entropy);
    let generate = request.codec.generator.input;
    let input = generate(&mut Unstructured::new(&entropy), request.direction, &request.options);
    Some(request.with_input(input.ok()?))
}
