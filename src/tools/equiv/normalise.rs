//! Normalises a query from the leaves up. Each term is described in two ways: as a polynomial that
//! is congruent to it modulo 2^width, and as a circuit in which products and quotients are free
//! bits. A term that equals an earlier one in either form is replaced by that one. So a hash and
//! its inverse cancel layer by layer: the multiplications in one form, the xorshifts in the other.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::algebra::{Algebra, Atom, Interval, Polynomial, Value};
use super::blast::{MAX_GATES, is_constant, number};
use super::circuit::{Bit, Circuit};
use super::query::{Budget, Query, Stop};
use super::term::{Node, Operator, Sign, Term, Terms, all_ones};
use crate::lang::syntax::descend;

/// A term whose polynomial has more terms, or a higher degree, becomes an opaque atom.
const MAX_POLYNOMIAL: usize = 130;
const MAX_EXPANSION: usize = 2_500;

/// A query with the same models as the original, and its condition and goal as assumptions.
pub(super) struct Normalised {
    pub query: Query,
    pub algebra: Algebra,
    /// The range of each input, as far as the condition alone confines it.
    pub input_ranges: Vec<Interval>,
}

pub(super) fn normalise(query: &Query, budget: &mut Budget) -> Result<Normalised, Stop> {
    let mut normalised = Normalised::unchanged(query);
    normalised.query.condition = normalised.assume(query.condition, budget)?;
    for (number, range) in normalised.input_ranges.iter_mut().enumerate() {
        if let Some(fact) = normalised.algebra.atoms.get(&Atom::Input(number)) {
            range.clone_from(&fact.range);
        }
    }
    normalised.query.goal = normalised.assume(query.goal, budget)?;
    Ok(normalised)
}

fn range_of(sign: Sign, width: u32) -> Interval {
    let lowest = sign.number(1 << (width - 1), width).min(0);
    Interval::new(lowest, lowest + i128::from(all_ones(width)))
}

impl Normalised {
    /// Returns the query as it is, with nothing assumed.
    pub fn unchanged(query: &Query) -> Self {
        let range = |&input: &Term| range_of(query.input_sign, query.terms[input].width);
        let input_ranges = query.inputs.iter().map(range).collect();
        Self { query: query.clone(), algebra: Algebra::default(), input_ranges }
    }

    pub fn is_unsatisfiable(&self) -> bool {
        self.algebra.is_contradictory
    }

    /// Simplifies each part of a conjunction, and then assumes it for the sake of the later parts.
    /// Returns the conjunction of the simplified parts.
    fn assume(&mut self, conjunction: Term, budget: &mut Budget) -> Result<Term, Stop> {
        let mut result = self.query.terms.truth(true);
        let mut pending = vec![conjunction];
        while let Some(mut part) = pending.pop().filter(|_| !self.is_unsatisfiable()) {
            budget.spend(1)?;
            let mut value = None;
            if self.query.terms[part].operator != Operator::And {
                let form = Pass::new(&mut self.query, &mut self.algebra).run(part, budget)?;
                (part, value) = (form.term, Some(form.value));
            }
            let node = &self.query.terms[part];
            match value.filter(|_| node.operator != Operator::And) {
                None => pending.extend(node.operands.iter().rev()),
                Some(value) => {
                    let truth = self.algebra.wrap(&value, Sign::Unsigned, 1);
                    self.algebra.assume(&truth.polynomial, &Interval::point(1));
                    result = self.query.terms.binary(Operator::And, result, part);
                }
            }
        }
        Ok(if self.is_unsatisfiable() { self.query.terms.truth(false) } else { result })
    }
}

/// A simplified term and its two descriptions.
#[derive(Clone)]
struct Form {
    term: Term,
    value: Value,
    word: Vec<Bit>,
}

/// Simplifies the terms of one truth value, under the assumptions so far.
struct Pass<'a> {
    terms: &'a mut Terms,
    input_sign: Sign,
    algebra: &'a mut Algebra,
    circuit: Circuit,
    forms: Vec<Form>,
    by_polynomial: FxHashMap<(Polynomial, u32), usize>,
    by_word: FxHashMap<Vec<Bit>, usize>,
    /// The index in `forms` of each term, as it was given and as it was simplified.
    by_term: FxHashMap<Term, usize>,
    sign_bits: FxHashMap<Term, Value>,
}

