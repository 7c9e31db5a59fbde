//! Warns about a constant coordinate, or a constant argument of `dim`, that is out of range.

use crate::diagnostics::{Code, Diagnostic, Diagnostics, quoted};
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::Arithmetic;
use crate::lang::udf::typed::{Expression, ExpressionKind, Place};
use crate::lang::udf::types::Type;

/// Checks one node, without visiting its operands.
pub(super) fn check(node: &Expression, diagnostics: &mut Diagnostics) {
    match node.kind {
        ExpressionKind::Load(Place::Cell { tensor, coordinates })
        | ExpressionKind::AddressOf(Place::Cell { tensor, coordinates })
        | ExpressionKind::Assign(&Place::Cell { tensor, coordinates }, _) => {
            for (coordinate, &count) in coordinates.iter().zip(tensor.shape()) {
                let label = "the program fails if it gets here";
                check_range("coordinate", label, coordinate, count, tensor, diagnostics);
            }
        }
        ExpressionKind::Dimension(tensor, index) => {
            let label = "`dim` returns -1 for this index";
            let rank = tensor.shape().len() as u32;
            check_range("dimension index", label, index, rank, tensor, diagnostics);
        }
        _ => {}
    }
}

fn check_range(
    noun: &str,
    label: &str,
    index: &Expression,
    count: u32,
    tensor: &Expression,
    diagnostics: &mut Diagnostics,
) {
    let is_outside = |&value: &i32| !(0..i64::from(count)).contains(&value.into());
    let Some(value) = constant(index).filter(is_outside) else { return };
    diagnostics.warning(|| {
        let help = match count {
            0 => "this tensor has no dimensions".into(),
            _ => format!("counting starts at 0, so the largest valid value is {}", count - 1),
        };
        Diagnostic::new(Code::CoordinateOutOfRange, format!("the {noun} {value} is out of range"))
            .label(index.span, label)
            .label(tensor.span, format!("this is {}", quoted(tensor.ty.to_string())))
            .help(help)
    });
}

/// Evaluates `int` arithmetic on literals and tensor shapes. Returns `None` for any other
/// expression, and after overflow or a division by zero.
pub(super) fn constant(value: &Expression) -> Option<i32> {
    descend(|| match value.kind {
        _ if value.ty != Type::Int => None,
        ExpressionKind::Int(number) | ExpressionKind::ShapeConstant(_, number) => Some(number),
        ExpressionKind::Negate(operand) => constant(operand)?.checked_neg(),
        ExpressionKind::Dimension(tensor, index) => {
            let size = tensor.shape().get(usize::try_from(constant(index)?).ok()?)?;
            i32::try_from(*size).ok()
        }
        ExpressionKind::Arithmetic(operator, left, right) => {
            let left = i64::from(constant(left)?);
            let right = i64::from(constant(right)?);
            let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder);
            if divides && right == 0 { None } else { operator.apply(left, right).try_into().ok() }
        }
        _ => None,
    })
}
