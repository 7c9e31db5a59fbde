//! The index's record of a named entity, such as a function or a variable.

use std::ops::Range;

use crate::lang::syntax::builder::Name;
use crate::source::Span;

/// The end offset of a scope that is never closed.
pub(crate) const TO_THE_END: u32 = u32::MAX;

pub(crate) struct Definition {
    pub name: String,
    pub kind: Kind,
    /// The span of the name, in the defining declaration if there is one. `None` for a built-in.
    pub place: Option<Span>,
    /// The span of the whole declaration.
    pub extent: Span,
    /// The span in which the name is visible unless it is shadowed. It may end beyond the text.
    pub scope: Span,
    /// The declaration with its types, or `None` if an error leaves the type unknown.
    pub header: Option<Header>,
    /// A description of what a built-in does, or of a tensor's shape.
    pub description: Option<String>,
    pub linkage: Linkage,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Function,
    Variable,
    Parameter,
    /// A member of a tensor, which is written after a `.`.
    Member,
    Label,
}

/// The visibility of a name outside its module.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Linkage {
    Private,
    /// Other modules may use the name.
    Exported,
    /// The name is declared in this module and defined elsewhere.
    Imported,
    /// The name is the program's entry point.
    Entry,
}

/// A declaration with all its types, in the language's own notation.
pub(crate) struct Header {
    pub text: String,
    /// The byte range of each parameter in `text`.
    pub parameters: Vec<Range<usize>>,
}

impl Header {
    pub fn plain(text: String) -> Self {
        Self { text, parameters: Vec::new() }
    }

    /// Builds a function header: `before`, the parameters in parentheses, and then `after`.
    pub fn callable(
        before: &str,
        parameters: impl IntoIterator<Item = String>,
        after: &str,
    ) -> Self {
        let mut header = Self::plain(format!("{before}("));
        for parameter in parameters {
            if !header.parameters.is_empty() {
                header.text += ", ";
            }
            let start = header.text.len();
            header.text += &parameter;
            header.parameters.push(start..header.text.len());
        }
        header.text += &format!("){after}");
        header
    }
}

impl Definition {
    /// Creates a private definition whose type is unknown.
    pub fn new(name: Name, kind: Kind, scope: Span) -> Self {
        Self {
            name: name.text.into(),
            kind,
            place: Some(name.span),
            extent: name.span,
            scope,
            header: None,
            description: None,
            linkage: Linkage::Private,
        }
    }

    /// Creates a definition that is visible in the whole text.
    pub fn global(name: Name, kind: Kind) -> Self {
        Self::new(name, kind, Span { start: 0, end: TO_THE_END })
    }

    pub fn built_in(name: &str, kind: Kind, header: Header, description: &str) -> Self {
        let global = Self::global(Name { text: name, span: Span::default() }, kind);
        Self { place: None, header: Some(header), description: Some(description.into()), ..global }
    }

    pub fn is_built_in(&self) -> bool {
        self.place.is_none()
    }

    pub fn is_visible_at(&self, offset: u32) -> bool {
        (self.scope.start..self.scope.end).contains(&offset)
    }
}
