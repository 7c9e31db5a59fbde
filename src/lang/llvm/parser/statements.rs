//! The grammar of labels and instructions.

use super::{Grammar, Rule, many, token};
use crate::lang::llvm::ast::{Call, Operand, Statement, StatementKind};
use crate::lang::llvm::lexer::Token;
use crate::lang::llvm::operators::{BinaryOperator, Predicate};
use crate::lang::syntax::expectation::Construct;
use chumsky::prelude::*;

impl<'a> Grammar<'a> {
    /// ```text
    /// statement = label | [ local "=" ] instruction
    /// ```
    pub(super) fn statement(&self) -> Rule<'a, Statement<'a>> {
        let tree = self.tree;
        let name = token(tree, Token::DefinedLocal).then_ignore(just(Token::Equals));
        let label = token(tree, Token::Label).map(|name| (Some(name), StatementKind::Label));
        let instruction = name.or_not().then(self.instruction().labelled(Construct::Statement));
        let ends_body = |kind: Token| kind == Token::CloseBrace || kind.starts_item();
        let first = any().filter(move |&kind| !ends_body(kind)).map(Some);
        // The next line may have an error of its own, so it is skipped only if it clearly continues
        // this one.
        let rest = self.skip_until(move |kind, starts_line| {
            let continues =
                kind.starts_type() || matches!(kind, Token::Comma | Token::Close | Token::To);
            ends_body(kind) || kind == Token::DefinedLocal || starts_line && !continues
        });
        let opcode_or_nothing = first.filter(|&kind| kind != Some(Token::DefinedLocal)).or_not();
        let invalid = choice((
            name.map(Some).then(opcode_or_nothing.map(Option::flatten)),
            empty().to(None).then(first),
        ))
        .then_ignore(rest)
        .map(|(name, opcode)| (name, StatementKind::Invalid(opcode)));
        label
            .or(instruction)
            .recover_with(via_parser(invalid))
            .map_with(move |(name, kind), extra| {
                let range: SimpleSpan = extra.span();
                let is_assigned = tree.tokens.kinds[range.start] == Token::DefinedLocal;
                let opcode = tree.tokens.span(range.start + if is_assigned { 2 } else { 0 });
                Statement { name, kind, opcode, span: tree.tokens.cover(range) }
            })
            .boxed()
    }

    /// ```text
    /// instruction = memory | arithmetic | call | control
    /// ```
    fn instruction(&self) -> Rule<'a, StatementKind<'a>> {
        choice((self.memory(), self.arithmetic(), self.call(), self.control())).boxed()
    }

    /// ```text
    /// memory = "load" type "," operand alignments
    ///        | "store" operand "," operand alignments
    ///        | "alloca" type [ "," operand ] alignments
    /// ```
    fn memory(&self) -> Rule<'a, StatementKind<'a>> {
        let load = group((self.ty.clone(), self.next_operand(), self.alignments()))
            .map(|(ty, pointer, alignments)| StatementKind::Load { ty, pointer, alignments });
        let store = group((self.operand(), self.next_operand(), self.alignments())).map(
            |(value, pointer, alignments)| StatementKind::Store {
                operands: [value, pointer],
                alignments,
            },
        );
        let alloca = group((self.ty.clone(), self.next_operand().or_not(), self.alignments()))
            .map(|(ty, count, alignments)| StatementKind::Alloca { ty, count, alignments });
        choice((
            just(Token::Load).ignore_then(load),
            just(Token::Store).ignore_then(store),
            just(Token::Alloca).ignore_then(alloca),
        ))
        .then_ignore(self.no_comma())
        .boxed()
    }

