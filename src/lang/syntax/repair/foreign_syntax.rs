//! Recognises the syntax of other languages, such as `while` in IFJ20, and says what to write.
//!
//! Each language lists these idioms in its `foreign_syntax.txt`, separated by empty lines. Lines
//! that start with `#` and a space are comments. An idiom looks like this:
//!
//! ```text
//! E0109 IFJ20 has no `while`
//!   label: the only loop is `for ; condition; {`
//!   help: use `for`
//!   START [[ while $value ]] { => for ; $value;
//! ```
//!
//! The first three lines give the diagnostic's code and message, its label, and its help. Each
//! further line is a [rule](super::pattern). Rules are tried in the order of the file. A rule's
//! rewrite is tested by parsing the rewritten text (see [`ErrorSite::effect`]).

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
    /// Parses the table. A malformed idiom is dropped silently, which is why each idiom has a test.
    pub fn parse(table: &'static str) -> Self {
        Self(table.split("\n\n").filter_map(ForeignIdiom::parse).collect())
    }

    /// Diagnoses the first matching rule whose rewrite fixes the statement, is `SKIP`, or is
    /// absent. If that rule has no rewrite, an earlier rule whose rewrite gets the parser further
    /// is preferred.
    pub(super) fn diagnose<Kind: Syntax>(&self, site: &ErrorSite<Kind>) -> Option<SyntaxError> {
        self.matches(site).find_map(|(idiom, Match { span, remedy })| match remedy {
            Remedy::Rewrite(edit) => (site.effect(&edit) >= Effect::FixesStatement)
                .then(|| SyntaxError::new(site.propose(idiom.diagnostic(span), idiom.help, edit))),
            Remedy::Skip(edit) => {
                Some(SyntaxError { repair: Some(edit), ..SyntaxError::new(idiom.diagnostic(span)) })
            }
            Remedy::None => Some(
                self.diagnose_with_partial_repair(site)
                    .unwrap_or(SyntaxError::new(idiom.diagnostic(span))),
            ),
        })
    }

    /// Finds an idiom in a statement that also has other errors, so that the rewrite only gets the
    /// parser further. The rewrite is applied as the repair, but is not suggested to the user. The
    /// search stops at the first matching rule that has no rewrite.
    pub(super) fn diagnose_with_partial_repair<Kind: Syntax>(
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

    /// Returns the diagnostic of the first matching rule, without testing its rewrite.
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
