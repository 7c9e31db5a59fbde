//! Parses the text that the printer writes, so that a test can start from any IR. The origin of
//! each instruction is its own location in that text.

mod body;
mod grammar;
mod words;

use chumsky::Parser;
use chumsky::span::SimpleSpan;

use super::{Function, FunctionId, GlobalData, Linkage, Module, Origin, Signature, Type};
use crate::source::Location;
use body::Body;
use grammar::Item;
use words::Named;

type Result<T> = std::result::Result<T, String>;

/// Parses a module, without verifying it.
pub(crate) fn parse(text: &str) -> Result<Module> {
    let items = grammar::module().parse(text).into_result().map_err(|errors| {
        let line = text[..errors[0].span().start].matches('\n').count() + 1;
        format!("line {line}: {}", errors[0])
    })?;
    // A name may be used before its definition, so all are declared first.
    let mut module = Module::new(1);
    for item in &items {
        declare(&mut module, item)?;
    }
    for item in &items {
        match item {
            Item::Global { .. } => {}
            Item::StartFunction("entry", name) => {
                module.entry = Some(function_named(&module, name)?)
            }
            Item::StartFunction("initialiser", name) => {
                module.initialiser = Some(function_named(&module, name)?)
            }
            Item::StartFunction(word, _) => return Err(format!("`{word}` is not known")),
            Item::Function(written) => {
                let id = function_named(&module, written.name)?;
                let mut function = module.functions[id].clone();
                Body { module: &mut module, function: &mut function }.read(&written.lines)?;
                module.functions[id] = function;
            }
        }
    }
    Ok(module)
}

fn declare(module: &mut Module, item: &Item) -> Result<()> {
    let types = |words: &[&str]| words.iter().map(|word| Type::named(word)).collect::<Result<_>>();
    match item {
        Item::Global { linkage, name, initial, span } => {
            let origin = origin_at(module, *span);
            module.globals.push(GlobalData {
                name: name.trim_start_matches('@').into(),
                linkage: Linkage::named(linkage)?,
                initial: words::constant(initial)?,
                origin,
            });
        }
        Item::Function(grammar::Function { linkage, name, parameters, results, .. }) => {
            let signature = Signature { parameters: types(parameters)?, results: types(results)? };
            let name = name.trim_start_matches('@');
            module.functions.push(Function::new(name, Linkage::named(linkage)?, signature));
        }
        Item::StartFunction(..) => {}
    }
    Ok(())
}

fn function_named(module: &Module, word: &str) -> Result<FunctionId> {
    let name = word.strip_prefix('@');
    let found = module.functions.iter().find(|(_, function)| Some(&*function.name) == name);
    Ok(found.ok_or_else(|| format!("there is no function {word}"))?.0)
}

fn origin_at(module: &mut Module, span: SimpleSpan) -> Origin {
    module.origins.written_at(Location { file: 0, span: span.into_range().into() })
}
