//! Loops over arrays and tensors, which an optimiser should vectorise, or must not vectorise.
//!
//! All pointers of one type point into the same buffer, so they often overlap. Lengths and offsets
//! are opaque to the optimiser, and are often short or odd.

use super::Generator;
use super::kind::ValueKind::{self, Int, Real};
use super::kind::print_statement;
use crate::judge::generate::choices::MakesChoices;
use crate::judge::generate::oracle::{WithOracle, joined, paired, plain, same};

const COLUMNS: usize = 44;
const INT_CONSTANTS: [i32; 12] = [1, 2, 3, 7, 8, 10, 255, 1000003, -2, -5, 65536, 2147483647];
const REAL_CONSTANTS: [&str; 5] = ["0.5", "2.0", "-1.25", "4.0", "0.25"];

/// The declarations before the loops. `$0` is the length, and `$1` to `$4` are the offsets of the
/// pointers. The names end in `_`, so that they shadow no others.
const SET_UP: &str = "\
int n_ = $0;
int k_ = strlen(\"a\");
int far_ = 2147483640 + k_;
int sum_ = 3;
int most_ = 5;
real total_ = 0;
ptr<int> ints_ = objects(256);
ptr<real> reals_ = objects(256);
ptr<int> a_ = ints_ + $1;
ptr<int> b_ = ints_ + $2;
ptr<real> x_ = reals_ + $3;
ptr<real> y_ = reals_ + $4;
ptr<int> p_ = ints_ + 100;
ptr<ptr<int>> rows_ = objects(2);
tensor<3,44> t_;
tensor<3,44> u_;
rows_[0] = a_;
rows_[1] = b_;
for (int i_ = 0; i_ < 256; i_ = i_ + 1) {
ints_[i_] = (i_ * i_ * 40503 + i_) % 2001 - 1000;
reals_[i_] = ints_[i_] % 64;
t_@(i_ % 3, i_ % 44) = i_ % 19;
}
";
const CHECKSUM: &str = "\
for (int i_ = 0; i_ < 256; i_ = i_ + 1) {
sum_ = sum_ * 31 + ints_[i_];
total_ = total_ + (reals_[i_] + t_@(i_ % 3, i_ % 44) + 2 * u_@(i_ % 3, i_ % 44)) * (i_ % 7 + 1);
}
";
/// The replacements that translate `SET_UP` and `CHECKSUM` into C.
const IN_C: [(&str, &str); 10] = [
    ("ptr<ptr<int>> rows_ = objects(2)", "int *rows_[2]"),
    ("ptr<int> ints_ = objects(256)", "int ints_[256]"),
    ("ptr<real> reals_ = objects(256)", "double reals_[256]"),
    ("ptr<int>", "int *"),
    ("ptr<real>", "double *"),
    ("real total_", "double total_"),
    ("tensor<3,44> t_", "tensor t_ = zeros(132)"),
    ("tensor<3,44> u_", "tensor u_ = zeros(132)"),
    ("@(i_ % 3, ", "[i_ % 3 * 44 + "),
    ("% 44)", "% 44]"),
];

fn with_c_oracle(own: &str, parts: &[&WithOracle]) -> WithOracle {
    paired(
        own,
        &IN_C.iter().fold(own.to_owned(), |text, (own, oracle)| text.replace(own, oracle)),
        parts,
    )
}

fn opaque(number: usize) -> WithOracle {
    plain(format!("({number} + strlen(\"\"))"))
}

impl Generator {
    pub(super) fn vector_loops(&mut self) -> WithOracle {
        let longest = self.context.pick(&[9, 40, 40, 40]);
        let length = opaque(self.context.below(longest + 1));
        let [a, b, x, y] = [(); 4].map(|()| {
            let spread = self.context.pick(&[1, 6, 70]);
            opaque(50 + self.context.below(spread))
        });
        let set_up = with_c_oracle(SET_UP, &[&length, &a, &b, &x, &y]);
        let alias = plain(if self.context.one_in(3) { "u_ = t_;\n" } else { "" });
        let loops = joined(self.list("sweep", 1..=3, Self::vector_loop), "");
        let results = [("sum_", Int), ("most_", Int), ("p_[0]", Int), ("total_", Real)];
        let results = joined(results.map(|(name, kind)| print_statement(&plain(name), kind)), "");
        same(
            "{\n$0$1$2$3$4}\n",
            &[&set_up, &alias, &loops, &with_c_oracle(CHECKSUM, &[]), &results],
        )
    }

    fn vector_loop(&mut self) -> WithOracle {
        // Occasionally the loop runs past the end of its tensors.
        let bound = if self.context.one_in(10) { "n_ + 8" } else { "n_" };
        let header = self.context.pick(&[
            "for (int i_ = 2; i_ < $0; i_ = i_ + 1)",
            "for (int i_ = 2; i_ < $0; i_ = i_ + 1)",
            "for (int i_ = 1 + k_; n_ >= i_; i_ = i_ + 1)",
            "for (int i_ = n_; i_ >= 2; i_ = i_ - 1)",
            "for (int i_ = n_; i_ - 1 > k_; i_ = i_ - 1)",
            "for (int i_ = 2; i_ != n_ / 2 + 2; i_ = i_ + 1, p_ = p_ + 1)",
            "for (int i_ = 2; i_ < rows_[0][-50] % 2 + n_; i_ = i_ + 1)",
            "for (int i_ = 2; i_ < n_; i_ = i_ + 2)",
        ]);
        let header = same(header, &[&plain(bound)]);
        let statements = self.list("statement", 1..=2, Self::vector_statement);
        same("$0 {\n$1}\n", &[&header, &joined(statements, "")])
    }

