//! The index of a source text for editors: its definitions, the references to them, and the types
//! of its expressions. The checker fills it on request while it checks, so an error loses only the
//! information about the invalid part.

mod definition;
mod repaired;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub(crate) use definition::{Definition, Header, Kind, Linkage, TO_THE_END};
pub(super) use repaired::of_repaired;

use super::syntax::lexemes::{Highlight, Lexeme};
use crate::runtime::style::{Base, Style};
use crate::source::Span;

/// An index into [`Index::definitions`].
pub(crate) type DefinitionId = usize;

#[derive(Default)]
pub(crate) struct Index {
    pub definitions: Vec<Definition>,
    /// The references to definitions, keyed by their start offsets.
    references: BTreeMap<u32, Reference>,
    pub expressions: Vec<Expression>,
    pub hints: Vec<Hint>,
}

/// A reference to a definition: one occurrence of its name in the text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Reference {
    pub span: Span,
    pub definition: DefinitionId,
    pub role: ReferenceKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ReferenceKind {
    Declaration,
    Use,
}

pub(crate) struct Expression {
    pub span: Span,
    pub type_text: String,
    pub detail: Option<Detail>,
}

/// Information about an expression in addition to its type.
pub(crate) enum Detail {
    /// A description of a tensor's shape.
    Shape(String),
    Value(Value),
}

/// The value of a calculator expression, which is formatted only when an editor shows it.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    pub number: i64,
    pub style: Style,
}

/// An inlay hint: text that the editor shows inside the source, such as an inferred type.
pub(crate) struct Hint {
    pub offset: u32,
    pub text: String,
    pub kind: HintKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HintKind {
    /// A type, shown after a variable's name.
    Type,
    /// A result type, shown before a function's body.
    Result,
    /// A value, shown after a calculator statement.
    Value,
}

impl Index {
    pub fn define(&mut self, definition: Definition) {
        if let Some(span) = definition.place {
            self.add_reference(span, self.definitions.len(), ReferenceKind::Declaration);
        }
        self.definitions.push(definition);
    }

    /// Records that the name at `span` refers to the same definition as the name at `earlier`.
    /// Returns that definition, or `None` if `earlier` is not in the index.
    pub fn refer(
        &mut self,
        span: Span,
        earlier: Span,
        role: ReferenceKind,
    ) -> Option<&mut Definition> {
        let definition = self.references.get(&earlier.start)?.definition;
        self.add_reference(span, definition, role);
        Some(&mut self.definitions[definition])
    }

    fn add_reference(&mut self, span: Span, definition: DefinitionId, role: ReferenceKind) {
        self.references.insert(span.start, Reference { span, definition, role });
    }

    /// Uses the recorded scopes to resolve the names that the checker did not record: built-ins,
    /// names in a flat namespace, and names in statements that do not parse.
    pub fn resolve_remaining(&mut self, text: &[u8], lexemes: &[Lexeme]) {
        let mut by_name: FxHashMap<&[u8], Vec<DefinitionId>> = FxHashMap::default();
        for (id, definition) in self.definitions.iter().enumerate() {
            by_name.entry(definition.name.as_bytes()).or_default().push(id);
        }
        by_name
            .values_mut()
            .for_each(|ids| ids.sort_by_key(|&id| self.definitions[id].scope.start));
        for (position, &Lexeme { highlight, span, .. }) in lexemes.iter().enumerate() {
            let is_name = highlight.is_name();
            if !is_name && highlight != Highlight::Keyword
                || self.references.contains_key(&span.start)
            {
                continue;
            }
            let is_called =
                lexemes.get(position + 1).is_some_and(|next| next.span.of(text) == b"(");
            let Some(same_name) = by_name.get(span.of(text)) else { continue };
            // Of the scopes that contain the name, the innermost is the one that starts last.
            let started =
                same_name.partition_point(|&id| self.definitions[id].scope.start <= span.start);
            let mut visible = same_name[..started].iter().rev().copied().filter(|&id| {
                let each = &self.definitions[id];
                each.is_visible_at(span.start) && (is_name || each.is_built_in())
            });
            // In `bits`, a variable and a function may share a name.
            let fits =
                |&id: &DefinitionId| (self.definitions[id].kind == Kind::Function) == is_called;
            if let Some(definition) = visible.clone().find(fits).or_else(|| visible.next()) {
                self.references
                    .insert(span.start, Reference { span, definition, role: ReferenceKind::Use });
            }
        }
    }

    /// Returns all references in source order.
    pub fn references(&self) -> impl Iterator<Item = Reference> {
        self.references_from(0)
    }

    pub fn references_from(&self, offset: u32) -> impl Iterator<Item = Reference> {
        self.references.range(offset..).map(|(_, &reference)| reference)
    }

    /// Returns the reference that contains a cursor at `offset`, or that ends just before it.
    pub fn reference_at(&self, offset: u32) -> Option<Reference> {
        let (_, &reference) = self.references.range(..=offset).next_back()?;
        (offset <= reference.span.end).then_some(reference)
    }
}

impl Value {
    pub fn in_base(self, base: Base) -> String {
        let mut text = Vec::new();
        Style { base, ..self.style }.append_line(self.number, &mut text);
        String::from_utf8_lossy(text.trim_ascii_end()).into()
    }

    pub fn in_all_bases(self) -> String {
        self.in_base(Base::All)
    }
}

impl Hint {
    pub fn of_type(name: Span, ty: impl std::fmt::Display) -> Self {
        Self { offset: name.end, text: format!(": {ty}"), kind: HintKind::Type }
    }
}
