//! Remembers the trials of recent inputs. Most inputs of a run come again for the next subject, and
//! the reference's result and the facts of an input cost far more than most subjects' answers.

use std::collections::HashMap;
use std::mem;
use std::sync::{Mutex, PoisonError};

use super::trial::Trial;
use super::{Direction, Request};
use crate::pipeline::Options;

/// An input is forgotten once between one and two times so many others have been asked for.
const GENERATION: usize = 6000;
/// The most bytes of an input and its result together.
const LARGEST: usize = 4096;

type Trials = HashMap<(&'static str, Direction, Options, Vec<u8>), Option<Trial>>;

/// The newer generation, and the older.
#[derive(Default)]
pub(crate) struct Memo(Mutex<[Trials; 2]>);

impl std::fmt::Debug for Memo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Memo").finish_non_exhaustive()
    }
}

impl Memo {
    /// What [`Trial::of`] gives.
    pub fn trial(&self, request: Request) -> Option<Trial> {
        if request.input.len() > LARGEST {
            return Trial::of(request);
        }
        let Request { codec, direction, options, input } = request.clone();
        let key = (codec.id, direction, options, input);
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().iter_mut().find_map(|trials| trials.remove(&key));
        let trial = known.unwrap_or_else(|| Trial::of(request));
        if trial.as_ref().is_none_or(|it| it.size() + it.case.expectation.bytes().len() <= LARGEST)
        {
            let [newer, older] = &mut *lock();
            if newer.len() == GENERATION {
                *older = mem::take(newer);
            }
            newer.insert(key, trial.clone());
        }
        trial
    }
}
