//! Each format through the library and the binary, where a vector cannot say it.

#[path = "../support/mod.rs"]
mod support;

mod diropql;
mod gsm0342;
mod incremental;
mod ldude;
mod scsu;
mod scsu_allocations;
mod scsu_shortest;
mod yudit;
