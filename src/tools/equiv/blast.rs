//! Bit-blasting: builds the circuit that computes each bit of a term. A *word* is a list of bits,
//! lowest first.

use std::iter::{once, repeat, zip};

use super::circuit::{Bit, Circuit};
use super::query::{Budget, Query, Stop};
use super::term::{Node, Operator, Sign, Term};

/// The limit on the size of a circuit. The SAT solver needs about 400 bytes for each gate.
pub(super) const MAX_GATES: usize = 400_000;

/// The circuit of a query.
pub(super) struct Blasted {
    pub circuit: Circuit,
    pub inputs: Vec<Vec<Bit>>,
    /// The word of each of the terms that were asked for.
    pub outputs: Vec<Vec<Bit>>,
}

impl Blasted {
    pub fn new(query: &Query, roots: &[Term], budget: &mut Budget) -> Result<Self, Stop> {
        let mut circuit = Circuit::new();
        let mut words = vec![Vec::new(); query.terms.len()];
        for term in query.terms.reachable(&[roots, &query.inputs].concat()) {
            let node = &query.terms[term];
            let operands = Vec::from_iter(node.operands.iter().map(|each| &*words[each.index()]));
            let size = circuit.gates.len();
            words[term.index()] = circuit.word(node, &operands);
            if circuit.gates.len() > MAX_GATES {
                return Err(Stop::GaveUp);
            }
            budget.spend(1 + 2 * (circuit.gates.len() - size))?;
        }
        let words_of = |terms: &[Term]| terms.iter().map(|t| words[t.index()].clone()).collect();
        Ok(Self { circuit, inputs: words_of(&query.inputs), outputs: words_of(roots) })
    }

    /// Returns the bits of each input, given the value of each bit.
    pub fn model(&self, value_of: impl Fn(Bit) -> bool) -> Vec<u64> {
        self.inputs.iter().map(|word| number(word, &value_of)).collect()
    }
}

pub(super) fn number(word: &[Bit], value_of: impl Fn(Bit) -> bool) -> u64 {
    word.iter().rfold(0, |high_bits, &bit| high_bits << 1 | u64::from(value_of(bit)))
}

fn constant(bits: u64, width: usize) -> Vec<Bit> {
    (0..width).map(|position| Bit::FALSE.inverted_if(bits >> position & 1 == 1)).collect()
}

pub(super) fn is_constant(word: &[Bit]) -> bool {
    word.iter().all(|bit| bit.as_constant().is_some())
}

/// Returns the bit with which a word is extended.
fn sign_bit(word: &[Bit], sign: Sign) -> Bit {
    if sign == Sign::Signed { word[word.len() - 1] } else { Bit::FALSE }
}

fn resize(word: &[Bit], sign: Sign, width: usize) -> Vec<Bit> {
    word.iter().copied().chain(repeat(sign_bit(word, sign))).take(width).collect()
}

fn complement(word: &[Bit]) -> Vec<Bit> {
    word.iter().map(|&bit| !bit).collect()
}

fn reversed(word: &[Bit]) -> Vec<Bit> {
    word.iter().rev().copied().collect()
}

impl Circuit {
    /// Returns the word of `node`, given the words of its operands.
    pub fn word(&mut self, node: &Node, operands: &[&[Bit]]) -> Vec<Bit> {
        let width = node.width as usize;
        let [left, right] = [0, 1].map(|n| operands.get(n).copied().unwrap_or_default());
        match node.operator {
            Operator::Input(_) => self.free_bits(node.width),
            Operator::Constant(bits) => constant(bits, width),
            Operator::Resize(sign) => resize(left, sign, width),
            Operator::Not => complement(left),
            Operator::CountOnes => resize(&self.count_ones(left), Sign::Unsigned, width),
            Operator::LeadingZeros => zip((0..width as u64).rev(), left)
                .fold(constant(width as u64, width), |rest, (count, &bit)| {
                    self.choose(bit, &constant(count, width), &rest)
                }),
            Operator::And => zip(left, right).map(|(&a, &b)| self.and(a, b)).collect(),
            Operator::Or => zip(left, right).map(|(&a, &b)| self.or(a, b)).collect(),
            Operator::Xor => zip(left, right).map(|(&a, &b)| self.xor(a, b)).collect(),
            Operator::Add => self.add(left, right, Bit::FALSE).0,
            Operator::Subtract => self.subtract(left, right).0,
            Operator::Multiply => self.multiply(left, right),
            Operator::MultiplyHigh(sign) => {
                let [left, right] = [left, right].map(|word| resize(word, sign, 2 * width));
                self.multiply(&left, &right).split_off(width)
            }
            Operator::Divide(sign) | Operator::Remainder(sign) => {
                let signs = [left, right].map(|word| sign_bit(word, sign));
                let (dividend, divisor) =
                    (self.negate_if(signs[0], left), self.negate_if(signs[1], right));
                let (quotient, remainder) = self.divide(&dividend, &divisor);
                if node.operator == Operator::Remainder(sign) {
                    return self.negate_if(signs[0], &remainder);
                }
                let is_negative = self.xor(signs[0], signs[1]);
                self.negate_if(is_negative, &quotient)
            }
            Operator::ShiftLeft => reversed(&self.shift_right(reversed(left), right, Bit::FALSE)),
            Operator::ShiftRight(sign) => {
                self.shift_right(left.into(), right, sign_bit(left, sign))
            }
            Operator::Equal => vec![zip(left, right).fold(Bit::TRUE, |is_equal, (&a, &b)| {
                let differs = self.xor(a, b);
                self.and(is_equal, !differs)
            })],
            Operator::Less(sign) => {
                let [left, right] = [left, right].map(|word| resize(word, sign, word.len() + 1));
                self.subtract(&left, &right).0.split_off(left.len() - 1)
            }
            Operator::Select => self.choose(left[0], right, operands[2]),
        }
    }

