//! Finds the bugs that valid programs reveal in a student's compiler, one cause at a time. A *case*
//! is a test program with its expected result. A *cause* is a set of the program's features.
//!
//! The search starts from the results of the exam. These steps repeat until every failure is
//! attributed to a bug:
//!
//! 1. Find the feature (see `reference::Feature`) that is most strongly associated with failure,
//!    and pick the simplest failing program that has it.
//! 2. Shrink that program, and run the result again to confirm the failure.
//! 3. Find out which features the failure needs (see `experiment`), and blame some of them (see
//!    `blame`). The resulting cause becomes a new bug, or is merged with a known one.
//! 4. Set aside every program that the cause *explains*, which means that the program has the
//!    cause's features. Those that failed in a way that the bug is known for are attributed to it.
//!
//! Further random programs then avoid all the known causes. So a bug is seldom reported twice, and
//! seldom hides another bug.

use std::collections::BTreeMap;

use super::behaviour::{FailedCase, Symptom};
use super::blame::{Evidence, includes};
use super::bug::Bug;
use super::experiment::experiment;
use super::finding::{Finding, FindingKind, Heading, record};
use super::harness::{BATCH_SIZE, CaseOutcome, Harness};
use super::marks::PassCount;
use super::shrink::shrink;
use super::waivers::Waivers;
use crate::judge::generate::Case;
use crate::judge::reference::{Feature, Features};
use crate::parallel::Cores;

/// The maximum number of times that random programs are replaced with ones that avoid known bugs.
const MAX_ROUNDS: usize = 3;
/// The maximum number of times that shrinking runs. By then there are enough bugs to fix.
const MAX_INVESTIGATIONS: usize = 100;
/// The maximum number of times that one failure is investigated. Shrinking can reach a different
/// bug with the same symptom, which leaves the original failure unexplained.
const MAX_INVESTIGATIONS_PER_CASE: usize = 3;

struct UnexplainedFailure {
    failure: FailedCase,
    test: Option<String>,
    times_investigated: usize,
}

pub(super) struct BugSearch<'a> {
    harness: &'a Harness<'a>,
    waivers: &'a Waivers,
    /// The features of each case that has passed.
    passed: Vec<Features>,
    /// For each feature, the length of the shortest case that has it, and whether that has passed.
    shortest: BTreeMap<Feature, (usize, bool)>,
    unexplained: Vec<UnexplainedFailure>,
    /// The features of the failures that are attributed to known bugs.
    attributed: Vec<Features>,
    /// The failures that did not recur in every run. They cannot be shrunk reliably.
    flaky: Vec<Finding>,
    bugs: Vec<Bug>,
    investigations: usize,
}

impl<'a> BugSearch<'a> {
    pub fn new(harness: &'a Harness, waivers: &'a Waivers) -> Self {
        Self {
            harness,
            waivers,
            passed: Vec::new(),
            shortest: BTreeMap::new(),
            unexplained: Vec::new(),
            attributed: Vec::new(),
            flaky: Vec::new(),
            bugs: Vec::new(),
            investigations: 0,
        }
    }

    pub fn is_explained(&self, case: &Case) -> bool {
        self.bugs.iter().any(|bug| bug.explains(&case.features))
    }

    fn has_confirmed_bug(&self, features: &Features) -> bool {
        self.bugs.iter().any(|bug| bug.is_confirmed() && bug.explains(features))
    }

    /// Returns whether a known bug could make an invalid program fail in this way, whatever its
    /// error is.
    pub fn may_explain(&self, features: &Features, symptom: Symptom) -> bool {
        let is_relevant = |bug: &Bug| match symptom {
            // Only a calculator prints anything for an invalid program, and any bug can affect
            // that.
            Symptom::WrongOutput => true,
            Symptom::WrongStatus => bug.has_symptom(Symptom::Rejected),
            _ => bug.has_symptom(symptom),
        };
        self.bugs.iter().any(|bug| is_relevant(bug) && bug.explains(features))
    }

    /// Returns whether a memory error is known, and this failure depends on the heap too.
    pub fn is_known_memory_error(&self, failure: &FailedCase) -> bool {
        self.bugs.iter().any(|bug| bug.is_memory_error)
            && !failure.symptom.is_costly()
            && self.harness.compiler.passes_with_spacious_heap(&failure.case)
    }

    /// Returns whether the limit on investigations was reached, so that failures may be
    /// unexplained.
    pub fn has_reached_limit(&self) -> bool {
        self.investigations >= MAX_INVESTIGATIONS
    }

