//! The state shared by all functions of an IFJcode20 program: its variables, labels and output.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::variables::{self, Variable, Variables};
use crate::listing::{Annotation, Listing};
use crate::mir::call_graph::CallGraph;
use crate::mir::{Function, FunctionId, Module, Origin};

pub(super) enum Line {
    Instruction(String),
    /// A label. It is omitted unless something jumps to it, because executing `LABEL` has a cost.
    Label(String),
    /// The start of a function, to which the following lines belong.
    Function(FunctionId),
    /// The origin of the following lines.
    Origin(Origin),
}

pub(super) struct Emitter<'a> {
    pub module: &'a Module,
    pub graph: CallGraph,
    pub variables: Variables,
    /// The global variables in which each function's callers put its arguments.
    pub parameters: SecondaryMap<FunctionId, Vec<Variable>>,
    pub labels: SecondaryMap<FunctionId, String>,
    pub lines: Vec<Line>,
    pub used_labels: FxHashSet<String>,
    /// The exit statuses of the checks. Each gets one labelled `EXIT`, to which failed checks jump.
    pub trap_statuses: Vec<u8>,
}

impl<'a> Emitter<'a> {
    pub fn new(module: &'a Module) -> Self {
        let mut emitter = Self {
            module,
            graph: CallGraph::new(module),
            variables: Variables::default(),
            parameters: SecondaryMap::new(),
            labels: SecondaryMap::new(),
            lines: Vec::new(),
            used_labels: FxHashSet::default(),
            trap_statuses: Vec::new(),
        };
        // A call may be emitted before its callee, so all labels and parameters are created first.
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

    pub fn finish(self) -> Listing {
        let mut listing = Listing::new(Annotation::quotes("# "));
        listing.push_line(".IFJcode20");
        for name in self.variables.globals() {
            listing.push_line(&format!("  DEFVAR {name}"));
        }
        // Lines before a function's first origin are attributed to its header.
        let mut origin = None;
        for line in &self.lines {
            match line {
                Line::Instruction(instruction) => {
                    if let Some(origin) = origin {
                        self.module.attribute(&mut listing, origin);
                    }
                    listing.push_line(&format!("  {instruction}"));
                }
                Line::Label(label) if self.used_labels.contains(label) => {
                    if origin.is_some() {
                        listing.set_provenance(None);
                    }
                    listing.push_line(&format!("LABEL {label}"));
                }
                Line::Label(_) => {}
                &Line::Function(id) => {
                    origin = None;
                    listing.enter(None);
                    listing.push_line("");
                    self.module.start_function(&mut listing, &self.module.functions[id]);
                }
                &Line::Origin(next) => origin = Some(next),
            }
        }
        listing.enter(None);
        for status in self.trap_statuses {
            listing.push_line(&format!("\nLABEL {}\n  EXIT int@{status}", trap_label(status)));
        }
        listing
    }
}

pub(super) fn trap_label(status: u8) -> String {
    format!("!exit{status}")
}
