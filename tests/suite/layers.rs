//! Imports must follow the table of layers in `docs/architecture.md`.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{files_under, in_project};

/// The path of a module or an item, starting from the crate's root.
type Path = Vec<String>;

/// Returns every path in a `use` tree. For example, `a::{b, c::d}` expands to `a::b` and `a::c::d`.
fn expand(tree: &str) -> Vec<Path> {
    let mut paths = Vec::new();
    let mut groups: Vec<Path> = Vec::new();
    let mut path = Path::new();
    for part in tree.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_') {
        let word = part.trim_end_matches(|letter: char| !letter.is_alphanumeric());
        if !word.is_empty() {
            path.push(word.into());
        }
        match part.chars().last() {
            Some(':') => {}
            Some('{') => groups.push(path.clone()),
            Some(',') if let Some(group) = groups.last() => {
                paths.push(std::mem::replace(&mut path, group.clone()))
            }
            Some('}') if groups.len() > 1 => _ = groups.pop(),
            Some(' ' | '\n') if !groups.is_empty() => {}
            _ => break,
        }
    }
    paths.push(path);
    // A trailing comma, as in `crate::{a, b,}`, produces an empty path.
    paths.retain(|path| !path.is_empty());
    paths
}

/// Returns a pair for each import in `src`: the importing module, and the path that it imports.
/// Unit tests are left out.
fn imports() -> Vec<(Path, Path)> {
    let mut imports = Vec::new();
    for file in files_under("src").into_iter().filter(|file| !file.ends_with("tests.rs")) {
        let relative = file.strip_prefix(in_project("src")).unwrap().with_extension("");
        let names = relative.iter().map(|name| name.to_str().unwrap().to_owned());
        let module: Path = names.filter(|name| name != "mod").collect();
        let text = fs::read_to_string(&file).unwrap();
        let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code =
            Vec::from_iter(text.lines().filter(|line| !line.trim().starts_with("//"))).join("\n");
        assert!(!code.contains("super::super"), "{file:?} should name the module from `crate`");
        for (prefix, base) in [("crate::", &[][..]), ("super::", &module[..module.len() - 1])] {
            for tree in code.split(prefix).skip(1) {
                imports.extend(
                    expand(tree).iter().map(|path| (module.clone(), [base, path].concat())),
                );
            }
        }
    }
    imports
}

fn is_module(path: &[String]) -> bool {
    let file = in_project("src").join(path.join("/"));
    file.is_dir() || file.with_extension("rs").is_file()
}

#[test]
fn each_layer_imports_only_what_the_manual_allows() {
    let page = fs::read_to_string(in_project("docs/architecture.md")).unwrap();
    let quoted = |cell: &str| Vec::from_iter(cell.split('`').skip(1).step_by(2).map(str::to_owned));
    let rows = page.lines().filter(|line| line.starts_with("| `")).map(|row| {
        let cells: Vec<_> = row.split('|').collect();
        (quoted(cells[1]), quoted(cells[3]))
    });
    let rows: Vec<_> = rows.collect();
    let is_in =
        |path: &Path, layer: &String| (path.join("/") + "/").starts_with(&format!("{layer}/"));
    for (module, mut target) in imports() {
        // An item that is imported from the crate's root belongs to the public API.
        if !is_module(&target[..1]) {
            target.insert(0, "driver".into());
        }
        // The last matching row of the table is the most specific one.
        let own = rows.iter().rev().find_map(|(layers, allowed)| {
            Some((layers.iter().find(|layer| is_in(&module, layer))?, allowed))
        });
        let (layer, allowed) = own.unwrap_or_else(|| panic!("{module:?} is in no layer"));
        let is_allowed = is_in(&target, layer) || allowed.iter().any(|other| is_in(&target, other));
        assert!(is_allowed, "{} must not import {}", module.join("::"), target.join("::"));
    }
}

/// Through a re-export, a layer could use what the table forbids it. The crate's root and `cli`
/// are exempt, because their re-exports are for other crates.
#[test]
fn no_module_passes_on_another_layer() {
    for file in files_under("src") {
        let layer = file.strip_prefix(in_project("src")).unwrap().iter().next().unwrap();
        if layer == "lib.rs" || layer == "cli" {
            continue;
        }
        let own_items = format!("crate::{}::", layer.display());
        let text = fs::read_to_string(&file).unwrap();
        for line in text.lines().map(str::trim).filter(|line| line.starts_with("pub")) {
            let Some((_, path)) = line.split_once(" use ") else { continue };
            let is_foreign = path.starts_with("crate::") && !path.starts_with(&own_items);
            assert!(!is_foreign, "{file:?} re-exports from another layer: {line}");
        }
    }
}

/// A module may use its parent's items, since an `impl` is often spread over child files.
#[test]
fn sibling_modules_have_no_import_cycle() {
    let mut edges = BTreeSet::new();
    // The runtime is exempt, because its cycles are unavoidable: any part of it can stop the
    // program, and stopping flushes the output.
    for (module, target) in imports().into_iter().filter(|(module, _)| module[0] != "runtime") {
        let depth =
            module.iter().zip(&target).take_while(|(left, right)| left == right).count() + 1;
        if depth <= module.len().min(target.len()) && is_module(&target[..depth]) {
            edges.insert((module[..depth].join("::"), target[..depth].join("::")));
        }
    }
    assert!(edges.contains(&("opt::passes".into(), "opt::analysis".into())));
    // Removing the edges into modules that import nothing, until none can be removed, leaves only
    // the edges that lead into a cycle.
    loop {
        let importers: BTreeSet<String> = edges.iter().map(|(from, _)| from.clone()).collect();
        let before = edges.len();
        edges.retain(|(_, to)| importers.contains(to));
        if edges.len() == before {
            break;
        }
    }
    assert!(edges.is_empty(), "these lead into a cycle: {edges:#?}");
}
