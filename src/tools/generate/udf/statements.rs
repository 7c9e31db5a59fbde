//! Random UDF statements.

use super::Generator;
use super::kind::Kind::*;
use super::kind::written;
use crate::tools::generate::features::Feature::*;
use crate::tools::generate::twin::{Twin, joined, plain, same, twin};

impl Generator {
    pub(super) fn declarations(&mut self, count: usize) -> Twin {
        let declaration = |_| {
            let kind = self.kind();
            if matches!(kind, Int | Real | Tensor(..)) && self.context.one_in(6) {
                let zero = if let Tensor(..) = kind { "zeros($2)" } else { "0" };
                let parts = [&kind.name(), &self.context.declare(kind, true), &plain(kind.cells())];
                return twin("$0 $1;\n", &format!("$0 $1 = {zero};\n"), &parts);
            }
            let value = self.expression(kind, 2);
            let parts = [&kind.name(), &self.context.declare(kind, true), &value];
            let may_infer = !kind.may_dangle() && self.context.one_in(4);
            twin(
                if may_infer { "auto $1 = $2;\n" } else { "$0 $1 = $2;\n" },
                "$0 $1 = $2;\n",
                &parts,
            )
        };
        joined((0..count).map(declaration), "")
    }

    pub(super) fn statements(&mut self, count: usize, depth: usize) -> Twin {
        joined((0..count).map(|_| self.statement(depth)), "")
    }

    pub(super) fn block(&mut self, depth: usize, may_leave: bool) -> Twin {
        self.context.enter();
        let locals = self.context.pick(&[0, 0, 1, 2]);
        let count = self.context.below(4);
        let locals = self.declarations(locals);
        let body = self.statements(count, depth - 1);
        let end = match self.context.below(6) {
            0 if may_leave && self.current.is_some() => self.return_statement(),
            1 | 2 if may_leave && !self.jumps.is_empty() => {
                let jump = self.context.pick(self.jumps);
                twin(&format!("{jump}\n"), &format!("{jump};\n"), &[])
            }
            _ => Twin::default(),
        };
        self.context.leave();
        same("{\n$0$1$2}\n", &[&locals, &body, &end])
    }

    fn statement(&mut self, depth: usize) -> Twin {
        if self.contested.is_some() && self.context.one_in(2) {
            return self.contest();
        }
        if depth == 0 || self.context.below(5) > 1 {
            return self.simple_statement();
        }
        let nested = [Branches, Branches, CountedLoops, OpenLoops, Overwrites, EndlessLoops];
        match self.context.features.pick(&nested) {
            // It ends the program, so it is rare.
            Some(EndlessLoops) if !self.context.one_in(8) => self.simple_statement(),
            Some(Branches) => self.conditional(depth),
            Some(Overwrites) => self.overwrite(depth),
            Some(shape) => self.repetition(shape, depth),
            None => self.simple_statement(),
        }
    }

    fn simple_statement(&mut self) -> Twin {
        let kind = self.kind();
        let index = self.context.below(self.signatures.len());
        let features: &[_] = if self.context.one_in(4) {
            &[Observers, Walks, Searches, Collections, Nulls, Pointers]
        } else {
            &[Assignments, Assignments, Calls, Output]
        };
        match self.context.features.pick(features) {
            Some(Observers) => self.observation(),
            Some(Walks) => self.walk(),
            Some(Searches) => self.search(),
            Some(Collections) if self.context.may_call() => self.collection(),
            Some(Nulls) => self.use_of_null(),
            Some(Pointers) => self.repointing(),
            Some(Calls) if let Some(call) = self.call_of(index) => same("$0;\n", &[&call]),
            _ if kind.may_dangle() => same("$0;\n", &[&self.assignment(Int, 2)]),
            Some(Output) => written(&self.expression(kind, 3), kind),
            _ => same("$0;\n", &[&self.assignment(kind, 2)]),
        }
    }

    fn conditional(&mut self, depth: usize) -> Twin {
        let condition = if self.context.one_in(10) { self.leaf(Real) } else { self.condition(2) };
        let start = same("if ($0) $1", &[&condition, &self.block(depth, true)]);
        match self.context.below(4) {
            0 => twin(
                "$0elif ($1) $2",
                "$0else if ($1) $2",
                &[&start, &self.condition(1), &self.block(depth, true)],
            ),
            1 => same("$0else $1", &[&start, &self.block(depth, true)]),
            _ => start,
        }
    }
}
