//! Executes instructions. A position is an index into the program's instructions.

use std::hint::black_box;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

use super::error::{MAX_CALLS, MAX_STACK_VALUES, RunError, reserve};
use super::instruction::{Frame, Instruction, NO_POSITION, Opcode, Operand};
use super::memory::Memory;
use super::messages::{StoppedMachine, diagnose};
use super::operations::{self, operand_error, writable};
use super::program::Program;
use super::value::Value;
use super::width::IntWidth;
use crate::diagnostics::{Diagnostic, printable};
use crate::runtime::{number_format, number_parse};
use crate::source::Source;

pub(crate) struct RunOptions<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
    /// The stream for `DPRINT`, `BREAK` and the trace.
    pub debug: &'a mut dyn Write,
    pub flush_each_line: bool,
    pub trace: bool,
    pub has_32_bit_ints: bool,
}

pub(crate) struct RunResult {
    pub status: u8,
    pub error: Option<Diagnostic>,
    pub executed: u64,
}

struct Machine<'a> {
    program: &'a Program,
    source: &'a Source,
    memory: Memory,
    stack: Vec<Value>,
    /// The call stack, as the positions to return to.
    calls: Vec<u32>,
    input: BufReader<&'a mut dyn Read>,
    output: BufWriter<&'a mut dyn Write>,
    debug: BufWriter<&'a mut dyn Write>,
    flush_each_line: bool,
    exit_status: u8,
    output_error: Option<io::Error>,
}

/// Runs a program to its end. Returns an error only if the output cannot be written.
pub(crate) fn run(
    program: &Program,
    source: &Source,
    options: RunOptions,
) -> io::Result<RunResult> {
    let mut machine = Machine {
        program,
        source,
        memory: Memory::new(program),
        stack: Vec::new(),
        calls: Vec::new(),
        input: BufReader::new(options.input),
        output: BufWriter::with_capacity(64 << 10, options.output),
        debug: BufWriter::new(options.debug),
        flush_each_line: options.flush_each_line,
        exit_status: 0,
        output_error: None,
    };
    // If memory runs out, freeing this leaves enough to build the diagnostic.
    let emergency_memory = black_box(Vec::<u8>::with_capacity(HEADROOM));
    let (executed, failure) = match (options.has_32_bit_ints, options.trace) {
        (false, false) => machine.execute::<i64, false>(),
        (false, true) => machine.execute::<i64, true>(),
        (true, false) => machine.execute::<i32, false>(),
        (true, true) => machine.execute::<i32, true>(),
    };
    drop(emergency_memory);
    // Debugging output that cannot be written is no reason to fail.
    let _ = machine.debug.flush();
    machine.output_error.take().map_or_else(|| machine.output.flush(), Err)?;
    let Machine { memory, stack, calls, .. } = &machine;
    let state = StoppedMachine { program, source, memory, stack, calls };
    let diagnostic = failure.map(|(error, position)| diagnose(&state, error, position));
    Ok(RunResult {
        status: diagnostic.as_ref().map_or(machine.exit_status, Diagnostic::exit_status),
        error: diagnostic,
        executed,
    })
}

/// A position past every instruction, which ends the run.
const END: usize = usize::MAX;
/// The number of instructions for which memory is reserved at once, so that a single instruction
/// does not have to check for a failed allocation.
const RESERVED_INSTRUCTIONS: u64 = 2_048;
/// The number of bytes that must stay free. It exceeds the total size of the short strings that
/// `RESERVED_INSTRUCTIONS` instructions can allocate without checking.
const HEADROOM: usize = 512 << 10;

