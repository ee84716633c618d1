//! Proves that the vectors bite: each format is written twice more here, with faults to plant.

mod between_calls;
mod diagnosis;
mod diropql;
mod gsm0342;
mod independent;
mod ldude;
mod planted;
mod scsu;
mod wording;
mod yudit;

/// The diagnosis allocates all the time, and this takes far less of it than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
