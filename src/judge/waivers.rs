//! The findings that a teacher has decided not to hold against anyone (`--waive`).

use std::collections::BTreeSet;

use super::behaviour::Symptom;
use super::contract::VIOLATION_IDS;
use super::finding::{FLAKY_ID, MEMORY_ID, SIMPLEST_ID, unexplained_id};
use crate::diagnostics::{Speller, quoted};
use crate::judge::generate::Case;

/// A list of findings' ids. An id with several parts, such as `if+shadowing`, applies to whatever
/// has all of them.
pub(crate) struct Waivers(pub Vec<String>);

impl Waivers {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns whether something with these ids is waived.
    pub(super) fn cover(&self, ids: &[impl AsRef<str>]) -> bool {
        let has =
            |part: &str| ids.iter().flat_map(|id| id.as_ref().split('+')).any(|own| own == part);
        self.0.iter().any(|waiver| waiver.split('+').all(has))
    }

    pub(super) fn cover_each(&self, ids: &[&str]) -> bool {
        ids.iter().all(|id| self.cover(&[id]))
    }

    pub(super) fn cover_features(&self, case: &Case) -> bool {
        !self.is_empty()
            && self.cover(&Vec::from_iter(case.features.keys().map(|feature| feature.id())))
    }

    /// Returns an error for an id that no finding can have, since a misspelt one would silently
    /// change nothing. `tested` lists the ids that programs test for.
    pub(super) fn check<'a>(&self, tested: impl Iterator<Item = &'a str>) -> Result<(), String> {
        let unexplained = Symptom::ALL.map(unexplained_id);
        let mut known = BTreeSet::from_iter(tested.flat_map(|id| id.split('+')));
        known.extend(VIOLATION_IDS.into_iter().chain([FLAKY_ID, MEMORY_ID, SIMPLEST_ID]));
        known.extend(unexplained.iter().map(String::as_str));
        let mut parts = self.0.iter().flat_map(|waiver| waiver.split('+'));
        let Some(unknown) = parts.find(|part| !known.contains(part)) else { return Ok(()) };
        let advice = match Speller::default().closest(unknown, known) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => "each finding in a report shows its id".into(),
        };
        Err(format!("no finding has the id {}; {advice}", quoted(unknown)))
    }
}
