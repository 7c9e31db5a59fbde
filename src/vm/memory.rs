//! Variables and frames.
//!
//! Only the top two frames can be reached, so all frames lie on one stack, with the temporary one
//! last. Each name remembers its newest cell, and each cell the one that it hides; finding a
//! variable then takes no search and no hashing.

use super::error::{MAX_FRAMES, MAX_VARIABLES, RunError, reserve};
use super::instruction::{Frame, Operand};
use super::program::Program;
use super::value::Value;

/// Below every frame.
const NO_SLOT: u32 = 0;

pub(super) struct Memory {
    /// The program's fixed cells, and then the frames'.
    pub slots: Vec<Value>,
    /// For each cell of a frame: its name, and the cell with that name in an older frame.
    links: Vec<(u32, u32)>,
    newest: Vec<u32>,
    /// Where each frame of the frame stack starts.
    frame_starts: Vec<u32>,
    temporary_start: Option<u32>,
}

impl Memory {
    pub fn new(program: &Program) -> Self {
        // One cell more, so that no frame starts at `NO_SLOT`.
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

    /// Makes room for this many more variables and frames.
    pub fn reserve(&mut self, count: usize) -> Result<(), RunError> {
        reserve(&mut self.slots, count)?;
        reserve(&mut self.links, count)?;
        reserve(&mut self.frame_starts, count)
    }

    /// The index of a variable's or a constant's cell.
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
        // The newest cell of this name may be in the temporary frame, and hide the local one.
        let start = if operand.frame == Frame::Local {
            if self.temporary_start.is_some_and(|start| slot >= start) {
                slot = self.links[slot as usize].1;
            }
            self.frame_starts.last().copied()
        } else {
            self.temporary_start
        };
        // A cell below the frame's start belongs to an older frame, which is out of reach.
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
                // The temporary frame lies above, and has to make room.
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

    #[inline]
    fn pop_slots_to(&mut self, length: u32, mut removed: impl FnMut(u32, Value)) {
        while self.slots.len() > length as usize
            && let (Some((name, hidden)), Some(value)) = (self.links.pop(), self.slots.pop())
        {
            self.newest[name as usize] = hidden;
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

    /// A frame's variables, or `None` if it does not exist.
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
