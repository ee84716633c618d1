//! Output that is passed on while it is made, since it can be far larger than the input.

use std::fmt;
use std::ops::ControlFlow;

use crate::pipeline::{Converter, Drain, Piece, Remarks, RunError};

/// Text is passed on in pieces of about this size.
const PIECE: usize = 64 * 1024;

/// A converter's output, and the way to pass it on.
pub(super) struct Spill<'a> {
    pub output: &'a mut Vec<u8>,
    pub outlet: Outlet<'a>,
}

/// A [`Drain`] for callers that cannot return its fault.
pub(super) struct Outlet<'a> {
    drain: Drain<'a>,
    result: Result<(), RunError>,
}

impl Outlet<'_> {
    pub fn offer(&mut self, output: &mut Vec<u8>) -> ControlFlow<()> {
        self.result = (self.drain)(output);
        if self.result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl Spill<'_> {
    /// Writes `item` and a line end.
    pub fn line(&mut self, item: impl fmt::Display) {
        // Only the drain can fail, and the outlet keeps its fault.
        let _ = fmt::write(self, format_args!("{item}\n"));
    }
}

impl fmt::Write for Spill<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.output.extend_from_slice(text.as_bytes());
        if self.output.len() >= PIECE && self.outlet.offer(self.output).is_break() {
            return Err(fmt::Error);
        }
        Ok(())
    }
}

/// Makes a converter of a function on whole items.
pub(super) fn spilling(
    convert: impl FnMut(&[u8], &mut Spill<'_>, &mut Remarks) -> Result<(), RunError> + 'static,
) -> Box<dyn Converter> {
    Box::new(Spilling(convert))
}

struct Spilling<F>(F);

impl<F> Converter for Spilling<F>
where
    F: FnMut(&[u8], &mut Spill<'_>, &mut Remarks) -> Result<(), RunError>,
{
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError> {
        self.convert_draining(piece, output, remarks, &mut |_| Ok(()))
    }

    fn convert_draining(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
        drain: Drain<'_>,
    ) -> Result<(), RunError> {
        let mut spill = Spill { output, outlet: Outlet { drain, result: Ok(()) } };
        (self.0)(piece.bytes(), &mut spill, remarks).and(spill.outlet.result)
    }
}
