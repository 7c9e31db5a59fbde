//! The steps that only compute, as instructions.

use crate::lang::calc::typed::{Computation, Fork, Program};
use crate::lang::syntax::operators::Relation;
use crate::mir::{Block, Builder, Comparison, Edge, Terminator, Type, UnaryOperator, Value};

/// The operands that wait for their operators.
pub(super) struct Stack<'a> {
    program: &'a Program,
    /// A comparison's result stays a bool until it is used as a number.
    values: Vec<Value>,
    forks: Vec<OpenFork>,
}

/// Where the ways out of a fork meet again.
struct OpenFork {
    join: Block,
    result: Value,
    /// Where the arm after `:` will go.
    otherwise: Option<Block>,
}

impl<'a> Stack<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, values: Vec::new(), forks: Vec::new() }
    }

    /// Whether the next instructions may be skipped, so that later code cannot use their results.
    pub fn is_in_fork(&self) -> bool {
        !self.forks.is_empty()
    }

    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    pub fn pop(&mut self, builder: &mut Builder) -> Value {
        let value = self.pop_as_it_is();
        if builder.function().type_of(value) != Type::Bool {
            return value;
        }
        let one = self.constant(builder, 1);
        let zero = self.constant(builder, 0);
        builder.select(value, one, zero)
    }

    pub fn pop_truth(&mut self, builder: &mut Builder) -> Value {
        let value = self.pop_as_it_is();
        if builder.function().type_of(value) == Type::Bool {
            return value;
        }
        builder.compare_with_zero(Comparison::NotEqual, value)
    }

    pub fn is_top_nonzero(&mut self, builder: &mut Builder) -> Value {
        let top = self.pop(builder);
        self.push(top);
        builder.compare_with_zero(Comparison::NotEqual, top)
    }

    fn pop_as_it_is(&mut self) -> Value {
        self.values.pop().expect("the checker has counted the operands")
    }

    fn pop_two(&mut self, builder: &mut Builder) -> [Value; 2] {
        let right = self.pop(builder);
        [self.pop(builder), right]
    }

    pub fn compute(&mut self, builder: &mut Builder, computation: Computation) {
        let result = match computation {
            Computation::Literal(value) => self.constant(builder, value.into()),
            Computation::WideLiteral(index) => {
                self.constant(builder, self.program.steps.wide_literals[index as usize])
            }
            Computation::Unary(operator) => {
                let operand = self.pop(builder);
                builder.unary(operator, operand)
            }
            Computation::Binary(operator) => {
                let [left, right] = self.pop_two(builder);
                builder.binary(operator, left, right)
            }
            Computation::Compare(relation) => {
                let operands = self.pop_two(builder);
                self.compare(builder, relation, operands)
            }
            Computation::IsZero => {
                let truth = self.pop_truth(builder);
                builder.unary(UnaryOperator::Not, truth)
            }
            Computation::Absolute => {
                let operand = self.pop(builder);
                let zero = self.constant(builder, 0);
                let is_negative = self.compare(builder, Relation::Less, [operand, zero]);
                let negated = builder.unary(UnaryOperator::Negate, operand);
                builder.select(is_negative, negated, operand)
            }
            Computation::Choose(relation) => {
                let [left, right] = self.pop_two(builder);
                let holds = self.compare(builder, relation, [left, right]);
                builder.select(holds, left, right)
            }
            Computation::Fork(fork) => return self.fork(builder, fork),
            Computation::Join => {
                let OpenFork { join, result, .. } = self.end_arm(builder);
                builder.switch_to(join);
                result
            }
        };
        self.push(result);
    }

    fn constant(&self, builder: &mut Builder, value: i64) -> Value {
        builder.integer(self.program.dialect.integer.in_ir(), value)
    }

    /// The IR has one unsigned comparison, and the other three are made from it.
    fn compare(
        &self,
        builder: &mut Builder,
        relation: Relation,
        [left, right]: [Value; 2],
    ) -> Value {
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        if is_equality || self.program.dialect.integer.is_signed() {
            return builder.compare(relation.into(), left, right);
        }
        let is_below = match relation {
            Relation::Less | Relation::GreaterOrEqual => {
                builder.compare(Comparison::Below, left, right)
            }
            _ => builder.compare(Comparison::Below, right, left),
        };
        match relation {
            Relation::Less | Relation::Greater => is_below,
            _ => builder.unary(UnaryOperator::Not, is_below),
        }
    }

    fn fork(&mut self, builder: &mut Builder, fork: Fork) {
        if fork == Fork::Otherwise {
            let mut open = self.end_arm(builder);
            builder.switch_to(open.otherwise.take().expect("a `?` comes before each `:`"));
            return self.forks.push(open);
        }
        let condition = self.pop_truth(builder);
        let [next, join] = builder.new_blocks();
        let otherwise = (fork == Fork::Then).then(|| builder.new_block());
        let (skip, result_type) = match otherwise {
            Some(otherwise) => (otherwise.into(), self.program.dialect.integer.in_ir()),
            // If `&&` or `||` skips its right operand, the left one is the result.
            None => (Edge { target: join, arguments: vec![condition] }, Type::Bool),
        };
        let edges = if fork == Fork::Or { [skip, next.into()] } else { [next.into(), skip] };
        builder.terminate(Terminator::Branch(condition, edges));
        builder.switch_to(next);
        let result = builder.new_parameter(join, result_type);
        self.forks.push(OpenFork { join, result, otherwise });
    }

    /// Passes the top operand on as the result of the innermost fork.
    fn end_arm(&mut self, builder: &mut Builder) -> OpenFork {
        let open = self.forks.pop().expect("the checker has paired the forks");
        let value = match builder.function().type_of(open.result) {
            Type::Bool => self.pop_truth(builder),
            _ => self.pop(builder),
        };
        builder.jump(open.join, &[value]);
        open
    }
}
