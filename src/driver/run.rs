//! Runs a checked program.

use std::ffi::{CString, OsString};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::time::Duration;

use super::{Content, Error, Exit, Program};
use crate::backend::cranelift::jit::{self, Outcome, Trace};
use crate::lang::Needs;
use crate::mir::{Linkage, Module};
use crate::runtime::hosted::Host;
use crate::vm;

/// What a running program is connected to.
pub struct Environment<'a> {
    input: &'a mut dyn Read,
    output: &'a mut dyn Write,
    /// What a UDF program gets from `argv(1)` on. A NUL byte in one is an error.
    pub arguments: Vec<OsString>,
    /// Passes output on at each line end, as a terminal needs, and not only when the buffer is full.
    pub flush_each_line: bool,
    /// Where IFJcode20's `DPRINT`, `BREAK` and trace go. By default they are dropped.
    pub debug_output: Option<&'a mut dyn Write>,
    /// Writes each IFJcode20 instruction to `debug_output` as it runs.
    pub trace: bool,
    /// Wraps IFJcode20's ints at 32 bits, as the course's interpreter does, instead of at 64.
    pub has_32_bit_ints: bool,
    /// `input` and `output` are the descriptors 0 and 1, with no buffer in between.
    pub(crate) has_standard_streams: bool,
}

impl<'a> Environment<'a> {
    /// The program's standard input and output.
    ///
    /// While `input` fails with [`ErrorKind::WouldBlock`], the program waits. Any other lasting
    /// failure is the end of its input.
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write) -> Self {
        Self {
            input,
            output,
            arguments: Vec::new(),
            flush_each_line: false,
            debug_output: None,
            trace: false,
            has_32_bit_ints: false,
            has_standard_streams: false,
        }
    }
}

impl Program<'_> {
    /// Compiles the program to machine code and runs it on this thread; IFJcode20 is interpreted.
    ///
    /// The streams are called on the caller's own stack, while the program is suspended. They may
    /// panic, which ends the program and reaches the caller, or run another program. Compiled
    /// programs take turns: each runs until it ends or needs a stream.
    ///
    /// While a program runs, advcalc handles `SIGSEGV` and `SIGBUS`, and passes those of other
    /// threads on to the earlier handler. As on any thread, a handler of another signal that lacks
    /// `SA_ONSTACK` runs on the stack that it interrupts.
    ///
    /// This is no sandbox. A UDF program's pointers are unchecked, and can damage the caller.
    pub fn run(&self, environment: Environment) -> Result<Exit, Error> {
        let Environment {
            input,
            output,
            arguments,
            flush_each_line,
            debug_output,
            trace,
            has_32_bit_ints,
            has_standard_streams,
        } = environment;
        let input = &mut Patient(input);
        if let Content::Loaded(program) = &self.content {
            let mut nowhere = io::sink();
            let debug = debug_output.map_or(&mut nowhere as &mut dyn Write, |debug| debug);
            let ending = vm::run(
                program,
                &self.sources[0],
                vm::Connections { input, output, debug, flush_each_line, trace, has_32_bit_ints },
            )
            .map_err(Error::Output)?;
            return Ok(Exit {
                fault: ending.fault,
                executed_instructions: Some(ending.executed),
                ..Exit::with_status(ending.status)
            });
        }
        let arguments = self.c_arguments(arguments)?;
        let mut ending = Ok(Exit::with_status(0));
        self.checked()?.lower_in_pieces(self.sources, &mut |piece| {
            let module = self.for_machine(piece);
            let arguments = arguments.clone();
            let host = Host { input, output, has_standard_streams, flush_each_line, arguments };
            let mut outcome = self.run_module(&module, host);
            let left_behind = match &mut outcome {
                Ok((Outcome::Exit { globals, .. }, _)) => Some(std::mem::take(globals)),
                _ => None,
            };
            ending = outcome.and_then(|(outcome, trace)| Exit::of(outcome, &trace, &module));
            left_behind
        });
        ending
    }

    fn run_module(&self, module: &Module, host: Host) -> Result<(Outcome, Trace), Error> {
        if module.entry.is_none()
            || module.functions.values().any(|function| function.linkage == Linkage::Imported)
        {
            return Err(Error::Unsupported("a library module cannot be run".into()));
        }
        jit::run(self.input(module), host).map_err(Error::from_cranelift)
    }

    /// The program's `argv`, which starts with its name.
    fn c_arguments(&self, arguments: Vec<OsString>) -> Result<Vec<CString>, Error> {
        if self.checked()?.needs() != Needs::Process {
            return Ok(Vec::new());
        }
        let name = self.sources.first().map(|source| source.name().into());
        let convert = |(index, argument): (usize, OsString)| {
            CString::new(argument.into_vec())
                .map_err(|_| Error::Unsupported(format!("`argv({index})` cannot hold a NUL byte")))
        };
        name.into_iter().chain(arguments).enumerate().map(convert).collect()
    }
}

/// Waits while a reader has nothing yet, which the program would take for the end of its input.
struct Patient<'a>(&'a mut dyn Read);

impl Read for Patient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1));
                }
                outcome => return outcome,
            }
        }
    }
}
