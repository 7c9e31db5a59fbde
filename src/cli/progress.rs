//! Shows how far a long search has come.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::runtime::Descriptor;
use crate::tools::equiv::Progress;

/// One line on a terminal, written over and over. The cursor stays visible and no signal is caught,
/// so Ctrl-C ends the process at once and leaves the terminal as it should be.
pub(super) struct ProgressLine {
    is_wanted: bool,
    is_shown: bool,
    began: Instant,
    /// Sampling may come first, and says nothing about the pace.
    search_began: Option<Instant>,
}

impl ProgressLine {
    const DELAY: Duration = Duration::from_secs(1);
    const ERASE: &str = "\r\x1B[K";

    pub fn new() -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        Self {
            is_wanted: io::stderr().is_terminal() && !is_dumb,
            is_shown: false,
            began: Instant::now(),
            search_began: None,
        }
    }

    pub fn show(&mut self, &Progress { integer, bits, fraction }: &Progress) {
        let search_began = *self.search_began.get_or_insert_with(Instant::now);
        if !self.is_wanted || self.began.elapsed() < Self::DELAY {
            return;
        }
        self.is_shown = true;
        let seconds_left = search_began.elapsed().as_secs_f64() * (1.0 - fraction) / fraction;
        let left = match seconds_left {
            ..120.0 => format!("{seconds_left:.0} s"),
            ..7_200.0 => format!("{:.0} min", seconds_left / 60.0),
            ..172_800.0 => format!("{:.0} h", seconds_left / 3_600.0),
            _ => format!("{:.0} days", seconds_left / 86_400.0),
        };
        let percent = (fraction * 100.0).floor();
        let line = format!(
            "{}trying all 2^{bits} inputs in {integer}: {percent}%, about {left} left ",
            Self::ERASE
        );
        // Progress that cannot be shown is no reason to stop.
        let _ = Descriptor::errors().write_all(line.as_bytes());
    }

    pub fn clear(self) {
        if self.is_shown {
            let _ = Descriptor::errors().write_all(Self::ERASE.as_bytes());
        }
    }
}
