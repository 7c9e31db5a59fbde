//! Computes a compiler's score from its results in the [exam](super::exam).
//!
//! Each program's credit depends only on its own result and on its counterpart's. So a further bug
//! can only lower the score.

use std::collections::BTreeMap;

use super::exam::{BASIC_TOPIC, Exam, STORED_TOPIC};
use super::harness::CaseOutcome;
use crate::diagnostics::{Speller, quoted};

/// The topic in which a program fails if it has passed only with a workaround for a contract
/// violation. It has all the programs, so that each weighs less here than in its own topic, and a
/// bug that hides a violation still lowers the score.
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
/// errors, such as "precedence".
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
    /// Returns the marks of a compiler that has not run any of the exam. `weights` replace the
    /// default weights of their topics.
    pub fn blank(exam: &Exam, weights: &BTreeMap<&str, f64>) -> Self {
        let mut marks = Self::default();
        for entry in &exam.entries {
            let Some(topic) = entry.topic else { continue };
            marks.exam.tried += 1;
            let default = match topic {
                _ if BASIC_TOPICS.contains(&topic) => 4.0,
                _ if MINOR_TOPICS.contains(&topic) || entry.case.error_code.is_some() => 1.0,
                _ => 2.0,
            };
            let mut add = |topic, default| {
                let blank = TopicMarks {
                    count: PassCount::default(),
                    weight: *weights.get(topic).unwrap_or(&default),
                };
                let own = marks.topics.entry(topic).or_insert(blank);
                own.count.tried += 1;
                own.weight
            };
            // A topic without weight must not cost marks through the contract.
            if add(topic, default) > 0.0 {
                add(CONTRACT_TOPIC, 2.0);
            }
        }
        marks
    }

    /// Returns the course's topic with this name, in either case, or else a message.
    pub fn topic_named(exam: &Exam, name: &str) -> Result<&'static str, String> {
        let topics = || exam.course_topics.iter().copied().chain([CONTRACT_TOPIC]);
        topics().find(|topic| topic.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let advice = match Speller::default().closest(name, topics()) {
                Some(similar) => format!("did you mean `{similar}`?"),
                None => format!("the topics are: {}", Vec::from_iter(topics()).join(", ")),
            };
            format!("there is no topic {}; {advice}", quoted(name))
        })
    }

    /// Gives credit for the outcomes, which are in the order of the exam's entries.
    pub(super) fn credit(&mut self, exam: &Exam, outcomes: &[CaseOutcome]) {
        let mut violating = 0;
        for (entry, outcome) in exam.entries.iter().zip(outcomes) {
            let (Some(topic), CaseOutcome::Passed { violations }) = (entry.topic, outcome) else {
                continue;
            };
            let Some(own) = self.topics.get_mut(topic) else { continue };
            if entry.counterpart.is_none_or(|index| outcomes[index].is_accepted()) {
                self.exam.passed += 1;
                own.count.passed += 1;
                violating += usize::from(own.weight > 0.0 && !exam.waivers.cover_each(violations));
            }
        }
        // A compiler that passes nothing has not shown that it keeps the contract.
        if let Some(contract) = self.topics.get_mut(CONTRACT_TOPIC).filter(|_| self.exam.passed > 0)
        {
            contract.count.passed = contract.count.tried - violating;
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
