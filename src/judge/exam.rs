//! The exam: the fixed list of programs from which a compiler's score comes.
//!
//! The search for bugs adapts to each compiler, so its counts cannot be compared. The exam depends
//! only on the [`TestPlan`], and every compiler gets all of it.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::Notice;
use super::finding::slug;
use super::grouping::{IGNORED_REST_ID, INVALID_ID};
use super::stored::{self, CheckedTest, StoredTest};
use super::waivers::Waivers;
use crate::judge::generate::{Case, Course, PlantedError};
use crate::judge::reference::Feature;
use crate::parallel::Cores;

/// The number of samples, from the start of the list, that are used as probes.
const PROBE_COUNT: usize = 3;
/// The topic of the valid programs that are too simple to have any feature.
pub(super) const BASIC_TOPIC: &str = "basics";
/// Most calculators get some rotations wrong, so these are kept out of every other topic.
const ROTATES_TOPIC: &str = "rotates";
pub(super) const STORED_TOPIC: &str = "stored tests";
pub(super) const DAMAGED_TOPIC: &str = "damaged programs";

pub(crate) struct TestPlan {
    pub course: Course,
    pub tests: Vec<StoredTest>,
    /// Whether a stored test counts even if the course is silent or advcalc disagrees with it.
    pub trusts_tests: bool,
    pub random_programs: usize,
    pub seed: u64,
    pub waivers: Waivers,
}

pub(crate) struct Exam {
    pub course: Course,
    pub seed: u64,
    /// The trivial programs that show how the compiler must be called, and whether it works at all.
    pub probes: Vec<Case>,
    pub(super) entries: Vec<ExamEntry>,
    /// The notices about the stored tests that cannot be run.
    pub(super) notices: Vec<Notice>,
    pub(super) waivers: Waivers,
    /// All the topics of the course, including those that this exam has no program for.
    pub(super) course_topics: BTreeSet<&'static str>,
}

pub(super) struct ExamEntry {
    pub case: Case,
    pub origin: Origin,
    /// The topic that the entry counts towards, or `None` if it carries no marks.
    pub topic: Option<&'static str>,
    /// For an invalid program, the index of its valid counterpart, which comes earlier. Rejecting
    /// an invalid program earns nothing unless the counterpart is accepted.
    pub counterpart: Option<usize>,
}

pub(super) enum Origin {
    Stored(Box<CheckedTest>),
    Sample,
    /// The random program with this number.
    Random(usize),
    /// A valid program that is run only as a counterpart.
    Corrected,
    Planted(Box<PlantedError>),
    /// A random program in which one token was changed.
    Damaged,
}

impl ExamEntry {
    /// Returns the topic that the entry counts towards. `frequency` tells in how many of the exam's
    /// programs a feature occurs.
    ///
    /// A valid program has features from many topics. It counts only towards that of its rarest
    /// feature, so that a bug in something rare does not cost marks for the basics too.
    fn choose_topic(&self, frequency: &BTreeMap<Feature, usize>) -> Option<&'static str> {
        let features = || self.case.features.keys();
        Some(match &self.origin {
            Origin::Corrected => return None,
            Origin::Stored(test) => return test.unspecified.is_none().then_some(STORED_TOPIC),
            Origin::Planted(error) => error.kind.topic,
            _ if features().any(|feature| feature.topic == ROTATES_TOPIC) => ROTATES_TOPIC,
            Origin::Damaged => DAMAGED_TOPIC,
            Origin::Sample | Origin::Random(_) => features()
                .min_by_key(|feature| frequency.get(feature))
                .map_or(BASIC_TOPIC, |feature| feature.topic),
        })
    }

    /// Returns the ids of the findings that the entry tests for.
    fn ids(&self, course: Course) -> Vec<String> {
        let mut ids = Vec::from_iter(self.case.features.keys().map(|feature| feature.id()));
        ids.extend(self.case.error_code.map(|_| INVALID_ID.into()));
        match &self.origin {
            Origin::Stored(test) => {
                ids.extend(test.heading.iter().map(|heading| heading.id.clone()))
            }
            Origin::Planted(error) => {
                let families = course.error_families().filter(|family| family.has(error.kind));
                let placement = error.placement.map(|placement| placement.family.id());
                let has_rest =
                    course.with_trailing_error(&self.case.program).map(|_| IGNORED_REST_ID);
                let own = families.map(|family| family.id).chain(placement).chain(has_rest);
                ids.extend(own.chain([error.kind.name]).map(String::from));
                ids.push(slug(error.kind.topic));
            }
            Origin::Corrected => ids.push(INVALID_ID.into()),
            Origin::Damaged => ids.push(slug(DAMAGED_TOPIC)),
            _ => {}
        }
        ids
    }
}

