//! Differential testing: generated inputs, with the reference as the oracle.

use std::collections::BTreeMap;

use arbitrary::Unstructured;

use super::column::{Column, Validity};
use super::diagnosis::{Generator, Source};
use super::exam::{Exam, Outcome, Settings, Sitting, is_interrupted};
use super::subject::{Lifetime, Subject};
use super::trial::{Trial, random_options, with_random_input};
use super::vectors::Manner;
use super::{Report, Request, Suite, Verdict, control};
use crate::pipeline::{Codec, Conversion, Direction, Options, RunError};

/// How often an input is drawn again when the subject cannot be given it.
const DRAWS: u64 = 24;
/// Inputs are tried in rounds of this many. The first round is kept whole for the diagnosis, and of
/// the others as many failures again, so that a long run takes no more memory than a short one.
const ROUND: usize = 4096;
/// The most that short inputs, long vectors and other vectors take of a run, in percent.
const SHORT_SHARE: usize = 40;
const LONG_SHARE: usize = 2;
const VECTOR_SHARE: usize = 28;

/// What `diff` tries.
#[derive(Clone)]
pub(crate) struct Plan {
    pub codec: &'static Codec,
    /// Options that the user fixed.
    pub options: Options,
    /// Whether others are generated beside them.
    generates_options: bool,
    pub seed: u64,
    pub cases: usize,
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} inputs of {} from seed {}", self.cases, self.codec.id, self.seed)
    }
}

impl Plan {
    /// Tries the fixed options, since wrong ones would only show as skipped cases. If the codec
    /// needs more than those, such as a map, the rest are generated.
    pub fn new(
        codec: &'static Codec,
        options: Options,
        seed: u64,
        cases: usize,
    ) -> Result<Self, RunError> {
        let mut plan = Self { codec, generates_options: options.is_empty(), options, seed, cases };
        for &direction in Direction::BOTH {
            let fixed = plan.options_for(direction);
            if let Err(error) = Conversion::new(codec, direction, &fixed) {
                let simplest = (codec.generator.options)(&mut Unstructured::new(&[]), direction);
                let completed = simplest.unwrap_or_default().overlaid(&fixed);
                Conversion::new(codec, direction, &completed).map_err(|_| error)?;
                plan.generates_options = true;
            }
        }
        Ok(plan)
    }

    /// The fixed options that apply in a direction.
    fn options_for(&self, direction: Direction) -> Options {
        let mut options = self.options.clone();
        options.retain(|name| self.codec.option(name, direction).is_some());
        options
    }
}

/// `progress` is told of each input as it is done.
pub(crate) fn diff(
    plan: &Plan,
    suite: &Suite,
    subjects: &[&dyn Subject],
    settings: Settings,
    progress: &(dyn Fn(&Outcome) + Sync),
) -> Report {
    let column = |&subject: &&dyn Subject| {
        Run { plan, exam: Exam { subject, suite, settings } }.column(progress)
    };
    Report::new(suite, subjects.iter().map(column).collect(), settings, Some(plan.clone()))
}

struct Run<'a> {
    plan: &'a Plan,
    exam: Exam<'a>,
}

