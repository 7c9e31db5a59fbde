//! Collects diagnostics up to a limit, and only counts the rest.

use super::Diagnostic;

/// How the compiler treats warnings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warnings {
    /// Warnings are not reported.
    Allow,
    /// Warnings are reported, and compilation still succeeds.
    #[default]
    Warn,
    /// Warnings are reported as errors, so a compilation that has any produces no program.
    Deny,
}

/// A collector of diagnostics. Callers pass a closure that builds the diagnostic, and the closure
/// is called only below the limit. A generated program can have a warning on each of a million
/// lines, and formatting them all would take longer than compiling it.
#[derive(Default)]
pub(crate) struct Diagnostics {
    limit: Option<usize>,
    policy: Warnings,
    has_denied: bool,
    file: Option<usize>,
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    pub fn new(limit: Option<usize>) -> Self {
        Self { limit, ..Self::default() }
    }

    pub fn with_policy(self, policy: Warnings) -> Self {
        Self { policy, ..self }
    }

    /// Sets the file that the labels of later diagnostics refer to. If `file` is `None`, each label
    /// keeps its own file.
    pub fn set_file(&mut self, file: Option<usize>) {
        self.file = file;
    }

    pub fn error(&mut self, build: impl FnOnce() -> Diagnostic) {
        self.errors += 1;
        self.keep(self.errors, build);
    }

    pub fn warning(&mut self, build: impl FnOnce() -> Diagnostic) {
        match self.policy {
            Warnings::Allow => {}
            Warnings::Warn => {
                self.warnings += 1;
                self.keep(self.warnings, build);
            }
            Warnings::Deny => {
                self.has_denied = true;
                self.error(|| build().denied());
            }
        }
    }

    /// Returns whether a warning has been turned into an error.
    pub fn has_denied(&self) -> bool {
        self.has_denied
    }

    /// Reports an error, and returns an index with which [`Self::amend`] can change it later.
    /// Returns `None` if the error is over the limit.
    pub fn amendable_error(&mut self, build: impl FnOnce() -> Diagnostic) -> Option<usize> {
        let number = self.kept.len();
        self.error(build);
        (self.kept.len() > number).then_some(number)
    }

    pub fn amend(&mut self, number: usize) -> &mut Diagnostic {
        &mut self.kept[number]
    }

    /// Returns whether the limit is reached, so that further errors are only counted.
    pub fn is_full(&self) -> bool {
        self.limit.is_some_and(|limit| self.errors >= limit)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    #[inline]
    fn keep(&mut self, number: usize, build: impl FnOnce() -> Diagnostic) {
        if self.limit.is_none_or(|limit| number <= limit) {
            self.kept.push(match self.file {
                Some(file) => build().in_file(file),
                None => build(),
            });
        }
    }

    /// Discards everything that has been reported.
    pub fn clear(&mut self) {
        *self = Self::new(self.limit).with_policy(self.policy);
    }

    /// Sorts the diagnostics by position, for a checker that makes several passes over one file.
    pub fn sort_by_position(&mut self) {
        self.kept.sort_by_key(|diagnostic| diagnostic.location().map(|place| place.span.start));
    }

    pub fn into_errors(mut self) -> Vec<Diagnostic> {
        self.kept.retain(Diagnostic::is_error);
        self.kept
    }

    /// Returns the diagnostics to show, in the order in which they were reported, and the numbers
    /// of omitted errors and omitted warnings. Within the limit, errors have priority over
    /// warnings.
    pub fn finish(mut self) -> (Vec<Diagnostic>, usize, usize) {
        let limit = self.limit.unwrap_or(usize::MAX);
        let shown_errors = self.errors.min(limit);
        let shown_warnings = self.warnings.min(limit - shown_errors);
        let mut warnings = 0;
        self.kept.retain(|diagnostic| {
            warnings += usize::from(!diagnostic.is_error());
            diagnostic.is_error() || warnings <= shown_warnings
        });
        (self.kept, self.errors - shown_errors, self.warnings - shown_warnings)
    }
}
