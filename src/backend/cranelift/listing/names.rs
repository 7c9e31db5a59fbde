//! Readable names for functions and data, which Cranelift IR refers to only by number.

use cranelift_codegen::ir::{ExternalName, Function};
use rustc_hash::FxHashMap;

use crate::backend::cranelift::symbols::Symbols;
use crate::backend::cranelift::translate::{DATA_NAMESPACE, FUNCTION_NAMESPACE};
use crate::backend::layout::{self, STRING_PREFIX, TRAP_PREFIX};
use crate::mir::{Constant, Module};

#[derive(Clone)]
pub(super) struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
}

#[derive(Clone, PartialEq)]
pub(super) enum SymbolKind {
    Function,
    Variable,
    /// A string or a trap record, with an excerpt of its text.
    Text(String),
}

impl Symbol {
    /// Returns the excerpt to show in a comment beside the symbol's name, if it has one.
    pub fn text(&self) -> Option<&str> {
        if let SymbolKind::Text(text) = &self.kind { Some(text) } else { None }
    }
}

/// The symbols, keyed by namespace, index and offset. Only the trap table has several offsets.
#[derive(Default)]
pub(super) struct Names(FxHashMap<(u32, u32, i64), Symbol>);

impl Names {
    pub fn new(module: &Module, symbols: &Symbols) -> Self {
        let mut names = Self::default();
        let own = symbols.functions.iter().map(|(id, each)| (&*module.functions[id].name, each));
        let builtins = symbols.builtins.iter().map(|(builtin, each)| (builtin.symbol(), each));
        for (name, declared) in own.chain(builtins) {
            let symbol = Symbol { name: name.into(), kind: SymbolKind::Function };
            names.0.insert((FUNCTION_NAMESPACE, declared.id.as_u32(), 0), symbol);
        }
        let mut add_data = |id: u32, offset, name, kind| {
            names.0.insert((DATA_NAMESPACE, id, offset as i64), Symbol { name, kind });
        };
        for (global, (id, _)) in &symbols.globals {
            add_data(id.as_u32(), 0, module.globals[global].name.to_string(), SymbolKind::Variable);
        }
        // Strings and trap records are numbered in the order in which they were declared.
        let mut strings = Vec::from_iter(&symbols.constants);
        strings.sort_by_key(|&(_, id)| id);
        for (number, (constant, id)) in strings.into_iter().enumerate() {
            if let Constant::Text(bytes) | Constant::Data(bytes) = constant {
                let text = SymbolKind::Text(layout::excerpt(bytes));
                add_data(id.as_u32(), 0, format!("{STRING_PREFIX}{number}"), text);
            }
        }
        if let Some(table) = symbols.trap_table {
            let mut traps = Vec::from_iter(&symbols.trap_offsets);
            traps.sort_by_key(|&(_, offset)| offset);
            for (number, (&(trap, _), &offset)) in traps.into_iter().enumerate() {
                let text = SymbolKind::Text(layout::excerpt(module.traps[trap].message.as_bytes()));
                add_data(table.as_u32(), offset, format!("{TRAP_PREFIX}{number}"), text);
            }
        }
        names
    }

    /// Returns the symbol that `name` and `offset` refer to in `function`.
    pub fn find(&self, function: &Function, name: &ExternalName, offset: i64) -> Symbol {
        if let ExternalName::User(reference) = name
            && let user = &function.params.user_named_funcs()[*reference]
            && let Some(symbol) = self.0.get(&(user.namespace, user.index, offset))
        {
            return symbol.clone();
        }
        // Any other name is a libcall: a C function that replaces an instruction the processor
        // lacks.
        let name = name.display(Some(&function.params)).to_string();
        Symbol { name, kind: SymbolKind::Function }
    }
}