    fn vector_statement(&mut self) -> WithOracle {
        let kind = self.context.pick(&[Int, Real]);
        let (template, kind) = self.context.pick(&[
            ("$0 = $1;\n", kind),
            ("$0 = $1;\n", kind),
            ("$0 = $0 + $1;\n", kind),
            ("if ($3) $0 = $1; else $0 = $2;\n", kind),
            ("if ($1 > $0) $0 = $1;\n", kind),
            ("if ($3) $0 = $0 + 1; else { if ($0 < 0) $0 = -$0; }\n", kind),
            ("if ($3) $0 = $1;\n", kind),
            ("for (int j_ = -1; j_ <= 1; j_ = j_ + 1) sum_ = sum_ + b_[i_ + j_] * $1;\n", Int),
            ("for (int j_ = 5; j_ > 0; j_ = j_ - 2) $0 = $0 + j_;\n", kind),
            ("a_[k_ + 9] = a_[k_ + 9] + $1;\n", Int),
            ("x_[n_] = x_[n_] - $1;\n", Real),
            ("sum_ = sum_ + $1;\n", Int),
            ("sum_ = sum_ * $1;\n", Int),
            ("sum_ = $1 - sum_;\n", Int),
            ("if ($3) sum_ = sum_ + 1;\n", Int),
            ("if ($3) sum_ = sum_ - i_; else sum_ = sum_ + 3;\n", Int),
            ("if ($1 > most_) most_ = $1;\n", Int),
            ("if ($3 && most_ >= $0) most_ = $0;\n", Int),
            ("if ($0 > most_) { most_ = $0; sum_ = i_; }\n", Int),
            ("total_ = total_ + $1;\n", Real),
        ]);
        let [first, second] = [(); 2].map(|()| self.vector_value(kind, 2));
        same(template, &[&self.element(kind), &first, &second, &self.vector_condition()])
    }

    fn vector_condition(&mut self) -> WithOracle {
        let kind = self.context.pick(&[Int, Int, Real]);
        let [left, right] = [(); 2].map(|()| self.vector_value(kind, 1));
        let relation = plain(self.context.pick(&["<", "<=", ">", ">=", "==", "!="]));
        let template = self.context.pick(&[
            "$0 $1 $2",
            "$0 $1 $2",
            "($0 $1 $2 && i_ != 7)",
            "(i_ + 9 >= n_ && $0 $1 $2)",
            "(k_ + 11 - i_ > 0 || $0 $1 $2)",
            "($0 $1 $2 || k_ > n_ - 20)",
        ]);
        same(template, &[&left, &relation, &right])
    }

    fn vector_value(&mut self, kind: ValueKind, depth: usize) -> WithOracle {
        let constant = match kind {
            Int => plain(self.context.pick(&INT_CONSTANTS)),
            _ => plain(self.context.pick(&REAL_CONSTANTS)),
        };
        let choice = self.context.below(if depth == 0 { 5 } else { 12 });
        let mut operand = |kind| self.vector_value(kind, depth - 1);
        match (choice, kind) {
            (0..=2, _) => self.element(kind),
            (3, _) => constant,
            (4, _) => {
                same("($0 * $1)", &[&plain(self.context.pick(&["i_", "k_", "n_"])), &constant])
            }
            (5, _) => same("($0 + $1)", &[&operand(kind), &operand(Int)]),
            (6, _) => same("($0 - $1)", &[&operand(kind), &operand(kind)]),
            (7, _) => same("($0 / $1)", &[&operand(kind), &constant]),
            (8, Int) => same("($0 % $1)", &[&operand(kind), &constant]),
            (9, Int) => same("($0 * $1)", &[&operand(kind), &operand(kind)]),
            (10, Int) => same("($0 < $1)", &[&operand(Real), &operand(Real)]),
            _ => same("(-($0) * $1)", &[&operand(kind), &constant]),
        }
    }

    fn element(&mut self, kind: ValueKind) -> WithOracle {
        let near =
            ["i_", "i_", "i_", "i_", "i_ + 1", "i_ - 1", "i_ - 2", "i_ + k_", "n_ + 2 - i_", "k_"];
        let index = plain(self.context.pick(&near));
        match (kind, self.context.below(8)) {
            (Int, 0) => same("rows_[k_][$0]", &[&index]),
            (Int, 1) => plain(self.context.pick(&["p_[0]", "a_[k_ * n_ + i_]", "b_[i_ - 13]"])),
            // This index overflows, and wraps around to its original value.
            (Int, 2) => same("a_[far_ + $0 + far_ + 14]", &[&index]),
            (Int, _) => same("$0[$1]", &[&plain(self.context.pick(&["a_", "b_"])), &index]),
            (_, 0..=3) => same("$0[$1]", &[&plain(self.context.pick(&["x_", "y_"])), &index]),
            _ => {
                let tensor = plain(self.context.pick(&["t_", "u_"]));
                let row = plain(self.context.pick(&["0", "k_", "k_ + 1"]));
                paired(
                    "$0@($1, $2)",
                    "$0[($1) * $3 + checked($2, $3)]",
                    &[&tensor, &row, &index, &plain(COLUMNS)],
                )
            }
        }
    }
}
