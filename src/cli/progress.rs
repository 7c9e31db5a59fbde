//! Shows how far a long search has come.

use std::cell::{Cell, OnceCell};
use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::reporter::takes_escapes;
use crate::runtime::Descriptor;
use crate::tools::equiv::Progress;

/// One line on a terminal, written over and over. The cursor stays visible and no signal is caught,
/// so Ctrl-C ends the process at once and leaves the terminal as it should be.
pub(super) struct ProgressLine {
    is_wanted: bool,
    is_shown: Cell<bool>,
    next_update: Cell<Instant>,
    /// Sampling may come first, and says nothing about the pace.
    search_began: OnceCell<Instant>,
}

impl ProgressLine {
    const DELAY: Duration = Duration::from_secs(1);
    const INTERVAL: Duration = Duration::from_millis(100);
    const ERASE: &str = "\r\x1B[K";

    pub fn new() -> Self {
        Self {
            is_wanted: takes_escapes(&io::stderr()),
            is_shown: Cell::new(false),
            next_update: Cell::new(Instant::now() + Self::DELAY),
            search_began: OnceCell::new(),
        }
    }

    pub fn show(&self, progress: Progress) {
        let now = Instant::now();
        let text = match progress {
            Progress::Sampling { tried } => format!("trying a sample: {tried} inputs so far"),
            Progress::TryingAll { integer, bits, fraction } => {
                let elapsed = now - *self.search_began.get_or_init(|| now);
                let left = rounded(elapsed.as_secs_f64() * (1.0 - fraction) / fraction);
                let percent = (fraction * 100.0).floor();
                format!("trying all 2^{bits} inputs in {integer}: {percent}%, about {left} left")
            }
        };
        if self.is_wanted && now >= self.next_update.get() {
            self.is_shown.set(true);
            self.next_update.set(now + Self::INTERVAL);
            // Progress that cannot be shown is no reason to stop.
            let _ = Descriptor::errors().write_all(format!("{}{text} ", Self::ERASE).as_bytes());
        }
    }

    pub fn clear(self) {
        if self.is_shown.get() {
            let _ = Descriptor::errors().write_all(Self::ERASE.as_bytes());
        }
    }
}

fn rounded(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.0} s"),
        ..7_200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} h", seconds / 3_600.0),
        _ => format!("{:.0} days", seconds / 86_400.0),
    }
}
