//! Completion, syntax highlighting and bracket matching while a line is being typed.

use std::borrow::Cow;
use std::cell::Cell;

use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::help;
use crate::lang::calc::Calculator;
use crate::lang::syntax::lexemes::{Highlight, Lexeme};
use crate::{IntegerType, Language};

pub(super) struct EditorHelper {
    pub calculator: Calculator,
    language: Language,
    /// Whether Enter has been pressed. A finished line shows no highlighted pair of brackets.
    is_entered: Cell<bool>,
}

impl EditorHelper {
    pub fn new(calculator: Calculator, language: Language) -> Self {
        Self { calculator, language, is_entered: Cell::new(false) }
    }
}

impl Completer for EditorHelper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before =
            line[..cursor].trim_end_matches(|letter| self.calculator.is_name_character(letter));
        let mut names: Vec<String> = match before.trim() {
            ":" => help::commands(self.language).map(|(name, ..)| name.into()).collect(),
            ":type" => IntegerType::ALL.map(|integer| integer.name().into()).into(),
            ":base" => help::bases(),
            _ => self.calculator.completions(),
        };
        names.retain(|name| name.starts_with(&line[before.len()..cursor]));
        names.sort();
        names.dedup();
        Ok((before.len(), names))
    }
}

impl Highlighter for EditorHelper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        // A command is shown in bold, and the rest of the line as an expression.
        let command_length =
            if line.starts_with(':') { line.find(' ').unwrap_or(line.len()) } else { 0 };
        let (command, line) = line.split_at(command_length);
        let lexemes = self.calculator.lexemes(line);
        let pair = cursor
            .checked_sub(command_length)
            .filter(|_| !self.is_entered.get())
            .and_then(|cursor| bracket_pair(line, &lexemes, cursor));
        let mut text =
            if command.is_empty() { String::new() } else { format!("\x1B[1m{command}\x1B[0m") };
        let mut done = 0;
        for Lexeme { highlight, span, .. } in lexemes {
            let range = span.start as usize..span.end as usize;
            let style = match highlight {
                Highlight::Bracket if pair.is_some_and(|pair| pair.contains(&range.start)) => "1;7",
                Highlight::Number => "36",
                Highlight::Function => "35",
                Highlight::Keyword => "33",
                Highlight::Comment => "2",
                Highlight::Invalid => "31",
                _ => continue,
            };
            if let (Some(before), Some(token)) =
                (line.get(done..range.start), line.get(range.clone()))
            {
                text += &format!("{before}\x1B[{style}m{token}\x1B[0m");
                done = range.end;
            }
        }
        Cow::Owned(text + &line[done..])
    }

    fn highlight_char(&self, _line: &str, _cursor: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        true
    }
}

/// Returns the offsets of the bracket under or just before the cursor, and of the bracket that
/// matches it.
fn bracket_pair(line: &str, lexemes: &[Lexeme], cursor: usize) -> Option<[usize; 2]> {
    // Pair all the brackets first, and then look for one at the cursor.
    let mut open = Vec::new();
    let mut pairs = Vec::new();
    for bracket in lexemes.iter().filter(|lexeme| lexeme.highlight == Highlight::Bracket) {
        let start = bracket.span.start as usize;
        if matches!(line.as_bytes()[start], b'(' | b'[') {
            open.push(start)
        } else {
            pairs.extend(open.pop().map(|opening| [opening, start]))
        }
    }
    [cursor, cursor.wrapping_sub(1)]
        .iter()
        .find_map(|offset| pairs.iter().copied().find(|pair| pair.contains(offset)))
}

impl Hinter for EditorHelper {
    type Hint = String;
}

impl Validator for EditorHelper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_continued = self.language == Language::Bits && context.input().ends_with('\\');
        Ok(if is_continued { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Helper for EditorHelper {}
