//! `judge` and `gen`.

mod contract;
mod generate;
mod planted;
mod reports;
mod safety;
mod stored;

use serde_json::Value;

use crate::support::{Folder, has_i386_tools, has_tool};

const OWN_IFJ20: &str = "advcalc emit ifjcode -";
/// Two statements, so that there is something to shrink.
const IFJ20_SUM: &str = "package main\nfunc main() {\nprint(1)\nprint(\"+\")\n}\n";

/// Whether the tools are there that run this language's code.
fn can_judge(language: &str) -> bool {
    match language {
        "advcalc++" => has_tool("lli"),
        "udf" => has_i386_tools(),
        _ => true,
    }
}

/// A folder with the script `./compiler`.
fn with_compiler(script: &str) -> Folder {
    let folder = Folder::containing("script", format!("#!/bin/sh\n{script}\n"));
    // A file that this process has had open for writing may be busy in another thread's child.
    folder.shell("cp script compiler && chmod +x compiler").exits(0);
    folder
}

struct JudgeReport(Value);

impl JudgeReport {
    /// Fails unless the status says whether there are findings.
    fn of(folder: &Folder, arguments: &str) -> Self {
        let finished = folder.shell(&format!("advcalc judge --format json {arguments}"));
        let report = Self(serde_json::from_slice(&finished.output).expect(&finished.errors));
        finished.exits(i32::from(!report.findings().is_empty()));
        report
    }

    fn findings(&self) -> &[Value] {
        self.0["findings"].as_array().unwrap()
    }

    /// One field of each finding.
    fn each(&self, field: &str) -> Vec<&str> {
        self.findings().iter().map(|finding| finding[field].as_str().unwrap()).collect()
    }
}
