//! Checks a function's header, divides its body into blocks, and checks that each block ends with a
//! terminator: `ret`, `br` or `unreachable`.

use rustc_hash::FxHashMap;

use super::Checker;
use super::attributes::Site;
use super::flow::Flow;
use super::names::{Conflict, Definition, Entity, Key, Names};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::llvm::ast::{Function, Header, Statement, StatementKind};
use crate::lang::llvm::lexer::Token;
use crate::lang::llvm::typed::{self, BlockId, Instruction, InstructionId, Operation, Width};
use crate::lang::llvm::types::{Suffix, Type};
use crate::source::Span;

/// What is known about the function that is being checked.
#[derive(Default)]
pub(super) struct Body<'a> {
    pub header: Option<&'a Header<'a>>,
    /// The offset at which the function starts, where a missing declaration can be inserted.
    pub start: u32,
    pub names: Names<'a>,
    pub has_numbering_error: bool,
    pub blocks: Vec<Block<'a>>,
    /// The control-flow graph, or `None` if a syntax error leaves it unknown.
    pub flow: Option<Flow>,
    /// The block of the instruction that is being checked.
    pub block: BlockId,
    /// The statement that is being checked, unless it is a `phi`, which nothing may precede.
    pub statement: Option<Span>,
    /// The width with which each `alloca` is loaded and stored.
    pub access_widths: FxHashMap<InstructionId, Width>,
    /// The number of `load` instructions that fixes have proposed, which makes their names differ.
    pub proposed_loads: usize,
}

