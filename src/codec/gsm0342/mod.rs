//! GSM 03.42 compression of text messages.
