//! Records definitions and types in the editor's index. Each `index_*` method that the checker
//! calls for valid code returns immediately if no index is being built.

use super::{Checker, Resolution};
use crate::diagnostics::count_of;
use crate::lang::index::{
    Definition, Detail, Expression, Header, Hint, HintKind, Index, Kind, Linkage, ReferenceKind,
    TO_THE_END,
};
use crate::lang::udf::ENTRY_NAME;
use crate::lang::udf::ast::{Function, Qualifier, Skipped, Variable};
use crate::lang::udf::types::{Type, cell_count};
use crate::source::Span;

/// The keywords used like functions or members: kind, name, result, parameter and description.
const BUILT_INS: [(Kind, &str, &str, Option<&str>, &str); 7] = [
    (
        Kind::Function,
        "objects",
        "ptr<auto>",
        Some("int count"),
        "Allocates zeroed memory for `count` elements. It exists until the function returns.",
    ),
    (
        Kind::Function,
        "sizeof",
        "int",
        Some("auto value"),
        "The size of the value in bytes on the course's machine. The value is not evaluated.",
    ),
    (Kind::Member, "capacity", "int", None, "The number of cells."),
    (Kind::Member, "rank", "int", None, "The number of dimensions."),
    (Kind::Member, "dims", "ptr<int>", None, "The size of each dimension."),
    (
        Kind::Member,
        "dim",
        "int",
        Some("int index"),
        "The size of one dimension, or -1 if there is no such dimension.",
    ),
    (
        Kind::Member,
        "reshape",
        "tensor<…>",
        Some("int sizes…"),
        "A copy with this shape, which must have the same number of cells.",
    ),
];

pub(super) fn built_ins() -> Index {
    let mut index = Index::default();
    for (kind, name, result, parameter, description) in BUILT_INS {
        let start = format!("{result} {name}");
        let header = match parameter {
            Some(parameter) => Header::callable(&start, [parameter.into()], ""),
            None => Header::plain(start),
        };
        index.define(Definition::built_in(name, kind, header, description));
    }
    index
}