impl<'a> Pass<'a> {
    fn new(query: &'a mut Query, algebra: &'a mut Algebra) -> Self {
        Self {
            terms: &mut query.terms,
            input_sign: query.input_sign,
            algebra,
            circuit: Circuit::new(),
            forms: Vec::new(),
            by_polynomial: FxHashMap::default(),
            by_word: FxHashMap::default(),
            by_term: FxHashMap::default(),
            sign_bits: FxHashMap::default(),
        }
    }

    fn run(mut self, root: Term, budget: &mut Budget) -> Result<Form, Stop> {
        for given in self.terms.reachable(&[root]) {
            let gates = self.circuit.gates.len();
            let term = self.terms.with_operands(given, |each| self.forms[self.by_term[&each]].term);
            let index = self.by_term.get(&term).copied().unwrap_or_else(|| self.simplify(term));
            self.by_term.extend([given, term, self.forms[index].term].map(|each| (each, index)));
            let factors = self.forms[index].value.polynomial.variables().count();
            budget.spend(100 * (1 + factors) + 2 * (self.circuit.gates.len() - gates))?;
        }
        Ok(self.forms.swap_remove(self.by_term[&root]))
    }

    /// Returns the index of the form of `term`, whose operands are simplified.
    fn simplify(&mut self, mut term: Term) -> usize {
        let node = self.terms[term].clone();
        let operands =
            node.operands.iter().map(|operand| self.forms[self.by_term[operand]].clone());
        let operands = Vec::from_iter(operands);
        let mut word = self.word(term, &operands);
        if let Some(&index) = self.by_word.get(&word) {
            return index;
        }
        let mut value = match is_constant(&word) {
            true => Value::constant(number(&word, Bit::is_inverted)),
            false => self.value(term, &operands),
        };
        let key = (value.polynomial.modulo(node.width), node.width);
        if let Some(&index) = self.by_polynomial.get(&key) {
            if value.range.count() < self.forms[index].value.range.count() {
                self.forms[index].value = value;
            }
            self.by_word.insert(word, index);
            return index;
        }
        self.by_word.insert(word.clone(), self.forms.len());
        if let Some(Ok(constant)) = key.0.as_constant().map(i128::try_from) {
            term = self.terms.constant(constant as u64, node.width);
            value = Value::constant(constant as u64 & all_ones(node.width));
            word = self.circuit.word(&self.terms[term], &[]);
        } else if !value.range.low.is_negative() && value.range.high.bits() < node.width.into() {
            let length = value.range.high.bits();
            word[length as usize..].fill(Bit::FALSE);
            // With this mask, the circuits of the later stages are smaller too.
            if let Operator::Input(_) = node.operator {
                term = self.terms.with_constant(Operator::And, term, (1 << length) - 1);
            }
        }
        self.by_word.entry(word.clone()).or_insert(self.forms.len());
        self.by_polynomial.insert(key, self.forms.len());
        self.forms.push(Form { term, value, word });
        self.forms.len() - 1
    }

    fn word(&mut self, term: Term, operands: &[Form]) -> Vec<Bit> {
        use Operator::{Divide, Multiply, MultiplyHigh, Remainder};
        let node = &self.terms[term];
        let last = node.operands.last().and_then(|&last| self.terms.as_constant(last));
        let is_free =
            matches!(node.operator, Multiply | MultiplyHigh(_) | Divide(_) | Remainder(_))
                && !last.is_some_and(u64::is_power_of_two);
        let is_full = self.circuit.gates.len() > MAX_GATES && !node.operands.is_empty();
        if is_free || is_full {
            return self.circuit.free_bits(node.width);
        }
        self.circuit.word(node, &Vec::from_iter(operands.iter().map(|operand| &*operand.word)))
    }

