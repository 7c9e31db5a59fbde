//! What the functions of one program share: its variables, its labels and its text so far.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::variables::{self, Variable, Variables};
use crate::mir::call_graph::CallGraph;
use crate::mir::{Function, FunctionId, Module};
use crate::source::Source;

pub(super) enum Line {
    Instruction(String),
    /// It is left out unless something jumps to it, since a label is executed too.
    Label(String),
    Comment(String),
}

pub(super) struct Emitter<'a> {
    pub module: &'a Module,
    pub graph: CallGraph,
    pub variables: Variables,
    /// Where each function's callers put its arguments.
    pub parameters: SecondaryMap<FunctionId, Vec<Variable>>,
    pub labels: SecondaryMap<FunctionId, String>,
    pub sources: &'a [Source],
    pub lines: Vec<Line>,
    pub used_labels: FxHashSet<String>,
    /// The exit statuses that failed checks jump to.
    pub fault_statuses: Vec<u8>,
}

impl<'a> Emitter<'a> {
    pub fn new(module: &'a Module, sources: &'a [Source]) -> Self {
        let mut emitter = Self {
            module,
            graph: CallGraph::new(module),
            variables: Variables::default(),
            parameters: SecondaryMap::new(),
            labels: SecondaryMap::new(),
            sources,
            lines: Vec::new(),
            used_labels: FxHashSet::default(),
            fault_statuses: Vec::new(),
        };
        // A caller needs these before its callee has been written.
        for (id, function) in &module.functions {
            emitter.labels[id] = variables::label_of(id, &function.name);
            let parameters = &function.blocks[Function::ENTRY].parameters;
            for (index, &parameter) in parameters.iter().enumerate() {
                let name = function.value_names[parameter]
                    .as_deref()
                    .map_or_else(|| format!("argument{}", index + 1), variables::shortened);
                emitter.parameters[id]
                    .push(emitter.variables.new_global(&format!("{}${name}", emitter.labels[id])));
            }
        }
        emitter
    }

    pub fn finish(self) -> String {
        let mut text = String::from(".IFJcode20\n");
        for name in self.variables.globals() {
            let _ = writeln!(text, "  DEFVAR {name}");
        }
        for line in &self.lines {
            let _ = match line {
                Line::Instruction(instruction) => writeln!(text, "  {instruction}"),
                Line::Label(label) if self.used_labels.contains(label) => {
                    writeln!(text, "LABEL {label}")
                }
                Line::Label(_) => Ok(()),
                Line::Comment(comment) if comment.is_empty() => writeln!(text),
                Line::Comment(comment) => writeln!(text, "# {comment}"),
            };
        }
        for status in self.fault_statuses {
            let _ = writeln!(text, "\nLABEL {}\n  EXIT int@{status}", fault_label(status));
        }
        text
    }
}

pub(super) fn fault_label(status: u8) -> String {
    format!("!exit{status}")
}
