//! Leaves no child running and no half-written file when the user interrupts.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};

static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(super) fn remove_on_interrupt(draft: &Path) {
    watch();
    if let Ok(mut drafts) = DRAFTS.lock() {
        drafts.push(draft.to_owned());
    }
}

pub(super) fn watch() {
    static WATCHING: Once = Once::new();
    #[cfg(unix)]
    WATCHING.call_once(|| {
        use signal_hook::consts::{SIGINT, SIGTERM};
        // Without the handler an interrupt still ends us, only less tidily.
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
            return;
        };
        std::thread::spawn(move || {
            for signal in &mut signals {
                crate::harness::outside::abandon();
                DRAFTS
                    .lock()
                    .iter()
                    .flat_map(|drafts| drafts.iter())
                    .for_each(|draft| _ = std::fs::remove_file(draft));
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}