    /// ```text
    /// arithmetic = operator { flag } pair | "icmp" predicate pair | "select" triple
    ///            | cast operand "to" type | "freeze" operand
    /// pair       = operand "," value
    /// ```
    fn arithmetic(&self) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let pair = self
            .operand()
            .then(just(Token::Comma).ignore_then(self.value.clone()))
            .map(|(left, value)| [left, Operand { value, ..left }]);
        let operator =
            tree.word(Token::BinaryOperator).filter_map(|word| BinaryOperator::named(word.text));
        let predicate = tree.word(Token::Predicate).filter_map(|word| Predicate::named(word.text));
        choice((
            group((operator, many(tree, token(tree, Token::Flag)), pair.clone())).map(
                |(operator, flags, operands)| StatementKind::Binary { operator, flags, operands },
            ),
            group((just(Token::Icmp), predicate, pair))
                .map(|(_, predicate, operands)| StatementKind::Compare(predicate, operands)),
            just(Token::Select).ignore_then(self.triple()).map(StatementKind::Select),
            group((just(Token::Cast), self.operand(), just(Token::To), self.ty.clone()))
                .map(|(_, operand, _, ty)| StatementKind::Cast(operand, ty)),
            just(Token::Freeze).ignore_then(self.operand()).map(StatementKind::Freeze),
        ))
        .boxed()
    }

    /// ```text
    /// call = ["tail"] "call" result value "(" [ argument { "," argument } ] ")" attributes
    /// argument = parameter_type value
    /// ```
    fn call(&self) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let arguments = tree
            .any_separated(self.parameter_type().then(self.value.clone()), Token::Comma)
            .delimited_by(just(Token::Open), just(Token::Close));
        just(Token::Tail)
            .or_not()
            .then(just(Token::Call))
            .ignore_then(group((
                self.result(),
                self.value.clone(),
                arguments,
                self.function_attributes(),
            )))
            .map(move |(declared, callee, arguments, attributes)| {
                StatementKind::Call(tree.keep(Call { declared, callee, arguments, attributes }))
            })
            .boxed()
    }

    /// ```text
    /// control  = "br" triple | "br" operand | "ret" "void" | "ret" operand | "unreachable"
    ///          | "phi" type [ incoming { "," incoming } ]
    /// incoming = "[" value "," local "]"
    /// ```
    fn control(&self) -> Rule<'a, StatementKind<'a>> {
        let tree = self.tree;
        let branch = choice((
            self.triple().map(StatementKind::Branch),
            self.operand().then_ignore(self.no_comma()).map(StatementKind::Jump),
        ));
        let void = just(Token::Void).then(one_of([Token::Star, Token::Open]).not());
        let returned = void.to(None).or(self.operand().map(Some));
        let incoming = self
            .value
            .clone()
            .then(just(Token::Comma).ignore_then(token(tree, Token::Local)))
            .delimited_by(just(Token::OpenSquare), just(Token::CloseSquare));
        let phi = self.ty.clone().then(tree.any_separated(incoming, Token::Comma));
        let phi = phi.then_ignore(one_of([Token::Comma, Token::OpenSquare]).not());
        choice((
            just(Token::Br).ignore_then(branch),
            just(Token::Ret).ignore_then(returned).map(StatementKind::Return),
            just(Token::Unreachable).to(StatementKind::Unreachable),
            just(Token::Phi).ignore_then(phi).map(move |(ty, incoming)| {
                let typed = incoming.iter().map(|&(value, block)| (Operand { ty, value }, block));
                StatementKind::Phi(ty, tree.list(typed.collect()))
            }),
        ))
        .boxed()
    }

    fn next_operand(&self) -> Rule<'a, Operand<'a>> {
        just(Token::Comma).ignore_then(self.operand()).boxed()
    }

    /// ```text
    /// triple = operand "," operand "," operand
    /// ```
    fn triple(&self) -> Rule<'a, &'a [Operand<'a>; 3]> {
        let tree = self.tree;
        group([self.operand(), self.next_operand(), self.next_operand()])
            .map(move |operands| tree.keep(operands))
            .boxed()
    }

    /// Fails before a `,`. It follows an optional part that starts with `,`, so that an error in
    /// that part makes the whole instruction invalid.
    fn no_comma(&self) -> Rule<'a, ()> {
        just(Token::Comma).not().boxed()
    }
}
