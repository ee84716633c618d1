//! What the harness must know of this family to judge an answer and to explain it.

use crate::catalog::examiner::Examiner;

pub(super) struct Ldude;

impl Examiner for Ldude {}
