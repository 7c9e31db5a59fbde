//! A symbol table for nested scopes, with constant-time lookup at any depth.
//!
//! The bindings form a stack, and a hash map gives the visible binding of each name. Each binding
//! records the one that it shadows, which is restored when its scope ends.

use rustc_hash::FxHashMap;

use super::builder::Name;
use crate::source::Span;

/// A local variable of the typed tree.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'a, Type> {
    pub name: Name<'a>,
    pub ty: Type,
    /// The span from the variable's name to the end of its block.
    pub scope: Span,
}

struct Binding<'a, Value> {
    name: &'a str,
    value: Value,
    /// The index of the binding that this one shadows.
    shadowed: Option<usize>,
}

struct Scope {
    first_binding: usize,
    /// The offset in the text at which the scope ends.
    end: u32,
}

pub(crate) struct Scopes<'a, Value> {
    bindings: Vec<Binding<'a, Value>>,
    visible: FxHashMap<&'a str, usize>,
    inner: Vec<Scope>,
    /// The bindings of the scopes that have ended, with the most recent last.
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
        for Binding { name, value, shadowed } in self.bindings.drain(first..).rev() {
            self.closed.push((name, value));
            match shadowed {
                Some(index) => self.visible.insert(name, index),
                None => self.visible.remove(name),
            };
        }
    }

    pub fn declare(&mut self, name: &'a str, value: Value) {
        let shadowed = self.visible.insert(name, self.bindings.len());
        self.bindings.push(Binding { name, value, shadowed });
    }

    /// Returns the end offset of the innermost scope, or `None` at the top level.
    pub fn end(&self) -> Option<u32> {
        self.inner.last().map(|scope| scope.end)
    }

    /// Builds the typed tree's record of a variable that is being declared in the innermost scope.
    pub fn local<Type>(&self, name: Name<'a>, ty: Type) -> Declared<'a, Type> {
        let end = self.end().unwrap_or(name.span.end);
        Declared { name, ty, scope: Span { start: name.span.start, end } }
    }

    pub fn find(&self, name: &str) -> Option<Value> {
        Some(self.bindings[*self.visible.get(name)?].value)
    }

    pub fn find_in_innermost(&self, name: &str) -> Option<Value> {
        let index = *self.visible.get(name)?;
        let first = self.inner.last().map_or(0, |scope| scope.first_binding);
        (index >= first).then(|| self.bindings[index].value)
    }

    /// Looks `name` up in the scopes that have ended. Only recent bindings are searched, so that a
    /// huge program with many errors is still checked quickly.
    pub fn find_closed(&self, name: &str) -> Option<Value> {
        let mut latest = self.closed.iter().rev().take(10_000);
        latest.find(|(closed, _)| *closed == name).map(|&(_, value)| value)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.bindings.iter().map(|binding| binding.name)
    }

    /// Splits an unknown name into two known names, in case a `,` is missing between them.
    pub fn joined_in<'n>(&self, name: &'n str) -> Option<(&'n str, &'n str)> {
        let is_known = |part: &str| part == "_" || self.visible.contains_key(part);
        let mut splits = (1..name.len().min(100)).map(|length| name.split_at(length));
        splits.find(|&(first, second)| is_known(first) && is_known(second) && !is_known(name))
    }
}
