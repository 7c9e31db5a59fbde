//! Traps, which describe run-time errors. Each front end supplies the messages for its own
//! language. The location of a trap is the origin of the instruction that failed.

use std::borrow::Cow;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Location, Source, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TrapId(u32);
entity_impl!(TrapId, "fault");

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Trap {
    pub code: Code,
    pub message: Cow<'static, str>,
    /// Whether the `detail` of the failed `Check`, the offending value, is appended to the message.
    pub shows_detail: bool,
    /// The label at the failed instruction's origin, or `None` if the error has no single location.
    pub label: Option<&'static str>,
    pub help: &'static str,
    pub status: u8,
}

impl Trap {
    pub fn stack_overflow(status: u8) -> Self {
        Self {
            code: Code::StackOverflow,
            message: "stack overflow".into(),
            shows_detail: false,
            label: None,
            help: "look for recursion that never ends",
            status,
        }
    }

    /// Returns the trap for an invalid memory access, which is detected by a signal, not a check.
    pub fn bad_pointer(status: u8) -> Self {
        Self {
            code: Code::BadPointer,
            message: "use of a null or wild pointer".into(),
            shows_detail: false,
            label: Some("invalid memory access"),
            help: "check that the pointer is initialised and that the index is in range",
            status,
        }
    }

    /// Formats the one-line message that is stored in an executable. The detail is not included.
    pub fn one_line(&self, source: &Source, span: Span) -> String {
        let message = format!("run-time error: {}", self.message);
        match self.label {
            Some(_) => format!("{}:{}: {message}", source.name(), source.line_number(span.start)),
            None => message,
        }
    }

    pub fn diagnostic(&self, location: Option<Location>, detail: i32) -> Diagnostic {
        let message = if self.shows_detail {
            format!("{} {detail}", self.message)
        } else {
            self.message.to_string()
        };
        let diagnostic =
            Diagnostic::new(self.code, message).help(self.help).with_status(self.status);
        match (location, self.label) {
            (Some(location), Some(label)) => diagnostic.label_at(location, label),
            _ => diagnostic,
        }
    }
}

/// The table of traps that a module's checks refer to. Each distinct trap is stored once.
#[derive(Clone)]
pub(crate) struct Traps {
    traps: PrimaryMap<TrapId, Trap>,
    ids: FxHashMap<Trap, TrapId>,
}

impl Traps {
    /// The trap for a recursion that the optimiser has turned into a loop, when it exceeds its
    /// depth limit. Every module has this trap.
    pub const STACK_OVERFLOW: TrapId = TrapId(0);

    pub(super) fn new(failure_status: u8) -> Self {
        let mut traps = Self { traps: PrimaryMap::new(), ids: FxHashMap::default() };
        traps.add(Trap::stack_overflow(failure_status));
        traps
    }

    pub fn add(&mut self, trap: Trap) -> TrapId {
        *self.ids.entry(trap).or_insert_with_key(|trap| self.traps.push(trap.clone()))
    }
}

impl std::ops::Index<TrapId> for Traps {
    type Output = Trap;

    fn index(&self, id: TrapId) -> &Trap {
        &self.traps[id]
    }
}
