//! The judge's verdict, in each format.

pub(crate) mod gradescope;
pub(crate) mod json;
pub(crate) mod junit;
mod side;
pub(crate) mod text;

use crate::judge::generate::Course;
use crate::judge::{Finding, Stop, Verdict};

pub(crate) struct Report<'a> {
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
