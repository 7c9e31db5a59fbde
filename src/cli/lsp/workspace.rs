//! The documents that the editor has open, and the files beside them.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Position,
    PublishDiagnosticsParams, TextDocumentItem, Uri,
};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use rustc_hash::FxHashSet;

use crate::cli::arguments::LanguageName;
use crate::cli::input::read;
use crate::driver::recognise;
use crate::tools::ide::{self, Document};
use crate::{Language, Options, Source};

const ESCAPED_IN_URIS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) struct Workspace {
    /// The options for all documents. Each document sets its own language.
    options: Options,
    /// The open documents, by URI.
    open: BTreeMap<String, OpenDocument>,
    /// The documents that were opened, changed or closed since their diagnostics were published.
    unpublished: Vec<Uri>,
}

struct OpenDocument {
    document: Document,
    version: i32,
}

impl Workspace {
    pub fn new(options: Options) -> Self {
        Self { options, open: BTreeMap::new(), unpublished: Vec::new() }
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.open.get(uri.as_str()).map(|open| &open.document)
    }

    pub fn open(
        &mut self,
        DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams,
    ) {
        let path = decoded_path(&item.uri);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let language = language_of(&item, &path);
        let document = Document::open(
            item.uri.clone(),
            &name,
            item.text,
            Options { language, ..self.options.clone() },
        );
        self.set(
            item.uri,
            document.ok().map(|document| OpenDocument { document, version: item.version }),
        );
    }

    pub fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let Some(old) = self.open.remove(text_document.uri.as_str()) else { return };
        let document = content_changes
            .into_iter()
            .try_fold(old.document, |document, change| document.changed(change.range, change.text));
        let version = text_document.version;
        self.set(
            text_document.uri,
            document.ok().map(|document| OpenDocument { document, version }),
        );
    }

    pub fn close(&mut self, closed: DidCloseTextDocumentParams) {
        self.set(closed.text_document.uri, None);
    }

    /// Stores a document's new version, or removes it for `None`, which means that it was closed or
    /// exceeds the size limit.
    fn set(&mut self, uri: Uri, document: Option<OpenDocument>) {
        match document {
            Some(document) => self.open.insert(uri.as_str().into(), document),
            None => self.open.remove(uri.as_str()),
        };
        if !self.unpublished.contains(&uri) {
            self.unpublished.insert(0, uri);
        }
    }

    pub fn next_unpublished(&mut self) -> Option<Uri> {
        self.unpublished.pop()
    }

    pub fn diagnostics(&self, uri: Uri) -> PublishDiagnosticsParams {
        let open = self.open.get(uri.as_str());
        let diagnostics = open.map(|open| ide::diagnostics(&open.document)).unwrap_or_default();
        PublishDiagnosticsParams { uri, diagnostics, version: open.map(|open| open.version) }
    }

    /// Calls `query` with the other files of the same language in the document's folder. An open
    /// file is taken from the editor, and any other from disk. Unless the name at `position` is
    /// exported or imported, `query` gets no files.
    pub fn with_neighbours<T>(
        &self,
        document: &Document,
        position: Position,
        query: impl FnOnce(&[&Document]) -> T,
    ) -> T {
        if !ide::is_name_shared(document, position) {
            return query(&[]);
        }
        // A URI with another scheme, such as `git:`, can have the path of a file without being that
        // file.
        let scheme =
            |document: &Document| document.uri.scheme().map(|it| it.as_str().to_lowercase());
        let identity = |document: &Document| Identity::of(decoded_path(&document.uri));
        let folder = |document: &Document| {
            decoded_path(&document.uri).parent().map(|folder| Identity::of(folder.into()))
        };
        let paths = files_beside(document);
        let on_disk = Vec::from_iter(paths.iter().cloned().map(Identity::of));
        let is_neighbour = |other: &&Document| {
            scheme(other) == scheme(document)
                && other.options().language == document.options().language
                && (folder(other) == folder(document) || on_disk.contains(&identity(other)))
        };
        // Links give one file several names. Only the first is kept, or a rename would edit the
        // file twice.
        let mut seen = FxHashSet::from_iter([identity(document)]);
        let open = self.open.values().map(|open| &open.document).filter(is_neighbour);
        let mut neighbours = Vec::from_iter(open.filter(|other| seen.insert(identity(other))));
        let unopened = paths.iter().filter(|&path| seen.insert(Identity::of(path.clone())));
        let saved = Vec::from_iter(unopened.filter_map(|path| read_beside(document, path)));
        neighbours.extend(&saved);
        query(&neighbours)
    }
}

/// Identifies a file or a folder, whichever of its names was used.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Inode { device: u64, number: u64 },
    Unsaved(PathBuf),
}

impl Identity {
    fn of(path: PathBuf) -> Self {
        match path.metadata() {
            Ok(data) => Self::Inode { device: data.dev(), number: data.ino() },
            Err(_) => Self::Unsaved(path),
        }
    }
}

/// Returns the language that the editor has named, or else the one that the file indicates.
fn language_of(item: &TextDocumentItem, path: &Path) -> Language {
    let of_file = |path| {
        let source = Source::new("", item.text.as_str());
        source.map_or(Language::AdvCalcPlusPlus, |source| Language::of_file(path, &source))
    };
    let has_llvm_name = recognise::has_llvm_extension(path);
    match language_called(&item.language_id) {
        // An empty `.ll` file is valid AdvCalc++, but LLVM IR is about to be typed into it.
        None | Some(Language::Llvm) if has_llvm_name && item.text.trim().is_empty() => {
            Language::Llvm
        }
        // An editor calls every `.ll` file LLVM IR, even one that holds AdvCalc++.
        Some(Language::Llvm) if has_llvm_name => of_file(path),
        named => named.unwrap_or_else(|| of_file(path)),
    }
}

/// Returns the language for an editor's language identifier, which may also be a value of `--lang`.
fn language_called(identifier: &str) -> Option<Language> {
    match identifier {
        "advcalcpp" => Some(Language::AdvCalcPlusPlus),
        "go" => Some(Language::Ifj20),
        _ => LanguageName::from_str(identifier, true).ok().map(Language::from),
    }
}

/// Returns a URI's path without escapes. URIs are compared in this form, because editors differ in
/// what they escape.
fn decoded_path(uri: &Uri) -> PathBuf {
    OsStr::from_bytes(&percent_decode_str(uri.path().as_str()).collect::<Vec<u8>>()).into()
}

/// Returns the files in the document's folder that have an extension of its language. Symbolic
/// links come last.
fn files_beside(document: &Document) -> Vec<PathBuf> {
    let is_on_disk = document.uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file"));
    let own_path = decoded_path(&document.uri);
    let entries =
        own_path.parent().filter(|_| is_on_disk).and_then(|folder| folder.read_dir().ok());
    let mut paths: Vec<PathBuf> =
        entries.into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    // Only regular files are kept, because reading a named pipe could block forever.
    paths.retain(|path| {
        Language::of_known_extension(path) == Some(document.options().language) && path.is_file()
    });
    paths.sort_by_cached_key(|path| (path.is_symlink(), path.clone()));
    paths
}

fn read_beside(document: &Document, path: &Path) -> Option<Document> {
    let (folder, _) = document.uri.as_str().rsplit_once('/')?;
    let name = path.file_name()?;
    let uri =
        format!("{folder}/{}", percent_encode(name.as_bytes(), ESCAPED_IN_URIS)).parse().ok()?;
    let source = Source::new(name.to_string_lossy(), read(path).ok()?).ok()?;
    Some(Document::saved(uri, source, document.options().clone()))
}
