//! Saves each submission's report as soon as it is complete, so that an interrupted run can go on.

use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use walkdir::WalkDir;

use super::examiner::Examiner;
use super::test_folders;
use crate::cli::Failure;
use crate::cli::arguments::JudgeArguments;
use crate::cli::output::{FileKind, write_bytes};

/// The folder inside `--out` that has the saved reports.
const FOLDER_NAME: &str = ".graded";

pub(super) struct SavedReports {
    folder: PathBuf,
    /// The hash of everything besides the submission that a report depends on.
    settings: DefaultHasher,
    /// The words of the compiler's and the build's command, which may name the teacher's scripts.
    words: Vec<PathBuf>,
}

/// Returns the name of a submission with an extension added.
pub(super) fn file_name(submission: &Path, extension: &str) -> PathBuf {
    Path::new(submission.file_name().unwrap_or_default()).with_added_extension(extension)
}

impl SavedReports {
    pub fn new(
        out: &Path,
        arguments: &JudgeArguments,
        examiner: &Examiner,
    ) -> Result<Self, Failure> {
        let folder = out.join(FOLDER_NAME);
        test_folders::make(&folder)?;
        let JudgeArguments { command, build, rts, lli, .. } = arguments;
        let weights = Vec::from_iter(
            examiner.blank_marks.topics.values().map(|topic| topic.weight.to_bits()),
        );
        let tools = examiner.runner.run_command("");
        let mut settings = DefaultHasher::new();
        (
            env!("CARGO_PKG_VERSION"),
            &examiner.exam,
            weights,
            examiner.time,
            command,
            build,
            rts,
            lli,
            tools,
        )
            .hash(&mut settings);
        let build_words = build.iter().flat_map(|build| build.split_whitespace()).map(OsStr::new);
        let words =
            command.iter().map(AsRef::as_ref).chain(build_words).map(PathBuf::from).collect();
        Ok(Self { folder, settings, words })
    }

    /// Returns a hash of the settings, and of the name, size and time of each of the submission's
    /// files. It is taken after the build, so a submission that is left alone keeps it.
    fn fingerprint(&self, submission: &Path) -> String {
        let mut hasher = self.settings.clone();
        let own = WalkDir::new(submission)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .map(walkdir::DirEntry::into_path);
        for path in own.chain(self.words.iter().map(|word| submission.join(word))) {
            if let Some(data) = path.metadata().ok().filter(|data| data.is_file()) {
                (path, data.len(), data.modified().ok()).hash(&mut hasher);
            }
        }
        format!("{:016x}", hasher.finish())
    }

    /// Returns the saved report and feedback, unless the submission or the settings have changed.
    pub fn load(&self, submission: &Path) -> Option<(Value, String)> {
        let bytes = std::fs::read(self.folder.join(file_name(submission, "json"))).ok()?;
        let mut saved: Value = serde_json::from_slice(&bytes).ok()?;
        let feedback = saved["feedback"].as_str()?.into();
        (saved["fingerprint"] == self.fingerprint(submission))
            .then(|| (saved["report"].take(), feedback))
    }

    pub fn save(&self, submission: &Path, report: &Value, feedback: &str) -> Result<(), Failure> {
        let fingerprint = self.fingerprint(submission);
        let saved = json!({ "fingerprint": fingerprint, "report": report, "feedback": feedback });
        write_bytes(
            &self.folder.join(file_name(submission, "json")),
            FileKind::Data,
            saved.to_string().as_bytes(),
        )
    }
}
