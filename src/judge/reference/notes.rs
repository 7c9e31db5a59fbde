//! Collects features and unspecified behaviour while a program is assessed, and detects the
//! features that all the languages share.

use std::collections::BTreeSet;

use super::{Assessment, Expectation, Feature, Features, feature};
use crate::diagnostics::Diagnostic;

#[derive(Default)]
pub(crate) struct Notes {
    features: Features,
    unspecified: Option<&'static str>,
}

impl Notes {
    pub fn add(&mut self, feature: Feature) {
        self.features.insert(feature, 1);
    }

    pub fn add_if(&mut self, is_present: bool, feature: Feature) {
        if is_present {
            self.add(feature);
        }
    }

    /// Records a feature with a size, if the size exceeds `threshold`. Ordinary sizes are left out
    /// so that the judge does not blame a failure on them by coincidence.
    pub fn add_size(&mut self, feature: Feature, size: usize, threshold: usize) {
        if size > threshold {
            let greatest = self.features.entry(feature).or_default();
            *greatest = size.max(*greatest);
        }
    }

    /// Records that the program depends on unspecified behaviour. Only the first one is kept.
    pub fn unspecified(&mut self, behaviour: &'static str) {
        self.unspecified.get_or_insert(behaviour);
    }

    pub fn unspecified_if(&mut self, is_present: bool, behaviour: &'static str) {
        if is_present {
            self.unspecified(behaviour);
        }
    }

    /// Runs `scan`, but keeps only the features that it records. This is for invalid programs,
    /// whose errors can look like unspecified behaviour.
    pub fn only_features(&mut self, scan: impl FnOnce(&mut Self)) {
        let unspecified = self.unspecified;
        scan(self);
        self.unspecified = unspecified;
    }

    pub fn finish(self, expectation: Option<Expectation>, errors: Vec<Diagnostic>) -> Assessment {
        let Self { features, unspecified } = self;
        Assessment { features, unspecified, needs_extension: false, expectation, errors }
    }

    pub fn lines(&mut self, text: &[u8]) {
        let lengths = text.split(|&byte| byte == b'\n').map(<[u8]>::len);
        self.add_size(feature::LINE_LENGTH, lengths.max().unwrap_or(0), 40);
        self.add_size(feature::LINE_COUNT, text.split_inclusive(|&byte| byte == b'\n').count(), 24);
        self.add_if(!text.ends_with(b"\n"), feature::NO_LAST_LINE_FEED);
    }

    /// Records the nesting depth of brackets, given the text of each token.
    pub fn nesting<'a>(&mut self, tokens: impl Iterator<Item = &'a [u8]>) {
        let mut depth = 0usize;
        for token in tokens {
            match token {
                b"(" | b"[" => depth += 1,
                b")" | b"]" => depth = depth.saturating_sub(1),
                _ => continue,
            }
            self.add_size(feature::NESTING, depth, 2);
        }
    }

    /// Records the features of the names that the program defines. `reserved` lists the reserved
    /// words, and `target_names` the names that generated code may use, separated by spaces.
    pub fn names(&mut self, names: BTreeSet<&[u8]>, reserved: &str, target_names: &str) {
        self.add_size(feature::NAME_COUNT, names.len(), 8);
        for name in &names {
            let lower_case = name.to_ascii_lowercase();
            let is_prefix = |token: &str| lower_case.starts_with(token.as_bytes());
            let is_target_name =
                target_names.split(' ').any(|token| token.as_bytes() == lower_case);
            self.add_size(feature::NAME_LENGTH, name.len(), 4);
            self.add_if(lower_case != *name, feature::CAPITALS);
            self.add_if(reserved.split(' ').any(is_prefix), feature::NAME_LIKE_KEYWORD);
            let is_inside = |token: &str| {
                memchr::memmem::rfind(&lower_case, token.as_bytes()).is_some_and(|start| start > 0)
            };
            self.add_if(reserved.split(' ').any(is_inside), feature::KEYWORD_IN_NAME);
            self.add_if(is_target_name, feature::NAME_OF_TARGET);
        }
        // In sorted order, the names that share the longest prefix are neighbours.
        for (first, second) in names.iter().zip(names.iter().skip(1)) {
            let shared =
                first.iter().zip(*second).take_while(|(left, right)| left == right).count();
            self.add_if(shared == first.len(), feature::NAME_IN_NAME);
            self.add_size(feature::SHARED_START, shared, 0);
        }
        let collide_as = |form: fn(&[u8]) -> Vec<u8>| {
            names.iter().map(|name| form(name)).collect::<BTreeSet<_>>().len() < names.len()
        };
        self.add_if(collide_as(<[u8]>::to_ascii_lowercase), feature::NAMES_BY_CASE);
        self.add_if(collide_as(sorted), feature::SAME_LETTERS);
    }

    /// Records how a binary operator combines with an operand, given their precedences. `operand`
    /// is `None` unless the operand is a binary operation without parentheses.
    pub fn add_precedence_pair(&mut self, own: u8, operand: Option<u8>) {
        match operand {
            Some(operand) if operand == own => self.add(feature::CHAIN),
            Some(_) => self.add(feature::PRECEDENCE),
            None => {}
        }
    }
}

fn sorted(name: &[u8]) -> Vec<u8> {
    let mut letters = name.to_vec();
    letters.sort_unstable();
    letters
}
