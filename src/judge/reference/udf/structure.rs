//! Records which language features the syntax tree of a UDF program uses, and where it relies on
//! unspecified behaviour. This includes code that never runs, since it can still be miscompiled.

use super::feature;
use crate::judge::reference::Notes;
use crate::lang::syntax::descend;
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::lang::syntax::scopes::Scopes;
use crate::lang::udf::ast::{
    Expression, ExpressionKind, For, Function, Item, Operator, Prefix, Qualifier, Statement,
    StatementKind, Suffix, Variable,
};
use crate::lang::udf::library::may_be_in_rts;
use crate::lang::udf::types::Type;

struct Walker<'a, 'n> {
    notes: &'n mut Notes,
    scopes: Scopes<'a, ()>,
    /// The names whose definitions are incomplete: a variable within its initialiser, or an `auto`
    /// function within its body.
    unfinished: Vec<&'a str>,
    /// The number of bodies (of the function, an `if` or a `for`) and free-standing blocks around
    /// the current statement.
    depth: usize,
    loops: usize,
}

pub(super) fn scan<'a>(items: &'a [Item<'a>], notes: &mut Notes) {
    let mut walker =
        Walker { notes, scopes: Scopes::new(), unfinished: Vec::new(), depth: 0, loops: 0 };
    let mut earlier = rustc_hash::FxHashMap::default();
    for item in items {
        let (qualifier, name) = match item {
            Item::Variable(qualifier, variable) => {
                walker.global(variable);
                (*qualifier, variable.name.text)
            }
            Item::Function(qualifier, function) => {
                walker.function(function);
                (*qualifier, function.name.text)
            }
            Item::Invalid(_) => continue,
        };
        use Qualifier::{Forward, Private, Public};
        // Only a private function may be declared again, or a `forward` one as `public`.
        let is_unspecified_redeclaration =
            earlier.insert(name, qualifier).is_some_and(|previous| {
                matches!(item, Item::Variable(..))
                    || !matches!((previous, qualifier), (Private, Private) | (Forward, Public))
            });
        walker.notes.unspecified_if(is_unspecified_redeclaration, "a redeclaration of a name");
        walker.notes.unspecified_if(
            qualifier != Forward && may_be_in_rts(name),
            "a name that the library also defines",
        );
    }
}

/// Returns the precedence of a binary operation, or `None` for any other expression.
fn precedence(expression: &Expression) -> Option<u8> {
    Some(match expression.kind {
        ExpressionKind::Binary(Operator::Or, ..) => 1,
        ExpressionKind::Binary(Operator::And, ..) => 2,
        ExpressionKind::Binary(operator, ..) if operator.is_equality() => 3,
        ExpressionKind::Binary(Operator::Compare(_), ..) => 4,
        ExpressionKind::Binary(Operator::ADD | Operator::SUBTRACT, ..) => 5,
        ExpressionKind::Binary(..) => 6,
        ExpressionKind::Contract(..) => 7,
        _ => return None,
    })
}

