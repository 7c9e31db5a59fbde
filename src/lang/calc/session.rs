//! A calculator that is given its lines as they come. The typed tree already has every value, so
//! the prompt needs no code generation.

use super::dialect::Unassigned;
use super::lexer::{Token, lex};
use super::output::Answer;
use super::variables::Variables;
use super::{Dialect, IntegerType, analyse, functions, highlight, messages, parser};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::lang::syntax::lexemes::Lexeme;
use crate::source::Span;

#[derive(Clone)]
pub(crate) struct Calculator {
    dialect: Dialect,
    variables: Variables,
}

impl Calculator {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, variables: Variables::new(dialect.is_bits) }
    }

    /// For each line of `text`, its answer if it has one. This is the course's interpreter, whose
    /// lines are one statement each.
    pub fn answer_lines(&mut self, text: &[u8]) -> Vec<Option<Answer>> {
        let dialect = Dialect { skips_invalid_lines: true, ..self.dialect };
        let mut answers = Vec::new();
        let unterminated = text.last().is_some_and(|&last| last != b'\n').then_some(text.len());
        let mut line_ends = memchr::memchr_iter(b'\n', text).chain(unterminated).peekable();
        analyse(text, dialect, &mut self.variables, &mut Diagnostics::new(Some(0)), |statement| {
            let start = statement.span().start as usize;
            while line_ends.next_if(|&end| end < start).is_some() {
                answers.push(None);
            }
            answers.push(statement.answer());
            line_ends.next();
        });
        answers.extend(line_ends.map(|_| None));
        answers
    }

    /// The values that a typed line prints, or `None` if it is invalid. Then it changes nothing.
    pub fn enter(
        &mut self,
        line: &[u8],
        mut diagnostics: Diagnostics,
    ) -> (Option<Vec<i64>>, Vec<Diagnostic>) {
        if let Some(comment) = self.comment_like_remainder(line) {
            diagnostics.warning(|| messages::comment_like_remainder(comment));
        }
        let mut variables = self.variables.clone();
        // A person who reads a name that was never assigned has probably mistyped it.
        let mut dialect = self.dialect;
        if dialect.unassigned == Unassigned::Zero {
            dialect.unassigned = Unassigned::ZeroWithWarning;
        }
        let mut values = Vec::new();
        analyse(line, dialect, &mut variables, &mut diagnostics, |statement| {
            if let Some(Answer::Value(value)) = statement.answer() {
                values.push(value);
            }
        });
        let values = Some(values).filter(|_| !diagnostics.has_errors());
        if values.is_some() {
            self.variables = variables;
        }
        (values, diagnostics.finish().0)
    }

    /// The line's comment, if the whole line would be valid with `%` as an operator. A remark such
    /// as `% width` is no divisor unless there is such a variable.
    fn comment_like_remainder(&self, line: &[u8]) -> Option<Span> {
        let start = memchr::memchr(b'%', line).filter(|_| !self.dialect.has_division)?;
        let comment = Span::from(start..line.trim_ascii_end().len());
        let bits = Dialect::bits(self.dialect.integer);
        let is_known =
            |name| self.variables.find(name).is_some() || functions::find(name, bits).is_some();
        let divisor = lex(line, comment, bits);
        let mut names =
            (0..divisor.kinds.len()).filter(|&index| divisor.kinds[index] == Token::Name);
        let names_are_known = names.all(|index| is_known(divisor.word(index)));
        (names_are_known && parser::is_valid(line, bits)).then_some(comment)
    }

    pub fn integer_type(&self) -> IntegerType {
        self.dialect.integer
    }

    /// Only `bits` has a choice.
    pub fn set_integer_type(&mut self, integer: IntegerType) {
        self.dialect = Dialect::bits(integer);
    }

    pub fn is_in_name(&self, character: char) -> bool {
        let is_only_in_bits = character.is_ascii_digit() || character == '_';
        character.is_ascii_alphabetic() || self.dialect.is_bits && is_only_in_bits
    }

    /// In the order of their first assignment.
    pub fn variables(&self) -> impl Iterator<Item = (&str, i64)> {
        self.variables.values().map(|(name, value)| (name, self.dialect.integer.wrap(value)))
    }

    pub fn functions(&self) -> impl Iterator<Item = &'static str> {
        functions::all(self.dialect).iter().map(|function| function.name)
    }

    pub fn lexemes(&self, line: &str) -> Vec<Lexeme> {
        highlight::lexemes(line.as_bytes(), self.dialect)
    }

    /// A program that sets the variables of an expression, and then prints it.
    pub fn program_for(&self, expression: &str) -> String {
        let words = || expression.split(|character| !self.is_in_name(character));
        let mut text = String::new();
        for (name, value) in self.variables() {
            if words().any(|word| word == name) {
                // The course has no minus sign, so a negative value is written as its bits.
                text += &format!("{name} = {}\n", self.dialect.integer.bits(value));
            }
        }
        text + expression
    }
}
