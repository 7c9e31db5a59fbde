//! This test mutates the input of `--each`, and compares advcalc with a simple implementation of
//! the rules in `docs/rows.md` for plain rows. Any other input must be read, or get a diagnostic.

use super::expression::Type;
use super::joined;
use crate::random::mutation::try_mutants;
use crate::support::{Folder, quick_or_full};

const SAMPLES: [&str; 7] = [
    "5 3\n\n# a remark\n0x10,-1 # another\n\t+0b11 ; 0o7;\n,,\n-128, 255",
    "\u{FEFF}3,5\r\n0XfF,0B1_0\r\n127,007\r\n",
    "# a dump\r1_0;0O17\r-0x80;+0\r",
    "sep=;\nTitle\nn;Y;x\n\"a\n\"\"\";1,0;\"2\"\n#1;3;4\n# N/A\n",
    "#x\ty\n1\t2\n#3\t4\n#REF!\t4\n",
    "65535 -32768\n4294967295 -2147483648\n65536 4294967296\n",
    "18446744073709551615 -9223372036854775808\n0xffff_ffff_ffff_ffff 1\n",
];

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

/// Returns the fields of a row, or `None` if a field is empty or the separators are mixed.
fn fields(row: &str) -> Option<Vec<&str>> {
    const WHITESPACE: [char; 3] = [' ', '\t', '\r'];
    const SEPARATORS: [char; 2] = [',', ';'];
    let data = row.split_once('#').map_or(row, |(data, _)| data);
    if SEPARATORS.iter().all(|&separator| data.contains(separator)) {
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
fn read_table(text: &str, of: Type) -> (String, Option<usize>) {
    let mut output = String::new();
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    for (row_number, row) in (1..).zip(lines) {
        match fields(row).as_deref() {
            Some([]) => {}
            Some([left, right])
                if let (Some(left), Some(right)) = (number(left, of), number(right, of)) =>
            {
                output += &joined(&[left, right], " ");
            }
            _ => return (output, Some(row_number)),
        }
    }
    (output, None)
}

#[test]
fn mutated_rows_are_read_correctly_or_rejected() {
    try_mutants("rows", &SAMPLES.map(Vec::from), quick_or_full(100, 300), |input, random| {
        let of = Type { width: 8 << random.u32(..4), is_signed: random.bool() };
        let command = format!("advcalc bits --type {} --each x,y x y", of.name());
        let finished = Folder::new().reading(input).shell(&command);
        let case = format!("{} as {}\n{}", input.escape_ascii(), of.name(), finished.errors);
        let text = String::from_utf8_lossy(input);
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
        let is_plain = text.is_ascii()
            && !text
                .replace("# ", "")
                .contains(['#', '"', 'y', 'Y', '.', ':', '=', '\0', '\x0B', '\x0C']);
        if is_plain {
            let (output, invalid_row) = read_table(text, of);
            assert_eq!(finished.text(), output, "{case}");
            assert_eq!(finished.status, i32::from(invalid_row.is_some()), "{case}");
            match invalid_row {
                Some(row) => assert!(finished.errors.contains(&format!("row {row}: ")), "{case}"),
                None => assert_eq!(finished.errors, "", "{case}"),
            }
        }
        assert_eq!(
            finished.status,
            i32::from(finished.errors.contains("error[R0008]: row ")),
            "{case}"
        );
        finished.status == 0
    });
}
