//! Translates one function to IFJcode20: its blocks, jumps and calls.

mod instructions;

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;

use super::allocate::{Allocation, VariableStorage, allocate};
use super::emitter::{Emitter, Line, trap_label};
use super::liveness::Liveness;
use super::variables::{Variable, shortened};
use crate::mir::flow::Flow;
use crate::mir::{
    Block, Callee, Comparison, Edge, Function, FunctionId, Operation, Origin, Results, Slot,
    SlotData, Terminator, Value,
};
use instructions::constant_text;

/// The size, in instructions, above which a recursive function gets a local frame. Without one,
/// saving the live values around every call could take a quadratic amount of code.
const MAX_SIZE_WITHOUT_FRAME: usize = 2_000;

/// The destination and the source of a `MOVE`.
type Move = (String, String);

/// The moves on the taken edge of a conditional jump. They are emitted after the last block.
struct SplitEdge {
    label: String,
    moves: Vec<Move>,
    target: Block,
}

/// The outcome of a condition on which a jump is taken.
#[derive(PartialEq)]
enum JumpWhen {
    True,
    False,
}

struct FunctionEmitter<'a, 'e> {
    emitter: &'a mut Emitter<'e>,
    function: &'e Function,
    id: FunctionId,
    allocation: Allocation,
    slots: PrimaryMap<Slot, Variable>,
    has_frame: bool,
    /// The comparisons whose only use is the branch or check right after them, which emits them.
    fused: EntitySet<Value>,
    split_edges: Vec<(SplitEdge, Origin)>,
    label_count: usize,
}

pub(super) fn emit(emitter: &mut Emitter, id: FunctionId) {
    let function = &emitter.module.functions[id];
    let flow = Flow::new(function);
    let liveness = Liveness::new(function, &flow);
    // A local frame costs instructions, so only a recursive function gets one, and only if saving
    // the live values around each call is impossible or could take too much code.
    let has_frame = emitter.graph.is_recursive(id)
        && (!function.slots.is_empty()
            || !liveness.is_exact
            || function.size() > MAX_SIZE_WITHOUT_FRAME);
    let prefix = match (has_frame, Some(id) == emitter.module.entry) {
        (true, _) => "LF@".into(),
        (false, true) => "GF@".into(),
        (false, false) => format!("GF@{}$", emitter.labels[id]),
    };
    let earlier_variable_count = emitter.variables.count();
    let fused = fused_comparisons(function);
    let slot_variable = |slot: &SlotData| {
        emitter
            .variables
            .new_named(format!("{prefix}{}", shortened(slot.name.as_deref().unwrap_or("%kept"))))
    };
    let slots = function.slots.values().map(slot_variable).collect();
    let allocation =
        allocate(emitter, id, &flow, &liveness, &VariableStorage { prefix, has_frame }, &fused);
    let mut emitter = FunctionEmitter {
        emitter,
        function,
        id,
        allocation,
        slots,
        has_frame,
        fused,
        split_edges: Vec::new(),
        label_count: 0,
    };
    emitter.prologue(earlier_variable_count);
    for (index, &block) in flow.order.iter().enumerate() {
        emitter.block(block, flow.order.get(index + 1).copied(), &liveness);
    }
    for (SplitEdge { label, moves, target }, origin) in std::mem::take(&mut emitter.split_edges) {
        emitter.label(label);
        emitter.emitter.lines.push(Line::Origin(origin));
        emitter.go_to(moves, target, None);
    }
}

fn fused_comparisons(function: &Function) -> EntitySet<Value> {
    let use_counts = function.use_counts();
    let mut fused = EntitySet::new();
    for data in function.blocks.values() {
        for (index, instruction) in data.instructions.iter().enumerate() {
            let result = instruction.results.first();
            let next = data.instructions.get(index + 1).map(|next| &next.operation);
            let is_tested_next = match (next, &data.terminator) {
                (Some(Operation::Check { condition, .. }), _)
                | (None, Terminator::Branch(condition, _)) => *condition == result,
                _ => false,
            };
            if matches!(instruction.operation, Operation::Compare(..))
                && is_tested_next
                && use_counts[result] == 1
            {
                fused.insert(result);
            }
        }
    }
    fused
}

impl FunctionEmitter<'_, '_> {
    fn prologue(&mut self, earlier_variable_count: usize) {
        self.emitter.lines.push(Line::Function(self.id));
        self.label(self.emitter.labels[self.id].clone());
        if self.has_frame {
            let definitions: Vec<_> = self
                .emitter
                .variables
                .locals_since(earlier_variable_count)
                .map(|name| format!("DEFVAR {name}"))
                .collect();
            self.push("CREATEFRAME".into());
            self.push("PUSHFRAME".into());
            definitions.into_iter().for_each(|definition| self.push(definition));
        }
        // A parameter that stays in the variable where the caller put it needs no move.
        let parameters = self.function.blocks[Function::ENTRY]
            .parameters
            .iter()
            .zip(&self.emitter.parameters[self.id]);
        self.parallel_move(
            parameters
                .map(|(&parameter, &passed)| (self.operand(parameter), self.name(passed)))
                .collect(),
        );
    }

