//! Runs a program that is written in LLVM IR: plainly, with a printed trace, or with a record of
//! its steps for `advcalc compare` and the judge.

use std::io::{self, BufWriter, Write};

use super::front_end::CheckedProgram;
use super::{Error, Exit, Program};
use crate::backend::cranelift::jit::{RunOutcome, Trace};
use crate::diagnostics::Code;
use crate::lang::llvm::trace::{Step, Tracer};
use crate::lang::llvm::typed::Operation;
use crate::lang::llvm::{self, Tracing};
use crate::mir::Module;
use crate::runtime::hosted::Host;
use crate::runtime::steps::StepRecord;

/// The number of steps after which a recorded run is stopped, besides those that execute each
/// instruction once. A calculator has no loops, so only an endless loop takes so many.
const MAX_EXTRA_STEPS: usize = 1_000_000;
/// The size of the output at which a recorded run is stopped.
const MAX_OUTPUT_BYTES: usize = 16 << 20;

/// Returns how many steps an instruction counts as. A recorded step holds the value of each
/// operand, so a call with many arguments counts as several, to keep the record's size bounded.
fn step_count(operand_count: usize) -> usize {
    1 + operand_count / 4
}

/// The record of a run.
pub(crate) struct Execution {
    pub output: Vec<u8>,
    /// The executed instructions. After a trap, the last one is the instruction that trapped.
    pub steps: Vec<Step>,
    /// The way in which the run ended, or `None` if it was stopped at a limit.
    pub exit: Option<Exit>,
}

/// The output of a recorded run. Writing fails once it is too long.
struct LimitedOutput(Vec<u8>);

impl Write for LimitedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(MAX_OUTPUT_BYTES - self.0.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The end of a run, as the JIT reports it.
struct Ending {
    outcome: RunOutcome,
    trace: Trace,
    module: Module,
}

impl Ending {
    /// Returns the offset in the source at which the program trapped, if it did.
    fn trap_offset(&self) -> Option<u32> {
        let RunOutcome::Trap { origin, .. } = self.outcome else { return None };
        Some(self.module.origins.location(origin).span.start)
    }

    /// Returns the index of the instruction that made an undefined value, if using one was the
    /// trap.
    fn undefined_by(&self) -> Option<usize> {
        let RunOutcome::Trap { trap, detail: shadow, .. } = self.outcome else { return None };
        (self.module.traps[trap].code == Code::UndefinedValue).then(|| shadow as usize - 1)
    }

    fn into_exit(
        self,
        program: &llvm::Program,
        steps: &[Step],
        text: &[u8],
    ) -> Result<Exit, Error> {
        let Some((maker, offset)) = self.undefined_by().zip(self.trap_offset()) else {
            return Exit::of(self.outcome, &self.trace, &self.module, &[]);
        };
        Ok(Exit::from_error(program.undefined_value(maker, offset, steps, text))
            .with_calls(&self.trace))
    }
}

impl Program<'_> {
    /// Returns the typed tree of a program that is written in LLVM IR.
    pub(crate) fn as_llvm(&self) -> Option<&llvm::Program> {
        if let Ok(CheckedProgram::Llvm(program)) = self.checked() { Some(program) } else { None }
    }

    /// Runs the program, and writes a line for each step to `trace` if that is given.
    pub(super) fn run_llvm(
        &self,
        program: &llvm::Program,
        host: Host,
        trace: Option<&mut dyn Write>,
    ) -> Result<Exit, Error> {
        let source = &self.sources[0];
        let ending = if let Some(trace) = trace {
            let mut trace = BufWriter::new(trace);
            let mut tracer = Tracer::new(program);
            let flush_each_line = host.flush_each_line;
            // The program goes on even if its trace cannot be written.
            let on_step = &mut |StepRecord { instruction, value, shadow }| {
                let step = tracer.step(instruction as usize, value, shadow);
                if !matches!(program.instructions[step.instruction].operation, Operation::Parameter)
                {
                    let _ = writeln!(trace, "{}", program.trace_line(&step, source));
                }
                let _ = if flush_each_line { trace.flush() } else { Ok(()) };
                Ok(())
            };
            let Host { input, output, has_standard_streams, arguments, .. } = host;
            let host =
                Host { input, output, has_standard_streams, flush_each_line, arguments, on_step };
            self.start(program, Tracing::On, host)?
        } else {
            self.start(program, Tracing::Off, host)?
        };
        // The program has no input, so a second run can show the values that led to the trap.
        let replay = ending.undefined_by().map(|_| self.record(program)).transpose()?;
        let steps = replay.filter(|replay| replay.exit.is_some()).map(|replay| replay.steps);
        ending.into_exit(program, &steps.unwrap_or_default(), source.text())
    }

    /// Runs the program with limits on its steps and its output, and records both.
    pub(crate) fn record(&self, program: &llvm::Program) -> Result<Execution, Error> {
        let mut tracer = Tracer::new(program);
        let mut steps = Vec::new();
        let mut output = LimitedOutput(Vec::new());
        let counts = program.instructions.iter().map(|each| step_count(each.operands.len()));
        let mut steps_left = MAX_EXTRA_STEPS + counts.sum::<usize>();
        let on_step = &mut |StepRecord { instruction, value, shadow }| {
            let step = tracer.step(instruction as usize, value, shadow);
            let count = step_count(step.inputs.len());
            steps_left = steps_left.checked_sub(count).ok_or(io::ErrorKind::TimedOut)?;
            steps.push(step);
            Ok(())
        };
        let host = Host {
            input: &mut io::empty(),
            output: &mut output,
            has_standard_streams: false,
            flush_each_line: false,
            arguments: Vec::new(),
            on_step,
        };
        let ending = self.start(program, Tracing::On, host)?;
        steps.extend(
            ending.trap_offset().map(|offset| tracer.unfinished(program.instruction_at(offset))),
        );
        let exit = match ending.outcome {
            RunOutcome::Output(_) => None,
            _ => Some(ending.into_exit(program, &steps, self.sources[0].text())?),
        };
        Ok(Execution { output: output.0, steps, exit })
    }

    fn start(
        &self,
        program: &llvm::Program,
        tracing: Tracing,
        host: Host,
    ) -> Result<Ending, Error> {
        let (mut loaded, module) =
            self.settings().load(program.lower(self.sources[0].text(), tracing))?;
        let (outcome, trace) =
            loaded.run(self.input(&module), host).map_err(Error::from_cranelift)?;
        Ok(Ending { outcome, trace, module })
    }
}