impl Machine<'_> {
    /// Runs the program. Returns the number of instructions executed, and any error with its
    /// position.
    fn execute<W: IntWidth, const TRACE: bool>(&mut self) -> (u64, Option<(RunError, usize)>) {
        // The program was loaded with 64-bit constants, whatever this run's width.
        for slot in &mut self.memory.slots {
            if let Value::Int(constant) = *slot {
                *slot = W::wrapped(constant);
            }
        }
        let mut position = 0;
        let mut executed = 0;
        while let Some(instruction) = self.program.instructions.get(position) {
            executed += 1;
            if executed % RESERVED_INSTRUCTIONS == 0
                && let Err(error) = self.reserve_memory()
            {
                return (executed, Some((error, position)));
            }
            if TRACE {
                self.trace(position);
            }
            match self.step::<W>(instruction, position, executed) {
                Ok(next) => position = next,
                Err(error) => return (executed, Some((error, position))),
            }
        }
        (executed, None)
    }

    #[cold]
    fn reserve_memory(&mut self) -> Result<(), RunError> {
        let count = RESERVED_INSTRUCTIONS as usize;
        self.memory.reserve(count)?;
        reserve(&mut self.stack, count)?;
        reserve(&mut self.calls, count)?;
        reserve(black_box(&mut Vec::<u8>::new()), HEADROOM)
    }

    /// Executes one instruction, and returns the next position. Operands are checked before they
    /// are changed, so that a diagnostic can show their values.
    #[inline(always)]
    fn step<W: IntWidth>(
        &mut self,
        instruction: &Instruction,
        position: usize,
        executed: u64,
    ) -> Result<usize, RunError> {
        let [first, second, third] = &instruction.operands;
        let memory = &mut self.memory;
        match instruction.opcode {
            Opcode::Label => {}
            Opcode::Move => {
                let to = memory.locate(*first)?;
                memory.slots[to] = initialised(memory, *second)?.clone();
            }
            Opcode::Unary(operator) => {
                let to = memory.locate(*first)?;
                let operand = memory.locate(*second)?;
                memory.slots[to] = operations::unary::<W>(operator, &memory.slots[operand])?;
            }
            Opcode::Binary(operator) => {
                let to = memory.locate(*first)?;
                let left = memory.locate(*second)?;
                let right = memory.locate(*third)?;
                memory.slots[to] =
                    operations::binary::<W>(operator, &memory.slots[left], &memory.slots[right])?;
            }
            Opcode::Jump => return target(*first),
            Opcode::JumpIf { equal } => {
                let left = memory.locate(*second)?;
                let right = memory.locate(*third)?;
                if operations::equal(&memory.slots[left], &memory.slots[right])? == equal {
                    return target(*first);
                }
            }
            Opcode::JumpIfOnStack { equal } => {
                let [.., left, right] = &self.stack[..] else { return Err(RunError::EmptyStack) };
                let is_taken = operations::equal(left, right)? == equal;
                self.stack.truncate(self.stack.len() - 2);
                if is_taken {
                    return target(*first);
                }
            }
            Opcode::Call if self.calls.len() >= MAX_CALLS => return Err(RunError::TooManyCalls),
            Opcode::Call => {
                return target(*first).inspect(|_| self.calls.push(position as u32 + 1));
            }
            Opcode::Return => {
                return self.calls.pop().map(|position| position as usize).ok_or(RunError::NoCall);
            }
            Opcode::Push if self.stack.len() >= MAX_STACK_VALUES => {
                return Err(RunError::StackFull);
            }
            Opcode::Push => self.stack.push(initialised(memory, *first)?.clone()),
            Opcode::Pop => {
                let value = self.stack.pop().ok_or(RunError::EmptyStack)?;
                let to = memory.locate(*first)?;
                memory.slots[to] = value;
            }
            Opcode::UnaryOnStack(operator) => {
                let top = self.stack.last_mut().ok_or(RunError::EmptyStack)?;
                *top = operations::unary::<W>(operator, top)?;
            }
            Opcode::BinaryOnStack(operator) => {
                let [.., left, right] = &mut self.stack[..] else {
                    return Err(RunError::EmptyStack);
                };
                *left = operations::binary::<W>(operator, left, right)?;
                self.stack.pop();
            }
            Opcode::Clear => self.stack.clear(),
            Opcode::DefineVariable => memory.define(*first)?,
            Opcode::CreateFrame => memory.create_frame(),
            Opcode::PushFrame => memory.push_frame()?,
            Opcode::PopFrame => memory.pop_frame()?,
            Opcode::Concatenate => concatenate(memory, instruction.operands)?,
            Opcode::SetCharacter => set_character(memory, instruction.operands)?,
            Opcode::Type => {
                let to = memory.locate(*first)?;
                let operand = memory.locate(*second)?;
                memory.slots[to] = Value::text(memory.slots[operand].type_name());
            }
            Opcode::Exit => return self.exit(*first),
            Opcode::Read => return self.read::<W>(*first, *second, position),
            Opcode::Write => return self.write(*first, position),
            Opcode::DebugPrint => {
                let description = memory.slots[memory.locate(*first)?].describe();
                self.debug_print(&description);
            }
            Opcode::Break => self.debug_print(&self.describe_state(position, executed)),
            Opcode::Groot => self.debug_print("GROOT"),
        }
        Ok(position + 1)
    }

    fn exit(&mut self, status: Operand) -> Result<usize, RunError> {
        self.exit_status = match self.memory.slots[self.memory.locate(status)?] {
            Value::Int(status @ 0..=49) => status as u8,
            Value::Int(_) => return Err(RunError::BadExitStatus),
            _ => return Err(RunError::WrongType),
        };
        Ok(END)
    }

    /// Returns the position after `position`, or `END` if `result` is an output error.
    fn next_unless_failed(&mut self, result: io::Result<()>, position: usize) -> usize {
        self.output_error = result.err();
        if self.output_error.is_some() { END } else { position + 1 }
    }

    #[inline(never)]
    fn read<W: IntWidth>(
        &mut self,
        variable: Operand,
        type_operand: Operand,
        position: usize,
    ) -> Result<usize, RunError> {
        let to = self.memory.locate(variable)?;
        let convert: fn(&[u8]) -> Option<Value> =
            match self.memory.slots[type_operand.index as usize] {
                Value::Int(_) => |line| number_parse::c_integer(line).map(W::wrapped),
                Value::Float(_) => |line| number_parse::c_float(line).map(Value::Float),
                Value::Bool(_) => |line| number_parse::truth(line).map(Value::Bool),
                Value::Text(_) => |line| Some(Value::text(line)),
                _ => return Err(RunError::WrongType),
            };
        // The read may wait for a user, who must see the prompt first.
        let may_wait = !self.input.buffer().contains(&b'\n');
        let flushed = if may_wait {
            self.debug.flush().or(Ok(())).and_then(|()| self.output.flush())
        } else {
            Ok(())
        };
        let mut line = Vec::new();
        let has_line = self
            .input
            .by_ref()
            .take(operations::MAX_STRING_LENGTH as u64)
            .read_until(b'\n', &mut line)
            .is_ok_and(|length| length > 0);
        self.memory.slots[to] = has_line
            .then(|| convert(line.strip_suffix(b"\n").unwrap_or(&line)))
            .flatten()
            .unwrap_or(Value::Nil);
        Ok(self.next_unless_failed(flushed, position))
    }

    #[inline(never)]
    fn write(&mut self, operand: Operand, position: usize) -> Result<usize, RunError> {
        let output = &mut self.output;
        let result = match initialised(&self.memory, operand)? {
            Value::Int(number) => {
                output.write_all(number_format::integer(*number, &mut Default::default()))
            }
            Value::Float(number) => output.write_all(&number_format::hex_float(*number)),
            Value::Bool(truth) => write!(output, "{truth}"),
            Value::Text(text) if self.flush_each_line && text.contains(&b'\n') => {
                output.write_all(text).and_then(|()| output.flush())
            }
            Value::Text(text) => output.write_all(text),
            _ => Ok(()),
        };
        Ok(self.next_unless_failed(result, position))
    }

    #[cold]
    fn debug_print(&mut self, text: &str) {
        // Flushing both streams keeps them in order on a shared terminal. A write error on the
        // output happens again later, and is reported then.
        let _ = self.output.flush();
        let _ = writeln!(self.debug, "{text}").and_then(|()| self.debug.flush());
    }

    fn trace(&mut self, position: usize) {
        let span = self.program.spans[position];
        let text = printable(&String::from_utf8_lossy(span.of(self.source.text())));
        let line = format!("{}: {text}", self.source.line_number(span.start));
        if self.flush_each_line {
            self.debug_print(&line)
        } else {
            drop(writeln!(self.debug, "{line}"))
        }
    }

    #[cold]
    fn describe_state(&self, position: usize, executed: u64) -> String {
        let mut lines = vec![format!(
            "Current line: {}",
            self.source.line_number(self.program.spans[position].start)
        )];
        for (title, frame) in
            [("Global", Frame::Global), ("Local", Frame::Local), ("Temporary", Frame::Temporary)]
        {
            let variables = self.memory.variables(frame, self.program);
            lines.push(format!("{title} frame:{}", if variables.is_some() { "" } else { " none" }));
            lines.extend(
                variables
                    .into_iter()
                    .flatten()
                    .map(|(name, value)| format!("  {name}: {}", value.describe())),
            );
        }
        lines.push("Data stack, top first:".into());
        lines.extend(self.stack.iter().rev().map(|value| format!("  {}", value.describe())));
        lines.push(format!("Number of executed instructions: {executed}"));
        lines.join("\n")
    }
}

