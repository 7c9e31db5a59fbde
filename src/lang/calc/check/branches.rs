//! `&&`, `||` and `?:`, which evaluate only what they need. Code that will not run is checked for
//! its names and calls, but nothing is said about its values.

use super::{Checker, Operand};
use crate::lang::calc::typed::{Computation, Fork, Step};

/// Whether the operand being checked is evaluated when its statement is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Never,
    Perhaps,
    Always,
}

/// A fork whose last operand has not ended yet.
pub(super) struct OpenFork {
    kind: Fork,
    /// Of the code around it.
    outer_reach: Reach,
    condition: Operand,
}

impl Checker<'_> {
    pub(super) fn fork(&mut self, kind: Fork) {
        self.push(Step::Compute(Computation::Fork(kind)));
        // `:` goes on with the fork that its `?` began, and the first arm stays on the stack.
        let fork = match kind {
            Fork::Otherwise => self.forks.pop().map(|begun| OpenFork { kind, ..begun }),
            _ => self.stack.pop().map(|condition| OpenFork {
                kind,
                outer_reach: self.reach,
                condition,
            }),
        };
        let Some(fork) = fork else { return };
        let needs_truth = matches!(kind, Fork::And | Fork::Then);
        self.reach = fork.outer_reach.min(match fork.condition.value {
            None => Reach::Perhaps,
            Some(value) if (value != 0) == needs_truth => Reach::Always,
            Some(_) => Reach::Never,
        });
        self.forks.push(fork);
    }

    /// Ends the innermost fork, and gives the whole expression.
    pub(super) fn join(&mut self) -> Option<Operand> {
        self.push(Step::Compute(Computation::Join));
        let OpenFork { kind, outer_reach, condition } = self.forks.pop()?;
        self.reach = outer_reach;
        let last = self.stack.pop()?;
        let first_arm = if kind == Fork::Otherwise { self.stack.pop()?.value } else { None };
        let value = condition.value.and_then(|condition| match (kind, condition != 0) {
            (Fork::And, false) => Some(0),
            (Fork::Or, true) => Some(1),
            (Fork::And | Fork::Or, _) => last.value.map(|value| (value != 0).into()),
            (_, true) => first_arm,
            (_, false) => last.value,
        });
        Some(Operand { value, span: condition.span.to(last.span), is_literal: false })
    }
}
