//! Finds the features and the unspecified behaviour in the syntax tree of an IFJ20 program. This
//! includes code that never runs, since it can still be miscompiled.

use rustc_hash::{FxHashMap, FxHashSet};

use super::feature;
use crate::judge::reference::Notes;
use crate::lang::ifj20::ast::{
    Block, Call, Expression, ExpressionKind, For, Function, Literal, Name, Operator, Prefix,
    Statement, StatementKind,
};
use crate::lang::ifj20::typed::{BUILTINS, Builtin};
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::lang::syntax::scopes::Scopes;

#[derive(Clone, Copy, PartialEq)]
enum VariableRole {
    Parameter,
    Result,
    Local,
}

/// The numbers of `if` and `for` statements around the current statement.
#[derive(Clone, Copy, Default)]
struct EnclosingStatements {
    branches: usize,
    loops: usize,
    /// Whether one of the blocks is an `else` block.
    has_else: bool,
}

struct Walker<'a, 'n> {
    notes: &'n mut Notes,
    functions: FxHashMap<&'a str, &'a Function<'a>>,
    current: &'a Function<'a>,
    scopes: Scopes<'a, VariableRole>,
    enclosing: EnclosingStatements,
    /// The names that the current function has defined so far.
    defined: FxHashSet<&'a str>,
    /// The names that the current statement has read so far.
    read: FxHashSet<&'a str>,
    /// The names that the current block, with the blocks inside it, has used so far.
    used_in_block: FxHashSet<&'a str>,
    /// Which of `if`, `for` and the built-ins other than `print` have appeared in the program.
    seen: FxHashSet<&'a str>,
}

pub(super) fn scan<'a>(functions: &[&'a Function<'a>], notes: &mut Notes) {
    let Some(&current) = functions.first() else { return };
    notes.add_if(functions.len() > 1, feature::FUNCTION);
    let mut walker = Walker {
        notes,
        functions: functions.iter().map(|&function| (function.name.text, function)).collect(),
        current,
        scopes: Scopes::new(),
        enclosing: EnclosingStatements::default(),
        defined: FxHashSet::default(),
        read: FxHashSet::default(),
        used_in_block: FxHashSet::default(),
        seen: FxHashSet::default(),
    };
    functions.iter().for_each(|function| walker.function(function));
}

/// Returns whether the block ends in a `return` on every path, by Go's syntactic rule.
fn returns(block: &Block) -> bool {
    block.statements.last().is_some_and(|last| match last.kind {
        StatementKind::Return(_) => true,
        StatementKind::If { otherwise: Some(_), .. } => {
            descend(|| last.blocks().iter().all(returns))
        }
        _ => false,
    })
}

fn precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Or => 1,
        Operator::And => 2,
        Operator::Compare(_) => 3,
        Operator::ADD | Operator::SUBTRACT => 4,
        Operator::Arithmetic(_) => 5,
    }
}

