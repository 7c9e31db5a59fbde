//! These tests check `build --target i386`, and calls to and from objects of other compilers.

use crate::support::{Folder, Route, has_i386_tools, library_with_traps};

const HELLO: &str = "public int udf() { write \"hello\"; }";

fn build_and_run(folder: &Folder, files: &str) -> String {
    let library = library_with_traps();
    let script = format!(r#"advcalc build --target i386 --rts "$1" {files} -o app && ./app"#);
    folder.shell_with(&script, &[library]).exits(0).text()
}

#[test]
fn one_command_makes_a_program_with_our_own_library() {
    if has_i386_tools() {
        let folder = Folder::containing("a.udf", HELLO);
        folder
            .shell("advcalc build --target i386 a.udf && ./a")
            .exits(0)
            .prints("hello")
            .silently();
        assert!(std::fs::read(folder.path("a")).unwrap().starts_with(b"\x7fELF\x01"));
        assert_eq!(folder.names(), ["a", "a.udf"]);
    }
}

#[test]
fn sources_and_objects_link_in_any_mixture() {
    if !has_i386_tools() {
        return;
    }
    let main = "forward tensor<2> corner; forward real at(int i) int own = 1;
        public int udf() { corner@(0) = own; write at(0), corner; }";
    let part = "public tensor<2> corner = [0, 5]; int own = 2;
        public real at(int i) { return (corner * own)@(i); }";
    let folder = Folder::containing("main.udf", main).with("part.udf", part);
    folder.shell("for f in main part; do advcalc build --target i386 -c $f.udf; done").silently();
    for files in ["main.udf part.udf", "main.o part.udf", "part.o main.udf", "main.o part.o"] {
        assert_eq!(build_and_run(&folder, files), "2Tensor<2>[1, 5]");
    }
    folder.shell("advcalc build --target i386 main.udf").exits(1).reports("E0209");
    folder.shell("advcalc build --target i386 part.o part.udf main.o").exits(1).reports("E0204");
    folder.shell("advcalc build --target i386 main.o -o app").exits(1).reports("linking failed");
    folder.shell("advcalc build main.udf part.o").exits(74).reports("not a 64-bit");
    folder
        .shell("advcalc build -c part.udf && advcalc build --target i386 main.udf part.o")
        .exits(74)
        .reports("not a 32-bit");
}

#[test]
fn calls_go_to_and_from_c() {
    if !has_i386_tools() {
        return;
    }
    let c = r#"
        struct tensor { int rank; int *dimensions; double *cells; int count; };
        int mem_init(void);
        void printd(double);
        extern int calls;
        double twice(int, double, struct tensor *);
        double last(char *text, double x, struct tensor *t) { return text[0] + x + t->cells[t->count - 1]; }
        int _main(void) {
            mem_init();
            /* An optimiser keeps this loop in the registers that a callee must spare. */
            double sum = 0;
            for (int i = 0; i < 20; i++) sum += twice(i, 0.5, &(struct tensor){1, (int[]){2}, (double[]){1, 2}, 2});
            printd(sum + calls);
            return 0;
        }"#;
    let udf = "forward real last(string text, real x, tensor<2> t) public int calls;
        public real twice(int n, real x, tensor<2> t) {
          calls = calls + 1;
          return 2 * last(\"A\", x, t + n);
        }";
    let folder = Folder::containing("c.c", c).with("part.udf", udf);
    folder.shell("cc -m32 -O1 -ffreestanding -fno-stack-protector -c c.c").exits(0);
    assert_eq!(build_and_run(&folder, "c.o part.udf"), "3.1E3");
}

#[test]
fn an_object_can_replace_the_allocator() {
    if has_i386_tools() {
        let c = "int mem_init(void) { return 0; }
            void *mem_alloc(int size) { return 0; }
            void mem_free(void *memory) {}";
        let folder = Folder::containing("c.c", c).with("a.udf", "public int udf() { [1]; }");
        folder
            .shell("cc -m32 -c c.c && advcalc build --target i386 a.udf c.o && ./a")
            .exits(2)
            .reports("a.udf:1: run-time error: out of memory\n");
    }
}

#[test]
fn a_program_may_declare_any_function_of_the_library() {
    if has_i386_tools() {
        let source = "forward tensor<2,1> tensor_transpose(tensor<1,2> t, int a, int b)
            public int udf() { write tensor_transpose([[1, 2]], 0, 1); }";
        let folder = Folder::containing("a.udf", source);
        assert_eq!(build_and_run(&folder, "a.udf"), "Tensor<2,1>[[1], [2]]");
    }
}

#[test]
fn in_a_whole_program_a_name_of_the_library_captures_nothing() {
    if has_i386_tools() {
        let source = "public void printi(int i) { write \"own\"; }
            public int udf() { write 7; printi(7); }";
        let folder = Folder::containing("a.udf", source);
        Route::I386.expect(&folder, &["a.udf"], b"7own", 0).reports("warning[W0008]");
    }
}

#[test]
fn an_allocation_too_large_for_32_bits_is_out_of_memory() {
    if !has_i386_tools() {
        return;
    }
    // In 32 bits, the sizes of the first two allocations wrap around to a few bytes.
    let statements = [
        "{ tensor<536870913> t; }",
        "{ ptr<real> p = objects(536870913); }",
        "for (;;) { tensor<2000> t; }",
    ];
    for statement in statements {
        let source = format!("public int udf() {{ write 7;\n{statement} }}");
        let folder = Folder::containing("a.udf", source).after("ulimit -v 500000");
        Route::I386
            .expect(&folder, &["a.udf"], b"7", 2)
            .reports(":2: run-time error: out of memory");
    }
}

#[test]
fn missing_tools_are_named_with_their_packages() {
    let folder = Folder::containing("a.udf", HELLO).with("librts.a", "!<arch>\n");
    let without_tools = |command: &str| {
        folder
            .shell(&format!("tool=$(command -v advcalc); PATH=/nowhere $tool {command}"))
            .exits(74)
    };
    let finished = without_tools("build --target i386 --rts . a.udf")
        .reports("`yasm` (install the package yasm)")
        .reports("`ld` (install the package binutils)");
    assert!(!finished.errors.contains("`cc`"));
    without_tools("runtime --target i386 -o rts").reports("`cc`").reports("`ar`");
    assert_eq!(folder.names(), ["a.udf", "librts.a"]);
}

#[test]
fn incompatible_flags_are_rejected() {
    let folder = Folder::containing("a.udf", HELLO).with("b.adv", "1\n").with("librts.a", "kept");
    let cases = [
        ("build a.udf --rts .", 64, "--rts needs"),
        ("build a.udf --target i386 --cpu native", 64, "only to `--target host`"),
        ("build b.adv --target i386", 64, "only UDF"),
        ("build a.udf --target i386 --rts nowhere", 74, "cannot read nowhere/librts.a"),
        ("build a.udf --target i386 --rts . -o librts.a", 64, "would overwrite"),
        ("runtime --traps -o rts", 64, "--traps needs"),
    ];
    for (command, status, message) in cases {
        folder.shell(&format!("advcalc {command}")).exits(status).reports(message);
    }
    assert_eq!(folder.names(), ["a.udf", "b.adv", "librts.a"]);
}
