//! Collects the steps that made a wrong value, and pairs them with the sub-expressions that they
//! compute. Compilers differ in the order and the number of their instructions, so a pair is only a
//! good guess, from the operators, the values and the flow of data.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Comparison;
use crate::lang::calc::typed::{Expression, Kind};
use crate::lang::llvm::operators::BinaryOperator as Opcode;
use crate::lang::llvm::typed::Operation;
use crate::mir::BinaryOperator;

/// The number of steps before a paired one that are considered for its operands.
pub(super) const MAX_CANDIDATES: usize = 40;

pub(super) struct Pairing<'a> {
    comparison: &'a Comparison<'a>,
    /// The sub-expression that each paired step computes.
    pub nodes: FxHashMap<usize, Expression<'a>>,
    /// The sub-expressions that no step computes, by the step of the nearest enclosing one.
    pub unpaired: FxHashMap<usize, Vec<Expression<'a>>>,
}

pub(super) fn without_parentheses(mut node: Expression) -> Expression {
    while node.kind == Kind::Parentheses {
        node = node.operand(0);
    }
    node
}

/// Returns the instruction that computes a node, if a single one does.
pub(super) fn opcode_of(node: Expression) -> Option<Opcode> {
    Opcode::ALL.into_iter().find(|&opcode| node.kind == Kind::Binary(BinaryOperator::from(opcode)))
}

/// Returns the instruction that differs from `opcode` only in whether its operands are signed.
pub(super) fn with_other_signedness(opcode: Opcode) -> Option<Opcode> {
    use Opcode::*;
    let pairs = [[Sdiv, Udiv], [Srem, Urem], [Ashr, Lshr]];
    pairs
        .into_iter()
        .find(|pair| pair.contains(&opcode))?
        .into_iter()
        .find(|&other| other != opcode)
}

impl<'a> Pairing<'a> {
    /// Pairs `expression` with the value that the step `root` stores, prints or traps on.
    pub fn new(
        comparison: &'a Comparison<'a>,
        expression: Option<Expression<'a>>,
        root: usize,
    ) -> Self {
        let mut pairing =
            Self { comparison, nodes: FxHashMap::default(), unpaired: FxHashMap::default() };
        let Some(expression) = expression.map(without_parentheses) else { return pairing };
        let mut pending = Vec::new();
        if let Operation::Binary(..) = comparison.instruction(root).operation {
            // A division has trapped somewhere inside the expression.
            let mut divisions = Vec::new();
            expression.walk(&mut |node| {
                divisions.extend(pairing.has_same_operator(node, root).then_some(node))
            });
            let best =
                divisions.into_iter().rev().max_by_key(|&node| pairing.equal_operands(node, root));
            pending.extend(best.map(|node| (node, Some(root), root)));
        } else if let Some(input) = comparison.step(root).inputs.first() {
            pending.push((
                expression,
                input.step.map(|step| pairing.computing_step(expression, step)),
                root,
            ));
        }
        // Each entry is a node, its step if it has one, and the step of the nearest paired node
        // above.
        while let Some((node, step, above)) = pending.pop() {
            match step {
                Some(step) => _ = pairing.nodes.insert(step, node),
                None if node.kind == Kind::Literal => {}
                None => pairing.unpaired.entry(above).or_default().push(node),
            }
            let above = step.unwrap_or(above);
            let direct = step
                .filter(|_| opcode_of(node).is_some())
                .map(|step| pairing.direct_steps(node, step));
            for (position, operand) in node.all_operands().map(without_parentheses).enumerate() {
                let found = direct.and_then(|steps| steps[position]);
                let found = found.filter(|step| !pairing.nodes.contains_key(step));
                let found = found.or_else(|| pairing.nearby_step(operand, above));
                pairing.nodes.extend(found.map(|step| (step, operand)));
                pending.push((operand, found, above));
            }
        }
        pairing
    }

    /// Returns the steps that `root` depends on, in order. It does not look behind a variable that
    /// has the right value, or that has an `alloca` of its name, since an earlier line computed
    /// that.
    pub fn slice(&self, root: usize) -> BTreeSet<usize> {
        let mut steps = BTreeSet::new();
        let mut pending = vec![root];
        while let Some(step) = pending.pop() {
            let is_right_variable =
                self.nodes.get(&step).is_some_and(|node| node.kind == Kind::Variable)
                    && !self.is_wrong(step);
            if steps.insert(step) && !is_right_variable {
                pending.extend(self.inputs(step));
            }
        }
        steps
    }

    /// Returns whether a step is paired with a sub-expression that has another value.
    pub fn is_wrong(&self, step: usize) -> bool {
        let result = self.comparison.step(step).result.and(self.comparison.number(step));
        self.nodes.get(&step).is_some_and(|node| result != node.value)
    }

    /// Returns the steps that computed a step's inputs. A `load` of a variable has none.
    pub fn inputs(&self, step: usize) -> impl Iterator<Item = usize> {
        let is_variable = self.loaded_variable(step).is_some();
        self.comparison
            .step(step)
            .inputs
            .iter()
            .filter_map(|input| input.step)
            .filter(move |_| !is_variable)
    }

