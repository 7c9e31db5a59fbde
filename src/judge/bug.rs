//! A bug that valid programs have revealed, and the rules that decide when two failures come from
//! the same bug.

use super::behaviour::{FailedCase, FailureMode, Symptom};
use super::blame::{CONVINCING_SCORE, Cause, Evidence, common};
use super::finding::{Finding, Heading, MEMORY_ID};
use crate::judge::reference::{Feature, Features};

/// The number of characters of a tool's complaint that a title includes.
const MAX_COMPLAINT_LENGTH: usize = 80;

pub(super) struct Bug {
    /// One entry for each shrunk failure that is attributed to the bug. The first belongs to the
    /// finding's example.
    sightings: Vec<Sighting>,
    pub finding: Finding,
    /// Whether the failure depends on the layout of the compiler's heap, and not on a size. Such a
    /// bug can show in any construct, so all its sightings are one finding.
    pub is_memory_error: bool,
}

struct Sighting {
    cause: Cause,
    mode: FailureMode,
    /// The opcode of the instruction that failed at run time, if a tool reported one.
    opcode: Option<String>,
}

fn opcode(failure: &FailedCase) -> Option<String> {
    failure.behaviour.complaint()?.opcode.clone()
}

impl Sighting {
    /// Returns whether a tool made the same complaint about both failures' code. Many bugs end in
    /// the same error at run time, so there the instruction must match too.
    fn has_same_complaint(&self, mode: &FailureMode, opcode: &Option<String>) -> bool {
        self.mode.complaint.is_some() && self.mode == *mode && self.opcode == *opcode
    }

    /// Returns whether `other` is probably this bug again, in a special case or with another
    /// symptom.
    fn covers(&self, other: &Sighting, evidence: &Evidence) -> bool {
        let (own, theirs) = (&self.cause, &other.cause);
        let needs_main = |first: &Cause, second: &Cause| {
            second.main.is_some_and(|main| first.needed.contains_key(&main))
        };
        let is_alike = self.mode == other.mode;
        // At run time, many bugs end in the same complaint, so a confirmed cause counts for more.
        let has_better_evidence =
            self.opcode.is_some() && (own.is_confirmed || theirs.is_confirmed);
        // While a cause is unconfirmed, it is telling that both failures need something rare.
        let shared = common(&own.needed, &theirs.needed);
        let shares_rarity = !(own.is_confirmed && theirs.is_confirmed)
            && shared.keys().any(|feature| evidence.is_rare(feature));
        if (self.has_same_complaint(&other.mode, &other.opcode) && !has_better_evidence)
            || (self.mode.symptom == other.mode.symptom && shares_rarity)
        {
            true
        } else if !own.is_confirmed {
            // What two unconfirmed failures have in common may be the cause of both.
            let is_convincing = !shared.is_empty() && evidence.score(&shared) >= CONVINCING_SCORE;
            let is_mutual = needs_main(own, theirs) && needs_main(theirs, own);
            (is_convincing && !theirs.is_confirmed) || (is_alike && is_mutual)
        } else if is_alike || !theirs.is_confirmed {
            needs_main(theirs, own)
        } else {
            // Another way of failing is another bug, if it clearly has a cause of its own.
            let has_own_cause =
                theirs.is_well_supported && common(&own.blamed, &theirs.blamed).is_empty();
            own.explains(&theirs.needed) && !has_own_cause
        }
    }
}

impl Bug {
    /// Makes a bug from a shrunk failure. `finding` has the example to show.
    pub fn new(
        finding: Finding,
        smallest: &FailedCase,
        cause: Cause,
        depends_on_heap: bool,
    ) -> Self {
        let has_size = cause.is_confirmed && cause.main.is_some_and(Feature::has_size);
        Self {
            is_memory_error: depends_on_heap && !has_size,
            sightings: vec![Sighting { cause, mode: smallest.mode(), opcode: opcode(smallest) }],
            finding: Finding { failures: 0, ..finding },
        }
    }

