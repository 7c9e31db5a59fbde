//! What a front end can show of a text, whether or not that is a sound program.

use super::{Error, Options, languages};
use crate::lang::{FrontEnd, TreeWriter};
use crate::listing::Tree;
use crate::source::Source;

impl Options {
    pub(crate) fn syntax_tree(&self, sources: &[Source]) -> Result<Tree, Error> {
        self.tree(sources, |front_end, text, writer| front_end.syntax_tree(text, writer))
    }

    /// Only of a sound program.
    pub(super) fn typed_tree(&self, sources: &[Source]) -> Result<Tree, Error> {
        self.tree(sources, |front_end, text, writer| front_end.typed_tree(text, writer))
    }

    fn tree(
        &self,
        sources: &[Source],
        write: fn(&dyn FrontEnd, &[u8], &mut TreeWriter),
    ) -> Result<Tree, Error> {
        let front_end = languages::front_end(self).ok_or_else(Error::only_interpreted)?;
        let mut writer = TreeWriter::default();
        for (file, source) in sources.iter().enumerate() {
            writer.file = file;
            write(&*front_end, source.text(), &mut writer);
        }
        Ok(writer.finish())
    }
}
