//! The bitwise and, from which the other bitwise operators follow: `a | b` is `a + b - (a & b)`.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{Algebra, Atom, Interval, Polynomial, Value};
use crate::tools::equiv::term::{Operator, Sign, all_ones};

/// A constant mask with more runs of ones than this is not split into quotients.
const MAX_RUNS: u32 = 8;
/// An operand with more terms than this is not expanded. That allows any function of five values.
const MAX_CONJUNCTIONS: usize = 32;

/// A bitwise function as a sum of multiples of conjunctions, which is unique for each truth table.
/// A set stands for the bitwise and of its members, so the empty set is all ones.
type Conjunctions = BTreeMap<BTreeSet<Polynomial>, BigInt>;

fn conjoin(left: &Conjunctions, right: &Conjunctions) -> Conjunctions {
    let mut sum = Conjunctions::new();
    for (first, a) in left {
        for (second, b) in right {
            *sum.entry(first | second).or_default() += a * b;
        }
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
    sum
}

impl Algebra {
    /// Returns the unsigned result of `And`, `Or` or `Xor`. `is_disjoint` means that the operands
    /// are known to have no one bit in common.
    pub fn bitwise(
        &mut self,
        operator: Operator,
        operands: [&Value; 2],
        is_disjoint: bool,
        width: u32,
    ) -> Value {
        let both = match is_disjoint {
            true => Value::constant(0),
            false => self.and(operands[0], operands[1], width),
        };
        if operator == Operator::And {
            return both;
        }
        let [left, right] = operands.map(|value| self.wrap(value, Sign::Unsigned, width));
        let length = left.range.high.bits().max(right.range.high.bits());
        let same_length = Interval::new(0, (BigInt::one() << length) - 1);
        let either = (&(&left + &right) - &both).within(&same_length);
        if !is_disjoint && width > 1 {
            // `a & ~b`, `b & ~a` and `a | b` are unsigned too, and no longer than the operands.
            for value in [&(&left - &both), &(&right - &both), &either] {
                self.derive(&value.polynomial, &same_length);
            }
        }
        if operator == Operator::Xor {
            return (&either - &both).within(&same_length);
        }
        let least = left.range.low.max(right.range.low);
        either.within(&Interval::new(least, same_length.high))
    }

    /// Returns the unsigned value of `left & right`.
    pub(super) fn and(&mut self, left: &Value, right: &Value, width: u32) -> Value {
        let unsigned = [left, right].map(|value| self.wrap(value, Sign::Unsigned, width));
        let range =
            Interval::new(0, (&unsigned[0].range.high).min(&unsigned[1].range.high).clone());
        if unsigned.iter().all(|value| value.range.is_within(0, 1)) {
            return self.is_non_negative(&(&unsigned[0] + &unsigned[1]).mapped(1, -2));
        }
        for (mask, other) in [(left, &unsigned[1]), (right, &unsigned[0])] {
            let mask = self.wrap(mask, Sign::Signed, width);
            if mask.range.is_within(-1, 0) {
                return self.multiply(&mask.mapped(-1, 0), other);
            }
        }
        for (mask, other) in [(&unsigned[0], &unsigned[1]), (&unsigned[1], &unsigned[0])] {
            if let Some(Ok(mask)) = mask.range.as_point().map(u64::try_from)
                && (mask & !(mask << 1)).count_ones() <= MAX_RUNS
            {
                return self.masked(other, mask).within(&range);
            } else if mask.range.is_within(0, 1) {
                let lowest_bit = self.wrap(other, Sign::Unsigned, 1);
                return self.multiply(mask, &lowest_bit);
            }
        }
        let [left, right] = unsigned.map(|value| self.conjunctions(&value, width));
        let terms = conjoin(&left, &right).into_iter();
        let sum = terms.fold(Value::constant(0), |sum, (operands, coefficient)| {
            &sum + &self.conjunction(operands, width).mapped(coefficient, 0)
        });
        sum.within(&range)
    }

    /// Applies a constant mask. Wherever a run of ones starts or ends, the part of `value` from
    /// that bit upwards is added or subtracted.
    fn masked(&mut self, value: &Value, mask: u64) -> Value {
        let mask = u128::from(mask);
        let edges = (0..=64u32).filter(|position| (mask ^ mask << 1) >> position & 1 == 1);
        let sum = edges.fold(Value::constant(0), |sum, position| {
            let weight: BigInt = BigInt::one() << position;
            let part = self.floor(value, &Value::constant(weight.clone())).mapped(weight, 0);
            if mask >> position & 1 == 1 { &sum + &part } else { &sum - &part }
        });
        self.refined(sum)
    }

    /// Writes an unsigned value as a bitwise function of simpler values, or else of itself.
    fn conjunctions(&mut self, value: &Value, width: u32) -> Conjunctions {
        self.remember(value);
        let reduced = value.polynomial.modulo(width);
        if let Some(sum) = self.as_bitwise_function(&reduced, width) {
            sum
        } else if reduced.leads_with_minus() {
            // A value and its complement, such as `x - 1` and `-x`, must share their atoms.
            let complement = value.mapped(-1, all_ones(width)).polynomial;
            [([].into(), 1.into()), ([complement].into(), (-1).into())].into()
        } else {
            [([value.polynomial.clone()].into(), 1.into())].into()
        }
    }

    /// A linear combination of conjunctions is a bitwise function if its truth table has only zeros
    /// and ones, which is when it equals its own square.
    fn as_bitwise_function(&mut self, linear: &Polynomial, width: u32) -> Option<Conjunctions> {
        let is_small = |coefficient: &BigInt| *coefficient.magnitude() <= MAX_CONJUNCTIONS.into();
        if linear.len() > MAX_CONJUNCTIONS
            || !linear.terms().all(|(monomial, each)| monomial.len() <= 1 && is_small(each))
        {
            return None;
        }
        let mut sum = Conjunctions::new();
        for (monomial, coefficient) in linear.terms() {
            let Some(&number) = monomial.first() else {
                sum.insert([].into(), -coefficient);
                continue;
            };
            let operands = match self.definition(number) {
                Atom::And(operands, own_width) if *own_width == width => operands.clone(),
                _ => {
                    let atom = self.value(Polynomial::variable(number));
                    [self.wrap(&atom, Sign::Unsigned, width).polynomial].into()
                }
            };
            *sum.entry(operands).or_default() += coefficient;
        }
        (conjoin(&sum, &sum) == sum).then_some(sum)
    }

    fn conjunction(&mut self, operands: BTreeSet<Polynomial>, width: u32) -> Value {
        let unsigned = Interval::new(0, all_ones(width));
        let values = operands.iter().map(|operand| self.value(operand.clone()).within(&unsigned));
        let values = Vec::from_iter(values);
        let highs = || values.iter().map(|value| &value.range.high);
        let (Some(least), Some(greatest)) = (highs().min(), highs().max()) else {
            return Value::constant(all_ones(width));
        };
        if let [only] = &values[..] {
            return only.clone();
        }
        let result = self.atom(Atom::And(operands, width), Interval::new(0, least.clone()));
        // Both `a & ~b` and `a | b` are unsigned, and have no more bits than their operands.
        let same_length = Interval::new(0, (BigInt::one() << greatest.bits()) - 1);
        for value in &values {
            self.derive(&(&value.polynomial - &result.polynomial), &same_length);
        }
        if let [left, right] = &values[..] {
            self.derive(&(&(left + right) - &result).polynomial, &same_length);
        }
        result
    }
}
