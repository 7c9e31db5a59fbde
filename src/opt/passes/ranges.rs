//! Value-range propagation (VRP): the ranges of integers decide bounds and zero checks, and allow
//! unsigned division, which is cheaper.
//!
//! ```text
//! for i = 0; i < 10; i += 1 {    =>  for i = 0; i < 10; i += 1 {
//!   check i below 10                   check true
//!   print i / 3                        print divide_unsigned i, 3
//! }                                  }
//! ```

use crate::mir::{
    BinaryOperator, Block, Constant, Function, Operation, Substitution, UnaryOperator,
};
use crate::opt::analysis::ranges::{Finding, analyse};
use crate::opt::context::Goal;
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "ranges",
    summary: "Works out the range of each integer, to drop checks that cannot fail and to divide \
              more cheaply.",
};

pub(crate) fn run(function: &mut Function, goal: Goal) -> bool {
    let Some(findings) = analyse(function) else { return false };
    let mut substitution = Substitution::default();
    let mut is_decided = false;
    for finding in findings {
        match finding {
            Finding::Decided(condition, truth) => {
                substitution.replace(condition, function.constant(Constant::Bool(truth)));
                is_decided = true;
            }
            Finding::NotNegative(block, index) if goal == Goal::Machine => {
                make_unsigned(function, block, index)
            }
            Finding::NotNegative(..) => {}
        }
    }
    function.substitute(&mut substitution);
    is_decided
}

fn make_unsigned(function: &mut Function, block: Block, index: usize) {
    match &mut function.blocks[block].instructions[index].operation {
        Operation::Unary(operator, _) => *operator = UnaryOperator::WidenUnsigned,
        Operation::Binary(operator @ BinaryOperator::Divide, ..) => {
            *operator = BinaryOperator::DivideUnsigned
        }
        Operation::Binary(operator, ..) => *operator = BinaryOperator::RemainderUnsigned,
        _ => {}
    }
}
