//! The information that a pass receives in addition to the code that it transforms.

use super::analysis::aliases::Aliases;
use super::history::{Journal, Pass};
use crate::mir::{Constant, Declarations, Function, Module};

/// The kind of target that will execute the optimised code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Machine,
    /// An interpreter in which every instruction has the same cost, and whose integers may be only
    /// 32 bits wide. Passes must not introduce intermediate values that the source does not
    /// compute, because those might overflow.
    Interpreter,
}

impl Goal {
    /// Returns whether the target can represent a folded constant.
    pub fn can_express(self, constant: &Constant) -> bool {
        self == Goal::Machine || constant.as_float().is_none_or(f64::is_finite)
    }
}

/// The information about the rest of the module that is available to a function pass.
pub(crate) struct Context<'a> {
    pub goal: Goal,
    pub aliases: Aliases,
    /// The declarations that the verifier needs. They are present only in debug builds.
    declarations: Option<Declarations>,
    journal: Option<&'a Journal>,
}

impl<'a> Context<'a> {
    pub fn new(module: &Module, goal: Goal, journal: Option<&'a Journal>) -> Self {
        let declarations = cfg!(debug_assertions).then(|| Declarations::of(module));
        Self { goal, aliases: Aliases::new(module), declarations, journal }
    }

    /// Runs a pass on one function, and then verifies and records the result.
    #[track_caller]
    pub fn apply<R>(
        &self,
        pass: Pass,
        function: &mut Function,
        run: impl FnOnce(&mut Function) -> R,
    ) -> R {
        // Most runs of a pass change nothing, and comparing functions is cheaper than printing
        // them.
        let before = self.journal.map(|_| function.clone());
        let result = run(function);
        if before.is_none_or(|before| !before.has_same_code(function)) {
            self.finish(pass, function);
        }
        result
    }

    /// Verifies the function after a pass, and records a snapshot if there is a journal.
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
