//! Builds the atoms again after new assumptions, which may allow simpler ones.

use super::{Algebra, Atom, Fact, Interval, Polynomial, Value};
use crate::tools::equiv::query::{Budget, Stop};

/// The limit on the terms of a product, before like terms are combined.
const MAX_EXPANSION: usize = 4_096;

impl Algebra {
    /// Returns the numbers of the atoms on which the assumptions depend, and the facts about them.
    pub fn relevant(&self) -> (Vec<usize>, Vec<(&Polynomial, &Fact)>) {
        let mut is_relevant = Vec::from_iter(self.atoms.values().map(|fact| fact.is_assumed));
        for (polynomial, _) in self.facts.iter().filter(|(_, fact)| fact.is_assumed) {
            polynomial.variables().for_each(|number| is_relevant[number] = true);
        }
        for (number, atom) in self.atoms.keys().enumerate().rev() {
            if is_relevant[number] {
                let arguments = atom.arguments().into_iter().flat_map(Polynomial::variables);
                arguments.for_each(|argument| is_relevant[argument] = true);
            }
        }
        let facts = self.facts.iter().filter(|(each, _)| each.variables().all(|n| is_relevant[n]));
        ((0..is_relevant.len()).filter(|&number| is_relevant[number]).collect(), facts.collect())
    }

    /// Returns an algebra with the same models. Each atom is built after all the facts about the
    /// earlier ones have been carried over, and is replaced by a constant if it has only one value.
    pub fn rebuilt(&self, budget: &mut Budget) -> Result<Self, Stop> {
        let mut new = Self { is_contradictory: self.is_contradictory, ..Self::default() };
        let (atoms, mut facts) = self.relevant();
        facts.sort_by_key(|(polynomial, _)| polynomial.variables().max());
        let mut facts = facts.into_iter().peekable();
        let mut images = vec![Polynomial::default(); self.atoms.len()];
        for number in atoms {
            if new.is_contradictory {
                break;
            }
            let (atom, own) = (self.definition(number), &self.atoms[number]);
            let mut arguments = Vec::new();
            for argument in atom.arguments() {
                let image = new.substitute(argument, &images, budget)?;
                arguments.push(new.value(image).within(&self.range(argument)));
            }
            let image = new.build(atom, &arguments, own).polynomial;
            new.restrict(&image, &own.range, own.is_assumed);
            images[number] = image.clone();
            while let Some((polynomial, fact)) =
                facts.next_if(|(polynomial, _)| polynomial.variables().max() == Some(number))
            {
                let polynomial = new.substitute(polynomial, &images, budget)?;
                new.restrict(&polynomial, &fact.range, fact.is_assumed);
            }
            images[number] = new.value(image).within(&own.range).polynomial;
        }
        Ok(new)
    }

    fn build(&mut self, atom: &Atom, arguments: &[Value], own: &Fact) -> Value {
        match (atom, arguments) {
            (Atom::Floor(_), [dividend, divisor]) => {
                let positive = Interval::new(1, divisor.range.magnitude() + 1);
                self.floor(dividend, &divisor.clone().within(&positive))
            }
            (Atom::Truncated(_), [dividend, divisor]) => self.truncated(dividend, divisor),
            (Atom::NonNegative(_), [operand]) => self.is_non_negative(operand),
            (Atom::PowerOfTwo(_), [exponent]) => self.power_of_two(exponent),
            (Atom::BitLength(_), [operand]) => self.bit_length(operand),
            (&Atom::And(_, width), [first, rest @ ..]) => {
                rest.iter().fold(first.clone(), |result, operand| self.and(&result, operand, width))
            }
            _ => {
                let number = self.atoms.insert_full(atom.clone(), own.clone()).0;
                self.value(Polynomial::variable(number))
            }
        }
    }

    /// Replaces each variable of `polynomial` by its image in this algebra.
    fn substitute(
        &self,
        polynomial: &Polynomial,
        images: &[Polynomial],
        budget: &mut Budget,
    ) -> Result<Polynomial, Stop> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut product = Polynomial::constant(coefficient.clone());
            for &factor in monomial {
                if product.len() * images[factor].len() > MAX_EXPANSION {
                    return Err(Stop::GaveUp);
                }
                product = self.product(&product, &images[factor]);
                budget.spend(60 * product.len())?;
            }
            terms.extend(product.terms().map(|(each, factor)| (each.clone(), factor.clone())));
        }
        Ok(terms.into_iter().collect())
    }
}
