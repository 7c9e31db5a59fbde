//! Collects a module's instructions, and tracks its labels, operand stack depth and frame size.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::instruction::{Instruction, Label, Line, Module, Segment, Width};
use crate::listing::FunctionName;
use crate::source::Location;

#[derive(Default)]
pub(super) struct Builder {
    lines: Vec<Line>,
    label_count: u32,
    imports: BTreeSet<Label>,
    /// The number of bytes of operands on the stack.
    pub depth: i32,
    /// The stack depth at the target label of each forward jump.
    depths_at_labels: FxHashMap<Label, i32>,
    /// The number of frame bytes in use. Reducing it frees the most recently allocated slots.
    pub frame_size: i32,
    max_frame_size: i32,
    /// The index in `lines` of the current function's `ENTER`.
    entry: usize,
}

impl Builder {
    pub fn add(&mut self, instruction: Instruction) {
        use Instruction::{Jump, JumpIfNotZero, JumpIfZero};
        self.depth += instruction.stack_effect();
        match &instruction {
            Jump(label) | JumpIfZero(label) | JumpIfNotZero(label) => {
                self.depths_at_labels.insert(label.clone(), self.depth);
            }
            // The preceding code may end in a jump, so its depth need not apply at this label.
            Instruction::Label(label) => {
                self.depth = self.depths_at_labels.remove(label).unwrap_or(self.depth);
            }
            _ => {}
        }
        self.lines.push(Line::Instruction(instruction));
    }

    pub fn extend(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        instructions.into_iter().for_each(|instruction| self.add(instruction));
    }

    pub fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label::Numbered(self.label_count)
    }

    pub fn place_label(&mut self, label: &Label) {
        self.add(Instruction::Label(label.clone()));
    }

    /// Returns the label for a name that another module or the library defines, and imports it.
    pub fn import(&mut self, name: &str) -> Label {
        let label = Label::Named(name.into());
        self.imports.insert(label.clone());
        label
    }

    pub fn set_location(&mut self, location: Location) {
        self.lines.push(Line::Source(location));
    }

    pub fn set_function(&mut self, function: Option<&str>) {
        self.lines.push(Line::Function(function.map(FunctionName::from)));
    }

    pub fn heading(&mut self, text: &'static str) {
        self.lines.push(Line::Heading(text));
    }

    /// Emits data under a new label, and returns the label. The previous segment is not restored.
    pub fn data(
        &mut self,
        segment: Segment,
        items: impl IntoIterator<Item = Instruction>,
    ) -> Label {
        let label = self.new_label();
        self.extend([Instruction::Segment(segment), Instruction::Align]);
        self.place_label(&label);
        self.extend(items);
        label
    }

    /// Emits read-only data in the middle of a function, and pushes its address.
    pub fn push_constant(&mut self, items: impl IntoIterator<Item = Instruction>) {
        let label = self.data(Segment::ReadOnly, items);
        self.extend([Instruction::Segment(Segment::Text), Instruction::GlobalAddress(label)]);
    }

    /// Emits `ENTER`. The frame size is backpatched by [`Self::end_function`].
    pub fn begin_function(&mut self) {
        self.frame_size = 0;
        self.max_frame_size = 0;
        self.entry = self.lines.len();
        self.add(Instruction::Enter(0));
    }

    pub fn end_function(&mut self) {
        self.lines[self.entry] = Line::Instruction(Instruction::Enter(self.max_frame_size));
    }

    /// Allocates a frame slot, and returns its offset from the frame pointer.
    pub fn new_slot(&mut self, bytes: i32) -> i32 {
        self.frame_size += bytes;
        self.max_frame_size = self.max_frame_size.max(self.frame_size);
        -self.frame_size
    }

    pub fn load_slot(&mut self, slot: i32, width: Width) {
        match width {
            Width::Word => self.add(Instruction::LoadLocal(slot)),
            Width::Double => {
                self.extend([Instruction::LocalAddress(slot), Instruction::Load(width)])
            }
        }
    }

    /// Pops the top operand into a new frame slot, and returns the slot's offset.
    pub fn spill(&mut self, width: Width) -> i32 {
        let slot = self.new_slot(width.size());
        match width {
            Width::Word => self.add(Instruction::StoreLocal(slot)),
            Width::Double => {
                self.extend([Instruction::LocalAddress(slot), Instruction::Store(width)])
            }
        }
        slot
    }

    /// Discards the operands above an earlier stack depth.
    pub fn drop_to(&mut self, depth: i32) {
        if self.depth > depth {
            self.add(Instruction::Trash(self.depth - depth));
        }
    }

    /// Calls `callee` with the operands above `depth` as arguments, and replaces them by the
    /// result.
    pub fn call(&mut self, callee: Label, depth: i32, result: Option<Width>) {
        self.add(Instruction::Call(callee));
        self.drop_to(depth);
        self.extend(result.map(Instruction::FetchResult));
    }

    pub fn call_library(&mut self, name: &str, depth: i32, result: Option<Width>) {
        let callee = self.import(name);
        self.call(callee, depth, result);
    }

    pub fn finish(mut self) -> Module {
        let imports = std::mem::take(&mut self.imports);
        if !imports.is_empty() {
            self.heading("Defined elsewhere");
        }
        self.extend(imports.into_iter().map(Instruction::Extern));
        Module { lines: self.lines }
    }
}
