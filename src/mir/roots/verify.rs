//! Checks the [invariant on roots](super) in debug builds: a pointer that is needed during or after
//! a garbage collection must be in a root slot. The check follows the exact paths from each use of
//! a pointer back to its definition, so it is independent of the live intervals from which the
//! roots were chosen.

use rustc_hash::FxHashSet;

use super::{CollectionEffects, base_pointers};
use crate::mir::flow::Flow;
use crate::mir::{Block, Function, Module, Operation, Place, Slot, Type, Value};

/// Returns an error that names a pointer that a collection could miss, if there is one.
pub(super) fn verify_roots(module: &Module) -> Result<(), String> {
    let effects = CollectionEffects::of(module);
    let may_collect =
        |function: &&Function| function.operations().any(|each| effects.may_collect(each));
    module.bodies().filter(may_collect).try_for_each(|function| {
        verify_function(function, &effects)
            .map_err(|pointer| format!("in @{}: {pointer} has no root", function.name))
    })
}

fn verify_function(function: &Function, effects: &CollectionEffects) -> Result<(), String> {
    if let Some((slot, _)) =
        function.slots.iter().find(|(_, slot)| slot.holds == Type::Pointer && !slot.is_root)
    {
        return Err(slot.to_string());
    }
    let flow = Flow::new(function);
    let bases = base_pointers(function, &flow.order);
    for &block in &flow.order {
        let data = &function.blocks[block];
        // Pair each operand with the number of the block's instructions that it must survive. A
        // call that may collect needs its own arguments while it runs.
        let mut uses = Vec::new();
        for (index, instruction) in data.instructions.iter().enumerate() {
            let count = index + usize::from(effects.may_collect(&instruction.operation));
            instruction.operation.for_each_operand(|value| uses.push((value, count)));
        }
        data.terminator.for_each_operand(|value| uses.push((value, data.instructions.len())));
        for (operand, count) in uses {
            for value in [operand].into_iter().chain(bases[operand]) {
                if function.type_of(value) == Type::Pointer
                    && function.as_constant(value).is_none()
                    && !is_rooted(function, &flow, effects, value, (block, count))
                {
                    return Err(value.to_string());
                }
            }
        }
    }
    Ok(())
}

/// Returns whether `value` is safe on every path from its definition to the point after the first
/// `count` instructions of `block`. A path is safe if it has no collection, or if it stores the
/// value in a root slot before its first collection and never overwrites that slot.
fn is_rooted(
    function: &Function,
    flow: &Flow,
    effects: &CollectionEffects,
    value: Value,
    (block, count): (Block, usize),
) -> bool {
    // Walk backwards from the use. Passing a collection sets `needs_root`, and passing a store of
    // the value clears it. Reaching the definition while it is set means that a root is missing.
    let mut pending = vec![(block, count, false)];
    let mut seen = FxHashSet::default();
    let mut overwritten = FxHashSet::<Slot>::default();
    let mut roots = Vec::new();
    while let Some((block, count, mut needs_root)) = pending.pop() {
        let data = &function.blocks[block];
        let mut is_defined_here = data.parameters.contains(&value);
        for instruction in data.instructions[..count].iter().rev() {
            if instruction.results.iter().any(|result| result == value) {
                is_defined_here = true;
                break;
            }
            match instruction.operation {
                Operation::Store(Place::Slot(slot), stored) if stored != value => {
                    overwritten.insert(slot);
                }
                Operation::Store(Place::Slot(slot), _) if needs_root => {
                    roots.push(slot);
                    needs_root = false;
                }
                ref operation => needs_root |= effects.may_collect(operation),
            }
        }
        if is_defined_here && needs_root {
            return false;
        }
        for &from in flow.predecessors[block].iter().filter(|_| !is_defined_here) {
            if seen.insert((from, needs_root)) {
                pending.push((from, function.blocks[from].instructions.len(), needs_root));
            }
        }
    }
    // Finally, no path may store another value in a slot that was relied on.
    roots.iter().all(|slot| !overwritten.contains(slot))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mir::add_roots;
    use crate::mir::parse::parse;

    fn module_with(body: &str) -> Module {
        let callees = "imported function @outside() -> ()
            private function @quiet() -> () {
            block0():
                call print_integer(1)
                return
            }";
        parse(&format!("{callees}\nprivate function @f(bool) -> () {{\n{body}\n}}\n")).unwrap()
    }

    fn root_count(module: &Module) -> usize {
        module.bodies().flat_map(|function| function.slots.values()).filter(|it| it.is_root).count()
    }

    /// Checks that `pointer` lacks a root until `add_roots` runs, and returns the number of roots.
    fn roots_needed(body: &str, pointer: &str) -> usize {
        let mut module = module_with(body);
        assert_eq!(verify_roots(&module), Err(format!("in @f: {pointer} has no root")));
        add_roots(&mut module);
        assert_eq!(verify_roots(&module), Ok(()));
        root_count(&module)
    }

    #[test]
    fn a_derived_pointer_and_its_base_need_roots() {
        let body = "block0(v0: bool):
            v1: pointer = call tensor_new(4)
            v2: pointer = offset v1, 800
            call @outside()
            v3: float = load cell [v2 + -800]
            return";
        assert_eq!(roots_needed(body, "v2"), 2);
    }

    #[test]
    fn a_collection_after_the_last_use_counts_in_a_loop() {
        let body = "block0(v0: bool):
            v1: pointer = call tensor_new(4)
            jump block1()
        block1():
            v2: float = load cell [v1 + 0]
            v3: pointer = call tensor_new(4)
            branch v0, block1(), block2()
        block2():
            return";
        assert_eq!(roots_needed(body, "v1"), 1);
    }

    #[test]
    fn arguments_need_roots_and_reuse_one_slot() {
        let body = "block0(v0: bool):
            v1: pointer = call tensor_new(4)
            v2: pointer = call tensor_copy(v1, 4)
            v3: pointer = call tensor_copy(v2, 4)
            return";
        assert_eq!(roots_needed(body, "v1"), 1);
    }

    #[test]
    fn an_overwritten_root_does_not_count() {
        let body = "root slot0: pointer
        block0(v0: bool):
            v1: pointer = call tensor_new(4)
            store slot0, v1
            store slot0, null
            call @outside()
            v2: float = load cell [v1 + 0]
            return";
        let mut module = module_with(body);
        assert_eq!(verify_roots(&module), Err("in @f: v1 has no root".into()));
        module = module_with(&body.replace("store slot0, null", ""));
        assert_eq!(verify_roots(&module), Ok(()));
    }

    #[test]
    fn variables_are_roots_only_where_the_collector_may_run() {
        let body = "slot0: pointer named t\nblock0(v0: bool):\ncall @outside()\nreturn";
        assert_eq!(roots_needed(body, "slot0"), 1);
        let mut module = module_with(&body.replace("@outside", "@quiet"));
        add_roots(&mut module);
        assert_eq!(root_count(&module), 0);
    }
}
