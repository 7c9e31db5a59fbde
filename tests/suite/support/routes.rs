//! A route is one way to get from a source file to the program's output.

use std::sync::LazyLock;

use advcalc::Language;

use super::{FinishedProcess, Folder, has_tool, is_full_size, is_installed};

/// The number in a variant is the optimisation level, and the string is the version suffix of the
/// LLVM tool's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    Jit(u8),
    Native(u8),
    IfjCode(u8),
    Lli(u8, &'static str),
    Llc(u8, &'static str),
    /// Each UDF module is compiled separately, and the objects are linked.
    NativeSeparate,
    /// Two library modules are compiled separately with `llc`. The third module defines `udf`, so
    /// `ir` would require the whole program, and `build -c` compiles it instead.
    LlcSeparate(&'static str),
    /// UDF is compiled through Postfix and yasm, and linked with the library that `--traps` builds.
    I386,
    /// Each module is compiled separately for i386, in the course's three steps: `udf`, yasm and
    /// `ld`.
    I386Separate,
}

/// Returns the suffixes under which an LLVM tool is installed. They are those of the oldest and the
/// newest supported version, or else the empty suffix. Debian packages `lli` separately, so each
/// tool is looked up by itself.
fn suffixes_of(tool: &str) -> Vec<&'static str> {
    let mut suffixes = vec!["-14", "-19"];
    suffixes.retain(|suffix| has_tool(&format!("{tool}{suffix}")));
    if suffixes.is_empty() && is_installed(tool) { vec![""] } else { suffixes }
}

static LLI_SUFFIXES: LazyLock<Vec<&str>> = LazyLock::new(|| suffixes_of("lli"));
static LLC_SUFFIXES: LazyLock<Vec<&str>> = LazyLock::new(|| suffixes_of("llc"));

/// Picks one version of `lli` and the other version of `llc`. They swap as `index` counts up.
fn one_version_each(index: usize) -> [Vec<&'static str>; 2] {
    [(&LLI_SUFFIXES, index), (&LLC_SUFFIXES, index + 1)]
        .map(|(suffixes, index)| Vec::from_iter(suffixes.iter().copied().cycle().nth(index % 2)))
}

/// Returns whether 32-bit programs can be built. `ld` and `ar` come with the C linker, but only on
/// x86 can they make 32-bit code.
pub fn has_i386_tools() -> bool {
    static HAS_THEM: LazyLock<bool> =
        LazyLock::new(|| cfg!(target_arch = "x86_64") && has_tool("yasm"));
    *HAS_THEM
}

/// Runs `advcalc runtime` with these flags, and returns the folder that it wrote.
fn build_runtime(name: &str, flags: &str) -> String {
    let folder = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let script = format!(r#"advcalc runtime {flags} -o "$1""#);
    Folder::new().shell_with(&script, &[&folder]).exits(0).silently();
    folder
}

/// Returns the folder of a `librts.a` that is built once and that all the tests share.
pub fn library_with_traps() -> &'static str {
    static FOLDER: LazyLock<String> =
        LazyLock::new(|| build_runtime("rts", "--target i386 --traps"));
    &FOLDER
}

/// The folder of the runtime that LLVM's code needs, which all the tests share too.
static HOST_RUNTIME: LazyLock<String> = LazyLock::new(|| build_runtime("runtime", ""));

impl Route {
    /// Returns every back end that the file's language has, at both optimisation levels. A quick run
    /// uses each version of `lli` and of `llc` at only one of the levels.
    pub fn all_for(file: &str) -> Vec<Route> {
        if is_full_size() {
            Self::with_every_llvm(file)
        } else {
            Self::with_llvm(file, |level| one_version_each(level.into()))
        }
    }

    /// Returns every back end at both levels, with every version of LLVM even in a quick run.
    pub fn with_every_llvm(file: &str) -> Vec<Route> {
        Self::with_llvm(file, |_| [LLI_SUFFIXES.clone(), LLC_SUFFIXES.clone()])
    }

    /// Returns every back end at both levels, with one version of `lli` and one of `llc`. The
    /// versions alternate as `index` counts up.
    pub fn with_alternating_llvm(file: &str, index: usize) -> Vec<Route> {
        Self::with_llvm(file, |_| one_version_each(index))
    }

    /// Returns the routes that compile modules separately. The version of LLVM alternates as
    /// `index` counts up.
    pub fn separate(index: usize) -> Vec<Route> {
        let llc =
            LLC_SUFFIXES.iter().cycle().nth(index % 2).map(|suffix| Route::LlcSeparate(suffix));
        let i386 = has_i386_tools().then_some(Route::I386Separate);
        [Route::NativeSeparate].into_iter().chain(llc).chain(i386).collect()
    }

    /// `suffixes_at` returns the versions of `lli` and of `llc` to use at an optimisation level.
    fn with_llvm(file: &str, suffixes_at: impl Fn(u8) -> [Vec<&'static str>; 2]) -> Vec<Route> {
        let language = Language::of_path(file);
        if language == Language::IfjCode20 {
            return vec![Route::Jit(1)];
        }
        let mut routes = Vec::new();
        for level in [0, 1] {
            let [lli, llc] = suffixes_at(level);
            routes.extend([Route::Jit(level), Route::Native(level)]);
            routes.extend((language == Language::Ifj20).then_some(Route::IfjCode(level)));
            routes.extend(lli.iter().map(|suffix| Route::Lli(level, suffix)));
            routes.extend(llc.iter().map(|suffix| Route::Llc(level, suffix)));
        }
        routes.extend((language == Language::Udf && has_i386_tools()).then_some(Route::I386));
        routes
    }

    /// On these routes a bad pointer or a stack overflow ends in a signal, instead of in status 2.
    pub fn is_i386(self) -> bool {
        matches!(self, Route::I386 | Route::I386Separate)
    }

    /// Compiles the files and runs the result. Flags may follow the names in `files`.
    pub fn run(self, folder: &Folder, files: &[&str]) -> FinishedProcess {
        let needs_runtime = matches!(Language::of_path(files[0]), Language::Ifj20 | Language::Udf)
            || files.iter().any(|flag| ["--each", "--base"].contains(flag));
        let uses_llvm = matches!(self, Route::Lli(..) | Route::Llc(..) | Route::LlcSeparate(_));
        let [library, object] = if needs_runtime && uses_llvm {
            let runtime = &*HOST_RUNTIME;
            [format!("--dlopen='{runtime}/libadvcalc_rt.so'"), format!("'{runtime}/advcalc_rt.o'")]
        } else {
            Default::default()
        };
        let script = match self {
            Route::Jit(level) => format!(r#"advcalc run -O{level} "$@""#),
            Route::Native(level) => format!(r#"advcalc build -O{level} "$@" -o made && ./made"#),
            Route::IfjCode(level) => format!(
                r#"advcalc emit ifjcode -O{level} "$@" -o made.ifjcode && advcalc run made.ifjcode"#
            ),
            Route::Lli(level, suffix) => {
                format!(r#"advcalc ir -O{level} "$@" -o made.ll && lli{suffix} {library} made.ll"#)
            }
            Route::Llc(level, suffix) => format!(
                r#"advcalc ir -O{level} "$@" -o made.ll && llc{suffix} -relocation-model=pic made.ll &&
                   cc made.s {object} -o made && ./made"#
            ),
            Route::NativeSeparate => {
                r#"for file; do advcalc build -c "$file" -o "$file.o" || exit; done
                advcalc build *.udf.o -o made && ./made"#
                    .into()
            }
            Route::LlcSeparate(suffix) => format!(
                r#"for file in "$1" "$2"; do
                     advcalc ir -O1 "$file" -o - | llc{suffix} -relocation-model=pic -o "$file.s" || exit
                   done
                   advcalc build -c "$3" -o entry.o && cc *.udf.s entry.o {object} -o made && ./made"#
            ),
            // The other routes allocate a large stack themselves, but this route needs `ulimit`.
            Route::I386 => format!(
                r#"advcalc build --target i386 --rts '{}' "$@" -o made && ulimit -s 65536 && ./made"#,
                library_with_traps()
            ),
            Route::I386Separate => format!(
                r#"for file; do udf "$file" && yasm -felf32 "${{file%.udf}}.asm" -o "$file.o32" || exit; done
                   ld -m elf_i386 -o made *.o32 -L '{}' -lrts && ./made"#,
                library_with_traps()
            ),
        };
        folder.shell_with(&script, files)
    }

    /// Fails unless the program prints exactly this output and exits with this status.
    #[track_caller]
    pub fn expect(
        self,
        folder: &Folder,
        files: &[&str],
        output: &[u8],
        status: i32,
    ) -> FinishedProcess {
        let finished = self.run(folder, files);
        let same =
            finished.output.iter().zip(output).take_while(|(left, right)| left == right).count();
        let around = |bytes: &[u8]| bytes[same.saturating_sub(60)..].escape_ascii().to_string();
        assert!(
            finished.status == status && finished.output == output,
            "{files:?} by {self:?}\n  wanted {status}: {:.160}\n  got    {}: {:.160}\n{:.3000}",
            around(output),
            finished.status,
            around(&finished.output),
            finished.errors
        );
        finished
    }
}
