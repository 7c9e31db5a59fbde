//! Prints the IR as text, for `advcalc emit mir`. The text includes everything that a pass depends
//! on, so that tests can parse it back.

use std::fmt::{self, Display, Formatter};

use super::flow::Flow;
use super::{
    Block, Callee, Constant, Function, GlobalData, Instruction, Module, Operation, Origin, Place,
    SlotData, Terminator, Trap, Type, Value, flow,
};
use crate::listing::{Annotation, Edge, FunctionName, Graph, Listing, Margin, snake_case};

impl Display for Type {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Vector(lane) => write!(formatter, "{}x{}", lane.scalar(), lane.per_vector()),
            _ => formatter.write_str(&snake_case(self)),
        }
    }
}

impl Display for Constant {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Bool(truth) => write!(formatter, "{truth}"),
            Constant::I8(value) => write!(formatter, "{value}"),
            Constant::I16(value) => write!(formatter, "{value}"),
            Constant::I32(value) => write!(formatter, "{value}"),
            Constant::I64(value) => write!(formatter, "{value}"),
            Constant::Float(bits) => write!(formatter, "{:?}", f64::from_bits(*bits)),
            Constant::Null => write!(formatter, "null"),
            Constant::Text(bytes) => write!(formatter, "\"{}\"", bytes.escape_ascii()),
            Constant::Data(bytes) => write!(formatter, "data \"{}\"", bytes.escape_ascii()),
        }
    }
}

const ANNOTATION: Annotation = Annotation { quote_prefix: Some("; "), margin: Margin::Lines };

pub(crate) fn listing(module: &Module) -> Listing {
    let mut listing = Listing::new(ANNOTATION);
    for GlobalData { name, linkage, initial, origin } in module.globals.values() {
        let ty = initial.type_of();
        let initial = constant_text(initial);
        module.attribute(&mut listing, *origin);
        listing.push_line(&format!("{} global @{name}: {ty} = {initial}", snake_case(linkage)));
    }
    listing.set_provenance(None);
    for (role, function) in [("entry", module.entry), ("initialiser", module.initialiser)] {
        if let Some(id) = function {
            listing.push_line(&format!("{role} @{}", module.functions[id].name));
        }
    }
    for function in module.functions.values() {
        if !listing.text().is_empty() {
            listing.push_line("");
        }
        Printer { module, function }.function(&mut listing);
    }
    listing
}

pub(crate) fn function_listing(module: &Module, function: &Function) -> Listing {
    let mut listing = Listing::new(ANNOTATION);
    Printer { module, function }.function(&mut listing);
    listing
}

/// Returns the control-flow graph of each function that has a body.
pub(crate) fn graphs(module: &Module) -> Vec<Graph> {
    module.bodies().map(|function| Printer { module, function }.graph()).collect()
}

/// Helpers with which the printers of the IR and of generated code link their lines to the source.
impl Module {
    /// Tells the listing that the next lines belong to `function`, starting with its header.
    pub fn start_function(&self, listing: &mut Listing, function: &Function) {
        listing.enter(Some(self.name_of(function)));
        let source = self.outline.lowered_to(&function.name);
        listing.set_provenance(source.map(|source| source.place.into()));
    }

    pub fn name_of(&self, function: &Function) -> FunctionName {
        let source = self.outline.lowered_to(&function.name);
        FunctionName {
            in_source: source.map_or(&function.name, |source| &source.name).clone(),
            in_code: function.name.clone(),
        }
    }

    /// Tells the listing that the next lines were generated from `origin`.
    pub fn attribute(&self, listing: &mut Listing, origin: Origin) {
        listing.set_provenance(Some(self.origins.provenance(origin)));
    }
}

struct Printer<'a> {
    module: &'a Module,
    function: &'a Function,
}

