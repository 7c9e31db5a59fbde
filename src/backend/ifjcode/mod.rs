//! IFJcode20, where every instruction costs the same, so the aim is to execute few.
//!
//! Values live in the global frame. A caller puts arguments straight into the callee's variables,
//! and results come back in shared ones. Around a call that may re-enter the function, only the
//! values that are still needed are saved on the data stack. A recursive function that was not
//! optimised takes a local frame instead.

mod allocate;
mod function;
mod instructions;
mod liveness;
mod variables;

use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::mir::call_graph::CallGraph;
use crate::mir::{FunctionId, Module};
use crate::source::Source;
use variables::{Variable, Variables};

enum Line {
    Instruction(String),
    /// It is left out unless something jumps to it, since a label is executed too.
    Label(String),
    Comment(String),
}

struct Emitter<'a> {
    module: &'a Module,
    graph: CallGraph,
    variables: Variables,
    /// Where each function's callers put its arguments.
    parameters: SecondaryMap<FunctionId, Vec<Variable>>,
    labels: SecondaryMap<FunctionId, String>,
    sources: &'a [Source],
    lines: Vec<Line>,
    used_labels: FxHashSet<String>,
    /// The exit statuses that failed checks jump to.
    fault_statuses: Vec<u8>,
}

/// The module may use only what IFJ20 needs: no globals, pointers or 32-bit integers.
pub(crate) fn emit<'a>(module: &'a Module, sources: &'a [Source]) -> String {
    let mut emitter = Emitter {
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
    for (id, function) in &module.functions {
        emitter.labels[id] = variables::label_of(id, &function.name);
        let parameters = &function.blocks[crate::mir::Function::ENTRY].parameters;
        for (index, &parameter) in parameters.iter().enumerate() {
            let name = function.value_names[parameter]
                .as_deref()
                .map_or_else(|| format!("argument{}", index + 1), variables::shortened);
            emitter.parameters[id]
                .push(emitter.variables.new_global(&format!("{}${name}", emitter.labels[id])));
        }
    }
    for id in module
        .entry
        .into_iter()
        .chain(module.functions.keys().filter(|&id| Some(id) != module.entry))
    {
        function::emit(&mut emitter, id);
    }
    emitter.finish()
}

impl Emitter<'_> {
    fn finish(self) -> String {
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

fn fault_label(status: u8) -> String {
    format!("!exit{status}")
}