    fn choose(&mut self, condition: Bit, if_true: &[Bit], if_false: &[Bit]) -> Vec<Bit> {
        zip(if_true, if_false).map(|(&a, &b)| self.select(condition, a, b)).collect()
    }

    /// Returns the sum and the carry out of a ripple-carry adder.
    fn add(&mut self, left: &[Bit], right: &[Bit], mut carry: Bit) -> (Vec<Bit>, Bit) {
        let sum = zip(left, right).map(|(&a, &b)| {
            // Constants sort first, so that the carry of a half adder is one gate.
            let mut bits = [a, b, carry];
            bits.sort();
            let differ = self.xor(bits[0], bits[1]);
            carry = self.select(differ, bits[2], bits[0]);
            self.xor(differ, bits[2])
        });
        (sum.collect(), carry)
    }

    /// Returns the difference, and whether `left` is at least `right`.
    fn subtract(&mut self, left: &[Bit], right: &[Bit]) -> (Vec<Bit>, Bit) {
        self.add(left, &complement(right), Bit::TRUE)
    }

    fn negate_if(&mut self, condition: Bit, word: &[Bit]) -> Vec<Bit> {
        let flipped = Vec::from_iter(word.iter().map(|&bit| self.xor(bit, condition)));
        self.add(&flipped, &constant(0, 1).repeat(word.len()), condition).0
    }

    fn count_ones(&mut self, word: &[Bit]) -> Vec<Bit> {
        if word.len() == 1 {
            return word.into();
        }
        let (low, high) = word.split_at(word.len() / 2);
        let [low, high] = [low, high].map(|half| self.count_ones(half));
        let (sum, carry) = self.add(&low, &high, Bit::FALSE);
        [sum, vec![carry]].concat()
    }

    /// Adds a shifted copy of `left` for each bit of `right`. For a run of three or more constant
    /// ones, it subtracts one copy and adds one, as in Booth's algorithm.
    fn multiply(&mut self, left: &[Bit], right: &[Bit]) -> Vec<Bit> {
        let mut product = vec![Bit::FALSE; left.len()];
        let mut position = 0;
        while position < right.len() {
            let run = right[position..].iter().take_while(|&&bit| bit == Bit::TRUE).count();
            let mut row = Vec::from_iter(
                left[..left.len() - position].iter().map(|&bit| self.and(bit, right[position])),
            );
            if run >= 3 {
                let high = product.split_off(position);
                product.extend(self.subtract(&high, &row).0);
                position += run - 1;
                row.insert(0, Bit::FALSE);
            }
            let high = product.split_off(position);
            product.extend(self.add(&high, &row, Bit::FALSE).0);
            position += 1;
        }
        product
    }

    /// Returns the quotient and the remainder of an unsigned long division.
    fn divide(&mut self, dividend: &[Bit], divisor: &[Bit]) -> (Vec<Bit>, Vec<Bit>) {
        let width = dividend.len();
        // The remainder is no longer than the divisor, unless that is zero.
        let length = match divisor.contains(&Bit::TRUE) {
            true => width - divisor.iter().rev().take_while(|&&bit| bit == Bit::FALSE).count(),
            false => width,
        };
        let divisor = resize(&divisor[..length], Sign::Unsigned, length + 1);
        let mut remainder = vec![Bit::FALSE; length];
        let mut quotient = Vec::new();
        for &bit in dividend.iter().rev() {
            let shifted = Vec::from_iter(once(bit).chain(remainder));
            let (difference, fits) = self.subtract(&shifted, &divisor);
            remainder = self.choose(fits, &difference[..length], &shifted);
            // The remainder is also no longer than the part of the dividend that has been read.
            quotient.push(fits);
            remainder[quotient.len().min(length)..].fill(Bit::FALSE);
        }
        (reversed(&quotient), resize(&remainder, Sign::Unsigned, width))
    }

    /// Builds a barrel shifter, which shifts copies of `fill` in.
    fn shift_right(&mut self, mut word: Vec<Bit>, count: &[Bit], fill: Bit) -> Vec<Bit> {
        for (stage, &is_shifted) in count[..word.len().ilog2() as usize].iter().enumerate() {
            let shifted = word[1 << stage..].iter().copied().chain(repeat(fill)).take(word.len());
            word = self.choose(is_shifted, &Vec::from_iter(shifted), &word);
        }
        word
    }
}
