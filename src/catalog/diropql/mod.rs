//! diropql and diropqlz in the catalog.

use super::Family;

pub(super) const FAMILY: Family =
    Family { name: "diropql", title: "diropql and diropqlz", codecs: &[] };
