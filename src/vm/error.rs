//! The run-time errors of a program, and the interpreter's limits.

use crate::runtime::allocator::try_reserve;

pub(super) const MAX_CALLS: usize = 1 << 24;
pub(super) const MAX_STACK_VALUES: usize = 1 << 25;
pub(super) const MAX_FRAMES: usize = 1 << 24;
pub(super) const MAX_VARIABLES: usize = 1 << 25;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RunError {
    NoSuchLabel,
    DefinedTwice,
    WrongType,
    NoSuchVariable,
    NoSuchFrame,
    Uninitialised,
    EmptyStack,
    NoCall,
    ZeroDivisor,
    BadExitStatus,
    BadIndex,
    BadCharacter,
    TooManyCalls,
    TooManyFrames,
    TooManyVariables,
    StackFull,
    StringTooLong,
    OutOfMemory,
}

pub(super) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), RunError> {
    try_reserve(items, more).map_err(|_| RunError::OutOfMemory)
}
