//! SCSU, the Standard Compression Scheme for Unicode.
