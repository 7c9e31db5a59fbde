//! Quotients, and what is built from them: wrapping around and comparisons.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Algebra, Atom, Interval, Polynomial, Value};
use crate::lang::syntax::descend;
use crate::tools::equiv::term::Sign;

impl Algebra {
    /// Returns the number of `width` bits that is congruent to `value` modulo 2^`width`.
    pub fn wrap(&mut self, value: &Value, sign: Sign, width: u32) -> Value {
        let modulus = BigInt::one() << width;
        let lowest = if sign == Sign::Signed { -(&modulus >> 1u8) } else { BigInt::ZERO };
        let mut offset = value.mapped(1, -&lowest);
        let divisor = Value::constant(modulus.clone());
        if offset.range.floor(&divisor.range).as_point().is_none() {
            offset = self.reduced(offset, width);
        }
        let wraps = self.floor(&offset, &divisor);
        let remainder = self.refined(&offset - &wraps.mapped(modulus.clone(), 0));
        remainder.within(&Interval::new(0, modulus - 1)).mapped(1, lowest)
    }

    /// Returns a value with small coefficients that is congruent to `value` modulo 2^`width`.
    pub fn reduced(&self, value: Value, width: u32) -> Value {
        let polynomial = value.polynomial.modulo(width);
        match (&polynomial - &value.polynomial).as_constant() {
            Some(difference) => value.mapped(1, difference),
            None => self.value(polynomial),
        }
    }

    /// Divides by a positive divisor, and rounds down.
    pub fn floor(&mut self, dividend: &Value, divisor: &Value) -> Value {
        let range = dividend.range.floor(&divisor.range);
        if let Some(quotient) = range.as_point() {
            return Value::constant(quotient.clone());
        }
        let quotient = descend(|| self.simplified_floor(dividend, divisor, &range));
        let quotient = self.refined(quotient).within(&range);
        if divisor.range.as_point().is_none() || quotient.polynomial.variables().count() == 1 {
            self.remember(&quotient);
        }
        quotient
    }

    fn simplified_floor(&mut self, dividend: &Value, divisor: &Value, range: &Interval) -> Value {
        let [top, bottom] = [dividend, divisor].map(|value| &value.polynomial);
        match divisor.range.as_point() {
            Some(divisor) if divisor.is_one() => return dividend.clone(),
            Some(divisor) if range.count() == 2.into() => {
                let is_high = self.is_non_negative(&dividend.mapped(1, -divisor * &range.high));
                return is_high.mapped(1, range.low.clone());
            }
            None if !range.low.is_negative() && self.range(&(top - bottom)).high.is_negative() => {
                return Value::constant(0);
            }
            _ => {}
        }
        // floor((q * d + r) / d) = q + floor(r / d)
        let (whole, rest) = top.divided_by(bottom);
        if whole != Polynomial::default() {
            let whole = self.value(whole);
            let rest_range = &dividend.range + &(&whole.mapped(-1, 0).range * &divisor.range);
            let rest = self.value(rest).within(&rest_range);
            return &whole + &self.floor(&rest, divisor);
        }
        // floor(n / d) = -1 - floor((-1 - n) / d)
        if top.leads_with_minus() {
            return self.floor(&dividend.mapped(-1, -1), divisor).mapped(-1, -1);
        }
        // floor(n / (g * d)) = floor(floor(n / g) / d), where floor(n / g) is a polynomial.
        let common = top.content().gcd(&bottom.content()).gcd(&bottom.constant_term());
        if !common.is_one() {
            let [dividend, divisor] = [dividend, divisor].map(|value| Value {
                polynomial: value.polynomial.map_coefficients(|each| each.div_floor(&common)),
                range: value.range.floor(&Interval::point(common.clone())),
            });
            if divisor.range.low.is_positive() {
                return self.floor(&dividend, &divisor);
            }
        }
        // floor((n * a) / (d * a)) = floor(n / d)
        for factor in bottom.variables().map(Polynomial::variable) {
            let sign = self.range(&factor).nearest_to_zero().signum();
            let [(top, top_rest), (bottom, bottom_rest)] =
                [top, bottom].map(|each| each.divided_by(&factor));
            if !sign.is_zero() && top_rest.len() + bottom_rest.len() == 0 {
                let [top, bottom] =
                    [top, bottom].map(|each| self.value(each).mapped(sign.clone(), 0));
                return self
                    .floor(&top, &bottom.within(&Interval::new(1, divisor.range.high.clone())));
            }
        }
        // floor(floor(n / c) / d) = floor(n / (c * d))
        if let Some([inner_dividend, inner_divisor]) = self.as_floor(top) {
            let divisor = self.multiply(&inner_divisor, divisor);
            return self.floor(&inner_dividend, &divisor);
        }
        self.remember(divisor);
        let quotient = self.atom(Atom::Floor([top.clone(), bottom.clone()]), range.clone());
        let remainder = top - &self.product(&quotient.polynomial, bottom);
        let below_divisor = Interval::new(0, &divisor.range.high - 1);
        self.derive(&remainder, &below_divisor);
        self.derive(&(&(bottom - &remainder) - &Polynomial::constant(1)), &below_divisor);
        quotient
    }