impl<'a> Walker<'a, '_> {
    fn global(&mut self, variable: &'a Variable<'a>) {
        use ExpressionKind::{Prefix, Tensor};
        let initialiser = variable.initialiser.map(|value| value.kind);
        self.notes.add(feature::GLOBAL);
        self.notes.add_if(initialiser.is_none(), feature::BARE_GLOBAL);
        self.notes.add_if(variable.written.ty.is_some_and(Type::is_tensor), feature::GLOBAL_TENSOR);
        let is_computed = matches!(initialiser, Some(Prefix(..) | Tensor(_)));
        self.notes.unspecified_if(is_computed, "a sign or a tensor as a global's initialiser");
        self.variable(variable);
    }

    fn function(&mut self, function: &'a Function<'a>) {
        let Function { result, name, parameters, body } = function;
        self.notes.add_if(body.is_none(), feature::HEADER);
        self.notes.add_if(result.ty == Some(Type::Void), feature::VOID);
        self.notes.add_if(result.ty.is_none(), feature::AUTO_RESULT);
        self.notes.add_if(!parameters.is_empty(), feature::ARGUMENT);
        self.notes.add_if(parameters.len() > 1, feature::SEVERAL_ARGUMENTS);
        self.scopes.declare(name.text, ());
        self.unfinished.extend(result.ty.is_none().then_some(name.text));
        self.scopes.enter();
        parameters.iter().for_each(|parameter| self.variable(parameter));
        body.iter().for_each(|body| self.statement(body));
        self.scopes.leave();
        self.unfinished.clear();
    }

    fn variable(&mut self, Variable { written, name, initialiser }: &'a Variable<'a>) {
        use ExpressionKind::{Input, Null, Objects};
        self.notes.add_if(written.ty.is_none(), feature::AUTO);
        self.notes.add_if(written.ty == Some(Type::Real), feature::REAL);
        self.notes.add_if(written.ty.is_some_and(Type::is_tensor), feature::TENSOR);
        self.notes.add_if(self.scopes.find(name.text).is_some(), feature::SHADOWING);
        if let Some(value) = initialiser {
            let is_untyped = matches!(value.without_parentheses().kind, Null | Objects(_) | Input);
            self.notes.unspecified_if(
                written.ty.is_none() && is_untyped,
                "`auto` for a value without a type",
            );
            self.unfinished.push(name.text);
            self.stored_value(value);
            self.unfinished.pop();
        }
        self.scopes.declare(name.text, ());
    }

    fn statement(&mut self, statement: &'a Statement<'a>) {
        self.depth += 1;
        self.scopes.enter();
        descend(|| self.statement_in_current_scope(statement));
        self.scopes.leave();
        self.depth -= 1;
    }

    fn statement_in_current_scope(&mut self, statement: &'a Statement<'a>) {
        match statement.kind {
            StatementKind::Declare(variable) => {
                self.notes.add(feature::LOCAL);
                self.notes.add_if(self.depth > 1, feature::INNER_DECLARATION);
                self.variable(variable);
            }
            StatementKind::Evaluate(expression) => self.effect(expression),
            StatementKind::Write { items, .. } => {
                items.iter().for_each(|item| self.expression(item))
            }
            StatementKind::Break => self.notes.add(feature::BREAK),
            StatementKind::Continue => self.notes.add(feature::CONTINUE),
            StatementKind::Return(value) => {
                self.notes.add_if(self.depth > 1, feature::EARLY_RETURN);
                value.iter().for_each(|value| self.expression(value));
            }
            StatementKind::If { arms, otherwise } => {
                self.notes.add(feature::IF);
                self.notes.add_if(arms.len() > 1, feature::ELIF);
                self.notes.add_if(otherwise.is_some(), feature::ELSE);
                arms.iter().for_each(|(condition, _)| self.expression(condition));
                arms.iter()
                    .map(|(_, body)| body)
                    .chain(otherwise)
                    .for_each(|body| self.statement(body));
            }
            StatementKind::For(header) => self.for_loop(header),
            StatementKind::Block(statements) => {
                for statement in statements {
                    match statement.kind {
                        StatementKind::Block(_) => self.statement(statement),
                        _ => self.statement_in_current_scope(statement),
                    }
                }
            }
            StatementKind::Invalid(_) => {}
        }
    }

    fn for_loop(&mut self, For { variables, start, conditions, steps, body }: &'a For<'a>) {
        let init_clause_length = variables.len() + start.len();
        self.notes.add(feature::FOR);
        self.notes.add_if(self.loops > 0, feature::NESTED_LOOP);
        self.notes.add_if(init_clause_length > 1 || steps.len() > 1, feature::FOR_LIST);
        self.notes.add_if(init_clause_length == 0 || steps.is_empty(), feature::FOR_WITHOUT_CLAUSE);
        self.notes.add_if(conditions.is_empty(), feature::FOR_WITHOUT_CONDITION);
        self.notes.unspecified_if(conditions.len() > 1, "several conditions in a `for`");
        self.scopes.enter();
        variables.iter().for_each(|variable| self.variable(variable));
        start.iter().chain(*steps).for_each(|expression| self.effect(expression));
        conditions.iter().for_each(|condition| self.expression(condition));
        self.loops += 1;
        self.statement(body);
        self.loops -= 1;
        self.scopes.leave();
    }

    /// Scans an expression whose value is discarded.
    fn effect(&mut self, expression: &'a Expression<'a>) {
        match expression.kind {
            ExpressionKind::Assign(target, value) => {
                self.notes.add(feature::ASSIGNMENT);
                self.expression(target);
                self.stored_value(value);
            }
            _ => self.expression(expression),
        }
    }

    /// Scans the value of an assignment or initialiser. UDF's `objects(n)` allocates on the stack,
    /// so it is well defined only as a whole stored value. Inside a larger expression, other
    /// operands may already be on the stack.
    fn stored_value(&mut self, value: &'a Expression<'a>) {
        let ExpressionKind::Objects(count) = value.kind else { return self.expression(value) };
        self.notes.add(feature::OBJECTS);
        self.expression(count);
    }

    fn expression(&mut self, expression: &'a Expression<'a>) {
        use ExpressionKind::*;
        if let Some(feature) = feature_of(expression) {
            self.notes.add(feature);
        }
        match expression.kind {
            Name(name) | Call(name, _) => self.notes.unspecified_if(
                self.unfinished.contains(&name.text),
                "a name in its own definition",
            ),
            Objects(_) => self.notes.unspecified("`objects` inside an expression"),
            Input => {
                self.notes.unspecified("reading input, which the course's grader never provides")
            }
            Parentheses(inner) => {
                self.notes.add_if(precedence(inner).is_none(), feature::NEEDLESS_PARENTHESES)
            }
            Prefix(self::Prefix::Not, operand) => {
                self.notes.add_if(precedence(operand).is_some(), feature::NOT_BEFORE_OPERATION)
            }
            Prefix(_, operand) => self.notes.unspecified_if(
                matches!(operand.kind, Suffix(..) | Prefix(self::Prefix::Not, _)),
                "a sign applied to `~x`, or to an expression such as `p[0]`",
            ),
            SizeOf(operand) => {
                self.notes.unspecified_if(has_effects(operand), "side effects inside `sizeof`")
            }
            _ => {}
        }
        for operand in expression.operands() {
            if let Some(own) = precedence(expression) {
                self.notes.add_precedence_pair(own, precedence(operand));
                // `~` has lower precedence than every binary operator except `||` (1) and `&&` (2).
                let has_lower_precedence = matches!(operand.kind, Assign(..))
                    || (own > 2 && matches!(operand.kind, Prefix(self::Prefix::Not, _)));
                self.notes.unspecified_if(
                    has_lower_precedence,
                    "`=` or `~` as an operand of an operator with higher precedence",
                );
            }
            descend(|| self.expression(operand));
        }
    }
}