    fn value(&mut self, term: Term, operands: &[Form]) -> Value {
        let width = self.terms[term].width;
        let is_small =
            |value: &Value| value.polynomial.len().max(value.polynomial.degree()) <= MAX_POLYNOMIAL;
        // A value that spans many multiples of 2^width has no range worth keeping.
        let value = self.operation(term, operands).map(|value| {
            match value.range.count().bits() > u64::from(width) + 2 {
                true => self.algebra.reduced(value, width),
                false => self.algebra.refined(value),
            }
        });
        value.filter(is_small).unwrap_or_else(|| self.opaque(term, all_ones(width)))
    }

    fn opaque(&mut self, term: Term, largest: u64) -> Value {
        self.algebra.atom(Atom::Opaque(term), Interval::new(0, largest))
    }

    /// Returns a value that is congruent to the term, or `None` if it would be too large.
    fn operation(&mut self, term: Term, operands: &[Form]) -> Option<Value> {
        use Sign::Unsigned;
        let node = self.terms[term].clone();
        let width = operands.first().map_or(node.width, |first| first.word.len() as u32);
        let values = Vec::from_iter(operands.iter().map(|operand| &operand.value));
        let constant = node.operands.last().and_then(|&last| self.terms.as_constant(last));
        let algebra = &mut *self.algebra;
        let mut numbers = |sign| [0, 1].map(|n| algebra.wrap(values[n], sign, width));
        Some(match node.operator {
            Operator::Input(number) => {
                algebra.atom(Atom::Input(number), range_of(self.input_sign, width))
            }
            Operator::Constant(bits) => Value::constant(bits),
            Operator::Resize(sign) if node.width > width => algebra.wrap(values[0], sign, width),
            Operator::Resize(_) => values[0].clone(),
            Operator::Not => values[0].mapped(-1, -1),
            Operator::CountOnes => self.opaque(term, width.into()),
            Operator::LeadingZeros => {
                let unsigned = algebra.wrap(values[0], Unsigned, width);
                algebra.bit_length(&unsigned).mapped(-1, width)
            }
            Operator::And | Operator::Or | Operator::Xor => self.bitwise(node.operator, operands),
            Operator::Add => values[0] + values[1],
            Operator::Subtract => values[0] - values[1],
            Operator::Multiply => multiply(algebra, values[0], values[1])?,
            Operator::MultiplyHigh(sign) => {
                let [left, right] = numbers(sign);
                let product = multiply(algebra, &left, &right)?;
                algebra.floor(&product, &Value::constant(BigInt::one() << width))
            }
            Operator::Divide(sign) => {
                let [dividend, divisor] = numbers(sign);
                algebra.truncated(&dividend, &divisor)
            }
            Operator::Remainder(sign) => {
                let [dividend, divisor] = numbers(sign);
                let quotient = algebra.truncated(&dividend, &divisor);
                let multiple = algebra.product(&quotient.polynomial, &divisor.polynomial);
                let remainder = algebra.value(&dividend.polynomial - &multiple);
                let remainder = remainder.within(&dividend.range.hull(&Interval::point(0)));
                let limit = divisor.range.magnitude() - 1;
                match divisor.range.nearest_to_zero() == BigInt::ZERO {
                    true => remainder,
                    false => remainder.within(&Interval::new(-&limit, limit)),
                }
            }
            Operator::ShiftRight(sign) if constant == Some((width - 1).into()) => {
                self.sign_bit(operands[0].term).mapped(if sign == Unsigned { 1 } else { -1 }, 0)
            }
            Operator::Less(Sign::Signed) if constant == Some(0) => self.sign_bit(operands[0].term),
            Operator::ShiftLeft | Operator::ShiftRight(_) => {
                let count = algebra.wrap(values[1], Unsigned, width.ilog2());
                let power = algebra.power_of_two(&count);
                let Operator::ShiftRight(sign) = node.operator else {
                    return multiply(algebra, values[0], &power);
                };
                let number = algebra.wrap(values[0], sign, width);
                algebra.floor(&number, &power)
            }
            Operator::Equal => algebra.is_zero(values[0] - values[1], width),
            Operator::Less(sign) => {
                let [left, right] = numbers(sign);
                algebra.is_non_negative(&(&left - &right)).mapped(-1, 1)
            }
            Operator::Select => {
                let condition = algebra.wrap(values[0], Unsigned, 1);
                let change = multiply(algebra, &condition, &(values[1] - values[2]))?;
                (values[2] + &change).within(&values[1].range.hull(&values[2].range))
            }
        })
    }

