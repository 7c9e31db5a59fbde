//! The page's data for the optimiser's passes over a function. Each step is stored as a diff from
//! the previous one.

use serde_json::{Value, json};
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::data::PlaceEncoder;
use crate::listing::Listing;
use crate::opt::{History, Pass};

pub(super) fn steps(history: &History, places: &PlaceEncoder) -> Value {
    let step = |(Pass { name, summary }, before, after)| json!({ "pass": name, "summary": summary, "edits": edits(before, after, places) });
    json!({
        "name": &*history.function.in_code,
        "start": places.runs(&Vec::from_iter(history.start.lines())),
        "steps": Value::from_iter(history.changes().map(step)),
    })
}

/// Returns the diff as a list of `[start, count, runs]`, in which `runs` replace `count` old lines
/// from index `start`.
fn edits(before: &Listing, after: &Listing, places: &PlaceEncoder) -> Value {
    let [before, after] = [before, after].map(|listing| Vec::from_iter(listing.lines()));
    let changes = capture_diff_slices(Algorithm::Myers, &before, &after);
    let changes = changes.iter().map(|change| change.as_tag_tuple());
    changes
        .filter(|(tag, ..)| *tag != DiffTag::Equal)
        .map(|(_, old, new)| json!([old.start, old.len(), places.runs(&after[new])]))
        .collect()
}
