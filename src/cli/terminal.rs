//! Standard error: messages and progress.

use std::fmt::Display;
use std::io::Write;

use anstyle::Style;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::harness::report::{BAD, CAUTION, HEADING, inert};
use crate::pipeline::Notice;

pub(super) fn error(message: impl Display) {
    say(BAD, "error", message);
}

pub(super) fn warning(message: impl Display) {
    say(CAUTION, "warning", message);
}

pub(super) fn remark(label: &str, message: impl Display) {
    say(HEADING, label, message);
}

pub(super) fn notice(notice: Notice) {
    match notice {
        Notice::Warning(message) => warning(message),
        Notice::FailedLine(fault) => error(fault),
    }
}

fn say(style: Style, label: &str, message: impl Display) {
    let line = format!("{style}{label}:{style:#} {}\n", inert(&message.to_string()));
    // There is nowhere left to report that this failed.
    let _ = anstream::stderr().write_all(line.as_bytes());
}

/// A bar that shows only on a terminal, and goes when it is dropped.
pub(super) fn progress(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}")
        .unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(steps as u64).with_style(style).with_finish(ProgressFinish::AndClear)
}
