//! Builds the diagnostics for the checker's errors.

use crate::diagnostics::{Code, Diagnostic, Edit, count_of, quoted};
use crate::lang::udf::ast::{Name, Operator};
use crate::lang::udf::typed::{Expression, Symbol};
use crate::lang::udf::types::{MAX_CELLS, Type, cell_count};
use crate::source::Span;

/// The span that causes a type to be expected, and the label to show there.
pub(super) type TypeOrigin = (Span, &'static str);

fn quoted_type(ty: Type) -> String {
    quoted(ty.to_string())
}

fn label_type(diagnostic: Diagnostic, value: &Expression) -> Diagnostic {
    diagnostic.label(value.span, format!("this is {}", quoted_type(value.ty)))
}

pub(super) fn redeclaration(name: Name, first: Span) -> Diagnostic {
    Diagnostic::new(Code::Redefinition, format!("{} is defined twice", quoted(name.text)))
        .label(name.span, "defined again here")
        .label(first, "first defined here")
        .help("choose another name, or remove one")
}

pub(super) fn conflict(new: &Symbol, old: &Symbol) -> Diagnostic {
    Diagnostic::new(
        Code::ConflictingDeclaration,
        format!("{} is declared with two types", quoted(new.name.text)),
    )
    .label(new.name.span, format!("here it is {}", quoted(new.type_text())))
    .label(old.name.span, format!("here it is {}", quoted(old.type_text())))
    .help("make the declarations agree")
}

fn invalid_declaration(
    message: impl Into<String>,
    span: Span,
    label: &str,
    help: &str,
) -> Diagnostic {
    Diagnostic::new(Code::InvalidDeclaration, message).label(span, label).help(help)
}

pub(super) fn forward_with(what: &str, span: Span) -> Diagnostic {
    invalid_declaration(
        format!("a `forward` declaration cannot have {what}"),
        span,
        "this makes it a definition",
        "remove this, or write `public` instead of `forward`",
    )
}

pub(super) fn not_a_literal(span: Span) -> Diagnostic {
    invalid_declaration(
        "a global's initialiser must be a literal",
        span,
        "this is not a literal",
        "assign the value at the start of `udf` instead",
    )
}

pub(super) fn misplaced_auto(what: &str, span: Span) -> Diagnostic {
    invalid_declaration(
        format!("{what} cannot be `auto`"),
        span,
        "the type cannot be inferred here",
        "write the type",
    )
}

pub(super) fn void_variable(span: Span) -> Diagnostic {
    invalid_declaration(
        "only a function's result can be `void`",
        span,
        "`void` has no values",
        "write another type",
    )
}

pub(super) fn misplaced_declaration(span: Span, first_statement: Option<Span>) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code::MisplacedStatement, "a declaration must be at the start of a block")
            .label(span, "declared here");
    match first_statement {
        Some(first) => diagnostic
            .label(first, "the statements begin here")
            .help("move the declaration above the first statement"),
        None => diagnostic.help("put it between `{` and `}`"),
    }
}

pub(super) fn not_last(jump: Span, next: Span) -> Diagnostic {
    Diagnostic::new(
        Code::MisplacedStatement,
        "`break`, `continue` and `return` must be last in their block",
    )
    .label(jump, "this leaves the block")
    .label(next, "so this can never run")
    .help("remove what follows it")
}

pub(super) fn outside_loop(span: Span) -> Diagnostic {
    Diagnostic::new(Code::MisplacedStatement, "`break` and `continue` must be inside a `for`")
        .label(span, "there is no loop around this")
        .help("to leave the function, write `return`")
}

pub(super) fn wrong_return(statement: Span, result: Type, type_origin: Span) -> Diagnostic {
    let (label, help) = if result == Type::Void {
        ("this returns a value", "write `return;`")
    } else {
        ("this returns no value", "write a value after `return`")
    };
    Diagnostic::new(Code::ValueCount, format!("the function returns {}", quoted_type(result)))
        .label(statement, label)
        .label(type_origin, "the return type comes from here")
        .help(help)
}