    fn bitwise(&mut self, operator: Operator, operands: &[Form]) -> Value {
        let [left, right] = [&operands[0], &operands[1]];
        let is_disjoint =
            left.word.iter().zip(&right.word).all(|(&a, &b)| a == Bit::FALSE || b == Bit::FALSE);
        let width = left.word.len() as u32;
        self.algebra.bitwise(operator, [&left.value, &right.value], is_disjoint, width)
    }

    /// Returns the highest bit of a simplified term. For a bitwise operation, it is computed from
    /// those of the operands, which turns the usual tests for overflow into comparisons.
    fn sign_bit(&mut self, term: Term) -> Value {
        if let Some(known) = self.sign_bits.get(&term) {
            return known.clone();
        }
        let Node { operator, operands, width } = self.terms[term].clone();
        let is_known = operands.iter().all(|operand| self.by_term.contains_key(operand));
        let bit = match operator {
            Operator::Not => descend(|| self.sign_bit(operands[0])).mapped(-1, 1),
            Operator::And | Operator::Or | Operator::Xor if is_known => {
                let bits = [0, 1].map(|n| descend(|| self.sign_bit(operands[n])));
                self.algebra.bitwise(operator, bits.each_ref(), false, 1)
            }
            _ => {
                let value = &self.forms[self.by_term[&term]].value;
                let signed = self.algebra.wrap(value, Sign::Signed, width);
                self.algebra.is_non_negative(&signed).mapped(-1, 1)
            }
        };
        self.sign_bits.insert(term, bit.clone());
        bit
    }
}

fn multiply(algebra: &mut Algebra, left: &Value, right: &Value) -> Option<Value> {
    let size = left.polynomial.len() * right.polynomial.len();
    (size <= MAX_EXPANSION).then(|| algebra.multiply(left, right))
}

#[cfg(test)]
mod tests {
    use crate::tools::equiv::tests::{NORMALISE, decides};

    #[test]
    fn polynomials_are_expanded_and_reduced() {
        decides(
            NORMALISE,
            &[
                "u64 ; (x + y) * (x - y) ; x * x - y * y",
                "i64 ; x * (x + 1) << 63 ; 0",
                "u32 ; (x << n) * y ; x * y << n",
                "u64 ; u64(u32(x)) * y + ((x >> 32) * y << 32) ; x * y",
            ],
        );
    }

    #[test]
    fn bitwise_operators_feed_the_polynomials() {
        decides(
            NORMALISE,
            &[
                "u64 ; (x & y) * (x | y) + (x & ~y) * (~x & y) ; x * y",
                "i32 ; ((x | y) - (x & y)) * z ; (x ^ y) * z",
                "i32 ; x & (x - 1) ; x - (x & -x)",
            ],
        );
    }

    #[test]
    fn a_hash_and_its_inverse_cancel() {
        decides(NORMALISE, &["u32 ; h = (x ^ x >> 16) * 0x45d9f3b * 0x119de1f3; h ^ h >> 16 ; x"]);
    }

    #[test]
    fn the_sign_of_a_bitwise_operation_follows_from_those_of_its_operands() {
        decides(NORMALISE, &["i64 ; ((x ^ y) < 0) * z ; ((x < 0) ^ (y < 0)) * z"]);
    }

    #[test]
    fn quotients_are_merged() {
        decides(
            NORMALISE,
            &[
                "u64 ; x / 7 / 9 ; x / 63",
                "u32 ; u64(x) * z / (u64(y) * z) ; x / y ; y != 0 && z != 0",
                "u64 ; x % y % y ; x % y ; y != 0",
                "u32 ; x * y / y ; x ; y != 0 && x < 65536 && y < 65536",
                "u64 ; x * 0xaaaaaaaaaaaaaaab ; x / 3 ; x % 3 == 0",
            ],
        );
    }
}
