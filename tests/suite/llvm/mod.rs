//! These tests check LLVM IR as a source language, mostly against LLVM's own tools.

mod comparing;
pub mod generator;
mod running;
mod verdicts;

const HEADER: &str =
    "declare i32 @printf(i8*, ...)\n@print.str = constant [4 x i8] c\"%d\\0A\\00\"\n";

/// Returns a module whose `main` has these lines, from line 4 on. `print X` is short for the call
/// of `printf` that prints the `i32` X.
pub fn module(body: &str) -> String {
    let expand = |line: &str| match line.strip_prefix("print ") {
        Some(value) => format!(
            "call i32 (i8*, ...) @printf(i8* getelementptr ([4 x i8], [4 x i8]* @print.str, i32 0, i32 0), i32 {value})\n"
        ),
        None => format!("{line}\n"),
    };
    format!(
        "{HEADER}define i32 @main() {{\n{}ret i32 0\n}}\n",
        String::from_iter(body.lines().map(expand))
    )
}