    fn block(&mut self, block: Block, next: Option<Block>, liveness: &Liveness) {
        let data = &self.function.blocks[block];
        self.label(self.block_label(block));
        let mut previous = None;
        for (index, instruction) in data.instructions.iter().enumerate() {
            self.emitter.lines.push(Line::Origin(instruction.origin));
            match instruction.operation {
                // The jump that follows will make this comparison.
                Operation::Compare(..) if self.fused.contains(instruction.results.first()) => {}
                Operation::Call(Callee::Function(callee), ref arguments) => self.call(
                    callee,
                    arguments,
                    instruction.results,
                    liveness.read_position(block, index),
                ),
                Operation::Check { condition, trap, .. } => {
                    self.check(condition, previous, self.emitter.module.traps[trap].status)
                }
                _ => self.instruction(instruction),
            }
            previous = Some(&instruction.operation);
        }
        self.emitter.lines.push(Line::Origin(data.terminator_origin));
        match &data.terminator {
            Terminator::Jump(edge) => self.go_to(self.moves(edge), edge.target, next),
            Terminator::Branch(condition, edges) => {
                let split_edge = self.branch(*condition, previous, edges, next);
                self.split_edges
                    .extend(split_edge.map(|split_edge| (split_edge, data.terminator_origin)));
            }
            Terminator::Return(values) if Some(self.id) == self.emitter.module.entry => {
                self.push(format!("EXIT {}", self.operand(values[0])))
            }
            Terminator::Return(values) => {
                let moves = values
                    .iter()
                    .enumerate()
                    .map(|(index, &value)| (self.result(index), self.operand(value)))
                    .collect();
                self.parallel_move(moves);
                if self.has_frame {
                    self.push("POPFRAME".into());
                }
                self.push("RETURN".into());
            }
            Terminator::Unreachable => {}
        }
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Value], results: Results, position: u32) {
        let saved = self.allocation.saved.remove(&position).unwrap_or_default();
        // The callee may re-enter this function and overwrite variables that are still live here.
        saved.iter().for_each(|&variable| self.push(format!("PUSHS {}", self.name(variable))));
        self.parallel_move(
            self.emitter.parameters[callee]
                .iter()
                .zip(arguments)
                .map(|(&parameter, &argument)| (self.name(parameter), self.operand(argument)))
                .collect(),
        );
        self.jump("CALL", self.emitter.labels[callee].clone(), "");
        let moves = results
            .iter()
            .enumerate()
            .map(|(index, result)| (self.operand(result), self.result(index)))
            .collect();
        self.parallel_move(moves);
        saved.iter().rev().for_each(|&variable| self.push(format!("POPS {}", self.name(variable))));
    }

    fn check(&mut self, condition: Value, previous: Option<&Operation>, status: u8) {
        if self.function.as_bool(condition) == Some(false) {
            return self.push(format!("EXIT int@{status}"));
        }
        if !self.emitter.trap_statuses.contains(&status) {
            self.emitter.trap_statuses.push(status);
        }
        self.jump_if(condition, previous, JumpWhen::False, trap_label(status));
    }

    fn branch(
        &mut self,
        condition: Value,
        previous: Option<&Operation>,
        edges: &[Edge; 2],
        next: Option<Block>,
    ) -> Option<SplitEdge> {
        let moves = edges.each_ref().map(|edge| self.moves(edge));
        // One side is reached by the conditional jump, and the other by falling through. Prefer to
        // jump to a side without moves, which needs no split edge. But never jump to the next block
        // if the other side goes elsewhere, because that would cost a second jump.
        let comes_next = |side: usize| Some(edges[side].target) == next;
        let cost = |side: usize| (!moves[side].is_empty(), comes_next(side));
        let mut taken = if cost(0) > cost(1) { 1 } else { 0 };
        if comes_next(taken) && edges[0].target != edges[1].target {
            taken = 1 - taken;
        }
        let label = if moves[taken].is_empty() {
            self.block_label(edges[taken].target)
        } else {
            self.new_label()
        };
        self.jump_if(
            condition,
            previous,
            if taken == 0 { JumpWhen::True } else { JumpWhen::False },
            label.clone(),
        );
        self.go_to(moves[1 - taken].clone(), edges[1 - taken].target, next);
        let split_edge =
            SplitEdge { label, moves: moves[taken].clone(), target: edges[taken].target };
        (!split_edge.moves.is_empty()).then_some(split_edge)
    }

    fn jump_if(
        &mut self,
        condition: Value,
        previous: Option<&Operation>,
        when: JumpWhen,
        label: String,
    ) {
        // A jump can only test two operands for equality. Any other comparison goes into a variable
        // first.
        let (left, right, holds_if_equal) =
            match previous.filter(|_| self.fused.contains(condition)) {
                Some(&Operation::Compare(
                    comparison @ (Comparison::Equal | Comparison::NotEqual),
                    left,
                    right,
                )) => (self.operand(left), self.operand(right), comparison == Comparison::Equal),
                Some(&Operation::Compare(comparison, left, right)) => {
                    let test = self.shared("test");
                    let is_negated = self.comparison(&test, comparison, left, right);
                    (test, "bool@true".into(), !is_negated)
                }
                _ => (self.operand(condition), "bool@true".into(), true),
            };
        self.jump(
            if holds_if_equal == (when == JumpWhen::True) { "JUMPIFEQ" } else { "JUMPIFNEQ" },
            label,
            &format!(" {left} {right}"),
        );
    }

    fn moves(&self, edge: &Edge) -> Vec<Move> {
        let pairs = self.function.blocks[edge.target].parameters.iter().zip(&edge.arguments);
        pairs
            .map(|(&parameter, &argument)| (self.operand(parameter), self.operand(argument)))
            .filter(|(to, from)| to != from)
            .collect()
    }

    fn go_to(&mut self, moves: Vec<Move>, target: Block, next: Option<Block>) {
        self.parallel_move(moves);
        if Some(target) != next {
            self.jump("JUMP", self.block_label(target), "");
        }
    }

    /// Emits the moves so that they behave as if they all happened at once. A cycle, such as a
    /// swap, is broken by saving one variable on the data stack.
    fn parallel_move(&mut self, mut moves: Vec<Move>) {
        moves.retain(|(to, from)| to != from);
        // First emit each move whose destination no waiting move reads. That may unblock the move
        // that overwrites its source.
        let mut readers = FxHashMap::<&str, usize>::default();
        moves.iter().for_each(|(_, from)| *readers.entry(from).or_default() += 1);
        let mut waiting: FxHashMap<&str, &str> =
            moves.iter().map(|(to, from)| (to.as_str(), from.as_str())).collect();
        let mut ready: Vec<&str> = moves
            .iter()
            .rev()
            .map(|(to, _)| to.as_str())
            .filter(|to| !readers.contains_key(to))
            .collect();
        while let Some(to) = ready.pop() {
            let Some(from) = waiting.remove(to) else { continue };
            self.push(format!("MOVE {to} {from}"));
            let remaining = readers.entry(from).or_insert(1);
            *remaining -= 1;
            if *remaining == 0 {
                ready.push(from);
            }
        }
        // Only cycles are left. Push one member of each, shift the others along, and pop into the
        // last.
        for (first, _) in &moves {
            let Some(mut from) = waiting.remove(first.as_str()) else { continue };
            self.push(format!("PUSHS {first}"));
            let mut to = first.as_str();
            while let Some(next) = waiting.remove(from) {
                self.push(format!("MOVE {to} {from}"));
                to = from;
                from = next;
            }
            self.push(format!("POPS {to}"));
        }
    }

    fn block_label(&self, block: Block) -> String {
        format!("{}%{}", self.emitter.labels[self.id], block.as_u32())
    }

    fn new_label(&mut self) -> String {
        self.label_count += 1;
        format!("{}?{}", self.emitter.labels[self.id], self.label_count)
    }

    fn label(&mut self, label: String) {
        self.emitter.lines.push(Line::Label(label));
    }

    fn jump(&mut self, opcode: &str, label: String, operands: &str) {
        self.push(format!("{opcode} {label}{operands}"));
        self.emitter.used_labels.insert(label);
    }

    fn push(&mut self, instruction: String) {
        self.emitter.lines.push(Line::Instruction(instruction));
    }

    fn operand(&self, value: Value) -> String {
        match self.allocation.variables[value] {
            Some(variable) => self.name(variable),
            None => self.function.as_constant(value).map(constant_text).unwrap_or_default(),
        }
    }

    fn name(&self, variable: Variable) -> String {
        self.emitter.variables.name(variable).into()
    }

    fn shared(&mut self, purpose: &str) -> String {
        let variable = self.emitter.variables.shared(purpose);
        self.name(variable)
    }

    fn result(&mut self, index: usize) -> String {
        let variable = self.emitter.variables.result(index);
        self.name(variable)
    }
}
