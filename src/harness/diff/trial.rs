//! One generated input: what the reference expects of it, and what the subject does.

use std::collections::{BTreeSet, HashSet};

use arbitrary::Unstructured;

use super::Plan;
use crate::catalog::{Blame, Direction, Options, Spelling};
use crate::harness::judge::{Judgement, Problem, judge};
use crate::harness::report::finding::traced;
use crate::harness::run::Subject;
use crate::harness::vectors::{Duty, Expectation, Refusal};
use crate::harness::{Answer, Request, Suite};

/// How often a case is drawn again when the subject cannot be given it.
const DRAWS: usize = 24;
const TRACED_STEPS: usize = 2000;

/// The clauses that a trace names.
pub(super) type Clauses = BTreeSet<&'static str>;

pub(super) enum Tried {
    Agreed(Clauses),
    Disagreed(Box<Disagreement>),
    Lenient,
    Skipped,
}

#[derive(Clone)]
pub(super) struct Disagreement {
    pub request: Request,
    pub expectation: Expectation,
    pub problem: Problem,
    pub clauses: Clauses,
    /// What the generator made the first input from.
    pub entropy: Vec<u8>,
}

impl Disagreement {
    /// What went wrong, without the particulars. Shrinking keeps it the same.
    pub fn symptom(&self) -> (Direction, &'static str, Option<&str>) {
        let kind = match (&self.expectation, &self.problem) {
            (Expectation::Reject(refusal), _) => Some(refusal.kind.as_str()),
            _ => None,
        };
        let what = match self.problem {
            // One slip of an encoder gives either, depending on the text after it.
            Problem::Undecodable(..) | Problem::DecodesWrongly { .. } => "wrong encoding",
            ref problem => problem.headline(),
        };
        (self.request.direction, what, kind)
    }
}

pub(super) struct Trials<'a> {
    pub plan: &'a Plan,
    subject: &'a dyn Subject,
    /// The kinds of rejection that some vector shows the document to demand.
    demanded: HashSet<String>,
}

impl<'a> Trials<'a> {
    pub fn new(plan: &'a Plan, subject: &'a dyn Subject) -> Self {
        let suite = Suite::built_in();
        let own = suite.cases.iter().filter(|case| case.family() == plan.codec.family().name);
        let demanded = own.filter_map(|case| match &case.expectation {
            Expectation::Reject(Refusal { kind, duty: Duty::Required, .. }) => Some(kind.clone()),
            _ => None,
        });
        Self { plan, subject, demanded: demanded.collect() }
    }

    /// Case `number` depends on the seed alone, not on which thread takes it.
    pub fn generate_and_try(&self, number: u64) -> Tried {
        let mut random =
            fastrand::Rng::with_seed(fastrand::Rng::with_seed(self.plan.seed).u64(..) ^ number);
        let mut random = random.fork();
        for _ in 0..DRAWS {
            let direction = if random.bool() { Direction::Encode } else { Direction::Decode };
            let options = self.draw_options(direction, &mut random);
            let longest = 16 << random.usize(0..7);
            let mut entropy = vec![0; random.usize(longest / 4..longest)];
            random.fill(&mut entropy);
            let Some(request) = self.generate(direction, options, &entropy) else { continue };
            match self.attempt(request) {
                Tried::Skipped => {}
                Tried::Disagreed(found) => {
                    return Tried::Disagreed(Box::new(Disagreement { entropy, ..*found }));
                }
                tried => return tried,
            }
        }
        Tried::Skipped
    }

    fn draw_options(&self, direction: Direction, random: &mut fastrand::Rng) -> Options {
        let codec = self.plan.codec;
        let fixed = self.plan.options_for(direction);
        let mut options = Options::default();
        // One draw in four adds no options, since a plain command can be given none.
        if self.plan.generates_options && random.u8(0..4) > 0 {
            let mut entropy = [0; 512];
            random.fill(&mut entropy);
            options = (codec.generator.options)(&mut Unstructured::new(&entropy), direction)
                .unwrap_or_default();
        }
        options.overlaid(&fixed).overlaid(&self.subject.implied_options(codec, direction))
    }

    pub fn generate(
        &self,
        direction: Direction,
        options: Options,
        entropy: &[u8],
    ) -> Option<Request> {
        let codec = self.plan.codec;
        let input =
            (codec.generator.input)(&mut Unstructured::new(entropy), direction, &options).ok()?;
        Some(Request { codec, direction, options, input })
    }

    pub fn attempt(&self, request: Request) -> Tried {
        let Some(expectation) = self.expectation(&request) else { return Tried::Skipped };
        let answer = self.subject.ask(&request);
        let output =
            if let Answer::Output(output) = &answer { Some(output.as_slice()) } else { None };
        let to_trace = traced(&request, output);
        let clauses = || {
            to_trace
                .explain(TRACED_STEPS)
                .trace
                .steps()
                .iter()
                .filter_map(|step| step.clause())
                .collect()
        };
        match judge(&request, &expectation, answer) {
            Judgement::NotAsked => Tried::Skipped,
            Judgement::Right => Tried::Agreed(clauses()),
            Judgement::Wrong(problem) if !self.plan.strictness.fails(problem.verdict()) => {
                Tried::Lenient
            }
            Judgement::Wrong(problem) => Tried::Disagreed(Box::new(Disagreement {
                clauses: clauses(),
                request,
                expectation,
                problem,
                entropy: Vec::new(),
            })),
        }
    }

    /// Nothing, where the reference stops for a reason of its own and not of the format's.
    fn expectation(&self, request: &Request) -> Option<Expectation> {
        match request.convert() {
            Ok(output)
                if request.direction == Direction::Encode
                    && request.codec.spelling == Spelling::Free =>
            {
                let decoded = request.reading_back(&output).convert().ok()?;
                Some(Expectation::DecodesTo { decoded, start: Vec::new() })
            }
            Ok(output) => Some(Expectation::Output(output)),
            Err(fault) if fault.blame != Blame::Input || fault.is_ours() => None,
            Err(fault) => {
                let duty =
                    if self.demanded.contains(fault.kind) { Duty::Required } else { Duty::Open };
                Some(Expectation::Reject(Refusal {
                    kind: fault.kind.to_owned(),
                    offset: fault.offset,
                    duty,
                    meaning: None,
                }))
            }
        }
    }
}
