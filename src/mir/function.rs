//! Functions and their blocks.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::{
    Constant, Instruction, Name, Operation, Origin, Place, Results, Substitution, Type, Value,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Block(u32);
entity_impl!(Block, "block");

/// A local variable in the function's frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(u32);
entity_impl!(Slot, "slot");

#[derive(Clone, PartialEq)]
pub(crate) struct SlotData {
    pub name: Option<Name>,
    pub holds: Type,
    /// Whether the slot is a root for the garbage collector. Stores to a root must be kept even if
    /// nothing loads from it; `roots/mod.rs` explains why.
    pub is_root: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Linkage {
    Private,
    Public,
    /// A weak definition: public, unless another module defines the same name.
    Fallback,
    /// A definition in another module. An imported function has no blocks.
    Imported,
}

impl Linkage {
    /// Returns whether no other module can supply the definition.
    pub fn is_final(self) -> bool {
        matches!(self, Linkage::Private | Linkage::Public)
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub parameters: Vec<Type>,
    pub results: Vec<Type>,
}

#[derive(Clone)]
pub(crate) struct Function {
    /// A name that is unique in the module, and is made of letters, digits, `_` and `.`.
    pub name: Name,
    pub linkage: Linkage,
    pub signature: Signature,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub slots: PrimaryMap<Slot, SlotData>,
    /// The name of the source variable that each value was stored in, where that is known.
    pub value_names: SecondaryMap<Value, Option<Name>>,
    values: PrimaryMap<Value, ValueData>,
    /// The interned constants. Equal constants are one value, so they can be compared as values.
    constants: FxHashMap<Constant, Value>,
}

#[derive(Clone)]
enum ValueData {
    Constant(Constant),
    Computed(Type),
}

#[derive(Clone, Default, PartialEq)]
pub(crate) struct BlockData {
    pub parameters: Vec<Value>,
    pub instructions: Vec<Instruction>,
    pub terminator: Terminator,
    pub terminator_origin: Origin,
    /// Whether the block is seldom reached, and so should be placed away from the hot code.
    pub is_cold: bool,
}

#[derive(Clone, Default, PartialEq)]
pub(crate) enum Terminator {
    Jump(Edge),
    /// Takes the first edge if the condition is true, and otherwise the second.
    Branch(Value, [Edge; 2]),
    Return(Vec<Value>),
    #[default]
    Unreachable,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Edge {
    pub target: Block,
    pub arguments: Vec<Value>,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Self {
        Self { target, arguments: Vec::new() }
    }
}

impl Terminator {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_ref(edge),
            Self::Branch(_, edges) => edges,
            Self::Return(_) | Self::Unreachable => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Self::Jump(edge) => std::slice::from_mut(edge),
            Self::Branch(_, edges) => edges,
            Self::Return(_) | Self::Unreachable => &mut [],
        }
    }

    /// Returns the terminator's operands, excluding the arguments of its edges.
    pub fn own_operands(&self) -> &[Value] {
        match self {
            Self::Branch(condition, _) => std::slice::from_ref(condition),
            Self::Return(values) => values,
            Self::Jump(_) | Self::Unreachable => &[],
        }
    }

    pub fn for_each_operand(&self, visit: impl FnMut(Value)) {
        let arguments = self.edges().iter().flat_map(|edge| &edge.arguments);
        self.own_operands().iter().chain(arguments).copied().for_each(visit);
    }

    pub fn map_operands(&mut self, mut replace: impl FnMut(Value) -> Value) {
        let mut visit = |operand: &mut Value| *operand = replace(*operand);
        match self {
            Self::Branch(condition, _) => visit(condition),
            Self::Return(values) => values.iter_mut().for_each(&mut visit),
            Self::Jump(_) | Self::Unreachable => {}
        }
        self.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments).for_each(visit);
    }
}

impl BlockData {
    pub fn end_with(&mut self, terminator: Terminator, origin: Origin) {
        self.terminator = terminator;
        self.terminator_origin = origin;
    }

    /// Returns the origin of the first instruction, or of the terminator if the block is empty.
    pub fn first_origin(&self) -> Origin {
        self.instructions.first().map_or(self.terminator_origin, |first| first.origin)
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        for instruction in &self.instructions {
            instruction.operation.for_each_operand(&mut visit);
        }
        self.terminator.for_each_operand(visit);
    }

    pub fn map_operands(&mut self, mut replace: impl FnMut(Value) -> Value) {
        for instruction in &mut self.instructions {
            instruction.operation.map_operands(&mut replace);
        }
        self.terminator.map_operands(replace);
    }

    /// Returns the block's parameters, followed by the results of its instructions.
    pub fn defined_values(&self) -> impl Iterator<Item = Value> {
        let results = self.instructions.iter().flat_map(|instruction| instruction.results.iter());
        self.parameters.iter().copied().chain(results)
    }
}

impl Function {
    /// The entry block. Its parameters are the function's parameters, and no edge leads to it.
    pub const ENTRY: Block = Block(0);

    /// Creates a function without a body.
    pub fn new(name: impl Into<Name>, linkage: Linkage, signature: Signature) -> Self {
        Self {
            name: name.into(),
            linkage,
            signature,
            blocks: PrimaryMap::new(),
            slots: PrimaryMap::new(),
            value_names: SecondaryMap::new(),
            values: PrimaryMap::new(),
            constants: FxHashMap::default(),
        }
    }

