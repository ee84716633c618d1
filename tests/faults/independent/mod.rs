//! A third implementation of each family, with 60 bugs to plant. Each was written from the documents
//! by a language model that had seen neither the diagnosis nor the other programs here.

pub mod diropql;
pub mod gsm0342;
pub mod ldude;
pub mod scsu;
pub mod yudit;