    pub fn into_findings(mut self) -> Vec<Finding> {
        // A cause that was confirmed late may cover bugs that were found before.
        for bug in std::mem::take(&mut self.bugs) {
            self.add(bug);
        }
        // Undefined behaviour can make a known bug flaky in some programs.
        let mut other_flaky = Vec::new();
        for flaky in self.flaky {
            match self.bugs.iter_mut().find(|bug| bug.explains(&flaky.case.features)) {
                Some(bug) => bug.finding.count(flaky.tests.into_iter().next()),
                None => other_flaky.push(flaky.headed(Heading::default())),
            }
        }
        let mut findings = Vec::new();
        let all = self.bugs.into_iter().map(Bug::into_finding).chain(other_flaky);
        all.for_each(|finding| record(&mut findings, finding));
        findings
    }

    /// Adds the outcome of a valid case to the evidence. `test` is its name, if it is a stored
    /// test.
    pub fn observe(&mut self, case: &Case, outcome: &CaseOutcome, test: Option<&str>) {
        let Some(has_passed) = outcome.has_passed() else { return };
        let own = (case.program.text.len(), has_passed);
        for &feature in case.features.keys() {
            self.shortest
                .entry(feature)
                .and_modify(|known| *known = own.min(*known))
                .or_insert(own);
        }
        match outcome.as_failure() {
            None => self.passed.push(case.features.clone()),
            Some(failure) => self.unexplained.push(UnexplainedFailure {
                failure: failure.clone(),
                test: test.map(String::from),
                times_investigated: 0,
            }),
        }
    }

    /// Replaces each of the numbered random cases that has a known bug's features, since that bug
    /// may hide another, and investigates the new ones. Their results are added to `count`.
    pub fn try_replacements(
        &mut self,
        seed: u64,
        mut random: Vec<(usize, Case)>,
        count: &mut PassCount,
    ) {
        let harness = self.harness;
        for _ in (0..MAX_ROUNDS).take_while(|_| !harness.is_aborted()) {
            let is_wanted =
                |case: &Case| !self.is_explained(case) && !self.waivers.cover_features(case);
            let hidden = random.extract_if(.., |(_, case)| self.is_explained(case)).collect();
            let course = harness.course;
            let replace =
                |(number, _)| Some((number, course.random_case(seed, number, is_wanted)?));
            let new = Vec::from_iter(Cores::all().map(hidden, replace).into_iter().flatten());
            for batch in Vec::from_iter(new.iter().map(|(_, case)| case)).chunks(BATCH_SIZE) {
                self.harness.compiler.show_progress("trying programs that avoid the known bugs");
                for (case, outcome) in batch.iter().zip(self.harness.try_batch(batch)) {
                    outcome.has_passed().into_iter().for_each(|has_passed| count.add(has_passed));
                    self.observe(case, &outcome, None);
                }
            }
            self.explain_failures(usize::MAX);
            random.extend(new);
        }
    }

