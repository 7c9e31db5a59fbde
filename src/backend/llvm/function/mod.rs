//! Translates one function to LLVM text: its blocks, calls and memory accesses.

mod operators;
mod vectors;

use std::fmt::{self, Write};

use cranelift_entity::SecondaryMap;

use super::{Emitter, declaration, joined, linkage_word, parameter_type, result_type, type_name};
use crate::backend::{MAX_OPTIMISED_SIZE, layout};
use crate::mir::{
    Access, Block, Builtin, Callee, Edge, Function, Instruction, Operation, Optimisation, Origin,
    Place, Results, Signature, Terminator, TrapId, Value, flow,
};

struct FunctionEmitter<'a, 'm> {
    emitter: &'a mut Emitter<'m>,
    function: &'m Function,
    /// The incoming edges of each block: the label that each edge comes from, and its arguments.
    incoming: SecondaryMap<Block, Vec<(String, &'m [Value])>>,
    temporaries: usize,
}

pub(super) fn emit<'m>(emitter: &mut Emitter<'m>, function: &'m Function) -> fmt::Result {
    let name = layout::symbol(&function.name, function.linkage);
    let Signature { parameters, results } = &function.signature;
    if function.blocks.is_empty() {
        return writeln!(emitter.listing, "\n{}", declaration(&name, parameters, results));
    }
    let parameters = function.blocks[Function::ENTRY].parameters.iter();
    let parameters = joined(
        parameters.map(|&value| format!("{} %{value}", parameter_type(function.type_of(value)))),
    );
    let attributes = if emitter.input.optimisation == Optimisation::Full
        && function.size() <= MAX_OPTIMISED_SIZE
    {
        ""
    } else {
        "noinline optnone "
    };
    let linkage = linkage_word(function.linkage);
    writeln!(emitter.listing)?;
    emitter.input.module.start_function(&mut emitter.listing, function);
    writeln!(
        emitter.listing,
        "define {linkage}{} @{name}({parameters}) {attributes}\"probe-stack\"=\"inline-asm\" {{",
        result_type(results)
    )?;
    FunctionEmitter { emitter, function, incoming: SecondaryMap::new(), temporaries: 0 }.body()?;
    emitter.listing.set_provenance(None);
    writeln!(emitter.listing, "}}")?;
    emitter.listing.enter(None);
    Ok(())
}

/// Returns the label of one part of a MIR block. Each check ends an LLVM block and starts a new
/// part.
fn part_label(block: Block, part: usize) -> String {
    if part == 0 { block.to_string() } else { format!("{block}.{part}") }
}

/// Returns whether both edges of a branch have the same target. A phi cannot distinguish two edges
/// from one block, so the second edge then gets a block of its own.
fn needs_edge_split(edges: &[Edge]) -> bool {
    matches!(edges, [first, second] if first.target == second.target)
}

