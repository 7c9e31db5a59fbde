//! Records the names in the editor's index, if one was requested.

use super::Checker;
use super::names::{Entity, Key, Names};
use crate::lang::index::{Definition, Header, Kind, Linkage, ReferenceKind};
use crate::lang::llvm::lexer::Token;
use crate::lang::llvm::types::Type;
use crate::lang::syntax::builder::Name;
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    /// Records the definitions in `names`, and their uses: the tokens of kind `used_as` in `scope`.
    pub(super) fn index_names(&mut self, names: &Names<'a>, used_as: Token, scope: Span) {
        let Some(mut index) = self.index.take() else { return };
        let text = self.tokens.text;
        for definition in &names.definitions {
            let Some(span) = definition.name else { continue };
            let word = span.word(text);
            let word = &word.strip_suffix(':').map_or(word.into(), |label| format!("%{label}"));
            let plain = |ty: Type| Header::plain(format!("{ty} {word}"));
            let (kind, header) = match definition.entity {
                Entity::Function(header, _) => {
                    let types =
                        header.parameters.iter().map(|each| each.declared.ty.ty.to_string());
                    let parameters = types.chain(header.is_variadic.then(|| "...".into()));
                    let start = format!("{} {word}", header.result.ty.ty);
                    (Kind::Function, Some(Header::callable(&start, parameters, "")))
                }
                Entity::Block(_) => (Kind::Label, definition.ty.map(plain)),
                Entity::Parameter(_) => (Kind::Parameter, definition.ty.map(plain)),
                _ => (Kind::Variable, definition.ty.map(plain)),
            };
            let linkage = match definition.entity {
                Entity::Function(_, None) => Linkage::Imported,
                Entity::Function(..) if Key::of(span.of(text)).text() == b"main" => Linkage::Entry,
                _ => Linkage::Private,
            };
            let plain = Definition::new(Name { text: word, span }, kind, scope);
            index.define(Definition { header, linkage, extent: definition.span, ..plain });
        }
        for (span, id) in self.uses(names, used_as, scope) {
            if let Some(name) = names.definitions[id].name {
                index.refer(span, name, ReferenceKind::Use);
            }
        }
        self.index = Some(index);
    }
}
