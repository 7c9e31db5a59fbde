//! The explorer, a single HTML file that shows a program beside the output of each compiler stage.
//!
//! Everything that depends on the program is embedded as JSON, which the scripts in `page/` turn
//! into elements. `page/types.d.ts` describes the JSON. The user's text is never parsed as markup.

mod data;
mod graphs;
mod passes;
mod source;
mod stages;

use serde_json::json;

use crate::diagnostics::printable;
use crate::{Compilation, Error, Optimisation, Options, Source};
use data::PlaceEncoder;

const TEMPLATE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/style.css");
/// The page's scripts, in dependency order: each script uses only earlier ones.
const SCRIPTS: [&str; 8] = [
    include_str!("page/elements.js"),
    include_str!("page/rows.js"),
    include_str!("page/sheet.js"),
    include_str!("page/source.js"),
    include_str!("page/links.js"),
    include_str!("page/graph.js"),
    include_str!("page/passes.js"),
    include_str!("page/main.js"),
];

/// Returns the HTML of the page. `compilation` must be the result of compiling `sources` with
/// `options`. The page opens at the optimisation level of `options`.
pub(crate) fn page(
    sources: &[Source],
    options: &Options,
    compilation: &Compilation,
) -> Result<String, Error> {
    let places = &PlaceEncoder::new(sources);
    let names: Vec<_> = sources
        .iter()
        .map(|source| printable(source.name().rsplit('/').next().unwrap_or_default()))
        .collect();
    let diagnostics = compilation.diagnostics().iter().map(|each| source::diagnostic(each, places));
    let (stages, contents) = stages::all(sources, options, compilation.status() == 0, places)?;
    let program = json!({
        "title": names.join(", "),
        "language": options.language.to_string(),
        "level": u8::from(options.optimisation == Optimisation::Full),
        "files": source::files(sources, options)?,
        "reports": Vec::from_iter(diagnostics),
        "omittedReports": compilation.omitted_errors + compilation.omitted_warnings,
        "stages": stages,
    });
    // The data is added last, because the user's text may look like a placeholder.
    let template =
        TEMPLATE.replace("/* style */", STYLE).replace("/* scripts */", &SCRIPTS.join("\n"));
    let (start, end) = template.split_once("<!-- data -->").unwrap_or_default();
    let mut page = start.to_owned() + &data::element("program", &program);
    page.extend(contents);
    Ok(page + end)
}
