//! Random IFJ20 loops.

use super::Generator;
use super::ValueKind::{Bool, Int, Text};
use super::expressions::{infix, natural, remainder};
use crate::judge::generate::oracle::{WithOracle, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature;

/// A trip count that causes several garbage collections, if each iteration allocates a long string.
const ALLOCATING_ITERATIONS: usize = 3_000;

impl Generator {
    /// Generates a loop around random statements.
    pub(super) fn loop_statement(&mut self, feature: SwarmFeature, depth: usize) -> WithOracle {
        self.context.enter_loop();
        let text = match feature {
            SwarmFeature::MidExitLoops => self.mid_exit_loop(depth),
            SwarmFeature::EndlessLoops => self.endless_loop(depth),
            _ => self.counted_loop(depth),
        };
        self.context.leave_loop();
        text
    }

    fn counted_loop(&mut self, depth: usize) -> WithOracle {
        let (start, comparison, bound, step) = self.context.loop_shape(i64::MAX);
        let mut bound = self.integer(bound);
        if (start, comparison) == (0, "<") && self.context.one_in(self.context.by_profile(6, 2)) {
            bound = remainder(self.leaf(Int), natural(5));
        }
        let start = self.integer(start);
        let counter = self.context.declare(Int, false);
        let mut condition = infix(counter.clone(), comparison, bound);
        if self.context.sometimes(SwarmFeature::Logic, 5) {
            condition = infix(condition, "&&", self.expression(Bool, 1));
        }
        let step = self.stepping(&counter, step);
        same(
            "for $0 := $1; $2; $3 $4\n",
            &[&counter, &start, &condition, &step, &self.block(depth)],
        )
    }

    fn stepping(&mut self, counter: &WithOracle, step: i64) -> WithOracle {
        let template =
            if self.context.has(SwarmFeature::Signs) { "$0 $1= $2" } else { "$0 = $0 $1 $2" };
        same(template, &[counter, &plain(if step < 0 { "-" } else { "+" }), &plain(step.abs())])
    }

    /// Generates a loop that a flag or a `return` in its body ends, since IFJ20 has no `break`. In
    /// a program for students, it is an ordinary loop whose counter is updated in the body.
    fn mid_exit_loop(&mut self, depth: usize) -> WithOracle {
        let counter = self.context.declare(Int, false);
        let trip_count = plain(self.context.below(4));
        let step = self.stepping(&counter, 1);
        if !self.context.is_differential() {
            self.context.enter();
            let body = self.statements(0..=3, depth - 1);
            self.context.leave();
            return same(
                "$0 := 0\nfor ; $0 < $1; {\n$2\n$3}\n",
                &[&counter, &trip_count, &step, &body],
            );
        }
        let flag = self.context.unique();
        let [before, after] = [(); 2].map(|()| self.bare_block(depth));
        let exit = if self.current.is_some() && self.context.one_in(2) {
            self.return_statement()
        } else {
            same("$0 = false\n", &[&flag])
        };
        same(
            "$0, $1 := 0, true\nfor ; $1; {\n$3if $0 >= $2 {\n$5}\n$6\n$4}\n",
            &[&counter, &flag, &trip_count, &before, &after, &exit, &step],
        )
    }

    /// Generates a loop that looks infinite to the optimiser, but divides by zero in iteration
    /// four.
    fn endless_loop(&mut self, depth: usize) -> WithOracle {
        let counter = self.context.declare(Int, false);
        let division = paired("1 / (3 - $0)", "divide(1, 3 - $0)", &[&counter]);
        let body = self.bare_block(depth);
        same("for $0 := 0; true; $0 += 1 {\n$1_ = $2\n}\n", &[&counter, &body, &division])
    }

    /// Generates an `if` that is always taken, since IFJ20 has no block statement.
    fn bare_block(&mut self, depth: usize) -> WithOracle {
        same("if true $0\n", &[&self.block(depth)])
    }

    /// Generates a loop that goes through a string byte by byte, and sometimes past its ends.
    pub(super) fn traversal(&mut self) -> WithOracle {
        let [text, index, sum, copy] = [(); 4].map(|()| self.context.unique());
        let header = self.context.pick(&[
            "for $1 := 0; $1 < len($0); $1 += 1",
            "for $1 := 0; $1 <= len($0); $1 += 1",
            "for $1 := len($0) - 1; $1 >= 0; $1 -= 1",
            "for $1 := -1; $1 != len($0); $1 += 1",
        ]);
        let body = self.context.pick(&[
            "$2 = $2*31 + §code(ord($0, $1))\n",
            "byte, failed := substr($0, $1, 1)\nif failed == 0 && byte != \" \" {\n$3 += byte\n}\n",
            "code, _ := ord($0, $1)\nbyte, _ := chr(code + 1)\n$3 = byte + $3\n",
        ]);
        same(
            &format!("$0, $2, $3 := $4, 0, \"\"\n{header} {{\n{body}}}\nprint($2, $3)\n"),
            &[&text, &index, &sum, &copy, &self.expression(Text, 2)],
        )
    }

    /// Generates a loop that keeps a substring alive while the garbage collector runs, and reads it
    /// with a stride.
    pub(super) fn garbage_collection(&mut self) -> WithOracle {
        let [long, kept, sum, counter] = [(); 4].map(|()| self.context.unique());
        same(
            "$0 := §cut($4 + \"0123456789\")\nfor ; len($0) < 200; {\n$0 += $0\n}\n\
             $1, _ := substr(\"<\" + $0, 1, 150)\n$2 := 0\n\
             for $3 := $5; $3 >= 0; $3 -= 1 {\nbyte, _ := chr($3 - $3/128*128)\n$2 += len(byte + $0)\n\
             if $3 < 9 {\n$2 += §code(ord($1, 3*$3))\n}\n}\nprint($2, $1)\n",
            &[&long, &kept, &sum, &counter, &self.term(Text), &plain(ALLOCATING_ITERATIONS)],
        )
    }
}
