//! The names of one namespace: the globals of the module, or the locals of one function.
//!
//! LLVM gives a number to each definition that has no name, counting from 0. A name such as `%3` is
//! only a way to write that number down, so it must be the number that comes next. LLVM 19 also
//! allows a higher one.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::lang::llvm::ast::{Constant, Header};
use crate::lang::llvm::lexer::unescaped;
use crate::lang::llvm::typed::{BlockId, InstructionId};
use crate::lang::llvm::types::Type;
use crate::source::Span;

/// A name without its `%`, `@`, `:` or quotes. `%x`, `%"x"` and `x:` are the same name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key<'a> {
    Number(u64),
    Text(Cow<'a, [u8]>),
}

impl<'a> Key<'a> {
    pub fn of(word: &'a [u8]) -> Self {
        let ([b'%' | b'@', name @ ..] | [name @ .., b':'] | name) = word;
        match name {
            [b'"', .., b'"'] => Key::Text(unescaped(name).into()),
            _ if name.iter().all(u8::is_ascii_digit) => {
                let number = str::from_utf8(name).ok().and_then(|digits| digits.parse().ok());
                Key::Number(number.unwrap_or(u64::MAX))
            }
            _ => Key::Text(name.into()),
        }
    }

    /// Returns the name's text, which is empty for a number.
    pub fn text(&self) -> &[u8] {
        if let Key::Text(text) = self { text } else { b"" }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    /// The name, unless none is written.
    pub name: Option<Span>,
    pub entity: Entity<'a>,
    /// The type of the name as a value, or `None` if an error leaves it unknown.
    pub ty: Option<Type<'a>>,
    /// The text that makes the definition. For a block without a label, it is the empty span
    /// before the first instruction.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Entity<'a> {
    Constant(&'a Constant<'a>),
    /// A function, with its index in the typed program unless it is only declared.
    Function(&'a Header<'a>, Option<usize>),
    Parameter(InstructionId),
    Block(BlockId),
    Instruction {
        id: InstructionId,
        block: BlockId,
        opcode: Span,
    },
}

/// An index into [`Names::definitions`].
pub(super) type DefinitionId = usize;

#[derive(Clone, Copy)]
pub(super) enum Conflict {
    /// The name or the number already belongs to this definition.
    Taken(DefinitionId),
    /// The number is too high, which only LLVM 14 rejects.
    Skips,
    /// The numbers go down, which both versions reject. Either this number is too high and a later
    /// one is right, or it is too low but belongs to no other definition.
    OutOfOrder,
}

#[derive(Default)]
pub(super) struct Names<'a> {
    pub definitions: Vec<Definition<'a>>,
    /// The definitions of each name, in order. Only an invalid program has more than one.
    by_key: FxHashMap<Key<'a>, SmallVec<[DefinitionId; 1]>>,
    /// The numbered definitions. The index of each one is the number that it should have.
    pub numbered: Vec<DefinitionId>,
    /// The number after the latest one. It follows the text even where that is wrong, so that one
    /// mistake in counting is one conflict.
    next_number: u64,
    pub misnumbered: Vec<(DefinitionId, Conflict)>,
    /// Each definition of a name that is already taken, and the first definition of that name.
    pub duplicates: Vec<(DefinitionId, DefinitionId)>,
    /// The names whose use is not reported as undefined, because text with a syntax error might
    /// define them, or because one use has been reported already.
    pub maybe_defined: FxHashSet<Key<'a>>,
}

impl<'a> Names<'a> {
    pub fn define(&mut self, definition: Definition<'a>, text: &'a [u8]) {
        let id = self.definitions.len();
        let key =
            definition.name.map_or(Key::Number(self.next_number), |name| Key::of(name.of(text)));
        self.definitions.push(definition);
        let earlier = self.by_key.entry(key.clone()).or_default();
        let owner = earlier.last().copied();
        // If an unnamed definition already has this number, the author has overlooked it, so all
        // uses of the number refer to the new definition.
        if owner.is_some_and(|owner| self.definitions[owner].name.is_none()) {
            earlier.pop();
        }
        earlier.push(id);
        let Key::Number(number) = key else {
            return self.duplicates.extend(owner.map(|_| (id, earlier[0])));
        };
        let is_right = number == self.numbered.len() as u64;
        if number > self.next_number && !is_right {
            self.misnumbered.push((id, Conflict::Skips));
        } else if number < self.next_number {
            match self.misnumbered.last_mut() {
                Some((_, conflict @ Conflict::Skips)) if is_right => {
                    *conflict = Conflict::OutOfOrder
                }
                Some(_) if is_right => {}
                _ => {
                    self.misnumbered.push((id, owner.map_or(Conflict::OutOfOrder, Conflict::Taken)))
                }
            }
        }
        self.numbered.push(id);
        self.next_number = number.saturating_add(1);
    }

    /// Returns the definition that the name at `name` refers to. If the name has several, the
    /// latest one before the use is probably meant.
    pub fn resolve(&self, name: Span, text: &'a [u8]) -> Option<DefinitionId> {
        let candidates = self.by_key.get(&Key::of(name.of(text)))?;
        let earlier = candidates.partition_point(|&id| self.definitions[id].span.end <= name.start);
        Some(candidates[earlier.saturating_sub(1)])
    }

    pub fn has(&self, word: &[u8]) -> bool {
        self.by_key.contains_key(&Key::of(word))
    }

    pub fn is_duplicate(&self, word: &[u8]) -> bool {
        !self.duplicates.is_empty()
            && self.by_key.get(&Key::of(word)).is_some_and(|definitions| definitions.len() > 1)
    }

    /// Returns the number that a numbered definition should have.
    pub fn right_number(&self, id: DefinitionId) -> usize {
        self.numbered.partition_point(|&other| other < id)
    }
}
