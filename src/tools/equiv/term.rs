//! Terms: expressions over bit vectors, stored as a hash-consed DAG. Equal subexpressions are one
//! node, and every node comes after its operands, so no pass over the DAG needs recursion.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

/// How an operator reads its operands' bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sign {
    Signed,
    Unsigned,
}

/// The operators have their meanings in SMT-LIB, so a division by zero has a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Input(usize),
    Constant(u64),
    /// Extends or truncates the operand to the node's width.
    Resize(Sign),
    Not,
    CountOnes,
    LeadingZeros,
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    MultiplyHigh(Sign),
    Divide(Sign),
    Remainder(Sign),
    /// The count of a shift is less than the width. [`Terms::shift`] ensures that.
    ShiftLeft,
    ShiftRight(Sign),
    Equal,
    Less(Sign),
    Select,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub operator: Operator,
    pub operands: SmallVec<[Term; 3]>,
    /// The number of bits in the result. A truth value has one.
    pub width: u32,
}

#[derive(Clone, Default)]
pub(super) struct Terms(IndexSet<Node, FxBuildHasher>);

impl Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.0[term.index()]
    }
}

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) fn all_ones(width: u32) -> u64 {
    u64::MAX >> (64 - width)
}

impl Sign {
    /// Returns the number that the low `width` bits of `bits` represent.
    pub fn number(self, bits: u64, width: u32) -> i128 {
        match self {
            Self::Signed => ((bits << (64 - width)) as i64 >> (64 - width)).into(),
            Self::Unsigned => bits.into(),
        }
    }
}

impl Terms {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Returns the term for an operation, which is folded if an operand makes it trivial.
    pub fn add(&mut self, operator: Operator, operands: &[Term], width: u32) -> Term {
        use Operator::{Add, And, Equal, Multiply, MultiplyHigh, Or, Xor};
        let mut node = Node { operator, operands: operands.into(), width };
        if matches!(operator, And | Or | Xor | Add | Multiply | MultiplyHigh(_) | Equal) {
            node.operands.sort_by_key(|&operand| (self.as_constant(operand).is_some(), operand));
        }
        self.folded(&node).unwrap_or_else(|| Term(self.0.insert_full(node).0 as u32))
    }

    fn folded(&mut self, node: &Node) -> Option<Term> {
        use Operator::{And, Equal, Not, Or, Resize, Select, Xor};
        let (&first, &last) = (node.operands.first()?, node.operands.last()?);
        if node.operands.iter().all(|&operand| self.as_constant(operand).is_some()) {
            let value = self.apply(node, |operand| self.as_constant(operand).unwrap_or(0));
            return Some(self.constant(value, node.width));
        }
        let inner = self[first].operands.first().copied();
        let ones = all_ones(node.width);
        Some(match (node.operator, self.as_constant(last)) {
            (Resize(_), _) if self[first].width == node.width => first,
            (Not, _) if self[first].operator == Not => inner?,
            (And, Some(0)) => last,
            (And, Some(mask)) if mask == ones => first,
            (Or | Xor, Some(0)) => first,
            (And | Or, _) if first == last => first,
            (Xor, _) if first == last => self.constant(0, node.width),
            (Equal, _) if first == last => self.truth(true),
            // A comparison's result is widened to an integer, and `&&` or `?:` then tests that.
            (Equal, Some(0))
                if matches!(self[first].operator, Resize(_)) && self[inner?].width == 1 =>
            {
                self.not(inner?)
            }
            (Select, _) if node.operands[1] == last => last,
            (Select, _) => node.operands[2 - self.as_constant(first)? as usize],
            _ => return None,
        })
    }

    pub fn constant(&mut self, bits: u64, width: u32) -> Term {
        self.add(Operator::Constant(bits & all_ones(width)), &[], width)
    }

    pub fn truth(&mut self, is_true: bool) -> Term {
        self.constant(is_true.into(), 1)
    }

