//! If-conversion for the vectoriser: turns a loop body into straight-line code, because the lanes
//! of a vector cannot take different branches.
//!
//! All arms of an `if` run, and a `select` instruction picks each result. A store in an arm stays
//! pending until the next block that runs in every iteration, and is then emitted with a predicate.
//! Each load or store is described by a [`Stream`]: the addresses that it accesses in successive
//! iterations.
//!
//! ```text
//! x = a[i]                  =>  x = a[i]
//! if x < 0 { a[i] = -x }        c = x < 0
//! else { s = s + 1 }            s = select c, s, s + 1
//!                               a[i] = -x, only in the lanes where c is true
//! ```

use rustc_hash::FxHashMap;

use super::body::{FlatBody, FlatInstruction, LoopCarried, Stream};
use crate::mir::flow::Flow;
use crate::mir::{
    BinaryOperator, Block, Comparison, Constant, Edge, Function, Instruction, Operation, Origin,
    Place, Substitution, Terminator, Value,
};
use crate::opt::analysis::countable_loops::CountableLoop;
use crate::opt::analysis::speculation::{MIN_PAGE_SIZE, cannot_trap};

/// The memory accesses on the paths from the loop header to some point in the body.
#[derive(Clone, Default)]
struct MemoryEffects {
    pending: Vec<PendingStore>,
    /// The streams that are accessed on every one of the paths.
    accessed: Vec<Stream>,
}

#[derive(Clone)]
struct PendingStore {
    to: Stream,
    value: Value,
    /// A bool that says whether the store has run, given that the iteration reaches the current
    /// point. It starts as `true` even inside an arm, and `merge` adds each branch's condition.
    predicate: Value,
}

/// The arguments and memory effects that reach a block.
#[derive(Clone)]
struct Incoming {
    arguments: Vec<Value>,
    effects: MemoryEffects,
}

struct Flattener<'a> {
    function: &'a mut Function,
    countable: &'a CountableLoop,
    body: FlatBody,
    definitions: FxHashMap<Value, Operation>,
    substitution: Substitution,
    at_end: FxHashMap<Block, MemoryEffects>,
    /// The loads emitted since the last store, whose results can be reused.
    loaded: Vec<(Stream, Value)>,
    origin: Origin,
}

/// Flattens the body of the loop. Returns `None` if the body contains any of these:
///
/// - an instruction, other than a load or store, that is not safe to speculate;
/// - an access to a slot, to a global, or to an address that is not linear;
/// - a load in an arm while a store is pending;
/// - two arms whose stores [`Flattener::merge`] cannot pair up;
/// - a conditional access that is not [safe](is_safe_to_access) in every iteration.
pub(super) fn flatten(
    function: &mut Function,
    flow: &Flow,
    countable: &CountableLoop,
) -> Option<FlatBody> {
    let mut flattener = Flattener {
        function,
        countable,
        body: FlatBody::default(),
        definitions: FxHashMap::default(),
        substitution: Substitution::default(),
        at_end: FxHashMap::default(),
        loaded: Vec::new(),
        origin: Origin::UNSET,
    };
    flattener.block(countable.header(), MemoryEffects::default())?;
    for &block in &countable.blocks[1..] {
        let Incoming { arguments, effects } = flattener.incoming(flow.parent(block)?, block)?;
        for (&parameter, argument) in
            flattener.function.blocks[block].parameters.iter().zip(arguments)
        {
            flattener.substitution.replace(parameter, argument);
        }
        flattener.block(block, effects)?;
    }
    flattener.finish()
}

/// Returns whether reading `stream` cannot cause a segmentation fault in an iteration that accesses
/// all of `accessed`. That is so if `stream` is one of them, or lies between two of them and within
/// half a page of each. Those two are at most a page apart, so it shares a page with one of them,
/// and memory is protected in whole pages.
fn is_safe_to_access(stream: &Stream, accessed: &[Stream]) -> bool {
    let comparable = accessed.iter().filter(|other| {
        other.address.without_constant() == stream.address.without_constant()
            && other.element_type == stream.element_type
    });
    let distances =
        Vec::from_iter(comparable.map(|other| other.address.constant - stream.address.constant));
    let reach = MIN_PAGE_SIZE / 2;
    [-reach..=0, 0..=reach]
        .iter()
        .all(|side| distances.iter().any(|distance| side.contains(distance)))
}