impl Run<'_> {
    fn column(&self, progress: &(dyn Fn(&Outcome) + Sync)) -> Column {
        let (plan, exam) = (self.plan, self.exam);
        let bare = |&direction: &Direction| {
            Request::new(plan.codec, direction, Options::default(), Vec::new())
        };
        let bare: Vec<_> = Direction::BOTH.iter().map(bare).collect();
        let lifetime = Lifetime::longest(exam.subject, bare.iter());
        let chosen = self.chosen_inputs();
        let (mut kept, mut dropped) = (Vec::new(), Vec::<(Validity, Verdict, usize)>::new());
        for start in (0..plan.cases).step_by(ROUND).take_while(|_| !is_interrupted()) {
            let round = exam.each(ROUND.min(plan.cases - start), lifetime, |sitting, place| {
                let outcome =
                    self.try_input(sitting, chosen.get(start + place), (start + place) as u64);
                outcome.inspect(progress)
            });
            for outcome in round {
                match outcome {
                    Some(one) if start == 0 || (exam.fails(&one) && kept.len() < 2 * ROUND) => {
                        kept.push(one)
                    }
                    None if is_interrupted() => {}
                    one => {
                        let class = one.map_or((Validity::Valid, Verdict::Skipped), |one| {
                            (Validity::of(&one), one.verdict)
                        });
                        match dropped.iter_mut().find(|known| (known.0, known.1) == class) {
                            Some(known) => known.2 += 1,
                            None => dropped.push((class.0, class.1, 1)),
                        }
                    }
                }
            }
        }
        control::void_blind_rejections(exam, &mut kept);
        Column { dropped, ..Column::diagnosed(exam, kept, Source::Generated(self)) }
    }

    /// The inputs that come before the random ones: short ones over boundary values, which show a
    /// buffer that is sized too small, and then vectors, which reach what chance seldom does.
    fn chosen_inputs(&self) -> Vec<Trial> {
        let (plan, suite) = (self.plan, Suite::shipped());
        let share = |percent: usize| plan.cases.saturating_mul(percent) / 100;
        let short = |&direction: &Direction| {
            let requests = plan.codec.examiner.short_inputs(plan.codec, direction);
            let settled = requests
                .into_iter()
                .map(|one| Request { options: self.settle(one.options, direction), ..one });
            settled.filter(|request| self.exam.subject.could_take(request)).collect()
        };
        let short = in_turn(Direction::BOTH.iter().map(short))
            .filter_map(|request| self.exam.suite.memo.trial(request));

        let mut by_rule: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let usable = suite.cases.iter().filter(|case| {
            self.covers(&case.request)
                && self.exam.subject.could_take(&case.request)
                && self.exam.excuse(&case.id).is_none()
        });
        let (long, plain): (Vec<_>, Vec<_>) =
            usable.partition(|case| matches!(case.manner, Manner::Stretched(_)));
        for case in plain {
            by_rule.entry((case.clauses.first(), case.request.direction)).or_default().push(case);
        }
        let mut random = fastrand::Rng::with_seed(plan.seed);
        by_rule.values_mut().for_each(|cases| random.shuffle(cases));
        let vectors = long
            .into_iter()
            .take(share(LONG_SHARE))
            .chain(in_turn(by_rule.into_values()).take(share(VECTOR_SHARE)));
        short
            .take(share(SHORT_SHARE))
            .chain(vectors.map(|case| Trial::listed(case, suite)))
            .collect()
    }

    /// Input `number` depends on the seed alone, not on which thread takes it.
    fn try_input(
        &self,
        sitting: &mut Sitting<'_>,
        chosen: Option<&Trial>,
        number: u64,
    ) -> Option<Outcome> {
        let drawn = (0..DRAWS).take_while(|_| !is_interrupted());
        let drawn = drawn
            .filter_map(|draw| self.exam.suite.memo.trial(self.generate(number * DRAWS + draw)?));
        let mut outcomes =
            chosen.cloned().into_iter().chain(drawn).map(|trial| sitting.examine(&trial));
        outcomes.find(|outcome| outcome.verdict != Verdict::Skipped)
    }

    fn generate(&self, number: u64) -> Option<Request> {
        let codec = self.plan.codec;
        let mut random =
            fastrand::Rng::with_seed(fastrand::Rng::with_seed(self.plan.seed).u64(..) ^ number)
                .fork();
        let direction = if random.bool() { Direction::Encode } else { Direction::Decode };
        let mut options = Options::default();
        // One draw in four adds no options, since a plain command can be given none.
        if self.plan.generates_options && random.u8(0..4) > 0 {
            options = random_options(codec, direction, &mut random);
        }
        let request = Request::new(codec, direction, self.settle(options, direction), Vec::new());
        self.exam.subject.could_take(&request).then(|| with_random_input(&request, &mut random))?
    }

    /// The options, with those that the user fixed and those that the subject always applies.
    fn settle(&self, options: Options, direction: Direction) -> Options {
        let implied = self.exam.subject.implied_options(self.plan.codec, direction);
        options.overlaid(&self.plan.options_for(direction)).overlaid(&implied)
    }
}

/// The first of each list, then the second of each, and so on.
fn in_turn<T>(lists: impl Iterator<Item = Vec<T>>) -> impl Iterator<Item = T> {
    let mut numbered: Vec<_> = lists.flat_map(|list| list.into_iter().enumerate()).collect();
    numbered.sort_by_key(|(place, _)| *place);
    numbered.into_iter().map(|(_, item)| item)
}

impl Generator for Run<'_> {
    fn draw(&self, number: u64) -> Option<Request> {
        self.generate(!number)
    }

    fn covers(&self, request: &Request) -> bool {
        let fixed = self.plan.options_for(request.direction);
        request.codec.id == self.plan.codec.id
            && fixed.iter().all(|(name, value)| request.options.get(name) == Some(value))
            && (self.plan.generates_options || request.options == fixed)
    }

    fn fixes(&self, option: &str) -> bool {
        self.plan.options.get(option).is_some()
    }
}
