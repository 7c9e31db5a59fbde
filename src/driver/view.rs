//! One stage of a program, before it becomes text.

use super::{Error, Options};
use crate::diagnostics::{Speller, quoted};
use crate::listing::{self, FunctionName, Graph, Listing};
use crate::source::Source;

pub(crate) enum View {
    Listing(Listing),
    Graphs(Vec<Graph>),
}

impl View {
    pub fn text(&self, sources: &[Source]) -> String {
        match self {
            View::Listing(listing) => listing.annotated(sources),
            View::Graphs(graphs) => listing::to_dot(graphs, sources),
        }
    }

    /// Keeps the function that the source, or the code, calls `name`.
    pub fn only(self, name: &str, options: &Options, sources: &[Source]) -> Result<Self, Error> {
        let functions = self.functions();
        let is_there = |name: &str| functions.iter().any(|function| function.is_called(name));
        // An entry that is small enough lives on in the function that starts it.
        let Some(name) =
            [name.to_owned(), format!("start.{name}")].into_iter().find(|name| is_there(name))
        else {
            return Err(Error::Unsupported(why_absent(name, &functions, options, sources)?));
        };
        let is_wanted = |function: &FunctionName| function.is_called(&name);
        Ok(match self {
            View::Listing(listing) => View::Listing(listing.only(is_wanted)),
            View::Graphs(mut graphs) => {
                graphs.retain(|graph| graph.function.as_ref().is_some_and(is_wanted));
                View::Graphs(graphs)
            }
        })
    }

    fn functions(&self) -> Vec<&FunctionName> {
        let mut functions: Vec<_> = match self {
            View::Listing(listing) => listing.functions().collect(),
            View::Graphs(graphs) => graphs.iter().flat_map(|graph| &graph.function).collect(),
        };
        functions.dedup();
        functions
    }
}

fn why_absent(
    name: &str,
    functions: &[&FunctionName],
    options: &Options,
    sources: &[Source],
) -> Result<String, Error> {
    const MOST_LISTED: usize = 10;
    let shown = quoted(name);
    if options.syntax_tree(sources)?.functions().any(|(function, _)| function.is_called(name)) {
        return Ok(format!(
            "the optimiser has removed {shown}, as inlined or never called; -O0 keeps it"
        ));
    }
    let names = || functions.iter().map(|function| &*function.in_source);
    let hint = match Speller::default().closest(name, names()) {
        Some(meant) => format!("did you mean {}?", quoted(meant)),
        None if functions.is_empty() => "this listing has none".into(),
        None => {
            let listed: Vec<_> = names().take(MOST_LISTED).map(quoted).collect();
            let more = if functions.len() > MOST_LISTED { ", …" } else { "" };
            format!("this listing has {}{more}", listed.join(", "))
        }
    };
    Ok(format!("there is no function {shown}; {hint}"))
}
