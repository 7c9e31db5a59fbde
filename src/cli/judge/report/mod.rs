//! The judge's verdict, in each format.

mod gradescope;
mod json;
mod junit;
mod side;
mod text;

use crate::cli::arguments::ReportFormat;
use crate::judge::generate::Course;
use crate::judge::{Finding, Stop, Verdict};

pub(super) struct Report<'a> {
    pub course: Course,
    /// As it was typed.
    pub command: String,
    pub extensions_origin: String,
    pub seed: u64,
    pub verdict: &'a Verdict,
    /// For each finding, the command that shows it again.
    pub repeats: Vec<String>,
    pub seconds: f64,
}

impl Report<'_> {
    pub fn written_as(&self, format: ReportFormat, uses_color: bool) -> String {
        match format {
            ReportFormat::Text => text::whole(self, uses_color),
            ReportFormat::Json => format!("{:#}\n", json::whole(self)),
            ReportFormat::Junit => junit::whole(self),
            ReportFormat::Gradescope => format!("{:#}\n", gradescope::whole(self)),
        }
    }

    /// Each with its command.
    fn findings(&self) -> impl Iterator<Item = (&Finding, &str)> {
        self.verdict.findings.iter().zip(self.repeats.iter().map(String::as_str))
    }

    /// Why not everything was tried.
    fn shortfall(&self) -> Option<&str> {
        match self.verdict.stop {
            Some(Stop::Interrupted) => {
                Some("the judge was interrupted, so these are the findings so far")
            }
            Some(Stop::Broken(_)) => {
                Some("the judge could not go on, so these are the findings so far")
            }
            None => self.verdict.shortfall,
        }
    }
}
