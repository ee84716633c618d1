//! A counting allocator. libFuzzer's own limit on allocation does nothing without a sanitizer.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Room for the longest stretched input, under the small limits that the properties set.
const BUDGET: usize = 32 << 20;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static CEILING: AtomicUsize = AtomicUsize::new(usize::MAX);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Runs `work`, and aborts the process if it ever holds more than 32 MiB.
pub fn within_budget(work: impl FnOnce()) {
    CEILING.store(LIVE.load(Relaxed) + BUDGET, Relaxed);
    work();
    CEILING.store(usize::MAX, Relaxed);
}

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if LIVE.fetch_add(layout.size(), Relaxed).saturating_add(layout.size())
            > CEILING.load(Relaxed)
            && !std::thread::panicking()
        {
            // Reporting allocates too.
            CEILING.store(usize::MAX, Relaxed);
            eprintln!("allocating {} bytes is out of proportion to the input", layout.size());
            std::process::abort();
        }
        // SAFETY: the caller upholds the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller upholds the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}
