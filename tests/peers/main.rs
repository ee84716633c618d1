//! Tests against outside programs and data. A missing peer is a failure.

#[path = "../support/mod.rs"]
mod support;

mod diropql;
mod gsm0342;
mod harness;
mod ldude;
mod scsu;
mod yudit;
