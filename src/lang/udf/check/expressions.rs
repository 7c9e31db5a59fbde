//! Checks expressions: names, calls, assignments and conversions.

use super::messages::TypeOrigin;
use super::{Checker, NameUsage, Resolution, messages};
use crate::lang::syntax::descend;
use crate::lang::udf::ast::{self, ExpressionKind as Written, Suffix};
use crate::lang::udf::typed::{Expression, ExpressionKind, Place};
use crate::lang::udf::types::{Type, cell_count};
use crate::source::Span;

/// Converts an `int` to a `real`, and returns any other value unchanged. A literal is folded, so
/// that it can still initialise a global.
pub(super) fn to_real<'a>(arena: &'a bumpalo::Bump, value: Expression<'a>) -> Expression<'a> {
    let kind = match (value.ty, value.kind) {
        (Type::Int, ExpressionKind::Int(number)) => ExpressionKind::Real(number.into()),
        (Type::Int, _) => ExpressionKind::ToReal(arena.alloc(value)),
        _ => return value,
    };
    Expression::new(kind, Type::Real, value.span)
}

impl<'a> Checker<'a, '_> {
    /// Checks an expression, and converts it implicitly to the type `wanted`.
    pub(super) fn converted(
        &mut self,
        written: &'a ast::Expression<'a>,
        wanted: Type<'a>,
        type_origin: TypeOrigin,
    ) -> Option<Expression<'a>> {
        let value = self.value(written, Some(wanted))?;
        self.convert(value, wanted, type_origin)
    }

    fn convert(
        &mut self,
        value: Expression<'a>,
        wanted: Type<'a>,
        type_origin: TypeOrigin,
    ) -> Option<Expression<'a>> {
        // A generic pointer converts to an int, but `nullptr` and `objects` do not.
        let is_untyped_pointer =
            matches!(value.kind, ExpressionKind::Zero | ExpressionKind::Objects(_));
        match (value.ty, wanted) {
            (found, _) if found == wanted || found.is_compatible_pointer(wanted) => {
                Some(Expression { ty: wanted, ..value })
            }
            (Type::Int, Type::Real) => Some(to_real(self.arena, value)),
            (Type::Generic, Type::Int) if !is_untyped_pointer => Some(Expression::new(
                ExpressionKind::ToInt(self.arena.alloc(value)),
                wanted,
                value.span,
            )),
            (found, Type::Pointer(&element))
                if found == element && matches!(value.kind, ExpressionKind::Load(_)) =>
            {
                self.fail(|| messages::address_wanted(&value, wanted, type_origin))
            }
            (found, _) => self.fail(|| messages::mismatch(value.span, found, wanted, type_origin)),
        }
    }

    /// Checks an expression that must be an `int` without conversion, such as an index or a count.
    pub(super) fn integer(
        &mut self,
        written: &'a ast::Expression<'a>,
        role: &str,
    ) -> Option<Expression<'a>> {
        let value = self.value(written, None)?;
        if value.ty == Type::Int {
            Some(value)
        } else {
            self.fail(|| messages::invalid_operand(&value, &format!("be {role}"), "write an `int`"))
        }
    }

    /// Checks an expression that must have a value, so it rejects a call of a `void` function.
    pub(super) fn value(
        &mut self,
        written: &'a ast::Expression<'a>,
        wanted: Option<Type<'a>>,
    ) -> Option<Expression<'a>> {
        let value = self.expression(written, wanted)?;
        if value.ty == Type::Void {
            self.fail(|| {
                messages::invalid_operand(
                    &value,
                    "be used as a value",
                    "make the call a statement of its own",
                )
            })
        } else {
            Some(value)
        }
    }

    /// Checks an expression. `wanted` only determines the types of `input` and `objects`, and
    /// causes no conversion.
    pub(super) fn expression(
        &mut self,
        written: &'a ast::Expression<'a>,
        wanted: Option<Type<'a>>,
    ) -> Option<Expression<'a>> {
        let (kind, ty) = descend(|| self.kind_and_type(written, wanted))?;
        self.index_expression(written.span, ty);
        Some(Expression::new(kind, ty, written.span))
    }

    fn kind_and_type(
        &mut self,
        written: &'a ast::Expression<'a>,
        wanted: Option<Type<'a>>,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        let arena = self.arena;
        Some(match written.kind {
            Written::Int(number) => (ExpressionKind::Int(number), Type::Int),
            Written::Real(number) => (ExpressionKind::Real(number), Type::Real),
            Written::String(bytes) => (ExpressionKind::String(bytes), Type::String),
            Written::Null => (ExpressionKind::Zero, Type::Generic),
            Written::Input => {
                (ExpressionKind::Input, wanted.filter(|&ty| ty == Type::Real).unwrap_or(Type::Int))
            }
            Written::Parentheses(inner) => {
                self.expression(inner, wanted).map(|inner| (inner.kind, inner.ty))?
            }
            Written::Name(_) | Written::Suffix(_, Suffix::Index(_) | Suffix::Cell(_)) => {
                self.place(written).map(|(place, ty, _)| (ExpressionKind::Load(place), ty))?
            }
            Written::Suffix(target, Suffix::Address) => self
                .place(target)
                .map(|(place, ty, _)| (ExpressionKind::AddressOf(place), ty.pointer(arena)))?,
            Written::Suffix(tensor, member) => self.member(tensor, member, written.span)?,
            Written::Assign(target, value) => {
                // The value is checked even if the target is invalid.
                let Some((place, ty, type_origin)) = self.place(target) else {
                    return self.expression(value, None).and(None);
                };
                let value = self.value(value, Some(ty))?;
                if let Written::Name(name) = target.kind
                    && messages::lacks_comma(ty, value.ty)
                {
                    // The declaration has a typo, so later uses of the variable should not be
                    // errors.
                    self.bind(name, Resolution::Invalid);
                    return self.fail(|| messages::comma_in_shape(type_origin.0, ty, &value));
                }
                let value = self.convert(value, ty, type_origin)?;
                (ExpressionKind::Assign(arena.alloc(place), arena.alloc(value)), ty)
            }
            Written::Call(name, arguments) => self.call(name, arguments, written.span)?,
            Written::Objects(count) => {
                self.body.uses_objects = true;
                (
                    ExpressionKind::Objects(arena.alloc(self.integer(count, "a count")?)),
                    wanted.filter(|ty| ty.is_pointer()).unwrap_or(Type::Generic),
                )
            }
            Written::SizeOf(operand) => (ExpressionKind::Int(self.size_of(operand)?), Type::Int),
            Written::Tensor(items) => self.tensor_literal(items, written.span)?,
            Written::Prefix(operator, operand) => self.prefix(operator, operand)?,
            Written::Binary(operator, left, right) => self.binary(operator, left, right)?,
            Written::Contract(left, right) => self.contraction(left, right)?,
        })
    }

    /// Returns the value of `sizeof`, which uses the sizes of the course's 32-bit machine.
    fn size_of(&mut self, operand: &'a ast::Expression<'a>) -> Option<i32> {
        let value = self.value(operand, None)?;
        self.body.sizeof_operands.push(value);
        let size = match value.ty {
            Type::Real => 8,
            Type::Tensor(shape) => 8 * cell_count(shape),
            _ => 4,
        };
        i32::try_from(size).ok().or_else(|| self.fail(|| messages::size_overflow(&value, size)))
    }

    fn place(
        &mut self,
        written: &'a ast::Expression<'a>,
    ) -> Option<(Place<'a>, Type<'a>, TypeOrigin)> {
        let arena = self.arena;
        match written.kind {
            Written::Name(name) => {
                let binding = self.resolve(name, NameUsage::Variable)?;
                let type_origin = (binding.declared_at, "the variable is declared here");
                match binding.resolution {
                    Resolution::Local(local) => {
                        Some((Place::Local(local), self.body.locals[local].ty, type_origin))
                    }
                    Resolution::Symbol(index) if self.symbols[index].parameters.is_none() => {
                        Some((Place::Global(index), self.symbols[index].ty?, type_origin))
                    }
                    Resolution::Symbol(_) => {
                        self.fail(|| messages::function_as_variable(name, binding.declared_at))
                    }
                    Resolution::Invalid => None,
                }
            }
            Written::Suffix(pointer, Suffix::Index(index)) => {
                let pointer = self.value(pointer, None);
                let index = self.integer(index, "an index");
                let pointer = pointer?;
                let Type::Pointer(element) = pointer.ty else {
                    return self.fail(|| messages::not_indexable(&pointer));
                };
                Some((
                    Place::Element { pointer: arena.alloc(pointer), index: arena.alloc(index?) },
                    *element,
                    (written.span, "this is assigned to"),
                ))
            }
            Written::Suffix(tensor, Suffix::Cell(coordinates)) => Some((
                self.cell(tensor, coordinates)?,
                Type::Real,
                (written.span, "this is assigned to"),
            )),
            _ => self.fail(|| {
                messages::not_a_place(written.span, written.without_parentheses().is_place())
            }),
        }
    }

    fn call(
        &mut self,
        name: ast::Name<'a>,
        arguments: &'a [ast::Expression<'a>],
        span: Span,
    ) -> Option<(ExpressionKind<'a>, Type<'a>)> {
        let callee = self.callee(name, arguments, span);
        let Some((index, parameters, declared_at)) = callee else {
            for argument in arguments {
                self.expression(argument, None);
            }
            return None;
        };
        let type_origin = (declared_at, "the function is declared here");
        let arguments: Vec<_> = arguments
            .iter()
            .zip(parameters)
            .map(|(argument, &ty)| self.converted(argument, ty, type_origin))
            .collect();
        let result = match (self.symbols[index].ty, self.return_type) {
            // An `auto` function's result type is unknown until its first `return`. If that
            // `return` was invalid, an error has already been reported.
            (None, super::ReturnType::Invalid) => None,
            (result, _) => {
                result.or_else(|| self.fail(|| messages::unknown_result(name, declared_at)))
            }
        };
        // A call with an invalid argument is never compiled, but its result type is still known.
        let arguments: Vec<_> = arguments.into_iter().flatten().collect();
        Some((ExpressionKind::Call(index, self.arena.alloc_slice_copy(&arguments)), result?))
    }

    fn callee(
        &mut self,
        name: ast::Name<'a>,
        arguments: &[ast::Expression],
        call: Span,
    ) -> Option<(usize, &'a [Type<'a>], Span)> {
        let binding = self.resolve(name, NameUsage::Callee)?;
        match binding.resolution {
            Resolution::Symbol(index) if let Some(parameters) = self.symbols[index].parameters => {
                let given = arguments.len();
                if parameters.len() != given {
                    let has_lost_comma = |argument: &ast::Expression| matches!(argument.kind, Written::Name(name) if self.scopes.joined_in(name.text).is_some());
                    // If a missing comma has joined two names, that is reported for the argument
                    // instead.
                    if arguments.iter().any(has_lost_comma) {
                        return None;
                    }
                    return self.fail(|| {
                        messages::argument_count(name, call, parameters, given, binding.declared_at)
                    });
                }
                Some((index, parameters, binding.declared_at))
            }
            Resolution::Invalid => None,
            _ => self.fail(|| messages::not_a_function(name, binding.declared_at)),
        }
    }
}
