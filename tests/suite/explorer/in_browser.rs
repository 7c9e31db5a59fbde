//! These tests use the explorer's page in a browser, as a reader would.

use serde_json::json;

use crate::support::{Browser, Folder, has_tool, in_project};

const SQUARES: &str = "int square(int n) {
  return n * n;
}
public int udf() {
  for (int i = input; i < 9; i = i + 1)
    writeln square(i);
  return 0;
}
";

/// Opens the explorer's page for these files and calls `use_it`. The page must not write to the
/// console or make a request.
fn on_page(folder: &Folder, files: &str, status: i32, use_it: impl FnOnce(&mut Browser)) {
    if has_tool("chromium") {
        folder.shell(&format!("advcalc explore {files} -o page.html")).exits(status);
        let mut browser = Browser::open(folder, "page.html");
        use_it(&mut browser);
        assert_eq!(browser.problems(), [""; 0]);
    }
}

fn marked(browser: &mut Browser, highlight: &str) -> String {
    let marked = browser.evaluate(&format!("[...CSS.highlights.get('{highlight}')].join('|')"));
    marked.as_str().unwrap().into()
}

#[test]
fn pointing_at_either_side_lights_up_the_other() {
    on_page(&Folder::containing("a.udf", SQUARES), "a.udf", 0, |browser| {
        browser.point_at("#source .row", "n * n");
        let lit = browser.texts("#stage .lit");
        assert!(lit.len() == 4 && lit[2].contains("multiply"), "{lit:?}");

        browser.click("#levels button", "-O1");
        browser.point_at("#stage .row", "multiply");
        assert_eq!(browser.texts("#source .lit"), ["  return n * n;"]);
        assert_eq!(browser.texts("#source .akin"), ["    writeln square(i);"]);
        assert_eq!(marked(browser, "origin"), "n * n");

        browser.point_at("#source .row", "writeln");
        assert!(browser.texts("#stage .akin")[0].contains("multiply"));
        browser.point_at("h1", "");
        assert!(browser.texts(".lit, .akin").is_empty());
    });
}

#[test]
fn pointing_at_an_operation_singles_out_its_instruction_and_the_reverse() {
    // The line wraps and contains a tab, so a column is not at a fixed distance from the margin.
    let line = format!("b =\t{}ls(a, 3) * rs(a, 2)", "a + ".repeat(60));
    let source = format!("a = 5\n{line}\n");
    on_page(&Folder::containing("a.adv", source), "a.adv", 0, |browser| {
        for (stage, right_shift) in [("LLVM", "ashr"), ("Assembly", "sar")] {
            browser.click("#tabs button", stage);
            for (call, opcode) in [("ls(a, 3)", "shl"), ("rs(a, 2)", right_shift)] {
                browser.point_at_character("#source [data-row='1']", line.find(call).unwrap());
                let lit = browser.texts("#stage .lit");
                let is_move = |row: &&String| row.contains("mov");
                let computing = Vec::from_iter(lit.iter().filter(|row| !is_move(row)));
                assert!(matches!(computing[..], [only] if only.contains(opcode)), "{lit:?}");
                assert!(browser.texts("#stage .akin").iter().any(|row| row.contains("mul")));
                assert_eq!(marked(browser, "origin"), call);

                browser.point_at("h1", "");
                browser.point_at("#stage .row", opcode);
                assert_eq!(marked(browser, "origin"), call);
            }
        }
        // A selection stays when the stage changes, and pointing at the margin selects the whole
        // line.
        browser.click("#stage .row", "shl");
        browser.click("#tabs button", "LLVM");
        assert!(matches!(&browser.texts("#stage .lit")[..], [only] if only.contains("shl")));
        browser.point_at("#source .row", "b =");
        assert!(browser.texts("#stage .lit").len() > 120);
    });
}

#[test]
fn the_keys_move_between_lines_sides_and_stages() {
    on_page(&Folder::containing("a.udf", SQUARES), "a.udf", 0, |browser| {
        for key in ["ArrowDown", "ArrowDown", "]", "]", "]", "]"] {
            browser.press(key);
        }
        assert_eq!(browser.texts("#tabs [aria-pressed=true]"), ["Assembly"]);
        assert!(browser.texts("#stage .lit").iter().any(|row| row.contains("imul")));
        for key in ["ArrowRight", "ArrowUp"] {
            browser.press(key);
        }
        assert_eq!(browser.texts("#source .lit"), ["int square(int n) {"]);
        browser.press("o");
        assert_eq!(browser.texts("#levels [aria-pressed=true]"), ["-O1"]);
    });
}

#[test]
fn a_counterpart_that_is_far_away_is_scrolled_to() {
    let source: String = (0..1_000).map(|number| format!("{number} * 7777\n")).collect();
    on_page(&Folder::containing("a.adv", source), "a.adv", 0, |browser| {
        browser.press("End");
        browser.press("ArrowUp");
        assert!(browser.texts("#stage .lit")[0].contains("multiply 999_i32"));
        for pane in ["#source", "#stage"] {
            let top = format!("document.querySelector('{pane} .lit').getBoundingClientRect().top");
            assert_eq!(browser.evaluate(&format!("{top} > 0 && {top} < innerHeight")), true);
        }
    });
}

