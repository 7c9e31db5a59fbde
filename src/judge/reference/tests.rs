//! What the tests of each language's survey share.

use super::{Assessment, Trial};
use crate::lang::ifj20::Extensions;
use crate::{Language, Source};

pub(crate) fn surveyed(language: Language, program: &str, input: &str) -> Assessment {
    let source = &Source::new("", program).unwrap();
    let trial = Trial { source, input: input.as_bytes(), max_steps: 10_000 };
    super::assess(language, Extensions::ALL, trial).unwrap()
}

/// Each case is a program that touches an open point, a part of that point's name, and a close
/// neighbour that is fair. `complete` makes a whole program of each.
pub(crate) fn expect_open(language: Language, complete: fn(&str) -> String, cases: &[[&str; 3]]) {
    for [open, point, fair] in cases {
        let found = surveyed(language, &complete(open), "1.5\n").unspecified;
        assert!(found.is_some_and(|found| found.contains(point)), "{open}: {found:?}");
        let survey = surveyed(language, &complete(fair), "1.5\n");
        assert!(survey.fair_expectation().is_some(), "{fair}: {:?}", survey.unspecified);
    }
}

pub(crate) fn output_of(survey: &Assessment) -> String {
    let run = survey.expectation.clone().unwrap().run.unwrap();
    String::from_utf8(run.output.unwrap()).unwrap()
}
