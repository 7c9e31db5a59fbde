//! Checks the declarations of globals, functions and locals.

use super::{Binding, Checker, Resolution, ReturnType, messages};
use crate::lang::index::Kind;
use crate::lang::udf::ast::{self, ExpressionKind as Written, Prefix, Qualifier, WrittenType};
use crate::lang::udf::typed::{
    Definition, Expression, ExpressionKind, Place, Statement, Symbol, SymbolIndex,
};
use crate::lang::udf::types::Type;

impl<'a> Checker<'a, '_> {
    pub(super) fn global(&mut self, qualifier: Qualifier, variable: &'a ast::Variable<'a>) {
        let is_forward = qualifier == Qualifier::Forward;
        let checked = match variable.initialiser {
            Some(value) if is_forward => {
                self.fail(|| messages::forward_with("an initialiser", value.span))
            }
            Some(value) if !is_literal(value) => self.fail(|| messages::not_a_literal(value.span)),
            _ => self.variable(variable),
        };
        self.index_global(qualifier, variable, checked.map(|(ty, _)| ty));
        let Some((ty, initialiser)) = checked else {
            return self.bind(variable.name, Resolution::Invalid);
        };
        let definition = (!is_forward).then_some(Definition::Variable(initialiser));
        let is_public = qualifier != Qualifier::Private;
        self.declare(Symbol {
            name: variable.name,
            type_start: variable.written.span.start,
            ty: Some(ty),
            parameters: None,
            is_public,
            definition,
            first_use: None,
        });
    }

    pub(super) fn function(&mut self, qualifier: Qualifier, function: &'a ast::Function<'a>) {
        let ast::Function { result, name, parameters, body } = *function;
        if qualifier == Qualifier::Forward
            && let Some(body) = body
        {
            self.diagnostics.error(|| messages::forward_with("a body", body.span));
        }
        let is_result_valid = result.ty.is_none_or(|ty| self.valid_type(ty, result.span).is_some());
        let types: Vec<_> = parameters
            .iter()
            .map(|parameter| self.variable_type(parameter.written, "a parameter"))
            .collect();
        let valid_types: Option<Vec<_>> = types.iter().copied().collect();
        self.index_function(qualifier, function, result.ty);
        // The function is declared before its body is checked, so that it can call itself.
        let index = match valid_types {
            Some(types) if is_result_valid => self.declare(Symbol {
                name,
                type_start: result.span.start,
                ty: result.ty,
                parameters: Some(self.arena.alloc_slice_copy(&types)),
                is_public: qualifier != Qualifier::Private,
                definition: body.map(|_| Definition::Function(Default::default())),
                first_use: None,
            }),
            _ => {
                self.bind(name, Resolution::Invalid);
                None
            }
        };
        // The body is checked even if the header is invalid, so that its errors are reported too.
        self.scopes.enter_block(body.map_or(name.span, |body| body.span));
        for (parameter, ty) in parameters.iter().zip(types) {
            self.index_local(parameter, Kind::Parameter, ty);
            self.define_local(parameter.name, ty);
        }
        self.return_type =
            result.ty.map_or(ReturnType::Pending(index), |ty| ReturnType::Known(ty, result.span));
        if let Some(body) = body {
            self.body.statements = self.nested_body(body);
            self.body.closing_brace = body.span.last_byte();
        }
        self.scopes.leave();
        let checked = std::mem::take(&mut self.body);
        if let Some(index) = index
            && body.is_some()
        {
            self.symbols[index].definition = Some(Definition::Function(checked));
            // An `auto` function without any `return` is `void`.
            match self.return_type {
                ReturnType::Pending(_) => self.infer_result(Some(index), Type::Void, name.span),
                ReturnType::Invalid => self.bind(name, Resolution::Invalid),
                ReturnType::Known(..) => {}
            }
            if result.ty.is_none() {
                self.index_function(qualifier, function, self.symbols[index].ty);
            }
        }
    }

    /// Sets the inferred return type of an `auto` function.
    pub(super) fn infer_result(
        &mut self,
        function: Option<SymbolIndex>,
        ty: Type<'a>,
        span: crate::source::Span,
    ) {
        self.return_type = ReturnType::Known(ty, span);
        if let Some(index) = function {
            // An earlier declaration may have specified the type, and then the two must agree.
            let declared = *self.symbols[index].ty.get_or_insert(ty);
            if declared != ty {
                let header = self
                    .scopes
                    .find(self.symbols[index].name.text)
                    .map_or(span, |binding| binding.declared_at);
                self.diagnostics.error(|| {
                    messages::mismatch(
                        span,
                        ty,
                        declared,
                        (header, "the return type is declared here"),
                    )
                });
            }
        }
    }

    /// Declares a top-level name, or merges it with earlier declarations. Returns `None` if they
    /// clash.
    fn declare(&mut self, new: Symbol<'a>) -> Option<SymbolIndex> {
        let Some(Binding { resolution: Resolution::Symbol(index), .. }) =
            self.scopes.find(new.name.text)
        else {
            self.bind(new.name, Resolution::Symbol(self.symbols.len()));
            self.symbols.push(new);
            return Some(self.symbols.len() - 1);
        };
        // There may be many declarations but only one definition, and all must agree. An `auto`
        // agrees with any type.
        let old = &mut self.symbols[index];
        if old.definition.is_some() && new.definition.is_some() {
            self.diagnostics.error(|| messages::redeclaration(new.name, old.name.span));
            return None;
        }
        if old.parameters != new.parameters
            || old.ty.zip(new.ty).is_some_and(|(old, new)| old != new)
        {
            self.diagnostics.error(|| messages::conflict(&new, old));
            return None;
        }
        old.ty = old.ty.or(new.ty);
        old.is_public = old.is_public || new.is_public;
        if new.definition.is_some() {
            old.name = new.name;
            old.type_start = new.type_start;
            old.definition = new.definition;
        }
        Some(index)
    }

    /// Checks a local declaration, and returns the assignment of the variable's initial value.
    pub(super) fn local(&mut self, variable: &'a ast::Variable<'a>) -> Option<Statement<'a>> {
        let checked = self.variable(variable);
        self.index_local(variable, Kind::Variable, checked.map(|(ty, _)| ty));
        let place = self.define_local(variable.name, checked.map(|(ty, _)| ty))?;
        let (ty, initialiser) = checked?;
        let value =
            initialiser.unwrap_or(Expression::new(ExpressionKind::Zero, ty, variable.name.span));
        Some(Statement::evaluate(Expression::new(
            ExpressionKind::Assign(self.arena.alloc(place), self.arena.alloc(value)),
            ty,
            variable.span(),
        )))
    }

    fn define_local(&mut self, name: ast::Name<'a>, ty: Option<Type<'a>>) -> Option<Place<'a>> {
        if let Some(Binding { resolution: Resolution::Local(_), declared_at }) =
            self.scopes.find_in_innermost(name.text)
        {
            self.diagnostics.error(|| messages::redeclaration(name, declared_at));
        }
        let local = self.body.locals.len();
        self.bind(name, ty.map_or(Resolution::Invalid, |_| Resolution::Local(local)));
        self.body.locals.push(self.scopes.local(name, ty?));
        Some(Place::Local(local))
    }

    /// Returns a variable's type, and its initialiser converted to that type.
    fn variable(
        &mut self,
        variable: &'a ast::Variable<'a>,
    ) -> Option<(Type<'a>, Option<Expression<'a>>)> {
        // An `auto` variable takes the type of its initialiser.
        if variable.written.ty.is_none()
            && let Some(value) = variable.initialiser
        {
            let value = self.value(value, None)?;
            return Some((value.ty, Some(value)));
        }
        let ty = self.variable_type(variable.written, "a variable without an initialiser")?;
        Some((
            ty,
            variable.initialiser.and_then(|value| {
                self.converted(
                    value,
                    ty,
                    (variable.written.span, "the variable is declared with this type"),
                )
            }),
        ))
    }

    /// Checks that `written` is a valid type for a variable or parameter, so neither `auto` nor
    /// `void`. `description` names what is being declared, for the error about `auto`.
    fn variable_type(&mut self, written: WrittenType<'a>, description: &str) -> Option<Type<'a>> {
        match written.ty {
            None => self.fail(|| messages::misplaced_auto(description, written.span)),
            Some(Type::Void) => self.fail(|| messages::void_variable(written.span)),
            Some(ty) => self.valid_type(ty, written.span),
        }
    }
}

fn is_literal(value: &ast::Expression) -> bool {
    match value.kind {
        Written::Int(_) | Written::Real(_) | Written::String(_) | Written::Null => true,
        Written::Prefix(Prefix::Plus | Prefix::Minus, number) => {
            matches!(number.kind, Written::Int(_) | Written::Real(_))
        }
        Written::Tensor(items) => items.iter().all(is_literal),
        _ => false,
    }
}
