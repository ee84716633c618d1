//! A short call allocates once, and a reused encoder or decoder not at all.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use textpress::codec::scsu::{self, Decoder, Encoder};

const TEXTS: [&str; 5] = ["Öl", "Москва", "今日はカレー。", "😀 ሰላም αβγ", "\u{FEFF}a\u{1}\u{E000}"];

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed to the system's allocator unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Growing a buffer counts too, since the default `realloc` calls `alloc`.
fn allocations<T>(call: impl FnOnce() -> T) -> usize {
    let before = ALLOCATIONS.get();
    drop(call());
    ALLOCATIONS.get() - before
}

#[test]
fn a_short_call_allocates_once() {
    for text in TEXTS {
        let bytes = scsu::encode(text);
        assert_eq!(allocations(|| scsu::encode(text)), 1, "{text}");
        assert_eq!(allocations(|| scsu::decode(&bytes)), 1, "{text}");
    }
}

#[test]
fn a_reused_encoder_or_decoder_does_not_allocate() {
    let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
    let (mut bytes, mut decoded) = (Vec::new(), String::new());
    let mut there_and_back = || {
        for text in TEXTS {
            bytes.clear();
            decoded.clear();
            encoder.push(text, &mut bytes);
            encoder.finish(&mut bytes).unwrap();
            decoder.push(&bytes, &mut decoded).unwrap();
            decoder.finish(&mut decoded).unwrap();
            assert_eq!(decoded, text);
        }
    };
    there_and_back();
    assert_eq!(allocations(there_and_back), 0);
}
