//! The compiler stages that the page shows as tabs, and the content of each.

use serde_json::{Value, json};

use super::data::{self, PlaceEncoder};
use super::{graphs, passes};
use crate::listing::Listing;
use crate::parallel::Cores;
use crate::{
    Architecture, Error, Format, Language, Optimisation, Options, Program, Source, compile,
};

/// A program that exceeds this limit or `MAX_BYTES` gets no graphs and no passes.
const MAX_LINES: u32 = 3_000;
const MAX_BYTES: usize = 200_000;
/// The number of rows at which a listing is truncated.
const MAX_ROWS: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum TabKind {
    Listing(Format),
    Graphs,
    Passes,
}

struct Tab {
    name: &'static str,
    about: &'static str,
    kind: TabKind,
    /// The optimisation levels for which the tab has separate content.
    levels: &'static [Optimisation],
    /// The only language that has this tab, or `None` if every language has it.
    language: Option<Language>,
}

const UNOPTIMISED: &[Optimisation] = &[Optimisation::None];
const OPTIMISED: &[Optimisation] = &[Optimisation::Full];
const BOTH: &[Optimisation] = &[Optimisation::None, Optimisation::Full];

#[rustfmt::skip]
const STAGES: [Tab; 12] = [
    Tab { name: "Tokens", kind: TabKind::Listing(Format::Tokens), levels: UNOPTIMISED, language: None,
        about: "The lexer splits the text into tokens, and skips whitespace and comments." },
    Tab { name: "Tree", kind: TabKind::Listing(Format::Ast), levels: UNOPTIMISED, language: None,
        about: "The parser builds the syntax tree. A node's children are indented below it." },
    Tab { name: "Typed", kind: TabKind::Listing(Format::Typed), levels: UNOPTIMISED, language: None,
        about: "The checker resolves the names, and finds the types, conversions and known values." },
    Tab { name: "MIR", kind: TabKind::Listing(Format::Mir), levels: BOTH, language: None,
        about: "The IR that all the languages share. Each value is assigned only once (SSA form)." },
    Tab { name: "Graph", kind: TabKind::Graphs, levels: BOTH, language: None,
        about: "MIR's control-flow graph. A dashed arrow goes back to the start of a loop. \
                Click a source line to see its function." },
    Tab { name: "Passes", kind: TabKind::Passes, levels: OPTIMISED, language: None,
        about: "Each pass that changes a function, from -O0 to -O1. \
                Click a source line to see its function." },
    Tab { name: "CLIF", kind: TabKind::Listing(Format::Clif), levels: BOTH, language: None,
        about: "The IR that advcalc passes to Cranelift, its code generator." },
    Tab { name: "Assembly", kind: TabKind::Listing(Format::Assembly), levels: BOTH, language: None,
        about: "The machine code that Cranelift generates for `advcalc run`, disassembled." },
    Tab { name: "LLVM", kind: TabKind::Listing(Format::Llvm), levels: BOTH, language: None,
        about: "LLVM IR, as `advcalc ir` writes it." },
    Tab { name: "IFJcode20", kind: TabKind::Listing(Format::IfjCode), levels: BOTH,
        language: Some(Language::Ifj20),
        about: "The course's target language, which the course's interpreter runs." },
    Tab { name: "Postfix", kind: TabKind::Listing(Format::Postfix), levels: UNOPTIMISED,
        language: Some(Language::Udf),
        about: "Code for the course's stack machine, generated from the typed tree." },
    Tab { name: "i386", kind: TabKind::Listing(Format::I386), levels: UNOPTIMISED,
        language: Some(Language::Udf),
        about: "The 32-bit x86 assembly for each Postfix instruction, in yasm's syntax." },
];

struct Explorer<'a> {
    sources: &'a [Source],
    options: &'a Options,
    places: &'a PlaceEncoder<'a>,
}

