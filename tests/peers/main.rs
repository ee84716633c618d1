//! Tests against outside programs and data. A missing peer program is a failure. A test that needs
//! the outside data is listed as not run where that is absent; see `support::shared`.

#[path = "../support/mod.rs"]
mod support;

mod diropql;
mod findings;
mod gsm0342;
mod harness;
mod ldude;
mod scsu;
mod witnesses;
mod yudit;