impl<'a> Checker<'a, '_> {
    #[inline]
    pub(super) fn index_expression(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.index {
            let detail = describe_shape(ty).map(Detail::Shape);
            index.expressions.push(Expression { span, type_text: ty.to_string(), detail });
        }
    }

    pub(super) fn index_local(&mut self, variable: &Variable, kind: Kind, ty: Option<Type>) {
        let Some(index) = &mut self.index else { return };
        let scope =
            Span { start: variable.span().end, end: self.scopes.end().unwrap_or(TO_THE_END) };
        let definition = Definition::new(variable.name, kind, scope);
        let definition = typed_variable(definition, variable, ty, index);
        index.define(definition);
    }

    pub(super) fn index_global(
        &mut self,
        qualifier: Qualifier,
        variable: &Variable,
        ty: Option<Type>,
    ) {
        let Some(index) = &mut self.index else { return };
        let scope = Span { start: variable.span().end, end: TO_THE_END };
        let mut definition = typed_variable(
            Definition::new(variable.name, Kind::Variable, scope),
            variable,
            ty,
            index,
        );
        if let Some(header) = &mut definition.header {
            header.text.insert_str(0, &prefix(qualifier));
        }
        if qualifier == Qualifier::Forward {
            definition.linkage = Linkage::Imported;
        }
        self.index_symbol(definition, qualifier);
    }

    /// Records a function. This is called again once the result type of an `auto` function is
    /// known.
    pub(super) fn index_function(
        &mut self,
        qualifier: Qualifier,
        function: &Function,
        result: Option<Type>,
    ) {
        let Some(index) = &mut self.index else { return };
        let &Function { result: written, name, parameters, body } = function;
        if let (None, Some(inferred), Some(body)) = (written.ty, result, body) {
            let text = format!("-> {inferred}");
            index.hints.push(Hint { offset: body.span.start, text, kind: HintKind::Result });
        }
        let result = result.map_or(written.to_string(), |ty| ty.to_string());
        let start = format!("{}{result} {}", prefix(qualifier), name.text);
        let parameter_texts =
            parameters.iter().map(|each| format!("{} {}", each.written, each.name.text));
        let linkage = match body {
            None => Linkage::Imported,
            Some(_) if name.text == ENTRY_NAME => Linkage::Entry,
            Some(_) => Linkage::Private,
        };
        let definition = Definition {
            extent: written.span.to(body.map_or(name.span, |body| body.span)),
            header: Some(Header::callable(&start, parameter_texts, "")),
            linkage,
            ..Definition::new(name, Kind::Function, Span { start: name.span.end, end: TO_THE_END })
        };
        self.index_symbol(definition, qualifier);
    }

    /// Records a top-level name. All its declarations share one entry, which is located at the
    /// first declaration that defines the name.
    fn index_symbol(&mut self, mut new: Definition, qualifier: Qualifier) {
        let (Some(index), Some(place)) = (&mut self.index, new.place) else { return };
        let earlier = self.scopes.find(&new.name);
        let was_public = earlier.is_some_and(|earlier| {
            matches!(earlier.resolution, Resolution::Symbol(symbol) if self.symbols[symbol].is_public)
        });
        if new.linkage == Linkage::Private && (was_public || qualifier != Qualifier::Private) {
            new.linkage = Linkage::Exported;
        }
        match earlier
            .and_then(|earlier| index.refer(place, earlier.declared_at, ReferenceKind::Declaration))
        {
            None => index.define(new),
            Some(old) => {
                let defines = old.linkage == Linkage::Imported && new.linkage != Linkage::Imported;
                if defines || old.place == new.place {
                    *old = Definition { scope: old.scope, ..new };
                } else if old.linkage == Linkage::Private && qualifier != Qualifier::Private {
                    old.linkage = Linkage::Exported;
                }
            }
        }
    }

    /// Records a top-level name from code with a syntax error. It keeps its linkage, so that
    /// renaming it also updates other modules.
    fn index_skipped_symbol(&mut self, definition: Definition, skipped: &Skipped) {
        let (qualifier, linkage) = match skipped.first_word {
            b"public" => (Qualifier::Public, Linkage::Exported),
            b"forward" => (Qualifier::Forward, Linkage::Imported),
            _ => (Qualifier::Private, Linkage::Private),
        };
        self.index_symbol(Definition { linkage, ..definition }, qualifier);
    }

    /// Indexes code with a syntax error. Diagnostics are discarded while indexing, so it is enough
    /// to bind the names that the code clearly declares, and its blocks can be checked too.
    pub(super) fn index_skipped(&mut self, skipped: &'a Skipped<'a>) {
        if let Some(name) = skipped.function {
            let scope = Span { start: name.span.end, end: TO_THE_END };
            let function =
                Definition { extent: skipped.span, ..Definition::new(name, Kind::Function, scope) };
            self.index_skipped_symbol(function, skipped);
            self.bind(name, Resolution::Invalid);
        }
        if skipped.is_scope() {
            self.scopes.enter_block(skipped.span);
        }
        let end = self.scopes.end();
        for &name in skipped.variables {
            let scope =
                Span { start: skipped.declaration_of(name).end, end: end.unwrap_or(TO_THE_END) };
            let variable = Definition::new(name, Kind::Variable, scope);
            match &mut self.index {
                Some(index) if end.is_some() => index.define(variable),
                _ => self.index_skipped_symbol(variable, skipped),
            }
            self.bind(name, Resolution::Invalid);
        }
        for block in skipped.blocks {
            self.nested_body(block);
        }
        if skipped.is_scope() {
            self.scopes.leave();
        }
    }
}

/// Adds a variable's extent and type to `definition`, and an inlay hint if it is declared `auto`.
fn typed_variable(
    mut definition: Definition,
    variable: &Variable,
    ty: Option<Type>,
    index: &mut Index,
) -> Definition {
    definition.extent = variable.span();
    let Some(ty) = ty else { return definition };
    if variable.written.ty.is_none() {
        index.hints.push(Hint::of_type(variable.name.span, ty));
    }
    let header = Header::plain(format!("{ty} {}", variable.name.text));
    Definition { header: Some(header), description: describe_shape(ty), ..definition }
}

fn prefix(qualifier: Qualifier) -> String {
    if qualifier == Qualifier::Private { String::new() } else { format!("{} ", qualifier.as_str()) }
}

fn describe_shape(ty: Type) -> Option<String> {
    let Type::Tensor(shape) = ty else { return None };
    let sizes: Vec<String> = shape.iter().map(u32::to_string).collect();
    let cells = count_of(cell_count(shape) as usize, "cell");
    Some(match shape.len() {
        0 => format!("Rank 0, with {cells}."),
        rank => format!("Shape {}: rank {rank}, with {cells}.", sizes.join(" × ")),
    })
}
