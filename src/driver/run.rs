//! Runs a checked program.

use std::ffi::{CString, OsString};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::ffi::OsStringExt;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::front_end::CheckedProgram;
use super::{BackendSettings, Content, Error, Exit, Program};
use crate::backend::cranelift::jit::LoadedProgram;
use crate::lang::calc::Partition;
use crate::mir::{Function, Linkage, Module, Name, Signature};
use crate::parallel::Cores;
use crate::runtime::hosted::Host;
use crate::vm;

/// The number of [`Partition`]s that are compiled in parallel before any of them runs. It is large
/// enough that the cores seldom wait for one another, or for the compiled code to run.
const PARTITIONS_PER_BATCH: usize = 8;

/// The streams, arguments and settings with which [`Program::run`] runs a program.
pub struct Environment<'a> {
    input: &'a mut dyn Read,
    output: &'a mut dyn Write,
    /// The command-line arguments of a UDF program, starting with `argv(1)`. The run fails if an
    /// argument contains a NUL byte.
    pub arguments: Vec<OsString>,
    /// Whether to flush the output after each line, as a terminal needs. By default the output is
    /// buffered.
    pub flush_each_line: bool,
    /// The stream for IFJcode20's `DPRINT` and `BREAK`, and for the trace. By default that output
    /// is discarded.
    pub debug_output: Option<&'a mut dyn Write>,
    /// Whether to write each instruction of IFJcode20 or LLVM IR to `debug_output` as it runs.
    pub trace: bool,
    /// Whether IFJcode20's integers wrap at 32 bits, as in the course's interpreter. By default
    /// they wrap at 64 bits.
    pub has_32_bit_ints: bool,
    /// Whether `input` and `output` are the file descriptors 0 and 1, with no buffer in between.
    pub(crate) has_standard_streams: bool,
}

impl<'a> Environment<'a> {
    /// Creates an environment in which `input` and `output` are the program's standard input and
    /// standard output.
    ///
    /// While `input` returns [`ErrorKind::WouldBlock`], the program waits. It treats any other
    /// persistent read error as the end of its input.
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
    /// Compiles the program to machine code and runs it on the current thread. An IFJcode20 program
    /// is interpreted instead. A run-time error is returned in [`Exit::fault`].
    ///
    /// The methods of the input and output streams are called on the caller's own stack, while the
    /// program is suspended. It is safe for them to run another program. If one of them panics, the
    /// program ends and the panic propagates to the caller. Only one compiled program runs at a
    /// time in a process: each runs until it ends or needs a stream.
    ///
    /// While a program runs, advcalc handles `SIGSEGV` and `SIGBUS`. If another thread raises one
    /// of these signals, advcalc forwards it to the handler that was installed before. As on any
    /// thread, a handler for another signal runs on the stack that it interrupts, unless it was
    /// installed with `SA_ONSTACK`.
    ///
    /// The program is not sandboxed. A UDF program's pointers are unchecked, so it can corrupt the
    /// caller's memory.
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
        if let Content::LoadedProgram(program) = &self.content {
            let mut nowhere = io::sink();
            let debug = debug_output.map_or(&mut nowhere as &mut dyn Write, |debug| debug);
            let result = vm::run(
                program,
                &self.sources[0],
                vm::RunOptions { input, output, debug, flush_each_line, trace, has_32_bit_ints },
            )
            .map_err(Error::Output)?;
            return Ok(Exit {
                fault: result.error,
                executed_instructions: Some(result.executed),
                ..Exit::with_status(result.status)
            });
        }
        let arguments = self.c_arguments(arguments)?;
        let on_step = &mut |_| Ok(());
        if let Some(program) = self.as_llvm() {
            let host =
                Host { input, output, has_standard_streams, flush_each_line, arguments, on_step };
            let trace = debug_output.filter(|_| trace).map(|debug| debug as &mut dyn Write);
            return self.run_llvm(program, host, trace);
        }
        let mut run = |loaded: &mut LoadedProgram, module: &Module| {
            let arguments = arguments.clone();
            let host =
                Host { input, output, has_standard_streams, flush_each_line, arguments, on_step };
            let (outcome, trace) =
                loaded.run(self.input(module), host).map_err(Error::from_cranelift)?;
            Exit::of(outcome, &trace, module, self.sources)
        };
        if let CheckedProgram::Calc(program) = self.checked()?
            && let Some(partitions) = program.partitions(self.sources, self.options.optimisation)
        {
            return self.settings().run_partitions(partitions, run);
        }
        let (mut loaded, module) = self.settings().load(self.lowered()?)?;
        run(&mut loaded, &module)
    }

    /// Returns the program's `argv`, which starts with the name of its first source. It is empty
    /// unless the program is in UDF.
    fn c_arguments(&self, arguments: Vec<OsString>) -> Result<Vec<CString>, Error> {
        if !matches!(self.checked()?, CheckedProgram::Udf(_)) {
            return Ok(Vec::new());
        }
        let name = self.sources.first().map(|source| source.name().into());
        let convert = |(index, argument): (usize, OsString)| {
            CString::new(argument.into_vec()).map_err(|_| {
                Error::Unsupported(format!("`argv({index})` cannot contain a NUL byte"))
            })
        };
        name.into_iter().chain(arguments).enumerate().map(convert).collect()
    }
}

impl BackendSettings<'_> {
    /// Runs a long calculator program that has been split into partitions. Each batch of partitions
    /// is compiled on all cores, and then each partition is run on this thread and freed. The
    /// values of the global variables are copied by name from one partition to the next.
    fn run_partitions(
        self,
        partitions: Vec<Partition>,
        mut run: impl FnMut(&mut LoadedProgram, &Module) -> Result<Exit, Error>,
    ) -> Result<Exit, Error> {
        let mut saved_globals = FxHashMap::<Name, i64>::default();
        let mut exit = Exit::with_status(0);
        let mut partitions = partitions.into_iter().peekable();
        while partitions.peek().is_some() {
            let batch = partitions.by_ref().take(PARTITIONS_PER_BATCH).collect();
            let load = |partition: Partition| {
                let (loaded, mut module) = self.load(partition())?;
                // Run-time errors need only the module's tables, so the much larger IR is freed.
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

    pub(super) fn load(self, lowered: Module) -> Result<(LoadedProgram, Module), Error> {
        let module = self.for_machine(lowered);
        let mut linkages = module
            .functions
            .values()
            .map(|function| function.linkage)
            .chain(module.globals.values().map(|global| global.linkage));
        if module.entry.is_none() || linkages.any(|linkage| linkage == Linkage::Imported) {
            return Err(Error::Unsupported("a library module cannot be run".into()));
        }
        let loaded = LoadedProgram::compile(self.input(&module)).map_err(Error::from_cranelift)?;
        Ok((loaded, module))
    }
}

/// A reader that retries on `WouldBlock`, which the program would otherwise treat as the end of its
/// input.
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
