//! DUDE and LDUDE in the catalog.

use super::Family;

pub(super) const FAMILY: Family = Family { name: "ldude", title: "DUDE and LDUDE", codecs: &[] };
