//! A converter is a codec made ready to run: its direction and its options are fixed.

use super::error::RunError;
use crate::codec::trace::Trace;
use crate::input;
pub(crate) use crate::input::Place;

/// Converts one item after another, in one direction, with fixed options.
pub(crate) trait Converter {
    /// Appends to `output` what `piece` converts to; on an error, what came before it.
    ///
    /// After the last piece of an item, or an error, the next piece starts a new item.
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError>;

    /// As [`convert`](Self::convert), for a converter that passes its output on before it returns.
    fn convert_draining(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
        _drain: Drain<'_>,
    ) -> Result<(), RunError> {
        self.convert(piece, output, remarks)
    }

    fn intake(&self) -> Intake {
        Intake::Whole
    }
}

/// Takes the output so far out of the buffer, or leaves it to grow.
pub(crate) type Drain<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> Result<(), RunError>;

/// Makes a converter of a function on whole items.
pub(crate) fn whole_items(
    convert: impl FnMut(Piece<'_>, &mut Vec<u8>, &mut Remarks) -> Result<(), RunError> + 'static,
) -> Box<dyn Converter> {
    struct WholeItems<F>(F);

    impl<F> Converter for WholeItems<F>
    where
        F: FnMut(Piece<'_>, &mut Vec<u8>, &mut Remarks) -> Result<(), RunError>,
    {
        fn convert(
            &mut self,
            piece: Piece<'_>,
            output: &mut Vec<u8>,
            remarks: &mut Remarks,
        ) -> Result<(), RunError> {
            (self.0)(piece, output, remarks)
        }
    }

    Box::new(WholeItems(convert))
}

/// How much of an item a converter takes at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Intake {
    /// All of it, which `--max-input` bounds.
    Whole,
    /// About this many bytes at the most. Text is cut between characters.
    Pieces(usize),
}

/// A stretch of one item.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub content: Content<'a>,
    pub place: Place,
}

/// The input layer says when it has checked that a piece is UTF-8, so that nobody checks twice.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Content<'a> {
    Bytes(&'a [u8]),
    Text(&'a str),
}

impl<'a> Piece<'a> {
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { content: Content::Bytes(bytes), place: Place::Last }
    }

    pub fn bytes(self) -> &'a [u8] {
        match self.content {
            Content::Bytes(bytes) => bytes,
            Content::Text(text) => text.as_bytes(),
        }
    }

    pub fn text(self) -> Result<&'a str, RunError> {
        match self.content {
            Content::Bytes(bytes) => Ok(input::text::utf8(bytes)?),
            Content::Text(text) => Ok(text),
        }
    }

    pub fn is_last(self) -> bool {
        self.place == Place::Last
    }
}

/// What a conversion has to say beside its output.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    /// For standard error: one line each, in lower case, with no full stop.
    pub warnings: Vec<String>,
    /// Present when the caller wants the steps. It is an `Observer` either way.
    pub trace: Option<Trace>,
}
