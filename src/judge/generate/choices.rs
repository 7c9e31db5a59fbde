//! The sequence of choices from which a program is generated.
//!
//! A generator does not draw random numbers itself. It asks for choices, which are either drawn and
//! recorded, or replayed from a record. Every record produces a program, and lower numbers
//! generally stand for simpler choices. So a program can be shrunk by simplifying its record, and
//! it stays well-formed. Hypothesis reduces test cases in a similar way.

use std::ops::RangeInclusive;

use fastrand::Rng;

/// The choices for one part of a program, such as a statement. Records form a tree, so removing one
/// part does not change the meaning of the choices after it.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct ChoiceRecord {
    label: &'static str,
    numbers: Vec<u64>,
    parts: Vec<ChoiceRecord>,
}

pub(super) struct Choices {
    /// The source of random numbers, or `None` during a replay.
    random: Option<Rng>,
    current: OpenPart,
    outer: Vec<OpenPart>,
}

#[derive(Default)]
struct OpenPart {
    made: ChoiceRecord,
    to_replay: ChoiceRecord,
}

impl Choices {
    pub fn random(seed: u64) -> Self {
        Self { random: Some(Rng::with_seed(seed)), current: OpenPart::default(), outer: Vec::new() }
    }

    pub fn replaying(record: ChoiceRecord) -> Self {
        let current = OpenPart { made: ChoiceRecord::default(), to_replay: record };
        Self { random: None, current, outer: Vec::new() }
    }

    pub fn into_record(self) -> ChoiceRecord {
        self.current.made
    }

    /// Returns the random number generator, or `None` during a replay. It is for decisions that
    /// only weight later choices, and so need not be recorded.
    pub fn unrecorded(&mut self) -> Option<&mut Rng> {
        self.random.as_mut()
    }

    /// Makes and records one choice. When generating, the result comes from `draw`. In a replay, it
    /// is the recorded number if there is one and it `fits`, and otherwise `simplest`.
    pub fn choose(
        &mut self,
        draw: impl FnOnce(&mut Rng) -> u64,
        fits: impl Fn(u64) -> bool,
        simplest: u64,
    ) -> u64 {
        let OpenPart { made, to_replay } = &mut self.current;
        let recorded = to_replay.numbers.get(made.numbers.len()).copied();
        let number = match &mut self.random {
            Some(random) => draw(random),
            None => recorded.filter(|&number| fits(number)).unwrap_or(simplest),
        };
        made.numbers.push(number);
        number
    }

    pub fn up_to(&mut self, largest: u64) -> u64 {
        self.choose(|random| random.u64(..=largest), |number| number <= largest, 0)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.up_to(limit.saturating_sub(1) as u64) as usize
    }

    /// Picks an option. The first should be the simplest. Repeating an option makes it likelier.
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Returns `true` with a probability of 1 in `count`. Shrinking moves towards `false`.
    pub fn one_in(&mut self, count: u64) -> bool {
        self.choose(|random| (random.u64(..count) == 0).into(), |number| number <= 1, 0) == 1
    }

    /// Returns `false` with a probability of 1 in `count`. Shrinking moves towards `false`.
    pub fn usually(&mut self, count: u64) -> bool {
        self.choose(|random| (random.u64(..count) != 0).into(), |number| number <= 1, 0) == 1
    }

    /// Picks a key, and returns its index. The key itself is recorded, so the choice keeps its
    /// meaning when shrinking adds or removes other keys.
    pub fn among(&mut self, keys: &[u64]) -> Option<usize> {
        let draw = |random: &mut Rng| keys[random.u64(..keys.len() as u64) as usize];
        let key = self.choose(draw, |key| keys.contains(&key), *keys.first()?);
        keys.iter().position(|&other| other == key)
    }

    fn open(&mut self, label: &'static str) {
        let waiting = &mut self.current.to_replay.parts;
        let to_replay =
            waiting.iter().position(|part| part.label == label).map(|next| waiting.remove(next));
        let part = OpenPart {
            made: ChoiceRecord { label, ..ChoiceRecord::default() },
            to_replay: to_replay.unwrap_or_default(),
        };
        self.outer.push(std::mem::replace(&mut self.current, part));
    }

