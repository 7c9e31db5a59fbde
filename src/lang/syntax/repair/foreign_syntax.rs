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
    message: &'static str,
    label: &'static str,
    help: &'static str,
    rules: Vec<Rule>,
}

impl ForeignSyntax {
    /// The table is the project's own, and every habit in it has a test.
    pub fn parse(table: &'static str) -> Self {
        Self(table.split("\n\n").filter_map(ForeignIdiom::parse).collect())
    }

    /// A habit whose rewrite mends the statement, or that has no rewrite.
    pub(super) fn diagnose_only_error<Kind: Syntax>(
        &self,
        site: &ErrorSite<Kind>,
    ) -> Option<SyntaxError> {
        self.matches(site).find_map(|(idiom, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) => (site.effect(&edit) >= Effect::FixesStatement)
                .then(|| SyntaxError::new(site.propose(idiom.diagnostic(span), idiom.help, edit))),
            Remedy::Skip(edit) => {
                Some(SyntaxError { repair: Some(edit), ..SyntaxError::new(idiom.diagnostic(span)) })
            }
            Remedy::None => Some(
                self.diagnose_one_of_several(site)
                    .unwrap_or(SyntaxError::new(idiom.diagnostic(span))),
            ),
        })
    }

    /// A habit in a statement that has more faults than one.
    pub(super) fn diagnose_one_of_several<Kind: Syntax>(
        &self,
        site: &ErrorSite<Kind>,
    ) -> Option<SyntaxError> {
        let mut rewrites =
            self.matches(site).take_while(|(_, found)| !matches!(found.remedy, Remedy::None));
        rewrites.find_map(|(idiom, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) if site.effect(&edit) >= Effect::GetsFurther => {
                Some(SyntaxError { repair: Some(edit), ..SyntaxError::new(idiom.diagnostic(span)) })
            }
            _ => None,
        })
    }

    pub(super) fn first_match<Kind: Syntax>(&self, site: &ErrorSite<Kind>) -> Option<Diagnostic> {
        self.matches(site).next().map(|(idiom, found)| idiom.diagnostic(found.span))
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
        let (code, message) = lines.next()?.split_once(' ')?;
        Some(Self {
            code: Code::named(code)?,
            message,
            label: lines.next()?.strip_prefix("label: ")?,
            help: lines.next()?.strip_prefix("help: ")?,
            rules: lines.map(Rule::parse).collect(),
        })
    }

    fn diagnostic(&self, span: Span) -> Diagnostic {
        Diagnostic::new(self.code, self.message).label(span, self.label).help(self.help)
    }
}
