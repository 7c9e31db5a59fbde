//! Checks the definitions of functions, and expands their calls. A call becomes one [`Kind::Let`]
//! for each argument, around a copy of the body, so the later stages need no functions.

use std::mem::take;
use std::sync::Arc;

use super::{Checker, Reachability, Validity};
use crate::diagnostics::Diagnostic;
use crate::lang::calc::ast::{Definition, Expression, Statement};
use crate::lang::calc::functions::{self, DefinedFunction, Function, Operation};
use crate::lang::calc::type_names::TypeNameSet;
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::{Dialect, IntegerType, messages, parser};
use crate::lang::syntax::nesting::MAX_DEPTH;
use crate::source::Span;

/// The limit on the operands and operators that the calls in one statement may expand to. Without
/// it, thirty functions that each call the one before twice would fill the memory.
const MAX_EXPANDED_SIZE: usize = 100_000;

/// The state of the expansion of calls.
#[derive(Default)]
pub(super) struct Expansion {
    /// The functions whose bodies are being expanded, outermost first.
    active: Vec<Arc<DefinedFunction>>,
    /// The outermost call. It is the span of all the code and diagnostics from the bodies.
    call: Span,
    has_warned: bool,
    /// The index in the arena of the first node from the outermost call.
    start: usize,
    /// The number of nodes from the earlier calls in the current statement.
    pub earlier_size: usize,
    /// The function whose body is being checked at its definition, where no call is expanded.
    pub defining: Option<Arc<DefinedFunction>>,
}

impl Expansion {
    pub fn is_active(&self) -> bool {
        !self.active.is_empty()
    }

    fn is_in_built_in(&self) -> bool {
        self.active.last().is_some_and(|function| function.is_built_in)
    }

    /// Returns whether a warning may be shown now. Each call gets at most one.
    pub fn may_warn(&mut self) -> bool {
        !self.is_active() || !std::mem::replace(&mut self.has_warned, true)
    }

    /// Moves a diagnostic about the body that is being expanded, if there is one, to the call.
    pub fn relocated(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.active.last() {
            Some(function) => messages::at_call(diagnostic, self.call, &function.text),
            None => diagnostic,
        }
    }
}