    pub fn new_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    pub fn new_value(&mut self, ty: Type) -> Value {
        self.values.push(ValueData::Computed(ty))
    }

    pub fn new_parameter(&mut self, block: Block, ty: Type) -> Value {
        let value = self.new_value(ty);
        self.blocks[block].parameters.push(value);
        value
    }

    pub fn new_results(&mut self, types: impl IntoIterator<Item = Type>) -> Results {
        let first = self.values.len();
        self.values.extend(types.into_iter().map(ValueData::Computed));
        Results::new(first..self.values.len())
    }

    /// Adds an instruction with one result to the end of a block, and returns the result.
    pub fn append(
        &mut self,
        block: Block,
        operation: Operation,
        ty: Type,
        origin: Origin,
    ) -> Value {
        let result = self.new_value(ty);
        let instruction = Instruction { operation, results: result.into(), origin };
        self.blocks[block].instructions.push(instruction);
        result
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        let entry = self.constants.entry(constant);
        *entry
            .or_insert_with_key(|constant| self.values.push(ValueData::Constant(constant.clone())))
    }

    pub fn integer(&mut self, integer_type: Type, value: i64) -> Value {
        self.constant(Constant::integer(integer_type, value))
    }

    pub fn as_constant(&self, value: Value) -> Option<&Constant> {
        match &self.values[value] {
            ValueData::Constant(constant) => Some(constant),
            ValueData::Computed(_) => None,
        }
    }

    pub fn as_integer(&self, value: Value) -> Option<i64> {
        self.as_constant(value)?.as_integer()
    }

    pub fn as_bool(&self, value: Value) -> Option<bool> {
        match self.as_constant(value)? {
            Constant::Bool(truth) => Some(*truth),
            _ => None,
        }
    }

    pub fn type_of(&self, value: Value) -> Type {
        match &self.values[value] {
            ValueData::Constant(constant) => constant.type_of(),
            ValueData::Computed(ty) => *ty,
        }
    }

    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    pub fn operations(&self) -> impl Iterator<Item = &Operation> {
        let instructions = self.blocks.values().flat_map(|block| &block.instructions);
        instructions.map(|instruction| &instruction.operation)
    }

    /// Returns the number of instructions and terminators.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.instructions.len() + 1).sum()
    }

    /// Compares two versions of one function, whose values must be numbered in the same way.
    pub fn has_same_code(&self, other: &Self) -> bool {
        self.blocks == other.blocks && self.slots == other.slots
    }

    pub fn substitute(&mut self, substitution: &mut Substitution) {
        for block in self.blocks.values_mut() {
            block.map_operands(|value| substitution.resolve(value));
        }
    }

    /// Inserts a store to `slots[value]` right after the definition of each value that has a slot.
    pub fn store_after_definitions(&mut self, slots: &SecondaryMap<Value, Option<Slot>>) {
        let store = |value: Value, origin| {
            let operation = Operation::Store(Place::Slot(slots[value]?), value);
            Some(Instruction::without_result(operation, origin))
        };
        for block in self.blocks.values_mut() {
            let origin = block.first_origin();
            let mut code =
                Vec::from_iter(block.parameters.iter().filter_map(|&each| store(each, origin)));
            for instruction in std::mem::take(&mut block.instructions) {
                let Instruction { results, origin, .. } = instruction;
                code.push(instruction);
                code.extend(results.iter().filter_map(|result| store(result, origin)));
            }
            block.instructions = code;
        }
    }

    /// Removes the block parameters for which `keep` is false, and the matching arguments on edges.
    /// The entry block's parameters are always kept.
    pub fn retain_parameters(&mut self, keep: impl Fn(Value) -> bool) {
        for block in self.blocks.keys() {
            let mut terminator = std::mem::take(&mut self.blocks[block].terminator);
            for edge in terminator.edges_mut() {
                let mut parameters = self.blocks[edge.target].parameters.iter();
                edge.arguments.retain(|_| parameters.next().is_some_and(|&each| keep(each)));
            }
            self.blocks[block].terminator = terminator;
        }
        for block in self.blocks.values_mut().skip(1) {
            block.parameters.retain(|&parameter| keep(parameter));
        }
    }

    /// Returns the constants that are used as operands, in a deterministic order.
    pub fn used_constants(&self) -> impl Iterator<Item = &Constant> {
        let counts = self.use_counts();
        self.values
            .keys()
            .filter(move |&value| counts[value] > 0)
            .filter_map(|value| self.as_constant(value))
    }

    /// Returns the number of times that each value is used as an operand.
    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::with_capacity(self.value_count());
        self.blocks.values().for_each(|block| block.for_each_operand(|value| counts[value] += 1));
        counts
    }

    /// Returns the operation that defines each value, for instructions with exactly one result.
    pub fn definitions(&self) -> SecondaryMap<Value, Option<&Operation>> {
        let mut definitions = SecondaryMap::with_capacity(self.value_count());
        for instruction in self.blocks.values().flat_map(|block| &block.instructions) {
            if let Some(result) = instruction.results.single() {
                definitions[result] = Some(&instruction.operation);
            }
        }
        definitions
    }
}
