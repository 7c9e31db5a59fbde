//! The judge's verdict, in each format.

pub(crate) mod gradescope;
pub(crate) mod json;
pub(crate) mod junit;
mod side;
pub(crate) mod text;

use crate::judge::generate::Course;
use crate::judge::{Abort, Finding, Judgement};

pub(crate) struct Report<'a> {
    pub course: Course,
    /// As it was typed.
    pub command: String,
    pub extensions_origin: String,
    pub seed: u64,
    pub judgement: &'a Judgement,
    /// For each finding, the command that shows it again.
    pub repeats: Vec<String>,
    pub seconds: f64,
}

impl Report<'_> {
    /// Each with its command.
    fn findings(&self) -> impl Iterator<Item = (&Finding, &str)> {
        self.judgement.findings.iter().zip(self.repeats.iter().map(String::as_str))
    }

    /// Why not everything was tried.
    fn unfinished_reason(&self) -> Option<&str> {
        match self.judgement.abort {
            Some(Abort::Interrupted) => {
                Some("the judge was interrupted, so these are the findings so far")
            }
            Some(Abort::SystemError(_)) => {
                Some("the judge could not go on, so these are the findings so far")
            }
            None => self.judgement.unfinished_reason,
        }
    }
}
