//! One version of a file, with its lazily computed diagnostics, tokens and index.

use std::cell::OnceCell;

use lsp_types::{Location, Position, Range, TextEdit, Uri};

use super::positions::Positions;
use crate::diagnostics::Edit;
use crate::lang::index::{Definition, Index, Reference};
use crate::lang::syntax::lexemes::Lexeme;
use crate::lang::udf::Unit;
use crate::source::Span;
use crate::{Diagnostic, Options, Source, SourceTooLarge};

const BYTE_ORDER_MARK: char = '\u{FEFF}';

pub(crate) struct Document {
    pub uri: Uri,
    source: Source,
    options: Options,
    has_bom: bool,
    line_end: &'static str,
    positions: Positions,
    // These are computed separately, because diagnostics are published after each edit and should
    // not wait for the tokens or the index.
    diagnostics: OnceCell<DiagnosticList>,
    lexemes: OnceCell<Vec<Lexeme>>,
    index: OnceCell<Index>,
}

pub(super) struct DiagnosticList {
    pub shown: Vec<Diagnostic>,
    pub omitted: usize,
}

impl Document {
    /// Creates a document for a file on disk. Positions do not count its byte-order mark, because
    /// an editor that opens the file hides the mark.
    pub fn saved(uri: Uri, source: Source, options: Options) -> Self {
        Self::new(uri, source, options, false)
    }

    /// Creates a document from the text that the editor has sent.
    pub fn open(
        uri: Uri,
        name: &str,
        text: String,
        options: Options,
    ) -> Result<Self, SourceTooLarge> {
        let has_bom = text.starts_with(BYTE_ORDER_MARK);
        Ok(Self::new(uri, Source::new(name, text)?, options, has_bom))
    }

    fn new(uri: Uri, source: Source, options: Options, has_bom: bool) -> Self {
        Self {
            uri,
            positions: Positions::of(source.text(), has_bom.into()),
            line_end: source.line_end(),
            source,
            // A name that a UDF file declares `forward` may be defined in any other file.
            options: Options { unit: Unit::Module, ..options },
            has_bom,
            diagnostics: OnceCell::new(),
            lexemes: OnceCell::new(),
            index: OnceCell::new(),
        }
    }

    /// Returns the next version of an open document, in which `new_text` replaces `range`. If
    /// `range` is `None`, it replaces the whole text.
    pub fn changed(&self, range: Option<Range>, new_text: String) -> Result<Self, SourceTooLarge> {
        let with_text =
            |text| Self::open(self.uri.clone(), self.source.name(), text, self.options.clone());
        let Some(range) = range else { return with_text(new_text) };
        // This restores the editor's text, which differs from the source's text only in the
        // byte-order mark and in having CR where the source has LF.
        let whole = self.source.encode(self.text().into());
        let offset = |position| {
            if position == Position::new(0, 0) {
                0
            } else {
                self.source.file_offset(self.offset(position))
            }
        };
        let start = offset(range.start);
        let edit = Edit::replace(Span::from(start..offset(range.end).max(start)), new_text);
        with_text(String::from_utf8_lossy(&Edit::apply_all(&[edit], &whole)).into())
    }

    /// Returns a copy of the document with `edits` applied.
    pub(super) fn edited(&self, edits: &[Edit]) -> Result<Self, SourceTooLarge> {
        let source = Source::new(
            self.source.name(),
            self.source.encode(Edit::apply_all(edits, self.text())),
        )?;
        Ok(Self::new(self.uri.clone(), source, self.options.clone(), self.has_bom))
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub(super) fn source(&self) -> &Source {
        &self.source
    }

    pub(super) fn text(&self) -> &[u8] {
        self.source.text()
    }

    pub(super) fn positions(&self) -> &Positions {
        &self.positions
    }

    pub(super) fn diagnostics(&self) -> &DiagnosticList {
        self.diagnostics.get_or_init(|| {
            let compiled = crate::compile(std::slice::from_ref(&self.source), &self.options).ok();
            DiagnosticList {
                omitted: compiled
                    .as_ref()
                    .map_or(0, |all| all.omitted_errors + all.omitted_warnings),
                shown: compiled.map(|all| all.diagnostics().into()).unwrap_or_default(),
            }
        })
    }

    pub(super) fn lexemes(&self) -> &[Lexeme] {
        self.lexemes.get_or_init(|| self.options.reader().lexemes(self.text()))
    }

    /// Returns the lexemes that start before `offset`.
    pub(super) fn lexemes_before(&self, offset: u32) -> &[Lexeme] {
        &self.lexemes()[..self.lexemes().partition_point(|lexeme| lexeme.span.start < offset)]
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| self.options.reader().index(self.text()))
    }

    /// Returns the name at `position`, and its definition.
    pub(super) fn name_at(&self, position: Position) -> Option<(Reference, &Definition)> {
        let reference = self.index().reference_at(self.offset(position))?;
        Some((reference, &self.index().definitions[reference.definition]))
    }

    pub(super) fn offset(&self, position: Position) -> u32 {
        self.positions.offset(position)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.positions.position(span.start), self.positions.position(span.end))
    }

    pub(super) fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    /// Converts `edit` to an LSP edit that uses the document's line endings. Returns `None` if the
    /// replacement is not valid UTF-8.
    pub(super) fn text_edit(&self, edit: &Edit) -> Option<TextEdit> {
        let lines: Vec<&str> = str::from_utf8(&edit.replacement).ok()?.split('\n').collect();
        // A replacement that contains CR already has its own line endings.
        let line_end = if edit.replacement.contains(&b'\r') { "\n" } else { self.line_end };
        Some(TextEdit::new(self.range(edit.span), lines.join(line_end)))
    }
}
