//! What the IFJ20 and the UDF generator share: text in two languages at once, scopes, and the
//! budget that keeps a program short-running.
//!
//! Every function takes a depth, calls others with a smaller one, and returns at zero. So any
//! function may call any other.

use super::features::{Feature, Features};

/// The two that test equality come first.
pub const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

#[derive(Clone, Default)]
pub struct Twin {
    pub own: String,
    /// Here `§` starts each top-level name, so that many programs can share a file.
    pub judge: String,
}

/// In both templates, `$0` to `$9` stand for the parts.
pub fn twin(own: &str, judge: &str, parts: &[&Twin]) -> Twin {
    let fill = |template: &str, side: fn(&Twin) -> &str| {
        let mut pieces = template.split('$');
        let start = pieces.next().unwrap().to_owned();
        pieces.fold(start, |text, piece| {
            text + side(parts[piece[..1].parse::<usize>().unwrap()]) + &piece[1..]
        })
    };
    Twin { own: fill(own, |part| &part.own), judge: fill(judge, |part| &part.judge) }
}

pub fn same(template: &str, parts: &[&Twin]) -> Twin {
    twin(&template.replace('§', ""), template, parts)
}

pub fn plain(text: impl ToString) -> Twin {
    same(&text.to_string(), &[])
}

pub fn joined(parts: impl IntoIterator<Item = Twin>, separator: &str) -> Twin {
    let (own, judge): (Vec<_>, Vec<_>) =
        parts.into_iter().map(|part| (part.own, part.judge)).unzip();
    Twin { own: own.join(separator), judge: judge.join(separator) }
}

#[derive(Clone)]
pub struct Variable<Kind> {
    /// The judge's name is unique, so the generator's own idea of scopes is what is tested.
    pub name: Twin,
    pub kind: Kind,
    pub is_writable: bool,
}

pub struct Context<Kind> {
    pub random: fastrand::Rng,
    pub features: Features,
    /// Small expressions leave a program little but its statements, which then lie close together.
    pub deepest_expression: usize,
    scopes: Vec<Vec<Variable<Kind>>>,
    names_made: usize,
    /// How often the current statement may run for each call of its function.
    repeats: u32,
    pub calls_left: u32,
}

impl<Kind: Copy + PartialEq> Context<Kind> {
    pub fn new(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let features = Features::new(random.fork());
        let deepest_expression = random.usize(..5);
        Self {
            random,
            features,
            deepest_expression,
            scopes: vec![Vec::new()],
            names_made: 0,
            repeats: 1,
            calls_left: 0,
        }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.random.usize(..limit)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn enter(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }

    /// Opens the scope of a loop of a few turns.
    pub fn enter_loop(&mut self) {
        self.enter();
        self.repeats *= 4;
    }

    pub fn leave_loop(&mut self) {
        self.repeats /= 4;
        self.leave();
    }

    pub fn unique(&mut self) -> Twin {
        self.names_made += 1;
        plain(format!("§v{}", self.names_made))
    }

    /// A name that the innermost scope lacks. It often hides an outer one.
    pub fn declare(&mut self, kind: Kind, is_writable: bool) -> Twin {
        let mut name = self.unique();
        let short = self.random.char('a'..='p').to_string();
        let scope = self.scopes.last_mut().unwrap();
        if is_writable && scope.iter().all(|variable| variable.name.own != short) {
            name.own = short;
        }
        scope.push(Variable { name: name.clone(), kind, is_writable });
        name
    }

    /// A writable variable that nothing will hide.
    pub fn declare_unique(&mut self, kind: Kind) -> Twin {
        let name = self.unique();
        self.scopes[0].push(Variable { name: name.clone(), kind, is_writable: true });
        name
    }

    /// One of those that [`Self::declare_unique`] made.
    pub fn global(&mut self, kind: Kind) -> Twin {
        let fitting: Vec<_> = self.scopes[0].iter().filter(|each| each.kind == kind).collect();
        self.random.choice(fitting).unwrap().name.clone()
    }

    /// A visible variable that passes the test.
    pub fn find(&mut self, fits: impl Fn(&Variable<Kind>) -> bool) -> Option<Variable<Kind>> {
        let mut seen = std::collections::HashSet::new();
        let visible = self.scopes.iter().flatten().rev().filter(|each| seen.insert(&each.name.own));
        self.random.choice(visible.filter(|each| fits(each)).collect::<Vec<_>>()).cloned()
    }

    pub fn variable(&mut self, kind: Kind) -> Option<Twin> {
        Some(self.find(|variable| variable.kind == kind)?.name)
    }

    pub fn writable(&mut self, kind: Kind) -> Option<Twin> {
        Some(self.find(|variable| variable.kind == kind && variable.is_writable)?.name)
    }

    pub fn visible(&mut self) -> Vec<Variable<Kind>> {
        let mut found: Vec<Variable<Kind>> = Vec::new();
        while let Some(next) =
            self.find(|each| found.iter().all(|other| other.name.own != each.name.own))
        {
            found.push(next);
        }
        found
    }

    pub fn may_call(&mut self) -> bool {
        self.calls_left.checked_sub(self.repeats).map(|rest| self.calls_left = rest).is_some()
    }

    /// A test that ends the recursion. From some, a compiler cannot tell that it will end.
    pub fn depth_test(&mut self) -> Twin {
        plain(self.pick(&["depth <= 0", "depth < 1", "0 >= depth", "depth == 0"]))
    }

    /// Whether a `return` is to call its own function.
    pub fn wants_tail_call(&mut self) -> bool {
        self.features.has(Feature::TailCalls) && !self.one_in(4)
    }

    /// The start, the comparison, the bound and the step of a loop of a few turns.
    pub fn loop_shape(&mut self, largest: i64) -> (i64, &'static str, i64, i64) {
        let turns = self.below(5) as i64;
        let low = self.pick(&[0, 0, 0, 0, 1, 2, -2, largest - turns - 3, 3 - largest]);
        match self.below(8) {
            0 => (low + turns, ">", low, -1),
            1 => (low + turns, ">=", low, -1),
            2 => (low, "<=", low + turns, 1),
            3 => (low, "!=", low + turns, 1),
            4 => (low, "<", low + turns, 2),
            _ => (low, "<", low + turns, 1),
        }
    }
}
