//! What people bring from other languages, and what to write instead.
//!
//! Each language lists its habits in a text file, with a blank line between two. A habit is a code
//! and a headline, a line with the label, one with the advice, and then its [rules](super::pattern).
//! Lines that start with `#` and a blank are comments. The first rule that fits wins.

use super::error_site::{Effect, ErrorSite};
use super::pattern::{Match, Remedy, Rule};
use super::{Syntax, SyntaxError};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

pub(crate) struct ForeignSyntax(Vec<ForeignIdiom>);

struct ForeignIdiom {
    code: Code,
    headline: &'static str,
    label: &'static str,
    advice: &'static str,
    rules: Vec<Rule>,
}

impl ForeignSyntax {
    /// The table is the project's own, and every habit in it has a test.
    pub fn parse(table: &'static str) -> Self {
        Self(table.split("\n\n").filter_map(ForeignIdiom::parse).collect())
    }

    /// A habit whose rewrite mends the statement, or that has no rewrite.
    pub(super) fn certain<Kind: Syntax>(&self, site: &ErrorSite<Kind>) -> Option<SyntaxError> {
        self.matches(site).find_map(|(idiom, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) => (site.effect(&edit) >= Effect::MendsStatement)
                .then(|| SyntaxError::new(site.propose(idiom.report(span), idiom.advice, edit))),
            Remedy::Skip(edit) => {
                Some(SyntaxError { repair: Some(edit), ..SyntaxError::new(idiom.report(span)) })
            }
            Remedy::None => Some(self.likely(site).unwrap_or(SyntaxError::new(idiom.report(span)))),
        })
    }

    /// A habit in a statement that has more faults than one.
    pub(super) fn likely<Kind: Syntax>(&self, site: &ErrorSite<Kind>) -> Option<SyntaxError> {
        let mut rewrites =
            self.matches(site).take_while(|(_, found)| !matches!(found.remedy, Remedy::None));
        rewrites.find_map(|(idiom, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) if site.effect(&edit) >= Effect::GetsFurther => {
                Some(SyntaxError { repair: Some(edit), ..SyntaxError::new(idiom.report(span)) })
            }
            _ => None,
        })
    }

    pub(super) fn advice<Kind: Syntax>(&self, site: &ErrorSite<Kind>) -> Option<Diagnostic> {
        self.matches(site).next().map(|(idiom, found)| idiom.report(found.span))
    }

    fn matches<Kind: Syntax>(
        &self,
        site: &ErrorSite<Kind>,
    ) -> impl Iterator<Item = (&ForeignIdiom, Match)> {
        // Matching every rule costs about as much as parsing this many bytes.
        site.budget.spend(4_000);
        let rules =
            self.0.iter().flat_map(|idiom| idiom.rules.iter().map(move |rule| (idiom, rule)));
        rules.filter_map(|(idiom, rule)| Some((idiom, rule.find(site)?)))
    }
}

impl ForeignIdiom {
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
