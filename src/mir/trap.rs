//! Run-time errors. A front end words those of its own language. Where one happened is the origin
//! of the instruction that failed.

use std::borrow::Cow;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Location, Source, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FaultId(u32);
entity_impl!(FaultId, "fault");

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fault {
    pub code: Code,
    pub message: Cow<'static, str>,
    /// The check's detail, which is the offending value, completes the message.
    pub shows_detail: bool,
    /// What to say at the failed instruction's origin; `None` if no one place is to blame.
    pub label: Option<&'static str>,
    pub help: &'static str,
    pub status: u8,
}

impl Fault {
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

    /// No check finds this one: the system refuses the access.
    pub fn bad_pointer(status: u8) -> Self {
        Self {
            code: Code::BadPointer,
            message: "use of a null or wild pointer".into(),
            shows_detail: false,
            label: Some("this is not the program's memory"),
            help: "check that the pointer is set, and the index within its room",
            status,
        }
    }

    /// What an executable says, since it has no source to show. The detail is not in it.
    pub fn one_line(&self, source: &Source, span: Span) -> String {
        let message = format!("run-time error: {}", self.message);
        match self.label {
            Some(_) => format!("{}:{}: {message}", source.name(), source.line_number(span.start)),
            None => message,
        }
    }

    pub fn report(&self, location: Option<Location>, detail: i32) -> Diagnostic {
        let message = if self.shows_detail {
            format!("{} {detail}", self.message)
        } else {
            self.message.to_string()
        };
        let report = Diagnostic::new(self.code, message).help(self.help).with_status(self.status);
        match (location, self.label) {
            (Some(location), Some(label)) => report.label_at(location, label),
            _ => report,
        }
    }
}

/// The faults of a module's checks. Each is stored once.
#[derive(Clone)]
pub(crate) struct Faults {
    faults: PrimaryMap<FaultId, Fault>,
    ids: FxHashMap<Fault, FaultId>,
}

impl Faults {
    /// Every module has this one, for recursion that the optimiser turned into a loop.
    pub const STACK_OVERFLOW: FaultId = FaultId(0);

    pub(super) fn new(failure_status: u8) -> Self {
        let mut faults = Self { faults: PrimaryMap::new(), ids: FxHashMap::default() };
        faults.add(Fault::stack_overflow(failure_status));
        faults
    }

    pub fn add(&mut self, fault: Fault) -> FaultId {
        *self.ids.entry(fault).or_insert_with_key(|fault| self.faults.push(fault.clone()))
    }
}

impl std::ops::Index<FaultId> for Faults {
    type Output = Fault;

    fn index(&self, id: FaultId) -> &Fault {
        &self.faults[id]
    }
}
