//! Lowers the typed tree of IFJ20 to the shared IR.

mod builtins;
mod outline;

use std::borrow::Cow;

use cranelift_entity::EntityRef;

use super::status;
use super::typed::{
    self, Callee, Expression, ExpressionKind, Literal, Operator, Statement, StatementKind,
};
use crate::diagnostics::Code;
use crate::lang::lowering::{Condition, Logic, Lower, LowerControlFlow};
use crate::mir::{
    self, BinaryOperator, Builder, Constant, Function, FunctionId, Linkage, Module, Origin, Place,
    Signature, Terminator, Trap, Traps, Type, UnaryOperator, Value,
};
use crate::source::{Location, Span};

const MISSING_RETURN: Trap = Trap {
    code: Code::EndWithoutReturn,
    message: Cow::Borrowed("the function ended without a `return`"),
    shows_detail: false,
    label: Some("the program got here"),
    help: "add a `return` before this `}`",
    status: status::SIGNATURE,
};

struct Lowering<'a> {
    program: &'a [typed::Function<'a>],
    function: &'a typed::Function<'a>,
    module: &'a mut Module,
    builder: Builder,
    variables: Vec<Place>,
}

fn machine_type(ty: typed::Type) -> Type {
    match ty {
        typed::Type::Int => Type::I64,
        typed::Type::Float => Type::Float,
        typed::Type::String => Type::Text,
        typed::Type::Bool => Type::Bool,
    }
}

pub(super) fn lower(program: &[typed::Function]) -> Module {
    let mut module = Module::new(status::INTERNAL);
    let mut main = None;
    for function in program {
        let origin = module.origins.written_at(Location { file: 0, span: function.name_span });
        module.outline.add(outline::function(function));
        let declared = Function::new(function.name, Linkage::Private, signature(function));
        let builder = Builder::new(declared, origin);
        let lowering =
            Lowering { program, function, module: &mut module, builder, variables: Vec::new() };
        let body = lowering.body();
        let id = module.functions.push(body);
        if function.name == "main" {
            main = Some((id, origin));
        }
    }
    if let Some((main, origin)) = main {
        module.entry = Some(module.functions.push(entry(main, origin)));
    }
    module
}

fn signature(function: &typed::Function) -> Signature {
    let parameters = &function.variables[..function.parameter_count];
    Signature {
        parameters: parameters.iter().map(|parameter| machine_type(parameter.ty)).collect(),
        results: function.results.iter().copied().map(machine_type).collect(),
    }
}

/// Builds the entry function, which calls `main` and returns exit status 0.
fn entry(main: FunctionId, origin: Origin) -> Function {
    let signature = Signature { parameters: Vec::new(), results: vec![Type::I32] };
    let mut builder =
        Builder::new(Function::new("start.main", Linkage::Private, signature), origin);
    builder.call(main, &[], &[]);
    let success = builder.i32(0);
    builder.terminate(Terminator::Return(vec![success]));
    builder.finish()
}

impl Condition for Expression<'_> {
    fn span(&self) -> Span {
        self.span
    }

    fn logic(&self) -> Option<Logic<'_, Self>> {
        match self.kind {
            ExpressionKind::Not(operand) => Some(Logic::Not(operand)),
            ExpressionKind::Binary(Operator::And, [left, right]) => Some(Logic::And(left, right)),
            ExpressionKind::Binary(Operator::Or, [left, right]) => Some(Logic::Or(left, right)),
            _ => None,
        }
    }
}

impl Lower for Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }

    fn traps(&mut self) -> &mut Traps {
        &mut self.module.traps
    }

    fn new_origin(&mut self, span: Span) -> Origin {
        self.module.origins.written_at(Location { file: 0, span })
    }
}

impl<'t> LowerControlFlow<Expression<'t>> for Lowering<'_> {
    type Statement = Statement<'t>;

    fn truth(&mut self, condition: &Expression) -> Value {
        self.value(condition)
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.at(statement.span, |lowering| lowering.statement(statement));
        }
    }
}

