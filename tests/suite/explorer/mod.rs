//! These tests check the file that `advcalc explore` writes, and the data in it.

mod in_browser;

use serde_json::Value;

use crate::support::{Folder, files_under, in_parallel};

/// Returns the JSON in the element with this id.
fn data_of(page: &str, id: &str) -> Value {
    let (_, rest) = page.split_once(&format!("type=\"application/json\" id=\"{id}\">")).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// Returns the source location and the text of each row.
fn rows_of(runs: &Value) -> impl Iterator<Item = (&Value, &str)> {
    let runs = runs.as_array().unwrap().iter().map(|run| run.as_array().unwrap());
    runs.flat_map(|run| run[1..].iter().map(|text| (&run[0], text.as_str().unwrap())))
}

#[test]
fn the_page_is_written_beside_the_source_unless_told_otherwise() {
    let folder = Folder::containing("a.adv", "6 * 7\n");
    folder.shell("advcalc explore a.adv").exits(0).prints("").silently();
    folder.shell("advcalc explore a.adv -o b.html").exits(0);
    assert_eq!(folder.names(), ["a.adv", "a.html", "b.html"]);
    folder.shell("advcalc explore a.adv -o -").exits(0).prints(&folder.read("a.html"));
    let piped = folder.shell("advcalc explore - < a.adv").exits(0).text();
    assert_eq!(data_of(&piped, "program")["title"], "<stdin>");
}

#[test]
fn what_cannot_be_explored_leaves_no_page() {
    let folder =
        Folder::containing("a.html", "1").with("b.ifjcode", ".IFJcode20\n").with("c", [0, 1, 2, 0]);
    folder.shell("advcalc explore a.html").exits(64).reports("would overwrite");
    folder.shell("advcalc explore b.ifjcode").exits(64).reports("only checked and interpreted");
    folder.shell("advcalc explore c").exits(1).reports("not a text file");
    assert_eq!(folder.names(), ["a.html", "b.ifjcode", "c"]);
}

#[test]
fn a_text_in_another_language_gets_one_diagnostic_that_says_so() {
    let folder = Folder::containing("a.txt", "package main\nfunc main() {\n}\n");
    let page = folder.shell("advcalc explore a.txt -o -").exits(1).reports("E0011").text();
    let diagnostics = &data_of(&page, "program")["reports"];
    assert!(diagnostics[0]["code"] == "E0011" && diagnostics[1].is_null(), "{diagnostics}");
}

#[test]
fn the_published_listing_is_shown_as_it_is_and_tied_to_its_lines() {
    let folder = Folder::containing("a.adv", "x = 3\n\nlr(x, 1)\ny = x\n");
    let page = folder.shell("advcalc explore a.adv -o -").exits(0).text();
    let content = data_of(&page, "LLVM-0");
    let rows = Vec::from_iter(rows_of(&content["runs"]));
    let text: String = rows.iter().map(|(_, text)| format!("{text}\n")).collect();
    folder.shell("advcalc ir a.adv -o -").prints(&text);
    let lines = Vec::from_iter(rows.iter().filter_map(|(place, _)| place[0].as_u64()));
    assert_eq!(lines, [0, 0, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3]);
}

/// Finds the rows that come from the source's last line and contain one of `words`, and returns the
/// part of that line that each row comes from.
fn origins<'a>(source: &'a str, arguments: &str, stage: &str, words: &[&str]) -> Vec<&'a str> {
    let page =
        Folder::containing("a", source).shell(&format!("advcalc explore a {arguments} -o -"));
    let content = data_of(&page.exits(0).text(), stage);
    let (number, line) = source.lines().enumerate().last().unwrap();
    let column = |place: &Value, at: usize| place[at].as_u64().unwrap() as usize;
    rows_of(&content["runs"])
        .filter(|(place, text)| place[0] == number && words.iter().any(|word| text.contains(word)))
        .map(|(place, _)| &line[column(place, 1)..column(place, 3)])
        .collect()
}

