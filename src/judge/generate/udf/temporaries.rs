//! Accesses to tensors that only a temporary value refers to while the garbage collector runs.
//!
//! The loop counters start at `-k`, and each tensor index is a counter plus `k`. If a compiler
//! reassociates the address so that `k` is added last, the intermediate pointer is outside the
//! tensor. A call that allocates comes between computing that pointer and using it.

use super::Generator;
use super::kind::ValueKind::Real;
use super::kind::print_statement;
use crate::judge::generate::choices::MakesChoices;
use crate::judge::generate::oracle::{WithOracle, joined, paired, plain, same};

pub(super) const DECLARATIONS: &str = "\
forward tensor<4,6> spare;
forward int replace(int depth)
forward tensor<4,6> doubled(tensor<4,6> t)
forward ptr<real> bumped(ptr<real> p)
";

/// The helper functions. `replace` drops the tensor in `spare`, allocates others of its size, and
/// returns 0. It is recursive, so that it is never inlined, whereas the other two may be. The C
/// versions are in `tests/suite/random/oracle.c`.
pub(super) const HELPERS: &str = "
public tensor<4,6> spare;
public int replace(int depth) {
  if (depth > 0) replace(depth - 1);
  for (int i = 0; i < 3; i = i + 1) spare = spare - 1000;
  return 0;
}
public tensor<4,6> doubled(tensor<4,6> t) { return t + t; }
public ptr<real> bumped(ptr<real> p) { p[0] = p[0] + 1; return p; }
";

/// The loop template. Its names end in `_`, so that they shadow no others. The loop over `n_` hides
/// how seldom the code runs. Otherwise the code would get the quick register allocator, which
/// leaves stale pointers in the frame.
const LOOPS: &str = "\
for (int i_ = 0; i_ < 4; i_ = i_ + 1) for (int j_ = 0; j_ < 6; j_ = j_ + 1) $0 = i_ * 10 + j_;
for (int n_ = strlen(\"a\"); n_ > 0; n_ = n_ - 1)
for (int i_ = -$1; i_ < 3 - $1; i_ = i_ + 1) for (int j_ = -$2; j_ < 2 - $2; j_ = j_ + 1) {
spare = $3;
$4}
";

impl Generator {
    pub(super) fn temporaries(&mut self) -> WithOracle {
        let starts = [(); 2].map(|()| plain(self.context.pick(&[0, 1, 1, 2, 7, 5000])));
        let row = same("(i_ + $0)", &[&starts[0]]);
        let column = same("(j_ + $0)", &[&starts[1]]);
        let uses = self.list("use", 1..=3, |generator| generator.late_use(&row, &column));
        let parts = [
            &paired("base_@(i_, j_)", "base_[i_ * 6 + j_]", &[]),
            &starts[0],
            &starts[1],
            &paired("base_ + 1", "CELLWISE(24, base_[i] + 1)", &[]),
            &joined(uses, ""),
        ];
        paired(
            &format!("{{\ntensor<4,6> base_;\n{LOOPS}}}\n"),
            &format!("{{\ntensor base_ = zeros(24);\n{LOOPS}}}\n"),
            &parts,
        )
    }

    /// Generates code that prints a cell of a tensor, which is chosen before `replace` runs and
    /// read after it.
    fn late_use(&mut self, row: &WithOracle, column: &WithOracle) -> WithOracle {
        let zero = plain("replace(0)");
        let tensor = self.short_lived_tensor();
        let value = match self.context.below(6) {
            0 => {
                let operands = [tensor, row.clone(), same("$0 + $1", &[column, &zero])];
                let late = self.in_order("$0@($1, $2)", "$0[$1 * 6 + $2]", &operands);
                // The optimiser may reuse the address of this store for the load.
                let store =
                    paired("spare@($0, $1) = 7;\n", "spare[$0 * 6 + $1] = 7;\n", &[row, column]);
                return same("$0$1", &[&store, &print_statement(&late, Real)]);
            }
            1 => {
                let sum = self.in_order("($0 + $1)", "CELLWISE(24, $0[i] + $1)", &[tensor, zero]);
                self.in_order("$0@($1, 1)", "$0[$1 * 6 + 1]", &[sum, row.clone()])
            }
            2 => {
                // Arguments are evaluated from right to left.
                let operands = [self.cell_address(tensor, row, column), zero];
                let call = "show_real($1, $0)";
                return same("$0;\n", &[&self.in_order(call, call, &operands)]);
            }
            3 => {
                let far = plain(self.context.pick(&[-100, 30, 100_000]));
                let outside = same("($0 + $1)", &[&self.cell_address(tensor, row, column), &far]);
                self.in_order("$0[$1]", "$0[$1]", &[outside, same("$0 - $1", &[&zero, &far])])
            }
            _ => {
                let operands = [self.cell_address(tensor, row, column), zero];
                self.in_order("$0[$1]", "$0[$1]", &operands)
            }
        };
        print_statement(&value, Real)
    }

    fn short_lived_tensor(&mut self) -> WithOracle {
        match self.context.below(4) {
            0 => paired("(base_ * 3)", "CELLWISE(24, base_[i] * 3)", &[]),
            1 => plain("doubled(base_)"),
            _ => plain("spare"),
        }
    }

    fn cell_address(
        &mut self,
        tensor: WithOracle,
        row: &WithOracle,
        column: &WithOracle,
    ) -> WithOracle {
        let (own, oracle) = self.context.pick(&[
            ("($0@($1, $2)?)", "($0 + $1 * 6 + $2)"),
            ("bumped($0@($1, $2)?)", "bumped($0 + $1 * 6 + $2)"),
            ("($0@(3, 5)? - $1 * 6 - $2)", "($0 + 23 - $1 * 6 - $2)"),
            ("($0@(0, 0)? + $1 * 7 + $2)", "($0 + $1 * 7 + $2)"),
        ]);
        paired(own, oracle, &[&tensor, row, column])
    }
}
