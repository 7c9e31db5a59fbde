//! What a pass is told besides the code that it changes.

use super::analysis::aliases::Aliases;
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
pub(crate) struct Context {
    pub goal: Goal,
    pub aliases: Aliases,
    /// Only debug builds verify.
    declarations: Option<Declarations>,
}

impl Context {
    pub fn new(module: &Module, goal: Goal) -> Self {
        let declarations = cfg!(debug_assertions).then(|| Declarations::of(module));
        Self { goal, aliases: Aliases::new(module), declarations }
    }

    /// Runs a pass over one function, and verifies what it leaves.
    #[track_caller]
    pub fn apply<R>(&self, function: &mut Function, pass: impl FnOnce(&mut Function) -> R) -> R {
        let result = pass(function);
        self.verify(function);
        result
    }

    #[track_caller]
    pub fn verify(&self, function: &Function) {
        if let Some(declarations) = &self.declarations {
            assert_eq!(declarations.verify(function), Ok(()));
        }
    }
}
