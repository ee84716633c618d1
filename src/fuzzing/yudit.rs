//! Fuzz properties.

use super::Target;

pub(super) const TARGETS: &[Target] = &[];
