//! Global value numbering (GVN) with instruction combining: folds constants, applies the identities
//! in [`algebra`], and reuses results that a dominating instruction has computed and conditions
//! that a dominating branch has tested.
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
    /// The operation that defines each value, if `Aliases::is_repeatable` accepts it.
    definitions: SecondaryMap<Value, Option<Operation>>,
    /// The number of uses that each value had before the pass.
    use_counts: SecondaryMap<Value, u32>,
    /// The available expressions. Each is valid in the blocks that its defining block dominates.
    computed: FxHashMap<Operation, (Value, Block)>,
    /// The known conditions. Each is valid in the blocks that the block stored with it dominates.
    decided: FxHashMap<CanonicalCondition, (bool, Block)>,
    block: Block,
    /// The origin of the instruction being simplified, which its replacements inherit.
    origin: Origin,
    output: Vec<Instruction>,
    found_direct_access: bool,
}

/// The canonical form of a condition, which is shared by its equivalent forms and its negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CanonicalCondition {
    IsTrue(Value),
    Compares(Comparison, Value, Value),
}

/// Returns whether an access through a pointer was replaced with a direct access to a variable.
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
    // In a preorder walk of the dominator tree, every operand is simplified before its uses.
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
        // A branch on `not c` becomes a branch on `c` with its edges swapped.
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

    /// Adds an instruction in its simplest form. If its result is already available, returns that
    /// value instead.
    fn add(&mut self, mut operation: Operation, results: Results) -> Option<Value> {
        // A check that always passes is removed. After any other check, its condition is true.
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
            // Try the cheapest simplifications first: constant folding, identities, known
            // conditions, and then value numbering.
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

    /// Adds a pure instruction on behalf of an identity, and returns its simplified result.
    fn emit(&mut self, operation: Operation, result_type: Type) -> Value {
        let result = self.function.new_value(result_type);
        self.add(operation, result.into()).unwrap_or(result)
    }

    fn definition(&self, value: Value) -> Option<&Operation> {
        self.definitions[value].as_ref()
    }

    /// Folds a constant offset into the place of a load or store, and replaces an access through
    /// the address of a variable with a direct access.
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
        // An access through a variable's address can be made direct only if the types match.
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

    /// Returns the canonical form of a comparison and its polarity, which is the value that the
    /// canonical form has when the comparison is true.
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
