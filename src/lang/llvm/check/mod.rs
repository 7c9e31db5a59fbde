//! The checker for LLVM IR. It applies the rules of LLVM's parser and verifier, and builds the
//! typed tree. This file checks the top level of a module.
//!
//! A problem has one of three kinds:
//!
//! - An *error* is something that both LLVM 14 and LLVM 19 reject.
//! - What only LLVM 14 rejects is a warning. In the subset, there is nothing that only LLVM 19
//!   rejects.
//! - What is *outside the subset* may be valid. It is reported only if there is no error.
//!
//! A checking method returns `None` if it cannot go on. The reason has then been recorded, either
//! by that method or earlier, so its caller reports nothing more.

mod attributes;
mod calls;
mod conflicts;
mod constants;
mod flow;
mod function;
mod indexing;
mod instructions;
mod names;
mod operands;
mod types;

use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::ast::{Constant, Function, Header, Item, ValueKind};
use super::lexer::Token;
use super::subset::outside_subset;
use super::typed::{Piece, Program};
use super::types::{Parameters, Suffix, Type};
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Speller};
use crate::lang::index::Index;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;
use function::Body;
use names::{Definition, DefinitionId, Entity, Key, Names};

/// The parts of the data layouts that clang writes for x86-64 and AArch64. A layout does not affect
/// the subset, but an invalid one must not be accepted.
const LAYOUT_PARTS: &str = "e m:e m:o m:w p270:32:32 p271:32:32 p272:64:64 i8:8:32 i16:16:32 \
    i64:64 i128:128 f80:128 n8:16:32:64 n32:64 S128 Fn32";

pub(super) struct Checker<'a, 'd> {
    tokens: &'a Tokens<'a, Token>,
    arena: &'a Bump,
    diagnostics: &'d mut Diagnostics,
    /// The editor's index, if one was requested.
    pub index: Option<Index>,
    has_error: bool,
    /// The diagnostic for the first construct that is outside the subset.
    first_outside_subset: Option<Diagnostic>,
    /// Whether the text uses `ptr`, so that it is written for LLVM 19's opaque pointers.
    has_opaque_pointers: bool,
    /// The number of problems so far that only LLVM 14 rejects.
    version_warnings: usize,
    globals: Names<'a>,
    /// The type with which each intrinsic that has no declaration is called.
    undeclared_intrinsics: FxHashMap<Key<'a>, Type<'a>>,
    /// The attributes of each attribute group, by their text.
    groups: FxHashMap<Key<'a>, FxHashMap<&'a [u8], Span>>,
    /// The parsed formats of `printf`, by the constant that holds each. A format that is outside
    /// the subset is `None`.
    formats: FxHashMap<DefinitionId, Option<Arc<[Piece]>>>,
    /// The function that is being checked.
    body: Body<'a>,
    speller: Speller,
    program: Program,
}

impl<'a, 'd> Checker<'a, 'd> {
    pub fn new(
        tokens: &'a Tokens<'a, Token>,
        arena: &'a Bump,
        diagnostics: &'d mut Diagnostics,
    ) -> Self {
        Self {
            tokens,
            arena,
            has_error: diagnostics.has_errors(),
            diagnostics,
            index: None,
            first_outside_subset: None,
            has_opaque_pointers: false,
            version_warnings: 0,
            globals: Names::default(),
            undeclared_intrinsics: FxHashMap::default(),
            groups: FxHashMap::default(),
            formats: FxHashMap::default(),
            body: Body::default(),
            speller: Speller::default(),
            program: Program::default(),
        }
    }