pub(super) fn mismatch(
    span: Span,
    found: Type,
    expected: Type,
    (type_origin, why): TypeOrigin,
) -> Diagnostic {
    let help = match (found, expected) {
        (Type::Real, Type::Int) => {
            "use `real` on both sides: a real never converts to an int".into()
        }
        (Type::Int, _) if expected.is_pointer() => "for a null pointer, write `nullptr`".into(),
        (Type::Tensor(from), Type::Tensor(to)) if cell_count(from) == cell_count(to) => {
            "change the shape with `.reshape(…)`".into()
        }
        _ => format!("write a value of type {}", quoted_type(expected)),
    };
    let code = if found.is_tensor() && expected.is_tensor() {
        Code::ShapeMismatch
    } else {
        Code::TypeMismatch
    };
    Diagnostic::new(
        code,
        format!("expected {}, found {}", quoted_type(expected), quoted_type(found)),
    )
    .label(span, format!("this is {}", quoted_type(found)))
    .label(type_origin, why)
    .help(help)
}

/// Builds the type mismatch for a place whose address would have had the expected type.
pub(super) fn address_wanted(
    value: &Expression,
    expected: Type,
    type_origin: TypeOrigin,
) -> Diagnostic {
    mismatch(value.span, value.ty, expected, type_origin).help_with(
        "to take its address, put `?` after it, as in `x?`",
        Edit::insert(value.span.end, "?"),
    )
}

/// Returns whether the shape `declared` has the same digits as `other` but one `,` fewer, like
/// `2,32` for `2,3,2`.
pub(super) fn lacks_comma(declared: Type, other: Type) -> bool {
    let (Type::Tensor(declared), Type::Tensor(other)) = (declared, other) else { return false };
    let digits = |shape: &[u32]| shape.iter().map(u32::to_string).collect::<String>();
    declared.len() + 1 == other.len() && digits(declared) == digits(other)
}

pub(super) fn comma_in_shape(declaration: Span, declared: Type, value: &Expression) -> Diagnostic {
    let message = format!("expected {}, found {}", quoted_type(declared), quoted_type(value.ty));
    let diagnostic = Diagnostic::new(Code::ShapeMismatch, message)
        .label(declaration, "a `,` seems to be missing in this variable's shape");
    label_type(diagnostic, value).help(format!("declare it as {}", quoted_type(value.ty)))
}

/// Builds the error "`T` cannot `what`", where `T` is the type of `value`.
pub(super) fn invalid_operand(value: &Expression, what: &str, help: &str) -> Diagnostic {
    label_type(
        Diagnostic::new(Code::InvalidOperand, format!("{} cannot {what}", quoted_type(value.ty))),
        value,
    )
    .help(help)
}

pub(super) fn not_indexable(value: &Expression) -> Diagnostic {
    let help = match value.ty {
        Type::Tensor(_) => "for a tensor's cell, write `t@(i)`",
        Type::Generic => "assign it to a typed pointer, such as a `ptr<int>`, and index that",
        _ => "write a pointer",
    };
    invalid_operand(value, "be indexed", help)
}

fn two_operands(code: Code, symbol: &str, left: &Expression, right: &Expression) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        code,
        format!(
            "cannot apply `{symbol}` to {} and {}",
            quoted_type(left.ty),
            quoted_type(right.ty)
        ),
    );
    label_type(label_type(diagnostic, right), left)
}

pub(super) fn operands(operator: Operator, left: &Expression, right: &Expression) -> Diagnostic {
    let allowed = match operator {
        Operator::REMAINDER | Operator::And | Operator::Or => "two ints",
        _ if operator.is_equality() => "two numbers, two tensors, or two pointers to the same type",
        Operator::Compare(_) => "two numbers",
        Operator::ADD | Operator::SUBTRACT => "numbers, tensors, or a pointer and an int",
        Operator::Arithmetic(_) => "numbers or tensors",
    };
    let diagnostic = two_operands(Code::InvalidOperand, operator.symbol(), left, right);
    if operator == Operator::ADD && [left.ty, right.ty].contains(&Type::String) {
        diagnostic.help(
            r#"strings cannot be joined; to print both, list them as in `writeln "n is ", n;`"#,
        )
    } else {
        diagnostic.help(format!("this operator needs {allowed}"))
    }
}

pub(super) fn shapes(
    symbol: &str,
    left: &Expression,
    right: &Expression,
    help: &str,
) -> Diagnostic {
    two_operands(Code::ShapeMismatch, symbol, left, right).help(help)
}

