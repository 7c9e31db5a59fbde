//! Sparse conditional constant propagation (SCCP), after Wegman and Zadeck: a block is assumed to
//! be unreachable, and a parameter to be constant, until that is disproved. Instead of using work
//! lists, this pass sweeps over the blocks in reverse postorder a few times.
//!
//! ```text
//! x = 1                   =>  loop {
//! loop {                        print 1
//!   x = x * x; print x        }
//! }
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::mir::{Block, Edge, Function, Substitution, Terminator, Value, evaluate, flow};
use crate::opt::context::Goal;
use crate::opt::history::Pass;

pub(crate) const PASS: Pass = Pass {
    name: "propagate",
    summary: "Finds the values that are constant on every path that can be taken, and the \
              branches that they decide.",
};

/// The number of sweeps after which a function that has not reached a fixed point is left
/// unchanged. This keeps the running time linear.
const MAX_SWEEPS: usize = 12;

#[derive(Clone, Copy, Default, PartialEq)]
enum LatticeValue {
    #[default]
    Unseen,
    Constant(Value),
    Varying,
}

#[derive(Default)]
struct ConstantAnalysis {
    lattice: SecondaryMap<Value, LatticeValue>,
    reachable: EntitySet<Block>,
}

pub(crate) fn run(function: &mut Function, goal: Goal) {
    if function.blocks.len() == 1 {
        return;
    }
    let order = flow::reverse_postorder(function);
    let mut analysis = ConstantAnalysis::default();
    analysis.reachable.insert(Function::ENTRY);
    for &parameter in &function.blocks[Function::ENTRY].parameters {
        analysis.lattice[parameter] = LatticeValue::Varying;
    }
    // The optimistic assumptions are valid only once a sweep has reached a fixed point.
    if (0..MAX_SWEEPS).all(|_| analysis.sweep(function, &order, goal)) {
        return;
    }
    let mut substitution = Substitution::default();
    for (value, state) in analysis.lattice.iter() {
        if let LatticeValue::Constant(constant) = *state {
            substitution.replace(value, constant);
        }
    }
    function.substitute(&mut substitution);
}

impl ConstantAnalysis {
    fn constant(&self, function: &Function, value: Value) -> Option<Value> {
        match self.lattice[value] {
            LatticeValue::Constant(constant) => Some(constant),
            _ => function.as_constant(value).map(|_| value),
        }
    }

    /// Visits the reachable blocks once. Returns whether another sweep is needed, because the state
    /// of a block changed after it was visited.
    fn sweep(&mut self, function: &mut Function, order: &[Block], goal: Goal) -> bool {
        let mut visited = EntitySet::new();
        let mut must_repeat = false;
        for &block in order {
            visited.insert(block);
            if !self.reachable.contains(block) {
                continue;
            }
            for index in 0..function.blocks[block].instructions.len() {
                let instruction = &function.blocks[block].instructions[index];
                let results = instruction.results;
                let folded = evaluate::operation(&instruction.operation, |operand| {
                    function.as_constant(self.constant(function, operand)?)
                });
                let folded = folded.filter(|constant| goal.can_express(constant));
                let state = folded.map_or(LatticeValue::Varying, |constant| {
                    LatticeValue::Constant(function.constant(constant))
                });
                results.iter().for_each(|result| self.lattice[result] = state);
            }
            // Follow only the edges that can be taken.
            let terminator = &function.blocks[block].terminator;
            let decided = match terminator {
                Terminator::Branch(condition, _) => {
                    self.constant(function, *condition).and_then(|value| function.as_bool(value))
                }
                _ => None,
            };
            for (side, edge) in terminator.edges().iter().enumerate() {
                if decided.is_none_or(|truth| truth == (side == 0)) {
                    must_repeat |= self.follow(function, edge) && visited.contains(edge.target);
                }
            }
        }
        must_repeat
    }

    /// Marks the edge's target as reachable, and merges the arguments into its parameters. Returns
    /// whether that changed the state of the target.
    fn follow(&mut self, function: &Function, edge: &Edge) -> bool {
        let mut changed = self.reachable.insert(edge.target);
        for (&parameter, &argument) in
            function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
        {
            let passed = self
                .constant(function, argument)
                .map_or(LatticeValue::Varying, LatticeValue::Constant);
            // A value only moves down the lattice: from unseen to a constant, and then to varying.
            let before = self.lattice[parameter];
            self.lattice[parameter] = if before == LatticeValue::Unseen || before == passed {
                passed
            } else {
                LatticeValue::Varying
            };
            changed |= self.lattice[parameter] != before;
        }
        changed
    }
}
