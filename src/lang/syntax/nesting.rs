//! Rejects nesting that is too deep before parsing, so that the parser's recursion is bounded.

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

pub(crate) const MAX_DEPTH: usize = 1_000;

/// The part that a token plays in nesting and in statement structure, in any language.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TokenRole {
    OpenBracket,
    CloseBracket,
    OpenBlock,
    CloseBlock,
    /// A prefix operator, which may also be a binary operator.
    Prefix,
    /// A keyword that wraps a type, such as `ptr`. The `<` after it is a [`Self::TypeBracket`].
    TypeWrapper,
    TypeBracket,
    /// A keyword whose bracket belongs to the statement, such as the `if` of UDF's `if (…)`.
    Header,
    Operand,
    StatementEnd,
    Other,
}

pub(crate) fn too_deep(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::TooDeep, format!("{what} are nested more than {MAX_DEPTH} deep"))
        .label(span, format!("this is level {}", MAX_DEPTH + 1))
        .help("move the inner part into a separate variable or function")
}

/// Checks the depth of each kind of nesting separately. The braces of a function body do not count,
/// and neither do the brackets that belong to a statement, as in `print(…)` or `if (…)`.
pub(crate) fn check(tokens: impl Iterator<Item = (TokenRole, Span)>) -> Result<(), Diagnostic> {
    let mut depths = Depths::default();
    let mut previous = TokenRole::StatementEnd;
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
    /// The length of the current run of prefix operators, as in `- - -x`.
    prefixes: usize,
    /// The length of the current run of type wrappers, as in `ptr<ptr<`.
    wrappers: usize,
    tokens_in_statement: usize,
    /// 1 if the outermost open bracket belongs to the statement itself, and otherwise 0.
    own_brackets: usize,
}

impl Depths {
    fn advance(&mut self, previous: TokenRole, role: TokenRole) {
        let follows_operand = matches!(previous, TokenRole::Operand | TokenRole::CloseBracket);
        self.prefixes =
            if role == TokenRole::Prefix && !follows_operand { self.prefixes + 1 } else { 0 };
        self.wrappers = match role {
            TokenRole::TypeWrapper => self.wrappers + 1,
            TokenRole::TypeBracket => self.wrappers,
            _ => 0,
        };
        self.tokens_in_statement += 1;
        match role {
            TokenRole::OpenBracket => {
                if self.brackets == 0 {
                    let starts_call =
                        previous == TokenRole::Operand && self.tokens_in_statement == 2;
                    self.own_brackets = usize::from(starts_call || previous == TokenRole::Header);
                }
                self.brackets += 1;
            }
            TokenRole::CloseBracket => self.brackets = self.brackets.saturating_sub(1),
            TokenRole::OpenBlock => self.blocks += 1,
            TokenRole::CloseBlock => self.blocks = self.blocks.saturating_sub(1),
            _ => {}
        }
        // The parser recovers at the end of a statement, so unclosed brackets do not carry over.
        if matches!(role, TokenRole::StatementEnd | TokenRole::OpenBlock | TokenRole::CloseBlock) {
            self.brackets = 0;
            self.own_brackets = 0;
            self.tokens_in_statement = 0;
        }
    }

    /// Returns the name of the kind of nesting that exceeds the limit, if there is one.
    fn excess(&self) -> Option<&'static str> {
        let depths = [
            (self.brackets.saturating_sub(self.own_brackets), "brackets"),
            (self.blocks.saturating_sub(1), "blocks"),
            (self.prefixes, "prefix operators"),
            (self.wrappers, "types"),
        ];
        depths.into_iter().find(|&(depth, _)| depth > MAX_DEPTH).map(|(_, what)| what)
    }
}
