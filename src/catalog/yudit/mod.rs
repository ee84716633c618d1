//! Yudit maps in the catalog.

use super::Family;

pub(super) const FAMILY: Family = Family { name: "yudit", title: "Yudit maps", codecs: &[] };
