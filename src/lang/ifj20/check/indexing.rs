//! Fills the editor's index during checking. These methods do nothing if no index was requested.

use super::{Binding, Checker};
use crate::lang::ifj20::ast::{Field, Function, Name, Skipped, Type};
use crate::lang::ifj20::typed::{BUILTINS, Builtin};
use crate::lang::index::{
    Definition, Expression, Header, Hint, Index, Kind, Linkage, ReferenceKind, TO_THE_END,
};
use crate::source::Span;

pub(super) fn built_ins() -> Index {
    let mut index = Index::default();
    for (name, builtin, types, results) in BUILTINS {
        let (names, description) = describe(builtin);
        let parameters = match builtin {
            Builtin::Print => vec!["values…".into()],
            _ => names.iter().zip(types).map(|(name, ty)| format!("{name} {ty}")).collect(),
        };
        let header = header(name, parameters, results.iter().map(Type::to_string).collect());
        index.define(Definition::built_in(name, Kind::Function, header, description));
    }
    index
}

/// Returns the parameter names and the description of a built-in function.
fn describe(builtin: Builtin) -> (&'static [&'static str], &'static str) {
    match builtin {
        Builtin::Print => (&[], "Writes any values, with nothing between them."),
        Builtin::Input(_) => {
            (&[], "Reads a line. The second result is 1 if that fails, and otherwise 0.")
        }
        Builtin::IntToFloat => (&["i"], "Converts an int to a float."),
        Builtin::FloatToInt => (&["f"], "Converts a float to an int, rounding towards zero."),
        Builtin::Length => (&["s"], "Returns the number of bytes in `s`."),
        Builtin::Substring => (
            &["s", "i", "n"],
            "Returns at most `n` bytes of `s`, starting at index `i`. The second result is 1 if `i` is outside `s`, or `n` is negative.",
        ),
        Builtin::ByteAt => (
            &["s", "i"],
            "Returns the byte at index `i`. The second result is 1 if `i` is outside `s`.",
        ),
        Builtin::FromByte => (
            &["i"],
            "Returns a string of the one byte `i`. The second result is 1 unless `i` is from 0 to 255.",
        ),
    }
}

fn header(name: &str, parameters: Vec<String>, results: Vec<String>) -> Header {
    let after = match &results[..] {
        [] => String::new(),
        [unnamed] if !unnamed.contains(' ') => format!(" {unnamed}"),
        _ => format!(" ({})", results.join(", ")),
    };
    Header::callable(&format!("func {name}"), parameters, &after)
}

impl<'a> Checker<'a, '_> {
    #[inline]
    pub(super) fn index_expression(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.index {
            index.expressions.push(Expression { span, type_text: ty.to_string(), detail: None });
        }
    }

    #[inline]
    pub(super) fn index_use(&mut self, name: Name, binding: Option<Binding>) {
        if let (Some(index), Some(binding)) = (&mut self.index, binding) {
            index.refer(name.span, binding.defined_at, ReferenceKind::Use);
        }
    }

    /// Records a function. [`Index::resolve_remaining`] later finds its calls by name.
    pub(super) fn index_function(&mut self, function: &Function) {
        let Some(index) = &mut self.index else { return };
        let name = function.name;
        let describe_fields = |fields: &[Field]| {
            let with_name =
                |field: &Field| field.name.map(|name| format!("{} {}", name.text, field.ty));
            fields.iter().map(|field| with_name(field).unwrap_or(field.ty.to_string())).collect()
        };
        index.define(Definition {
            extent: name.span.to(function.body.span),
            header: Some(header(
                name.text,
                describe_fields(function.parameters),
                describe_fields(function.results),
            )),
            linkage: if name.text == "main" { Linkage::Entry } else { Linkage::Private },
            ..Definition::global(name, Kind::Function)
        });
    }

    /// Records a variable whose scope starts at the end of `extent`, which is its declaration.
    pub(super) fn index_variable(
        &mut self,
        name: Name,
        kind: Kind,
        ty: Option<Type>,
        extent: Span,
    ) {
        let Some(index) = &mut self.index else { return };
        let scope = Span { start: extent.end, end: self.scopes.end().unwrap_or(TO_THE_END) };
        let header = ty.map(|ty| Header::plain(format!("{} {ty}", name.text)));
        index.define(Definition { extent, header, ..Definition::new(name, kind, scope) });
    }

    /// Records a variable that `:=` defines, with an inlay hint for its inferred type.
    pub(super) fn index_inferred(&mut self, name: Name, ty: Option<Type>, extent: Span) {
        self.index_variable(name, Kind::Variable, ty, extent);
        if let (Some(index), Some(ty)) = (&mut self.index, ty) {
            index.hints.push(Hint::of_type(name.span, ty));
        }
    }

    /// Records the names that skipped code clearly defines, and checks its blocks. Indexing shows
    /// no diagnostics, so follow-on errors do no harm here.
    pub(super) fn index_skipped(&mut self, skipped: &'a Skipped<'a>) {
        let Some(index) = &mut self.index else { return };
        if let Some(name) = skipped.function {
            index.define(Definition {
                extent: skipped.span,
                ..Definition::global(name, Kind::Function)
            });
        }
        // IFJ20 has no global variables, so skipped code at the top level gets its own scope.
        let is_scope = skipped.is_scope() || self.scopes.end().is_none();
        if is_scope {
            self.scopes.enter_block(skipped.span);
        }
        for &name in skipped.variables.iter().filter(|name| name.text != "_") {
            // As in a valid `:=`, a name that exists in the current scope is only assigned to.
            if self.scopes.find_in_innermost(name.text).is_none() {
                self.define(name, None);
                self.index_variable(name, Kind::Variable, None, skipped.declaration_of(name));
            }
        }
        for block in skipped.blocks {
            self.block(block);
        }
        if is_scope {
            self.scopes.leave();
        }
    }
}
