//! Reads folders of tests in the layouts that `docs/judge.md` lists, and writes cases as tests.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::Language;
use crate::cli::output::{FileKind, write_bytes};
use crate::cli::{Failure, input};
use crate::judge::generate::{Case, Course, TestProgram};
use crate::judge::reference::ExpectedRejection;
use crate::judge::{Finding, Heading, Judgement, StoredTest, slug};

/// A file that defines IFJ20's built-ins for Go. Many teams keep it among their tests.
const GO_SHIM: &str = "ifj20.go";
const STATUS_EXTENSIONS: [&str; 3] = ["code", "status", "rc"];
/// The extension of the file that contains the heading of a saved finding.
const HEADING_EXTENSION: &str = "finding";

/// Reads the tests in a folder and its subfolders, or a single test if `path` is a file. The
/// tests' names leave out the folder `hidden`.
pub(super) fn read(path: &Path, hidden: &Path, course: Course) -> Result<Vec<StoredTest>, Failure> {
    let mut programs = Vec::new();
    for entry in WalkDir::new(path) {
        let entry = entry.map_err(|error| Failure::walk(path, error))?;
        let is_program = Language::of_known_extension(entry.path()) == Some(course.language)
            && entry.file_name() != GO_SHIM;
        let is_program = is_program
            || (course.language == Language::AdvCalc
                && entry.path().extension() == Some("txt".as_ref())
                && official_answer(entry.path()).is_some());
        if (is_program || entry.depth() == 0) && entry.path().is_file() {
            programs.push(entry.into_path());
        }
    }
    if programs.is_empty() {
        let extension = course.extension();
        return Err(Failure::Usage(format!("{} contains no `.{extension}` file", path.display())));
    }
    programs.sort();
    let mut tests = Vec::new();
    for program in programs {
        let name = program.strip_prefix(hidden).unwrap_or(&program).display().to_string();
        let test = StoredTest { name, ..read_with_siblings(&program)? };
        let header =
            TestHeader::of(&test.program.text).filter(|_| course.language == Language::Ifj20);
        match header {
            Some(header) if test.output.is_none() && test.statuses.is_none() => {
                tests.extend(header.tests(test, &program))
            }
            _ => tests.push(test),
        }
    }
    Ok(tests)
}

fn read_first(paths: impl IntoIterator<Item = PathBuf>) -> Result<Option<Vec<u8>>, Failure> {
    paths.into_iter().find(|path| path.is_file()).map(|path| input::read(&path)).transpose()
}

/// Parses the numbers at the start of a text, and ignores any words after them.
fn leading_statuses(text: &str) -> Option<Vec<u8>> {
    let words =
        text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    Some(words.map_while(|word| word.parse().ok()).collect::<Vec<u8>>())
        .filter(|statuses| !statuses.is_empty())
}

/// Parses the lines of a saved heading: the title, the rule, the id, and `confirmed` if it is.
/// Version 0.2.0 wrote only the first two.
fn parse_heading(text: &str) -> Option<Heading> {
    let mut lines = text.lines();
    let [title, rule] = [lines.next()?, lines.next()?];
    let id = lines.next().map_or_else(|| slug(title), String::from);
    Some(Heading {
        is_confirmed: lines.next() == Some("confirmed"),
        ..Heading::new(id, title, rule)
    })
}

/// Returns the file with the expected output, if the program is named like one of the calculator
/// courses' official tests.
fn official_answer(program: &Path) -> Option<PathBuf> {
    let name = program.file_name()?.to_str()?;
    let answer = match name.strip_prefix("input_").filter(|_| name.ends_with(".txt")) {
        Some(rest) => format!("../example_outputs/correct_{rest}"),
        None => format!("../outputs/{}_ans.txt", name.strip_suffix(".adv")?),
    };
    Some(program.with_file_name(answer)).filter(|answer| answer.is_file())
}