impl Lowering<'_> {
    fn body(mut self) -> Function {
        let function = self.function;
        self.variables = function
            .variables
            .iter()
            .map(|variable| self.builder.variable(variable.name.text, machine_type(variable.ty)))
            .collect();
        // Parameters are initialised with the arguments, and named results with their zero values.
        let mut initial = self.builder.parameters();
        if function.has_named_results {
            initial.extend(function.results.iter().map(|&ty| self.builder.zero(machine_type(ty))));
        }
        for (&variable, value) in self.variables.iter().zip(initial) {
            self.builder.store(variable, value);
        }
        self.statements(function.body);
        self.builder.origin = self.new_origin(function.closing_brace);
        if function.results.is_empty() {
            self.builder.terminate(Terminator::Return(Vec::new()));
        } else {
            // Reaching the end without a `return` is an error only if it happens at run time.
            let never = self.builder.constant(Constant::Bool(false));
            self.check(never, MISSING_RETURN, function.closing_brace, None);
            self.builder.terminate(Terminator::Unreachable);
        }
        self.builder.finish()
    }

    fn statement(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::Assign(targets, values) => {
                // All the values are computed before any is stored, so `a, b = b, a` swaps.
                for (target, value) in targets.iter().zip(self.values(values)) {
                    if let Some(variable) = *target {
                        self.builder.store(self.variables[variable], value);
                    }
                }
            }
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise),
            StatementKind::For { start, condition, body } => {
                self.statements(start.map_or(&[], std::slice::from_ref));
                let [test, iteration, end] = self.builder.new_blocks();
                self.builder.fall_into(test);
                self.branch(condition, iteration, end);
                self.builder.switch_to(iteration);
                self.statements(body);
                self.builder.jump(test, &[]);
                self.builder.switch_to(end);
            }
            StatementKind::Return(values) => {
                let named_results = self.function.parameter_count
                    ..self.function.parameter_count + self.function.results.len();
                let values = if values.is_empty() {
                    named_results.map(|variable| self.read(variable)).collect()
                } else {
                    self.values(values)
                };
                self.builder.leave(Terminator::Return(values));
            }
        }
    }

    fn values(&mut self, expressions: &[Expression]) -> Vec<Value> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            match expression.kind {
                ExpressionKind::Call(callee, arguments) => values
                    .extend(self.at(expression.span, |lowering| lowering.call(callee, arguments))),
                _ => values.push(self.value(expression)),
            }
        }
        values
    }

    fn call(&mut self, callee: Callee, arguments: &[Expression]) -> Vec<Value> {
        let arguments = self.values(arguments);
        match callee {
            Callee::Builtin(builtin) => builtins::lower(&mut self.builder, builtin, &arguments),
            Callee::Function(index) => {
                let results: Vec<_> =
                    self.program[index].results.iter().copied().map(machine_type).collect();
                self.builder.call(FunctionId::new(index), &arguments, &results).iter().collect()
            }
        }
    }

    fn read(&mut self, variable: typed::Variable) -> Value {
        self.builder
            .load(self.variables[variable], machine_type(self.function.variables[variable].ty))
    }

    fn value(&mut self, expression: &Expression) -> Value {
        self.at(expression.span, |lowering| lowering.compute(expression))
    }

    fn compute(&mut self, expression: &Expression) -> Value {
        match expression.kind {
            ExpressionKind::Literal(literal) => self.builder.constant(match literal {
                Literal::Int(value) => Constant::I64(value),
                Literal::Float(value) => Constant::float(value),
                Literal::String(bytes) => Constant::text(bytes),
                Literal::Bool(truth) => Constant::Bool(truth),
            }),
            ExpressionKind::Variable(variable) => self.read(variable),
            ExpressionKind::Call(callee, arguments) => self.call(callee, arguments)[0],
            ExpressionKind::Negate(operand) | ExpressionKind::Not(operand) => {
                let operator = if matches!(expression.kind, ExpressionKind::Not(_)) {
                    UnaryOperator::Not
                } else {
                    UnaryOperator::Negate
                };
                let operand = self.value(operand);
                self.builder.unary(operator, operand)
            }
            ExpressionKind::Binary(Operator::And | Operator::Or, ..) => {
                self.either(expression, Constant::Bool(true), Constant::Bool(false))
            }
            ExpressionKind::Binary(Operator::Compare(comparison), [left, right]) => {
                let left = self.value(left);
                let right = self.value(right);
                self.builder.compare(comparison.into(), left, right)
            }
            ExpressionKind::Binary(Operator::Arithmetic(operator), [left, right]) => {
                let right_span = right.span;
                let left = self.value(left);
                let right = self.value(right);
                self.arithmetic(operator.into(), left, right, right_span)
            }
        }
    }

    fn arithmetic(
        &mut self,
        operator: BinaryOperator,
        left: Value,
        right: Value,
        right_span: Span,
    ) -> Value {
        // The only arithmetic on strings is `+`.
        if self.builder.function().type_of(left) == Type::Text {
            return self.builder.builtin_value(mir::Builtin::TextJoin, &[left, right]);
        }
        // A constant divisor needs no check, because the checker rejects a constant zero.
        if operator == BinaryOperator::Divide
            && self.builder.function().as_constant(right).is_none()
        {
            self.check_divisor(right, right_span, status::ZERO_DIVISOR);
        }
        self.builder.binary(operator, left, right)
    }
}