impl<'m> FunctionEmitter<'_, 'm> {
    fn body(&mut self) -> fmt::Result {
        let order = flow::reverse_postorder(self.function);
        // Block parameters become phis, so each block's incoming edges must be collected first.
        for &block in &order {
            let data = &self.function.blocks[block];
            let checks = data
                .instructions
                .iter()
                .filter(|instruction| matches!(instruction.operation, Operation::Check { .. }))
                .count();
            let edges = data.terminator.edges();
            for (side, edge) in edges.iter().enumerate() {
                let from = if side == 1 && needs_edge_split(edges) {
                    format!("{block}.false")
                } else {
                    part_label(block, checks)
                };
                self.incoming[edge.target].push((from, &edge.arguments));
            }
        }
        order.into_iter().try_for_each(|block| self.block(block))
    }

    fn block(&mut self, block: Block) -> fmt::Result {
        let data = &self.function.blocks[block];
        self.emitter.listing.set_provenance(None);
        writeln!(self.emitter.listing, "{block}:")?;
        // The entry block has the slots' `alloca`s, and no phis: its parameters are the function's.
        if block == Function::ENTRY {
            for (slot, data) in &self.function.slots {
                self.line(format_args!("%{slot} = alloca {}, align 8", type_name(data.holds)))?;
            }
        } else {
            let incoming = std::mem::take(&mut self.incoming[block]);
            for (index, &parameter) in data.parameters.iter().enumerate() {
                let choices = joined(incoming.iter().map(|(from, arguments)| {
                    format!("[ {}, %{from} ]", self.operand(arguments[index]))
                }));
                self.line(format_args!(
                    "%{parameter} = phi {} {choices}",
                    self.type_name(parameter)
                ))?;
            }
        }
        let mut part = 0;
        let module = self.emitter.input.module;
        for instruction in &data.instructions {
            module.attribute(&mut self.emitter.listing, instruction.origin);
            if let Operation::Check { condition, trap, detail } = instruction.operation {
                part += 1;
                self.check(&part_label(block, part), condition, trap, instruction.origin, detail)?;
            } else {
                self.instruction(instruction)?;
            }
        }
        module.attribute(&mut self.emitter.listing, data.terminator_origin);
        self.terminator(block, &data.terminator)
    }

    fn instruction(&mut self, instruction: &Instruction) -> fmt::Result {
        let result = instruction.results.first();
        let expression = match instruction.operation {
            Operation::Unary(operator, operand) => self.unary(operator, operand)?,
            Operation::Binary(operator, left, right) => self.binary(operator, left, right)?,
            Operation::Compare(comparison, left, right) => self.compare(comparison, left, right)?,
            Operation::Select(condition, left, right) => {
                let condition = self.condition(condition)?;
                self.select(&condition, left, right)
            }
            Operation::AddressOf(place) => format!("bitcast {} to i8*", self.pointer(place, "i8")?),
            Operation::Load(place @ Place::Memory { access: Access::ImmutableByte, .. }) => {
                let pointer = self.pointer(place, "i8")?;
                format!("zext i8 {} to i64", self.temporary(format_args!("load i8, {pointer}"))?)
            }
            Operation::Load(place) => {
                let ty = self.type_name(result);
                format!(
                    "load {}{ty}, {}, align 1",
                    self.volatility(place),
                    self.pointer(place, ty)?
                )
            }
            Operation::Store(place, value) => {
                let pointer = self.pointer(place, self.type_name(value))?;
                let value = self.typed(value);
                return self.line(format_args!(
                    "store {}{value}, {pointer}, align 1",
                    self.volatility(place)
                ));
            }
            Operation::Call(callee, ref arguments) => {
                return self.call(callee, arguments, instruction.results);
            }
            Operation::Check { .. } => return Ok(()),
        };
        self.line(format_args!("%{result} = {expression}"))
    }

    /// Returns `volatile` for a root slot, because LLVM may delete a store that nothing reads, and
    /// for an access that may fault, because LLVM may delete a load whose only effect is the fault.
    fn volatility(&self, place: Place) -> &'static str {
        match place {
            Place::Slot(slot) if self.function.slots[slot].is_root => "volatile ",
            _ if place.may_trap() => "volatile ",
            _ => "",
        }
    }

    /// Returns a typed pointer to `place`. For `Place::Memory`, the pointee type is `accessed`.
    fn pointer(&mut self, place: Place, accessed: &str) -> Result<String, fmt::Error> {
        Ok(match place {
            Place::Slot(slot) => format!("{}* %{slot}", type_name(self.function.slots[slot].holds)),
            Place::Global(global) => {
                let global = &self.emitter.input.module.globals[global];
                format!(
                    "{}* @{}",
                    type_name(global.initial.type_of()),
                    layout::symbol(&global.name, global.linkage)
                )
            }
            // Every address is an `i8*`, and is cast only for the access itself.
            Place::Memory { address, offset, .. } => {
                let mut address = self.operand(address);
                if offset != 0 {
                    address = self
                        .temporary(format_args!("getelementptr i8, i8* {address}, i64 {offset}"))?;
                }
                format!(
                    "{accessed}* {}",
                    self.temporary(format_args!("bitcast i8* {address} to {accessed}*"))?
                )
            }
        })
    }

    fn call(&mut self, callee: Callee, arguments: &[Value], results: Results) -> fmt::Result {
        let name = match callee {
            Callee::Function(id) => {
                let function = &self.emitter.input.module.functions[id];
                layout::symbol(&function.name, function.linkage)
            }
            Callee::Builtin(builtin) => {
                self.emitter.builtins.insert(builtin);
                builtin.symbol().to_owned()
            }
        };
        let returned = result_type(
            &results.iter().map(|result| self.function.type_of(result)).collect::<Vec<_>>(),
        );
        let arguments = joined(arguments.iter().map(|&value| {
            format!("{} {}", parameter_type(self.function.type_of(value)), self.operand(value))
        }));
        let call = format_args!("call {returned} @{name}({arguments})");
        match results.iter().len() {
            0 => self.line(call),
            1 => self.line(format_args!("%{} = {call}", results.first())),
            _ => {
                // Multiple results are returned as one struct.
                let all = self.temporary(call)?;
                results.iter().enumerate().try_for_each(|(index, result)| {
                    self.line(format_args!("%{result} = extractvalue {returned} {all}, {index}"))
                })
            }
        }
    }

    fn check(
        &mut self,
        next: &str,
        condition: Value,
        trap: TrapId,
        origin: Origin,
        detail: Value,
    ) -> fmt::Result {
        let condition = self.typed(condition);
        let detail = self.typed(detail);
        self.emitter.builtins.insert(Builtin::Trap);
        self.line(format_args!(
            "br {condition}, label %{next}, label %{next}.failed\n{next}.failed:"
        ))?;
        let record = self.emitter.trap_record(trap, origin);
        self.line(format_args!("call void @{}(i8* {record}, {detail})", Builtin::Trap.symbol()))?;
        self.line(format_args!("unreachable\n{next}:"))
    }

    fn terminator(&mut self, block: Block, terminator: &Terminator) -> fmt::Result {
        let text = match terminator {
            Terminator::Jump(edge) => format!("br label %{}", edge.target),
            Terminator::Branch(condition, edges @ [if_true, if_false]) => {
                let split_edge = if needs_edge_split(edges) {
                    format!("{block}.false\n{block}.false:\n  br label %")
                } else {
                    String::new()
                };
                format!(
                    "br {}, label %{}, label %{split_edge}{}",
                    self.typed(*condition),
                    if_true.target,
                    if_false.target
                )
            }
            Terminator::Return(values) => match values[..] {
                [] => "ret void".into(),
                [only] => format!("ret {}", self.typed(only)),
                _ => {
                    // Multiple results are returned as one struct, which is filled in field by
                    // field.
                    let returned = result_type(&self.function.signature.results);
                    let mut all = "undef".to_owned();
                    for (index, &value) in values.iter().enumerate() {
                        let value = self.typed(value);
                        all = self.temporary(format_args!(
                            "insertvalue {returned} {all}, {value}, {index}"
                        ))?;
                    }
                    format!("ret {returned} {all}")
                }
            },
            Terminator::Unreachable => "unreachable".into(),
        };
        self.line(format_args!("{text}"))
    }

    fn operand(&mut self, value: Value) -> String {
        self.function
            .as_constant(value)
            .map_or_else(|| format!("%{value}"), |constant| self.emitter.constant(constant))
    }

    fn typed(&mut self, value: Value) -> String {
        format!("{} {}", self.type_name(value), self.operand(value))
    }

    fn type_name(&self, value: Value) -> &'static str {
        type_name(self.function.type_of(value))
    }

    /// Writes an instruction whose result is a new temporary, and returns the temporary's name.
    fn temporary(&mut self, expression: fmt::Arguments) -> Result<String, fmt::Error> {
        self.temporaries += 1;
        let name = format!("%t{}", self.temporaries);
        self.line(format_args!("{name} = {expression}"))?;
        Ok(name)
    }

    fn line(&mut self, text: fmt::Arguments) -> fmt::Result {
        self.emitter.line(format_args!("  {text}"))
    }
}
