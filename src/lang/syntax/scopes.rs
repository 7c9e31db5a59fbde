//! Names in nested scopes, with constant-time lookup however deep the nesting is.

use rustc_hash::FxHashMap;

use super::builder::Name;
use crate::source::Span;

/// A local variable, as the checked program lists it.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'a, Type> {
    pub name: Name<'a>,
    pub of: Type,
    /// From its name to the end of its block.
    pub scope: Span,
}

struct Binding<'a, Value> {
    name: &'a str,
    value: Value,
    /// The index of the binding that this one hides.
    hidden: Option<usize>,
}

struct Scope {
    first_binding: usize,
    /// The offset in the text at which it ends.
    end: u32,
}

pub(crate) struct Scopes<'a, Value> {
    bindings: Vec<Binding<'a, Value>>,
    visible: FxHashMap<&'a str, usize>,
    inner: Vec<Scope>,
    /// The bindings of the scopes that have ended, the latest last.
    closed: Vec<(&'a str, Value)>,
}

impl<'a, Value: Copy> Scopes<'a, Value> {
    pub fn new() -> Self {
        Self {
            bindings: Vec::new(),
            visible: FxHashMap::default(),
            inner: Vec::new(),
            closed: Vec::new(),
        }
    }

    pub fn enter(&mut self) {
        self.enter_block(Span::default());
    }

    /// Opens a scope whose variables last to the end of `extent`.
    pub fn enter_block(&mut self, extent: Span) {
        self.inner.push(Scope { first_binding: self.bindings.len(), end: extent.end });
    }

    pub fn leave(&mut self) {
        let first = self.inner.pop().map_or(0, |scope| scope.first_binding);
        for Binding { name, value, hidden } in self.bindings.drain(first..).rev() {
            self.closed.push((name, value));
            // Each name goes back to the binding that it had hidden.
            match hidden {
                Some(index) => self.visible.insert(name, index),
                None => self.visible.remove(name),
            };
        }
    }

    pub fn declare(&mut self, name: &'a str, value: Value) {
        let hidden = self.visible.insert(name, self.bindings.len());
        self.bindings.push(Binding { name, value, hidden });
    }

    /// Where the innermost block ends. `None` at the top level.
    pub fn end(&self) -> Option<u32> {
        self.inner.last().map(|scope| scope.end)
    }

    /// Describes a variable of the innermost scope.
    pub fn local<Type>(&self, name: Name<'a>, of: Type) -> Declared<'a, Type> {
        let end = self.end().unwrap_or(name.span.end);
        Declared { name, of, scope: Span { start: name.span.start, end } }
    }

    pub fn find(&self, name: &str) -> Option<Value> {
        Some(self.bindings[*self.visible.get(name)?].value)
    }

    pub fn find_in_innermost(&self, name: &str) -> Option<Value> {
        let index = *self.visible.get(name)?;
        let first = self.inner.last().map_or(0, |scope| scope.first_binding);
        (index >= first).then(|| self.bindings[index].value)
    }

    /// Only the latest are searched, so that many faults in a huge program stay cheap.
    pub fn find_closed(&self, name: &str) -> Option<Value> {
        let mut latest = self.closed.iter().rev().take(10_000);
        latest.find(|(closed, _)| *closed == name).map(|&(_, value)| value)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.bindings.iter().map(|binding| binding.name)
    }

    /// The two names that this unknown one may be made of, if a `,` was lost between them.
    pub fn joined_in<'n>(&self, name: &'n str) -> Option<(&'n str, &'n str)> {
        let is_known = |part: &str| part == "_" || self.visible.contains_key(part);
        let mut splits = (1..name.len().min(100)).map(|length| name.split_at(length));
        splits.find(|&(first, second)| is_known(first) && is_known(second) && !is_known(name))
    }
}
