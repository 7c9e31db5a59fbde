//! Reads the teacher's weights for the exam's topics (`--weights`).

use std::collections::BTreeMap;
use std::path::Path;

use crate::cli::{Failure, input};
use crate::diagnostics::quoted;
use crate::judge::{Exam, Marks};

/// The largest weight. It keeps the sum of the weights finite.
const MAX_WEIGHT: f64 = 1e9;

/// Returns the marks before any program has run, with the weights from the file if there is one.
pub(super) fn blank_marks(exam: &Exam, file: Option<&Path>) -> Result<Marks, Failure> {
    let Some(file) = file else { return Ok(Marks::blank(exam, &BTreeMap::new())) };
    let in_file = |message| Failure::Usage(format!("{}: {message}", file.display()));
    let marks =
        Marks::blank(exam, &weights(exam, input::read_source(file)?.text()).map_err(in_file)?);
    if marks.total_weight() == 0.0 && marks.exam.tried > 0 {
        return Err(in_file("at least one topic of programs needs a weight above 0".into()));
    }
    Ok(marks)
}

/// Parses the `topic,weight` rows. Blank rows, comments and a header are skipped.
fn weights(exam: &Exam, text: &[u8]) -> Result<BTreeMap<&'static str, f64>, String> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).trim(csv::Trim::All).comment(Some(b'#'));
    let mut weights = BTreeMap::new();
    for row in reader.from_reader(text).into_records() {
        let row = row.map_err(|error| error.to_string())?;
        let on_line =
            |message| format!("line {}: {message}", row.position().map_or(0, csv::Position::line));
        let cells = Vec::from_iter(row.iter().filter(|cell| !cell.is_empty()));
        let (topic, weight) = match cells[..] {
            [] => continue,
            [first, _] if first.eq_ignore_ascii_case("topic") => continue,
            [topic, weight] => (topic, weight),
            _ => {
                return Err(on_line(
                    "a row must be a topic, a comma and a weight, as in `names,2.5`".into(),
                ));
            }
        };
        let number = weight.parse().ok().filter(|number| (0.0..=MAX_WEIGHT).contains(number));
        let number = number.ok_or_else(|| {
            on_line(format!(
                "the weight {} is not a number from 0 up, such as `2.5`",
                quoted(weight)
            ))
        })?;
        if weights.insert(Marks::topic_named(exam, topic).map_err(on_line)?, number).is_some() {
            return Err(on_line(format!("the topic {} already has a weight", quoted(topic))));
        }
    }
    if weights.is_empty() { Err("there is no `topic,weight` row".into()) } else { Ok(weights) }
}
