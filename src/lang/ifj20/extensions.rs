//! The five IFJ20 extensions, and the errors for a program that uses a disabled one. The parser
//! always accepts every extension, and this module then finds their uses.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::ast::{self, Expression, ExpressionKind, Item, Operator, Prefix, StatementKind};
use super::lexer::Token;
use super::status;
use crate::diagnostics::{Code, Diagnostic, Diagnostics, quoted};
use crate::lang::syntax::descend;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extension {
    BoolThen,
    Base,
    FunExp,
    MultiVal,
    Unary,
}

impl Extension {
    const ALL: [Self; 5] = [Self::BoolThen, Self::Base, Self::FunExp, Self::MultiVal, Self::Unary];

    fn name(self) -> &'static str {
        ["BOOLTHEN", "BASE", "FUNEXP", "MULTIVAL", "UNARY"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|extension| extension.name().eq_ignore_ascii_case(name))
    }
}

/// The set of enabled extensions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Extensions([bool; 5]);

impl Extensions {
    pub const ALL: Self = Self([true; 5]);
    pub const NONE: Self = Self([false; 5]);

    pub fn has(self, extension: Extension) -> bool {
        self.0[extension as usize]
    }

    pub fn with(mut self, extension: Extension) -> Self {
        self.0[extension as usize] = true;
        self
    }
}

/// Parses a comma-separated list of extension names, `all` or `none`.
impl FromStr for Extensions {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut extensions = Self::NONE;
        for name in list.split(',').map(str::trim) {
            extensions = match Extension::named(name) {
                Some(extension) => extensions.with(extension),
                None if name.eq_ignore_ascii_case("all") => Self::ALL,
                None if name.eq_ignore_ascii_case("none") => extensions,
                None => {
                    let name = quoted(name);
                    return Err(format!("{name} is not one of {}, `all` or `none`", Self::ALL));
                }
            };
        }
        Ok(extensions)
    }
}

impl Display for Extensions {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let on = Extension::ALL.into_iter().filter(|&extension| self.has(extension));
        let names: Vec<_> = on.map(Extension::name).collect();
        formatter.write_str(&if names.is_empty() { "none".into() } else { names.join(",") })
    }
}

/// One use of a construct that the base language lacks.
struct ExtensionUse {
    extension: Extension,
    span: Span,
    construct: &'static str,
    /// Advice on what to write in the base language instead.
    help: &'static str,
}

/// Reports each construct that needs an extension outside `allowed`, in source order.
pub(super) fn check(
    tokens: &Tokens<Token>,
    items: &[Item],
    allowed: Extensions,
    diagnostics: &mut Diagnostics,
) {
    if allowed == Extensions::ALL {
        return;
    }
    let mut uses = ExtensionUses::default();
    for index in 0..tokens.kinds.len() {
        uses.token(tokens, index);
        // After a syntax error, a line that ends in an operator is more likely just incomplete.
        if !diagnostics.has_errors() {
            uses.line_break(tokens, index);
        }
    }
    items.iter().filter_map(Item::function).for_each(|function| uses.function(function));
    uses.0.sort_by_key(|each| each.span.start);
    for each in uses.0.iter().filter(|each| !allowed.has(each.extension)) {
        diagnostics.error(|| each.diagnostic());
    }
}

impl ExtensionUse {
    fn diagnostic(&self) -> Diagnostic {
        let name = self.extension.name();
        let status =
            if self.extension == Extension::Base { status::LEXICAL } else { status::SYNTAX };
        Diagnostic::new(
            Code::NeedsExtension,
            format!("{} needs the extension {name}", self.construct),
        )
        .label(self.span, format!("the extension {name} is disabled"))
        .help(format!("{}, or add {name} to `--extensions`", self.help))
        .with_status(status)
    }
}

#[derive(Default)]
struct ExtensionUses(Vec<ExtensionUse>);

impl ExtensionUses {
    fn add(
        &mut self,
        extension: Extension,
        span: Span,
        construct: &'static str,
        help: &'static str,
    ) {
        self.0.push(ExtensionUse { extension, span, construct, help });
    }

