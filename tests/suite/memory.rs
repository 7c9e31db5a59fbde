//! These tests check that memory is reclaimed when a program can no longer reach it. That includes
//! strings, tensors, and code that has already run.

use crate::support::{Folder, Route, has_tool, in_project};

/// Returns the command's peak memory use. The program must wait for input at its end, so that the
/// peak can be read before it exits.
fn peak_megabytes(name: &str, source: &str, command: &str) -> u64 {
    let script = format!(
        "advcalc build {name} && mkfifo in out && {{ {command} < in > out & }} && exec 3> in &&
         head -1 out && grep VmHWM /proc/$!/status"
    );
    let output = Folder::containing(name, source).shell(&script).exits(0).text();
    let (printed, peak) = printed_and_peak(&output);
    assert_eq!(printed, "done");
    peak
}

/// Splits the output into what the program printed and the peak on the last line, in megabytes.
fn printed_and_peak(output: &str) -> (String, u64) {
    let (printed, peak) = output.split_once("\nVmHWM:").unwrap();
    (printed.into(), peak.trim().trim_end_matches(" kB").parse::<u64>().unwrap() / 1024)
}

fn stays_small(name: &str, source: &str) {
    for command in [&format!("advcalc run -O0 {name}"), &format!("advcalc run {name}"), "./a"] {
        let peak = peak_megabytes(name, source, command);
        assert!(peak < 50, "`{command}` took {peak} MB");
    }
}

#[test]
fn ten_gigabytes_of_strings() {
    let source = r#"package main
        func main() {
            long := "0123456789"
            for i := 0; i < 10; i += 1 {
                long += long
            }
            total := 0
            for i := 0; total < 10_000_000_000; i += 1 {
                first, _ := chr(i - i/256*256)
                total += len(first + long)
            }
            print("done\n")
            _, _ = inputi()
        }"#;
    stays_small("a.go", source);
}

#[test]
fn a_gigabyte_of_tensors() {
    let source = r#"public int udf() {
          tensor<100,10> t;
          ptr<tensor<100,10>> holder = objects(1);
          ptr<real> cell;
          for (int i = 0; i < 50000; i = i + 1) {
            t = t + 1;
            holder[0] = t * 2;
            cell = (-t)@(5, 5)?;
          }
          if (holder[0]@(0, 0) + cell[0] == 50000) writeln "done";
          return input;
        }"#;
    stays_small("a.udf", source);
}

/// Copying the string in each iteration would move 12 TB, and far exceed the limit on processor
/// time.
#[test]
fn appending_is_linear() {
    let source = "package main\nfunc main() {\ns := \"\"\nfor i := 0; i < 5_000_000; i += 1 {\ns = s + \"x\"\n}\nprint(len(s))\n}";
    let folder = Folder::containing("a.go", source);
    for route in [Route::Jit(0), Route::Jit(1), Route::Native(1), Route::IfjCode(1)] {
        route.expect(&folder, &["a.go"], b"5000000", 0);
    }
}

#[test]
fn running_out_of_memory_is_a_run_time_error() {
    let folder = Folder::containing(
        "a.udf",
        "public int udf() { write 1; { tensor<40000,40000> t; write t@(0, 0); } }",
    )
    .with("b.udf", "public int udf() { write 1; for (;;) objects(100000000); }")
    .with(
        "c.go",
        "package main\nfunc main() {\nprint(1)\nfor s := \"x\"; len(s) > 0; s += s {\n}\n}",
    )
    .after("ulimit -v 2000000");
    for (name, status) in [("a.udf", 2), ("b.udf", 2), ("c.go", 99)] {
        for route in [Route::Jit(1), Route::Native(0)] {
            route.expect(&folder, &[name], b"1", status).reports("out of memory");
        }
    }
}

/// The memory is never accessed, so the system would grant more than this limit.
#[test]
fn objects_stop_at_8_gib() {
    for reservations in ["objects(1073741825);", "objects(1000); objects(1073741000);"] {
        let source = format!("public int udf() {{ write 1; {reservations} write 2; }}");
        let folder = Folder::containing("a.udf", source);
        Route::Jit(1).expect(&folder, &["a.udf"], b"1", 2).reports("out of memory");
    }
}

#[test]
fn valgrind_finds_no_bad_access_and_no_leak() {
    if !has_tool("valgrind") {
        return;
    }
    // valgrind counts the standard library's handle of the main thread as "possibly" lost, so that
    // kind of leak is allowed.
    let valgrind = "valgrind -q --error-exitcode=77 --max-stackframe=2000000 \
                    --leak-check=full --errors-for-leak-kinds=definite,indirect";
    for (name, level) in [
        ("collection", 0),
        ("collection", 1),
        ("tensors", 1),
        ("pointers", 1),
        ("large_contraction", 1),
    ] {
        let source = in_project("tests/programs/udf").join(name).with_extension("udf");
        let script = format!(r#"advcalc build -O{level} "$1" -o a && {valgrind} ./a"#);
        let expected = std::fs::read_to_string(source.with_extension("out")).unwrap();
        Folder::new().shell_with(&script, &[source]).exits(0).prints(&expected);
    }
}

/// A long program is compiled and run in batches. Each line depends on all the earlier ones, so no
/// batch may lose a variable.
#[test]
fn a_long_calculator_program_runs_in_batches() {
    let lines = "total = total + step * 3 - step - step\n".repeat(200_000);
    let folder = Folder::containing("a.adv", format!("step = 7\ntotal = 0\n{lines}total\nstep\n"));
    // The many lines at the end fill the pipe, which keeps the program alive while its peak is
    // read.
    let script = "yes 1000000 | head -20000 >> a.adv && mkfifo out &&
                  { RAYON_NUM_THREADS=2 advcalc run a.adv > out & } && exec 3< out &&
                  read -r total <&3 && read -r step <&3 && echo $total $step &&
                  grep VmHWM /proc/$!/status";
    let (printed, peak) = printed_and_peak(&folder.shell(script).exits(0).text());
    assert_eq!(printed, "1400000 7");
    assert!(peak < 100, "it took {peak} MB");
}

#[test]
fn on_the_host_allocated_memory_is_zeroed() {
    let source = "forward ptr<int> mem_alloc(int bytes) forward void mem_free(ptr<int> p)
        forward ptr<int> mem_realloc(ptr<int> p, int bytes)
        void show_and_soil(ptr<int> p) {
          for (int i = 0; i < 6; i = i + 1) { write p[i]; p[i] = 7; }
          mem_free(p);
        }
        public int udf() {
          show_and_soil(mem_alloc(24));
          show_and_soil(mem_alloc(24));
          show_and_soil(mem_realloc(mem_alloc(8), 24));
        }";
    let folder = Folder::containing("a.udf", source);
    for route in Route::all_for("a.udf").into_iter().filter(|route| !route.is_i386()) {
        route.expect(&folder, &["a.udf"], &[b'0'; 18], 0);
    }
}
