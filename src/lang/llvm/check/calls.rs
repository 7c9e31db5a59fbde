//! Checks calls: of the module's own functions, of `printf`, and of the two funnel shifts.

use std::sync::Arc;

use super::Checker;
use super::attributes::Site;
use super::instructions::{Operands, Parts};
use super::names::{DefinitionId, Entity, Key};
use super::operands::Resolved;
use crate::diagnostics::{Code, Diagnostic, Edit, count_of, quoted};
use crate::lang::llvm::ast::{Call, Header, Operand, ValueKind, WrittenType};
use crate::lang::llvm::format;
use crate::lang::llvm::lexer::unescaped;
use crate::lang::llvm::typed::{Operation, Piece, Width};
use crate::lang::llvm::types::{Parameters, Suffix, Type};
use crate::source::Span;

/// Returns the operation of the intrinsic with this name, if it is a funnel shift. LLVM corrects
/// the type at the end of the name by itself.
pub(super) fn funnel_shift(name: &[u8]) -> Option<Operation> {
    match name.strip_prefix(b"llvm.fsh")? {
        [b'l'] | [b'l', b'.', ..] => Some(Operation::FunnelShiftLeft),
        [b'r'] | [b'r', b'.', ..] => Some(Operation::FunnelShiftRight),
        _ => None,
    }
}

/// A call whose types and arguments have been checked.
struct CheckedCall<'a> {
    call: &'a Call<'a>,
    /// The function type that the call uses, which is written or else inferred from the arguments.
    ty: Type<'a>,
    arguments: Vec<(Operand<'a>, Option<Resolved>)>,
}

