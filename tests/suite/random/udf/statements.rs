//! Random UDF statements.

use super::Generator;
use super::kind::Kind::*;
use super::kind::written;
use crate::random::twin::{Twin, joined, plain, same, twin};

impl Generator {
    pub(super) fn declarations(&mut self, count: usize) -> Twin {
        let declaration = |_| {
            let kind = self.kind();
            let value = self.expression(kind, 2);
            let parts = [&kind.name(), &self.context.declare(kind, true), &value];
            let may_infer = !kind.is_pointer() && self.context.one_in(4);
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

    fn block(&mut self, depth: usize, may_leave: bool) -> Twin {
        self.context.enter();
        let (locals, count) = (self.context.pick(&[0, 0, 1, 2]), self.context.below(4));
        let (locals, body) = (self.declarations(locals), self.statements(count, depth - 1));
        let end = match self.context.below(6) {
            0 if may_leave && self.current.is_some() => self.return_statement(),
            1 if may_leave && self.context.repeats > 1 => twin("break\n", "break;\n", &[]),
            2 if may_leave && self.context.repeats > 1 => twin("continue\n", "continue;\n", &[]),
            _ => Twin::default(),
        };
        self.context.leave();
        same("{\n$0$1$2}\n", &[&locals, &body, &end])
    }

    fn statement(&mut self, depth: usize) -> Twin {
        let (kind, index) = (self.kind(), self.context.below(self.signatures.len()));
        match self.context.below(12) {
            0 | 1 if depth > 0 => {
                let start = same("if ($0) $1", &[&self.condition(2), &self.block(depth, true)]);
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
            2 | 3 if depth > 0 => self.repetition(depth),
            4 | 5 if let Some(call) = self.call_of(index) => same("$0;\n", &[&call]),
            _ if kind.is_pointer() => same("$0;\n", &[&self.assignment(Int, 2)]),
            6 | 7 => written(&self.expression(kind, 3), kind),
            _ => same("$0;\n", &[&self.assignment(kind, 2)]),
        }
    }

    fn repetition(&mut self, depth: usize) -> Twin {
        let (start, comparison, bound, step) = self.context.loop_shape(i32::MAX.into());
        let mut bound = plain(bound);
        if (start, comparison) == (0, "<") && self.context.one_in(2) {
            bound = same("$0 % 5", &[&self.leaf(Int)]);
        }
        self.context.enter();
        self.context.repeats *= 4;
        let (counter, body) = (self.context.declare(Int, false), self.block(depth, false));
        self.context.repeats /= 4;
        self.context.leave();
        let parts = [&counter, &plain(start), &plain(comparison), &bound, &plain(step), &body];
        same("for (int $0 = $1; $0 $2 $3; $0 = $0 + $4) $5", &parts)
    }
}