impl Printer<'_> {
    fn function(&self, listing: &mut Listing) {
        let Function { name, linkage, signature, .. } = self.function;
        let parameters = list(&signature.parameters);
        let results = list(&signature.results);
        let header =
            format!("{} function @{name}({parameters}) -> ({results})", snake_case(linkage));
        if self.function.blocks.is_empty() {
            return listing.push_line(&header);
        }
        self.module.start_function(listing, self.function);
        listing.push_line(&(header + " {"));
        listing.set_provenance(None);
        for (slot, SlotData { name, holds, is_root }) in &self.function.slots {
            let name = name.as_ref().map_or(String::new(), |name| format!(" named {name}"));
            let role = if *is_root { "root " } else { "" };
            listing.push_line(&format!("    {role}{slot}: {holds}{name}"));
        }
        for block in flow::reverse_postorder(self.function) {
            self.block(block, listing);
        }
        listing.push_line("}");
        listing.enter(None);
    }

    fn graph(&self) -> Graph {
        let flow = Flow::new(self.function);
        let mut graph =
            Graph { function: Some(self.module.name_of(self.function)), ..Graph::default() };
        for (from, &block) in flow.order.iter().enumerate() {
            let mut node = Listing::new(Annotation::quotes("; "));
            self.block(block, &mut node);
            graph.nodes.push(node);
            let edges = self.function.blocks[block].terminator.edges();
            for (side, edge) in edges.iter().enumerate() {
                let to = flow.position[edge.target] as usize;
                let condition = (edges.len() == 2).then_some(side == 0);
                graph.edges.push(Edge { from, to, condition });
            }
        }
        graph
    }

    fn block(&self, block: Block, listing: &mut Listing) {
        let data = &self.function.blocks[block];
        let cold_prefix = if data.is_cold { "cold " } else { "" };
        listing.push_line(&format!(
            "{cold_prefix}{block}({}):",
            self.declared(data.parameters.iter().copied())
        ));
        for Instruction { operation, results, origin } in &data.instructions {
            let results = self.declared(results.iter());
            let equals = if results.is_empty() { "" } else { " = " };
            self.module.attribute(listing, *origin);
            listing.push_line(&format!("    {results}{equals}{}", self.operation(operation)));
        }
        self.module.attribute(listing, data.terminator_origin);
        listing.push_line(&format!("    {}", self.terminator(&data.terminator)));
        listing.set_provenance(None);
    }

    fn operation(&self, operation: &Operation) -> String {
        match *operation {
            Operation::Unary(operator, operand) => {
                format!("{} {}", snake_case(&operator), self.values(&[operand]))
            }
            Operation::Binary(operator, left, right) => {
                format!("{} {}", snake_case(&operator), self.values(&[left, right]))
            }
            Operation::Compare(comparison, left, right) => {
                format!("{} {}", snake_case(&comparison), self.values(&[left, right]))
            }
            Operation::Select(condition, left, right) => {
                format!("select {}", self.values(&[condition, left, right]))
            }
            Operation::Load(place) => format!("load {}", self.place(place)),
            Operation::Store(place, value) => {
                format!("store {}, {}", self.place(place), self.values(&[value]))
            }
            Operation::AddressOf(place) => format!("address_of {}", self.place(place)),
            Operation::Call(Callee::Function(callee), ref arguments) => {
                format!("call @{}({})", self.module.functions[callee].name, self.values(arguments))
            }
            Operation::Call(Callee::Builtin(builtin), ref arguments) => {
                format!("call {}({})", snake_case(&builtin), self.values(arguments))
            }
            Operation::Check { condition, trap, detail } => {
                let Trap { message, shows_detail, .. } = &self.module.traps[trap];
                let check = format!("check {}, {message:?}", self.values(&[condition]));
                if *shows_detail { format!("{check}, {}", self.values(&[detail])) } else { check }
            }
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let edges = terminator.edges().iter();
        let edges =
            list(edges.map(|edge| format!("{}({})", edge.target, self.values(&edge.arguments))));
        match terminator {
            Terminator::Jump(_) => format!("jump {edges}"),
            Terminator::Branch(condition, _) => {
                format!("branch {}, {edges}", self.values(&[*condition]))
            }
            Terminator::Return(values) => {
                format!("return {}", self.values(values)).trim_end().into()
            }
            Terminator::Unreachable => "unreachable".into(),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Slot(slot) => slot.to_string(),
            Place::Global(global) => format!("@{}", self.module.globals[global].name),
            Place::Memory { address, offset, access } => {
                format!("{} [{} + {offset}]", snake_case(&access), self.values(&[address]))
            }
        }
    }

    fn values(&self, values: &[Value]) -> String {
        let text = |&value| {
            self.function.as_constant(value).map_or_else(|| format!("{value}"), constant_text)
        };
        list(values.iter().map(text))
    }

    fn declared(&self, values: impl Iterator<Item = Value>) -> String {
        list(values.map(|value| format!("{value}: {}", self.function.type_of(value))))
    }
}

/// Formats a constant. Integers other than `i64` get a type suffix, as in `1_i32`.
fn constant_text(constant: &Constant) -> String {
    match constant.type_of() {
        narrow @ (Type::I8 | Type::I16 | Type::I32) => format!("{constant}_{narrow}"),
        _ => constant.to_string(),
    }
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
