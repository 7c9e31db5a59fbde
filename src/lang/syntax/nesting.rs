//! Refuses deep nesting before the parser meets it.

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

pub(crate) const DEEPEST: usize = 1_000;

/// What a token means for nesting.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    OpenBracket,
    CloseBracket,
    OpenBlock,
    CloseBlock,
    /// An operator that can stand before an operand, and perhaps also between two.
    Prefix,
    /// A word that wraps a type, such as `ptr`; its `<` is a [`Role::Joiner`].
    TypeWrapper,
    Joiner,
    /// A keyword that must be followed by a bracket.
    Header,
    Operand,
    StatementEnd,
    Other,
}

pub(crate) fn too_deep(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooDeep, format!("{what} are nested more than {DEEPEST} deep"))
        .label(span, format!("this is level {}", DEEPEST + 1))
        .help("move the inner part out, into a variable or a function of its own")
}

/// Each kind of nesting is counted by itself. A function's own braces do not count, and neither do
/// the brackets that belong to a statement, as in `print(…)` or `if (…)`.
pub(crate) fn check(tokens: impl Iterator<Item = (Role, Span)>) -> Result<(), Diagnostic> {
    let mut depths = Depths::default();
    let mut previous = Role::StatementEnd;
    for (role, span) in tokens {
        depths.advance(previous, role);
        if let Some(what) = depths.excess() {
            return Err(too_deep(what, span));
        }
        previous = role;
    }
    Ok(())
}

#[derive(Default)]
struct Depths {
    brackets: usize,
    blocks: usize,
    /// These two are the lengths of runs, such as `- - -x` and `ptr<ptr<`.
    prefixes: usize,
    wrappers: usize,
    tokens_in_statement: usize,
    /// 1 if the outermost open bracket is the statement's own, and otherwise 0.
    own_brackets: usize,
}

impl Depths {
    fn advance(&mut self, previous: Role, role: Role) {
        let follows_operand = matches!(previous, Role::Operand | Role::CloseBracket);
        self.prefixes =
            if role == Role::Prefix && !follows_operand { self.prefixes + 1 } else { 0 };
        self.wrappers = match role {
            Role::TypeWrapper => self.wrappers + 1,
            Role::Joiner => self.wrappers,
            _ => 0,
        };
        self.tokens_in_statement += 1;
        match role {
            Role::OpenBracket => {
                if self.brackets == 0 {
                    let starts_call = previous == Role::Operand && self.tokens_in_statement == 2;
                    self.own_brackets = usize::from(starts_call || previous == Role::Header);
                }
                self.brackets += 1;
            }
            Role::CloseBracket => self.brackets = self.brackets.saturating_sub(1),
            Role::OpenBlock => self.blocks += 1,
            Role::CloseBlock => self.blocks = self.blocks.saturating_sub(1),
            _ => {}
        }
        // The parser recovers at a statement's end, so brackets that are still open go no deeper.
        if matches!(role, Role::StatementEnd | Role::OpenBlock | Role::CloseBlock) {
            self.brackets = 0;
            self.own_brackets = 0;
            self.tokens_in_statement = 0;
        }
    }

    /// What is nested too deep, if anything is.
    fn excess(&self) -> Option<&'static str> {
        let depths = [
            (self.brackets.saturating_sub(self.own_brackets), "brackets"),
            (self.blocks.saturating_sub(1), "blocks"),
            (self.prefixes, "prefix operators"),
            (self.wrappers, "types"),
        ];
        depths.into_iter().find(|&(depth, _)| depth > DEEPEST).map(|(_, what)| what)
    }
}