impl Checker<'_> {
    /// Checks the names in a function's body, and records the function. What depends on the types
    /// or the values of the arguments is checked at each call.
    pub(super) fn define(&mut self, &Definition { name, parameters, body }: &Definition) {
        let Self { text, dialect, .. } = *self;
        for (position, &each) in [name].iter().chain(parameters).enumerate() {
            let mut earlier = parameters.iter().take(position.saturating_sub(1));
            if functions::is_reserved(each.of(text)) {
                self.error(Validity::Malformed, || messages::assignment_to_function(text, each));
            } else if earlier.any(|other| other.of(text) == each.of(text)) {
                self.error(Validity::Malformed, || messages::repeated_parameter(text, each));
            }
        }
        if functions::is_reserved(name.of(text)) {
            return;
        }
        let words = Vec::from_iter(parameters.iter().map(|parameter| parameter.word(text)));
        let function = DefinedFunction {
            text: name.to(body.span).of(text).into(),
            usage: format!("{}({})", name.word(text), words.join(", ")),
            parameter_count: parameters.len(),
            shadowed_types: dialect.shadowed_types,
            is_built_in: false,
            is_valid: true,
        };
        // The function is visible in its own body, so that a recursive call is reported as one.
        let shared = Arc::new(function.clone());
        self.variables.functions.insert(name.word(text).into(), shared.clone());
        self.expansion.defining = Some(shared);
        let widest = Dialect { integer: IntegerType::I64, ..dialect };
        let unknown = Node { ty: widest.integer, ..self.leaf(Kind::Invalid, name, None) };
        let parameters = Vec::from_iter(parameters.iter().map(|&parameter| (parameter, unknown)));
        self.with_reachability(Reachability::Never, |checker| {
            checker.body(text, widest, &parameters, body)
        });
        self.expansion.defining = None;
        if self.validity != Validity::Valid {
            let invalid = Arc::new(DefinedFunction { is_valid: false, ..function });
            self.variables.functions.insert(name.word(text).into(), invalid);
        }
    }

    /// Returns the function that the program has defined with this name. It hides a built-in one,
    /// except in the body of another built-in.
    #[inline]
    pub(super) fn defined_function(&self, name: Span) -> Option<Arc<DefinedFunction>> {
        let functions = &self.variables.functions;
        if functions.is_empty() || self.expansion.is_in_built_in() {
            return None;
        }
        functions.get(name.word(self.text)).cloned()
    }

    pub(super) fn call_defined(
        &mut self,
        function: Arc<DefinedFunction>,
        arguments: &[&Expression],
        span: Span,
    ) -> Node {
        let arguments = Vec::from_iter(arguments.iter().map(|argument| self.promoted(argument)));
        let Expansion { ref active, ref defining, start, earlier_size, .. } = self.expansion;
        let size = earlier_size + if active.is_empty() { 0 } else { self.arena.len() - start };
        if active.iter().chain(defining).any(|other| Arc::ptr_eq(other, &function)) {
            self.invalid(span, || messages::recursion(span))
        } else if !function.is_valid {
            self.invalid(span, || messages::definition_failed(span))
        } else if defining.is_some() {
            self.leaf(Kind::Invalid, span, None)
        } else if active.len() < MAX_DEPTH && size <= MAX_EXPANDED_SIZE {
            self.expand(function, &arguments, span)
        } else if self.validity == Validity::Valid {
            self.invalid(span, || messages::expansion_too_large(span, MAX_EXPANDED_SIZE))
        } else {
            self.leaf(Kind::Invalid, span, None)
        }
    }

    /// Expands a call of `function`, a built-in whose body is `body`.
    pub(super) fn call_built_in(
        &mut self,
        function: &Function,
        body: &str,
        arguments: &[Node],
        span: Span,
    ) -> Node {
        let usage = function.usage();
        let makes_mask = matches!(function.operation, Operation::Bit(_) | Operation::Mask(_));
        let function = DefinedFunction {
            text: format!("{usage} = {body}").into_bytes().into(),
            usage,
            parameter_count: arguments.len(),
            shadowed_types: TypeNameSet::EMPTY,
            is_built_in: true,
            is_valid: true,
        };
        let call = self.expand(function.into(), arguments, span);
        // A mask that includes the top bit is negative, just as the same literal would be.
        self.has_wrapped_literal |= makes_mask && call.value.is_some();
        call
    }

    fn expand(&mut self, function: Arc<DefinedFunction>, arguments: &[Node], call: Span) -> Node {
        let (bindings, locals): (Vec<_>, Vec<_>) =
            arguments.iter().map(|&argument| self.bind(argument)).unzip();
        let is_outermost = !self.expansion.is_active();
        if is_outermost {
            let expansion = &mut self.expansion;
            (expansion.call, expansion.start, expansion.has_warned) =
                (call, self.arena.len(), false);
        }
        self.expansion.active.push(function.clone());
        let dialect = Dialect { shadowed_types: function.shadowed_types, ..self.dialect };
        let body = parser::parse_line(&function.text, dialect, |statements| {
            let [Statement::Define(definition)] = statements else {
                unreachable!("the same text was a definition before")
            };
            let parameters = Vec::from_iter(definition.parameters.iter().copied().zip(locals));
            self.body(&function.text, dialect, &parameters, definition.body)
        });
        self.expansion.active.pop();
        if is_outermost {
            let nodes = &mut self.arena[self.expansion.start..];
            nodes.iter_mut().for_each(|node| node.span = call);
            self.expansion.earlier_size += nodes.len();
        }
        let enclose = |body: Node, &binding| self.node(Kind::Let, body.ty, [binding, body], call);
        bindings.iter().rfold(Node { span: call, ..body }, enclose)
    }

    /// Checks the body of a function, whose spans are in `text`.
    fn body(
        &mut self,
        text: &[u8],
        dialect: Dialect,
        parameters: &[(Span, Node)],
        body: &Expression,
    ) -> Node {
        let is_built_in = self.expansion.is_in_built_in();
        let mut inner = Checker {
            text,
            dialect,
            parameters,
            variables: self.variables,
            diagnostics: self.diagnostics,
            speller: take(&mut self.speller),
            arena: take(&mut self.arena),
            expansion: take(&mut self.expansion),
            has_wrapped_literal: false,
            has_wrapped_argument: self.has_wrapped_literal && !is_built_in,
            reachable: self.reachable,
            validity: self.validity,
        };
        let node = inner.expression(body);
        self.has_wrapped_literal =
            inner.has_wrapped_literal || self.has_wrapped_literal && is_built_in;
        Checker {
            speller: self.speller,
            arena: self.arena,
            expansion: self.expansion,
            validity: self.validity,
            ..
        } = inner;
        node
    }
}
