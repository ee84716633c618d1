//! Yudit binary maps.
