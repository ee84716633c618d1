//! ldude.
