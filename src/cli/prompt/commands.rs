//! What a typed line is answered with: a value, a report, or the work of a command such as `:vars`.

use clap::ValueEnum;

use crate::cli::arguments::BaseName;
use crate::cli::reporter::Reporter;
use crate::diagnostics::quoted;
use crate::driver::{Answer, Calculator};
use crate::runtime::style::{Base, Style};
use crate::{Language, Source};

/// Name, argument and purpose.
pub(super) const COMMANDS: [(&str, &str, &str); 6] = [
    ("help", "", "show this"),
    ("vars", "", "list the variables"),
    ("base", "BASE", "print values in dec, hex, oct, bin or all"),
    ("bits", "EXPR", "show a value in every base, with its bits numbered"),
    ("ir", "EXPR", "show an expression's LLVM IR"),
    ("quit", "", "leave, as Ctrl-D does"),
];

pub(super) struct Session<'a> {
    language: Language,
    reporter: &'a Reporter,
    base: Base,
}

impl<'a> Session<'a> {
    pub fn new(language: Language, reporter: &'a Reporter) -> Self {
        Self { language, reporter, base: Base::Decimal }
    }

    /// `None` to leave.
    pub fn reply(&mut self, line: &str, calculator: &mut Calculator) -> Option<String> {
        let style = calculator.style(self.base);
        let Some(command) = line.trim().strip_prefix(':') else {
            return Some(text_of(self.evaluate(line, calculator), style));
        };
        let (name, argument) = command
            .split_once([' ', '\t'])
            .map_or((command, ""), |(name, argument)| (name, argument.trim()));
        Some(match name {
            "quit" | "q" => return None,
            "help" => self.help(style.width),
            "vars" => {
                let mut variables: Vec<_> = calculator.variables().collect();
                variables.sort_unstable();
                let lines = variables
                    .iter()
                    .map(|&(name, value)| format!("{name} = {}", one_line(value, style)));
                if variables.is_empty() {
                    "no variable has been assigned yet\n".into()
                } else {
                    lines.collect()
                }
            }
            "base" => BaseName::from_str(argument, true)
                .map(|base| self.base = base.into())
                .map_or("type `:base` and one of dec, hex, oct, bin and all\n", |()| "")
                .into(),
            "bits" | "ir" if argument.is_empty() || argument.contains('=') => {
                format!("type an expression, as in `:{name} ls(1, 4)`\n")
            }
            "bits" | "ir" => match self.evaluate(argument, calculator) {
                answer if name == "bits" => text_of(answer, calculator.style(Base::All)),
                Some(Answer::Value(_)) => {
                    String::from_utf8_lossy(&calculator.listing(argument)).into_owned()
                }
                other => text_of(other, style),
            },
            _ => {
                format!("there is no command {}; `:help` lists them\n", quoted(format!(":{name}")))
            }
        })
    }

    fn evaluate(&self, line: &str, calculator: &mut Calculator) -> Option<Answer> {
        let Ok(source) = Source::new("<prompt>", format!("{line}\n")) else {
            return Some(Answer::Fault);
        };
        let (answers, diagnostics) =
            calculator.evaluate(source.text(), self.reporter.limit().map(usize::from));
        self.reporter.show(&diagnostics, &[source]);
        answers.first().copied().flatten()
    }

    fn help(&self, width: u32) -> String {
        let operators = if self.language == Language::AdvCalc {
            "*, then + -, then &, then |; % starts a comment"
        } else {
            "* / %, then + -, then &, then |"
        };
        let commands: String = COMMANDS
            .iter()
            .map(|(name, argument, purpose)| {
                format!("  {:<19}{purpose}\n", format!(":{name} {argument}"))
            })
            .collect();
        format!(
            "Type an expression, or `name = expression`. Integers have {width} bits.\n\
             Operators, tightest first: {operators}\n\
             Functions: xor(a, b), not(a), shifts ls(a, n) and rs(a, n), rotations lr(a, n) and rr(a, n)\n\
             Tab completes a name, and Ctrl-C drops the line.\n\n{commands}"
        )
    }
}

fn text_of(answer: Option<Answer>, style: Style) -> String {
    let mut text = Vec::new();
    if let Some(answer) = answer {
        answer.append_line(style, &mut text);
    }
    String::from_utf8_lossy(&text).into_owned()
}

/// A list has no room for a table of all the bases.
fn one_line(value: i64, style: Style) -> String {
    let in_base = |base| text_of(Some(Answer::Value(value)), Style { base, ..style });
    match style.base {
        Base::All => {
            format!("{} = {}", in_base(Base::Decimal).trim_end(), in_base(Base::Hexadecimal))
        }
        base => in_base(base),
    }
}
