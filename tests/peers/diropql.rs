//! diropql.
