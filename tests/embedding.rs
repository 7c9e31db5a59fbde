//! These tests embed the library in a host whose streams panic, cause segmentation faults and run
//! programs of their own.
//!
//! Signal handlers belong to a whole process, so these tests have a binary to themselves.

use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{RwLock, RwLockReadGuard};
use std::{ptr, thread};

use advcalc::{Environment, Error, Exit, Language, Options, Source};

const DOUBLER: &str = "public int udf() { for (int i = 0; i < 2; i = i + 1) writeln 2 * input; }";
const ENDLESS: &str =
    "void down(int n) { writeln n; down(n + 1); write n; } public int udf() { down(0); }";
const SILENT_OVERFLOW: &str =
    "int down(int n) { return 1 - down(n + 1) / 2; } public int udf() { return down(input); }";

/// The test that installs a signal handler takes this lock exclusively, so that its handler does
/// not receive another test's segmentation fault.
static HANDLERS: RwLock<()> = RwLock::new(());

fn with_handlers_unchanged() -> RwLockReadGuard<'static, ()> {
    HANDLERS.read().unwrap()
}

fn run_in(text: &str, environment: Environment) -> Result<Exit, Error> {
    let sources = [Source::new("a.udf", text).unwrap()];
    let compilation = advcalc::compile(&sources, &Options::new(Language::Udf)).unwrap();
    compilation.program().unwrap().run(environment)
}

fn run(text: &str, mut input: impl Read, mut output: impl Write) -> Exit {
    run_in(text, Environment::new(&mut input, &mut output)).unwrap()
}

fn output_of(text: &str, input: impl Read) -> String {
    let mut output = Vec::new();
    assert_eq!(run(text, input, &mut output).status, 0);
    String::from_utf8(output).unwrap()
}

fn error_code(exit: Exit) -> &'static str {
    exit.fault.unwrap().code()
}

/// This stream calls a hook before each read or write of the stream that it wraps.
struct Hooked<Stream, Hook>(Stream, Hook);

impl<Stream: Read, Hook: FnMut()> Read for Hooked<Stream, Hook> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.1)();
        self.0.read(buffer)
    }
}

impl<Stream: Write, Hook: FnMut()> Write for Hooked<Stream, Hook> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.1)();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[test]
fn a_panic_reaches_the_caller_and_nothing_carries_over() {
    let _shared = with_handlers_unchanged();
    let give_up = || panic!("the host's own");
    let runs: [&dyn Fn() -> Exit; 3] = [
        &|| run(DOUBLER, Hooked(io::empty(), give_up), io::sink()),
        &|| run(ENDLESS, io::empty(), Hooked(io::sink(), give_up)),
        &|| run(DOUBLER, &b"1\n2\n3\n4\n"[..], Hooked(io::sink(), give_up)),
    ];
    for attempt in runs {
        let payload = catch_unwind(AssertUnwindSafe(attempt)).unwrap_err();
        assert_eq!(payload.downcast_ref(), Some(&"the host's own"));
        assert_eq!(output_of(DOUBLER, &b"5\n6\n"[..]), "10\n12\n");
    }
}

#[test]
fn streams_are_called_on_the_callers_stack() {
    let _shared = with_handlers_unchanged();
    let here = || std::hint::black_box(&std::hint::black_box(0u8)) as *const u8 as usize;
    let start = here();
    let mut calls = 0;
    let check = || {
        assert!(here().abs_diff(start) < 1 << 20);
        calls += 1;
    };
    let program = "void down(int n) { writeln n; if (n < 99999) down(n + 1); write n; }
        public int udf() { down(0); }";
    assert_eq!(run(program, io::empty(), Hooked(io::sink(), check)).status, 0);
    assert!(calls > 10);
}

#[test]
fn a_stream_may_run_another_program() {
    let _shared = with_handlers_unchanged();
    let keeper =
        "forward ptr<auto> mem_alloc(int n) forward string dtoa(real d, int n, ptr<auto> p)
        tensor<2> global = [1, 2];
        public int udf() {
          ptr<tensor<2>> framed = objects(1);
          ptr<tensor<2>> manual = mem_alloc(8);
          int n = input;
          string text = dtoa(n, 7, nullptr);
          framed[0] = global * n;
          manual[0] = framed[0] * 2;
          n = input;
          for (int i = 0; i < 99999; i = i + 1) global = global + 1;
          write text, framed[0], manual[0], global@(0) - 99999 + n;
        }";
    let inner =
        || assert_eq!(output_of(keeper, &b"1\n0\n"[..]), "1Tensor<2>[1, 2]Tensor<2>[2, 4]1");
    let input = Hooked(b"2\n".chain(&b"5\n"[..]), inner);
    assert_eq!(output_of(keeper, input), "2Tensor<2>[2, 4]Tensor<2>[4, 8]6");
}

