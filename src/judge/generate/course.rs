//! Makes test cases for a course. Wherever a program comes from, the reference interpreter decides
//! whether it is well defined (see [`reference`](mod@reference)), and what to expect of it.

use super::choices::{ChoiceRecord, Choices};
use super::swarm::Profile;
use super::text::indented;
use super::{calculator, ifj20, udf};
use crate::judge::reference::{self, Assessment, Expectation, Features, RunSetup};
use crate::lang::ifj20::Extensions;
use crate::{Language, Source};

/// The step limit for a generated program. It is low, so that a correct compiler's code is never
/// slow.
const MAX_GENERATED_STEPS: u64 = 20_000;
/// The maximum number of programs to generate in search of one that is well defined and wanted.
const MAX_ATTEMPTS: u64 = 200;

/// One of the four languages that students write compilers for.
#[derive(Clone, Copy)]
pub(crate) struct Course {
    pub language: Language,
    pub extensions: Extensions,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct TestProgram {
    pub text: Vec<u8>,
    pub input: Vec<u8>,
}

#[derive(Clone)]
pub(crate) struct Case {
    pub program: TestProgram,
    pub expectation: Expectation,
    pub features: Features,
    /// The code of the first error that advcalc reports, if the program is invalid.
    pub error_code: Option<&'static str>,
    /// The choices that produced the program, if it was generated.
    pub record: Option<ChoiceRecord>,
}

impl TestProgram {
    pub fn without_input(text: impl Into<Vec<u8>>) -> Self {
        Self { text: text.into(), input: Vec::new() }
    }
}

impl Course {
    pub fn is_calculator(self) -> bool {
        self.language.is_calculator()
    }

    /// Returns the file name extension of the language's source files.
    pub fn extension(self) -> &'static str {
        match self.language {
            Language::AdvCalc => "calc",
            Language::Ifj20 => "go",
            Language::Udf => "udf",
            _ => "adv",
        }
    }

    pub fn assess(self, program: &TestProgram, max_steps: u64) -> Option<Assessment> {
        let source = &Source::new("", program.text.as_slice()).ok()?;
        let setup = RunSetup { source, input: &program.input, max_steps };
        let mut assessment = reference::assess(self.language, self.extensions, setup)?;
        if source.text() != program.text {
            assessment.unspecified = Some("an encoding other than plain bytes");
        }
        Some(assessment)
    }

    /// Makes a case from a program, or returns `None` unless the program is well defined and ends
    /// within `MAX_GENERATED_STEPS`.
    pub fn case(self, program: TestProgram) -> Option<Case> {
        let assessment = self.assess(&program, MAX_GENERATED_STEPS)?;
        let expectation = assessment.specified_expectation()?.clone();
        Some(self.case_from(program, expectation, assessment))
    }

    pub fn case_from(
        self,
        program: TestProgram,
        expectation: Expectation,
        assessment: Assessment,
    ) -> Case {
        // In IFJ20 a constant zero divisor is an error, but a compiler may leave it until run time.
        // Such a program has an expected run, and so counts as valid.
        let errors_must_be_reported = self.is_calculator() || expectation.run.is_none();
        let error_code =
            assessment.errors.first().filter(|_| errors_must_be_reported).map(|error| error.code());
        Case { program, expectation, features: assessment.features, error_code, record: None }
    }

    pub fn valid_case(self, program: TestProgram) -> Option<Case> {
        self.case(program).filter(|case| case.error_code.is_none())
    }

    /// Generates the valid case for this seed and number. Programs are drawn until one is well
    /// defined, prints something and satisfies `is_wanted`. Returns `None` after `MAX_ATTEMPTS`.
    pub fn random_case(
        self,
        seed: u64,
        number: usize,
        is_wanted: impl Fn(&Case) -> bool,
    ) -> Option<Case> {
        let mut seeds = seeds(seed, number);
        (0..MAX_ATTEMPTS).find_map(|_| {
            let (program, record) = self.generate(Choices::random(seeds.u64(..)));
            let case = Case { record: Some(record), ..self.valid_case(program)? };
            // A program that prints nothing can reveal few bugs.
            let prints =
                case.expectation.run.as_ref().is_some_and(|run| run.output != Some(Vec::new()));
            (prints && is_wanted(&case)).then_some(case)
        })
    }

    pub fn random_cases(self, seed: u64) -> impl Iterator<Item = Case> {
        (0..).filter_map(move |number| self.random_case(seed, number, |_| true))
    }

    /// Generates the program for a record. Also returns the record without its unused choices.
    pub fn replay(self, record: ChoiceRecord) -> (TestProgram, ChoiceRecord) {
        self.generate(Choices::replaying(record))
    }

    fn generate(self, choices: Choices) -> (TestProgram, ChoiceRecord) {
        let profile = Profile::Course(self.extensions);
        let (text, input, choices) = match self.language {
            Language::Ifj20 => {
                let mut generator = ifj20::Generator::new(profile, choices);
                (indented(&generator.program().own), generator.input, generator.context.choices)
            }
            Language::Udf => {
                let mut generator = udf::Generator::new(profile, choices);
                (indented(&generator.program().own), String::new(), generator.context.choices)
            }
            language => {
                let width = if language == Language::AdvCalc { 64 } else { 32 };
                let mut generator = calculator::Generator::new(profile, width, choices);
                (generator.program(1..=8), String::new(), generator.choices)
            }
        };
        (TestProgram { text: text.into(), input: input.into() }, choices.into_record())
    }
}

/// Returns the random number generator for one program. It does not depend on the number of
/// programs, or on the order in which threads generate them.
pub(super) fn seeds(seed: u64, number: usize) -> fastrand::Rng {
    let mut scrambled = fastrand::Rng::with_seed(seed);
    fastrand::Rng::with_seed(scrambled.u64(..).wrapping_add(number as u64)).fork()
}
