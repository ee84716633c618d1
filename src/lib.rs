//! Reference implementations of five compact text formats.

pub mod codec;
