//! One thing that has a name.

use std::ops::Range;

use crate::lang::syntax::builder::Name;
use crate::source::Span;

/// The end of a scope that is never closed.
pub(crate) const TO_THE_END: u32 = u32::MAX;

pub(crate) struct Definition {
    pub name: String,
    pub kind: Kind,
    /// Its name, in the declaration that defines it if there is one. `None` for a built-in.
    pub place: Option<Span>,
    /// All of that declaration.
    pub extent: Span,
    /// Where the name can be used, unless another hides it. It may end beyond the text.
    pub scope: Span,
    /// `None` if a fault leaves the type unknown.
    pub header: Option<Header>,
    /// What a built-in does, or a tensor's shape.
    pub remark: Option<String>,
    pub linkage: Linkage,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Function,
    Variable,
    Parameter,
    /// Of a tensor. It follows a `.`.
    Member,
    Label,
}

/// Who else knows a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Linkage {
    Private,
    /// Other modules may use it.
    Exported,
    /// It is declared here, and defined elsewhere.
    Imported,
    /// The program starts at it.
    Entry,
}

/// A declaration with all its types, in the language's own notation.
pub(crate) struct Header {
    pub text: String,
    pub parameters: Vec<Range<usize>>,
}

impl Header {
    pub fn plain(text: String) -> Self {
        Self { text, parameters: Vec::new() }
    }

    /// `before` and `after` stand outside the parentheses.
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
    /// Private, and of no known type.
    pub fn new(name: Name, kind: Kind, scope: Span) -> Self {
        Self {
            name: name.text.into(),
            kind,
            place: Some(name.span),
            extent: name.span,
            scope,
            header: None,
            remark: None,
            linkage: Linkage::Private,
        }
    }

    /// One that is visible in the whole text.
    pub fn global(name: Name, kind: Kind) -> Self {
        Self::new(name, kind, Span { start: 0, end: TO_THE_END })
    }

    pub fn built_in(name: &str, kind: Kind, header: Header, remark: &str) -> Self {
        let global = Self::global(Name { text: name, span: Span::default() }, kind);
        Self { place: None, header: Some(header), remark: Some(remark.into()), ..global }
    }

    pub fn is_built_in(&self) -> bool {
        self.place.is_none()
    }

    pub fn is_visible_at(&self, offset: u32) -> bool {
        (self.scope.start..self.scope.end).contains(&offset)
    }
}
