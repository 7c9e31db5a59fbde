//! Reports names that are defined twice and numbers that are wrong, each with the edits that fix
//! the definition and all its uses.

use super::Checker;
use super::names::{Conflict, Definition, DefinitionId, Entity, Key, Names};
use crate::diagnostics::{Code, Diagnostic, Edit, count_of, quoted};
use crate::lang::llvm::lexer::Token;
use crate::source::Span;

/// LLVM cuts a longer local name short, and then rejects it as a second definition.
const MAX_LOCAL_NAME_LENGTH: usize = 1_024;
/// LLVM keeps the number in a name such as `%3` in 32 bits. A higher number than this is treated as
/// outside the subset, so that the numbers after it cannot overflow.
const MAX_NUMBER: u64 = i32::MAX as u64;

/// One namespace, and where its names are used.
struct Namespace<'n, 'a> {
    names: &'n Names<'a>,
    text: &'a [u8],
    sigil: char,
    /// The uses of each definition.
    uses: Vec<Vec<Span>>,
}

impl<'a> Checker<'a, '_> {
    /// Reports the conflicts in `names`, whose uses are the tokens of kind `used_as` in `extent`.
    pub(super) fn report_conflicts(&mut self, names: &Names<'a>, used_as: Token, extent: Span) {
        let text = self.tokens.text;
        for name in names.definitions.iter().filter_map(|definition| definition.name) {
            self.check_spelling(name, used_as);
        }
        if names.duplicates.is_empty() && names.misnumbered.is_empty() {
            return;
        }
        let mut uses = vec![Vec::new(); names.definitions.len()];
        for (span, id) in self.uses(names, used_as, extent) {
            uses[id].push(span);
        }
        let sigil = if used_as == Token::Local { '%' } else { '@' };
        let namespace = Namespace { names, text, sigil, uses };
        for &(id, first) in &names.duplicates {
            self.error(|| namespace.duplicate(id, first));
        }
        // A compiler that forgets to count something does so every time. So each cause is reported
        // once, and the first diagnostic has the edits that renumber everything.
        let mut causes: Vec<(Cause, (DefinitionId, Conflict), usize)> = Vec::new();
        for &(id, conflict) in &names.misnumbered {
            let cause = namespace.cause(conflict);
            match causes.iter_mut().find(|(known, ..)| *known == cause) {
                Some((.., repeats)) => *repeats += 1,
                None => causes.push((cause, (id, conflict), 0)),
            }
        }
        causes.sort_by_key(|&(cause, ..)| cause == Cause::Skip);
        for (index, (cause, (id, conflict), repeats)) in causes.into_iter().enumerate() {
            let diagnostic = || namespace.misnumbered(id, conflict, repeats, index == 0);
            if cause == Cause::Skip {
                self.only_in_llvm_19(diagnostic)
            } else {
                self.error(diagnostic)
            }
        }
    }

    /// Returns each use of a name in `extent`, with its definition.
    pub(super) fn uses(
        &self,
        names: &Names<'a>,
        used_as: Token,
        extent: Span,
    ) -> Vec<(Span, DefinitionId)> {
        let tokens = self.tokens;
        // A parameter's or a function's name is a token of the same kind where it is defined.
        let is_definition = |span: Span| {
            let index = names.definitions.partition_point(|each| each.span.end < span.end);
            names.definitions.get(index).is_some_and(|each| each.name == Some(span))
        };
        let indices = tokens.within(extent).filter(|&index| tokens.kinds[index] == used_as);
        let spans = indices.map(|index| tokens.span(index)).filter(|&span| !is_definition(span));
        spans.filter_map(|span| Some((span, names.resolve(span, tokens.text)?))).collect()
    }

    fn check_spelling(&mut self, name: Span, used_as: Token) {
        let problem = match Key::of(name.of(self.tokens.text)) {
            Key::Number(number) if number > MAX_NUMBER => {
                return self.outside_subset("such a high number", name);
            }
            Key::Text(text) if text.contains(&0) => "a name cannot contain a NUL byte",
            Key::Text(text) if used_as == Token::Local && text.len() > MAX_LOCAL_NAME_LENGTH => {
                "LLVM allows at most 1,024 characters in a local name"
            }
            _ => return,
        };
        self.error(|| {
            Diagnostic::new(Code::InvalidName, "this name is not allowed")
                .label(name, problem)
                .help("choose another name")
        });
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    UnnamedInstruction,
    UnnamedParameter,
    EntryBlock,
    OtherBlock,
    UsedTwice,
    OutOfOrder,
    Skip,
}

impl Namespace<'_, '_> {
    fn definition(&self, id: DefinitionId) -> (&Definition<'_>, Span) {
        let definition = &self.names.definitions[id];
        (definition, definition.name.unwrap_or(definition.span))
    }

    fn cause(&self, conflict: Conflict) -> Cause {
        match conflict {
            Conflict::Skips => Cause::Skip,
            Conflict::OutOfOrder => Cause::OutOfOrder,
            Conflict::Taken(owner) => match self.names.definitions[owner] {
                Definition { name: Some(_), .. } => Cause::UsedTwice,
                Definition { entity: Entity::Block(0), .. } => Cause::EntryBlock,
                Definition { entity: Entity::Block(_), .. } => Cause::OtherBlock,
                Definition { entity: Entity::Parameter(_), .. } => Cause::UnnamedParameter,
                _ => Cause::UnnamedInstruction,
            },
        }
    }