fn has_effects(expression: &Expression) -> bool {
    matches!(expression.kind, ExpressionKind::Call(..) | ExpressionKind::Assign(..))
        || descend(|| expression.operands().any(has_effects))
}

fn feature_of(expression: &Expression) -> Option<crate::judge::reference::Feature> {
    Some(match expression.kind {
        ExpressionKind::Real(_) => feature::REAL,
        ExpressionKind::Null => feature::NULL,
        ExpressionKind::Call(..) => feature::CALL,
        ExpressionKind::Parentheses(_) => feature::PARENTHESES,
        ExpressionKind::Tensor(_) => feature::TENSOR,
        ExpressionKind::SizeOf(_) => feature::SIZEOF,
        ExpressionKind::Contract(..) => feature::CONTRACTION,
        ExpressionKind::Assign(..) => feature::ASSIGNMENT_AS_VALUE,
        ExpressionKind::Prefix(Prefix::Plus, _) => feature::PLUS_SIGN,
        ExpressionKind::Prefix(Prefix::Minus, _) => feature::NEGATION,
        ExpressionKind::Prefix(Prefix::Not, _) => feature::NOT,
        ExpressionKind::Suffix(_, suffix) => match suffix {
            Suffix::Index(_) => feature::INDEX,
            Suffix::Cell(_) => feature::CELL,
            Suffix::Address => feature::ADDRESS,
            Suffix::Capacity => feature::CAPACITY,
            Suffix::Rank => feature::RANK,
            Suffix::Dimensions | Suffix::Dimension(_) => feature::DIMENSIONS,
            Suffix::Reshape(_) => feature::RESHAPE,
        },
        ExpressionKind::Binary(operator, ..) => match operator {
            Operator::Arithmetic(Arithmetic::Add) => feature::SUM,
            Operator::Arithmetic(Arithmetic::Subtract) => feature::DIFFERENCE,
            Operator::Arithmetic(Arithmetic::Multiply) => feature::PRODUCT,
            Operator::Arithmetic(Arithmetic::Divide) => feature::QUOTIENT,
            Operator::Arithmetic(Arithmetic::Remainder) => feature::REMAINDER,
            Operator::Compare(Relation::Equal | Relation::NotEqual) => feature::EQUALITY,
            Operator::Compare(Relation::Less | Relation::Greater) => feature::ORDER,
            Operator::Compare(_) => feature::OR_EQUAL,
            Operator::And => feature::AND,
            Operator::Or => feature::OR,
        },
        _ => return None,
    })
}
