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
