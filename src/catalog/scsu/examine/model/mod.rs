//! The models of a decoder and of an encoder.

pub(super) mod decoder;
pub(super) mod encoder;
mod state;
