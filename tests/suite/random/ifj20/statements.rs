//! Random IFJ20 statements.

use super::Kind::{self, *};
use super::expressions::integer;
use super::{Generator, KINDS, shown};
use crate::random::twin::{Twin, joined, plain, same, twin};

impl Generator {
    pub(super) fn statements(&mut self, count: usize, depth: usize) -> Twin {
        joined((0..count).map(|_| self.statement(depth)), "")
    }

    fn block(&mut self, depth: usize) -> Twin {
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
        let kind = self.context.pick(&KINDS);
        match self.context.below(14) {
            0 | 1 if depth > 0 => self.conditional(depth),
            2 | 3 if depth > 0 => self.repetition(depth),
            4 | 5 if let Some(target) = self.context.writable(kind) => {
                same("$0 = $1\n", &[&target, &self.expression(kind, 3)])
            }
            6 if let Some(target) = self.context.writable(kind).filter(|_| kind != Bool) => {
                let (operator, value) = match kind {
                    Text => ("+", self.literal(Text)),
                    _ => (self.context.pick(&["+", "-", "*"]), self.expression(kind, 2)),
                };
                same("$0 $1= $2\n", &[&target, &plain(operator), &value])
            }
            7 if let [Some(first), Some(second), Some(third)] =
                [(); 3].map(|()| self.context.writable(kind)) =>
            {
                same("$0, $1, $2 = $1, $2, $0\n", &[&first, &second, &third])
            }
            8 | 9
                if let index = self.context.below(self.signatures.len())
                    && let Some(call) = self.call_of(index) =>
            {
                let results = self.signatures[index].1.clone();
                if results.is_empty() {
                    same("$0\n", &[&call])
                } else {
                    self.definition(&results, &call)
                }
            }
            10 | 11 => shown(&self.expression(kind, 3), kind),
            12 => {
                let (kind, call) = self.fallible_builtin(kind == Int, 2);
                self.definition(&[kind, Int], &call)
            }
            _ => {
                let kinds = [kind, self.context.pick(&KINDS)];
                let values = self.expressions(&kinds, 2);
                self.definition(&kinds, &values)
            }
        }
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

    fn repetition(&mut self, depth: usize) -> Twin {
        let (start, comparison, bound, step) = self.context.loop_shape(i64::MAX);
        let mut bound = integer(bound);
        if (start, comparison) == (0, "<") && self.context.one_in(2) {
            bound = same("$0 - $0 / 5 * 5", &[&self.leaf(Int)]);
        }
        self.context.enter();
        self.context.repeats *= 4;
        let counter = self.context.declare(Int, false);
        let mut condition = same("$0 $1 $2", &[&counter, &plain(comparison), &bound]);
        if self.context.one_in(5) {
            condition = same("$0 && $1", &[&condition, &self.expression(Bool, 1)]);
        }
        let body = self.block(depth);
        self.context.repeats /= 4;
        self.context.leave();
        same(
            "for $0 := $1; $2; $0 += $3 $4\n",
            &[&counter, &integer(start), &condition, &plain(step), &body],
        )
    }
}
