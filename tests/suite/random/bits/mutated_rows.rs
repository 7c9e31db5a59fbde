//! This test mutates the input of `--each`, and compares advcalc with a simple implementation of
//! the rules in `docs/bits.md`.

use super::expression::Type;
use super::joined;
use crate::random::mutation::try_mutants;
use crate::support::{Folder, quick_or_full};

const SAMPLES: [&str; 6] = [
    "5 3\n\n# a remark\n0x10,-1 # another\n\t+0b11 ; 0o7;\n,,\n-128, 255",
    "\u{FEFF}y,x\r\n3,5\r\n0XfF,0B1_0\r\n127,007\r\n",
    "# a dump\rx;y\r1_0;0O17\r-0x80;+0\r",
    "x y\n1,2\n# N/A\n#REF!,4\n",
    "65535 -32768\n4294967295 -2147483648\n65536 4294967296\n",
    "18446744073709551615 -9223372036854775808\n0xffff_ffff_ffff_ffff 1\n",
];
const SPREADSHEET_ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"];

fn number(field: &str, of: Type) -> Option<i128> {
    let sign = if field.starts_with('-') { -1 } else { 1 };
    let literal = field.strip_prefix(['-', '+']).unwrap_or(field).to_ascii_lowercase();
    let (radix, digits) = [(16, "0x"), (8, "0o"), (2, "0b"), (10, "")]
        .into_iter()
        .find_map(|(radix, prefix)| Some((radix, literal.strip_prefix(prefix)?)))?;
    let is_group =
        |group: &str| !group.is_empty() && group.chars().all(|each| each.is_digit(radix));
    if !digits.split('_').all(is_group) {
        return None;
    }
    let value = sign * i128::from_str_radix(&digits.replace('_', ""), radix).ok()?;
    (-(1 << (of.width - 1))..1 << of.width).contains(&value).then(|| of.wrap(value))
}

/// Returns the fields of a row, or `None` if a field is empty or is a spreadsheet's error value.
fn fields(row: &str) -> Option<Vec<&str>> {
    const WHITESPACE: [char; 3] = [' ', '\t', '\r'];
    const SEPARATORS: [char; 2] = [',', ';'];
    let (data, comment) = row.split_once('#').unwrap_or((row, ""));
    if SPREADSHEET_ERRORS.iter().any(|error| comment.starts_with(error)) {
        return None;
    }
    let data =
        data.trim_end_matches(|last| WHITESPACE.contains(&last) || SEPARATORS.contains(&last));
    let mut fields = Vec::new();
    for column in data.split_terminator(SEPARATORS) {
        if column.trim_matches(WHITESPACE).is_empty() {
            return None;
        }
        fields.extend(column.split(WHITESPACE).filter(|field| !field.is_empty()));
    }
    Some(fields)
}

/// Returns the values of `x` and `y` in each row up to the first invalid row, and the number of
/// that row if there is one.
fn read_table(input: &[u8], of: Type) -> (String, Option<usize>) {
    let text = String::from_utf8_lossy(input);
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
    let line_ending = if text.contains('\n') { '\n' } else { '\r' };
    let mut output = String::new();
    let mut is_first = true;
    let mut is_swapped = false;
    for (row_number, row) in (1..).zip(text.split(line_ending)) {
        match fields(row).as_deref() {
            Some([]) => continue,
            Some(["x", "y"]) if is_first => {}
            Some(["y", "x"]) if is_first => is_swapped = true,
            Some([left, right])
                if let (Some(left), Some(right)) = (number(left, of), number(right, of)) =>
            {
                output += &joined(&if is_swapped { [right, left] } else { [left, right] }, " ");
            }
            _ => return (output, Some(row_number)),
        }
        is_first = false;
    }
    (output, None)
}

#[test]
fn mutated_rows_are_read_correctly_or_rejected() {
    try_mutants("rows", &SAMPLES.map(Vec::from), quick_or_full(100, 300), |input, random| {
        let of = Type { width: 8 << random.u32(..4), is_signed: random.bool() };
        let command = format!("advcalc bits --type {} --each x,y x y", of.name());
        let finished = Folder::new().reading(input).shell(&command);
        let (output, invalid_row) = read_table(input, of);

        let case = format!("{} as {}\n{}", input.escape_ascii(), of.name(), finished.errors);
        assert_eq!(finished.text(), output, "{case}");
        assert_eq!(finished.status, i32::from(invalid_row.is_some()), "{case}");
        match invalid_row {
            Some(row) => assert!(finished.errors.contains(&format!("row {row}: ")), "{case}"),
            None => assert_eq!(finished.errors, "", "{case}"),
        }
        invalid_row.is_none()
    });
}
