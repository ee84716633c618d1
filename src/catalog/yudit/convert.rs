//! The converter of both directions.

use std::mem;

use super::{Loaded, hinted, settings};
use crate::codec::yudit::matcher::Input;
use crate::codec::yudit::stream::Stream;
use crate::codec::yudit::{self, Map, Settings, twin};
use crate::pipeline::{Converter, Direction, Intake, Options, Piece, Remarks, RunError};

const LARGEST_PIECE: usize = 128 * 1024;
/// A map with long results gets smaller pieces, so that the output of one stays below this.
const LARGEST_OUTPUT: usize = 4 << 20;

pub(super) fn prepare(
    direction: Direction,
    options: &Options,
) -> Result<Box<dyn Converter>, RunError> {
    let Loaded { file, map } = Loaded::from_options(options)?;
    let (direction, settings) = (direction.into(), settings(options));
    let stream = Stream::new(&map, direction, &settings).map_err(hinted)?;
    let piece = LARGEST_PIECE.min(LARGEST_OUTPUT / stream.max_expansion());
    Ok(Box::new(Mapping { stream, piece, direction, settings, file, map, traced: Vec::new() }))
}

impl From<Direction> for yudit::Direction {
    fn from(direction: Direction) -> Self {
        match direction {
            Direction::Encode => Self::Encode,
            Direction::Decode => Self::Decode,
        }
    }
}

struct Mapping {
    stream: Stream,
    piece: usize,
    direction: yudit::Direction,
    settings: Settings,
    /// The map's bytes, until a trace has shown their structure.
    file: Vec<u8>,
    map: Map,
    /// The item so far, when it is traced: the twin that tells the steps takes it whole.
    traced: Vec<u8>,
}

impl Converter for Mapping {
    fn convert(
        &mut self,
        piece: Piece<'_>,
        output: &mut Vec<u8>,
        remarks: &mut Remarks,
    ) -> Result<(), RunError> {
        let input = match self.direction {
            yudit::Direction::Encode => piece.text()?.as_bytes(),
            yudit::Direction::Decode => piece.bytes(),
        };
        let Some(trace) = &mut remarks.trace else {
            let state = if piece.is_last() { Input::Ended } else { Input::Open };
            return self.stream.convert(input, state, output).map_err(hinted);
        };
        if !self.file.is_empty() {
            Map::read_observed(&mem::take(&mut self.file), trace)?;
        }
        self.traced.extend_from_slice(input);
        if !piece.is_last() {
            return Ok(());
        }
        let item = mem::take(&mut self.traced);
        twin::convert(&self.map, self.direction, &item, &self.settings, output, trace)
            .map_err(hinted)
    }

    fn intake(&self) -> Intake {
        Intake::Pieces(self.piece)
    }
}