impl CheckedCall<'_> {
    /// Returns the diagnostic for calling a function that is declared with another type.
    fn mismatch(&self, code: Code, declared: Type, header: &Header, text: &[u8]) -> Diagnostic {
        let name = quoted(header.name.of(text));
        let written = self.call.declared.ty.span;
        let diagnostic =
            Diagnostic::new(code, format!("this call does not match the type of {name}"))
                .label(self.call.callee.span, format!("it is called as {}", self.ty.quoted()))
                .label(header.name, format!("but it is declared as {}", declared.quoted()));
        let fits_arguments =
            declared.as_function().is_some_and(|(result, Parameters { types, is_variadic })| {
                let first_arguments =
                    self.call.operands().map(|operand| operand.ty.ty).take(types.len());
                is_variadic && result != Type::VOID && first_arguments.eq(types.iter().copied())
            });
        if fits_arguments && self.call.result_type() != Type::VOID {
            let help =
                format!("a function with `...` is called with its whole type: `call {declared} …`");
            diagnostic.help_with(help, Edit::replace(written, declared.to_string()))
        } else {
            diagnostic.help("the result and the arguments must have the types in the declaration")
        }
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn call(&mut self, call: &'a Call<'a>) -> Option<Parts> {
        self.function_attributes(call.attributes, Site::Call);
        let result = self.result_type(call.declared, call.result_type());
        let mut are_types_valid = true;
        let mut arguments = Vec::new();
        for (&(declared, _), operand) in call.arguments.iter().zip(call.operands()) {
            let ty = self.parameter_type(declared);
            are_types_valid &= ty.is_some();
            arguments.push((operand, ty.and_then(|_| self.value(operand))));
        }
        let result = result.filter(|_| are_types_valid)?;
        let ty = self.called_type(call)?;
        let checked = CheckedCall { call, ty, arguments };
        let (operation, operands) = self.callee(&checked)?;
        if result == Type::VOID {
            return Some((operation, operands, None));
        }
        Some((
            operation,
            operands,
            Some(self.width(&WrittenType { ty: result, ..*call.declared.ty })?),
        ))
    }

    /// Returns the function type that a call uses. If it is written, the arguments must match it.
    fn called_type(&mut self, call: &Call<'a>) -> Option<Type<'a>> {
        let written = call.declared.ty;
        let Some((_, Parameters { types, is_variadic })) = written.ty.as_function() else {
            let types =
                self.arena.alloc_slice_fill_iter(call.arguments.iter().map(|(each, _)| each.ty.ty));
            return Some(
                written
                    .ty
                    .with(Suffix::Function(Parameters { types, is_variadic: false }), self.arena),
            );
        };
        let count = call.arguments.len();
        if count < types.len() || count > types.len() && !is_variadic {
            return self.reject(|| {
                let least = if is_variadic { "at least " } else { "" };
                let message = format!(
                    "the call has {}, but needs {least}{}",
                    count_of(count, "argument"),
                    types.len()
                );
                Diagnostic::new(Code::ArgumentCount, message)
                    .label(call.callee.span, "in this call")
                    .label(written.span, "this type lists the parameters")
            });
        }
        for (Operand { ty: argument, .. }, &wanted) in call.operands().zip(types) {
            self.expect_type(argument.ty, wanted, |code| {
                Diagnostic::new(
                    code,
                    format!("the argument must have the type {}", wanted.quoted()),
                )
                .label(argument.span, format!("this is {}", argument.ty.quoted()))
                .label(written.span, "this type lists the parameters")
            })?;
        }
        Some(written.ty)
    }

    fn callee(&mut self, checked: &CheckedCall<'a>) -> Option<(Operation, Operands)> {
        let callee = checked.call.callee;
        let word = self.text(callee.span);
        let key = Key::of(word);
        let name = key.text();
        match callee.kind {
            ValueKind::Global if name.starts_with(b"llvm.") => {
                return self.intrinsic(checked, name);
            }
            ValueKind::Global => {}
            ValueKind::Local | ValueKind::Address(_) => {
                let ty = checked.ty.with(Suffix::Pointer, self.arena);
                let ty = self.arena.alloc(WrittenType { ty, ..*checked.call.declared.ty });
                self.value(Operand { ty, value: callee })?;
                return self.give_up("calls through a pointer", callee.span);
            }
            _ => {
                return self.reject(|| {
                    Diagnostic::new(
                        Code::NotAFunction,
                        format!("{} is not a function", quoted(word)),
                    )
                    .label(callee.span, "a name that starts with `@` is needed here")
                });
            }
        }
        let id = self.global(callee.span)?;
        let Entity::Function(header, index) = self.globals.definitions[id].entity else {
            return self.give_up("a call of a constant", callee.span);
        };
        let is_matching = self.match_header(checked, id, header)?;
        match index {
            Some(index) if is_matching => {
                Some((Operation::Call(index), self.arguments(&checked.arguments)?))
            }
            Some(_) => Some((Operation::MismatchedCall, Operands::new())),
            None if name == b"printf" => self.printf(checked),
            None => self.give_up(&format!("calls of {}", quoted(word)), callee.span),
        }
    }

    fn arguments(&mut self, arguments: &[(Operand<'a>, Option<Resolved>)]) -> Option<Operands> {
        arguments.iter().map(|&(operand, resolved)| self.integer(operand, resolved)).collect()
    }

    /// Returns whether the call uses the type with which the function is declared, and warns if
    /// not.
    fn match_header(
        &mut self,
        checked: &CheckedCall<'a>,
        id: DefinitionId,
        header: &Header,
    ) -> Option<bool> {
        let declared = self.globals.definitions[id].ty?.pointee()?;
        let is_matching = checked.ty.equals_in_llvm_19(declared);
        if checked.ty != declared && !(is_matching && self.has_opaque_pointers) {
            let text = self.tokens.text;
            self.only_in_llvm_19(|| checked.mismatch(Code::LlvmVersion, declared, header, text));
        }
        Some(is_matching)
    }

    fn intrinsic(
        &mut self,
        checked: &CheckedCall<'a>,
        name: &[u8],
    ) -> Option<(Operation, Operands)> {
        let span = checked.call.callee.span;
        let word = quoted(self.text(span));
        let operation =
            funnel_shift(name).or_else(|| self.give_up(&format!("the intrinsic {word}"), span))?;
        let (result, Parameters { types, is_variadic }) = checked.ty.as_function()?;
        if result.bits().is_none() || types != [result; 3] || is_variadic {
            return self.reject(|| {
                Diagnostic::new(
                    Code::ArgumentCount,
                    format!("{word} takes three integers of its result's type"),
                )
                .label(span, format!("it is called as {}", checked.ty.quoted()))
                .help(
                    "to rotate, pass the value twice: `call i32 @llvm.fshl.i32(i32 \
                     %x, i32 %x, i32 %count)`",
                )
            });
        }
        match self.globals.resolve(span, self.tokens.text).map(|id| self.globals.definitions[id]) {
            Some(definition) => {
                let Entity::Function(header, _) = definition.entity else { return None };
                let declared = definition.ty?.pointee()?;
                if declared != checked.ty {
                    let text = self.tokens.text;
                    return self
                        .reject(|| checked.mismatch(Code::TypeMismatch, declared, header, text));
                }
            }
            None => self.undeclared_intrinsic(span, checked.ty, result)?,
        }
        Some((operation, self.arguments(&checked.arguments)?))
    }

    /// Warns at the first call of an intrinsic that is not declared. LLVM 19 declares it by itself.
    fn undeclared_intrinsic(&mut self, span: Span, ty: Type<'a>, result: Type) -> Option<()> {
        let word = self.text(span);
        match self.undeclared_intrinsics.insert(Key::of(word), ty) {
            Some(earlier) if earlier != ty => {
                return self.give_up("one intrinsic with two types", span);
            }
            None if !self.globals.maybe_defined.contains(&Key::of(word)) => {}
            _ => return Some(()),
        }
        let name = String::from_utf8_lossy(word);
        let declaration = format!("declare {result} {name}({result}, {result}, {result})");
        let edit = Edit::insert(self.body.start, format!("{declaration}\n"));
        self.only_in_llvm_19(|| {
            Diagnostic::new(Code::LlvmVersion, format!("{} is not declared", quoted(word)))
                .label(span, "it is called here")
                .help_with(format!("declare it: {}", quoted(&declaration)), edit)
        });
        Some(())
    }

    fn printf(&mut self, checked: &CheckedCall<'a>) -> Option<(Operation, Operands)> {
        let callee = checked.call.callee.span;
        let result = checked.call.result_type();
        if result != Type::VOID && result.bits() != Some(32) {
            return self
                .give_up("a `printf` that does not return `i32`", checked.call.declared.ty.span);
        }
        let Some((&(format, resolved), arguments)) = checked.arguments.split_first() else {
            return self.give_up("a `printf` without a format", callee);
        };
        let pieces = self.format(resolved?, format.value.span)?;
        let mut arguments = arguments.iter();
        let mut operands = Operands::new();
        for piece in &*pieces {
            let Piece::Conversion(conversion) = piece else { continue };
            let &(argument, resolved) = arguments
                .next()
                .or_else(|| self.give_up("a `printf` with too few arguments", callee))?;
            if argument.ty.ty.is_pointer() {
                return self.give_up_with(
                    "a `printf` of an address",
                    argument.value.span,
                    "this is a pointer; to print a variable, `load` it first",
                );
            }
            let operand = self.integer(argument, resolved)?;
            // The bits that an argument does not have are garbage.
            if operand.width < conversion.width || operand.width == Width::I1 {
                let advice = format!(
                    "this is an `{}`, but the conversion reads an `{}`; `%d` takes \
                     an `i32`, and `%ld` an `i64`",
                    operand.width, conversion.width
                );
                return self.give_up_with(
                    "a `printf` whose argument is too narrow",
                    argument.value.span,
                    &advice,
                );
            }
            operands.push(operand);
        }
        // `printf` ignores any further arguments, but they must be valid.
        arguments
            .all(|(_, resolved)| resolved.is_some())
            .then_some((Operation::Print(pieces), operands))
    }

    fn format(&mut self, resolved: Resolved, span: Span) -> Option<Arc<[Piece]>> {
        if let Resolved::Global(id) = resolved
            && let Entity::Constant(constant) = self.globals.definitions[id].entity
            && let ValueKind::String(string) = constant.initialiser.value.kind
        {
            if !self.formats.contains_key(&id) {
                let pieces = self.parse_format(string);
                self.formats.insert(id, pieces);
            }
            return self.formats[&id].clone();
        }
        self.give_up("a format other than the start of a constant string", span)
    }

    fn parse_format(&mut self, string: Span) -> Option<Arc<[Piece]>> {
        let bytes = unescaped(self.text(string));
        let end = memchr::memchr(0, &bytes).or_else(|| {
            self.give_up_with(
                "a format that does not end in `\\00`",
                string,
                "`printf` would read past its end; a format is written as `c\"%d\\0A\\00\"`",
            )
        })?;
        let pieces = format::parse(&bytes[..end]).map(Arc::from);
        pieces.or_else(|| self.give_up("conversions other than those of integers", string))
    }
}
