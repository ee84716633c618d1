//! The diropql language and the diropqlz file.