pub(super) struct Block<'a> {
    pub label: Option<Span>,
    pub statements: Vec<&'a Statement<'a>>,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn function(&mut self, function: &Function<'a>) {
        self.body = Body { header: function.header, start: function.span.start, ..Body::default() };
        let mut names = Names::default();
        let first = self.program.instructions.len();
        let result = function.header.and_then(|header| self.header(header, function, &mut names));
        let parameters = first..self.program.instructions.len();
        let statements = function.body.unwrap_or_default();
        let is_certain = function.header.is_some() && self.is_structure_certain(statements);
        self.split_into_blocks(statements, &mut names);
        if !is_certain {
            // A syntax error may hide a definition, or a part of the sequence of numbers.
            let tokens = self.tokens;
            let invalid =
                statements.iter().filter(|each| matches!(each.kind, StatementKind::Invalid(_)));
            let hidden = tokens.within(function.header_span).map(|index| tokens.span(index));
            let hidden = hidden.chain(invalid.map(|statement| statement.opcode));
            names.maybe_defined.extend(hidden.map(|span| Key::of(span.of(tokens.text))));
            names.misnumbered.clear();
        }
        self.report_conflicts(&names, Token::Local, function.span);
        self.index_names(&names, Token::Local, function.span);
        self.body.has_numbering_error =
            names.misnumbered.iter().any(|(_, conflict)| !matches!(conflict, Conflict::Skips));
        self.body.names = names;
        if function.body.is_none() {
            return;
        }
        if is_certain {
            self.check_terminators(function);
        }
        let blocks = (0..self.body.blocks.len()).map(|block| self.block(block)).collect();
        if let Some(header) = function.header {
            let is_reducible = self.body.flow.as_ref().is_some_and(|flow| flow.is_reducible);
            if Key::of(self.text(header.name)).text() == b"main" {
                self.main(header, result);
            }
            let (name, span) = (header.name, function.span);
            self.program.functions.push(typed::Function {
                name,
                result,
                parameters,
                blocks,
                is_reducible,
                span,
            });
        }
    }

    /// Checks a header and defines its parameters. Returns the width of the result, if it has one.
    fn header(
        &mut self,
        header: &Header<'a>,
        function: &Function,
        names: &mut Names<'a>,
    ) -> Option<Width> {
        let has_body = function.body.is_some();
        self.function_attributes(header.attributes, Site::Header);
        self.check_function_name(header, has_body);
        if header.is_variadic && has_body {
            self.outside_subset("definitions of functions with `...`", header.name);
        }
        for parameter in header.parameters {
            let (written, name) = (parameter.declared.ty, parameter.name);
            let ty = self.parameter_type(parameter.declared);
            let span = written.span.to(name.unwrap_or(written.span));
            let entity = Entity::Parameter(self.program.instructions.len());
            names.define(Definition { name, entity, ty, span }, self.tokens.text);
            if has_body {
                let width = ty.and_then(|_| self.width(written));
                let operands = Default::default();
                self.program.instructions.push(Instruction {
                    operation: Operation::Parameter,
                    operands,
                    width,
                    name,
                    span,
                });
            }
        }
        // LLVM 14 forgets to count an unnamed first parameter, so the two versions disagree here.
        let is_numbered = |&name: &Span| matches!(Key::of(self.text(name)), Key::Number(_));
        if let [first, others @ ..] = header.parameters
            && first.name.is_none()
            && let Some(name) =
                others.iter().filter_map(|parameter| parameter.name).find(is_numbered)
        {
            names.misnumbered.clear();
            self.outside_subset("a numbered parameter after an unnamed one", name);
        }
        let result = self.result_type(header.result, header.result.ty.ty)?;
        if has_body && result != Type::VOID { self.width(header.result.ty) } else { None }
    }

    fn check_function_name(&mut self, header: &Header<'a>, has_body: bool) {
        if let Some(linkage) = header.linkage.filter(|_| !has_body) {
            self.error(|| {
                Diagnostic::new(Code::InvalidDeclaration, "a declared function cannot be private")
                    .label(linkage, "its definition is in another module")
                    .help_with("remove this word", Edit::remove(linkage))
            });
        }
        let key = Key::of(self.text(header.name));
        if !key.text().starts_with(b"llvm.") {
            return;
        }
        if has_body {
            self.error(|| {
                Diagnostic::new(Code::InvalidDeclaration, "an intrinsic cannot be defined")
                    .label(header.name, "names that start with `llvm.` belong to LLVM")
                    .help("`declare` the intrinsic, or give your function another name")
            });
        } else if super::calls::funnel_shift(key.text()).is_none() {
            self.outside_subset(
                &format!("the intrinsic {}", quoted(self.text(header.name))),
                header.name,
            );
        }
    }

    fn main(&mut self, header: &Header, result: Option<Width>) {
        self.program.main = Some(self.program.functions.len());
        // `lli` takes whatever is in a register as the status of a `main` without a result.
        self.program.may_differ_in_lli |= result.is_none();
        if result == Some(Width::I1) || !header.parameters.is_empty() {
            self.outside_subset(
                "a `main` with parameters, or with the result type `i1`",
                header.name,
            );
        } else if let Some(linkage) = header.linkage {
            self.outside_subset("a private `main`", linkage);
        }
    }

    /// Returns whether the blocks and the sequence of numbers are known in spite of syntax errors.
    fn is_structure_certain(&self, statements: &[Statement]) -> bool {
        statements.iter().all(|statement| match statement.kind {
            StatementKind::Invalid(Some(Token::Br)) => false,
            StatementKind::Invalid(_) if self.is_stray(statement) => {
                // Text that starts a line may be an instruction, and so may text after a `\n` that
                // was meant as a line break.
                !self.tokens.starts_line(self.tokens.within(statement.span).start)
                    && !self.text(statement.span).starts_with(b"\\n")
            }
            _ => true,
        })
    }

    /// Returns whether a statement is invalid text that does not even start like an instruction.
    fn is_stray(&self, statement: &Statement) -> bool {
        let StatementKind::Invalid(opcode) = statement.kind else { return false };
        statement.name.is_none() && !opcode.is_some_and(Token::is_opcode)
    }

    /// Fills `self.body.blocks`, and defines the name or the number of each block and result.
    fn split_into_blocks(&mut self, statements: &'a [Statement<'a>], names: &mut Names<'a>) {
        let text = self.tokens.text;
        let mut id = self.program.instructions.len();
        let mut is_in_block = false;
        for statement in statements {
            let &Statement { name, opcode, span, .. } = statement;
            let is_label = matches!(statement.kind, StatementKind::Label);
            if self.is_stray(statement) {
                continue;
            }
            if is_label || !is_in_block {
                let label = name.filter(|_| is_label);
                let entity = Entity::Block(self.body.blocks.len());
                let span = label.unwrap_or(Span::empty(span.start));
                names.define(Definition { name: label, entity, ty: Some(Type::LABEL), span }, text);
                self.body.blocks.push(Block { label, statements: Vec::new() });
            }
            is_in_block = !statement.is_terminator();
            if is_label {
                continue;
            }
            let block = self.body.blocks.len() - 1;
            self.body.blocks[block].statements.push(statement);
            let ty = self.type_of_result(statement);
            if ty != Some(Type::VOID) {
                let entity = Entity::Instruction { id, block, opcode };
                names.define(Definition { name, entity, ty, span }, text);
            } else if let Some(name) = name {
                names.maybe_defined.insert(Key::of(name.of(text)));
                self.error(|| {
                    let message = format!("this {} has no result to name", quoted(opcode.of(text)));
                    Diagnostic::new(Code::InvalidTarget, message)
                        .label(name, "nothing is assigned to this")
                        .help_with(
                            "remove the name and the `=`",
                            Edit::remove(Span { end: opcode.start, ..name }),
                        )
                });
            }
            id += 1;
        }
    }

    /// Returns the type of an instruction's result, or `None` if an error leaves it unknown.
    fn type_of_result(&self, statement: &Statement<'a>) -> Option<Type<'a>> {
        use StatementKind::*;
        let ty = match statement.kind {
            Alloca { ty, .. } => ty.ty.with(Suffix::Pointer, self.arena),
            Load { ty, .. } | Cast(_, ty) | Phi(ty, _) => ty.ty,
            Binary { operands: [operand, _], .. } | Select(&[_, operand, _]) | Freeze(operand) => {
                operand.ty.ty
            }
            Compare(..) => Type::I1,
            Call(call) if call.result_type() != Type::VOID => call.result_type(),
            Invalid(opcode) => {
                let next = self.tokens.kind(self.tokens.within(statement.opcode).end);
                let is_void = matches!(
                    (opcode?, next),
                    (Token::Store | Token::Br | Token::Ret, _) | (Token::Call, Some(Token::Void))
                );
                return is_void.then_some(Type::VOID);
            }
            _ => return Some(Type::VOID),
        };
        Some(ty).filter(|ty| ty.is_first_class() && ty.broken_rule().is_none())
    }

    /// Reports each block that has no terminator, and builds the control-flow graph.
    fn check_terminators(&mut self, function: &Function<'a>) {
        let count = self.body.blocks.len();
        if count == 0 {
            return self.missing_return(function, function.header_span);
        }
        let mut edges = Vec::new();
        for block in 0..count {
            let Block { label, ref statements } = self.body.blocks[block];
            let last = statements.last().copied();
            if let Some(terminator) = last.filter(|last| last.is_terminator()) {
                let operands = terminator.operands().into_iter();
                let labels = operands.filter(|operand| operand.ty.ty == Type::LABEL);
                edges.extend(
                    labels.filter_map(|label| Some((block, self.block_named(label.value.span)?))),
                );
                continue;
            }
            let end = last.map(|last| last.span).or(label).unwrap_or_default();
            match self.body.blocks.get(block + 1).and_then(|next| next.label) {
                Some(next) => {
                    edges.push((block, block + 1));
                    self.missing_jump(end, next);
                }
                None => self.missing_return(function, end),
            }
        }
        self.body.flow = Some(Flow::new(count, &edges));
    }

    pub(super) fn block_named(&self, name: Span) -> Option<BlockId> {
        let names = &self.body.names;
        let id =
            names.resolve(name, self.tokens.text).filter(|_| self.text(name).starts_with(b"%"))?;
        if let Entity::Block(block) = names.definitions[id].entity { Some(block) } else { None }
    }

    /// Returns a line ending and the indentation of the line on which `statement` starts.
    pub(super) fn line_break_like(&self, statement: Span) -> String {
        let before = &self.tokens.text[..statement.start as usize];
        let indentation = before.iter().rev().take_while(|byte| b" \t".contains(byte));
        std::iter::once('\n').chain(indentation.map(|&byte| char::from(byte))).collect()
    }

    fn missing_jump(&mut self, last: Span, label: Span) {
        let name = Span { end: label.end - 1, ..label };
        let jump = format!("br label %{}", String::from_utf8_lossy(self.text(name)));
        let edit = Edit::insert(last.end, self.line_break_like(last) + &jump);
        self.error(|| {
            Diagnostic::new(Code::MissingReturn, "a block ends without `br` or `ret`")
                .label(last, "the block ends after this")
                .label(label, "execution does not fall through to the next block")
                .help_with(format!("to continue with the next block, add {}", quoted(&jump)), edit)
        });
    }

    fn missing_return(&mut self, function: &Function<'a>, last: Span) {
        let Some(header) = function.header else { return };
        let (name, result) = (quoted(self.text(header.name)), header.result.ty.ty);
        let is_main = Key::of(self.text(header.name)).text() == b"main";
        let line_break = self.line_break_like(last);
        self.error(|| {
            let diagnostic =
                Diagnostic::new(Code::MissingReturn, format!("{name} ends without `ret`"))
                    .label(last, "the function ends after this");
            let instruction = match result.bits() {
                _ if result == Type::VOID => "ret void".into(),
                Some(_) if is_main => format!("ret {result} 0"),
                _ => {
                    return diagnostic
                        .help(format!("add `ret`, with a result of type {}", result.quoted()));
                }
            };
            diagnostic.help_with(
                format!("add `{instruction}`"),
                Edit::insert(last.end, line_break + &instruction),
            )
        });
    }
}
