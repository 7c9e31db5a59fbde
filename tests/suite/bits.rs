//! The dialect `bits`: its notation, its types and its command.

use crate::support::{Folder, Route};

/// Each row is a program and the values that it prints, on every route.
#[track_caller]
fn agree(integer: &str, rows: &[(&str, &str)]) {
    let program: String = rows.iter().map(|(line, _)| format!("{line}\n")).collect();
    let values = rows.iter().flat_map(|(_, values)| values.split_whitespace());
    let output: String = values.map(|value| format!("{value}\n")).collect();
    let folder = Folder::holding("a.txt", program);
    for route in Route::in_turn_for("a.txt", rows.len()) {
        route.expect(&folder, &["a.txt", "--lang=bits", "--type", integer], output.as_bytes(), 0);
    }
}

#[test]
fn division_shifts_and_rotations_follow_the_type() {
    let lines = ["200 / 3", "200 % 3", "rs(200, 2)", "lr(129, 9)", "rr(1, 1)", "100 + 100"];
    let with = |values: [&'static str; 6]| Vec::from_iter(lines.into_iter().zip(values));
    agree("i8", &with(["-18", "-2", "-14", "3", "-128", "-56"]));
    agree("u8", &with(["66", "2", "50", "3", "128", "200"]));
    agree("u64", &[("0 - 1", "18446744073709551615"), ("(0 - 1) / 2", "9223372036854775807")]);
}

#[test]
fn a_type_is_only_for_bits() {
    let folder = Folder::holding("a.adv", "1\n");
    folder.shell("advcalc run --type u8 a.adv").exits(64).reports("--lang bits");
    folder.shell("advcalc run --lang bits --type u7 a.adv").exits(64).reports("u16");
}
