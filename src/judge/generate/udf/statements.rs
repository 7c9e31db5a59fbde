//! Random UDF statements.

use std::ops::RangeInclusive;

use super::Generator;
use super::kind::ValueKind::{Array, Cells, Int, Real, Tensor};
use super::kind::print_statement;
use crate::judge::generate::choices::MakesChoices;
use crate::judge::generate::oracle::{ATOM, WithOracle, joined, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature::{
    Assignments, Branches, Calls, CountedLoops, EarlyReturns, EndlessLoops, GarbageCollection,
    MidExitLoops, Nulls, Observers, Output, Overwrites, Pointers, Searches, Temporaries,
    Traversals, VectorLoops,
};

impl Generator {
    pub(super) fn declarations(&mut self, count: RangeInclusive<u32>) -> WithOracle {
        let mut lines = self.list("declaration", count, Self::declaration);
        lines.append(&mut self.array_initialisers);
        joined(lines, "")
    }

    fn declaration(&mut self) -> WithOracle {
        let kind = self.part("kind", Self::kind);
        // The course specifies an initial value of zero only for tensors.
        let has_zero = matches!(kind, Tensor(..))
            || (matches!(kind, Int | Real) && self.context.is_differential());
        if self.context.one_in(6) && has_zero {
            let zero = if let Tensor(..) = kind { "zeros($2)" } else { "0" };
            let parts = [&kind.name(), &self.context.declare(kind, true), &plain(kind.cells())];
            return paired("$0 $1;\n", &format!("$0 $1 = {zero};\n"), &parts);
        }
        let value = self.expression(kind, 2);
        let name = self.part("name", |generator| generator.context.declare(kind, true));
        if kind == Array && !self.context.is_differential() {
            let initialiser = "$0[0] = 1; $0[1] = 2; $0[2] = 3; $0[3] = 4; $0[4] = 5; $0[5] = 6;\n";
            self.array_initialisers.push(same(initialiser, &[&name]));
        }
        let may_infer = self.context.one_in(4) && !kind.may_dangle();
        let own = if may_infer { "auto $1 = $2;\n" } else { "$0 $1 = $2;\n" };
        paired(own, "$0 $1 = $2;\n", &[&kind.name(), &name, &value])
    }

    pub(super) fn statements(&mut self, count: RangeInclusive<u32>, depth: usize) -> WithOracle {
        let statement = |generator: &mut Self| {
            let statement = generator.statement(depth);
            generator.context.with_layout(statement)
        };
        joined(self.list("statement", count, statement), "")
    }

    pub(super) fn block(&mut self, depth: usize, may_leave: bool) -> WithOracle {
        self.part("block", |generator| {
            generator.context.enter();
            let max_locals = generator.context.pick(&[0, 2, 3]);
            let locals = generator.declarations(0..=max_locals);
            let body = generator.statements(0..=3, depth - 1);
            let end = if may_leave { generator.exit() } else { WithOracle::default() };
            generator.context.leave();
            same("{\n$0$1$2}\n", &[&locals, &body, &end])
        })
    }

    /// Generates the end of a block: a jump, a `return`, or more often nothing.
    fn exit(&mut self) -> WithOracle {
        match self.context.below(6) {
            3 | 4 if !self.jumps.is_empty() => {
                paired("$0\n", "$0;\n", &[&plain(self.context.pick(self.jumps))])
            }
            5 if self.current.is_some() && self.context.has(EarlyReturns) => {
                self.return_statement()
            }
            _ => WithOracle::default(),
        }
    }

    fn statement(&mut self, depth: usize) -> WithOracle {
        if self.aliased.is_some() && self.context.one_in(2) {
            return self.aliased_access();
        }
        let nested = [Branches, Branches, CountedLoops, MidExitLoops, Overwrites, EndlessLoops];
        let is_nested = self.context.below(5) > 2 && depth > 0;
        match self.context.feature(&nested).filter(|_| is_nested) {
            // An endless loop stops the program with a run-time error, so it must be rare.
            Some(EndlessLoops) if self.context.usually(8) => self.simple_statement(),
            Some(Branches) => self.conditional(depth),
            Some(Overwrites) => self.overwrite(depth),
            Some(loop_form) => self.loop_statement(loop_form, depth),
            None => self.simple_statement(),
        }
    }

    fn simple_statement(&mut self) -> WithOracle {
        let kind = self.part("kind", Self::kind);
        let features: &[_] = if self.context.one_in(4) && self.context.is_differential() {
            &[
                Observers,
                Traversals,
                Searches,
                GarbageCollection,
                Nulls,
                Pointers,
                VectorLoops,
                VectorLoops,
                Temporaries,
            ]
        } else {
            &[Output, Assignments, Assignments, Calls]
        };
        match self.context.feature(features) {
            Some(Observers) => self.observation(),
            Some(Traversals) => self.traversal(),
            Some(VectorLoops) => self.vector_loops(),
            Some(Temporaries) => self.temporaries(),
            Some(Searches) => self.search(),
            Some(GarbageCollection) if self.context.may_call() => self.garbage_collection(),
            Some(Nulls) => self.use_of_null(),
            Some(Pointers) => self.repointing(),
            Some(Calls) if let Some(call) = self.callee().and_then(|index| self.call_of(index)) => {
                same("$0;\n", &[&call])
            }
            Some(Assignments) | None if let Some(assignment) = self.assignment(kind, 2) => {
                same("$0;\n", &[&assignment])
            }
            _ => {
                let kind = if kind.may_dangle() { Int } else { kind };
                print_statement(
                    &self.expression(kind, 3).operand_of(if kind == Cells { ATOM } else { 0 }),
                    kind,
                )
            }
        }
    }

    fn conditional(&mut self, depth: usize) -> WithOracle {
        let is_real = self.context.one_in(10) && self.context.is_differential();
        let condition = if is_real { self.leaf(Real) } else { self.condition(2) };
        let start = same("if ($0) $1", &[&condition, &self.block(depth, true)]);
        match self.context.below(4) {
            3 => paired(
                "$0elif ($1) $2",
                "$0else if ($1) $2",
                &[&start, &self.condition(1), &self.block(depth, true)],
            ),
            2 => same("$0else $1", &[&start, &self.block(depth, true)]),
            _ => start,
        }
    }
}
