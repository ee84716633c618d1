#![no_main]

textpress_fuzz::target!();
