//! Leaves no child running and no half-written file when the user interrupts.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::sync::{Mutex, Once};

use crate::harness::exam::INTERRUPTED;

static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static DEFERS: AtomicBool = AtomicBool::new(false);
/// The signal that waits for a report to be written, or 0.
static DEFERRED: AtomicI32 = AtomicI32::new(0);

pub(super) fn remove_on_interrupt(draft: &Path) {
    watch();
    if let Ok(mut drafts) = DRAFTS.lock() {
        drafts.push(draft.to_owned());
    }
}

/// Runs `work`, which the first interrupt only tells to wind up. The process ends after it.
pub(super) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    watch();
    DEFERS.store(true, Ordering::SeqCst);
    let result = work();
    DEFERS.store(false, Ordering::SeqCst);
    match DEFERRED.load(Ordering::SeqCst) {
        0 => {}
        signal => end_by(signal),
    }
    result
}

pub(super) fn watch() {
    static WATCHING: Once = Once::new();
    #[cfg(unix)]
    WATCHING.call_once(|| {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
        // A handler for SIGHUP would undo `nohup`.
        let hangup = Some(SIGHUP).filter(|&signal| !is_ignored(signal));
        let wanted = [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hangup);
        // Without the handler an interrupt still ends us, only less tidily.
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        std::thread::spawn(move || {
            for signal in &mut signals {
                let can_wait = [SIGINT, SIGTERM].contains(&signal) && DEFERS.load(Ordering::SeqCst);
                if can_wait && DEFERRED.swap(signal, Ordering::SeqCst) == 0 {
                    INTERRUPTED.store(true, Ordering::SeqCst);
                } else {
                    end_by(signal);
                }
            }
        });
    });
}

/// Only Linux tells this to safe code.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

fn end_by(signal: i32) {
    crate::harness::outside::abandon();
    DRAFTS
        .lock()
        .iter()
        .flat_map(|drafts| drafts.iter())
        .for_each(|draft| _ = std::fs::remove_file(draft));
    #[cfg(unix)]
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}
