//! Aligned tables. Every trace that is shown as a table is laid out here.

use unicode_width::UnicodeWidthStr;

use super::{HEADING, Palette, QUIET, inert};
use crate::codec::trace::Step;
#[cfg(feature = "cli")]
use crate::codec::trace::Trace;

/// A longer cell pushes its neighbours aside, so that it does not widen every row.
const WIDEST_COLUMN: usize = 60;

/// One line for the heading, and one for each row.
pub(crate) fn table(heading: &[&str], rows: &[Vec<String>], palette: Palette) -> Vec<String> {
    let heading = heading.iter().map(|name| name.to_string()).collect();
    let rows: Vec<Vec<_>> = [&heading]
        .into_iter()
        .chain(rows)
        .map(|row| row.iter().map(|cell| inert(cell)).collect())
        .collect();
    let width = |column: usize| {
        let widths = rows.iter().filter_map(|row| Some(row.get(column)?.width()));
        widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |(number, row): (usize, &Vec<String>)| {
        let padded = |(cell, width): (&String, &usize)| {
            format!("{cell}{}  ", " ".repeat(width.saturating_sub(cell.width())))
        };
        let line: String = row.iter().zip(&widths).map(padded).collect();
        if number == 0 { palette.paint(QUIET, line.trim_end()) } else { line.trim_end().to_owned() }
    };
    rows.iter().enumerate().map(line).collect()
}

/// Each run of like steps as a table, under the name of its stage.
#[cfg(feature = "cli")]
pub(crate) fn trace(trace: &Trace, palette: Palette) -> Vec<String> {
    let mut lines = steps(trace.steps(), palette);
    if trace.omitted() > 0 {
        lines.push(palette.paint(QUIET, format_args!("({} more steps)", trace.omitted())));
    }
    lines
}

pub(super) fn steps(steps: &[Step], palette: Palette) -> Vec<String> {
    let names = |step: &Step| step.fields().map(|(name, _)| name).collect::<Vec<_>>();
    let mut lines = Vec::new();
    let mut stage = None;
    for run in steps.chunk_by(|one, next| one.stage() == next.stage() && names(one) == names(next))
    {
        if stage.replace(run[0].stage()) != Some(run[0].stage()) {
            lines.push(palette.paint(HEADING, run[0].stage()));
        }
        let values =
            run.iter().map(|step| step.fields().map(|(_, value)| value.to_owned()).collect());
        lines.extend(
            table(&names(&run[0]), &values.collect::<Vec<_>>(), palette)
                .into_iter()
                .map(|line| format!("  {line}")),
        );
    }
    lines
}
