//! The formats: functions on slices that know nothing of files or of the harness.
//!
//! # Incremental types
//!
//! The `Encoder` and `Decoder` types of [`scsu`], [`ldude`] and [`yudit`] take one *message* (a
//! stream, a text or a label) in pieces. You give each piece to `push`, and end the message with
//! `finish`. All of them keep this contract:
//!
//! 1. **The message may be cut anywhere.** The output and any error are the same as for the
//!    message in one piece. Output may lag behind the input until `finish`.
//! 2. **`finish` always makes the value new**, whether it succeeds or fails. The value keeps its
//!    options and forgets all else, so the next `push` starts a new message at offset 0.
//! 3. **An error ends the message.** Push no more of that message, and call `finish`. The output
//!    then holds all that came before the error and nothing that came after it.
//!
//! The families differ only in what they do between an error and that `finish`. The SCSU and
//! LDUDE types hold the error: `push` takes no more input, and every call that can fail returns
//! the same error, up to and including `finish`. The Yudit types are new as soon as they have
//! returned the error, so `finish` appends nothing and succeeds. Code that follows the third rule
//! works with both.
//!
//! ```
//! use textpress::codec::scsu::Decoder;
//!
//! let mut decoder = Decoder::default();
//! let mut decode = |message: &[u8]| {
//!     let mut text = String::new();
//!     let pushed = decoder.push(message, &mut text);
//!     let finished = decoder.finish(&mut text);
//!     pushed.and(finished).map(|()| text)
//! };
//! assert_eq!(decode(b"\x12\xB4\xB0")?, "да");
//! assert!(decode(b"\x12\x0C").is_err());
//! assert_eq!(decode(b"\xE9")?, "é");
//! # Ok::<(), textpress::codec::scsu::Error>(())
//! ```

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

    /// Whether the input only passes a limit of this implementation, and may be valid all the same.
    fn is_limit(&self) -> bool {
        false
    }
}
