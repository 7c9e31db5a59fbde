//! Random IFJ20 statements.

use super::Kind::{self, *};
use super::{Generator, shown};
use crate::tools::generate::features::Feature::*;
use crate::tools::generate::twin::{Twin, joined, plain, same, twin};

const CROWD_SIZE: usize = 250;

impl Generator {
    pub(super) fn statements(&mut self, count: usize, depth: usize) -> Twin {
        joined((0..count).map(|_| self.statement(depth)), "")
    }

    pub(super) fn block(&mut self, depth: usize) -> Twin {
        self.context.enter();
        let count = self.context.below(4);
        let mut body = self.statements(count, depth - 1);
        if self.current.is_some() && self.context.one_in(5) {
            body = same("$0$1", &[&body, &self.return_statement()]);
        }
        self.context.leave();
        same("{\n$0}", &[&body])
    }

    fn statement(&mut self, depth: usize) -> Twin {
        if depth == 0 || self.context.below(3) > 0 {
            return self.simple_statement();
        }
        let nested = [Branches, Branches, CountedLoops, CountedLoops, OpenLoops, EndlessLoops];
        match self.context.features.pick(&nested) {
            // It ends the program, so it is rare.
            Some(EndlessLoops) if !self.context.one_in(8) => self.simple_statement(),
            Some(Branches) => self.conditional(depth),
            Some(shape) => self.repetition(shape, depth),
            None => self.simple_statement(),
        }
    }

    fn simple_statement(&mut self) -> Twin {
        let kind = self.kind();
        let index = self.context.below(self.signatures.len());
        let features: &[_] = if self.context.one_in(5) {
            &[Library, Library, Input, Walks, Collections]
        } else {
            &[Assignments, Assignments, Calls, Output]
        };
        match self.context.features.pick(features).filter(|_| !self.context.one_in(8)) {
            Some(Assignments) if let Some(assignment) = self.assignment(kind) => assignment,
            Some(Calls) if let Some(call) = self.call_of(index) => {
                let results = self.signatures[index].1.clone();
                if results.is_empty() {
                    same("$0\n", &[&call])
                } else {
                    self.definition(&results, &call)
                }
            }
            Some(Output) => shown(&self.expression(kind, 3)),
            Some(Library) => {
                let (kind, call) = self.fallible_builtin(kind == Int, 2);
                self.definition(&[kind, Int], &call)
            }
            Some(Input) => {
                let call = ["inputi()", "inputf()", "inputs()", "inputb()"][kind as usize];
                self.definition(&[kind, Int], &plain(call))
            }
            Some(Walks) if self.context.may_call() => self.walk(),
            Some(Collections) if self.current.is_none() && self.context.may_call() => {
                self.collection()
            }
            _ => {
                let kinds = [kind, self.kind()];
                let values = self.expressions(&kinds, 2);
                self.definition(&kinds, &values)
            }
        }
    }

    /// Many variables that all live across many branches.
    pub(super) fn crowd(&mut self) -> Twin {
        let names: Vec<Twin> = (0..CROWD_SIZE).map(|_| self.context.unique()).collect();
        let mut lines = Vec::new();
        for (index, name) in names.iter().enumerate() {
            lines.push(same("$0 := $1 + $2\n", &[name, &self.leaf(Int), &plain(index)]));
        }
        for name in &names {
            let other = &names[self.context.below(CROWD_SIZE)];
            lines.push(same("if $0 < $1 {\n$1 -= $0\n}\n", &[name, other]));
        }
        joined(lines.into_iter().chain(names.iter().map(shown)), "")
    }

    fn assignment(&mut self, kind: Kind) -> Option<Twin> {
        let [first, second, third] = [(); 3].map(|()| self.context.writable(kind));
        let first = first?;
        let second = second?;
        let third = third?;
        Some(match (self.context.below(6), kind) {
            (0, _) => same("$0, $1, $2 = $1, $2, $0\n", &[&first, &second, &third]),
            (1, _) => same("_, $0 = $1\n", &[&first, &self.expressions(&[Int, kind], 2)]),
            (2, Text) => same("$0 += $1\n", &[&first, &self.literal(Text)]),
            (2, Int | Float) => {
                let operator = plain(self.context.pick(&["+", "-", "*"]));
                same("$0 $1= $2\n", &[&first, &operator, &self.expression(kind, 2)])
            }
            _ => same("$0 = $1\n", &[&first, &self.expression(kind, 3)]),
        })
    }

    pub(super) fn definition(&mut self, kinds: &[Kind], values: &Twin) -> Twin {
        let names = joined(kinds.iter().map(|&kind| self.context.declare(kind, true)), ", ");
        twin("$0 := $1\n", "$0 := $1\nuse($0)\n", &[&names, values])
    }

    fn conditional(&mut self, depth: usize) -> Twin {
        let start = same("if $0 $1", &[&self.expression(Bool, 2), &self.block(depth)]);
        match self.context.below(4) {
            0 => same("$0 else $1", &[&start, &self.conditional(depth)]),
            1 => same("$0 else $1\n", &[&start, &self.block(depth)]),
            _ => same("$0\n", &[&start]),
        }
    }
}
