//! Generates run-time checks. A failed check jumps to a stub at the end of the module, which prints
//! a message and exits. The stubs call only functions that the course's library has.

use super::Generator;
use crate::lang::udf::FAILURE_STATUS;
use crate::lang::udf::postfix::instruction::Instruction::{
    self, Duplicate, GlobalAddress, Int, Jump, JumpIfZero, StaticSpace, StaticString, Swap,
};
use crate::lang::udf::postfix::instruction::{Segment, WORD_SIZE, Width};
use crate::mir::Trap;
use crate::source::Span;

const STANDARD_ERROR: i32 = 2;
/// The size of a buffer for the digits of any int and a terminating NUL.
const DIGITS_SIZE: i32 = 16;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct TrapStub {
    message: String,
    /// Whether the value that failed the check is printed after the message.
    shows_value: bool,
}

impl Generator<'_> {
    /// Runs `test` on a copy of the top word, and traps if the result is zero. The word stays on
    /// the stack. An empty `test` checks that the word itself is not zero.
    pub(super) fn check_top(
        &mut self,
        test: impl IntoIterator<Item = Instruction>,
        trap: &Trap,
        span: Span,
    ) {
        let message = trap.one_line(self.source, span);
        let stub = TrapStub { message, shows_value: trap.shows_detail };
        let label = self.trap_stubs.entry(stub).or_insert_with(|| self.code.new_label()).clone();
        self.code.add(Duplicate(Width::Word));
        self.code.extend(test);
        self.code.add(JumpIfZero(label));
    }

    pub(super) fn emit_trap_stubs(&mut self) {
        if self.trap_stubs.is_empty() {
            return;
        }
        self.code.heading("Run-time errors");
        self.code.add(Instruction::Segment(Segment::Text));
        let [with_value, plain] = [(); 2].map(|()| self.code.new_label());
        let shows_any_value = self.trap_stubs.keys().any(|stub| stub.shows_value);
        // Each stub pushes its message, and jumps to one of two shared tails.
        for (TrapStub { message, shows_value }, label) in std::mem::take(&mut self.trap_stubs) {
            let (end, tail) = if shows_value { (" ", &with_value) } else { ("\n", &plain) };
            self.code.place_label(&label);
            self.code.push_constant([StaticString((message + end).into())]);
            self.code.add(Jump(tail.clone()));
        }
        if shows_any_value {
            self.code.place_label(&with_value);
            self.print_error();
            self.print_value();
            self.code.push_constant([StaticString(b"\n".into())]);
        }
        self.code.place_label(&plain);
        self.print_error();
        self.code.add(Int(FAILURE_STATUS.into()));
        self.code.call_library("_exit", self.code.depth, None);
    }

    /// Pops a string, and prints it to standard error.
    fn print_error(&mut self) {
        let depth = self.code.depth - WORD_SIZE;
        self.code.add(Int(STANDARD_ERROR));
        self.code.call_library("fprints", depth, None);
    }

    /// Pops an int, and prints it to standard error. `printi` writes only to standard output.
    fn print_value(&mut self) {
        let digits = self.code.data(Segment::Zeroed, [StaticSpace(DIGITS_SIZE as u64)]);
        let depth = self.code.depth - WORD_SIZE;
        self.code.add(Instruction::Segment(Segment::Text));
        // The other two arguments go beneath the int.
        for argument in [Int(DIGITS_SIZE), GlobalAddress(digits)] {
            self.code.extend([argument, Swap(Width::Word)]);
        }
        self.code.call_library("itoa", depth, Some(Width::Word));
        self.print_error();
    }
}
