//! Answers one line typed at the prompt, which is either a statement or a command such as `:vars`.

use clap::ValueEnum;

use super::help;
use crate::cli::arguments::BaseName;
use crate::cli::reporter::Reporter;
use crate::diagnostics::{printable, quoted};
use crate::lang::calc::{Answer, Calculator, OutputFormat};
use crate::runtime::style::Base;
use crate::source::Span;
use crate::{Format, IntegerType, Language, Optimisation, Options, Source};

pub(super) struct PromptSession<'a> {
    options: Options,
    reporter: &'a Reporter,
}

impl<'a> PromptSession<'a> {
    pub fn new(options: Options, reporter: &'a Reporter) -> Self {
        Self { options, reporter }
    }

    fn is_bits(&self) -> bool {
        self.options.language == Language::Bits
    }

    /// Returns the text that follows the diagnostics of an invalid line.
    fn error_text(&self) -> String {
        if self.is_bits() { "" } else { Answer::ERROR_TEXT }.into()
    }

    pub fn greeting(&self) -> String {
        if self.is_bits() {
            format!("bits, in {}. Type help for help.\n", self.options.integer_type)
        } else {
            format!("{}. Type :help for help.\n", self.options.language)
        }
    }

    /// Returns the text to print for `line`, or `None` if the user wants to quit.
    pub fn reply(&mut self, line: &str, calculator: &mut Calculator) -> Option<String> {
        let Some(command) = self.command_in(line.trim(), calculator) else {
            let line = &calculator.continued(line);
            return Some(
                self.evaluate(line, calculator)
                    .map_or_else(|| self.error_text(), |values| self.text_of(&values, line)),
            );
        };
        let (name, argument) = command
            .split_once([' ', '\t'])
            .map_or((command, ""), |(name, argument)| (name, argument.trim()));
        Some(match name {
            "quit" | "q" | "exit" => return None,
            "help" => help::text(self.options.language, calculator.integer_type()),
            "vars" => self.variables(calculator),
            "type" if self.is_bits() => self.choose_type(argument, calculator),
            "base" => self.choose_bases(argument),
            "bits" | "ir" => self.inspect(name, argument, calculator),
            _ => {
                format!("there is no command {}; `:help` lists them\n", quoted(format!(":{name}")))
            }
        })
    }

    /// Returns the command that `line` contains, without its colon. In `bits`, the commands `help`,
    /// `exit` and `quit` need no colon, unless a variable has that name.
    fn command_in<'l>(&self, line: &'l str, calculator: &Calculator) -> Option<&'l str> {
        let is_unassigned = || calculator.variables().all(|(name, ..)| name != line);
        let is_bare = self.is_bits() && matches!(line, "help" | "exit" | "quit") && is_unassigned();
        if is_bare { Some(line) } else { line.strip_prefix(':') }
    }

    fn variables(&self, calculator: &Calculator) -> String {
        let mut variables: Vec<_> = calculator.variables().collect();
        let definitions = calculator.definitions().map(|definition| printable(&definition) + "\n");
        let definitions = String::from_iter(definitions);
        if variables.is_empty() && definitions.is_empty() {
            return "no variable has been assigned yet\n".into();
        }
        variables.sort_unstable_by_key(|&(name, ..)| name);
        let line = |(name, ty, value)| {
            let answer = Answer::Value { ty, value, span: Span::default() };
            let in_bases = |bases| printed(&OutputFormat::in_bases(bases), answer, "");
            match &self.options.calc.output.bases[..] {
                // A table of all the bases for each variable would be too long.
                [Base::All] => format!(
                    "{name} = {} = {}",
                    in_bases(&[Base::Decimal]).trim_end(),
                    in_bases(&[Base::Hexadecimal])
                ),
                bases => format!("{name} = {}", in_bases(bases)),
            }
        };
        variables.into_iter().map(line).chain([definitions]).collect()
    }

    fn choose_bases(&mut self, list: &str) -> String {
        let base = |name: &str| BaseName::from_str(name.trim(), true).map(Base::from);
        let Ok(bases) = list.split(',').map(base).collect() else {
            return format!("type `:base` and one or more of {}\n", help::bases().join(", "));
        };
        self.options.calc.output.bases = bases;
        String::new()
    }

    fn choose_type(&mut self, name: &str, calculator: &mut Calculator) -> String {
        let Some(integer) = IntegerType::named(name) else {
            let names = IntegerType::ALL.map(IntegerType::name).join(" ");
            return format!(
                "the type is {}; `:type` takes one of {names}\n",
                self.options.integer_type
            );
        };
        self.options.integer_type = integer;
        calculator.set_integer_type(integer);
        String::new()
    }

    /// Runs the commands `:bits` and `:ir`.
    fn inspect(&self, command: &str, expression: &str, calculator: &mut Calculator) -> String {
        let mut scratch = calculator.clone();
        match self.evaluate(expression, &mut scratch) {
            Some(values) if values.is_empty() => {
                format!("type an expression, as in `:{command} ls(1, 4)`\n")
            }
            Some(_) if command == "ir" => {
                self.listing(calculator.program_for(expression)).unwrap_or_default()
            }
            Some(values) => {
                *calculator = scratch;
                let table = OutputFormat::in_bases(&[Base::All]);
                values.into_iter().map(|value| printed(&table, value, expression)).collect()
            }
            None => self.error_text(),
        }
    }

    /// Returns the LLVM IR that `advcalc ir` would write for a valid program.
    fn listing(&self, program: String) -> Option<String> {
        let sources = [Source::new("<prompt>", program).ok()?];
        let options = Options {
            optimisation: Optimisation::None,
            integer_type: self.options.integer_type,
            ..Options::new(self.options.language)
        };
        let mut listing = Vec::new();
        crate::compile(&sources, &options)
            .ok()?
            .program()?
            .emit(Format::Llvm, &mut listing)
            .ok()?;
        String::from_utf8(listing).ok()
    }

    /// Evaluates a line and shows its diagnostics. Returns its values, or `None` if it is invalid.
    fn evaluate(&self, line: &str, calculator: &mut Calculator) -> Option<Vec<Answer>> {
        let source = Source::new("<prompt>", format!("{line}\n")).ok()?;
        let (values, diagnostics) = calculator.enter(source.text(), self.reporter.collector());
        self.reporter.show(&diagnostics, &[source]);
        values
    }

    fn text_of(&self, answers: &[Answer], line: &str) -> String {
        let format = &self.options.calc.output;
        let text_of = |&answer: &Answer| match answer {
            // A table would add nothing to 0 or 1, which are often the results of comparisons.
            Answer::Value { value: 0 | 1, .. } if format.only_base() == Some(Base::All) => {
                printed(&OutputFormat::default(), answer, line)
            }
            _ => printed(format, answer, line),
        };
        answers.iter().map(text_of).collect()
    }
}

fn printed(format: &OutputFormat, answer: Answer, line: &str) -> String {
    let mut text = Vec::new();
    format.append_line(answer, line.trim_start_matches('\u{FEFF}').as_bytes(), &mut text);
    String::from_utf8_lossy(&text).into_owned()
}
