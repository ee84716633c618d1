//! DUDE and LDUDE domain labels.
