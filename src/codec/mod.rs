//! The formats: functions on slices that know nothing of files or of the harness.

pub mod diropql;
pub mod gsm0342;
pub mod ldude;
pub mod scsu;
pub(crate) mod show;
pub mod trace;
pub mod yudit;

/// What the error of every format can tell a program, beside its message for people.
pub trait Diagnostic: std::error::Error {
    /// A stable name for the kind of error, such as `reserved-byte`. Vectors refer to it.
    fn kind(&self) -> &'static str;

    /// The byte of the input at which the error lies, counted from 0, if it has a place.
    fn offset(&self) -> Option<u64>;
}
