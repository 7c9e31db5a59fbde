//! The typed tree of one file, in which names are resolved and every conversion is explicit.

use crate::lang::syntax::scopes::Declared;
use smallvec::{SmallVec, smallvec};

use super::ast::Name;
use super::types::Type;
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::source::Span;

/// An index into [`File::symbols`].
pub(crate) type SymbolIndex = usize;
/// An index into [`Body::locals`].
pub(crate) type Local = usize;

pub(crate) struct File<'a> {
    pub symbols: Vec<Symbol<'a>>,
}

/// A global variable or a function, with all its declarations merged.
pub(crate) struct Symbol<'a> {
    /// The name in the definition, or in the first declaration if there is no definition.
    pub name: Name<'a>,
    /// The source offset of the type that precedes `name`.
    pub type_start: u32,
    /// The variable's type or the function's result type, or `None` for an `auto` not yet inferred.
    pub ty: Option<Type<'a>>,
    /// The parameter types of a function, or `None` for a variable.
    pub parameters: Option<&'a [Type<'a>]>,
    /// Whether any declaration is `public` or `forward`.
    pub is_public: bool,
    pub definition: Option<Definition<'a>>,
    pub first_use: Option<Span>,
}

impl Symbol<'_> {
    /// Returns the type as text, such as `real` or `int(real, string)`. Object files store this.
    pub fn type_text(&self) -> String {
        let ty = self.ty.map_or("auto".into(), |ty| ty.to_string());
        let parameters = self
            .parameters
            .map(|types| types.iter().map(Type::to_string).collect::<Vec<_>>().join(", "));
        parameters.map_or(ty.clone(), |parameters| format!("{ty}({parameters})"))
    }
}

pub(crate) enum Definition<'a> {
    /// A global variable with its initialiser, if any: a literal, or a tensor literal of literals.
    Variable(Option<Expression<'a>>),
    Function(Body<'a>),
}

#[derive(Default)]
pub(crate) struct Body<'a> {
    /// The parameters, followed by the local variables.
    pub locals: Vec<Declared<'a, Type<'a>>>,
    pub statements: &'a [Statement<'a>],
    pub uses_objects: bool,
    /// The operands of `sizeof`, which are never evaluated.
    pub sizeof_operands: Vec<Expression<'a>>,
    pub closing_brace: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum StatementKind<'a> {
    Evaluate(Expression<'a>),
    Write(Expression<'a>),
    Break,
    Continue,
    Return(Option<Expression<'a>>),
    If {
        arms: &'a [(Expression<'a>, &'a [Statement<'a>])],
        otherwise: &'a [Statement<'a>],
    },
    /// A loop, without its first clause, which becomes separate statements before it. All the
    /// `conditions` are evaluated, but only the last one decides whether the loop continues.
    For {
        conditions: &'a [Expression<'a>],
        steps: &'a [Expression<'a>],
        body: &'a [Statement<'a>],
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub ty: Type<'a>,
    pub span: Span,
    /// Whether the expression contains a call, an assignment or `input`, and so may have side
    /// effects.
    pub has_effects: bool,
}

type Operand<'a> = &'a Expression<'a>;

