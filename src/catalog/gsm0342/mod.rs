//! GSM 03.42 in the catalog.

use super::Family;

pub(super) const FAMILY: Family = Family { name: "gsm0342", title: "GSM 03.42", codecs: &[] };