#[test]
fn the_passes_lead_step_by_step_from_one_level_to_the_other() {
    on_page(&Folder::containing("a.udf", SQUARES), "a.udf", 0, |browser| {
        browser.click("#levels button", "-O1");
        let optimised = browser.texts("#stage .row").join("\n");
        browser.click("#tabs button", "Passes");
        browser.click("#tools button", "Next");
        assert!(browser.texts(".summary")[0].starts_with("promote Turns variables"));
        assert!(browser.texts(".removed").contains(&"    store slot0, v0".into()));
        assert!(browser.texts(".added")[0].contains("multiply v0, v0"));

        // A click on a line of another function switches to that function.
        browser.click("#source .row", "writeln");
        let passes = browser.texts(".strip button");
        assert!(passes.contains(&"inline".into()), "{passes:?}");
        passes.iter().for_each(|_| browser.press("n"));
        let last = browser.texts("#stage .row:not(.removed)").join("\n");
        assert_eq!(format!("entry @udf\n\n{last}"), optimised);
    });
}

#[test]
fn a_graph_has_a_box_for_each_block_and_is_linked_too() {
    on_page(&Folder::containing("a.udf", SQUARES), "a.udf", 0, |browser| {
        browser.click("#source .row", "writeln");
        browser.click("#tabs button", "Graph");
        assert_eq!(browser.texts(".block").len(), 5);
        assert_eq!(browser.texts(".arrow").len(), 5);
        assert_eq!(browser.texts(".arrow.back").len(), 1);
        assert!(browser.texts(".block .lit").iter().any(|row| row.contains("call @square")));
        browser.point_at(".block .row", "less");
        assert_eq!(marked(browser, "origin"), "i < 9");
    });
}

#[test]
fn each_stage_of_each_language_shows_linked_rows_at_both_levels() {
    let examples = in_project("examples").display().to_string();
    let folder = Folder::containing("a.txt", "x = 0xf0\nx[7:4] ? x : -x\n");
    let programs = [
        (format!("'{examples}/calculator/colour.adv'"), "LLVM"),
        ("--lang bits a.txt".into(), "LLVM"),
        (format!("'{examples}/ifj20/gcd.go'"), "IFJcode20"),
        (format!("'{examples}'/udf/factorial/*.udf"), "i386"),
    ];
    for (files, last_stage) in programs {
        on_page(&folder, &files, 0, |browser| {
            let stages = browser.texts("#tabs button:enabled");
            assert_eq!(stages.last().unwrap(), last_stage);
            for stage in stages {
                browser.click("#tabs button", &stage);
                for _level in 0..2 {
                    browser.press("Home");
                    let is_linked = (0..30).any(|_| {
                        browser.press("ArrowDown");
                        !browser.texts("#stage :is(.lit, .akin)").is_empty()
                    });
                    assert!(is_linked, "{files}: {stage}");
                    browser.press("o");
                }
            }
        });
    }
}

#[test]
fn an_invalid_program_shows_its_diagnostics_in_place_and_the_stages_that_it_reached() {
    let source = "package main\nfunc main() {\n\tprint(\"😀\", totl)\n}\n";
    on_page(&Folder::containing("a.go", source), "a.go", 3, |browser| {
        let line = browser.texts("#source [data-row='2']").concat();
        assert!(line.contains("totl)error[E0201] totl is not defined"), "{line}");
        assert_eq!(marked(browser, "error"), "totl");
        assert_eq!(browser.texts("#verdict"), ["1 error"]);
        assert_eq!(browser.texts("#tabs button:enabled"), ["Tokens", "Tree"]);
        assert!(browser.texts("#stage .lit").iter().any(|row| row.contains("name totl")));
    });
}

#[test]
fn source_text_and_file_names_stay_text() {
    let markup = "</script><!-- <img src=x onerror=alert(1)> &amp; $& /* scripts */ ${1}";
    let lines = [
        format!("// {markup} <!-- data -->"),
        format!("public int udf() {{ write \"{markup}\"; }}"),
    ];
    let name = "<b>&lt;\"'.udf";
    let source = [lines.join("\r\n").as_bytes(), b"\n// \xff\x1b\xe2\x80\xae"].concat();
    let folder = Folder::containing(name, source).with("z.udf", "int z;");
    on_page(&folder, "*.udf", 0, |browser| {
        assert_eq!(browser.texts("#source .row")[..3], [&*lines[0], &lines[1], "// �␛�"]);
        assert_eq!(browser.texts("#source h2"), [name, "z.udf"]);
        assert_eq!(browser.evaluate("document.title"), format!("{name}, z.udf · advcalc explorer"));
        for stage in browser.texts("#tabs button") {
            browser.click("#tabs button", &stage);
            assert!(browser.texts("#stage").concat().contains("</script><!-- <img"), "{stage}");
            assert!(browser.texts("img, b").is_empty());
        }
    });
}

#[test]
fn the_colours_follow_the_system_until_the_reader_switches_them() {
    on_page(&Folder::containing("a.adv", ""), "a.adv", 0, |browser| {
        let background = "getComputedStyle(document.body).backgroundColor";
        let [light, dark] = ["light", "dark"].map(|scheme| {
            let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
            browser.call("Emulation.setEmulatedMedia", json!({ "features": features }));
            browser.evaluate(background)
        });
        assert_ne!(light, dark);
        browser.click("#theme", "");
        assert_eq!(browser.evaluate(background), light);
    });
}

#[test]
fn an_error_or_a_request_would_be_noticed() {
    if has_tool("chromium") {
        let page = "<img src=absent.png><script>console.error('a'); absent()</script>";
        let problems = Browser::open(&Folder::containing("a.html", page), "a.html").problems();
        for kind in ["requestWillBeSent", "consoleAPICalled", "exceptionThrown"] {
            assert!(problems.iter().any(|problem| problem.contains(kind)), "{problems:?}");
        }
    }
}