#[derive(Clone, Copy)]
pub(crate) enum ExpressionKind<'a> {
    Int(i32),
    Real(f64),
    String(&'a [u8]),
    /// The zero value of the expression's type. For a tensor type, this is a new tensor of zeros.
    Zero,
    Input,
    Load(Place<'a>),
    AddressOf(Place<'a>),
    Assign(&'a Place<'a>, Operand<'a>),
    Call(SymbolIndex, &'a [Expression<'a>]),
    ToReal(Operand<'a>),
    /// The low 32 bits of a pointer.
    ToInt(Operand<'a>),
    Negate(Operand<'a>),
    /// Arithmetic on two ints or two reals, or cell by cell if at least one operand is a tensor.
    Arithmetic(Arithmetic, Operand<'a>, Operand<'a>),
    Compare(Relation, Operand<'a>, Operand<'a>),
    Not(Operand<'a>),
    And(Operand<'a>, Operand<'a>),
    Or(Operand<'a>, Operand<'a>),
    /// A pointer plus or minus an int, an int plus a pointer, or a pointer minus a pointer.
    PointerArithmetic(Arithmetic, Operand<'a>, Operand<'a>),
    Objects(Operand<'a>),
    /// A tensor literal, with its cells in row-major order.
    Tensor(&'a [Expression<'a>]),
    Contract(Operand<'a>, Operand<'a>),
    /// `.reshape`: a copy of the cells. The new shape is in the type of the expression.
    Copy(Operand<'a>),
    Dimensions(Operand<'a>),
    Dimension(Operand<'a>, Operand<'a>),
    /// `.rank` or `.capacity`: evaluates the tensor, and yields a constant known from its type.
    ShapeConstant(Operand<'a>, i32),
}

#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    Local(Local),
    Global(SymbolIndex),
    Element { pointer: Operand<'a>, index: Operand<'a> },
    Cell { tensor: Operand<'a>, coordinates: &'a [Expression<'a>] },
}

impl<'a> Statement<'a> {
    pub fn evaluate(expression: Expression<'a>) -> Self {
        Self { kind: StatementKind::Evaluate(expression), span: expression.span }
    }

    pub fn write(item: Expression<'a>) -> Self {
        Self { kind: StatementKind::Write(item), span: item.span }
    }
}

impl<'a> ExpressionKind<'a> {
    pub fn for_each_operand(self, mut visit: impl FnMut(Operand<'a>)) {
        use ExpressionKind::*;
        match self {
            Int(_) | Real(_) | String(_) | Zero | Input => {}
            Load(place) | AddressOf(place) => place.for_each_operand(visit),
            Assign(place, value) => {
                place.for_each_operand(&mut visit);
                visit(value);
            }
            Call(_, items) | Tensor(items) => items.iter().for_each(visit),
            Arithmetic(_, left, right)
            | Compare(_, left, right)
            | PointerArithmetic(_, left, right)
            | And(left, right)
            | Or(left, right)
            | Contract(left, right)
            | Dimension(left, right) => [left, right].into_iter().for_each(visit),
            ToReal(only)
            | ToInt(only)
            | Negate(only)
            | Not(only)
            | Objects(only)
            | Copy(only)
            | Dimensions(only)
            | ShapeConstant(only, _) => visit(only),
        }
    }
}

impl<'a> Place<'a> {
    fn for_each_operand(self, visit: impl FnMut(Operand<'a>)) {
        match self {
            Place::Local(_) | Place::Global(_) => {}
            Place::Element { pointer, index } => [pointer, index].into_iter().for_each(visit),
            Place::Cell { tensor, coordinates } => {
                std::iter::once(tensor).chain(coordinates).for_each(visit)
            }
        }
    }
}

impl<'a> Expression<'a> {
    pub fn new(kind: ExpressionKind<'a>, ty: Type<'a>, span: Span) -> Self {
        let mut has_effects = matches!(
            kind,
            ExpressionKind::Input | ExpressionKind::Assign(..) | ExpressionKind::Call(..)
        );
        kind.for_each_operand(|operand| has_effects |= operand.has_effects);
        Self { kind, ty, span, has_effects }
    }

    /// Returns this expression and all the expressions nested in it.
    pub fn subexpressions(&'a self) -> impl Iterator<Item = &'a Self> {
        let mut pending: SmallVec<[&Self; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            node.kind.for_each_operand(|operand| pending.push(operand));
            Some(node)
        })
    }

    /// Returns the shape of a tensor, or an empty slice for any other type.
    pub fn shape(&self) -> &'a [u32] {
        if let Type::Tensor(shape) = self.ty { shape } else { &[] }
    }
}
