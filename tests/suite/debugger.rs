//! These tests debug the output of `build -g` with gdb.

use crate::support::{Folder, contains, files_under, has_tool, in_parallel, in_project};

const SHARES: &str = "package main
func share(a int, b int) int {
	part := a / b
	return part
}
func main() {
	name := \"Ada\"
	for i := 2; i >= 0; i -= 1 {
		if i > 0 {
			name := 0.5
			print(name)
		}
		print(share(100, i), name)
	}
}
";

/// Runs the `build` command and then gdb, and checks that gdb's output contains the `expected`
/// parts in order.
fn debug(folder: &Folder, build: &str, commands: &[&str], expected: &[&str]) {
    if !has_tool("gdb") {
        return;
    }
    let commands: String = commands.iter().map(|command| format!(" -ex '{command}'")).collect();
    let script = format!(
        "{build} -o built && gdb -nx -batch -iex 'set debuginfod enabled off'{commands} built 2>&1"
    );
    let transcript = folder.shell(&script).text();
    let mut rest = transcript.as_str();
    for part in expected {
        assert!(contains(rest, part), "no `{part}` in:\n{transcript}");
        rest = rest.split_once(part).unwrap().1;
    }
}

#[test]
fn gdb_stops_steps_and_prints() {
    debug(
        &Folder::containing("a.go", SHARES),
        "advcalc build -g a.go",
        &[
            "break share",
            "run",
            "bt",
            "print a",
            "next",
            "print part",
            "whatis part",
            "up",
            "print name",
        ],
        &[
            "Breakpoint 1, share (a=100, b=2) at a.go:3",
            "in main () at a.go:13",
            "$1 = 100",
            "4\t\treturn part",
            "$2 = 50",
            "type = int",
            "$3 = \"Ada\"",
        ],
    );
}

#[test]
fn next_follows_the_source_and_names_follow_their_scopes() {
    debug(
        &Folder::containing("a.go", SHARES),
        "advcalc build -g a.go",
        &["break main", "run", "next", "next", "next", "next", "print name", "next", "print name"],
        &[
            "Breakpoint 1, main () at a.go:7",
            "\n8\t",
            "\n9\t",
            "\n10\t",
            "\n11\t",
            "$1 = 0.5\n13\t",
            "$2 = \"Ada\"",
        ],
    );
}

#[test]
fn a_trap_stops_gdb_where_it_happened_and_is_then_reported() {
    let folder = Folder::containing("a.go", SHARES);
    for level in ["-O0", "-O1"] {
        let build = format!("advcalc build -g {level} a.go");
        let expected = [
            "SIGTRAP",
            "#0 ",
            "share (",
            "a.go:3",
            "#1 ",
            "main () at a.go:13",
            "division by zero",
        ];
        debug(&folder, &build, &["run", "bt", "continue"], &expected);
        debug(&folder, &build, &["break a.go:3", "run"], &["Breakpoint 1", "share (", "a.go:3"]);
        // Without a debugger, the breakpoint does nothing.
        folder
            .shell(&format!("{build} -o built && ./built"))
            .exits(9)
            .reports("a.go:3: run-time error");
    }
}

#[test]
fn udf_has_its_types_across_modules() {
    let module = "int calls = 7;\npublic real sum(tensor<2,2> t, ptr<int> p, string s) {\n  return t@(0, 1) + p[0];\n}\n";
    let main = "forward real sum(tensor<2,2> t, ptr<int> p, string s)\npublic int udf() {\n  int n = 5;\n  \
                sum([[1, 2], [3, 4]], n?, \"hi\");\n  sum([[1, 2], [3, 4]], nullptr, \"\");\n}\n";
    debug(
        &Folder::containing("module.udf", module).with("main.udf", main),
        "advcalc build -c -g module.udf && advcalc build -g main.udf module.o",
        &[
            "break sum",
            "run",
            "print t",
            "print *p",
            "print s",
            "print calls",
            "delete",
            "continue",
            "bt",
        ],
        &[
            "module.udf:3",
            "{{1, 2}, {3, 4}}",
            "$2 = 5",
            "\"hi\"",
            "$4 = 7",
            "SIGSEGV",
            "module.udf:3",
            "udf () at main.udf:5",
        ],
    );
}

#[test]
fn programs_do_the_same_with_debugging_information() {
    let is_program = |path: &std::path::PathBuf| {
        let is_source = path
            .extension()
            .is_some_and(|extension| ["go", "udf", "adv"].iter().any(|own| extension == *own));
        let is_one_of_several = path.ends_with("main.udf");
        is_source && !is_one_of_several && path.with_extension("out").exists()
    };
    let examples: Vec<_> =
        files_under(in_project("examples")).into_iter().filter(is_program).collect();
    assert!(examples.len() > 3);
    in_parallel(examples, |path| {
        let input = std::fs::read(path.with_extension("in")).unwrap_or_default();
        let expected = std::fs::read_to_string(path.with_extension("out")).unwrap();
        for level in ["-O0", "-O1"] {
            let script = format!("advcalc build -g {level} \"$1\" -o built && ./built");
            Folder::new().reading(input.clone()).shell_with(&script, &[&path]).prints(&expected);
        }
    });
}

#[test]
fn a_private_global_belongs_to_its_own_file() {
    let first = "int level = 1;\nforward int second()\npublic int udf() {\nreturn second();\n}\n";
    let second =
        "real level = 2.5;\nforward int third()\npublic int second() {\nreturn third();\n}\n";
    let third = "forward int level;\npublic int third() {\nreturn level;\n}\n";
    let folder = Folder::containing("a.udf", first)
        .with("b.udf", second)
        .with("c.udf", third)
        .with("d.udf", "public int level = 4;\n");
    debug(
        &folder,
        "advcalc build -g a.udf b.udf c.udf d.udf",
        &[
            "break third",
            "run",
            "print level",
            "up",
            "print level",
            "up",
            "print level",
            r"print '\''b.udf'\''::level",
        ],
        &["$1 = 4", "$2 = 2.5", "$3 = 1", "$4 = 2.5"],
    );
}

#[test]
fn finish_shows_a_returned_string() {
    let source = "package main\nfunc twice(s string) string {\nreturn s + s\n}\n\
                  func main() {\nprint(len(twice(twice(\"LONG\"))))\n}\n";
    // The second string is too long to be stored inline after its header.
    let long = "abcd".repeat(10);
    debug(
        &Folder::containing("a.go", source.replace("LONG", &long)),
        "advcalc build -g a.go",
        &["break twice", "run", "finish", "continue", "finish"],
        &[&format!("\"{}\"", long.repeat(2)), &format!("\"{}\"", long.repeat(4))],
    );
}
