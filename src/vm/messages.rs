//! Builds the diagnostic for a run-time error. The interpreter returns only the kind of error, and
//! the details are read from the machine's state afterwards.

use chumsky::Parser;

use super::error::{MAX_CALLS, MAX_FRAMES, MAX_STACK_VALUES, MAX_VARIABLES, RunError};
use super::instruction::{Opcode, OperandKind, Operator};
use super::memory::Memory;
use super::operand;
use super::program::Program;
use super::value::Value;
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::source::{Source, Span};

const MAX_SHOWN_CALLS: usize = 8;

/// The state of a machine that has stopped at an error.
pub(super) struct StoppedMachine<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    pub memory: &'a Memory,
    pub stack: &'a [Value],
    pub calls: &'a [u32],
}

fn base_diagnostic(error: RunError, opcode: Opcode) -> Diagnostic {
    let limit = |what: String| {
        (Code::MachineLimit, 60, what, "look for recursion or a loop that never ends")
    };
    let (code, status, message, help) = match error {
        RunError::NoSuchLabel => (
            Code::BadLabelOrDefinition,
            52,
            "the label is not defined".into(),
            "define it with `LABEL`",
        ),
        RunError::DefinedTwice => (
            Code::BadLabelOrDefinition,
            52,
            "the variable is already defined".into(),
            "move `DEFVAR` out of the loop, or rename the variable",
        ),
        RunError::WrongType => {
            (Code::OperandType, 53, "wrong type of operand".into(), accepted_types(opcode))
        }
        RunError::NoSuchVariable => (
            Code::NoSuchVariable,
            54,
            "the frame has no such variable".into(),
            "define it first with `DEFVAR`",
        ),
        RunError::NoSuchFrame => (
            Code::NoSuchFrame,
            55,
            "the frame does not exist".into(),
            "`CREATEFRAME` creates TF, and `PUSHFRAME` turns TF into LF",
        ),
        RunError::Uninitialised => (
            Code::MissingValue,
            56,
            "the variable has no value".into(),
            "assign a value to it first, for example with `MOVE`",
        ),
        RunError::EmptyStack => (
            Code::MissingValue,
            56,
            "too few values on the data stack".into(),
            "push the operands first with `PUSHS`",
        ),
        RunError::NoCall => (
            Code::MissingValue,
            56,
            "there is no call to return from".into(),
            "jump over functions, or end the main code with `EXIT int@0`",
        ),
        RunError::ZeroDivisor => (
            Code::OperandValue,
            57,
            "division by zero".into(),
            "test the divisor first with `JUMPIFEQ`",
        ),
        RunError::BadExitStatus => (
            Code::OperandValue,
            57,
            "the exit status is out of range".into(),
            "use a status from 0 to 49",
        ),
        RunError::BadIndex if opcode == Opcode::SetCharacter => (
            Code::StringOperation,
            58,
            "the index is outside the string, or the replacement is empty".into(),
            "test both first with `STRLEN`",
        ),
        RunError::BadIndex => (
            Code::StringOperation,
            58,
            "the index is outside the string".into(),
            "the index must be at least 0 and less than the length of the string",
        ),
        RunError::BadCharacter => (
            Code::StringOperation,
            58,
            "there is no character with this code".into(),
            "use a code from 0 to 255",
        ),
        RunError::TooManyCalls => limit(format!("the call stack has more than {MAX_CALLS} calls")),
        RunError::TooManyFrames => {
            limit(format!("the frame stack has more than {MAX_FRAMES} frames"))
        }
        RunError::TooManyVariables => {
            limit(format!("there are more than {MAX_VARIABLES} variables"))
        }
        RunError::StackFull => {
            limit(format!("the data stack has more than {MAX_STACK_VALUES} values"))
        }
        RunError::StringTooLong => limit("the string is longer than 1 GiB".into()),
        RunError::OutOfMemory => limit("out of memory".into()),
    };
    Diagnostic::new(code, message).help(help).with_status(status)
}