#[test]
fn programs_on_two_threads_may_wait_for_each_other() {
    let _shared = with_handlers_unchanged();
    let (reader, writer) = io::pipe().unwrap();
    let producer = "public int udf() { for (int i = 0; i < 99999; i = i + 1) writeln 3; }";
    let consumer = "public int udf() { int sum; for (; input == 3;) sum = sum + 3; write sum; }";
    thread::scope(|scope| {
        scope.spawn(|| run(producer, io::empty(), writer));
        assert_eq!(output_of(consumer, reader), "299997");
    });
}

#[test]
fn would_block_is_not_the_end_of_the_input() {
    let _shared = with_handlers_unchanged();
    struct Late(u8);
    impl Read for Late {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0 -= 1;
            if self.0 > 0 { Err(io::ErrorKind::WouldBlock.into()) } else { Ok(0) }
        }
    }
    assert_eq!(output_of(DOUBLER, Late(3).chain(&b"1\n2\n"[..])), "2\n4\n");
}

#[test]
fn an_argument_with_a_nul_is_rejected() {
    let mut input = io::empty();
    let mut output = io::sink();
    let mut environment = Environment::new(&mut input, &mut output);
    environment.arguments = vec!["fine".into(), "cut\0short".into()];
    let error = run_in(DOUBLER, environment).unwrap_err();
    assert_eq!(error.to_string(), "`argv(2)` cannot contain a NUL byte");
}

/// This is the address of a page that the host's handler makes writable when it is accessed.
static LAZY_PAGE: AtomicUsize = AtomicUsize::new(0);

extern "C" fn map_lazy_page(signal: i32, details: &libc::siginfo_t, _: usize) {
    // SAFETY: the page belongs to the test. A fault at any other address recurs, and is then fatal.
    unsafe {
        if details.si_addr() as usize == LAZY_PAGE.load(SeqCst) {
            libc::mprotect(details.si_addr(), 1, libc::PROT_WRITE);
        } else {
            libc::signal(signal, libc::SIG_DFL);
        }
    }
}

fn touch_lazy_page() {
    let page = LAZY_PAGE.load(SeqCst) as *mut u8;
    // SAFETY: the handler makes the page writable again.
    unsafe {
        libc::mprotect(page.cast(), 1, libc::PROT_NONE);
        page.write_volatile(1);
    }
}

/// Installs the host's handler, and returns whether it was already installed.
fn install_handler() -> bool {
    // SAFETY: zeros are a valid action, and the new mapping overlaps nothing.
    unsafe {
        let (mut action, mut earlier): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        LAZY_PAGE.store(libc::mmap(ptr::null_mut(), 1, 0, flags, -1, 0) as usize, SeqCst);
        action.sa_sigaction = map_lazy_page as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, &mut earlier);
        earlier.sa_sigaction == action.sa_sigaction
    }
}

#[test]
fn the_host_keeps_its_own_segmentation_faults() {
    let _alone = HANDLERS.write().unwrap();
    let install_and_segfault = || {
        install_handler();
        touch_lazy_page();
    };
    let exit = run(SILENT_OVERFLOW, Hooked(io::empty(), install_and_segfault), io::sink());
    assert_eq!(error_code(exit), "R0003");
    assert!(install_handler(), "the handler was lost");

    let has_ended = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            while !has_ended.load(SeqCst) {
                touch_lazy_page();
            }
        });
        let exit = run(SILENT_OVERFLOW, io::empty(), io::sink());
        has_ended.store(true, SeqCst);
        assert_eq!(error_code(exit), "R0003");
    });
}

#[test]
fn a_trap_is_caught_on_a_thread_that_blocks_signals() {
    let _shared = with_handlers_unchanged();
    let on_blocking_thread = || {
        // SAFETY: zeros are a valid signal set, and the mask affects only this thread.
        let blocks_sigsegv = |set_mask: bool| unsafe {
            let (mut all, mut earlier) = std::mem::zeroed();
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(
                libc::SIG_BLOCK,
                if set_mask { &all } else { ptr::null() },
                &mut earlier,
            );
            libc::sigismember(&earlier, libc::SIGSEGV) == 1
        };
        blocks_sigsegv(true);
        let exit = run("public int udf() { ptr<int> p; return p[input]; }", &b"1"[..], io::sink());
        (error_code(exit), blocks_sigsegv(false))
    };
    assert_eq!(thread::spawn(on_blocking_thread).join().unwrap(), ("R0006", true));
}

/// This test compiles only if dropping a `Compilation` does not need its sources.
#[test]
fn sources_can_be_moved_before_their_compilation_is_dropped() {
    let sources = [Source::new("a.udf", "public int udf() { return 0; }").unwrap()];
    let compilation = advcalc::compile(&sources, &Options::new(Language::Udf)).unwrap();
    assert_eq!(compilation.status(), 0);
    drop(sources);
}

/// A host may use a compilation or a program across `catch_unwind`, and may share options and
/// diagnostics between threads.
const _: () = {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    const fn is_unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
    const fn is_shareable<T: Send + Sync>() {}
    is_unwind_safe::<advcalc::Compilation>();
    is_unwind_safe::<advcalc::Program>();
    is_shareable::<advcalc::Options>();
    is_shareable::<advcalc::Diagnostic>();
};
