//! Runs a checked program.

use std::ffi::{CString, OsString};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::front_end::CheckedProgram;
use super::{BackendSettings, Content, Error, Exit, Program};
use crate::backend::cranelift::jit::Loaded;
use crate::lang::calc::Partition;
use crate::mir::{Function, Linkage, Module, Name, Signature};
use crate::parallel::Cores;
use crate::runtime::hosted::Host;
use crate::vm;

/// Enough that the cores seldom wait for one another, or for the running of the code.
const PARTITIONS_PER_BATCH: usize = 8;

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
        let input = &mut BlockingReader(input);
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
        let mut run = |loaded: &mut Loaded, module: &Module| {
            let arguments = arguments.clone();
            let host = Host { input, output, has_standard_streams, flush_each_line, arguments };
            let (outcome, trace) =
                loaded.run(self.input(module), host).map_err(Error::from_cranelift)?;
            Exit::of(outcome, &trace, module)
        };
        if let CheckedProgram::Calc(program) = self.checked()?
            && let Some(partitions) =
                program.partitions(&self.sources[0], self.options.optimisation)
        {
            return self.settings().run_partitions(partitions, run);
        }
        let (mut loaded, module) = self.settings().load(self.lowered()?)?;
        run(&mut loaded, &module)
    }

    /// The program's `argv`, which starts with its name.
    fn c_arguments(&self, arguments: Vec<OsString>) -> Result<Vec<CString>, Error> {
        if !matches!(self.checked()?, CheckedProgram::Udf(_)) {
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

impl BackendSettings<'_> {
    /// Compiles a batch on all cores, runs it on this thread, and frees it.
    fn run_partitions(
        self,
        partitions: Vec<Partition>,
        mut run: impl FnMut(&mut Loaded, &Module) -> Result<Exit, Error>,
    ) -> Result<Exit, Error> {
        let mut saved_globals = FxHashMap::<Name, i64>::default();
        let mut exit = Exit::with_status(0);
        let mut partitions = partitions.into_iter().peekable();
        while partitions.peek().is_some() {
            let batch = partitions.by_ref().take(PARTITIONS_PER_BATCH).collect();
            let load = |partition: Partition| {
                let (loaded, mut module) = self.load(partition())?;
                // Reports need only the tables, and the IR is the larger part.
                module.functions.values_mut().for_each(|function| {
                    *function = Function::new("", Linkage::Imported, Signature::default())
                });
                Ok((loaded, module))
            };
            for partition in Cores::all().map(batch, load) {
                let (mut loaded, module) = partition?;
                for (global, data) in &module.globals {
                    if let Some(&bits) = saved_globals.get(&data.name) {
                        *loaded.global(global) = bits;
                    }
                }
                exit = run(&mut loaded, &module)?;
                if exit.fault.is_some() {
                    return Ok(exit);
                }
                let globals = module.globals.iter();
                saved_globals.extend(
                    globals.map(|(global, data)| (data.name.clone(), *loaded.global(global))),
                );
            }
        }
        Ok(exit)
    }

    fn load(self, lowered: Module) -> Result<(Loaded, Module), Error> {
        let module = self.for_machine(lowered);
        let mut linkages = module
            .functions
            .values()
            .map(|function| function.linkage)
            .chain(module.globals.values().map(|global| global.linkage));
        if module.entry.is_none() || linkages.any(|linkage| linkage == Linkage::Imported) {
            return Err(Error::Unsupported("a library module cannot be run".into()));
        }
        let loaded = Loaded::compile(self.input(&module)).map_err(Error::from_cranelift)?;
        Ok((loaded, module))
    }
}

/// Waits while a reader has nothing yet, which the program would take for the end of its input.
struct BlockingReader<'a>(&'a mut dyn Read);

impl Read for BlockingReader<'_> {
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
