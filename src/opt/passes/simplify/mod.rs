//! Global value numbering (GVN) with instruction combining: folds constants, applies the identities
//! of [`algebra`], and reuses what a dominating instruction computed or a dominating branch
//! decided.
//!
//! ```text
//! v2 = add v0, v1        =>  v2 = add v0, v1
//! v3 = add v0, v1            return v2, v2
//! v4 = multiply v3, 1
//! return v2, v4
//! ```

mod algebra;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::mir::flow::{Flow, Visit};
use crate::mir::{
    BinaryOperator, Block, Comparison, Constant, Function, Instruction, Operation, Origin, Place,
    Results, Substitution, Terminator, Type, UnaryOperator, Value, evaluate,
};
use crate::opt::context::{Context, Goal};
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "simplify",
    summary: "Folds constants, applies identities such as x * 1 = x, and reuses what has been \
              computed already.",
};

struct Simplifier<'a> {
    function: &'a mut Function,
    goal: Goal,
    context: &'a Context<'a>,
    flow: &'a Flow,
    /// The operator behind each value that has one.
    definitions: SecondaryMap<Value, Option<Operation>>,
    /// As they were before the pass.
    use_counts: SecondaryMap<Value, u32>,
    /// An entry of these two holds in the blocks that its own block dominates.
    computed: FxHashMap<Operation, (Value, Block)>,
    decided: FxHashMap<CanonicalCondition, (bool, Block)>,
    block: Block,
    /// Of the instruction being simplified, and so of all that replace it.
    origin: Origin,
    output: Vec<Instruction>,
    found_direct_access: bool,
}

/// A condition, in one form for all the ways of writing it or its opposite.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CanonicalCondition {
    IsTrue(Value),
    Compares(Comparison, Value, Value),
}

/// True if an access through a pointer turned out to be one to a slot.
pub(crate) fn run(function: &mut Function, context: &Context) -> bool {
    let flow = &Flow::new(function);
    let mut simplifier = Simplifier {
        use_counts: function.use_counts(),
        function,
        goal: context.goal,
        context,
        flow,
        definitions: SecondaryMap::new(),
        computed: FxHashMap::default(),
        decided: FxHashMap::default(),
        block: Function::ENTRY,
        origin: Origin::UNSET,
        output: Vec::new(),
        found_direct_access: false,
    };
    let mut substitution = Substitution::default();
    // In this order, every operand has been simplified before it is used.
    for visit in flow.walk() {
        if let Visit::Enter(block) = visit {
            simplifier.simplify_block(block, &mut substitution);
        }
    }
    simplifier.found_direct_access
}