    pub fn as_constant(&self, term: Term) -> Option<u64> {
        match self[term].operator {
            Operator::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn not(&mut self, term: Term) -> Term {
        self.add(Operator::Not, &[term], self[term].width)
    }

    pub fn binary(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        let is_comparison = matches!(operator, Operator::Equal | Operator::Less(_));
        self.add(operator, &[left, right], if is_comparison { 1 } else { self[left].width })
    }

    pub fn with_constant(&mut self, operator: Operator, left: Term, right: u64) -> Term {
        let right = self.constant(right, self[left].width);
        self.binary(operator, left, right)
    }

    /// Returns a shift whose count is taken modulo the width.
    pub fn shift(&mut self, operator: Operator, value: Term, count: Term) -> Term {
        let count = self.with_constant(Operator::And, count, u64::from(self[value].width) - 1);
        self.binary(operator, value, count)
    }

    pub fn select(&mut self, condition: Term, if_true: Term, if_false: Term) -> Term {
        self.add(Operator::Select, &[condition, if_true, if_false], self[if_true].width)
    }

    /// Returns the disjunction of two truth values. It is written with `And`, so that its negation
    /// is a conjunction, whose parts can be assumed one by one.
    pub fn either(&mut self, left: Term, right: Term) -> Term {
        let [left, right] = [left, right].map(|operand| self.not(operand));
        let neither = self.binary(Operator::And, left, right);
        self.not(neither)
    }

    /// Returns the same operation as `term`, on the operands that `replace` gives.
    pub fn with_operands(&mut self, term: Term, replace: impl Fn(Term) -> Term) -> Term {
        let Node { operator, operands, width } = self[term].clone();
        self.add(
            operator,
            &SmallVec::<[Term; 3]>::from_iter(operands.into_iter().map(replace)),
            width,
        )
    }

    /// Returns `roots` and all the terms that they depend on, each after its operands.
    pub fn reachable(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen = IndexSet::<Term, FxBuildHasher>::from_iter(roots.iter().copied());
        let mut visited = 0;
        while let Some(&term) = seen.get_index(visited) {
            seen.extend(self[term].operands.iter().copied());
            visited += 1;
        }
        let mut terms = Vec::from_iter(seen);
        terms.sort_unstable();
        terms
    }

    pub fn evaluate(&self, root: Term, inputs: &[u64]) -> u64 {
        self.values(&self.reachable(&[root]), inputs)[root.index()]
    }

    /// Evaluates `terms`, in which each comes after its operands. Returns the values by index.
    pub fn values(&self, terms: &[Term], inputs: &[u64]) -> Vec<u64> {
        let mut values = vec![0; self.len()];
        for &term in terms {
            values[term.index()] = match self[term].operator {
                Operator::Input(number) => inputs[number] & all_ones(self[term].width),
                _ => self.apply(&self[term], |operand| values[operand.index()]),
            };
        }
        values
    }

    /// Returns the result of a node that is not an input.
    fn apply(&self, node: &Node, value_of: impl Fn(Term) -> u64) -> u64 {
        let operand = |position| node.operands.get(position).map_or(0, |&term| value_of(term));
        let [left, right] = [0, 1].map(operand);
        let width = node.operands.first().map_or(node.width, |&first| self[first].width);
        let numbers = |sign: Sign| (sign.number(left, width), sign.number(right, width));
        let result = match node.operator {
            Operator::Input(_) => unreachable!("the caller supplies the inputs"),
            Operator::Constant(bits) => bits,
            Operator::Resize(sign) => numbers(sign).0 as u64,
            Operator::Not => !left,
            Operator::CountOnes => left.count_ones().into(),
            Operator::LeadingZeros => (left.leading_zeros() - (64 - width)).into(),
            Operator::And => left & right,
            Operator::Or => left | right,
            Operator::Xor => left ^ right,
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::Multiply => left.wrapping_mul(right),
            Operator::MultiplyHigh(sign) => {
                let (left, right) = numbers(sign);
                (left.wrapping_mul(right) >> width) as u64
            }
            Operator::Divide(sign) => {
                let (left, right) = numbers(sign);
                left.checked_div(right).unwrap_or(if left < 0 { 1 } else { -1 }) as u64
            }
            Operator::Remainder(sign) => {
                let (left, right) = numbers(sign);
                left.checked_rem(right).unwrap_or(left) as u64
            }
            Operator::ShiftLeft => left << (right % u64::from(width)),
            Operator::ShiftRight(sign) => (numbers(sign).0 >> (right % u64::from(width))) as u64,
            Operator::Equal => (left == right).into(),
            Operator::Less(sign) => (numbers(sign).0 < numbers(sign).1).into(),
            Operator::Select => operand(if left == 1 { 1 } else { 2 }),
        };
        result & all_ones(node.width)
    }
}
