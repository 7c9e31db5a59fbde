//! The state that the IFJ20 and UDF generators share: choices, scopes, and a budget of calls that
//! keeps the run time short.
//!
//! Every program terminates. In a program with recursion, every function has a parameter `depth`. A
//! function that makes calls returns early if `depth` is zero, and otherwise passes on `depth - 1`,
//! so any function may call any other. In a program without recursion, a function calls only those
//! with a lower index.

use std::ops::RangeInclusive;

use super::choices::Choices;
use super::oracle::{WithOracle, plain};
use super::swarm::{Profile, Swarm, SwarmFeature};

/// The comparison operators, with the two equality operators first.
pub(super) const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

const NAMES: [&str; 20] = [
    "a",
    "b",
    "c",
    "d",
    "e",
    "g",
    "h",
    "i",
    "j",
    "k",
    "m",
    "n",
    "A",
    "ab",
    "ba",
    "a1",
    "a_1",
    "iff",
    "integer",
    "a_rather_long_name",
];
/// The number of ordinary names at the start of `NAMES`. The others are easy to confuse.
const PLAIN_NAME_COUNT: usize = 12;

#[derive(Clone)]
pub(super) struct Variable<ValueKind> {
    /// The variable's name. In the oracle program it is unique, so advcalc's scoping is tested
    /// against the generator's, and not against that of Go or C.
    pub name: WithOracle,
    pub kind: ValueKind,
    pub is_writable: bool,
    /// The number that identifies the variable in the record of choices.
    key: u64,
}

pub(super) struct GeneratorContext<ValueKind> {
    pub choices: Choices,
    features: Swarm,
    /// The maximum depth of an expression. With a low limit, a program consists mostly of
    /// statements, which then interact more closely.
    pub max_expression_depth: usize,
    pub has_recursion: bool,
    scopes: Vec<Vec<Variable<ValueKind>>>,
    names_made: usize,
    /// An estimate of how often the current statement runs in each call of its function.
    repeats: u32,
    pub calls_left: u32,
}

impl<ValueKind: Copy + PartialEq> GeneratorContext<ValueKind> {
    pub fn new(profile: Profile, mut choices: Choices) -> Self {
        let features = Swarm::new(profile, &mut choices);
        let max_expression_depth =
            choices.below(if profile == Profile::Differential { 5 } else { 4 });
        let has_recursion = features.has(SwarmFeature::Recursion, &mut choices);
        Self {
            choices,
            features,
            max_expression_depth,
            has_recursion,
            scopes: vec![Vec::new()],
            names_made: 0,
            repeats: 1,
            calls_left: 0,
        }
    }

    pub fn is_differential(&self) -> bool {
        self.features.profile == Profile::Differential
    }

    pub fn by_profile<T>(&self, for_course: T, for_differential_tests: T) -> T {
        if self.is_differential() { for_differential_tests } else { for_course }
    }

    /// Returns the range of the number of statements in a function other than the entry function.
    pub fn body_length(&self) -> RangeInclusive<u32> {
        self.by_profile(0..=2, 0..=4)
    }

    pub fn has(&mut self, feature: SwarmFeature) -> bool {
        self.features.has(feature, &mut self.choices)
    }

    /// Returns `true` with a probability of 1 in `one_in`, if the program has the feature.
    pub fn sometimes(&mut self, feature: SwarmFeature, one_in: u64) -> bool {
        self.has(feature) & self.one_in(one_in)
    }

    pub fn feature(&mut self, candidates: &[SwarmFeature]) -> Option<SwarmFeature> {
        self.features.pick(candidates, &mut self.choices)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.choices.below(limit)
    }

    pub fn one_in(&mut self, count: u64) -> bool {
        self.choices.one_in(count)
    }

    pub fn usually(&mut self, count: u64) -> bool {
        self.choices.usually(count)
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        self.choices.pick(options)
    }

    pub fn enter(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }

    /// Opens the scope of a loop with a few iterations.
    pub fn enter_loop(&mut self) {
        self.enter();
        self.repeats *= 4;
    }

    pub fn leave_loop(&mut self) {
        self.repeats /= 4;
        self.leave();
    }

    pub fn unique(&mut self) -> WithOracle {
        self.names_made += 1;
        plain(format!("§v{}", self.names_made))
    }

    /// Declares a variable with a name that is new in the innermost scope, and often shadows an
    /// outer one. A read-only variable gets a unique name, so that a template can use it anywhere.
    pub fn declare(&mut self, kind: ValueKind, is_writable: bool) -> WithOracle {
        let count =
            if self.has(SwarmFeature::ConfusableNames) { NAMES.len() } else { PLAIN_NAME_COUNT };
        let innermost = self.scopes.len() - 1;
        let is_free =
            |&key: &u64| self.scopes[innermost].iter().all(|variable| variable.key != key);
        let free: Vec<u64> = (0..count as u64).filter(is_free).collect();
        let Some(index) = self.choices.among(&free).filter(|_| is_writable) else {
            return self.declare_in(innermost, kind, is_writable);
        };
        let mut name = self.unique();
        name.own = NAMES[free[index] as usize].into();
        self.scopes[innermost].push(Variable {
            name: name.clone(),
            kind,
            is_writable,
            key: free[index],
        });
        name
    }

