//! Formulas. A formula is a `bits` program that is used as a function: it prints nothing, and its
//! last expression is its result.

use super::typed::{Action, Kind, Statement, slice_mask};
use super::{Calculator, IntegerType, Program, Settings, messages};
use crate::diagnostics::Diagnostics;
use crate::source::Source;

/// The maximum size of a formula, roughly in operands and operators. A formula runs on its caller's
/// stack, where each operand and operator may need a few bytes.
const MAX_SIZE: usize = 10_000;

pub(crate) struct CheckedFormula {
    pub(super) program: Program,
    pub result_type: IntegerType,
}

/// What a variable holds before a formula's first statement.
pub(crate) enum InitialValue<'a> {
    Input(&'a str),
    /// A value that an included file has assigned.
    Constant(IntegerType, i64),
    Unassigned,
}

impl CheckedFormula {
    /// Checks `source` as a formula. Returns `None` if it has errors. If `may_end_in_assignment`,
    /// the value of a final assignment is a result too.
    pub fn check(
        source: &Source,
        start: Calculator,
        inputs: &[String],
        may_end_in_assignment: bool,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let settings = Settings { inputs: inputs.into(), ..Settings::default() };
        let program = Program::check(std::slice::from_ref(source), start, &settings, diagnostics);
        if !program.invalid_lines.is_empty() {
            return None;
        }
        let mut size = 0;
        let mut result_type = None;
        program.for_each_statement(|statement| {
            size += 2;
            statement
                .expression
                .walk(&mut |node| size += usize::from(node.kind != Kind::Parentheses));
            let is_result = match statement.action {
                Action::Print { .. } => true,
                Action::Assign { .. } => may_end_in_assignment,
                _ => false,
            };
            result_type = is_result.then_some(statement.expression.ty);
        });
        if size > MAX_SIZE {
            diagnostics.error(|| messages::formula_too_long(source.text(), MAX_SIZE));
        } else if result_type.is_none() {
            diagnostics.error(|| messages::no_result(source.text()));
        }
        Some(Self { program, result_type: result_type.filter(|_| size <= MAX_SIZE)? })
    }

    /// Returns the type in which `advcalc equiv` compares two formulas.
    pub fn common_type([first, second]: &[Self; 2]) -> IntegerType {
        first.result_type.common(second.result_type)
    }

    pub fn input_names(&self) -> impl Iterator<Item = &str> {
        self.program.input_names()
    }

    /// Returns the initial value of each variable, by its number.
    pub fn initial_values(&self) -> Vec<InitialValue<'_>> {
        let program = &self.program;
        let included = |variable: usize| match program.initial_values.get(variable) {
            Some(&Some((ty, value))) => InitialValue::Constant(ty, value),
            _ => InitialValue::Unassigned,
        };
        let mut values = Vec::from_iter((0..program.variable_names.len()).map(included));
        for (&variable, name) in program.inputs.iter().zip(program.input_names()) {
            values[variable as usize] = InitialValue::Input(name);
        }
        values
    }

    pub fn for_each_statement(&self, consume: impl FnMut(&Statement)) {
        self.program.for_each_statement(consume);
    }

    /// Returns the constants in the formula's generated code. Those that fit in 32 bits come first.
    pub fn constants(&self) -> Vec<i64> {
        let mut constants = Vec::new();
        self.program.for_each_statement(|statement| {
            statement.expression.walk(&mut |node| {
                if node.kind == Kind::Literal {
                    constants.extend(node.value);
                } else if node.kind == Kind::Slice {
                    let [_, high, low] = node.operands();
                    // A shift and a mask replace the bounds, which are the last two constants.
                    let in_code = [low.known(), slice_mask(node.ty, &high, &low)];
                    constants.splice(constants.len() - 2.., in_code);
                }
            })
        });
        constants.extend(self.program.initial_values.iter().flatten().map(|&(_, value)| value));
        constants.sort_by_key(|&constant| i32::try_from(constant).is_err());
        constants
    }
}