#[inline(always)]
fn target(label: Operand) -> Result<usize, RunError> {
    if label.index == NO_POSITION { Err(RunError::NoSuchLabel) } else { Ok(label.index as usize) }
}

#[inline(always)]
fn initialised(memory: &Memory, operand: Operand) -> Result<&Value, RunError> {
    match &memory.slots[memory.locate(operand)?] {
        Value::Uninitialised => Err(RunError::Uninitialised),
        value => Ok(value),
    }
}

fn locate_all(
    memory: &Memory,
    [first, second, third]: [Operand; 3],
) -> Result<[usize; 3], RunError> {
    Ok([memory.locate(first)?, memory.locate(second)?, memory.locate(third)?])
}

fn concatenate(memory: &mut Memory, operands: [Operand; 3]) -> Result<(), RunError> {
    let [to, left, right] = locate_all(memory, operands)?;
    let (Value::Text(start), Value::Text(rest)) = (&memory.slots[left], &memory.slots[right])
    else {
        return Err(operand_error(&[&memory.slots[left], &memory.slots[right]]));
    };
    let mut text = start.clone();
    let rest = rest.clone();
    // If the destination had the only other reference, clearing it lets the string grow in place.
    memory.slots[to] = Value::Nil;
    let result = writable(&mut text, rest.len()).map(|bytes| bytes.extend_from_slice(&rest));
    memory.slots[to] = Value::Text(text);
    result
}

fn set_character(memory: &mut Memory, operands: [Operand; 3]) -> Result<(), RunError> {
    let slots = locate_all(memory, operands)?;
    let values = slots.map(|slot| &memory.slots[slot]);
    let [Value::Text(text), &Value::Int(index), Value::Text(replacement)] = values else {
        return Err(operand_error(&values));
    };
    let byte =
        *replacement.first().filter(|_| (index as usize) < text.len()).ok_or(RunError::BadIndex)?;
    if let Value::Text(text) = &mut memory.slots[slots[0]] {
        writable(text, 0)?[index as usize] = byte;
    }
    Ok(())
}
