//! What the tests of each language's survey share.

use super::{Assessment, RunSetup};
use crate::lang::ifj20::Extensions;
use crate::{Language, Source};

pub(crate) fn assessed(language: Language, program: &str, input: &str) -> Assessment {
    let source = &Source::new("", program).unwrap();
    let setup = RunSetup { source, input: input.as_bytes(), max_steps: 10_000 };
    super::assess(language, Extensions::ALL, setup).unwrap()
}

/// Each case is a program that touches an open point, a part of that point's name, and a close
/// neighbour that is fair. `complete` makes a whole program of each.
pub(crate) fn expect_unspecified(
    language: Language,
    complete: fn(&str) -> String,
    cases: &[[&str; 3]],
) {
    for [unspecified, name, specified] in cases {
        let found = assessed(language, &complete(unspecified), "1.5\n").unspecified;
        assert!(found.is_some_and(|found| found.contains(name)), "{unspecified}: {found:?}");
        let assessment = assessed(language, &complete(specified), "1.5\n");
        assert!(
            assessment.specified_expectation().is_some(),
            "{specified}: {:?}",
            assessment.unspecified
        );
    }
}

pub(crate) fn output_of(assessment: &Assessment) -> String {
    let run = assessment.expectation.clone().unwrap().run.unwrap();
    String::from_utf8(run.output.unwrap()).unwrap()
}
