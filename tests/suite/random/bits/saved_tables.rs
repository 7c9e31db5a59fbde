//! This test saves random tables with the crate `csv`, in the many ways that programs do.

use csv::{QuoteStyle, Terminator, WriterBuilder};

use crate::random::seeds;
use crate::support::{Folder, in_parallel};

const TEXT_PIECES: [&str; 14] =
    ["a", "7", " ", ",", ";", "\t", "\"", "\n", "\r\n", "#1", "é", "'", "1,5", "|"];
const BAD_CELLS: [&str; 9] =
    ["", "1.5", "1,500", "2 000", "#N/A", "#SPILL!", "#####", "ff", "1E+11"];

/// Returns a table that has the inputs `x` and `y`, and their values up to its bad row, if any.
fn table(random: &mut fastrand::Rng) -> (Vec<Vec<String>>, String, Option<usize>) {
    let mut header =
        Vec::from_iter((0..random.usize(..4)).map(|number| {
            format!("Column{}{number}", random.choice([" #", "\n", ", ", ""]).unwrap())
        }));
    header
        .extend([["x", "X"], ["y", "Y"]].map(|spellings| random.choice(spellings).unwrap().into()));
    random.shuffle(&mut header);
    let columns = ["x", "y"]
        .map(|name| header.iter().position(|cell| cell.eq_ignore_ascii_case(name)).unwrap());
    let title = vec!["Results, \"final\"".to_owned()];
    let mut rows =
        Vec::from_iter(std::iter::repeat_n(title, random.usize(..3)).chain([header.clone()]));
    // A long table has rows that arrive in two reads.
    let count = if random.u8(..8) == 0 { 9_000 } else { 12 };
    let (mut expected, mut bad_row) = (String::new(), None);
    for remaining in (0..count).rev() {
        let mut text = || {
            String::from_iter((0..random.usize(..5)).map(|_| random.choice(TEXT_PIECES).unwrap()))
        };
        let mut row = Vec::from_iter(header.iter().map(|_| text() + "."));
        let values = columns.map(|_| random.i64(..) >> random.u32(..64));
        columns.iter().zip(values).for_each(|(&column, value)| row[column] = value.to_string());
        if remaining == 1 && random.bool() {
            row[random.choice(columns).unwrap()] = random.choice(BAD_CELLS).unwrap().into();
            bad_row = Some(rows.len());
        } else if bad_row.is_none() {
            expected += &format!("{} {}\n", values[0], values[1]);
        }
        rows.push(row);
    }
    (rows, expected, bad_row)
}

#[test]
fn a_table_is_read_however_it_is_saved() {
    in_parallel(seeds(100, 400), |seed| {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (rows, expected, bad_row) = table(random);
        let mut writer = WriterBuilder::new()
            .flexible(true)
            .delimiter(random.choice(*b",;\t").unwrap())
            .terminator(
                random
                    .choice([Terminator::CRLF, Terminator::Any(b'\n'), Terminator::Any(b'\r')])
                    .unwrap(),
            )
            .quote_style(
                random
                    .choice([QuoteStyle::Always, QuoteStyle::Necessary, QuoteStyle::NonNumeric])
                    .unwrap(),
            )
            .from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let marked = format!("\u{FEFF}{text}");
        let bytes: Vec<u8> = match random.u8(..4) {
            0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => marked.into(),
            2 => text.chars().map(|character| character as u8).collect(),
            _ => text.clone().into(),
        };
        let finished = Folder::new().reading(bytes).shell("advcalc bits --each x,y x y");
        assert!(finished.text() == expected, "seed {seed}: {text:.600}\n{}", finished.errors);
        let line = bad_row.map(|row| 1 + row + rows[..row].concat().concat().matches('\n').count());
        match line {
            Some(line) => _ = finished.exits(1).reports(&format!("row {line}: the field for")),
            // By chance, a line inside a cell can be a valid row.
            None if finished.errors.contains("a line that looks like a row") => {
                _ = finished.exits(0)
            }
            None => _ = finished.exits(0).silently(),
        }
    });
}