fn accepted_types(opcode: Opcode) -> &'static str {
    let operator = match opcode {
        Opcode::Unary(operator)
        | Opcode::Binary(operator)
        | Opcode::UnaryOnStack(operator)
        | Opcode::BinaryOnStack(operator) => operator,
        Opcode::Concatenate => return "the operands must be two strings",
        Opcode::SetCharacter => {
            return "the operands must be a string variable, an int and a string";
        }
        Opcode::Exit => return "the operand must be an int",
        Opcode::Read => return "read an `int`, a `float`, a `string` or a `bool`",
        _ => Operator::Equal,
    };
    match operator {
        Operator::Add | Operator::Subtract | Operator::Multiply => {
            "the operands must be two ints or two floats"
        }
        Operator::Divide => "the operands must be two floats; `IDIV` divides ints",
        Operator::DivideIntegers => "the operands must be two ints; `DIV` divides floats",
        Operator::Less | Operator::Greater => {
            "the operands must have the same type, and must not be nil"
        }
        Operator::Equal => "the operands must have the same type, unless one is nil",
        Operator::And | Operator::Or | Operator::Not => "each operand must be a bool",
        Operator::ByteAt | Operator::CharacterAt => "the operands must be a string and an int",
        Operator::IntToFloat | Operator::IntToCharacter => "the operand must be an int",
        Operator::FloatToInt | Operator::RoundToEven | Operator::RoundToOdd => {
            "the operand must be a float"
        }
        Operator::Length => "the operand must be a string",
    }
}

pub(super) fn diagnose(machine: &StoppedMachine, error: RunError, position: usize) -> Diagnostic {
    let instruction = machine.program.instructions[position];
    let whole = machine.program.spans[position];
    // The loader kept only the span of the instruction, so its words are found again.
    let words = words_of(machine, position);
    let mut diagnostic = base_diagnostic(error, instruction.opcode)
        .label(words.first().copied().unwrap_or(whole), "this instruction failed");
    for ((&kind, operand), &word) in
        instruction.opcode.operands().iter().zip(instruction.operands).zip(words.iter().skip(1))
    {
        // The diagnostic shows the value of each relevant operand, or why it has none.
        let is_read = kind == OperandKind::Symbol
            || instruction.opcode == Opcode::SetCharacter
            || error == RunError::DefinedTwice;
        let state = match kind {
            OperandKind::Label if error == RunError::NoSuchLabel => "no such label".into(),
            OperandKind::Label | OperandKind::Type => continue,
            _ => match machine.memory.locate(operand) {
                Ok(slot) if is_read => format!("this is {}", machine.memory.slots[slot].describe()),
                Err(RunError::NoSuchFrame) if error == RunError::NoSuchFrame => {
                    "this frame does not exist".into()
                }
                Err(RunError::NoSuchVariable) if error == RunError::NoSuchVariable => {
                    "this is not defined".into()
                }
                _ => continue,
            },
        };
        diagnostic = diagnostic.label(word, state);
    }
    // Operands on the data stack have no source text to point at, so a note shows them.
    let stack_operand_count = match instruction.opcode {
        Opcode::UnaryOnStack(_) => 1,
        Opcode::BinaryOnStack(_) | Opcode::JumpIfOnStack { .. }
            if error != RunError::NoSuchLabel =>
        {
            2
        }
        _ => 0,
    };
    let operands: Vec<_> = machine.stack[machine.stack.len().saturating_sub(stack_operand_count)..]
        .iter()
        .map(|value| value.describe())
        .collect();
    if !operands.is_empty() {
        diagnostic =
            diagnostic.note(format!("the data stack ends with {}", operands.join(", then ")));
    }
    call_stack(machine).into_iter().fold(diagnostic, Diagnostic::note)
}

fn words_of(machine: &StoppedMachine, position: usize) -> Vec<Span> {
    let whole = machine.program.spans[position];
    let words =
        operand::words().parse(whole.of(machine.source.text())).into_output().unwrap_or_default();
    words.into_iter().map(|word| Span::from(word.into_range()).shifted(whole.start)).collect()
}

/// Returns notes that describe the call stack, innermost call first.
fn call_stack(machine: &StoppedMachine) -> Vec<String> {
    let describe = |run: &[u32]| {
        let label = words_of(machine, run[0] as usize - 1).pop().unwrap_or_default();
        let times = if run.len() > 1 { format!(" {} times", run.len()) } else { String::new() };
        format!(
            "in {}, called{times} on line {}",
            quoted(label.of(machine.source.text())),
            machine.source.line_number(label.start)
        )
    };
    // Consecutive calls from one call site, as in recursion, are shown once.
    let mut runs = machine.calls.chunk_by(PartialEq::eq).rev();
    let mut notes: Vec<_> = runs.by_ref().take(MAX_SHOWN_CALLS).map(describe).collect();
    let hidden: usize = runs.map(<[u32]>::len).sum();
    notes.extend((hidden > 0).then(|| format!("calls not shown: {hidden}")));
    notes
}
