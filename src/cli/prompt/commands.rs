//! Answers one line typed at the prompt, which is either a statement or a command such as `:vars`.

use clap::ValueEnum;

use super::help;
use crate::cli::arguments::BaseName;
use crate::cli::reporter::Reporter;
use crate::diagnostics::{printable, quoted};
use crate::lang::calc::{Answer, Calculator};
use crate::runtime::style::Base;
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
            return Some(self.text_of(self.evaluate(line, calculator), self.options.base));
        };
        let (name, argument) = command
            .split_once([' ', '\t'])
            .map_or((command, ""), |(name, argument)| (name, argument.trim()));
        Some(match name {
            "quit" | "q" | "exit" => return None,
            "help" => help::text(self.options.language, calculator.integer_type()),
            "vars" => self.variables(calculator),
            "type" if self.is_bits() => self.choose_type(argument, calculator),
            "base" => BaseName::from_str(argument, true)
                .map(|base| self.options.base = base.into())
                .map_or("type `:base` and one of dec, hex, oct, bin and all\n", |()| "")
                .into(),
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
            let in_base = |base| self.text_of(Some(vec![Answer::Value(ty, value)]), base);
            match self.options.base {
                // A table of all the bases for each variable would be too long.
                Base::All => format!(
                    "{name} = {} = {}",
                    in_base(Base::Decimal).trim_end(),
                    in_base(Base::Hexadecimal)
                ),
                base => format!("{name} = {}", in_base(base)),
            }
        };
        variables.into_iter().map(line).chain([definitions]).collect()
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
            values => {
                *calculator = scratch;
                self.text_of(values, Base::All)
            }
        }
    }

    /// Returns the LLVM IR that `advcalc ir` would write for a valid program.
    fn listing(&self, program: String) -> Option<String> {
        let sources = [Source::new("<prompt>", program).ok()?];
        let options = Options {
            optimisation: Optimisation::None,
            base: Base::Decimal,
            ..self.options.clone()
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

    fn text_of(&self, values: Option<Vec<Answer>>, base: Base) -> String {
        let Some(values) = values else {
            return if self.is_bits() { "" } else { "Error!\n" }.into();
        };
        let mut text = Vec::new();
        for value in values {
            value.append_line(base, &mut text);
        }
        String::from_utf8_lossy(&text).into_owned()
    }
}
