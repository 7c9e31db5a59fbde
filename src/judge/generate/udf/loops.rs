//! Random UDF loops around random statements.

use super::Generator;
use super::kind::ValueKind::Int;
use crate::judge::generate::oracle::{WithOracle, paired, plain, same};
use crate::judge::generate::swarm::SwarmFeature;

impl Generator {
    pub(super) fn loop_statement(&mut self, feature: SwarmFeature, depth: usize) -> WithOracle {
        let outer_jumps = self.jumps;
        self.context.enter_loop();
        let text = match feature {
            SwarmFeature::MidExitLoops => self.mid_exit_loop(depth),
            SwarmFeature::EndlessLoops => self.endless_loop(depth),
            _ => self.counted_loop(depth),
        };
        self.context.leave_loop();
        self.jumps = outer_jumps;
        text
    }

    fn counted_loop(&mut self, depth: usize) -> WithOracle {
        let (start, comparison, bound, step) = self.context.loop_shape(i32::MAX.into());
        let mut bound = plain(bound);
        if (start, comparison) == (0, "<") && self.context.one_in(2) {
            bound = same("$0 % 5", &[&self.term(Int)]);
        }
        let counter = self.context.declare(Int, false);
        let mut condition = same("$0 $1 $2", &[&counter, &plain(comparison), &bound]);
        if self.context.one_in(8)
            && self.context.is_differential()
            && let Some(first) = self.assignment(Int, 1)
        {
            condition = same("$0, $1", &[&first, &condition]);
        }
        let body = self.loop_block(depth, &["break", "continue"]);
        same(
            "for (int $0 = $1; $2; $0 = $0 + $3) $4",
            &[&counter, &plain(start), &condition, &plain(step), &body],
        )
    }

    /// Generates a loop that exits in the middle. Nothing before the test may `continue`, or the
    /// loop might not end.
    fn mid_exit_loop(&mut self, depth: usize) -> WithOracle {
        let trip_count = if self.context.one_in(3) {
            same("$0 % 4", &[&self.term(Int)])
        } else {
            plain(self.context.below(4))
        };
        let [counter, bound] = [(); 2].map(|()| self.context.declare(Int, false));
        let before = self.loop_block(depth, &["break"]);
        let after = self.loop_block(depth, &["break", "continue"]);
        let template = self.context.pick(&[
            "for (int $0 = 0; ; $0 = $0 + 1) {\n$3if ($0 >= $1) break;\n$4}\n",
            "int $0 = 0;\nfor (;;) {\n$3$0 = $0 + 1;\nif ($0 > $1) break;\n$4}\n",
            "int $0 = 0;\nfor (;;) {\n$3if (($0 = $0 + 1) <= $1) {\n$4continue;\n}\nbreak;\n}\n",
        ]);
        let oracle = format!("{{\nint $1 = $2;\n{template}}}\n");
        // The course does not specify that `;` may follow a jump, so programs for students omit it.
        let own = oracle.replace("break;", "break").replace("continue;", "continue");
        paired(
            self.context.by_profile(&own, &oracle),
            &oracle,
            &[&counter, &bound, &trip_count, &before, &after],
        )
    }

    /// Generates a loop that looks infinite to the optimiser, but divides by zero in iteration
    /// four.
    fn endless_loop(&mut self, depth: usize) -> WithOracle {
        let counter = self.context.declare(Int, false);
        let before = self.loop_block(depth, &[]);
        let after = self.loop_block(depth, &["continue"]);
        let division = self.division(plain(1), same("(3 - $0)", &[&counter]));
        same(
            "for (int $0 = 0; ; $0 = $0 + 1) {\n$1$2;\n$3}\n",
            &[&counter, &before, &division, &after],
        )
    }

    fn loop_block(&mut self, depth: usize, jumps: &'static [&'static str]) -> WithOracle {
        self.jumps = jumps;
        self.block(depth, !self.context.is_differential())
    }
}
