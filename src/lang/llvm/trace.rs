//! Follows a running program. Traced code reports only each instruction's result. The tracer keeps
//! those results, and so also knows the operands, and the step that computed each one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::trees::spelling;
use super::typed::{InstructionId, Operand, Operation, Program, Value, Width};
use crate::diagnostics::printable;
use crate::source::Source;

/// The column at which a line of the trace shows its values, unless the instruction is longer.
const VALUES_COLUMN: usize = 34;

/// One execution of an instruction.
#[derive(Clone)]
pub(crate) struct Step {
    pub instruction: InstructionId,
    /// The values that the step read. They are usually its operands, but a `load` reads the memory,
    /// a `store` only its value, a `phi` only the chosen operand, and a parameter its argument. A
    /// call has two steps: the first reads the arguments, and the second the returned value.
    pub inputs: SmallVec<[Observed; 2]>,
    pub result: Option<Observed>,
    /// Whether this is the second step of a call.
    pub is_return_from_call: bool,
}

/// A value that a run has computed.
#[derive(Clone, Copy)]
pub(crate) struct Observed {
    /// The value, sign-extended. It means nothing if the value is undefined.
    pub number: i64,
    pub width: Width,
    /// The instruction that made the value undefined, or `None` if it is defined.
    pub undefined_by: Option<InstructionId>,
    /// The index of the step that computed or stored the value, or `None` for a literal.
    pub step: Option<usize>,
}

/// The state of one call.
#[derive(Default)]
struct Frame {
    /// The latest result of each instruction. For an `alloca`, it is the value in its memory.
    values: FxHashMap<InstructionId, Observed>,
    /// The arguments that no parameter has taken yet, last first.
    arguments: SmallVec<[Observed; 2]>,
    /// The latest branch.
    branch: InstructionId,
    /// The earlier results of the `phi` instructions that have been executed since that branch.
    replaced: FxHashMap<InstructionId, Observed>,
}

pub(crate) struct Tracer<'a> {
    program: &'a Program,
    frame: Frame,
    callers: Vec<Frame>,
    /// The value, if any, of the `ret` that has just been executed. It is `None` at all other
    /// times.
    returned: Option<Option<Observed>>,
    step_count: usize,
}

impl<'a> Tracer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            frame: Frame::default(),
            callers: Vec::new(),
            returned: None,
            step_count: 0,
        }
    }

    /// Returns the step for an instruction that has started but has no result, because it trapped.
    pub fn unfinished(&self, id: InstructionId) -> Step {
        let instruction = &self.program.instructions[id];
        let values = &self.frame.values;
        let observe = |operand: &Operand| match operand.value {
            Value::Constant(number) => {
                Some(Observed { number, width: operand.width, undefined_by: None, step: None })
            }
            Value::Result(id) => values.get(&id).copied(),
        };
        let inputs = match (&instruction.operation, &instruction.operands[..]) {
            (Operation::Store, [value, _]) => observe(value).into_iter().collect(),
            (Operation::Phi(blocks), operands) => {
                let function = self.program.function_of(id);
                let block = function.blocks.partition_point(|block| block.end <= self.frame.branch);
                let operand = &operands[blocks.partition_point(|&from| from < block)];
                // All the `phi` instructions of a block read their operands at the same time.
                let earlier =
                    operand.instruction().and_then(|id| self.frame.replaced.get(&id).copied());
                earlier.or_else(|| observe(operand)).into_iter().collect()
            }
            (_, operands) => operands.iter().filter_map(observe).collect(),
        };
        Step { instruction: id, inputs, result: None, is_return_from_call: false }
    }

    /// Returns the step for an instruction that has been executed, given its result and shadow.
    pub fn step(&mut self, id: InstructionId, number: i64, shadow: u32) -> Step {
        let instruction = &self.program.instructions[id];
        let mut step = self.unfinished(id);
        let index = Some(self.step_count);
        self.step_count += 1;
        let undefined_by = (shadow as usize).checked_sub(1);
        let width = if let Operation::Print(_) = instruction.operation {
            Some(Width::I32)
        } else {
            instruction.width
        };
        step.result = width.map(|width| Observed { number, width, undefined_by, step: index });
        let passed_on = step.inputs.first().map(|&input| Observed { step: index, ..input });
        match (&instruction.operation, self.returned.take()) {
            (Operation::Call(_), Some(returned)) => {
                step.inputs = returned.into_iter().collect();
                step.is_return_from_call = true;
            }
            (Operation::Call(_), None) => {
                let arguments = step.inputs.iter().rev().copied().collect();
                self.callers.push(std::mem::replace(
                    &mut self.frame,
                    Frame { arguments, ..Frame::default() },
                ));
                step.result = None;
            }
            (Operation::Return, _) => {
                self.frame = self.callers.pop().unwrap_or_default();
                self.returned = Some(passed_on);
            }
            (Operation::Parameter, _) => step.inputs.extend(self.frame.arguments.pop()),
            (Operation::Alloca, _) => _ = self.frame.values.remove(&id),
            (Operation::Store, _) => {
                self.frame.values.extend(instruction.operands[1].instruction().zip(passed_on))
            }
            (Operation::Jump(_) | Operation::Branch(_), _) => {
                self.frame.branch = id;
                self.frame.replaced.clear();
            }
            _ => {}
        }
        let old = step.result.and_then(|result| self.frame.values.insert(id, result));
        if let (Operation::Phi(_), Some(old)) = (&instruction.operation, old) {
            self.frame.replaced.insert(id, old);
        }
        step
    }
}

impl Step {
    /// Returns the step's result or, if it has none, the value that it stores, returns or tests.
    pub fn value(&self) -> Option<Observed> {
        self.result.or(self.inputs.first().copied())
    }
}

impl Program {
    /// Returns a value as a signed number, as `true` or `false`, or as the way in which it is
    /// undefined.
    pub fn show(&self, value: Observed) -> String {
        match value.undefined_by.map(|id| &self.instructions[id].operation) {
            Some(Operation::Load) => "uninitialised".into(),
            Some(_) => "poison".into(),
            None if value.width == Width::I1 => (value.number != 0).to_string(),
            None => value.number.to_string(),
        }
    }

    /// Returns an instruction's text, on one line and safe to print.
    pub fn text_of(&self, id: InstructionId, source: &Source) -> String {
        let text = String::from_utf8_lossy(self.instructions[id].span.of(source.text()));
        printable(&Vec::from_iter(text.split_ascii_whitespace()).join(" "))
    }

    /// Returns the line of the trace for a step: the instruction, its named operands and its
    /// result.
    pub fn trace_line(&self, step: &Step, source: &Source) -> String {
        let instruction = &self.instructions[step.instruction];
        let shows_operands = !step.is_return_from_call
            && !matches!(instruction.operation, Operation::Load | Operation::Phi(_));
        let named = instruction
            .operands
            .iter()
            .zip(&step.inputs)
            .filter(|(operand, _)| shows_operands && operand.instruction().is_some());
        let operands = named.map(|(operand, &value)| {
            format!("{} = {}", spelling(operand.span, source.text()), self.show(value))
        });
        let operands = Vec::from_iter(operands).join(", ");
        let result = match step.result {
            Some(result) => format!("→ {}", self.show(result)),
            None if step.is_return_from_call => "has returned".into(),
            None => String::new(),
        };
        let line = source.line_number(instruction.span.start);
        let text = format!("{line}: {}", self.text_of(step.instruction, source));
        match format!("{operands} {result}").trim() {
            "" => text,
            values => format!("{text:VALUES_COLUMN$} ; {values}"),
        }
    }
}