#[test]
fn each_instruction_of_a_calculator_comes_from_its_own_operator() {
    let source = "a = 5\nb = (ls(a, 3) + 1) * not(rr(a, 1))";
    let llvm = |words| origins(source, "", "LLVM-0", words);
    assert_eq!(llvm(&["alloca", "load"]), ["b", "a", "a"]);
    assert_eq!(
        llvm(&["shl", "add", "xor"]),
        ["ls(a, 3)", "ls(a, 3) + 1", "rr(a, 1)", "not(rr(a, 1))"]
    );
    assert_eq!(llvm(&["mul", "store"]), [&source[10..], &source[6..]]);

    let source = "y = 1 << 3 && 7 / (4 - 1); y ? -y : y[3:1]";
    let mir = |words| origins(source, "--lang bits", "MIR-0", words);
    assert_eq!(mir(&["shift", "subtract", "divide"]), ["1 << 3", "4 - 1", "7 / (4 - 1)", "y[3:1]"]);
    assert_eq!(mir(&["branch", "negate"]), ["1 << 3 && 7 / (4 - 1)", "y ? -y : y[3:1]", "-y"]);
}

#[test]
fn a_large_program_gets_a_notice_instead_of_graphs_and_passes() {
    for (lines, is_left_out) in [(3_000, false), (3_001, true)] {
        let folder = Folder::containing("a.adv", "1\n".repeat(lines));
        let page = folder.shell("advcalc explore a.adv -o -").exits(0).text();
        for (stage, key) in [("Graph-0", "graphs"), ("Passes-0", "histories")] {
            let content = data_of(&page, stage);
            assert_eq!(content[key].is_null(), is_left_out);
            assert_eq!(content["notice"].to_string().contains("more than 3000 lines"), is_left_out);
        }
        assert!(rows_of(&data_of(&page, "MIR-0")["runs"]).count() > lines);
    }
}

#[test]
fn a_program_that_only_the_32_bit_target_rejects_keeps_its_other_stages() {
    let folder =
        Folder::containing("a.udf", "tensor<40000,40000> huge;\npublic int udf() { return 0; }");
    let page = folder.shell("advcalc explore a.udf -o -").exits(0).text();
    assert!(data_of(&page, "Postfix-0")["notice"].to_string().contains("rejects"));
    assert!(data_of(&page, "Assembly-1")["runs"].is_array());
}

/// This test also covers the invalid programs in `tests/diagnostics`, with each file as one text.
#[test]
fn every_location_on_the_page_of_a_test_program_lies_in_its_source() {
    let mut files = [files_under("tests/programs"), files_under("tests/diagnostics")].concat();
    files.retain(|path| {
        let extension = path.extension().unwrap_or_default();
        ["adv", "calc", "go", "udf"].iter().any(|known| extension == *known)
    });
    in_parallel(files, |path| {
        let page = Folder::new().shell_with("advcalc explore -o - \"$1\"", &[&path]).text();
        let data = data_of(&page, "program");
        let length = |token: &Value| token.as_str().or(token[1].as_str()).unwrap().chars().count();
        let lines = data["files"][0]["lines"].as_array().unwrap().iter();
        let lengths = Vec::from_iter(
            lines.map(|line| line.as_array().unwrap().iter().map(length).sum::<usize>()),
        );
        let stages = data["stages"].as_array().unwrap().iter();
        let ids = stages.flat_map(|stage| stage["contents"].as_array().unwrap());
        let contents = ids.map(|id| data_of(&page, id.as_str().unwrap()));
        for content in contents.filter(|content| content["runs"].is_array()) {
            for (place, text) in rows_of(&content["runs"]).filter(|(place, _)| place.is_array()) {
                let place: Vec<usize> = serde_json::from_value(place.clone()).unwrap();
                let is_inside = place[1] <= lengths[place[0]] && place[3] <= lengths[place[2]];
                assert!(is_inside && place[..2] <= place[2..4], "{path:?}: {place:?} {text}");
            }
        }
    });
}