fn read_with_siblings(program: &Path) -> Result<StoredTest, Failure> {
    let sibling = |extension| program.with_extension(extension);
    let folder = program.parent().unwrap_or(Path::new(""));
    let output_name = sibling("out").file_name().unwrap_or_default().to_owned();
    let expected = ["expected", "../expected"].map(|place| folder.join(place).join(&output_name));
    let text_of = |bytes: Vec<u8>| {
        crate::Source::new("", bytes)
            .map_or(String::new(), |decoded| String::from_utf8_lossy(decoded.text()).into())
    };
    let heading = read_first([sibling(HEADING_EXTENSION)])?.map(text_of);
    Ok(StoredTest {
        name: String::new(),
        program: TestProgram {
            text: input::read(program)?,
            input: read_first([sibling("in")])?.unwrap_or_default(),
        },
        output: read_first(
            [sibling("out")].into_iter().chain(expected).chain(official_answer(program)),
        )?,
        statuses: read_first(STATUS_EXTENSIONS.map(sibling))?
            .and_then(|bytes| leading_statuses(&text_of(bytes))),
        heading: heading.as_deref().and_then(parse_heading),
        missing_input: None,
    })
}

/// The comments with which many IFJ20 teams start a test. `//compiler 1 2` and `//interpret 9` list
/// the allowed exit statuses of compiling and of running, and `//input FILE` names an input.
struct TestHeader {
    compiler: Vec<u8>,
    interpreter: Vec<u8>,
    inputs: Vec<String>,
}

impl TestHeader {
    /// Parses the header, or returns `None` if the program has none.
    fn of(program: &[u8]) -> Option<Self> {
        let mut header = Self { compiler: vec![0], interpreter: vec![0], inputs: Vec::new() };
        let mut has_header = false;
        let text = String::from_utf8_lossy(program);
        let lines = text.trim_start_matches('\u{FEFF}').lines().map(str::trim);
        for line in lines.take_while(|line| *line != "//" && !line.starts_with("package")) {
            match line.strip_prefix("//").and_then(|rest| rest.split_once([' ', '\t'])) {
                Some(("compiler", rest)) if let Some(statuses) = leading_statuses(rest) => {
                    header.compiler = statuses
                }
                Some(("interpret", rest)) if let Some(statuses) = leading_statuses(rest) => {
                    header.interpreter = statuses
                }
                Some(("input", file)) => header.inputs.push(file.trim().into()),
                _ => continue,
            }
            has_header = true;
        }
        has_header.then_some(header)
    }

    /// Applies the header to the test. If it names input files, returns one test for each.
    fn tests(self, mut test: StoredTest, path: &Path) -> Vec<StoredTest> {
        let final_statuses =
            |&status: &u8| if status == 0 { self.interpreter.clone() } else { vec![status] };
        test.statuses = Some(self.compiler.iter().flat_map(final_statuses).collect());
        if self.inputs.is_empty() {
            return vec![test];
        }
        let with_input = |name: &String| {
            let file = path.with_file_name(name);
            let input = file.is_file().then(|| input::read(&file).ok()).flatten();
            StoredTest {
                name: format!("{} < {name}", test.name),
                missing_input: input.is_none().then(|| name.clone()),
                program: TestProgram {
                    text: test.program.text.clone(),
                    input: input.unwrap_or_default(),
                },
                ..test.clone()
            }
        };
        self.inputs.iter().map(with_input).collect()
    }
}

pub(super) fn make(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(|error| Failure::write(folder, &error))
}