    /// Returns the evidence about the cause of a shrunk failure, or about all the unexplained ones.
    ///
    /// Programs with a known bug's features are left out, unless the failure has them too. In that
    /// case, failing from the known bug counts as passing, so that only a new cause scores highly.
    fn evidence(&self, about: Option<&FailedCase>) -> Evidence<'_> {
        let is_shared = |bug: &Bug| about.is_some_and(|own| bug.explains(&own.case.features));
        let (shared, others): (Vec<&Bug>, _) = self.bugs.iter().partition(|bug| is_shared(bug));
        let is_relevant = |features: &&Features| !others.iter().any(|bug| bug.explains(features));
        let has_shared_bug = |features: &&Features| shared.iter().any(|bug| bug.explains(features));
        let passed = self.passed.iter();
        let failed = self.unexplained.iter().map(|failed| &failed.failure);
        let failed = failed.filter(|failure| {
            shared.is_empty() || about.is_some_and(|own| failure.symptom == own.symptom)
        });
        Evidence {
            passed: passed
                .chain(self.attributed.iter().filter(has_shared_bug))
                .filter(is_relevant)
                .collect(),
            failed: failed.map(|failure| &failure.case.features).filter(is_relevant).collect(),
        }
    }

    /// Investigates failures until each one is attributed to a bug, or `MAX_INVESTIGATIONS` is
    /// reached, or `max_bugs` are known.
    pub fn explain_failures(&mut self, max_bugs: usize) {
        self.set_aside_explained();
        while !self.unexplained.is_empty()
            && !self.has_reached_limit()
            && self.bugs.len() < max_bugs
        {
            let likeliest = self.evidence(None).likeliest_cause();
            // The next failure should have no known bug's features, but the likeliest cause, few
            // features and a short text.
            let priority = |index: &usize| {
                let case = &self.unexplained[*index].failure.case;
                let lacks_likeliest = !includes(&case.features, &likeliest);
                let size = (case.features.len(), case.program.text.len());
                (self.is_explained(case), lacks_likeliest, size)
            };
            let next = (0..self.unexplained.len()).min_by_key(priority).unwrap_or(0);
            self.investigate(next);
            self.set_aside_explained();
            // After an abort nothing can be shrunk, so only one example is reported.
            if self.harness.is_aborted() {
                break;
            }
        }
    }

    /// Finds the bug behind one unexplained failure.
    fn investigate(&mut self, index: usize) {
        let original = self.unexplained[index].failure.clone();
        if original.symptom != Symptom::Timeout
            && let Some(finding) = self.harness.confirm(&original)
            && finding.kind == FindingKind::Flaky
        {
            let tests = Vec::from_iter(self.unexplained.remove(index).test);
            return self.flaky.push(Finding { tests, ..finding });
        }
        self.investigations += 1;
        let Some(bug) = self.bug_behind(&original) else {
            return self.passed.push(self.unexplained.remove(index).failure.case.features);
        };
        // If shrinking has reached another confirmed bug, the original failure is investigated
        // again, and shrinking then avoids that bug.
        let has_slid = bug.is_confirmed() && !bug.explains(&original.case.features);
        let bug_count = self.bugs.len();
        let bug_index = self.add(bug);
        let failed = &mut self.unexplained[index];
        failed.times_investigated += 1;
        if !(has_slid && bug_index == bug_count)
            || failed.times_investigated == MAX_INVESTIGATIONS_PER_CASE
        {
            let UnexplainedFailure { failure, test, .. } = self.unexplained.remove(index);
            self.bugs[bug_index].finding.count(test);
            self.attributed.push(failure.case.features);
        }
    }

    /// Adds a bug to the list, or merges it with the first one that is the same. Returns its index.
    fn add(&mut self, bug: Bug) -> usize {
        let failed = self.unexplained.iter().map(|failed| &failed.failure.case.features);
        let failed = failed.chain(&self.attributed);
        let evidence = Evidence {
            passed: self.passed.iter().collect(),
            failed: failed.filter(|features| !self.has_confirmed_bug(features)).collect(),
        };
        let known = self.bugs.iter().position(|known| known.is_same(&bug, &evidence));
        match known {
            Some(known) => self.bugs[known].merge(bug),
            None => self.bugs.push(bug),
        }
        known.unwrap_or(self.bugs.len() - 1)
    }

    /// Shrinks and confirms a failure, and finds its cause. Returns `None` if the compiler was only
    /// slow.
    fn bug_behind(&self, original: &FailedCase) -> Option<Bug> {
        let harness = self.harness;
        // A candidate must not bring in a known bug, or that bug would be found again.
        let avoiding_known_bugs = |program, start: &Case| {
            let is_brought_in = |bug: &Bug, case: &Case| {
                bug.is_confirmed() && bug.explains(&case.features) && !bug.explains(&start.features)
            };
            let case = harness
                .course
                .valid_case(program)
                .filter(|case| !self.waivers.cover_features(case))?;
            (!self.bugs.iter().any(|bug| is_brought_in(bug, &case))).then_some(case)
        };
        let smallest = shrink(harness, original.clone(), &|program| {
            avoiding_known_bugs(program, &original.case)
        });
        // Nor must a variant bring in a feature that fails by itself, which may be another bug.
        let works = |feature: &Feature| {
            self.shortest.get(feature).is_none_or(|&(_, has_passed)| has_passed)
        };
        let experiment = experiment(harness, &smallest, &|program| {
            avoiding_known_bugs(program, &smallest.case).filter(|case| {
                case.features
                    .keys()
                    .all(|feature| smallest.case.features.contains_key(feature) || works(feature))
            })
        });
        let cause = self.evidence(Some(&smallest)).blame(&smallest.case.features, &experiment);
        let finding = harness.confirm_shrunk(&smallest, original)?;
        let is_steady = finding.kind != FindingKind::Flaky && !smallest.symptom.is_costly();
        let depends_on_heap =
            is_steady && harness.compiler.passes_with_spacious_heap(&smallest.case);
        Some(Bug::new(finding, &smallest, cause, depends_on_heap))
    }

    /// Attributes failures to the known bugs that account for them.
    fn set_aside_explained(&mut self) {
        for bug in &mut self.bugs {
            let explained =
                self.unexplained.extract_if(.., |failed| bug.accounts_for(&failed.failure));
            for failed in Vec::from_iter(explained) {
                bug.count(&failed.failure, failed.test);
                self.attributed.push(failed.failure.case.features);
            }
        }
    }
}