    /// Returns the finding, with a title that holds for all the sightings that fail in the same way
    /// as its example.
    pub fn into_finding(self) -> Finding {
        if self.is_memory_error {
            let title = "a memory error, whose effect depends on the layout of the heap";
            let rule = "the compiler must use only memory that it has allocated and set; valgrind, or \
                        building with `-fsanitize=address`, shows where it does not";
            return self.finding.headed(Heading::new(MEMORY_ID, title, rule));
        }
        let first = &self.sightings[0];
        let alike = self.sightings.iter().filter(|sighting| sighting.mode == first.mode);
        let causes = alike.map(|sighting| &sighting.cause);
        let needed = causes
            .clone()
            .fold(first.cause.needed.clone(), |all, cause| common(&all, &cause.needed));
        let mut blamed = causes.filter(|cause| cause.is_confirmed).map(|cause| {
            let mut features = Vec::from_iter(common(&cause.named, &needed).into_keys());
            features.sort_by_key(|&feature| Some(feature) != cause.main);
            features
        });
        let case = &self.finding.case;
        let mut heading = match blamed.find(|features| !features.is_empty()) {
            Some(features) => heading(&features, &case.features),
            None => Heading::unexplained(case, first.mode.symptom),
        };
        if let Some(suspect) =
            first.cause.main.filter(|_| !heading.is_confirmed && first.cause.is_suspect)
        {
            heading.rule += &format!(
                "; the cause may be {}: {}",
                suspect.title_in(&case.features),
                suspect.rule
            );
        }
        if let Some(complaint) = self.finding.behaviour.complaint() {
            heading.title += &format!(
                ": {}",
                String::from_iter(complaint.message.chars().take(MAX_COMPLAINT_LENGTH))
            );
        }
        self.finding.headed(heading)
    }

    pub fn is_confirmed(&self) -> bool {
        self.sightings[0].cause.is_confirmed
    }

    pub fn has_symptom(&self, symptom: Symptom) -> bool {
        self.sightings.iter().any(|sighting| sighting.mode.symptom == symptom)
    }

    /// Returns whether the program has the features of one of the bug's causes.
    pub fn explains(&self, features: &Features) -> bool {
        self.sightings.iter().any(|sighting| sighting.cause.explains(features))
    }

    /// Returns whether a failure can be attributed to the bug without an investigation. A program
    /// that has the bug's features but fails in a new way may have met a second bug.
    pub fn accounts_for(&self, failure: &FailedCase) -> bool {
        let (mode, opcode) = (failure.mode(), opcode(failure));
        let is_known_mode = self.sightings.iter().any(|sighting| sighting.mode == mode);
        let is_invalid_alike =
            |sighting: &Sighting| opcode.is_none() && sighting.has_same_complaint(&mode, &opcode);
        (is_known_mode && self.explains(&failure.case.features))
            || self.sightings.iter().any(is_invalid_alike)
    }

    /// Attributes a failure to the bug. It becomes the example if it is shorter and fails alike.
    pub fn count(&mut self, failure: &FailedCase, test: Option<String>) {
        self.finding.count(test);
        let is_shorter = failure.case.program.text.len() < self.finding.case.program.text.len();
        let first = &self.sightings[0];
        // A timeout has not been confirmed with the full time limit.
        if is_shorter
            && failure.mode() == first.mode
            && failure.symptom != Symptom::Timeout
            && first.cause.explains(&failure.case.features)
        {
            let FailedCase { case, behaviour, code, .. } = failure.clone();
            (self.finding.case, self.finding.behaviour, self.finding.code) =
                (case, behaviour, code);
        }
    }

    pub fn is_same(&self, other: &Bug, evidence: &Evidence) -> bool {
        if self.is_memory_error || other.is_memory_error {
            return self.is_memory_error == other.is_memory_error;
        }
        let (first, new) = (&self.sightings[0], &other.sightings[0]);
        // A chain of similar sightings could lead far from a confirmed cause, so a special case of
        // that cause attracts no others.
        let is_special_case =
            |old: &&Sighting| first.cause.is_confirmed && first.cause.explains(&old.cause.needed);
        let others = self.sightings[1..].iter().filter(|old| !is_special_case(old));
        [first]
            .into_iter()
            .chain(others)
            .any(|old| old.covers(new, evidence) || new.covers(old, evidence))
    }

    /// Takes in a new sighting of the bug, and keeps the better of the two examples.
    pub fn merge(&mut self, mut other: Bug) {
        let new = &other.sightings[0];
        let is_repetition = self
            .sightings
            .iter()
            .any(|old| old.mode == new.mode && old.cause.blamed.keys().eq(new.cause.blamed.keys()));
        let rank = |bug: &Bug| {
            let cause = &bug.sightings[0].cause;
            (!cause.is_well_supported, !cause.is_confirmed, bug.finding.case.program.text.len())
        };
        if rank(&other) < rank(self) {
            std::mem::swap(self, &mut other);
        }
        for mut sighting in other.sightings {
            sighting.cause.narrow_to(&self.sightings[0].cause);
            self.sightings.push(sighting);
        }
        let example = other.finding.case.program.clone();
        self.finding.merge(other.finding);
        self.finding.related.retain(|related| !is_repetition || related.case.program != example);
    }
}

/// Returns the heading for the blamed features, of which the first is the main one. The sizes in
/// the title are those in `example`.
fn heading(blamed: &[Feature], example: &Features) -> Heading {
    let titles = Vec::from_iter(blamed.iter().map(|feature| feature.title_in(example)));
    let mut ids = Vec::from_iter(blamed.iter().map(|feature| feature.id()));
    ids.sort();
    Heading::new(ids.join("+"), titles.join(", together with "), blamed[0].rule)
}
