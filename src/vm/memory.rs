//! Variables and frames.
//!
//! Global variables and constants have fixed slots. Only the top local frame and the temporary
//! frame are accessible, so all local frames and the temporary frame lie on one stack of slots,
//! with the temporary frame last. Lookup uses shallow binding: each name records its newest slot,
//! and each slot records the older slot that it shadows. Finding a variable therefore needs no
//! search and no hashing.

use super::error::{MAX_FRAMES, MAX_VARIABLES, RunError, reserve};
use super::instruction::{Frame, Operand};
use super::program::Program;
use super::value::Value;

/// A slot index that is below the start of every frame.
const NO_SLOT: u32 = 0;

pub(super) struct Memory {
    /// The program's fixed slots, followed by the slots of the frames.
    pub slots: Vec<Value>,
    /// The name of each slot in a frame, and the slot of that name that it shadows.
    links: Vec<(u32, u32)>,
    /// The newest slot of each local name.
    newest: Vec<u32>,
    /// The first slot of each frame on the frame stack.
    frame_starts: Vec<u32>,
    temporary_start: Option<u32>,
}

impl Memory {
    pub fn new(program: &Program) -> Self {
        // The extra slot ensures that no frame starts at `NO_SLOT`.
        let slots: Vec<_> = program.fixed_slots.iter().cloned().chain([Value::Nil]).collect();
        let links = vec![(0, NO_SLOT); slots.len()];
        Self {
            slots,
            links,
            newest: vec![NO_SLOT; program.local_names.len()],
            frame_starts: Vec::new(),
            temporary_start: None,
        }
    }

    /// Reserves capacity for `count` more variables and frames.
    pub fn reserve(&mut self, count: usize) -> Result<(), RunError> {
        reserve(&mut self.slots, count)?;
        reserve(&mut self.links, count)?;
        reserve(&mut self.frame_starts, count)
    }

    /// Returns the index of the slot of a variable or a constant.
    #[inline(always)]
    pub fn locate(&self, operand: Operand) -> Result<usize, RunError> {
        if operand.frame == Frame::Global {
            let is_defined = !matches!(self.slots[operand.index as usize], Value::Undefined);
            return if is_defined {
                Ok(operand.index as usize)
            } else {
                Err(RunError::NoSuchVariable)
            };
        }
        let mut slot = self.newest[operand.index as usize];
        // The newest slot of this name may be in the temporary frame, and shadow the local one.
        let start = if operand.frame == Frame::Local {
            if self.temporary_start.is_some_and(|start| slot >= start) {
                slot = self.links[slot as usize].1;
            }
            self.frame_starts.last().copied()
        } else {
            self.temporary_start
        };
        // A slot below the frame's start belongs to an older frame, which is not accessible.
        if slot >= start.ok_or(RunError::NoSuchFrame)? {
            Ok(slot as usize)
        } else {
            Err(RunError::NoSuchVariable)
        }
    }

    #[inline]
    pub fn define(&mut self, variable: Operand) -> Result<(), RunError> {
        match self.locate(variable) {
            Ok(_) => return Err(RunError::DefinedTwice),
            Err(RunError::NoSuchVariable) => {}
            Err(error) => return Err(error),
        }
        if self.slots.len() >= MAX_VARIABLES {
            return Err(RunError::TooManyVariables);
        }
        match (variable.frame, self.temporary_start) {
            (Frame::Global, _) => self.slots[variable.index as usize] = Value::Uninitialised,
            (Frame::Local, Some(start)) => {
                // The temporary frame lies above the local frame, so its slots move up by one.
                let mut moved = Vec::new();
                self.pop_slots_to(start, |name, value| moved.push((name, value)));
                self.push_slot(variable.index, Value::Uninitialised);
                self.temporary_start = Some(start + 1);
                moved.into_iter().rev().for_each(|(name, value)| self.push_slot(name, value));
            }
            _ => self.push_slot(variable.index, Value::Uninitialised),
        }
        Ok(())
    }

    #[inline]
    fn push_slot(&mut self, name: u32, value: Value) {
        self.links.push((
            name,
            std::mem::replace(&mut self.newest[name as usize], self.slots.len() as u32),
        ));
        self.slots.push(value);
    }

    /// Pops slots until `length` are left, and makes the slots that they shadowed visible again.
    #[inline]
    fn pop_slots_to(&mut self, length: u32, mut removed: impl FnMut(u32, Value)) {
        while self.slots.len() > length as usize
            && let (Some((name, shadowed)), Some(value)) = (self.links.pop(), self.slots.pop())
        {
            self.newest[name as usize] = shadowed;
            removed(name, value);
        }
    }

    #[inline]
    fn replace_temporary(&mut self, start: u32) {
        if let Some(old) = self.temporary_start.replace(start) {
            self.pop_slots_to(old, |_, _| {});
        }
    }

    pub fn create_frame(&mut self) {
        self.replace_temporary(self.temporary_start.unwrap_or(self.slots.len() as u32));
    }

    pub fn push_frame(&mut self) -> Result<(), RunError> {
        self.frame_starts.push(self.temporary_start.take().ok_or(RunError::NoSuchFrame)?);
        if self.frame_starts.len() > MAX_FRAMES { Err(RunError::TooManyFrames) } else { Ok(()) }
    }

    pub fn pop_frame(&mut self) -> Result<(), RunError> {
        let start = self.frame_starts.pop().ok_or(RunError::NoSuchFrame)?;
        self.replace_temporary(start);
        Ok(())
    }

    /// Returns a frame's variables, or `None` if the frame does not exist.
    pub fn variables<'a>(
        &'a self,
        frame: Frame,
        program: &'a Program,
    ) -> Option<Vec<(&'a str, &'a Value)>> {
        let end = self.slots.len() as u32;
        let range = match frame {
            Frame::Global => {
                let named = program
                    .global_names
                    .iter()
                    .zip(&self.slots)
                    .filter(|(_, value)| !matches!(value, Value::Undefined));
                return Some(
                    named.filter_map(|(name, value)| Some((name.as_deref()?, value))).collect(),
                );
            }
            Frame::Local => *self.frame_starts.last()?..self.temporary_start.unwrap_or(end),
            Frame::Temporary => self.temporary_start?..end,
        };
        Some(
            range
                .map(|slot| {
                    (
                        &*program.local_names[self.links[slot as usize].0 as usize],
                        &self.slots[slot as usize],
                    )
                })
                .collect(),
        )
    }
}