impl Simplifier<'_> {
    fn simplify_block(&mut self, block: Block, substitution: &mut Substitution) {
        self.block = block;
        if let Some((condition, truth)) = self.flow.entry_condition(self.function, block) {
            self.assume(condition, truth);
        }
        for Instruction { mut operation, results, origin } in
            std::mem::take(&mut self.function.blocks[block].instructions)
        {
            self.origin = origin;
            operation.map_operands(|operand| substitution.resolve(operand));
            if let Some(known) = self.add(operation, results) {
                substitution.replace(results.first(), known);
            }
        }
        let mut terminator = std::mem::take(&mut self.function.blocks[block].terminator);
        terminator.map_operands(|operand| substitution.resolve(operand));
        // Branching on `not c` is branching on `c` with the sides exchanged.
        if let Terminator::Branch(condition, edges) = &mut terminator {
            if let Some(&Operation::Unary(UnaryOperator::Not, opposite)) =
                self.definition(*condition)
            {
                *condition = opposite;
                edges.reverse();
            }
            *condition = self.with_decision(*condition);
        }
        self.function.blocks[block].terminator = terminator;
        self.function.blocks[block].instructions = std::mem::take(&mut self.output);
    }

    /// Adds an instruction in its simplest form, unless its result is known already.
    fn add(&mut self, mut operation: Operation, results: Results) -> Option<Value> {
        // A check that is known to pass goes. Behind any other, its condition holds.
        if let Operation::Check { condition, .. } = &mut operation {
            *condition = self.with_decision(*condition);
            if self.function.as_bool(*condition) == Some(true) {
                return None;
            }
            self.assume(*condition, true);
        }
        self.simplify_place(&mut operation, results);
        if let Some(result) = results.single()
            && self.context.aliases.is_repeatable(&operation)
        {
            // Try the cheapest way first: a constant, an identity, a known decision, an earlier
            // result.
            let folded =
                evaluate::operation(&operation, |operand| self.function.as_constant(operand));
            if let Some(constant) = folded.filter(|constant| self.goal.can_express(constant)) {
                return Some(self.function.constant(constant));
            }
            if let Some(known) = self.apply_identities(&mut operation) {
                return Some(known);
            }
            if let Operation::Compare(comparison, left, right) = operation
                && let Some(truth) =
                    self.decision(self.canonical_comparison(comparison, left, right))
            {
                return Some(self.function.constant(Constant::Bool(truth)));
            }
            match self.computed.get(&operation) {
                Some(&(earlier, known_in)) if self.flow.dominates(known_in, self.block) => {
                    return Some(earlier);
                }
                _ => self.computed.insert(operation.clone(), (result, self.block)),
            };
            self.definitions[result] = Some(operation.clone());
        }
        self.output.push(Instruction { operation, results, origin: self.origin });
        None
    }

    /// Adds a pure instruction that an identity needs.
    fn emit(&mut self, operation: Operation, result_type: Type) -> Value {
        let result = self.function.new_value(result_type);
        self.add(operation, result.into()).unwrap_or(result)
    }

    fn definition(&self, value: Value) -> Option<&Operation> {
        self.definitions[value].as_ref()
    }

    /// Moves constant offsets into a place, and sees through the address of a variable.
    fn simplify_place(&mut self, operation: &mut Operation, results: Results) {
        let (place, accessed) = match operation {
            Operation::Load(place) => (place, self.function.type_of(results.first())),
            Operation::Store(place, value) => (place, self.function.type_of(*value)),
            _ => return,
        };
        let Place::Memory { address, offset, .. } = place else { return };
        // [(p + 8) + 4] is [p + 12].
        if let Some(&Operation::Binary(BinaryOperator::Offset, base, distance)) =
            self.definition(*address)
            && let Some(total) = self
                .function
                .as_integer(distance)
                .and_then(|distance| offset.checked_add(distance.try_into().ok()?))
        {
            *address = base;
            *offset = total;
        }
        // An access through a variable's address is one to the variable, if the types agree.
        if *offset == 0
            && let Some(&Operation::AddressOf(variable)) = self.definition(*address)
        {
            let holds = match variable {
                Place::Slot(slot) => Some(self.function.slots[slot].holds),
                Place::Global(global) => self.context.aliases.global_type(global),
                Place::Memory { .. } => None,
            };
            if holds == Some(accessed) {
                *place = variable;
                self.found_direct_access = true;
            }
        }
    }

    /// The question, and the answer to it that makes the comparison true.
    fn canonical_comparison(
        &self,
        comparison: Comparison,
        left: Value,
        right: Value,
    ) -> (CanonicalCondition, bool) {
        use Comparison::*;
        // With a NaN, `a >= b` is not the opposite of `a < b`.
        let is_ordered = self.function.type_of(left) != Type::Float;
        match comparison {
            Equal | NotEqual => (
                CanonicalCondition::Compares(Equal, left.min(right), left.max(right)),
                comparison == Equal,
            ),
            Greater => (CanonicalCondition::Compares(Less, right, left), true),
            GreaterOrEqual if is_ordered => {
                (CanonicalCondition::Compares(Less, left, right), false)
            }
            LessOrEqual if is_ordered => (CanonicalCondition::Compares(Less, right, left), false),
            _ => (CanonicalCondition::Compares(comparison, left, right), true),
        }
    }

    fn canonical_condition(&self, condition: Value) -> (CanonicalCondition, bool) {
        match self.definition(condition) {
            Some(&Operation::Compare(comparison, left, right)) => {
                self.canonical_comparison(comparison, left, right)
            }
            _ => (CanonicalCondition::IsTrue(condition), true),
        }
    }

    fn assume(&mut self, condition: Value, truth: bool) {
        let (canonical, polarity) = self.canonical_condition(condition);
        if self.decision((canonical, polarity)).is_none() {
            self.decided.insert(canonical, (polarity == truth, self.block));
        }
    }

    fn decision(&self, (canonical, polarity): (CanonicalCondition, bool)) -> Option<bool> {
        let &(known, known_in) = self.decided.get(&canonical)?;
        self.flow.dominates(known_in, self.block).then_some(known == polarity)
    }

    fn with_decision(&mut self, condition: Value) -> Value {
        match self.decision(self.canonical_condition(condition)) {
            Some(truth) if self.function.as_constant(condition).is_none() => {
                self.function.constant(Constant::Bool(truth))
            }
            _ => condition,
        }
    }
}