    fn close(&mut self) {
        let part = std::mem::replace(&mut self.current, self.outer.pop().unwrap_or_default());
        self.current.made.parts.push(part.made);
    }
}

/// A generator, which can group its choices into parts.
pub(super) trait MakesChoices: Sized {
    fn choices(&mut self) -> &mut Choices;

    /// Records the choices of `write` as one part. Shrinking may remove the part, or replace it
    /// with a nested part that has the same label.
    fn part<T>(&mut self, label: &'static str, write: impl FnOnce(&mut Self) -> T) -> T {
        self.choices().open(label);
        let written = write(self);
        self.choices().close();
        written
    }

    /// Generates a random number of parts. A replay generates as many as remain in the record.
    fn list<T>(
        &mut self,
        label: &'static str,
        count: RangeInclusive<u32>,
        mut write: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        self.part("list", |writer| {
            let choices = writer.choices();
            let kept = choices.current.to_replay.parts.len() as u32;
            let count = choices.random.as_mut().map_or(kept, |random| random.u32(count));
            (0..count).map(|_| writer.part(label, &mut write)).collect()
        })
    }
}

impl ChoiceRecord {
    /// Returns the records that differ by one simplification: first by a removed part, then by a
    /// part replaced with a nested one, and then by a lower number.
    pub fn simplifications(&self) -> Vec<ChoiceRecord> {
        [Self::with_fewer_parts, Self::inner_parts, Self::with_lower_numbers]
            .into_iter()
            .flat_map(|change| self.changed_anywhere(change))
            .collect()
    }

    fn changed_anywhere(&self, change: fn(&Self) -> Vec<Self>) -> Vec<Self> {
        let mut records = change(self);
        for (index, part) in self.parts.iter().enumerate() {
            for changed in part.changed_anywhere(change) {
                let mut record = self.clone();
                record.parts[index] = changed;
                records.push(record);
            }
        }
        records
    }

    fn with_fewer_parts(&self) -> Vec<Self> {
        let without = |index| {
            let mut record = self.clone();
            record.parts.remove(index);
            record
        };
        (0..self.parts.len()).rev().map(without).collect()
    }

    /// Returns the outermost nested parts that have this part's label, and so could replace it.
    fn inner_parts(&self) -> Vec<Self> {
        let mut found = Vec::new();
        let mut unsearched: Vec<&Self> = self.parts.iter().collect();
        while let Some(part) = unsearched.pop() {
            if part.label == self.label {
                found.push(part.clone());
            } else {
                unsearched.extend(&part.parts);
            }
        }
        found
    }

    fn with_lower_numbers(&self) -> Vec<Self> {
        let mut records = Vec::new();
        for (index, &number) in self.numbers.iter().enumerate() {
            let mut lower = vec![0, 1, number / 2, number.saturating_sub(1)];
            lower.retain(|&lower| lower < number);
            lower.dedup();
            records.extend(lower.into_iter().map(|lower| {
                let mut record = self.clone();
                record.numbers[index] = lower;
                record
            }));
        }
        records
    }
}

#[cfg(test)]
mod tests {
    use super::{ChoiceRecord, Choices, MakesChoices};

    impl MakesChoices for Choices {
        fn choices(&mut self) -> &mut Choices {
            self
        }
    }

    fn rows(mut choices: Choices) -> (Vec<[u64; 2]>, ChoiceRecord) {
        let rows = choices.list("row", 5..=5, |row| [row.up_to(999), row.up_to(999)]);
        (rows, choices.into_record())
    }

    #[test]
    fn replaying_a_record_repeats_the_choices() {
        let (drawn, record) = rows(Choices::random(1));
        assert_eq!(rows(Choices::replaying(record)).0, drawn);
    }

    #[test]
    fn dropping_a_part_leaves_the_others_as_they_were() {
        let (drawn, record) = rows(Choices::random(1));
        let replay = |record| rows(Choices::replaying(record)).0;
        let simpler: Vec<_> = record.simplifications().into_iter().map(replay).collect();
        assert!(simpler.contains(&[&drawn[..1], &drawn[2..]].concat()));
        assert!(simpler.contains(&Vec::new()));
    }
}
