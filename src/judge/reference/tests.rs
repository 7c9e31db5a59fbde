//! Helpers for the tests of each language's reference interpreter.

use super::{Assessment, RunSetup};
use crate::lang::ifj20::Extensions;
use crate::{Language, Source};

pub(crate) fn assessed(language: Language, program: &str, input: &str) -> Assessment {
    let source = &Source::new("", program).unwrap();
    let setup = RunSetup { source, input: input.as_bytes(), max_steps: 10_000 };
    super::assess(language, Extensions::ALL, setup).unwrap()
}

/// Checks that unspecified behaviour is detected. Each case has a code fragment with such
/// behaviour, a part of the behaviour's description, and a similar fragment that is well defined.
/// `complete` turns a fragment into a whole program.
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