    /// Writes `a + floor(n / d)` as `floor((a * d + n) / d)`, and returns the operands of that.
    fn as_floor(&self, sum: &Polynomial) -> Option<[Value; 2]> {
        let number = sum.leading_variable()?;
        let Atom::Floor([dividend, divisor]) = self.definition(number) else { return None };
        let others = sum - &Polynomial::variable(number);
        let operands = [&self.product(&others, divisor) + dividend, divisor.clone()];
        let operands = operands.map(|polynomial| self.value(polynomial));
        operands[1].range.low.is_positive().then_some(operands)
    }

    /// Divides and rounds towards zero. A zero divisor gives the same bits as in SMT-LIB.
    pub fn truncated(&mut self, dividend: &Value, divisor: &Value) -> Value {
        if divisor.range.high.is_negative() {
            return self.truncated(dividend, &divisor.mapped(-1, 0)).mapped(-1, 0);
        }
        let is_negative = self.is_non_negative(dividend).mapped(-1, 1);
        if divisor.range.is_within(0, 0) {
            return is_negative.mapped(2, -1);
        }
        if !divisor.range.low.is_positive() {
            let limit = dividend.range.magnitude().max(BigInt::one());
            let is_unsigned = !dividend.range.low.is_negative() && !divisor.range.low.is_negative();
            let range = Interval::new(if is_unsigned { (-1).into() } else { -&limit }, limit);
            self.remember(divisor);
            let operands = [dividend, divisor].map(|value| value.polynomial.clone());
            return self.atom(Atom::Truncated(operands), range);
        }
        let bias = self.multiply(&is_negative, &divisor.mapped(1, -1));
        let quotient = self.floor(&(dividend + &bias), divisor);
        let largest =
            [&dividend.range.low, &dividend.range.high].map(|end| end / &divisor.range.low);
        let [low, high] = largest;
        quotient.within(&Interval::new(low, high).hull(&Interval::point(0)))
    }

    /// Returns 1 if `value` is at least 0, and otherwise 0.
    pub fn is_non_negative(&mut self, value: &Value) -> Value {
        let value = self.refined(value.clone());
        if value.range.high.is_negative() || !value.range.low.is_negative() {
            return Value::constant(u8::from(!value.range.low.is_negative()));
        }
        if value.polynomial.leads_with_minus() {
            return self.is_non_negative(&value.mapped(-1, -1)).mapped(-1, 1);
        }
        // Dividing and rounding down does not change the sign, and neither does undoing that.
        let content = value.polynomial.content();
        if !content.is_one() {
            let polynomial = value.polynomial.map_coefficients(|each| each.div_floor(&content));
            let range = value.range.floor(&Interval::point(content));
            return self.is_non_negative(&Value { polynomial, range });
        }
        if value.range.is_within(-1, 0) {
            return value.mapped(1, 1);
        }
        if let Some([dividend, _]) = self.as_floor(&value.polynomial) {
            return descend(|| self.is_non_negative(&dividend));
        }
        self.remember(&value);
        self.atom(Atom::NonNegative(value.polynomial), Interval::new(0, 1))
    }

    /// Returns 1 if `value` is 0 modulo 2^`width`, and otherwise 0.
    pub fn is_zero(&mut self, value: Value, width: u32) -> Value {
        let modulus = BigInt::one() << width;
        let mut value = self.refined(value);
        if value.range.magnitude() >= modulus {
            value = self.reduced(value, width);
        }
        if value.range.magnitude() >= modulus {
            // Multiplying by an odd number does not change whether a value is 0.
            if let Some(inverse) = value.polynomial.content().modinv(&modulus) {
                value = self.reduced(value.mapped(inverse, 0), width);
            }
            value = self.wrap(&value, Sign::Unsigned, width);
        }
        let [at_least_0, at_least_1] = [0, -1].map(|n| self.is_non_negative(&value.mapped(1, n)));
        (&at_least_0 - &at_least_1).within(&Interval::new(0, 1))
    }
}