    pub fn module(&mut self, items: &'a [Item<'a>]) {
        // LLVM gives a number to a definition with an empty name, which would upset every later
        // one.
        let is_empty_name =
            |&index: &usize| matches!(self.tokens.word(index), b"%\"\"" | b"@\"\"" | b"\"\":");
        if let Some(index) = (0..self.tokens.kinds.len()).find(is_empty_name) {
            return self.outside_subset("an empty name", self.tokens.span(index));
        }
        self.warn_of_opaque_pointers();
        let globals = self.define_globals(items);
        let whole = Span::from(0..self.tokens.text.len());
        self.report_conflicts(&globals, Token::Global, whole);
        self.index_names(&globals, Token::Global, whole);
        self.globals = globals;
        let mut first_definition = None;
        for item in items {
            match *item {
                Item::Setting { kind, value, span } => {
                    self.setting(kind, value, span, first_definition)
                }
                Item::Constant(ref constant) => self.constant(constant),
                Item::Function(ref function) => self.function(function),
                Item::AttributeGroup { attributes, .. } => self.attribute_list(attributes),
                Item::Invalid(_) => {}
            }
            if let Item::Constant(Constant { span, .. })
            | Item::Function(Function { span, .. })
            | Item::AttributeGroup { span, .. } = *item
            {
                first_definition.get_or_insert(span);
            }
        }
    }

    /// Returns the typed tree, unless the text is invalid or outside the subset.
    pub fn finish(self) -> Option<Program> {
        if self.has_error {
            return None;
        }
        let Some(diagnostic) = self.first_outside_subset else { return Some(self.program) };
        self.diagnostics.clear();
        self.diagnostics.error(|| diagnostic);
        None
    }

    fn error(&mut self, build: impl FnOnce() -> Diagnostic) {
        self.has_error = true;
        self.diagnostics.error(build);
    }

    /// Reports an error, for a caller that cannot go on.
    fn reject<T>(&mut self, build: impl FnOnce() -> Diagnostic) -> Option<T> {
        self.error(build);
        None
    }

    fn only_in_llvm_19(&mut self, build: impl FnOnce() -> Diagnostic) {
        self.version_warnings += 1;
        self.program.may_differ_in_lli = true;
        self.diagnostics.warning(|| build().note("LLVM 14 rejects this, but LLVM 19 accepts it"));
    }

    fn outside_subset(&mut self, what: &str, span: Span) {
        self.first_outside_subset.get_or_insert_with(|| outside_subset(what, span, None));
    }

    /// Records a construct that is outside the subset, for a caller that cannot go on.
    fn give_up<T>(&mut self, what: &str, span: Span) -> Option<T> {
        self.outside_subset(what, span);
        None
    }

    /// Records a construct that is outside the subset, and is probably a mistake.
    fn give_up_with<T>(&mut self, what: &str, span: Span, advice: &str) -> Option<T> {
        self.first_outside_subset.get_or_insert_with(|| outside_subset(what, span, Some(advice)));
        None
    }

    fn text(&self, span: Span) -> &'a [u8] {
        span.of(self.tokens.text)
    }

    fn warn_of_opaque_pointers(&mut self) {
        let Some(index) = self.tokens.kinds.iter().position(|&kind| kind == Token::Ptr) else {
            return;
        };
        let span = self.tokens.span(index);
        self.has_opaque_pointers = true;
        self.only_in_llvm_19(|| {
            Diagnostic::new(Code::LlvmVersion, "the type `ptr` needs a newer LLVM")
                .label(span, "this is the first `ptr` in the file")
                .help("write what each pointer points to, as in `i32*`, which both versions accept")
        });
    }

    fn define_globals(&mut self, items: &'a [Item<'a>]) -> Names<'a> {
        let tokens = self.tokens;
        let mut names = Names::default();
        let mut body_count = 0;
        for item in items {
            let (name, entity, ty, span) = match *item {
                Item::Constant(ref constant) => (
                    constant.name,
                    Entity::Constant(constant),
                    constant.initialiser.ty.ty,
                    constant.span,
                ),
                Item::Function(Function { header: Some(header), header_span, body, .. }) => {
                    let index = body.map(|_| body_count);
                    body_count += usize::from(body.is_some());
                    (
                        header.name,
                        Entity::Function(header, index),
                        self.function_type(header),
                        header_span,
                    )
                }
                Item::Function(Function { header_span: span, .. }) | Item::Invalid(span) => {
                    names
                        .maybe_defined
                        .extend(tokens.within(span).map(|index| Key::of(tokens.word(index))));
                    continue;
                }
                Item::AttributeGroup { number, attributes, .. } => {
                    self.groups
                        .entry(Key::of(&self.text(number)[1..]))
                        .or_default()
                        .extend(attributes.iter().map(|&span| (span.of(tokens.text), span)));
                    continue;
                }
                Item::Setting { .. } => continue,
            };
            let ty = ty.broken_rule().is_none().then(|| ty.with(Suffix::Pointer, self.arena));
            names.define(Definition { name: Some(name), entity, ty, span }, tokens.text);
        }
        names
    }

    fn function_type(&self, header: &Header<'a>) -> Type<'a> {
        let types = header.parameters.iter().map(|parameter| parameter.declared.ty.ty);
        let types = self.arena.alloc_slice_fill_iter(types);
        let parameters = Parameters { types, is_variadic: header.is_variadic };
        header.result.ty.ty.with(Suffix::Function(parameters), self.arena)
    }

    fn setting(&mut self, kind: Token, value: Span, span: Span, first_definition: Option<Span>) {
        if let Some(first) = first_definition {
            self.error(|| {
                Diagnostic::new(Code::MisplacedStatement, "this line comes too late")
                    .label(span, "`source_filename` and `target` must come first")
                    .label(first, "this comes before it")
                    .help("move it to the top of the file")
            });
        }
        self.program.may_differ_in_lli |= kind != Token::SourceFilename;
        let layout = value.word(self.tokens.text).trim_matches('"');
        let is_known = |part| LAYOUT_PARTS.split(' ').any(|known| known == part);
        if kind == Token::Datalayout
            && self.text(value) != b"\"\""
            && !layout.split('-').all(is_known)
        {
            self.outside_subset("this data layout", value);
        }
    }

    fn constant(&mut self, constant: &Constant<'a>) {
        self.body = Body::default();
        self.alignments(constant.alignments);
        self.operand(constant.initialiser);
        if !matches!(constant.initialiser.value.kind, ValueKind::String(_)) {
            self.outside_subset("global constants other than strings", constant.span);
        } else if Key::of(self.text(constant.name)).text().starts_with(b"llvm.") {
            self.outside_subset("LLVM's special globals", constant.name);
        }
    }
}