impl Exam {
    /// Sets the exam. Returns an error if a waiver names no finding.
    pub fn new(plan: TestPlan) -> Result<Self, String> {
        let TestPlan { course, tests, trusts_tests, random_programs, seed, waivers } = plan;
        let samples = course.samples();
        let features = samples.iter().flat_map(|sample| sample.features.keys());
        let mut course_topics = BTreeSet::from([BASIC_TOPIC, STORED_TOPIC, DAMAGED_TOPIC]);
        course_topics.extend(features.map(|feature| feature.topic).chain(course.error_topics()));
        let probes = samples[..PROBE_COUNT].to_vec();
        let mut exam = Self {
            course,
            seed,
            probes,
            entries: Vec::new(),
            notices: Vec::new(),
            waivers,
            course_topics,
        };
        let uses_catalogue = tests.is_empty() || random_programs > 0;
        exam.add_stored(tests, trusts_tests);
        let stored_count = exam.entries.len();
        // A waiver is checked against the whole catalogue, even if only stored tests are run.
        if uses_catalogue || !exam.waivers.is_empty() {
            exam.add_generated(samples, random_programs);
        }
        exam.choose_topics();
        exam.apply_waivers(if uses_catalogue { usize::MAX } else { stored_count })?;
        Ok(exam)
    }

    fn add(&mut self, case: Case, origin: Origin, counterpart: Option<usize>) -> usize {
        self.entries.push(ExamEntry { case, origin, topic: None, counterpart });
        self.entries.len() - 1
    }

    fn add_stored(&mut self, tests: Vec<StoredTest>, is_trusted: bool) {
        let course = self.course;
        // A stored invalid program has no corrected form, so a probe stands in for it.
        let mut probe = None;
        for checked in Cores::all().map(tests, |test| stored::check(course, test, is_trusted)) {
            match checked {
                Ok(test) => {
                    let counterpart = test.case.error_code.map(|_| {
                        *probe.get_or_insert_with(|| {
                            self.add(self.probes[0].clone(), Origin::Corrected, None)
                        })
                    });
                    self.add(test.case.clone(), Origin::Stored(test.into()), counterpart);
                }
                Err(notice) => self.notices.push(notice),
            }
        }
    }

    fn add_generated(&mut self, samples: Vec<Case>, count: usize) {
        let Self { course, seed, .. } = *self;
        let mut valid = FxHashMap::default();
        for sample in samples {
            valid.insert(sample.program.clone(), self.add(sample, Origin::Sample, None));
        }
        let random = Cores::all().map((0..count).collect(), |number| {
            let case = course.random_case(seed, number, |_| true)?;
            let is_damaged = number < count / 2;
            let damaged = is_damaged.then(|| course.damaged_case(&case.program, seed, number));
            Some((number, case, damaged.flatten()))
        });
        let mut all_damaged = Vec::new();
        for (number, case, damaged) in random.into_iter().flatten() {
            let index = self.add(case, Origin::Random(number), None);
            all_damaged.extend(damaged.map(|damaged| (damaged, index)));
        }
        let errors = course.planted_errors();
        for PlantedError { fixed, .. } in &errors {
            valid
                .entry(fixed.program.clone())
                .or_insert_with(|| self.add(fixed.clone(), Origin::Corrected, None));
        }
        for error in errors {
            let counterpart = valid.get(&error.fixed.program).copied();
            self.add(error.invalid.clone(), Origin::Planted(error.into()), counterpart);
        }
        for (damaged, index) in all_damaged {
            self.add(damaged, Origin::Damaged, Some(index));
        }
    }

    fn choose_topics(&mut self) {
        let mut frequency = BTreeMap::new();
        let valid = self
            .entries
            .iter()
            .filter(|entry| matches!(entry.origin, Origin::Sample | Origin::Random(_)));
        for &feature in valid.flat_map(|entry| entry.case.features.keys()) {
            *frequency.entry(feature).or_default() += 1;
        }
        self.entries.iter_mut().for_each(|entry| entry.topic = entry.choose_topic(&frequency));
    }

    /// Keeps those of the first `count` entries that are not waived, and whose counterpart is not.
    fn apply_waivers(&mut self, count: usize) -> Result<(), String> {
        if self.waivers.is_empty() {
            return Ok(());
        }
        let course = self.course;
        let ids = Cores::all().map(self.entries.iter().collect(), |entry| entry.ids(course));
        self.waivers.check(ids.iter().flatten().map(String::as_str))?;
        let mut new_indices: Vec<Option<usize>> = Vec::new();
        for (entry, ids) in std::mem::take(&mut self.entries).into_iter().zip(ids).take(count) {
            let counterpart = entry.counterpart.map(|index| new_indices[index]);
            let is_kept = counterpart != Some(None) && !self.waivers.cover(&ids);
            new_indices.push(is_kept.then_some(self.entries.len()));
            self.entries.extend(
                is_kept.then_some(ExamEntry { counterpart: counterpart.flatten(), ..entry }),
            );
        }
        Ok(())
    }
}

impl Hash for Exam {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for entry in &self.entries {
            (&entry.case.program, &entry.case.expectation, entry.topic).hash(hasher);
        }
        self.waivers.0.hash(hasher);
    }
}
