//! These tests check `advcalc judge` and `advcalc gen`.

mod baseline;
mod class;
mod contract;
mod generate;
mod grouping;
mod llvm;
mod marks;
mod planted;
mod reports;
mod safety;
mod stored;

use serde_json::Value;

use crate::support::{Folder, has_i386_tools};

const OWN_IFJ20: &str = "advcalc emit ifjcode -";
/// This program has two statements, so that test-case reduction has something to remove.
const IFJ20_SUM: &str = "package main\nfunc main() {\nprint(1)\nprint(\"+\")\n}\n";

/// This flag leaves out most of the exam, for a test of a bug that only valid programs show.
const ONLY_VALID: &str = "--waive invalid-program";

/// Returns whether the tools that run this language's target code are installed.
fn can_judge(language: &str) -> bool {
    language != "udf" || has_i386_tools()
}

/// Returns a folder in which `./compiler` runs the script.
fn with_compiler(script: &str) -> Folder {
    let folder = Folder::containing("script", format!("#!/bin/sh\n{script}\n"));
    // The script is copied, because a child that another thread forks can inherit a descriptor that
    // this process has open for writing. Executing that file would fail with "Text file busy".
    folder.shell("cp script compiler && chmod +x compiler").exits(0);
    folder
}

struct JudgeReport(Value);

impl JudgeReport {
    /// Runs the judge, and fails unless its exit status shows whether the compiler has passed.
    fn of(folder: &Folder, arguments: &str) -> Self {
        let finished = folder.shell(&format!("advcalc judge --format json {arguments}"));
        let report = Self(serde_json::from_slice(&finished.output).expect(&finished.errors));
        finished
            .exits(i32::from(!report.findings().is_empty() || report.0["unfinished"].is_string()));
        report
    }

    fn findings(&self) -> &[Value] {
        self.0["findings"].as_array().unwrap()
    }

    fn score(&self) -> f64 {
        self.0["score"].as_f64().unwrap()
    }

    /// Returns one field of each finding.
    fn each(&self, field: &str) -> Vec<&str> {
        self.findings().iter().map(|finding| finding[field].as_str().unwrap()).collect()
    }
}
