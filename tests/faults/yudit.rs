//! yudit.