impl<'a> Walker<'a, '_> {
    fn function(&mut self, function: &'a Function<'a>) {
        let Function { parameters, results, body, .. } = function;
        self.current = function;
        self.defined.clear();
        self.used_in_block.clear();
        self.notes.add_if(!parameters.is_empty(), feature::ARGUMENT);
        self.notes.add_if(parameters.len() > 1, feature::SEVERAL_ARGUMENTS);
        self.notes.add_if(results.len() > 1, feature::SEVERAL_RESULTS);
        self.notes.add_size(feature::PARAMETER_COUNT, parameters.len().max(results.len()), 2);
        if !results.is_empty() {
            let last = body.statements.last().map(|last| last.kind);
            self.notes.add(feature::RESULT);
            self.notes
                .add_if(matches!(last, Some(StatementKind::If { .. })), feature::NO_LAST_RETURN);
            self.notes.unspecified_if(
                !returns(body),
                "a function with results that might reach its end without `return`",
            );
        }
        self.scopes.enter();
        for (fields, role) in
            [(parameters, VariableRole::Parameter), (results, VariableRole::Result)]
        {
            for name in fields.iter().filter_map(|field| field.name) {
                self.notes.add_if(role == VariableRole::Result, feature::NAMED_RESULTS);
                self.declare(name, role);
            }
        }
        self.statements(body.statements);
        self.scopes.leave();
    }

    fn declare(&mut self, Name { text, .. }: Name<'a>, role: VariableRole) {
        let is_builtin = BUILTINS.iter().any(|builtin| builtin.0 == text);
        self.notes.add_if(is_builtin || self.functions.contains_key(text), feature::HIDES_FUNCTION);
        let is_first = self.defined.insert(text);
        if self.scopes.find(text).is_some() {
            self.notes.add(feature::SHADOWING);
            self.notes.add_if(self.read.contains(text), feature::READS_HIDDEN);
            self.notes.add_if(self.used_in_block.contains(text), feature::USE_BEFORE_HIDING);
        } else {
            self.notes.add_if(!is_first, feature::NAME_REUSED);
        }
        self.scopes.declare(text, role);
    }

    fn statements(&mut self, statements: &'a [Statement<'a>]) {
        self.notes.add_if(statements.is_empty(), feature::EMPTY_BLOCK);
        for (index, statement) in statements.iter().enumerate() {
            match statement.kind {
                _ if index + 1 == statements.len() => {}
                StatementKind::Return(_) => self.notes.add(feature::AFTER_RETURN),
                StatementKind::If { .. } => self.notes.add(feature::AFTER_IF),
                _ => {}
            }
            descend(|| self.statement(statement));
        }
    }

    fn block(&mut self, block: &Block<'a>, inside: EnclosingStatements) {
        let outside = std::mem::replace(&mut self.enclosing, inside);
        self.notes.add_size(feature::BLOCK_DEPTH, inside.branches + inside.loops, 2);
        self.scopes.enter();
        self.used_in_block.extend(self.read.drain());
        let used_outside = std::mem::take(&mut self.used_in_block);
        self.statements(block.statements);
        self.used_in_block.extend(used_outside);
        self.scopes.leave();
        self.enclosing = outside;
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        self.used_in_block.extend(self.read.drain());
        match statement.kind {
            StatementKind::Define(targets, values) => self.definition(targets, values),
            StatementKind::Assign(targets, values) => {
                match values {
                    [Expression { kind: ExpressionKind::Call(call), .. }] => {
                        let has_blank = targets.iter().any(|name| name.text == "_");
                        let is_input = call.callee.text.starts_with("input");
                        self.notes.add(feature::ASSIGNED_RESULT);
                        self.notes.add_if(has_blank, feature::BLANK_RESULT);
                        self.notes.add_if(
                            is_input && targets.first().is_some_and(|name| name.text == "_"),
                            feature::BLANK_INPUT,
                        );
                        self.call(call)
                    }
                    _ => values.iter().for_each(|value| self.expression(value)),
                }
                let is_swap =
                    values.len() > 1 && targets.iter().any(|name| self.read.contains(name.text));
                self.used_in_block.extend(targets.iter().map(|name| name.text));
                self.notes.add(feature::ASSIGNMENT);
                self.notes.add_if(self.enclosing.has_else, feature::ASSIGNMENT_IN_ELSE);
                self.notes.add_if(values.len() > 1, feature::SEVERAL_TARGETS);
                self.notes.add_if(is_swap, feature::SWAP);
                self.targets(targets);
            }
            StatementKind::Compound(target, operator, value) => {
                self.notes.add(feature::COMPOUND);
                self.operator(operator);
                self.expression(value);
                self.targets(&[target]);
            }
            StatementKind::Call(call) => self.call(call),
            StatementKind::If { arms, otherwise } => {
                self.notes.add(feature::IF);
                self.notes.add_if(!self.seen.insert("if"), feature::SECOND_IF);
                self.notes.add_if(self.enclosing.branches > 0, feature::NESTED_IF);
                self.notes.add_if(self.enclosing.loops > 0, feature::IF_IN_LOOP);
                self.notes.add_if(otherwise.is_none(), feature::NO_ELSE);
                self.notes.add_if(arms.len() > 1, feature::ELSE_IF);
                arms.iter().for_each(|(condition, _)| self.condition(condition));
                let inside =
                    EnclosingStatements { branches: self.enclosing.branches + 1, ..self.enclosing };
                arms.iter().for_each(|(_, block)| self.block(block, inside));
                if let Some(block) = otherwise {
                    self.block(&block, EnclosingStatements { has_else: true, ..inside });
                }
            }
            StatementKind::For(header) => self.for_loop(header),
            StatementKind::Return(values) => self.return_statement(values),
            StatementKind::Invalid(_) => {}
        }
    }

    fn targets(&mut self, targets: &[Name<'a>]) {
        let mut named = FxHashSet::default();
        for &Name { text, .. } in targets {
            self.notes.add_if(text == "_", feature::BLANK);
            self.notes.unspecified_if(
                text != "_" && !named.insert(text),
                "the same variable twice on the left of an assignment",
            );
            let is_parameter = self.scopes.find(text) == Some(VariableRole::Parameter);
            self.notes.add_if(is_parameter, feature::CHANGED_PARAMETER);
        }
    }

    fn definition(&mut self, targets: &[Name<'a>], values: &[Expression<'a>]) {
        values.iter().for_each(|value| self.expression(value));
        self.notes.add(feature::DEFINITION);
        self.notes.add_if(targets.len() > 1, feature::SEVERAL_DEFINITIONS);
        self.notes
            .add_if(self.enclosing.branches + self.enclosing.loops > 0, feature::INNER_DEFINITION);
        self.notes.add_if(self.enclosing.loops > 0, feature::DEFINITION_IN_LOOP);
        for &target in targets.iter().filter(|target| target.text != "_") {
            match self.scopes.find_in_innermost(target.text) {
                Some(_) => self.notes.add(feature::PARTLY_NEW),
                None => self.declare(target, VariableRole::Local),
            }
        }
        self.targets(targets);
    }

    fn for_loop(&mut self, For { start, condition, step, body }: &For<'a>) {
        self.notes.add(feature::FOR);
        self.notes.add_if(!self.seen.insert("for"), feature::SECOND_FOR);
        self.notes.add_if(self.enclosing.loops > 0, feature::NESTED_LOOP);
        self.notes.add_if(start.is_some(), feature::FOR_DEFINITION);
        self.notes.add_if(start.is_none() || step.is_none(), feature::FOR_WITHOUT_CLAUSE);
        self.scopes.enter();
        start.iter().chain(step).for_each(|clause| self.statement(clause));
        self.enclosing.loops += 1;
        self.condition(condition);
        self.enclosing.loops -= 1;
        if let Some(step) = step {
            let has_call = step.expressions().into_iter().any(super::has_call);
            self.notes.unspecified_if(has_call, "a call in the last clause of `for`");
        }
        self.block(body, EnclosingStatements { loops: self.enclosing.loops + 1, ..self.enclosing });
        self.scopes.leave();
    }

    fn return_statement(&mut self, values: &[Expression<'a>]) {
        let results = self.current.results;
        self.notes.add_if(results.is_empty(), feature::BARE_RETURN);
        self.notes.add_if(self.current.name.text == "main", feature::RETURN_IN_MAIN);
        self.notes
            .add_if(self.enclosing.branches + self.enclosing.loops > 0, feature::EARLY_RETURN);
        self.notes.add_if(self.enclosing.loops > 0, feature::RETURN_IN_LOOP);
        for name in results.iter().filter_map(|result| result.name) {
            self.notes
                .unspecified_if(!values.is_empty(), "values after `return` with named results");
            let is_hidden = self.scopes.find(name.text) != Some(VariableRole::Result);
            self.notes.unspecified_if(is_hidden, "`return` where a named result is hidden");
        }
        let is_spread = !values.is_empty() && values.len() < results.len();
        self.notes.unspecified_if(is_spread, "a call with several results in `return`");
        values.iter().for_each(|value| self.expression(value));
    }

    fn condition(&mut self, condition: &Expression<'a>) {
        let is_in_brackets = matches!(condition.kind, ExpressionKind::Parentheses(_));
        self.notes.add_if(is_in_brackets, feature::CONDITION_IN_BRACKETS);
        let varies = super::has_subexpression(condition, |kind| {
            matches!(kind, ExpressionKind::Name(_) | ExpressionKind::Call(_))
        });
        self.notes.add_if(!varies, feature::CONSTANT_CONDITION);
        self.expression(condition);
    }

    fn call(&mut self, Call { callee, arguments, .. }: &Call<'a>) {
        let builtin = BUILTINS.iter().find(|builtin| builtin.0 == callee.text);
        let mut parameter_count = builtin.map_or(0, |builtin| builtin.2.len());
        if let Some(function) = self.functions.get(callee.text) {
            parameter_count = function.parameters.len();
            self.notes.add(feature::CALL);
            self.notes
                .add_if(function.name.span.start > callee.span.start, feature::LATER_FUNCTION);
            self.notes.unspecified_if(callee.text == "main", "calling `main`");
        }
        if builtin.is_some_and(|builtin| builtin.1 == Builtin::Print) {
            self.notes.add_if(arguments.is_empty(), feature::PRINT_NOTHING);
            self.notes.add_if(arguments.len() > 1, feature::PRINT_SEVERAL);
        } else {
            let is_again = builtin.is_some() && !self.seen.insert(callee.text);
            let is_string = |argument: &Expression| {
                matches!(argument.kind, ExpressionKind::Literal(Literal::String(_)))
            };
            self.notes.add_if(arguments.iter().any(is_string), feature::STRING_ARGUMENT);
            self.notes.add_if(is_again, feature::SECOND_BUILTIN);
            self.notes.add_if(self.enclosing.loops > 0, feature::CALL_IN_LOOP);
        }
        builtin
            .and_then(|builtin| super::builtins::feature_of(builtin.1))
            .into_iter()
            .for_each(|feature| self.notes.add(feature));
        let is_spread = arguments.len() < parameter_count;
        self.notes.unspecified_if(is_spread, "a call with several results as arguments");
        for argument in *arguments {
            let is_term =
                matches!(argument.kind, ExpressionKind::Literal(_) | ExpressionKind::Name(_));
            self.notes.add_if(!is_term, feature::EXPRESSION_ARGUMENT);
            self.notes.add_if(super::has_call(argument), feature::NESTED_CALL);
            self.expression(argument);
        }
    }

    fn expression(&mut self, expression: &Expression<'a>) {
        match expression.kind {
            ExpressionKind::Literal(Literal::Bool(_)) => self.notes.add(feature::BOOL),
            ExpressionKind::Literal(_) => {}
            ExpressionKind::Name(name) => {
                let is_parameter = self.scopes.find(name.text) == Some(VariableRole::Parameter);
                self.notes
                    .add_if(is_parameter && self.enclosing.loops > 0, feature::PARAMETER_IN_LOOP);
                self.read.insert(name.text);
            }
            ExpressionKind::Call(call) => {
                self.notes.add(feature::CALL_IN_EXPRESSION);
                return descend(|| self.call(call));
            }
            ExpressionKind::Parentheses(inner) => {
                let is_needless = !matches!(inner.kind, ExpressionKind::Binary(..));
                self.notes.add(feature::PARENTHESES);
                self.notes.add_if(is_needless, feature::NEEDLESS_PARENTHESES);
            }
            ExpressionKind::Prefix(Prefix::Not, _) => self.notes.add(feature::NOT),
            ExpressionKind::Prefix(..) => self.notes.add(feature::SIGN),
            ExpressionKind::Binary(operator, operands) => self.binary(operator, operands),
        }
        descend(|| expression.operands().iter().for_each(|operand| self.expression(operand)));
    }

    fn binary(&mut self, operator: Operator, operands: &[Expression<'a>; 2]) {
        self.operator(operator);
        let is_literal = |operand: &Expression| matches!(operand.kind, ExpressionKind::Literal(_));
        self.notes.add_if(operands.iter().all(is_literal), feature::CONSTANTS);
        let is_zero = matches!(
            operands[0].kind,
            ExpressionKind::Literal(Literal::Int(0) | Literal::Float(0.0))
        );
        let negates = is_zero && operator == Operator::SUBTRACT && !is_literal(&operands[1]);
        self.notes.add_if(negates, feature::FROM_ZERO);
        let is_signed =
            matches!(operands[1].kind, ExpressionKind::Prefix(Prefix::Plus | Prefix::Minus, _));
        self.notes.add_if(is_signed, feature::SIGN_AFTER_OPERATOR);
        let is_computed = |operand: &Expression| {
            matches!(operand.kind, ExpressionKind::Binary(..) | ExpressionKind::Parentheses(_))
        };
        match operator {
            Operator::SUBTRACT | Operator::DIVIDE => {
                self.notes.add_if(is_computed(&operands[1]), feature::COMPUTED_RIGHT_OPERAND)
            }
            Operator::Compare(_) => self
                .notes
                .add_if(operands.iter().any(is_computed), feature::ARITHMETIC_IN_CONDITION),
            _ => {}
        }
        for operand in operands {
            match (operator, operand.kind) {
                (Operator::Compare(_), ExpressionKind::Binary(Operator::Compare(_), _)) => {
                    self.notes.unspecified("a chain of comparisons")
                }
                (_, ExpressionKind::Binary(inner, _)) => {
                    self.notes.add_precedence_pair(precedence(operator), Some(precedence(inner)))
                }
                (
                    Operator::Arithmetic(_),
                    ExpressionKind::Literal(Literal::Int(0 | 1) | Literal::Float(0.0 | 1.0)),
                ) => self.notes.add(feature::ZERO_OR_ONE),
                _ => {}
            }
        }
    }

    fn operator(&mut self, operator: Operator) {
        self.notes.add_if(operator == Operator::Compare(Relation::NotEqual), feature::UNEQUAL);
        self.notes.add(match operator {
            Operator::Arithmetic(Arithmetic::Add) => feature::SUM,
            Operator::Arithmetic(Arithmetic::Subtract) => feature::DIFFERENCE,
            Operator::Arithmetic(Arithmetic::Multiply) => feature::PRODUCT,
            Operator::Arithmetic(_) => feature::DIVISION,
            Operator::Compare(Relation::Equal | Relation::NotEqual) => feature::EQUALITY,
            Operator::Compare(Relation::Less | Relation::Greater) => feature::ORDER,
            Operator::Compare(_) => feature::OR_EQUAL,
            Operator::And => feature::AND,
            Operator::Or => feature::OR,
        });
    }
}