impl Flattener<'_> {
    fn finish(mut self) -> Option<FlatBody> {
        let header = self.countable.header();
        let Incoming { arguments, mut effects } = self.incoming(header, header)?;
        self.emit_pending_stores(&mut effects);
        // The vector loop accesses every stream in every iteration, but memory that the scalar loop
        // accesses only conditionally might be at an invalid address.
        if !self.body.streams().all(|stream| is_safe_to_access(stream, &effects.accessed)) {
            return None;
        }
        let parameters = &self.function.blocks[header].parameters;
        for ((&parameter, next), stride) in
            parameters.iter().zip(arguments).zip(&self.countable.strides)
        {
            if stride.is_none() {
                self.body.carried.push(LoopCarried { parameter, next });
            }
        }
        self.body.remove_dead_code();
        Some(self.body)
    }

    /// Appends the instructions of a block to the flat body. `effects` is the state on entry.
    fn block(&mut self, block: Block, mut effects: MemoryEffects) -> Option<()> {
        let is_conditional = !self.countable.unconditional.contains(&block);
        for Instruction { mut operation, results, origin } in
            self.function.blocks[block].instructions.clone()
        {
            if !is_conditional {
                self.emit_pending_stores(&mut effects);
            }
            self.origin = origin;
            let result = results.first();
            match operation {
                Operation::Load(place) => {
                    // Emitting the load now would put it before any pending store, which might
                    // alias it.
                    let from = self
                        .stream(place, result, is_conditional)
                        .filter(|_| effects.pending.is_empty())?;
                    effects.accessed.push(from.clone());
                    self.load(result, from);
                }
                Operation::Store(place, value) => {
                    let to = self.stream(place, value, is_conditional)?;
                    effects.accessed.push(to.clone());
                    let value = self.substitution.resolve(value);
                    let predicate = self.function.constant(Constant::Bool(true));
                    effects.pending.push(PendingStore { to, value, predicate });
                }
                _ if !cannot_trap(self.function, &operation) => return None,
                _ if self.countable.evolution.is_invariant(result) => {}
                _ => {
                    operation.map_operands(|operand| self.substitution.resolve(operand));
                    let computed = match operation {
                        Operation::Select(condition, left, right) => {
                            self.select(condition, left, right)
                        }
                        _ => self.compute(operation, result),
                    };
                    self.substitution.replace(result, computed);
                }
            }
        }
        if !is_conditional {
            self.emit_pending_stores(&mut effects);
        }
        self.at_end.insert(block, effects);
        Some(())
    }

    fn stream(&self, place: Place, value: Value, is_conditional: bool) -> Option<Stream> {
        let Place::Memory { access, .. } = place else { return None };
        let address = self.countable.evolution.address(self.function, place)?;
        Some(Stream {
            address,
            element_type: self.function.type_of(value),
            access,
            origin: self.origin,
            is_conditional,
            is_merged: false,
        })
    }

    fn load(&mut self, result: Value, from: Stream) {
        match self.loaded.iter().find(|(stream, _)| stream.is_same_as(&from)) {
            Some(&(_, earlier)) => self.substitution.replace(result, earlier),
            None => {
                self.loaded.push((from.clone(), result));
                self.body.instructions.push(FlatInstruction::Load { result, from });
            }
        }
    }

    fn emit_pending_stores(&mut self, effects: &mut MemoryEffects) {
        for PendingStore { to, value, predicate } in effects.pending.drain(..) {
            let condition =
                Some(predicate).filter(|&predicate| self.function.as_bool(predicate) != Some(true));
            self.body.instructions.push(FlatInstruction::Store { value, condition, to });
            self.loaded.clear();
        }
    }

    /// Computes what reaches `block` from its immediate dominator, by merging all the paths between
    /// them with selects. Passing the header as both blocks computes what reaches the next
    /// iteration.
    fn incoming(&mut self, dominator: Block, block: Block) -> Option<Incoming> {
        let between = self.countable.blocks.iter().copied().skip_while(|&other| other != dominator);
        let between =
            Vec::from_iter(between.take_while(|&other| other != block || other == dominator));
        // Visit the blocks in between in reverse, and compute for each what reaches `block` if the
        // iteration passes through it.
        let mut via = FxHashMap::<Block, Incoming>::default();
        for &from in between.iter().rev() {
            let terminator = self.function.blocks[from].terminator.clone();
            let mut along = |Edge { target, arguments }: &Edge| {
                if *target != block {
                    return via.get(target).cloned();
                }
                let arguments =
                    arguments.iter().map(|&value| self.substitution.resolve(value)).collect();
                Some(Incoming { arguments, effects: self.at_end[&from].clone() })
            };
            let mut sides = Vec::from_iter(terminator.edges().iter().filter_map(&mut along));
            let Some(mut incoming) = sides.pop() else { continue };
            if let (Terminator::Branch(condition, _), Some(if_true)) = (terminator, sides.pop()) {
                self.origin = self.function.blocks[from].terminator_origin;
                let condition = self.substitution.resolve(condition);
                incoming = self.merge(condition, if_true, incoming)?;
            }
            via.insert(from, incoming);
        }
        via.remove(&dominator)
    }

    /// Merges the two arms of a branch. Pending stores are paired by position, so this returns
    /// `None` unless the streams that one arm stores to are a prefix of those of the other.
    fn merge(&mut self, condition: Value, left: Incoming, right: Incoming) -> Option<Incoming> {
        let pairs = left.arguments.iter().zip(&right.arguments);
        let arguments = pairs.map(|(&left, &right)| self.select(condition, left, right)).collect();
        let [left, right] = [left.effects, right.effects];
        let never = self.function.constant(Constant::Bool(false));
        let longer = if left.pending.len() >= right.pending.len() { &left } else { &right };
        let mut pending = Vec::new();
        for (index, store) in longer.pending.iter().enumerate() {
            let is_in_both = index < left.pending.len().min(right.pending.len());
            let absent = PendingStore { predicate: never, ..store.clone() };
            let [left, right] =
                [&left, &right].map(|arm| arm.pending.get(index).unwrap_or(&absent));
            if !left.to.is_same_as(&right.to) {
                return None;
            }
            pending.push(PendingStore {
                to: Stream { is_merged: is_in_both || left.to.is_merged, ..left.to.clone() },
                value: self.select(condition, left.value, right.value),
                predicate: self.select(condition, left.predicate, right.predicate),
            });
        }
        let mut accessed = left.accessed;
        accessed.retain(|stream| right.accessed.iter().any(|other| other.is_same_as(stream)));
        Some(Incoming { arguments, effects: MemoryEffects { pending, accessed } })
    }

    /// Emits `condition ? left : right`. Where possible, it is rewritten as a minimum, a maximum or
    /// an addition, so that it can be recognised as a reduction.
    fn select(&mut self, condition: Value, left: Value, right: Value) -> Value {
        if left == right {
            return left;
        }
        if (self.function.as_bool(left), self.function.as_bool(right)) == (Some(true), Some(false))
        {
            return condition;
        }
        let ty = self.function.type_of(left);
        let operation = if !ty.is_integer() {
            Operation::Select(condition, left, right)
        } else if let Some(min_or_max) = self.min_or_max(condition, left, right) {
            Operation::Binary(min_or_max, left, right)
        } else if let Some(added) = self.added_to(right, left) {
            // `c ? n + x : n` is `n + (c ? x : 0)`.
            let zero = self.function.integer(ty, 0);
            Operation::Binary(BinaryOperator::Add, right, self.select(condition, added, zero))
        } else {
            Operation::Select(condition, left, right)
        };
        self.compute(operation, left)
    }

    /// Returns `Minimum` or `Maximum`, if that operator is equivalent to
    /// `condition ? left : right`.
    fn min_or_max(&self, condition: Value, left: Value, right: Value) -> Option<BinaryOperator> {
        let comparison = match *self.definitions.get(&condition)? {
            Operation::Compare(comparison, first, second) if (first, second) == (left, right) => {
                comparison
            }
            Operation::Compare(comparison, first, second) if (first, second) == (right, left) => {
                comparison.mirrored()?
            }
            _ => return None,
        };
        match comparison {
            Comparison::Less | Comparison::LessOrEqual => Some(BinaryOperator::Minimum),
            Comparison::Greater | Comparison::GreaterOrEqual => Some(BinaryOperator::Maximum),
            _ => None,
        }
    }

    /// Returns `x` if `sum` is `start + x`.
    fn added_to(&self, start: Value, sum: Value) -> Option<Value> {
        match *self.definitions.get(&sum)? {
            Operation::Binary(BinaryOperator::Add, left, right) if left == start => Some(right),
            _ => None,
        }
    }

    /// Appends a computation whose result has the same type as `like`, and returns the result.
    fn compute(&mut self, operation: Operation, like: Value) -> Value {
        let result = self.function.new_value(self.function.type_of(like));
        self.definitions.insert(result, operation.clone());
        self.body.instructions.push(FlatInstruction::Compute {
            result,
            operation,
            origin: self.origin,
        });
        result
    }
}
