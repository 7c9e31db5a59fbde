//! Computes a compiler's score from its results in the [exam](super::exam).
//!
//! Each program's credit depends only on its own result and on its counterpart's. So a further bug
//! can only lower the score.

use std::collections::BTreeMap;

use super::exam::{BASIC_TOPIC, Exam, STORED_TOPIC};
use super::harness::CaseOutcome;
use crate::diagnostics::{Speller, quoted};

/// The topic that counts the programs which pass without a workaround for a contract violation.
const CONTRACT_TOPIC: &str = "the contract";
/// The topics that nearly every program needs.
const BASIC_TOPICS: [&str; 8] = [
    BASIC_TOPIC,
    STORED_TOPIC,
    "arithmetic",
    "precedence",
    "variables",
    "conditions",
    "loops",
    "functions",
];
/// The topics of valid programs that are rare or extreme.
const MINOR_TOPICS: [&str; 6] =
    ["layout", "names", "sizes", "rotates", "comments", "lexical rules"];

#[derive(Clone, Copy, Default)]
pub(crate) struct PassCount {
    pub passed: usize,
    pub tried: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct TopicMarks {
    pub count: PassCount,
    pub weight: f64,
}

/// The results for the whole exam, and for each topic. A topic is a group of related features or
/// errors, such as "precedence", and a program can have several.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    pub exam: PassCount,
    pub topics: BTreeMap<&'static str, TopicMarks>,
}

impl PassCount {
    pub(super) fn add(&mut self, has_passed: bool) {
        self.tried += 1;
        self.passed += usize::from(has_passed);
    }
}

impl Marks {
    /// Returns the marks of a compiler that has not run any of the exam, with the default weights.
    pub fn blank(exam: &Exam) -> Self {
        let mut marks = Self::default();
        for entry in &exam.entries {
            let topics = entry.topics();
            if topics.is_empty() {
                continue;
            }
            marks.exam.tried += 1;
            for topic in topics.into_iter().chain([CONTRACT_TOPIC]) {
                let weight = match topic {
                    _ if BASIC_TOPICS.contains(&topic) => 4.0,
                    _ if MINOR_TOPICS.contains(&topic) => 1.0,
                    _ if entry.case.error_code.is_some() && topic != CONTRACT_TOPIC => 1.0,
                    _ => 2.0,
                };
                let blank = TopicMarks { count: PassCount::default(), weight };
                marks.topics.entry(topic).or_insert(blank).count.tried += 1;
            }
        }
        marks
    }

    /// Returns an error if the exam has no such topic.
    pub fn set_weight(&mut self, topic: &str, weight: f64) -> Result<(), String> {
        let own = self.topics.iter_mut().find(|(own, _)| own.eq_ignore_ascii_case(topic));
        if let Some((_, marks)) = own {
            marks.weight = weight;
            return Ok(());
        }
        let advice = match Speller::default().closest(topic, self.topics.keys().copied()) {
            Some(similar) => format!("did you mean `{similar}`?"),
            None => format!(
                "its topics are: {}",
                Vec::from_iter(self.topics.keys().copied()).join(", ")
            ),
        };
        Err(format!("this exam has no topic {}; {advice}", quoted(topic)))
    }

    /// Gives credit for the outcomes, which are in the order of the exam's entries.
    pub(super) fn credit(&mut self, exam: &Exam, outcomes: &[CaseOutcome]) {
        for (entry, outcome) in exam.entries.iter().zip(outcomes) {
            let CaseOutcome::Passed { violations } = outcome else { continue };
            let topics = entry.topics();
            if topics.is_empty()
                || entry.counterpart.is_some_and(|index| !outcomes[index].is_accepted())
            {
                continue;
            }
            self.exam.passed += 1;
            let keeps_contract = exam.waivers.cover_each(violations);
            for topic in topics.into_iter().chain(keeps_contract.then_some(CONTRACT_TOPIC)) {
                self.topics.entry(topic).and_modify(|marks| marks.count.passed += 1);
            }
        }
    }

    pub fn total_weight(&self) -> f64 {
        self.topics.values().map(|topic| topic.weight).sum()
    }

    /// Returns the points that a topic has earned, and the most that it can earn, out of 100.
    pub fn points(&self, TopicMarks { count, weight }: &TopicMarks) -> [f64; 2] {
        let maximum = 100.0 * weight / self.total_weight();
        [maximum * count.passed as f64 / count.tried as f64, maximum]
    }

    /// Returns the weighted mean of the topics' pass rates, from 0 to 100, with two decimals.
    pub fn score(&self) -> f64 {
        let earned = self.topics.values().fold(0.0, |sum, topic| sum + self.points(topic)[0]);
        let has_failure =
            |topic: &TopicMarks| topic.weight > 0.0 && topic.count.passed < topic.count.tried;
        // Rounding must not make a failure look like full marks.
        let most = if self.topics.values().any(has_failure) { 99.99 } else { 100.0 };
        ((earned * 100.0).round() / 100.0).min(most)
    }
}
