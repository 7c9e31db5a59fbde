//! A null or wild pointer stops the program at both optimisation levels, and `run` names the line.

use crate::support::{Folder, Route, SEGMENTATION_FAULT, in_parallel};

/// Returns a program whose line 9 is `statement`. There `p` and `holder[0]` are null, and `wild` is
/// a wild pointer.
fn program(statement: &str) -> String {
    format!(
        "forward int strlen(string s) forward void mem_free(ptr<auto> p)
        forward string readln(ptr<auto> buffer, int size)
        int same(int n) {{ if (n > 0) return 1 - same(n - 1); return n; }}
        int work(ptr<int> p, ptr<tensor<2,2>> holder, string wild, int n) {{
          real x;
          if (n > 9) work(p, holder, wild, n - 1);
          write 7;
          n = same(n) - strlen(\"fine\");
          {statement}
          return n;
        }}
        public int udf() {{
          ptr<auto> room = objects(1);
          ptr<int> bits = room;
          ptr<string> texts = room;
          bits[0] = 64;
          return work(nullptr, objects(1), texts[0], 1);
        }}"
    )
}

#[test]
fn a_null_tensor_fails_even_if_its_cells_are_unused() {
    // On i386, only the operands of the library's functions are checked.
    let unchecked = ["x = holder[0]@(1, 1);", "p[0];"];
    let checked = ["holder[0] * 2;", "holder[0] ** [1, 2];", "[[1, 2], [3, 4]] == holder[0];"];
    in_parallel([&unchecked[..], &checked].concat(), |statement| {
        let folder = Folder::containing("a.udf", program(statement));
        for route in Route::all_for("a.udf") {
            if route.is_i386() && unchecked.contains(&statement) {
                route.expect(&folder, &["a.udf"], b"7", SEGMENTATION_FAULT);
            } else {
                route.expect(&folder, &["a.udf"], b"7", 2).reports("null or wild pointer");
            }
        }
    });
}

#[test]
fn run_names_the_line() {
    let statements = [
        // These loads could be merged into arithmetic, a comparison or a store.
        "n = same(n) - p[n];",
        "if (p[0] < n) n = 0;",
        "p[1] = p[1] + n;",
        "x = x * holder[0]@(0, 1); n = x > 0;",
        "holder[0]@(0, 0) = 1;",
        "holder[0] + 1;",
        // These statements crash inside the runtime.
        "holder[0] ** holder[0];",
        "holder[0].reshape(4);",
        "holder[0] == holder[0];",
        "write wild;",
        "strlen(wild);",
        "readln(p, 9);",
        "mem_free(holder);",
    ];
    // After a function's 249th memory access, the line of an access is found in another way.
    let late = |statement| "holder[0] = holder[0]; ".repeat(300) + statement;
    let statements = statements.into_iter().flat_map(|each| [each.to_owned(), late(each)]);
    in_parallel(statements.collect(), |statement| {
        let folder = Folder::containing("a.udf", program(&statement)).reading("a line\n");
        let [plain, optimised] = [0, 1].map(|level| {
            Route::Jit(level).expect(&folder, &["a.udf"], b"7", 2).reports("R0006").errors
        });
        assert!(plain.contains("a.udf:9:"), "{statement}\n{plain}");
        assert_eq!(plain, optimised);
    });
}

/// An optimised loop may merge the two arms of an `if`, but the error must name the arm that the
/// source program takes.
#[test]
fn a_bad_access_is_blamed_on_the_arm_that_ran() {
    let program = |condition: &str, pointer: &str, count: &str| {
        format!(
            "forward int argc() tensor<1,1,1,1,1,1,1,1> t; ptr<int> null;
            void fill(ptr<int> to, int n) {{
              for (int i = 0; i < n; i = i + 1)
                if ({condition})
                  to[i] = 1;
                else
                  to[i] = 2;
            }}
            public int udf() {{ fill({pointer}, {count} * argc()); }}"
        )
    };
    let pointers = [
        ("null", "8"),
        ("null + 2000000", "8"),
        ("t.dims", "8"),
        // This pointer is valid at first, and the loop runs past the end of its memory.
        ("objects(1000000)", "2000000000"),
    ];
    for (pointer, count) in pointers {
        for (condition, line) in [("i >= n / 2 - n", 5), ("i < n / 2 - n", 7)] {
            let folder = Folder::containing("a.udf", program(condition, pointer, count));
            assert!(folder.shell("advcalc emit mir a.udf").text().contains("i32x4"));
            for route in [Route::Jit(0), Route::Jit(1), Route::Native(1)] {
                route
                    .expect(&folder, &["a.udf"], b"", 2)
                    .reports(&format!("a.udf:{line}"))
                    .reports("null or wild pointer");
            }
        }
    }
}

/// The condition can read the memory, and only the store traps. A step of 2 keeps the loop scalar.
#[test]
fn a_store_to_read_only_memory_is_blamed_on_the_arm_that_ran() {
    for step in [2, 1] {
        for (size, line) in [(1, 6), (2, 8)] {
            let source = format!(
                "forward int argc() tensor<{size},1,1,1,1,1,1,1> t;
                public int udf() {{
                  ptr<int> sizes = t.dims; int count = 8 * argc();
                  for (int i = 0; i < count; i = i + {step})
                    if (sizes[i] < 3) if (sizes[i] == 1)
                      sizes[i] = 5;
                    else
                      sizes[i] = 6;
                }}"
            );
            let folder = Folder::containing("a.udf", source);
            for level in [0, 1] {
                let finished = Route::Jit(level).expect(&folder, &["a.udf"], b"", 2);
                finished.reports(&format!("a.udf:{line}:"));
            }
        }
    }
}
