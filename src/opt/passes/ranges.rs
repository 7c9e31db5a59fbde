//! Value-range propagation (VRP): uses the ranges of integers to remove bounds checks and zero
//! checks, and to replace signed division with the cheaper unsigned division. If an index such as
//! `i + 1` cannot wrap around, its constant is added after the extension to 64 bits, so that it can
//! be folded into the address.
//!
//! ```text
//! for i = 0; i < 10; i += 1 {    =>  for i = 0; i < 10; i += 1 {
//!   check i below 10                   check true
//!   print i / 3                        print divide_unsigned i, 3
//! }                                  }
//! ```

use crate::mir::{
    BinaryOperator, Block, Constant, Function, Instruction, Operation, Substitution, Type,
    UnaryOperator,
};
use crate::opt::analysis::ranges::{RangeFact, analyse};
use crate::opt::context::Goal;
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "ranges",
    summary: "Works out the range of each integer, to drop checks that cannot fail and to divide \
              more cheaply.",
};

pub(crate) fn run(function: &mut Function, goal: Goal) -> bool {
    let Some(facts) = analyse(function) else { return false };
    let mut substitution = Substitution::default();
    let mut has_more_to_fold = false;
    // Apply the facts in reverse, so that inserting an instruction does not invalidate the indices
    // in the remaining facts.
    for fact in facts.into_iter().rev() {
        match fact {
            RangeFact::Decided(condition, truth) => {
                substitution.replace(condition, function.constant(Constant::Bool(truth)));
                has_more_to_fold = true;
            }
            _ if goal == Goal::Interpreter => {}
            RangeFact::NotNegative(block, index) => make_unsigned(function, block, index),
            RangeFact::WidenedSum { block, index, widen, term, constant } => {
                let widened = function.new_value(Type::I64);
                let constant = function.integer(Type::I64, constant);
                let instructions = &mut function.blocks[block].instructions;
                instructions[index].operation =
                    Operation::Binary(BinaryOperator::Add, widened, constant);
                let origin = instructions[index].origin;
                let operation = Operation::Unary(widen, term);
                instructions
                    .insert(index, Instruction { operation, results: widened.into(), origin });
                has_more_to_fold = true;
            }
        }
    }
    function.substitute(&mut substitution);
    has_more_to_fold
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
