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

/// Each kind of nesting is counted by itself. A function's own braces do not count. With
/// `statements_take_brackets`, neither do those of `print(…)` or `if (…)`.
pub(crate) fn check(
    tokens: impl Iterator<Item = (Role, Span)>,
    statements_take_brackets: bool,
) -> Result<(), Diagnostic> {
    let (mut brackets, mut blocks, mut prefixes, mut wrappers) = (0usize, 0usize, 0, 0);
    let (mut previous, mut tokens_in_statement, mut free_brackets) = (Role::StatementEnd, 0, 0);
    for (role, span) in tokens {
        let is_binary = matches!(previous, Role::Operand | Role::CloseBracket);
        prefixes = if role == Role::Prefix && !is_binary { prefixes + 1 } else { 0 };
        wrappers = if matches!(role, Role::TypeWrapper | Role::Joiner) {
            wrappers + usize::from(role == Role::TypeWrapper)
        } else {
            0
        };
        tokens_in_statement += 1;
        match role {
            Role::OpenBracket => {
                brackets += 1;
                if brackets == 1 {
                    let starts_call = previous == Role::Operand && tokens_in_statement == 2;
                    let is_own = starts_call || previous == Role::Header;
                    free_brackets = usize::from(statements_take_brackets && is_own);
                }
            }
            Role::CloseBracket => brackets = brackets.saturating_sub(1),
            Role::OpenBlock => blocks += 1,
            Role::CloseBlock => blocks = blocks.saturating_sub(1),
            _ => {}
        }
        if matches!(role, Role::StatementEnd | Role::OpenBlock | Role::CloseBlock) {
            (brackets, free_brackets, tokens_in_statement) = (0, 0, 0);
        }
        let depths = [
            (brackets.saturating_sub(free_brackets), "brackets"),
            (blocks.saturating_sub(1), "blocks"),
            (prefixes, "prefix operators"),
            (wrappers, "types"),
        ];
        if let Some((_, what)) = depths.into_iter().find(|&(depth, _)| depth > DEEPEST) {
            return Err(too_deep(what, span));
        }
        previous = role;
    }
    Ok(())
}