    /// Returns the name of the program's variable that a step loads, if it loads one.
    pub fn loaded_variable(&self, step: usize) -> Option<&'a [u8]> {
        let comparison = self.comparison;
        let name = comparison.memory_name(step).filter(|_| self.is_load(step))?;
        comparison.variables.contains(name).then_some(name)
    }

    fn is_load(&self, step: usize) -> bool {
        matches!(self.comparison.instruction(step).operation, Operation::Load)
    }

    /// Follows a value back through temporary memory, to the step that computed it.
    pub fn computing_step(&self, node: Expression, mut step: usize) -> usize {
        while node.operand_count > 0
            && matches!(
                self.comparison.instruction(step).operation,
                Operation::Load | Operation::Store
            )
            && let Some(earlier) = self.inputs(step).next()
        {
            step = earlier;
        }
        step
    }

    pub fn has_same_operator(&self, node: Expression, step: usize) -> bool {
        let Operation::Binary(opcode, _) = self.comparison.instruction(step).operation else {
            return false;
        };
        opcode_of(node)
            .is_some_and(|own| own == opcode || with_other_signedness(own) == Some(opcode))
    }

    /// Returns how many of a node's operands have the value of the step's input in the same
    /// position.
    pub fn equal_operands(&self, node: Expression, step: usize) -> usize {
        let inputs = self.comparison.step(step).inputs.iter();
        node.all_operands()
            .zip(inputs)
            .filter(|(operand, input)| operand.value == Some(input.number))
            .count()
    }

    /// Returns whether a step is the kind of instruction that computes `node`.
    fn is_similar(&self, node: Expression, step: usize) -> bool {
        let operation = &self.comparison.instruction(step).operation;
        match node.kind {
            Kind::Literal => false,
            Kind::Variable => {
                let name = node.span.of(self.comparison.source.text());
                self.is_load(step) && self.loaded_variable(step).is_none_or(|loaded| loaded == name)
            }
            _ if opcode_of(node).is_some() => self.has_same_operator(node, step),
            _ => !matches!(operation, Operation::Load | Operation::Store | Operation::Parameter),
        }
    }

    /// Returns the inputs of `parent` that compute the two operands of `node`, in either order.
    fn direct_steps(&self, node: Expression, parent: usize) -> [Option<usize>; 2] {
        let inputs = &self.comparison.step(parent).inputs;
        let scored = |order: [usize; 2]| {
            [0, 1].map(|position| {
                let (operand, Some(input)) =
                    (without_parentheses(node.operand(position)), inputs.get(order[position]))
                else {
                    return (0, None);
                };
                match input.step.map(|step| self.computing_step(operand, step)) {
                    _ if operand.kind == Kind::Literal => {
                        (u32::from(operand.value == Some(input.number)), None)
                    }
                    Some(step) if !self.nodes.contains_key(&step) => {
                        // A score of 1 is a single weak sign, such as an equal operator. That is
                        // too little to conclude that the operands are swapped.
                        let score = self.likeness(operand, step);
                        let score = if order[0] == 1 && score == 1 { 0 } else { score };
                        (score, (score > 0).then_some(step))
                    }
                    _ => (0, None),
                }
            })
        };
        let [straight, swapped] = [[0, 1], [1, 0]].map(scored);
        let total = |scores: &[(u32, _); 2]| scores[0].0 + scores[1].0;
        if total(&swapped) > total(&straight) { swapped } else { straight }.map(|(_, step)| step)
    }

    /// Returns a score for how likely it is that a step is meant to compute `node`.
    fn likeness(&self, node: Expression, step: usize) -> u32 {
        let inputs = &self.comparison.step(step).inputs;
        let is_input =
            |operand: Expression| inputs.iter().any(|input| operand.value == Some(input.number));
        let has_its_operands = match node.kind {
            Kind::Variable => self.is_load(step),
            _ => !self.is_load(step) && node.all_operands().all(is_input),
        };
        2 * u32::from(self.comparison.number(step) == node.value)
            + u32::from(self.is_similar(node, step))
            + u32::from(has_its_operands)
    }

    /// Searches the steps shortly before `parent` for one that computes `node`.
    fn nearby_step(&self, node: Expression, parent: usize) -> Option<usize> {
        let mut candidates = Vec::from_iter(self.inputs(parent));
        let mut next = 0;
        while next < candidates.len().min(MAX_CANDIDATES) {
            let inputs = Vec::from_iter(
                self.inputs(candidates[next]).filter(|step| !candidates.contains(step)),
            );
            candidates.extend(inputs);
            next += 1;
        }
        candidates.retain(|step| !self.nodes.contains_key(step) && self.is_similar(node, *step));
        let is_equal = |&step: &usize| self.comparison.number(step) == node.value;
        let has_same_inputs =
            |&step: &usize| self.equal_operands(node, step) == usize::from(node.operand_count);
        let mut candidates = candidates.into_iter();
        candidates.clone().find(is_equal).or_else(|| candidates.find(has_same_inputs))
    }
}
