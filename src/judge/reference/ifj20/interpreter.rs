//! A tree-walking interpreter for valid IFJ20 programs: statements, variables and calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::feature;
use super::value::{Halt, Value};
use crate::judge::reference::{Notes, RunSetup};
use crate::lang::ifj20::ast::{
    Block, Call, Expression, ExpressionKind, For, Function, Name, Statement, StatementKind,
};
use crate::lang::syntax::descend;

const MAX_CALL_DEPTH: usize = 10_000;

/// The values of a `return` statement, or `None` if execution continues.
type Returned = Option<Vec<Value>>;

pub(super) struct Interpreter<'a, 'n> {
    pub notes: &'n mut Notes,
    /// The input that has not been read yet.
    pub input: &'a [u8],
    pub output: Vec<u8>,
    /// The source offsets of the divisors that have been evaluated.
    pub divisors: FxHashSet<u32>,
    functions: FxHashMap<&'a str, &'a Function<'a>>,
    steps_left: u64,
    /// The names of the functions on the call stack.
    calls: Vec<&'a str>,
    /// The variables of the current function, with those of the innermost scope last.
    variables: Vec<(&'a str, Value)>,
    /// The index in `variables` at which the innermost scope starts.
    scope_start: usize,
}

impl<'a, 'n> Interpreter<'a, 'n> {
    pub fn new(functions: &[&'a Function<'a>], setup: RunSetup<'a>, notes: &'n mut Notes) -> Self {
        Self {
            notes,
            input: setup.input,
            output: Vec::new(),
            divisors: FxHashSet::default(),
            functions: functions.iter().map(|&function| (function.name.text, function)).collect(),
            steps_left: setup.max_steps,
            calls: Vec::new(),
            variables: Vec::new(),
            scope_start: 0,
        }
    }

    pub fn run_main(&mut self) -> Result<Vec<Value>, Halt> {
        let main = self.functions.get("main").ok_or(Halt::GaveUp)?;
        self.invoke(main, Vec::new())
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Halt::GaveUp)?;
        Ok(())
    }

    fn invoke(
        &mut self,
        function: &'a Function<'a>,
        arguments: Vec<Value>,
    ) -> Result<Vec<Value>, Halt> {
        if self.calls.len() >= MAX_CALL_DEPTH {
            return Err(Halt::GaveUp);
        }
        self.notes.add_if(
            self.calls.iter().rev().any(|&name| name == function.name.text),
            feature::RECURSION,
        );
        let zeros = function.results.iter().map(|result| Value::zero(result.ty));
        let fields = function.parameters.iter().chain(function.results);
        let named = fields.zip(arguments.into_iter().chain(zeros));
        let frame = named.filter_map(|(field, value)| Some((field.name?.text, value))).collect();

        let callers_variables = std::mem::replace(&mut self.variables, frame);
        let callers_scope = std::mem::take(&mut self.scope_start);
        self.calls.push(function.name.text);
        let returned = self.statements(function.body.statements)?;
        self.calls.pop();
        self.scope_start = callers_scope;
        let frame = std::mem::replace(&mut self.variables, callers_variables);

        match returned {
            None if !function.results.is_empty() => Err(Halt::NoResult),
            Some(values) if !values.is_empty() => Ok(values),
            _ => {
                let named_results = frame.into_iter().skip(function.parameters.len());
                Ok(named_results.take(function.results.len()).map(|(_, value)| value).collect())
            }
        }
    }

    fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        let outer_start = std::mem::replace(&mut self.scope_start, self.variables.len());
        let outcome = work(self)?;
        self.variables.truncate(self.scope_start);
        self.scope_start = outer_start;
        Ok(outcome)
    }

    fn block(&mut self, block: &Block<'a>) -> Result<Returned, Halt> {
        self.in_scope(|interpreter| interpreter.statements(block.statements))
    }

    fn statements(&mut self, statements: &[Statement<'a>]) -> Result<Returned, Halt> {
        for statement in statements {
            if let Some(values) = descend(|| self.statement(statement))? {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    fn statement(&mut self, statement: &Statement<'a>) -> Result<Returned, Halt> {
        match statement.kind {
            StatementKind::Define(targets, values) => {
                for (&target, value) in targets.iter().zip(self.values(values)?) {
                    match self.position(target).filter(|&position| position >= self.scope_start) {
                        Some(position) => self.variables[position].1 = value,
                        None => self.variables.push((target.text, value)),
                    }
                }
            }
            StatementKind::Assign(targets, values) => {
                let values = self.values(values)?;
                targets.iter().zip(values).for_each(|(&target, value)| self.store(target, value));
            }
            StatementKind::Compound(target, operator, value) => {
                let old = Expression { kind: ExpressionKind::Name(target), span: target.span };
                let new = self.binary(operator, &[old, *value])?;
                self.store(target, new);
            }
            StatementKind::Call(call) => _ = self.call(call)?,
            StatementKind::If { arms, otherwise } => {
                for (condition, body) in arms {
                    if self.holds(condition)? {
                        return self.block(body);
                    }
                }
                return otherwise.map_or(Ok(None), |body| self.block(&body));
            }
            StatementKind::For(header) => {
                return self.in_scope(|interpreter| interpreter.for_loop(header));
            }
            StatementKind::Return(values) => return self.values(values).map(Some),
            StatementKind::Invalid(_) => return Err(Halt::GaveUp),
        }
        Ok(None)
    }

    fn for_loop(&mut self, header: &For<'a>) -> Result<Returned, Halt> {
        self.statements(header.start.as_slice())?;
        while self.holds(&header.condition)? {
            if let Some(values) = self.block(&header.body)? {
                return Ok(Some(values));
            }
            self.statements(header.step.as_slice())?;
        }
        Ok(None)
    }

    fn position(&self, name: Name) -> Option<usize> {
        self.variables.iter().rposition(|(own, _)| *own == name.text)
    }

    /// Assigns to a variable. Does nothing if the target is the blank identifier `_`.
    fn store(&mut self, target: Name, value: Value) {
        if let Some(position) = self.position(target) {
            self.variables[position].1 = value;
        }
    }

    fn load(&mut self, name: Name) -> Result<Value, Halt> {
        let position = self.position(name).ok_or(Halt::GaveUp)?;
        Ok(self.resolve_unspecified(self.variables[position].1.clone()))
    }

    fn resolve_unspecified(&mut self, value: Value) -> Value {
        self.notes.add_if(matches!(value, Value::Bool(_)), feature::BOOL);
        let Value::Unspecified(ours) = value else { return value };
        self.notes.unspecified("the first result of a built-in that failed");
        *ours
    }

    pub fn holds(&mut self, condition: &Expression<'a>) -> Result<bool, Halt> {
        Ok(self.value(condition)? == Value::Bool(true))
    }

    /// Returns a counter that grows with each byte that is read or written.
    fn io_counter(&self) -> usize {
        self.output.len().wrapping_sub(self.input.len())
    }

    /// Evaluates expressions from left to right. A call contributes all its results.
    pub fn values(&mut self, expressions: &[Expression<'a>]) -> Result<Vec<Value>, Halt> {
        let mut values = Vec::new();
        let mut with_effects = 0;
        for expression in expressions {
            let before = self.io_counter();
            let outcome = match expression.kind {
                ExpressionKind::Call(call) => self.call(call).map(|results| values.extend(results)),
                _ => self.value(expression).map(|value| values.push(value)),
            };
            with_effects += usize::from(self.io_counter() != before);
            // A run-time error may show the order too, if any of the expressions contains a call.
            let may_clash = outcome.is_err() && expressions.iter().any(super::has_call);
            let shows_order = expressions.len() > 1 && (with_effects > 1 || may_clash);
            self.notes
                .unspecified_if(shows_order, "side effects that show the order of evaluation");
            outcome?;
        }
        Ok(values)
    }

    pub fn value(&mut self, expression: &Expression<'a>) -> Result<Value, Halt> {
        self.spend(1)?;
        descend(|| match expression.kind {
            ExpressionKind::Literal(literal) => Ok(literal.into()),
            ExpressionKind::Name(name) => self.load(name),
            ExpressionKind::Call(call) => self.call(call)?.pop().ok_or(Halt::GaveUp),
            ExpressionKind::Parentheses(inner) => self.value(inner),
            ExpressionKind::Prefix(operator, operand) => self.prefix(operator, operand),
            ExpressionKind::Binary(operator, operands) => self.binary(operator, operands),
        })
    }

    fn call(&mut self, call: &Call<'a>) -> Result<Vec<Value>, Halt> {
        self.spend(1)?;
        let printed = self.output.len();
        let arguments = descend(|| self.values(call.arguments));
        // Some compilers print each argument as soon as it is evaluated.
        let is_interrupted = arguments.is_err() || self.output.len() > printed;
        let shows_order = is_interrupted && call.callee.text == "print" && call.arguments.len() > 1;
        self.notes.unspecified_if(shows_order, "side effects that show when `print` writes");
        let arguments =
            arguments?.into_iter().map(|value| self.resolve_unspecified(value)).collect();
        match self.functions.get(call.callee.text) {
            Some(function) => self.invoke(function, arguments),
            None => self.builtin(call.callee.text, &arguments),
        }
    }
}
