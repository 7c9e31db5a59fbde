//! Checks operands: that each name is defined where it is used, and that each value has the type
//! that is written for it.

use super::Checker;
use super::names::{Definition, DefinitionId, Entity, Key, Names};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::llvm::ast::{Operand, ValueKind, WrittenType};
use crate::lang::llvm::typed::{self, BlockId, InstructionId};
use crate::lang::llvm::types::{Suffix, Type};
use crate::source::Span;

/// What a valid operand refers to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resolved {
    /// An integer literal, sign-extended from its type.
    Constant(i64),
    Local(DefinitionId),
    /// The address at which a global starts.
    Global(DefinitionId),
    /// Any other constant.
    Other,
}

/// The way in which an instruction uses an operand.
#[derive(Clone, Copy)]
pub(super) enum Usage<'a> {
    Plain,
    /// The operand is the address of a value of this type.
    PointerTo(Type<'a>),
    /// The operand belongs to a `phi`, so it is read at the end of this predecessor.
    PhiFrom(BlockId),
}

impl<'a> Checker<'a, '_> {
    /// Checks an operand and its type.
    pub(super) fn operand(&mut self, operand: Operand<'a>) -> Option<Resolved> {
        self.value_type(operand.ty)?;
        self.value(operand)
    }

    /// Converts a checked operand to the typed tree. It is outside the subset unless it is an
    /// integer.
    pub(super) fn integer(
        &mut self,
        operand: Operand<'a>,
        resolved: Option<Resolved>,
    ) -> Option<typed::Operand> {
        let (resolved, span) = (resolved?, operand.value.span);
        let width = self.width(operand.ty)?;
        let value = match resolved {
            Resolved::Constant(number) => typed::Value::Constant(number),
            _ => typed::Value::Result(
                self.instruction_of(resolved).or_else(|| self.give_up("this value", span))?,
            ),
        };
        Some(typed::Operand { value, width, span })
    }

    /// Returns the instruction or the parameter that defines a local value.
    pub(super) fn instruction_of(&self, resolved: Resolved) -> Option<InstructionId> {
        let Resolved::Local(id) = resolved else { return None };
        match self.body.names.definitions[id].entity {
            Entity::Parameter(id) | Entity::Instruction { id, .. } => Some(id),
            _ => None,
        }
    }

    /// Checks an operand whose type has been checked.
    pub(super) fn value(&mut self, operand: Operand<'a>) -> Option<Resolved> {
        self.value_for(operand, Usage::Plain)
    }

    pub(super) fn value_for(&mut self, operand: Operand<'a>, usage: Usage<'a>) -> Option<Resolved> {
        let span = operand.value.span;
        match operand.value.kind {
            ValueKind::Local => {
                let id = self.local(span, operand.ty.ty)?;
                let definition = self.body.names.definitions[id];
                // It is not known which definition of a duplicate name is meant.
                if self.body.names.is_duplicate(self.text(span)) {
                    return None;
                }
                self.match_definition(operand, &definition, usage)?;
                let predecessor =
                    if let Usage::PhiFrom(block) = usage { Some(block) } else { None };
                self.check_order(span, &definition, predecessor)?;
                Some(Resolved::Local(id))
            }
            ValueKind::Global => {
                let id = self.global(span)?;
                self.match_definition(operand, &self.globals.definitions[id].clone(), usage)?;
                Some(Resolved::Global(id))
            }
            ValueKind::Integer => self.literal(operand),
            ValueKind::Boolean => {
                self.match_types(operand, Type::I1, None, usage)?;
                Some(Resolved::Constant(-i64::from(self.text(span) == b"true")))
            }
            ValueKind::String(string) => self.string(operand, string),
            ValueKind::Address(address) => self.address(operand, address),
        }
    }

    /// Resolves a local name that is used as a value of the type `wanted`.
    pub(super) fn local(&mut self, name: Span, wanted: Type) -> Option<DefinitionId> {
        let names = &self.body.names;
        let found = names.resolve(name, self.tokens.text);
        // After a mistake in the numbering, a missing number is only another effect of it.
        let count = names.numbered.len() as u64;
        let is_number = matches!(Key::of(self.text(name)), Key::Number(number) if number <= count);
        if found.is_none()
            && is_number
            && self.has_error
            && (self.body.has_numbering_error || self.body.flow.is_none())
        {
            return None;
        }
        found.or_else(|| self.undefined(name, Some(wanted)))
    }

    pub(super) fn global(&mut self, name: Span) -> Option<DefinitionId> {
        self.globals.resolve(name, self.tokens.text).or_else(|| self.undefined(name, None))
    }

    /// Reports the first use of an undefined name. `local_type` is the type with which the name is
    /// used, or `None` for a global.
    fn undefined<T>(&mut self, name: Span, local_type: Option<Type>) -> Option<T> {
        let is_local = local_type.is_some();
        let text = self.tokens.text;
        let word = name.of(text);
        let (names, others): (&mut Names, &Names) = if is_local {
            (&mut self.body.names, &self.globals)
        } else {
            (&mut self.globals, &self.body.names)
        };
        if !names.maybe_defined.insert(Key::of(word)) {
            return None;
        }
        self.has_error = true;
        self.diagnostics.error(|| {
            let place = if is_local { "nothing in this function" } else { "nothing in this file" };
            let diagnostic =
                Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(word)))
                    .label(name, format!("{place} has this name"));
            let (sigil, other_sigil) = if is_local { ('%', '@') } else { ('@', '%') };
            let stem = &name.word(text).get(1..).unwrap_or_default();
            let defined = names.definitions.iter().filter_map(|each| each.name);
            let stems = defined.map(|span| span.word(text).trim_matches([sigil, ':']));
            let is_label = local_type == Some(Type::LABEL);
            if matches!(Key::of(word), Key::Number(_)) && !is_label {
                let literal = if local_type.is_some_and(Type::is_pointer) {
                    "needs no memory, so use it directly"
                } else {
                    "has no `%`"
                };
                diagnostic.help(format!(
                    "check that your compiler writes the instruction that computes \
                     it; the number {stem} itself {literal}"
                ))
            } else if others.has(word) {
                diagnostic.suggest_spelling(Some(&format!("{other_sigil}{stem}")))
            } else if word == b"@printf" {
                let declaration = "declare i32 @printf(i8*, ...)";
                let edit = Edit::insert(self.body.start, format!("{declaration}\n"));
                diagnostic.help_with(format!("declare it: `{declaration}`"), edit)
            } else if let Some(similar) = self.speller.closest(stem, stems) {
                diagnostic.help(format!("define it first, or did you mean `{sigil}{similar}`?"))
            } else if is_label {
                diagnostic.help(format!("start a block with the label `{stem}:`"))
            } else if is_local {
                diagnostic.help(format!(
                    "a variable is made with `%{stem} = alloca i32`, before its first use"
                ))
            } else {
                diagnostic
                    .help("every function and constant must be declared or defined in the file")
            }
        });
        None
    }

    /// Checks that a value is computed before it is used, on every path.
    fn check_order(
        &mut self,
        name: Span,
        definition: &Definition,
        predecessor: Option<BlockId>,
    ) -> Option<()> {
        let Entity::Instruction { id, block, .. } = definition.entity else { return Some(()) };
        let Some(flow) = &self.body.flow else { return Some(()) };
        let user = predecessor.unwrap_or(self.body.block);
        let current = self.program.instructions.len();
        let is_later = predecessor.is_none() && block == user && id >= current;
        if !flow.is_reachable(user) || flow.dominates(block, user) && !is_later {
            return Some(());
        }
        let word = quoted(self.text(name));
        let message = match (is_later, id == current) {
            (true, true) => format!("{word} is used in its own definition"),
            (true, false) => format!("{word} is used before its definition"),
            (false, _) => format!("{word} is not defined on every path to this use"),
        };
        let help = match Key::of(self.text(name)) {
            _ if !is_later => "define it before the paths divide, or choose a value with `phi`",
            Key::Number(_) => {
                "an operand must be an earlier result, so check this number; a literal has no `%`"
            }
            _ if id == current => "a name is assigned only once, so give the result a new name",
            _ => "move the definition above this instruction",
        };
        self.reject(|| {
            Diagnostic::new(Code::UseBeforeDefinition, message)
                .label(name, "it is used here")
                .label(definition.name.unwrap_or(definition.span), "it is defined here")
                .help(help)
        })
    }

    fn match_definition(
        &mut self,
        operand: Operand<'a>,
        definition: &Definition<'a>,
        usage: Usage<'a>,
    ) -> Option<()> {
        let (written, actual) = (operand.ty.ty, definition.ty?);
        let name = operand.value.span;
        if actual == Type::LABEL && written != Type::LABEL {
            let word = quoted(self.text(name));
            return self.reject(|| {
                let diagnostic =
                    Diagnostic::new(Code::TypeMismatch, format!("{word} is a block, not a value"))
                        .label(
                            name,
                            format!("a value of type {} is needed here", written.quoted()),
                        );
                match definition.name {
                    Some(label) => diagnostic.label(label, "this is the block's label"),
                    None => diagnostic.help(
                        "a block without a label takes a number, so in `main` the first \
                         value is `%1`",
                    ),
                }
            });
        }
        if actual.pointee() == Some(written) && written.bits().is_some() {
            return self.pointer_as_value(name, written, definition);
        }
        self.match_types(operand, actual, Some(definition.name.unwrap_or(definition.span)), usage)
    }

    fn pointer_as_value<T>(&mut self, name: Span, ty: Type, definition: &Definition) -> Option<T> {
        let word = String::from_utf8_lossy(self.text(name));
        self.body.proposed_loads += 1;
        let loaded = format!("%value.{}", self.body.proposed_loads);
        let load = format!("{loaded} = load {ty}, {ty}* {word}");
        let is_free = !self.body.names.has(loaded.as_bytes());
        let line = self.body.statement.filter(|_| is_free).map(|statement| {
            Edit::insert(statement.start, load.clone() + &self.line_break_like(statement))
        });
        self.reject(|| {
            let message = format!("{} is a pointer, but is used as a value", quoted(&*word));
            let mut diagnostic = Diagnostic::new(Code::PointerAsValue, message)
                .label(name, format!("an `{ty}` is needed here"))
                .label(
                    definition.name.unwrap_or(definition.span),
                    format!("this is the address of an `{ty}`"),
                )
                .help(format!("read the value first, with {}, and use `{loaded}`", quoted(&load)));
            for edit in line.into_iter().flat_map(|line| [line, Edit::replace(name, &loaded)]) {
                diagnostic.add_edit(edit);
            }
            diagnostic
        })
    }

    /// Checks that the type written for an operand is `actual`, the type of its value.
    pub(super) fn match_types(
        &mut self,
        operand: Operand<'a>,
        actual: Type<'a>,
        definition: Option<Span>,
        usage: Usage<'a>,
    ) -> Option<()> {
        let Operand { ty: written, value } = operand;
        let text = self.text(value.span);
        let accessed = if let Usage::PointerTo(ty) = usage { Some(ty) } else { None };
        let is_string_for_character = actual.pointee().and_then(Type::as_array).is_some()
            && written.ty.pointee() == Some(Type::I8)
            && matches!((value.kind, usage), (ValueKind::Global, Usage::Plain));
        let name = match value.kind {
            ValueKind::Address(_) => "this address".into(),
            _ => quoted(self.text(value.span)),
        };
        self.expect_type(written.ty, actual, |code| {
            let [actual_name, written_name] = [actual, written.ty].map(Type::quoted);
            let diagnostic = Diagnostic::new(
                code,
                format!("{name} has the type {actual_name}, not {written_name}"),
            )
            .label(value.span, format!("this is {actual_name}"))
            .label(written.span, format!("but this says {written_name}"));
            let diagnostic = definition
                .into_iter()
                .fold(diagnostic, |diagnostic, span| diagnostic.label(span, "it is defined here"));
            match (written.ty.bits(), actual.bits()) {
                (Some(to), Some(from)) => {
                    let casts = if to < from {
                        "`trunc`"
                    } else if from == 1 {
                        "`zext`"
                    } else {
                        "`sext` or `zext`"
                    };
                    diagnostic.help(format!(
                        "LLVM never converts a value by itself; use one type \
                         throughout, or convert it with {casts}"
                    ))
                }
                (None, Some(_)) if written.ty.is_pointer() => diagnostic.help(
                    "this is a value and not an address; a variable's address comes \
                     from `alloca`",
                ),
                _ if is_string_for_character => {
                    let array = actual.pointee().unwrap_or(actual);
                    let global = String::from_utf8_lossy(text);
                    let address =
                        format!("getelementptr ({array}, {actual} {global}, i32 0, i32 0)");
                    let help = format!("pass the address of its first character: `{address}`");
                    diagnostic.help_with(help, Edit::replace(value.span, address))
                }
                _ if accessed.is_some() && accessed == actual.pointee() => diagnostic.help_with(
                    format!("write {actual_name}"),
                    Edit::replace(written.span, actual.to_string()),
                ),
                _ if accessed.is_some() => {
                    diagnostic.help("use the same type in `alloca`, `load` and `store`")
                }
                _ => diagnostic,
            }
        })
    }

    /// Checks an operand that must point to a value of the type `pointee`, if that type is valid.
    pub(super) fn pointer(
        &mut self,
        operand: Operand<'a>,
        pointee: Option<&WrittenType<'a>>,
    ) -> Option<Resolved> {
        let written = operand.ty;
        let ty = self.value_type(written)?;
        if !ty.is_pointer() {
            let names = &self.body.names;
            let is_local = matches!(operand.value.kind, ValueKind::Local);
            let id = names.resolve(operand.value.span, self.tokens.text).filter(|_| is_local);
            let actual = id.and_then(|id| names.definitions[id].ty).filter(|ty| ty.is_pointer());
            return self.reject(|| {
                let diagnostic = Diagnostic::new(
                    Code::TypeMismatch,
                    format!("a pointer is needed here, not {}", ty.quoted()),
                )
                .label(written.span, "this is not a pointer type");
                match actual {
                    Some(actual) => diagnostic.help_with(
                        format!("write {}", actual.quoted()),
                        Edit::replace(written.span, actual.to_string()),
                    ),
                    None => diagnostic
                        .help("write the variable's address last, as in `store i32 5, i32* %x`"),
                }
            });
        }
        let warnings = self.version_warnings;
        let usage = pointee.map_or(Usage::Plain, |pointee| Usage::PointerTo(pointee.ty));
        let resolved = self.value_for(operand, usage)?;
        let pointee = pointee?;
        // If the pointer's own type was wrong, correcting it probably solves this too.
        if self.version_warnings == warnings {
            self.expect_type(ty, pointee.ty.with(Suffix::Pointer, self.arena), |code| {
                Diagnostic::new(
                    code,
                    format!("{} does not point to {}", ty.quoted(), pointee.ty.quoted()),
                )
                .label(written.span, "this is the pointer's type")
                .label(pointee.span, "this must be the type that it points to")
            })?;
        }
        Some(resolved)
    }
}
