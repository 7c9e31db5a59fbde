//! Run-time errors. A check jumps to code at the module's end, which says what failed and exits.
//! That uses only what the course's library has.

use super::Generator;
use crate::lang::udf::FAILURE_STATUS;
use crate::lang::udf::postfix::instruction::Instruction::{
    self, Duplicate, GlobalAddress, Int, Jump, JumpIfZero, StaticSpace, StaticString, Swap,
};
use crate::lang::udf::postfix::instruction::{Segment, WORD_SIZE, Width};
use crate::mir::Trap;
use crate::source::Span;

const STANDARD_ERROR: i32 = 2;
/// Enough for any int and its NUL.
const DIGITS_SIZE: i32 = 16;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct TrapStub {
    message: String,
    /// The word that failed the check ends the message.
    shows_value: bool,
}

impl Generator<'_> {
    /// Stops the program if `test` makes zero of the word on top. That word stays.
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
        // Each failure pushes its message, and goes on to one of two endings.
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

    /// Takes the string on top.
    fn print_error(&mut self) {
        let depth = self.code.depth - WORD_SIZE;
        self.code.add(Int(STANDARD_ERROR));
        self.code.call_library("fprints", depth, None);
    }

    /// Takes the int on top. The library has no `printi` for standard error.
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
