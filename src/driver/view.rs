//! The output of one compiler stage, in a form that can be restricted to one function before it is
//! printed.

use similar::TextDiff;

use super::{Error, Options};
use crate::diagnostics::{Speller, quoted};
use crate::listing::{self, Annotation, FunctionName, Graph, Listing};
use crate::opt::{History, Pass};
use crate::source::Source;

pub(crate) enum View {
    Listing(Listing),
    Graphs(Vec<Graph>),
    Passes(Vec<History>),
}

impl View {
    pub fn text(&self, sources: &[Source]) -> String {
        match self {
            View::Listing(listing) => listing.annotated(sources),
            View::Graphs(graphs) => listing::to_dot(graphs, sources),
            View::Passes(histories) => histories.iter().map(|each| diffs(each, sources)).collect(),
        }
    }

    /// Keeps only the function whose name is `name`, either in the source or in the generated code.
    pub fn only(self, name: &str, options: &Options, sources: &[Source]) -> Result<Self, Error> {
        let functions = self.functions();
        let is_there = |name: &str| functions.iter().any(|function| function.is_called(name));
        // A small entry function is inlined into the `start.` function that calls it.
        let Some(name) =
            [name.to_owned(), format!("start.{name}")].into_iter().find(|name| is_there(name))
        else {
            return Err(Error::Unsupported(missing_function_message(
                name, &functions, options, sources,
            )?));
        };
        let is_wanted = |function: &FunctionName| function.is_called(&name);
        Ok(match self {
            View::Listing(listing) => View::Listing(listing.only(is_wanted)),
            View::Graphs(mut graphs) => {
                graphs.retain(|graph| graph.function.as_ref().is_some_and(is_wanted));
                View::Graphs(graphs)
            }
            View::Passes(mut histories) => {
                histories.retain(|history| is_wanted(&history.function));
                View::Passes(histories)
            }
        })
    }

    fn functions(&self) -> Vec<&FunctionName> {
        let mut functions: Vec<_> = match self {
            View::Listing(listing) => listing.functions().collect(),
            View::Graphs(graphs) => graphs.iter().flat_map(|graph| &graph.function).collect(),
            View::Passes(histories) => histories.iter().map(|history| &history.function).collect(),
        };
        functions.dedup();
        functions
    }
}

/// Returns a unified diff for each pass that changed the function.
fn diffs(history: &History, sources: &[Source]) -> String {
    let function = &history.function.in_code;
    let mut text = String::new();
    for (Pass { name, summary }, before, after) in history.changes() {
        // Quoted source lines would appear and disappear with their code and clutter the diff, so
        // only line numbers are shown.
        let [before, after] = [before, after]
            .map(|listing| listing.annotated_with(Annotation::LINE_NUMBERS, sources));
        text += &format!("; {name}: {summary}\n");
        text += &format!("--- @{function} before {name}\n+++ @{function} after {name}\n");
        text += &format!("{}\n", TextDiff::from_lines(&before, &after).unified_diff());
    }
    text
}

fn missing_function_message(
    name: &str,
    functions: &[&FunctionName],
    options: &Options,
    sources: &[Source],
) -> Result<String, Error> {
    const MAX_LISTED: usize = 10;
    let shown = quoted(name);
    if options.syntax_tree(sources)?.functions().any(|(function, _)| function.is_called(name)) {
        return Ok(format!(
            "the optimiser removed {shown} because it was inlined or never called; -O0 keeps it"
        ));
    }
    let names = || functions.iter().map(|function| &*function.in_source);
    let hint = match Speller::default().closest(name, names()) {
        Some(suggestion) => format!("did you mean {}?", quoted(suggestion)),
        None if functions.is_empty() => "this listing has no functions".into(),
        None => {
            let listed: Vec<_> = names().take(MAX_LISTED).map(quoted).collect();
            let more = if functions.len() > MAX_LISTED { ", …" } else { "" };
            format!("this listing has {}{more}", listed.join(", "))
        }
    };
    Ok(format!("there is no function {shown}; {hint}"))
}