/// Returns the description of each stage, and a `<script>` element for its content at each of its
/// optimisation levels. For an invalid program, only the tokens and the tree have content.
pub(super) fn all(
    sources: &[Source],
    options: &Options,
    is_valid: bool,
    places: &PlaceEncoder,
) -> Result<(Value, Vec<String>), Error> {
    let explorer = Explorer { sources, options, places };
    let mut descriptions = Vec::new();
    let mut jobs = Vec::new();
    for stage in
        STAGES.iter().filter(|stage| stage.language.is_none_or(|own| own == options.language))
    {
        let is_reached =
            is_valid || matches!(stage.kind, TabKind::Listing(Format::Tokens | Format::Ast));
        let levels = if is_reached { stage.levels } else { &[] };
        let ids: Vec<_> =
            (0..levels.len()).map(|level| format!("{}-{level}", stage.name)).collect();
        descriptions.push(json!({ "name": stage.name, "about": stage.about, "contents": ids }));
        jobs.extend(ids.into_iter().zip(levels).map(|(id, &level)| (id, stage.kind, level)));
    }
    // The passes take longest, so they start first.
    jobs.sort_by_key(|&(_, kind, _)| kind != TabKind::Passes);
    let element =
        |(id, kind, level): (String, _, _)| Ok(data::element(&id, &explorer.content(kind, level)?));
    let elements: Result<_, Error> = Cores::all().map(jobs, element).into_iter().collect();
    Ok((descriptions.into(), elements?))
}

impl Explorer<'_> {
    fn content(&self, kind: TabKind, optimisation: Optimisation) -> Result<Value, Error> {
        let &Self { sources, options, .. } = self;
        let architecture = match kind {
            TabKind::Listing(Format::Tokens) => return Ok(self.listing(&options.tokens(sources)?)),
            TabKind::Listing(Format::Ast) => {
                return Ok(self.listing(&options.syntax_tree(sources)?.listing()));
            }
            TabKind::Graphs | TabKind::Passes if self.is_large() => {
                return Ok(notice(&format!(
                    "Graphs and passes are left out for a program of more than {MAX_LINES} lines \
                     or {} kB. `advcalc emit cfg-dot` and `advcalc emit mir --passes` print them.",
                    MAX_BYTES / 1_000
                )));
            }
            TabKind::Listing(Format::Postfix | Format::I386) => Architecture::I386,
            _ => Architecture::Host,
        };
        // Each job checks the program again. That is cheap, and threads cannot share a `Program`.
        let compilation =
            compile(sources, &Options { optimisation, architecture, ..options.clone() })?;
        match compilation.program() {
            Some(program) => self.content_of(kind, program),
            None => {
                let first = compilation.diagnostics().iter().find(|each| each.is_error());
                let reason = first.map_or("", |diagnostic| diagnostic.message());
                Ok(notice(&format!("The 32-bit target rejects this program: {reason}.")))
            }
        }
    }

    fn content_of(&self, kind: TabKind, program: &Program) -> Result<Value, Error> {
        Ok(match kind {
            TabKind::Listing(format) => self.listing(&program.listing_of_all_files(format)?),
            TabKind::Graphs => {
                let graphs = program.flow_graphs()?;
                with_key(
                    "graphs",
                    graphs.iter().map(|each| graphs::picture(each, self.places)).collect(),
                )
            }
            TabKind::Passes => {
                let histories = program.histories()?;
                with_key(
                    "histories",
                    histories.iter().map(|each| passes::steps(each, self.places)).collect(),
                )
            }
        })
    }

    fn is_large(&self) -> bool {
        let lines =
            |source: &Source| source.line_count() - u32::from(source.text().ends_with(b"\n"));
        self.sources.iter().map(lines).sum::<u32>() > MAX_LINES
            || self.sources.iter().map(|source| source.text().len()).sum::<usize>() > MAX_BYTES
    }

    fn listing(&self, listing: &Listing) -> Value {
        let mut lines = listing.lines();
        let mut content =
            with_key("runs", self.places.runs(&Vec::from_iter(lines.by_ref().take(MAX_ROWS))));
        if lines.next().is_some() {
            content["notice"] = json!(format!(
                "Only the first {MAX_ROWS} lines are shown. `advcalc emit` prints all of them."
            ));
        }
        content
    }
}

fn notice(text: &str) -> Value {
    json!({ "notice": text })
}

/// Returns the object `{ key: value }`. `json!` would copy the value, which may be large.
fn with_key(key: &str, value: Value) -> Value {
    Value::from_iter([(key, value)])
}
