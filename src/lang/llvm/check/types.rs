//! Checks that a written type exists, and that it is allowed where it is written.

use super::Checker;
use crate::diagnostics::{Code, Diagnostic};
use crate::lang::llvm::ast::{Attributed, WrittenType};
use crate::lang::llvm::typed::Width;
use crate::lang::llvm::types::Type;

impl<'a> Checker<'a, '_> {
    fn valid_type(&mut self, written: &WrittenType<'a>) -> Option<Type<'a>> {
        let Some(rule) = written.ty.broken_rule() else { return Some(written.ty) };
        self.reject(|| {
            Diagnostic::new(
                Code::InvalidDeclaration,
                format!("LLVM has no type {}", written.ty.quoted()),
            )
            .label(written.span, "this is not a valid type")
            .help(rule)
        })
    }

    /// Checks the type of an operand or a parameter.
    pub(super) fn value_type(&mut self, written: &WrittenType<'a>) -> Option<Type<'a>> {
        let ty = self.valid_type(written)?;
        if ty.is_first_class() {
            Some(ty)
        } else {
            self.wrong_type(written, "a value has a type such as `i32`")
        }
    }

    /// Checks `result`, the result type of a function or a call, which is a part of `declared`.
    pub(super) fn result_type(
        &mut self,
        declared: Attributed<'a>,
        result: Type<'a>,
    ) -> Option<Type<'a>> {
        self.valid_type(declared.ty)?;
        self.value_attributes(declared.attributes, result, true);
        if result.is_valid_result() {
            return Some(result);
        }
        self.wrong_type(declared.ty, "a function returns `void` or a value such as an `i32`")
    }

    /// Checks the type of something that is in memory.
    pub(super) fn memory_type(&mut self, written: &WrittenType<'a>) -> Option<Type<'a>> {
        let ty = self.valid_type(written)?;
        if ty.is_sized() {
            Some(ty)
        } else {
            self.wrong_type(written, "memory holds values of types such as `i32`")
        }
    }

    /// Reports a type that an instruction cannot work with. `rule` says which types it accepts.
    pub(super) fn wrong_type<T>(&mut self, written: &WrittenType, rule: &str) -> Option<T> {
        self.reject(|| {
            Diagnostic::new(
                Code::InvalidOperand,
                format!("the type {} is not allowed here", written.ty.quoted()),
            )
            .label(written.span, "this is the wrong kind of type")
            .help(rule)
        })
    }

    /// Returns the width of an integer type of the subset. The type must have been checked.
    pub(super) fn width(&mut self, written: &WrittenType) -> Option<Width> {
        let what = || format!("values of type {} here", written.ty.quoted());
        written.ty.bits().and_then(Width::of).or_else(|| self.give_up(&what(), written.span))
    }

    /// Checks that two types are equal. If they differ only in what their pointers point to, that
    /// is a warning. `build` gets the code for the diagnostic.
    pub(super) fn expect_type(
        &mut self,
        found: Type,
        wanted: Type,
        build: impl FnOnce(Code) -> Diagnostic,
    ) -> Option<()> {
        if found == wanted {
            return Some(());
        } else if !found.equals_in_llvm_19(wanted) {
            return self.reject(|| build(Code::TypeMismatch));
        } else if !self.has_opaque_pointers {
            self.only_in_llvm_19(|| build(Code::LlvmVersion));
        }
        Some(())
    }
}
