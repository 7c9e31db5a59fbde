//! Random IFJ20 statements.

use std::ops::RangeInclusive;

use super::ValueKind::{self, Float, Int, Text};
use super::{Generator, print_statement};
use crate::judge::generate::choices::MakesChoices;
use crate::judge::generate::oracle::{WithOracle, joined, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature::{
    self, Assignments, Branches, Calls, CountedLoops, EndlessLoops, GarbageCollection, Input,
    Library, MidExitLoops, Output, Traversals,
};

const LIVE_VARIABLE_COUNT: usize = 250;

impl Generator {
    pub(super) fn statements(&mut self, count: RangeInclusive<u32>, depth: usize) -> WithOracle {
        let statement = |generator: &mut Self| {
            let statement = generator.statement(depth);
            generator.context.with_layout(statement)
        };
        joined(self.list("statement", count, statement), "")
    }

    pub(super) fn block(&mut self, depth: usize) -> WithOracle {
        self.part("block", |generator| {
            generator.context.enter();
            let mut body = vec![generator.statements(0..=3, depth - 1)];
            if !generator.context.is_differential() && generator.context.one_in(2) {
                body.push(generator.print_variables());
            }
            // A `return` in `main` would keep most of a long program from running.
            let may_return = generator.current.is_some() || !generator.context.is_differential();
            if generator.context.sometimes(SwarmFeature::EarlyReturns, 5) && may_return {
                body.push(generator.return_statement());
            }
            generator.context.leave();
            same("{\n$0}", &[&joined(body, "")])
        })
    }

    fn statement(&mut self, depth: usize) -> WithOracle {
        let nested = [Branches, Branches, CountedLoops, CountedLoops, MidExitLoops, EndlessLoops];
        let is_nested = self.context.one_in(3) && depth > 0;
        match self.context.feature(&nested).filter(|_| is_nested) {
            // An endless loop stops the program with a run-time error, so it must be rare.
            Some(EndlessLoops) if self.context.usually(8) => self.simple_statement(),
            Some(Branches) => self.conditional(depth),
            Some(loop_form) => self.loop_statement(loop_form, depth),
            None => self.simple_statement(),
        }
    }

    fn simple_statement(&mut self) -> WithOracle {
        let features: &[_] = if self.context.one_in(5) {
            &[Library, Library, Input, Traversals, GarbageCollection]
        } else {
            &[Output, Assignments, Assignments, Calls]
        };
        let is_definition = !self.context.usually(self.context.by_profile(3, 8));
        let feature = self.context.feature(features).filter(|_| !is_definition);
        let kind = self.part("kind", Self::kind);
        let call = match feature {
            Some(Assignments) if let Some(assignment) = self.assignment(kind) => return assignment,
            Some(Output) if self.context.has(SwarmFeature::NestedCalls) => {
                return print_statement(&self.expression(kind, 3));
            }
            Some(Output) => return print_statement(&self.term(kind)),
            Some(Traversals) if self.context.may_call() => return self.traversal(),
            Some(GarbageCollection) if self.current.is_none() && self.context.may_call() => {
                return self.garbage_collection();
            }
            Some(Calls) => self.callee().and_then(|index| self.call_of(index)),
            Some(Library) if kind == Float || self.context.one_in(4) => {
                Some(self.conversion(kind, 2))
            }
            Some(Library) => Some(self.fallible_builtin(kind, 2)),
            Some(Input) => Some(self.read(kind)),
            _ => None,
        };
        if let Some(call) = call {
            return self.call_statement(call);
        }
        let mut kinds = vec![kind];
        if self.context.sometimes(SwarmFeature::SeveralNames, self.context.by_profile(3, 1)) {
            kinds.push(self.kind());
        }
        let values = self.expressions(&kinds, 2);
        self.definition(&kinds, &values)
    }

    /// Generates many variables that are all live across many branches.
    pub(super) fn many_live_variables(&mut self) -> WithOracle {
        let names: Vec<WithOracle> =
            (0..LIVE_VARIABLE_COUNT).map(|_| self.context.unique()).collect();
        let mut lines = Vec::new();
        for (index, name) in names.iter().enumerate() {
            lines.push(same("$0 := $1 + $2\n", &[name, &self.term(Int), &plain(index)]));
        }
        for name in &names {
            let other = &names[self.context.below(LIVE_VARIABLE_COUNT)];
            lines.push(same("if $0 < $1 {\n$1 -= $0\n}\n", &[name, other]));
        }
        joined(lines.into_iter().chain(names.iter().map(print_statement)), "")
    }

    fn assignment(&mut self, kind: ValueKind) -> Option<WithOracle> {
        let [first, second, third] = [(); 3].map(|()| self.context.writable(kind));
        let first = first?;
        let second = second?;
        let third = third?;
        Some(match (self.context.below(6), kind) {
            (3, _) => same("_, $0 = $1\n", &[&first, &self.expressions(&[Int, kind], 2)]),
            (4, _) if self.context.is_differential() => {
                same("$0, $1, $2 = $1, $2, $0\n", &[&first, &second, &third])
            }
            (4, _) if first.own != second.own => same("$0, $1 = $1, $0\n", &[&first, &second]),
            (5, Text) if self.context.has(SwarmFeature::Signs) => {
                same("$0 += $1\n", &[&first, &self.literal(Text)])
            }
            (5, Int | Float) if self.context.has(SwarmFeature::Signs) => {
                let operator = plain(self.context.pick(&["+", "-", "*"]));
                same("$0 $1= $2\n", &[&first, &operator, &self.expression(kind, 2)])
            }
            _ => same("$0 = $1\n", &[&first, &self.expression(kind, 3)]),
        })
    }

    pub(super) fn definition(&mut self, kinds: &[ValueKind], values: &WithOracle) -> WithOracle {
        let name = |&kind| self.part("name", |generator| generator.context.declare(kind, true));
        let names = joined(kinds.iter().map(name), ", ");
        paired("$0 := $1\n", "$0 := $1\nuse($0)\n", &[&names, values])
    }

    /// Returns an empty `else` block, which IFJ20 requires without BOOLTHEN, or nothing.
    pub(super) fn empty_else(&mut self) -> WithOracle {
        plain(if self.context.has(SwarmFeature::Logic) { "" } else { " else {\n}" })
    }

    fn conditional(&mut self, depth: usize) -> WithOracle {
        let start = same("if $0 $1", &[&self.condition(2), &self.block(depth)]);
        match (self.context.has(SwarmFeature::Logic), self.context.below(4)) {
            (true, 1 | 2) => same("$0\n", &[&start]),
            (true, 3) => {
                let rest = self.part("arm", |generator| generator.conditional(depth));
                same("$0 else $1", &[&start, &rest])
            }
            _ => same("$0 else $1\n", &[&start, &self.block(depth)]),
        }
    }
}
