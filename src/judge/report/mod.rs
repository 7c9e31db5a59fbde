//! The judge's report, in each of its formats.

pub(crate) mod class;
pub(crate) mod gradescope;
pub(crate) mod json;
pub(crate) mod junit;
mod side;
pub(crate) mod text;

use crate::judge::generate::Course;
use crate::judge::{Abort, Finding, Judgement};
pub(crate) use side::sanitised;

pub(crate) struct Report<'a> {
    pub course: Course,
    /// The compiler's command, as the user typed it.
    pub command: String,
    /// A phrase that says how the judge determined which IFJ20 extensions are on.
    pub extensions_origin: String,
    pub seed: u64,
    pub judgement: &'a Judgement,
    /// The shell command that reproduces each finding.
    pub repeats: Vec<String>,
    pub seconds: f64,
}

impl Report<'_> {
    /// Returns each finding with the command that reproduces it.
    fn findings(&self) -> impl Iterator<Item = (&Finding, &str)> {
        self.judgement.findings.iter().zip(self.repeats.iter().map(String::as_str))
    }

    /// Returns the reason why the run is incomplete, if there is one.
    fn unfinished_reason(&self) -> Option<String> {
        Some(sanitised(match &self.judgement.abort {
            Some(Abort::Interrupted) => {
                "the judge was interrupted, so these are the findings so far".into()
            }
            Some(Abort::SystemError(message)) => format!("the judge could not continue: {message}"),
            None => self.judgement.unfinished_reason.clone()?,
        }))
    }
}
