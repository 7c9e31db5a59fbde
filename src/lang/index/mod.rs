//! What a checker knows about the names and expressions of one text. It is filled only for an
//! editor, as the checker goes, so a fault loses nothing but the faulty part itself.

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
    /// By where they start.
    mentions: BTreeMap<u32, Mention>,
    pub expressions: Vec<Expression>,
    pub hints: Vec<Hint>,
}

/// A name in the text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Mention {
    pub span: Span,
    pub definition: DefinitionId,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Declaration,
    Use,
}

pub(crate) struct Expression {
    pub span: Span,
    pub type_text: String,
    pub detail: Option<Detail>,
}

/// What is known of an expression besides its type.
pub(crate) enum Detail {
    /// A tensor's, in words.
    Shape(String),
    Value(Value),
}

/// A calculator's. It is worded only if it is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    pub number: i64,
    pub style: Style,
}

/// Words to show in the text, for what it leaves unsaid.
pub(crate) struct Hint {
    pub offset: u32,
    pub text: String,
    pub kind: HintKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HintKind {
    /// Behind a variable's name.
    Type,
    /// Before a function's body.
    Result,
    /// Behind a calculator's statement.
    Value,
}

impl Index {
    pub fn define(&mut self, definition: Definition) {
        if let Some(span) = definition.place {
            self.add_mention(span, self.definitions.len(), Role::Declaration);
        }
        self.definitions.push(definition);
    }

    /// The name at `span` means the same as the one at `earlier`, if that is known.
    pub fn refer(&mut self, span: Span, earlier: Span, role: Role) -> Option<&mut Definition> {
        let definition = self.mentions.get(&earlier.start)?.definition;
        self.add_mention(span, definition, role);
        Some(&mut self.definitions[definition])
    }

    fn add_mention(&mut self, span: Span, definition: DefinitionId, role: Role) {
        self.mentions.insert(span.start, Mention { span, definition, role });
    }

    /// Resolves, by the scopes alone, each name that the checker has not: those of built-ins and of
    /// a flat namespace, and those in statements that do not parse.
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
                || self.mentions.contains_key(&span.start)
            {
                continue;
            }
            let is_called =
                lexemes.get(position + 1).is_some_and(|next| next.span.of(text) == b"(");
            let Some(same_name) = by_name.get(span.of(text)) else { continue };
            // Of the scopes that hold the name, the innermost is the last to have started.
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
                self.mentions.insert(span.start, Mention { span, definition, role: Role::Use });
            }
        }
    }

    /// In the order of the text.
    pub fn mentions(&self) -> impl Iterator<Item = Mention> {
        self.mentions_from(0)
    }

    pub fn mentions_from(&self, offset: u32) -> impl Iterator<Item = Mention> {
        self.mentions.range(offset..).map(|(_, &mention)| mention)
    }

    /// The one that a cursor is in, or just behind.
    pub fn mention_at(&self, offset: u32) -> Option<Mention> {
        let (_, &mention) = self.mentions.range(..=offset).next_back()?;
        (offset <= mention.span.end).then_some(mention)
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
    pub fn of_type(name: Span, of: impl std::fmt::Display) -> Self {
        Self { offset: name.end, text: format!(": {of}"), kind: HintKind::Type }
    }
}
