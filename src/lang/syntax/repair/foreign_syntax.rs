//! What people bring from other languages, and what to write instead.
//!
//! Each language lists its habits in a text file, with a blank line between two. A habit is a code
//! and a headline, a line with the label, one with the advice, and then its [rules](super::pattern).
//! Lines that start with `#` and a blank are comments. The first rule that fits wins.

use super::error_site::{Effect, Scene};
use super::pattern::{Match, Remedy, Rule};
use super::{Slip, Syntax};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

pub(crate) struct Habits(Vec<Habit>);

struct Habit {
    code: Code,
    headline: &'static str,
    label: &'static str,
    advice: &'static str,
    rules: Vec<Rule>,
}

impl Habits {
    /// The table is the project's own, and every habit in it has a test.
    pub fn parse(table: &'static str) -> Self {
        Self(table.split("\n\n").filter_map(Habit::parse).collect())
    }

    /// A habit whose rewrite mends the statement, or that has no rewrite.
    pub(super) fn certain<Kind: Syntax>(&self, scene: &Scene<Kind>) -> Option<Slip> {
        self.matches(scene).find_map(|(habit, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) => (scene.effect(&edit) >= Effect::MendsStatement)
                .then(|| Slip::new(scene.propose(habit.report(span), habit.advice, edit))),
            Remedy::Skip(edit) => {
                Some(Slip { repair: Some(edit), ..Slip::new(habit.report(span)) })
            }
            Remedy::None => Some(self.likely(scene).unwrap_or(Slip::new(habit.report(span)))),
        })
    }

    /// A habit in a statement that has more faults than one.
    pub(super) fn likely<Kind: Syntax>(&self, scene: &Scene<Kind>) -> Option<Slip> {
        let mut rewrites =
            self.matches(scene).take_while(|(_, found)| !matches!(found.remedy, Remedy::None));
        rewrites.find_map(|(habit, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) if scene.effect(&edit) >= Effect::GetsFurther => {
                Some(Slip { repair: Some(edit), ..Slip::new(habit.report(span)) })
            }
            _ => None,
        })
    }

    pub(super) fn advice<Kind: Syntax>(&self, scene: &Scene<Kind>) -> Option<Diagnostic> {
        self.matches(scene).next().map(|(habit, found)| habit.report(found.span))
    }

    fn matches<Kind: Syntax>(&self, scene: &Scene<Kind>) -> impl Iterator<Item = (&Habit, Match)> {
        // Matching every rule costs about as much as parsing this many bytes.
        scene.budget.spend(4_000);
        let rules =
            self.0.iter().flat_map(|habit| habit.rules.iter().map(move |rule| (habit, rule)));
        rules.filter_map(|(habit, rule)| Some((habit, rule.find(scene)?)))
    }
}

impl Habit {
    fn parse(paragraph: &'static str) -> Option<Self> {
        let mut lines = paragraph.lines().filter(|line| !line.starts_with("# ")).map(str::trim);
        let (code, headline) = lines.next()?.split_once(' ')?;
        Some(Self {
            code: Code::named(code)?,
            headline,
            label: lines.next()?.strip_prefix("label: ")?,
            advice: lines.next()?.strip_prefix("help: ")?,
            rules: lines.map(Rule::parse).collect(),
        })
    }

    fn report(&self, span: Span) -> Diagnostic {
        Diagnostic::new(self.code, self.headline).label(span, self.label).help(self.advice)
    }
}
