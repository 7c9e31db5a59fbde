//! Test cases for a student's compiler. Whatever wrote a program, the survey decides whether it is
//! fair, and what to expect of it.

use super::choices::{ChoiceRecord, Choices};
use super::swarm::Profile;
use super::text::indented;
use super::{calculator, ifj20, udf};
use crate::judge::reference::{self, Assessment, Expectation, Features, RunSetup};
use crate::lang::ifj20::Extensions;
use crate::{Language, Source};

/// A generated program that takes more steps is dropped, so no sound compiler's code can be slow.
const MAX_GENERATED_STEPS: u64 = 20_000;
/// If so many programs in a row are unfair or unwanted, the rest would be too.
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
    /// The code of our own first report, if the program is faulty.
    pub error_code: Option<&'static str>,
    /// If the program was generated.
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

    /// That of a source file.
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

    /// `None` unless it is fair.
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
        // IFJ20's constant zero divisor is an error, but one that may be left to the run.
        let is_invalid = self.is_calculator() || expectation.run.is_none();
        let error_code = assessment.errors.first().filter(|_| is_invalid).map(|error| error.code());
        Case { program, expectation, features: assessment.features, error_code, record: None }
    }

    pub fn valid_case(self, program: TestProgram) -> Option<Case> {
        self.case(program).filter(|case| case.error_code.is_none())
    }

    /// The seed's program of this number, or if that is not wanted, the next best.
    pub fn random_case(
        self,
        seed: u64,
        number: usize,
        is_wanted: impl Fn(&Case) -> bool,
    ) -> Option<Case> {
        let mut seeds = seeds(seed, number);
        (0..MAX_ATTEMPTS).find_map(|_| {
            let (program, record) = self.write(Choices::random(seeds.u64(..)));
            let case = Case { record: Some(record), ..self.valid_case(program)? };
            // A program that prints nothing can show little.
            let prints =
                case.expectation.run.as_ref().is_some_and(|run| run.output != Some(Vec::new()));
            (prints && is_wanted(&case)).then_some(case)
        })
    }

    pub fn random_cases(self, seed: u64) -> impl Iterator<Item = Case> {
        (0..).filter_map(move |number| self.random_case(seed, number, |_| true))
    }

    /// The program of a record, and the record without what that did not use.
    pub fn replay(self, record: ChoiceRecord) -> (TestProgram, ChoiceRecord) {
        self.write(Choices::replaying(record))
    }

    fn write(self, choices: Choices) -> (TestProgram, ChoiceRecord) {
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

/// Random numbers for one program. They do not depend on how many programs there are, nor on the
/// order in which threads make them.
pub(super) fn seeds(seed: u64, number: usize) -> fastrand::Rng {
    let mut scrambled = fastrand::Rng::with_seed(seed);
    fastrand::Rng::with_seed(scrambled.u64(..).wrapping_add(number as u64)).fork()
}
