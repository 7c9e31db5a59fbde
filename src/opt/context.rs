//! What a pass is told besides the code that it changes.

use super::analysis::aliases::Aliases;
use super::history::{Journal, Pass};
use crate::mir::{Constant, Declarations, Function, Module};

/// What will execute the result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Machine,
    /// An interpreter in which every instruction costs the same, and whose integers may be only 32
    /// bits wide. No intermediate value may arise that the source did not compute.
    Interpreter,
}

impl Goal {
    /// Whether a folded constant can be written down for this goal.
    pub fn can_express(self, constant: &Constant) -> bool {
        self == Goal::Machine || constant.as_float().is_none_or(f64::is_finite)
    }
}

/// What a pass over one function may know about the rest.
pub(crate) struct Context<'a> {
    pub goal: Goal,
    pub aliases: Aliases,
    /// Only debug builds verify.
    declarations: Option<Declarations>,
    journal: Option<&'a Journal>,
}

impl<'a> Context<'a> {
    pub fn new(module: &Module, goal: Goal, journal: Option<&'a Journal>) -> Self {
        let declarations = cfg!(debug_assertions).then(|| Declarations::of(module));
        Self { goal, aliases: Aliases::new(module), declarations, journal }
    }

    /// Runs a pass over one function.
    #[track_caller]
    pub fn apply<R>(
        &self,
        pass: Pass,
        function: &mut Function,
        run: impl FnOnce(&mut Function) -> R,
    ) -> R {
        // Most runs change nothing, and comparing is much cheaper than printing.
        let before = self.journal.map(|_| function.clone());
        let result = run(function);
        if before.is_none_or(|before| !before.has_same_code(function)) {
            self.finish(pass, function);
        }
        result
    }

    /// Verifies what a pass has left, and keeps a copy if there is a journal.
    #[track_caller]
    pub fn finish(&self, pass: Pass, function: &Function) {
        if let Some(declarations) = &self.declarations {
            assert_eq!(declarations.verify(function), Ok(()));
        }
        if let Some(journal) = self.journal {
            journal.record_function(pass, function);
        }
    }
}
