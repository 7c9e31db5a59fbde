//! The calculator that evaluates lines at once, for the prompt and for `--include`. The checker
//! computes every value, so no code has to be generated.

use std::borrow::Cow;
use std::ops::Range;

use super::ast::Statement;
use super::dialect::Unassigned;
use super::lexer::{Token, lex};
use super::output::Answer;
use super::variables::{LAST_VALUE, Variables};
use super::{Dialect, IntegerType, analyse, functions, highlight, messages, parser, type_names};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::lang::syntax::lexemes::Lexeme;
use crate::source::{Source, Span};

#[derive(Clone)]
pub(crate) struct Calculator {
    pub(super) dialect: Dialect,
    pub(super) variables: Variables,
}

impl Calculator {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, variables: Variables::new(dialect.is_bits) }
    }

    /// Runs the assignments and definitions in these `files` of `sources`, but not their
    /// expressions. Returns `None` if one of them is invalid.
    pub fn including(
        mut self,
        files: Range<usize>,
        sources: &[Source],
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        // Even for `equiv`, an included file has no inputs.
        let dialect = Dialect { skips_expressions: true, ..Dialect::bits(self.dialect.integer) };
        for file in files {
            diagnostics.set_file(Some(file));
            analyse(sources[file].text(), dialect, &mut self.variables, diagnostics, |_| {});
            diagnostics.set_file(None);
            if diagnostics.has_errors() {
                return None;
            }
        }
        Some(self)
    }

    /// Returns the output of each line of `text`, or `None` for a line that prints nothing. This
    /// implements the course's interpreter, in which a line has at most one statement.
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

    /// Evaluates a line from the prompt, and returns the values that it prints and its diagnostics.
    /// If the line is invalid, the values are `None` and no variable changes.
    pub fn enter(
        &mut self,
        line: &[u8],
        mut diagnostics: Diagnostics,
    ) -> (Option<Vec<Answer>>, Vec<Diagnostic>) {
        if let Some(comment) = self.comment_like_remainder(line) {
            diagnostics.warning(|| messages::comment_like_remainder(comment));
        }
        let mut variables = self.variables.clone();
        // At the prompt, a name that was never assigned is probably a typing mistake.
        let mut dialect = self.dialect;
        if dialect.unassigned == Unassigned::Zero {
            dialect.unassigned = Unassigned::ZeroWithWarning;
        }
        let mut values = Vec::new();
        analyse(line, dialect, &mut variables, &mut diagnostics, |statement| {
            values.extend(statement.answer());
        });
        let values = Some(values).filter(|_| !diagnostics.has_errors());
        if values.is_some() {
            self.variables = variables;
        }
        (values, diagnostics.finish().0)
    }

    /// Returns the line's comment if the whole line would be valid with `%` as an operator. A
    /// comment such as `% width` counts only if a variable with that name exists.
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

    /// Returns the number of statements in `text` that print a value.
    pub fn print_count(&self, text: &[u8]) -> usize {
        let mut count = 0;
        parser::parse(text, self.dialect, |statement| {
            count += usize::from(matches!(statement, Statement::Print(_)))
        });
        count
    }

    /// Returns `line` with `ans` in front if it starts with a binary operator other than `-`.
    pub fn continued<'a>(&self, line: &'a str) -> Cow<'a, str> {
        let tokens = lex(line.as_bytes(), Span::from(0..line.len()), self.dialect);
        let continues = match tokens.kinds[..] {
            [Token::Minus, ..] | [_, Token::Updates, ..] => false,
            [Token::DoubleAmpersand | Token::DoubleBar, ..] => true,
            [first, ..] => first.can_update() || first.is_relation(),
            [] => false,
        };
        if continues && self.dialect.is_bits {
            format!("{LAST_VALUE} {line}").into()
        } else {
            line.into()
        }
    }

    pub fn integer_type(&self) -> IntegerType {
        self.dialect.integer
    }

    /// Changes the integer type. The dialect must be `bits`, because the others have a fixed type.
    pub fn set_integer_type(&mut self, integer: IntegerType) {
        self.dialect = Dialect::bits(integer);
    }

    pub fn is_name_character(&self, character: char) -> bool {
        let is_only_in_bits = character.is_ascii_digit() || character == '_';
        character.is_ascii_alphabetic() || self.dialect.is_bits && is_only_in_bits
    }

    /// Returns the name, type and value of each variable, in the order of their first assignment.
    pub fn variables(&self) -> impl Iterator<Item = (&str, IntegerType, i64)> {
        self.variables.iter().filter_map(|(name, binding)| {
            Some((name, binding.ty(self.dialect), binding.value(self.dialect)?))
        })
    }

    /// Returns the words that can be typed in an expression. A function's name ends in `(`.
    pub fn completions(&self) -> Vec<String> {
        let built_ins = functions::all(self.dialect).iter().map(|function| function.name);
        let functions = built_ins.chain(self.variables.functions.keys().map(String::as_str));
        let mut words = Vec::from_iter(functions.map(|name| format!("{name}(")));
        words.extend(self.variables().map(|(name, ..)| name.into()));
        if self.dialect.is_bits {
            words.extend(type_names::CONSTANTS.iter().map(|(name, ..)| name.clone()));
            let is_new = |word: &&str| functions::find(word.as_bytes(), self.dialect).is_none();
            words.extend(type_names::keywords().filter(is_new).map(String::from));
        }
        words
    }

    /// Returns the definition of each function that has been entered.
    pub fn definitions(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.variables.functions.values().map(|function| String::from_utf8_lossy(&function.text))
    }

    pub fn lexemes(&self, line: &str) -> Vec<Lexeme> {
        highlight::lexemes(line.as_bytes(), self.dialect)
    }

    /// Returns a program that defines what `expression` uses, and then prints it.
    pub fn program_for(&self, expression: &str) -> String {
        let definitions = String::from_iter(self.definitions().map(|definition| definition + "\n"));
        let rest = definitions + expression;
        let words = || rest.split(|character| !self.is_name_character(character));
        let mut text = String::new();
        for (name, ty, value) in self.variables() {
            if words().any(|word| word == name) {
                // The course dialects have no unary minus, so the value is written as unsigned.
                let cast =
                    if ty == self.dialect.integer { String::new() } else { format!(" as {ty}") };
                text += &format!("{name} = {}{cast}\n", ty.bits(value));
            }
        }
        text + &rest
    }
}
