//! Shows the progress of a long task.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::reporter::supports_escape_codes;
use crate::runtime::Descriptor;

/// A line on the terminal that any thread can overwrite. The cursor is never hidden, so the
/// terminal needs no restoring, however the process ends.
pub(super) struct ProgressLine {
    is_wanted: bool,
    began: Instant,
    last_update: Mutex<Option<Instant>>,
}

impl ProgressLine {
    const DELAY: Duration = Duration::from_secs(1);
    const INTERVAL: Duration = Duration::from_millis(100);
    const ERASE: &str = "\r\x1B[K";

    pub fn new() -> Self {
        Self {
            is_wanted: supports_escape_codes(&io::stderr()),
            began: Instant::now(),
            last_update: Mutex::new(None),
        }
    }

    pub fn show(&self, text: &str) {
        let now = Instant::now();
        let mut last_update = self.last_update.lock().unwrap_or_else(PoisonError::into_inner);
        let due = last_update.map_or(self.began + Self::DELAY, |last| last + Self::INTERVAL);
        if self.is_wanted && now >= due {
            *last_update = Some(now);
            // A failure to show the progress is no reason to stop the work.
            let _ = Descriptor::errors().write_all(format!("{}{text} ", Self::ERASE).as_bytes());
        }
    }

    pub fn clear(&self) {
        if self.last_update.lock().is_ok_and(|last_update| last_update.is_some()) {
            let _ = Descriptor::errors().write_all(Self::ERASE.as_bytes());
        }
    }
}