    /// Declares a writable global with a unique name, which nothing will shadow.
    pub fn declare_global(&mut self, kind: ValueKind) -> WithOracle {
        self.declare_in(0, kind, true)
    }

    fn declare_in(&mut self, scope: usize, kind: ValueKind, is_writable: bool) -> WithOracle {
        let name = self.unique();
        let key = (NAMES.len() + self.scopes.iter().flatten().count()) as u64;
        self.scopes[scope].push(Variable { name: name.clone(), kind, is_writable, key });
        name
    }

    /// Picks a global of this kind, which must exist.
    pub fn global(&mut self, kind: ValueKind) -> WithOracle {
        let fitting = self.scopes[0].iter().filter(|each| each.kind == kind).cloned().collect();
        self.one_of(fitting).map(|global| global.name).unwrap_or_default()
    }

    fn one_of(&mut self, mut variables: Vec<Variable<ValueKind>>) -> Option<Variable<ValueKind>> {
        let keys: Vec<u64> = variables.iter().map(|variable| variable.key).collect();
        self.choices.among(&keys).map(|index| variables.swap_remove(index))
    }

    /// Returns the variables that are in scope and not shadowed, with the innermost first.
    pub fn visible(&self) -> Vec<Variable<ValueKind>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let all = self.scopes.iter().flatten().rev();
        all.filter(|variable| seen.insert(&variable.name.own)).cloned().collect()
    }

    /// Picks a visible variable that satisfies `fits`.
    pub fn find(
        &mut self,
        fits: impl Fn(&Variable<ValueKind>) -> bool,
    ) -> Option<Variable<ValueKind>> {
        self.one_of(self.visible().into_iter().filter(fits).collect())
    }

    pub fn variable(&mut self, kind: ValueKind) -> Option<WithOracle> {
        Some(self.find(|variable| variable.kind == kind)?.name)
    }

    pub fn writable(&mut self, kind: ValueKind) -> Option<WithOracle> {
        Some(self.find(|variable| variable.kind == kind && variable.is_writable)?.name)
    }

    /// Charges one call to the current function's budget, or returns `false` if too little is left.
    pub fn may_call(&mut self) -> bool {
        self.calls_left.checked_sub(self.repeats).map(|rest| self.calls_left = rest).is_some()
    }

    /// Picks one of `count` functions for `current` to call. `current` is `None` in the entry
    /// function.
    pub fn callee(&mut self, current: Option<usize>, count: usize) -> Option<usize> {
        let count = current.filter(|_| !self.has_recursion).unwrap_or(count);
        Some(self.below(count)).filter(|_| count > 0)
    }

    /// Returns the first argument of a call, if functions have the parameter `depth`.
    pub fn depth_argument(&self, current: Option<usize>) -> Option<WithOracle> {
        self.has_recursion.then(|| plain(if current.is_some() { "depth - 1" } else { "3" }))
    }

    /// Picks a condition that ends the recursion. With some of the conditions, a compiler cannot
    /// prove that the recursion ends.
    pub fn depth_test(&mut self) -> WithOracle {
        plain(self.pick(&["depth < 1", "depth <= 0", "0 >= depth", "depth == 0"]))
    }

    /// Decides whether a `return` should call its own function.
    pub fn wants_tail_call(&mut self) -> bool {
        self.has(SwarmFeature::TailCalls) & self.usually(4) && self.has_recursion
    }

    /// Picks the start, the comparison, the bound and the step of a loop with a few iterations.
    pub fn loop_shape(&mut self, largest: i64) -> (i64, &'static str, i64, i64) {
        let trip_count = self.below(5) as i64;
        let lows = [0, 0, 0, 0, 1, 2, -2, largest - trip_count - 3, 3 - largest];
        let low = self.pick(&lows[..self.by_profile(6, 9)]);
        match self.below(8) {
            7 => (low + trip_count, ">", low, -1),
            6 => (low + trip_count, ">=", low, -1),
            5 => (low, "<=", low + trip_count, 1),
            4 => (low, "!=", low + trip_count, 1),
            3 => (low, "<", low + trip_count, 2),
            _ => (low, "<", low + trip_count, 1),
        }
    }

    /// Sometimes puts the expression in redundant parentheses.
    pub fn maybe_parenthesised(&mut self, expression: WithOracle) -> WithOracle {
        if self.sometimes(SwarmFeature::Brackets, 6) {
            super::oracle::same("($0)", &[&expression])
        } else {
            expression
        }
    }

    /// Sometimes puts a comment or a blank line before the statement.
    pub fn with_layout(&mut self, statement: WithOracle) -> WithOracle {
        if !self.sometimes(SwarmFeature::Layout, 4) {
            return statement;
        }
        let comment = self.pick(&["\n", "// a remark\n", "/* a remark */ ", "/* two\nlines */\n"]);
        super::oracle::paired("$0$1", "$1", &[&plain(comment), &statement])
    }
}
