//! The run-time errors for undefined behaviour.

use std::borrow::Cow;

use super::operators::BinaryOperator;

use super::trace::Step;
use super::typed::{Flags, InstructionId, Operation, Program, Value};
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::mir::Trap;

pub(super) const RUN_TIME_ERROR_STATUS: u8 = 2;

/// Behaviour that is undefined as soon as the instruction is executed.
#[derive(Clone, Copy)]
pub(super) enum Misuse {
    DivisionOverflow,
    Unreachable,
    MismatchedCall,
    OversizedAccess,
}

impl Misuse {
    pub fn trap(self) -> Trap {
        let (message, label, help) = match self {
            Misuse::DivisionOverflow => (
                "the smallest integer is divided by -1",
                "this was -1 when the program ran",
                "the quotient does not fit in the type, so `sdiv` and `srem` \
                 are undefined; treat a divisor of -1 separately",
            ),
            Misuse::Unreachable => (
                "the program reached `unreachable`",
                "this promises that it is never executed",
                "end the block with `ret` or `br`",
            ),
            Misuse::MismatchedCall => (
                "a function is called with the wrong types",
                "this call does not match the function's definition",
                "give the call the same result type and argument types as the definition",
            ),
            Misuse::OversizedAccess => (
                "memory is accessed beyond the end of an `alloca`",
                "this type is wider than the one that was allocated",
                "use the same type in `alloca`, `load` and `store`",
            ),
        };
        let message = Cow::Borrowed(message);
        Trap {
            code: Code::UndefinedBehaviour,
            message,
            shows_detail: false,
            label: Some(label),
            help,
            status: RUN_TIME_ERROR_STATUS,
        }
    }
}

/// Returns the trap for the use of an undefined value. Its detail is that value's shadow, from
/// which [`Program::undefined_value`] builds the full diagnostic.
pub(super) fn value_trap() -> Trap {
    Trap {
        code: Code::UndefinedValue,
        message: Cow::Borrowed("poison or an uninitialised value is used"),
        shows_detail: false,
        label: Some("it is used here"),
        help: "`advcalc run` shows the instruction that made it",
        status: RUN_TIME_ERROR_STATUS,
    }
}

/// The reason why an instruction's result is undefined.
pub(crate) struct Cause {
    /// A clause that says what the instruction does wrong, with the instruction as its subject.
    pub clause: String,
    pub help: String,
}

impl Program {
    /// Returns the diagnostic for an undefined value that `maker` made, and that was used as the
    /// operand at `offset`. If `steps` has the run's steps, the diagnostic includes their values.
    pub fn undefined_value(
        &self,
        maker: InstructionId,
        offset: u32,
        steps: &[Step],
        text: &[u8],
    ) -> Diagnostic {
        let user = &self.instructions[self.instruction_at(offset)];
        let operand = user.operands.iter().find(|operand| operand.span.start == offset);
        let verb = match user.operation {
            Operation::Print(_) => "is printed",
            Operation::Return => "is returned from `main`",
            Operation::Branch(_) => "decides a branch",
            _ => "is used as a divisor",
        };
        let made_by = &self.instructions[maker];
        let what = if let Operation::Load = made_by.operation {
            "an uninitialised value"
        } else {
            "a poison value"
        };
        let Cause { clause, help } = self.cause(maker, steps, text);
        let diagnostic = Diagnostic::new(Code::UndefinedValue, format!("{what} {verb}"))
            .label(made_by.span, format!("this {clause}"))
            .label(
                operand.map_or(user.span, |operand| operand.span),
                format!("the value reaches this operand, and {verb}"),
            )
            .help(help)
            .note("`lli` does not report this, and may go on with any number")
            .with_status(RUN_TIME_ERROR_STATUS);
        match (&made_by.operation, made_by.operands[0].instruction()) {
            (Operation::Load, Some(alloca)) => {
                diagnostic.label(self.instructions[alloca].span, "new memory holds no value")
            }
            _ => diagnostic,
        }
    }

    /// Explains why the instruction `maker` made an undefined value, using `steps` if there are
    /// any.
    pub fn cause(&self, maker: InstructionId, steps: &[Step], text: &[u8]) -> Cause {
        let instruction = &self.instructions[maker];
        let (Operation::Binary(operator, flags), [_, count]) =
            (&instruction.operation, &instruction.operands[..])
        else {
            let variable = quoted(instruction.operands[0].span.of(text));
            return Cause {
                clause: format!("reads {variable} before anything is stored to it"),
                help: format!("`store` a value to {variable} before the `load`"),
            };
        };
        let is_source = |step: &&Step| {
            step.instruction == maker
                && step.result.is_some_and(|result| result.undefined_by.is_some())
                && step.inputs.iter().all(|input| input.undefined_by.is_none())
        };
        let inputs =
            steps.iter().rfind(is_source).map(|step| [0, 1].map(|index| step.inputs[index].number));
        let (width, bits) = (count.width, i64::from(count.width.bits()));
        let literal = if let Value::Constant(number) = count.value { Some(number) } else { None };
        let count = inputs.map(|[_, count]| count).or(literal);
        let is_shift =
            matches!(operator, BinaryOperator::Shl | BinaryOperator::Lshr | BinaryOperator::Ashr);
        if is_shift && count.map_or(*flags == Flags::default(), |count| !(0..bits).contains(&count))
        {
            let amount = count.map_or(format!("{bits} or more"), |count| count.to_string());
            let advice = if count == Some(bits) {
                format!(
                    ", but a rotate by 0 shifts by {bits} - 0; reduce that count \
                     with `urem` or `and` too"
                )
            } else {
                "; reduce the count with `urem` or `and`".into()
            };
            return Cause {
                clause: format!("shifts an `{width}` by {amount}, which makes poison"),
                help: format!("a shift count must be from 0 to {}{advice}", bits - 1),
            };
        }
        let (promise, failure, effect) = match flags {
            Flags { exact: true, .. } => ("`exact`", "has a remainder", "rounds"),
            Flags { nsw: true, nuw: true, .. } => ("`nsw nuw`", "overflows", "wraps around"),
            Flags { nsw: true, .. } => ("`nsw`", "overflows", "wraps around"),
            _ => ("`nuw`", "overflows", "wraps around"),
        };
        let operands =
            inputs.map_or(String::new(), |[left, right]| format!(" for {left} and {right}"));
        Cause {
            clause: format!("{failure}{operands}, which {promise} turns into poison"),
            help: format!("without {promise}, the result {effect} instead"),
        }
    }
}