pub(super) fn not_a_place(span: Span, is_parenthesised: bool) -> Diagnostic {
    Diagnostic::new(
        Code::InvalidTarget,
        "only a variable, `p[i]` or `t@(…)` can be assigned to or have an address",
    )
    .label(span, "this is a temporary value")
    .help(if is_parenthesised {
        "remove the parentheses"
    } else {
        "store it in a variable first; to compare, write `==`"
    })
}

pub(super) fn function_as_variable(name: Name, declared_at: Span) -> Diagnostic {
    Diagnostic::new(
        Code::FunctionAsVariable,
        format!("{} is a function, not a variable", quoted(name.text)),
    )
    .label(name.span, "a function can only be called")
    .label(declared_at, "declared here")
    .help(format!("call it: {}", quoted(format!("{}(…)", name.text))))
}

pub(super) fn not_a_function(name: Name, declared_at: Span) -> Diagnostic {
    Diagnostic::new(
        Code::NotAFunction,
        format!("{} is a variable, not a function", quoted(name.text)),
    )
    .label(name.span, "called here")
    .label(declared_at, "the variable is declared here")
    .help("if it hides a function, rename the variable")
}

pub(super) fn argument_count(
    name: Name,
    call: Span,
    parameters: &[Type],
    given: usize,
    declared_at: Span,
) -> Diagnostic {
    let types: Vec<_> = parameters.iter().map(Type::to_string).collect();
    Diagnostic::new(
        Code::ArgumentCount,
        format!("{} takes {}", quoted(name.text), count_of(parameters.len(), "argument")),
    )
    .label(call, format!("this call has {given}"))
    .label(declared_at, "declared here")
    .help(format!("call it as {}", quoted(format!("{}({})", name.text, types.join(", ")))))
}

pub(super) fn unknown_result(name: Name, declared_at: Span) -> Diagnostic {
    Diagnostic::new(
        Code::UnknownResultType,
        format!("the return type of {} is not known yet", quoted(name.text)),
    )
    .label(name.span, "this call comes before its first `return`")
    .label(declared_at, "declared `auto` here")
    .help("write the return type instead of `auto`")
}

pub(super) fn invalid_shape(ty: Type, cells: u64, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::InvalidShape,
        format!("{} has {} cells", quoted_type(ty), if cells == 0 { "no" } else { "too many" }),
    )
    .label(span, "this shape is not allowed")
    .help(format!("use a shape with 1 to {MAX_CELLS} cells in total"))
}

pub(super) fn size_overflow(value: &Expression, size: u64) -> Diagnostic {
    label_type(
        Diagnostic::new(
            Code::InvalidShape,
            format!("the size, {size} bytes, does not fit in an `int`"),
        ),
        value,
    )
    .help("write `.capacity` for the number of cells")
}

/// Builds the error for two items with different shapes, each given innermost dimension first.
pub(super) fn ragged(items: [(Span, &Vec<u32>); 2]) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code::ShapeMismatch, "the items of a tensor literal have different shapes")
            .help("give every item the same shape");
    items.into_iter().fold(diagnostic, |diagnostic, (span, reversed)| {
        let shape: Vec<u32> = reversed.iter().rev().copied().collect();
        diagnostic.label(
            span,
            format!(
                "this is {}",
                if shape.is_empty() {
                    "a number".into()
                } else {
                    quoted_type(Type::Tensor(&shape))
                }
            ),
        )
    })
}

pub(super) fn coordinate_count(tensor: &Expression, coordinates: Span, given: usize) -> Diagnostic {
    let needed = count_of(tensor.shape().len(), "coordinate");
    let diagnostic =
        Diagnostic::new(Code::ShapeMismatch, format!("{} takes {needed}", quoted_type(tensor.ty)))
            .label(coordinates, format!("{given} given"));
    label_type(diagnostic, tensor).help(if tensor.shape().is_empty() {
        "write `.reshape(1)@(0)`".into()
    } else {
        format!("write {needed}")
    })
}

pub(super) fn reshape(tensor: &Expression, shape: &[u32], span: Span) -> Diagnostic {
    let cells = cell_count(tensor.shape());
    let to = quoted_type(Type::Tensor(shape));
    let diagnostic = Diagnostic::new(
        Code::ShapeMismatch,
        format!("cannot reshape {} to {to}", quoted_type(tensor.ty)),
    )
    .label(span, format!("{to} has {} cells", cell_count(shape)));
    label_type(diagnostic, tensor).help(format!("write dimensions whose product is {cells}"))
}