/// Writes the program with its `.in`, `.out` and `.code` files, and returns its path. `.code` lists
/// the statuses that compiling and running it may end with, including that of `advcalc run`.
pub(super) fn save(
    folder: &Path,
    stem: &str,
    case: &Case,
    course: Course,
) -> Result<PathBuf, Failure> {
    let run = case.expectation.run.as_ref();
    let statuses = match (run, &case.expectation.rejection) {
        (Some(run), _) if case.error_code.is_none() => run.statuses.clone(),
        (None, ExpectedRejection::With(statuses)) => statuses.clone(),
        _ if course.language == Language::Ifj20 => vec![1, 2, 3, 4, 5, 6, 7, 9],
        _ => vec![1],
    };
    let statuses = statuses.iter().map(u8::to_string).collect::<Vec<_>>().join(" ") + "\n";
    let output = run.and_then(|run| run.output.as_deref()).unwrap_or_default();
    let path = folder.join(format!("{stem}.{}", course.extension()));
    write_bytes(&path, FileKind::Data, &case.program.text)?;
    for (extension, contents) in
        [("in", &case.program.input[..]), ("out", output), ("code", statuses.as_bytes())]
    {
        write_bytes(&path.with_extension(extension), FileKind::Data, contents)?;
    }
    Ok(path)
}

/// Saves the findings in place of those that an earlier run has saved, and returns the path of each
/// one's program.
pub(super) fn save_findings(
    folder: &Path,
    judgement: &Judgement,
    course: Course,
) -> Result<Vec<PathBuf>, Failure> {
    let numbered = judgement.findings.iter().zip(1..);
    let saved: Vec<PathBuf> = numbered
        .map(|(finding, number)| save_finding(folder, number, finding, course))
        .collect::<Result<_, _>>()?;
    // A run that was cut short does not show that the earlier findings are fixed.
    if judgement.abort.is_some() || judgement.unfinished_reason.is_some() {
        return Ok(saved);
    }
    for entry in fs::read_dir(folder).map_err(|error| Failure::read(folder, &error))?.flatten() {
        let program = entry.path();
        if program.extension() == Some(course.extension().as_ref())
            && is_saved_finding(&program)
            && !saved.contains(&program)
        {
            remove_finding(&program, course)?;
        }
    }
    Ok(saved)
}

/// Returns whether the program has the name and the heading that [`save_finding`] gives.
fn is_saved_finding(program: &Path) -> bool {
    let stem = program.file_stem().unwrap_or_default().to_string_lossy();
    let number = stem.split_once('-').map(|(number, _)| number).filter(|number| number.len() >= 2);
    number.is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
        && slug(&stem) == stem
        && program.with_extension(HEADING_EXTENSION).is_file()
}

/// Returns the files that a saved finding may have.
fn files_of(program: &Path, course: Course) -> impl Iterator<Item = PathBuf> {
    let code = (course.language == Language::AdvCalcPlusPlus).then_some("ll");
    let extensions =
        [course.extension(), "in", "out", "code", HEADING_EXTENSION].into_iter().chain(code);
    extensions.map(|extension| program.with_extension(extension))
}

fn remove_finding(program: &Path, course: Course) -> Result<(), Failure> {
    let mut files = files_of(program, course).filter(|file| file.is_file());
    files.try_for_each(|file| fs::remove_file(&file).map_err(|error| Failure::write(&file, &error)))
}

fn save_finding(
    folder: &Path,
    number: usize,
    finding: &Finding,
    course: Course,
) -> Result<PathBuf, Failure> {
    let Heading { id, title, rule, is_confirmed } = &finding.heading;
    let mut stem =
        format!("{number:02}-{}", Vec::from_iter(slug(title).split('-').take(6)).join("-"));
    loop {
        let program = folder.join(&stem).with_extension(course.extension());
        if program.is_file() && is_saved_finding(&program) {
            remove_finding(&program, course)?;
        }
        if !files_of(&program, course).any(|file| file.exists()) {
            break;
        }
        // One of the user's own files has this name.
        stem += "-new";
    }
    let path = save(folder, &stem, &finding.case, course)?;
    let heading =
        format!("{title}\n{rule}\n{id}\n{}", if *is_confirmed { "confirmed\n" } else { "" });
    write_bytes(&path.with_extension(HEADING_EXTENSION), FileKind::Data, heading.as_bytes())?;
    if let Some(code) = &finding.code {
        write_bytes(&path.with_extension("ll"), FileKind::Data, code)?;
    }
    Ok(path)
}