    /// Returns the edits that give a definition and its uses a new name, which has no sigil.
    fn renaming(&self, id: DefinitionId, name: String) -> impl Iterator<Item = Edit> {
        let spans =
            self.names.definitions[id].name.into_iter().chain(self.uses[id].iter().copied());
        spans.filter_map(move |span| {
            let old = span.of(self.text);
            let new = if old.ends_with(b":") {
                format!("{name}:")
            } else {
                format!("{}{name}", self.sigil)
            };
            (new.as_bytes() != old).then(|| Edit::replace(span, new))
        })
    }

    fn misnumbered(
        &self,
        id: DefinitionId,
        conflict: Conflict,
        repeats: usize,
        has_edits: bool,
    ) -> Diagnostic {
        let (_, name) = self.definition(id);
        let written = quoted(name.of(self.text));
        let number = self.names.right_number(id);
        let right = match name.of(self.text) {
            [.., b':'] => format!("`{number}:`"),
            _ => format!("`{}{number}`", self.sigil),
        };
        let cause = self.cause(conflict);
        let (code, message) = match conflict {
            Conflict::Skips => (Code::LlvmVersion, format!("{written} skips a number")),
            Conflict::OutOfOrder => (Code::ValueNumber, format!("{written} is out of order")),
            Conflict::Taken(_) => (Code::ValueNumber, format!("{written} is already taken")),
        };
        let mut diagnostic =
            Diagnostic::new(code, message).label(name, format!("this must be {right}"));
        if let Conflict::Taken(owner) = conflict {
            diagnostic = match (cause, self.definition(owner)) {
                (Cause::UsedTwice, (_, first)) => {
                    diagnostic.label(first, "it is first defined here")
                }
                (_, (&Definition { entity: Entity::Instruction { opcode, .. }, .. }, _)) => {
                    let opcode_name = quoted(opcode.of(self.text));
                    diagnostic.label(
                        opcode,
                        format!("this {opcode_name} has no name, so its result took that number"),
                    )
                }
                (Cause::OtherBlock, (_, first)) => diagnostic
                    .label(first, "a block without a label starts here, and took that number"),
                (Cause::UnnamedParameter, (_, parameter)) => diagnostic
                    .label(parameter, "this parameter has no name, so it took that number"),
                _ => diagnostic,
            };
        }
        let rule = match cause {
            Cause::UnnamedInstruction => {
                "every result takes a number, even one that is not used, such as that of `printf`"
            }
            Cause::EntryBlock => "the function's first block has no label, so it took that number",
            Cause::OtherBlock => "`ret` and `br` end a block, so whatever follows starts a new one",
            Cause::UnnamedParameter => {
                "parameters, blocks and results share one sequence of numbers"
            }
            Cause::UsedTwice => {
                "each value is assigned only once, so a new result needs a new number"
            }
            Cause::OutOfOrder | Cause::Skip => "numbers count up by one, in the order of the text",
        };
        diagnostic = diagnostic.note(rule).help(format!(
            "write {right} and renumber what follows, or use names such as \
             `{}t1`, which may come in any order",
            self.sigil
        ));
        if repeats > 0 {
            diagnostic = diagnostic
                .note(format!("the same happens {} later", count_of(repeats, "more time")));
        }
        if has_edits {
            let numbered = self.names.numbered.iter().enumerate();
            let mut edits = Vec::from_iter(
                numbered.flat_map(|(number, &id)| self.renaming(id, number.to_string())),
            );
            edits.sort_by_key(|edit| edit.span.start);
            edits.into_iter().for_each(|edit| diagnostic.add_edit(edit));
        }
        diagnostic
    }

    fn duplicate(&self, id: DefinitionId, first: DefinitionId) -> Diagnostic {
        let [(definition, name), (first_definition, first_name)] =
            [id, first].map(|id| self.definition(id));
        let message = format!("{} is defined twice", quoted(name.of(self.text)));
        let mut diagnostic = Diagnostic::new(Code::Redefinition, message)
            .label(name, "this is the second definition")
            .label(first_name, "the first one is here");
        let is_alloca = |definition: &Definition| match definition.entity {
            Entity::Instruction { opcode, .. } => opcode.of(self.text) == b"alloca",
            _ => false,
        };
        let is_repeated = definition.span.of(self.text) == first_definition.span.of(self.text);
        let is_declaration =
            matches!(definition.entity, Entity::Constant(_) | Entity::Function(_, None));
        if is_alloca(definition)
            && is_alloca(first_definition)
            && definition.ty == first_definition.ty
        {
            let help =
                "remove this `alloca`: a variable needs only one, and `store` changes its value";
            return diagnostic.help_with(help, Edit::remove(definition.span));
        } else if is_repeated && is_declaration {
            return diagnostic.help_with("remove this line", Edit::remove(definition.span));
        } else if is_alloca(first_definition) {
            return diagnostic
                .help("to change a variable, give the result a new name, and `store` it");
        } else if !matches!(definition.entity, Entity::Instruction { .. }) {
            return diagnostic.help("give one of them another name");
        }
        // The position in the list of duplicates makes each new name different.
        let stem = name.word(self.text).trim_start_matches('%');
        let count = self.names.duplicates.partition_point(|&(other, _)| other < id);
        let new_name = format!("{stem}.{}", count + 2);
        diagnostic =
            diagnostic.help("a name is assigned only once, so give each result a new name");
        if !stem.starts_with('"') && !self.names.has(new_name.as_bytes()) {
            self.renaming(id, new_name).for_each(|edit| diagnostic.add_edit(edit));
        }
        diagnostic
    }
}