    fn token(&mut self, tokens: &Tokens<Token>, index: usize) {
        use Extension::{Base, BoolThen, Unary};
        use Token::*;
        let span = tokens.span(index);
        match (tokens.kinds[index], tokens.word(index)) {
            (Bool | True | False, _) | (Name, b"inputb") => {
                self.add(BoolThen, span, "the type `bool`", "use the ints 0 and 1")
            }
            (Not | And | Or, _) => {
                self.add(BoolThen, span, "a logical operator", "put one `if` inside another")
            }
            (PlusAssign | MinusAssign | StarAssign | SlashAssign, _) => self.add(
                Unary,
                span,
                "a compound assignment",
                "write it in full, as in `x = x + 1`",
            ),
            (Number, word) if word.contains(&b'_') => {
                self.add(Base, span, "`_` in a number", "leave it out")
            }
            (Number, [b'0', second, ..]) if !b".eE".contains(second) => {
                self.add(Base, span, "an int in another base", "write it in decimal")
            }
            _ => {}
        }
    }

    fn line_break(&mut self, tokens: &Tokens<Token>, index: usize) {
        let kind = tokens.kinds[index];
        let is_inside =
            kind.is_binary_operator() || matches!(kind, Token::Not | Token::Open | Token::Comma);
        if is_inside && tokens.follows_skipped_line_end(index + 1) {
            self.add(Extension::FunExp, tokens.span(index), "a line break here", "join the lines");
        }
    }

    fn function(&mut self, function: &ast::Function) {
        if let Some(named) = function.results.iter().find(|result| result.name.is_some()) {
            self.add(Extension::MultiVal, named.span, "a named result", "write only its type");
        }
        function.body.visit(&mut |statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &ast::Statement) {
        match statement.kind {
            StatementKind::Call(call)
            | StatementKind::Assign(_, &[Expression { kind: ExpressionKind::Call(call), .. }]) => {
                self.arguments(call)
            }
            StatementKind::If { arms, otherwise } => {
                if let Some((second, _)) = arms.get(1) {
                    let help = "put the second `if` into the block of `else`";
                    self.add(Extension::BoolThen, second.span, "`else if`", help);
                } else if otherwise.is_none() {
                    let span = arms[0].1.span.last_byte();
                    self.add(
                        Extension::BoolThen,
                        span,
                        "`if` without `else`",
                        "add an empty `else`",
                    );
                }
                arms.iter().for_each(|(condition, _)| self.condition(condition));
            }
            StatementKind::For(header) => self.condition(&header.condition),
            kind => {
                if let StatementKind::Define([first, .., last], _) = kind {
                    let span = first.span.to(last.span);
                    let help = "define each name in a separate statement";
                    self.add(Extension::MultiVal, span, "`:=` with several names", help);
                }
                statement.expressions().into_iter().for_each(|value| self.expression(value));
            }
        }
    }

    /// Visits a condition, which is the only place where the base language allows a comparison.
    fn condition(&mut self, condition: &Expression) {
        match condition.kind {
            ExpressionKind::Parentheses(inner) => self.condition(inner),
            ExpressionKind::Binary(Operator::Compare(_), operands) => {
                operands.iter().for_each(|operand| self.expression(operand))
            }
            _ => self.expression(condition),
        }
    }

    fn arguments(&mut self, call: &ast::Call) {
        for argument in call.arguments {
            // A nested call is reported by `expression`, so it is not reported here too.
            use ExpressionKind::{Call, Literal, Name};
            if !matches!(argument.kind, Literal(_) | Name(_) | Call(_)) {
                let help = "put its value in a variable first";
                self.add(Extension::FunExp, argument.span, "an expression as an argument", help);
            }
            self.expression(argument);
        }
    }

    fn expression(&mut self, expression: &Expression) {
        let span = expression.span;
        match expression.kind {
            ExpressionKind::Call(call) => {
                let help = "make the call the whole right side of `=`";
                self.add(Extension::FunExp, span, "a call in this place", help);
                return descend(|| self.arguments(call));
            }
            ExpressionKind::Prefix(Prefix::Plus | Prefix::Minus, _) => self.add(
                Extension::Unary,
                span,
                "a unary `+` or `-`",
                "subtract from zero, as in `0 - 1`",
            ),
            ExpressionKind::Binary(Operator::Compare(_), _) => {
                let help = "make it the whole condition of an `if`";
                self.add(Extension::BoolThen, span, "a comparison as a value", help)
            }
            _ => {}
        }
        descend(|| expression.operands().iter().for_each(|operand| self.expression(operand)));
    }
}
