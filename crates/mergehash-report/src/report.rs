use mergehash_analysis::{Comparison, Error, Inputs, Note, Progress};
use mergehash_output::OutputDir;

use crate::content::Content;
use crate::{matrix_png, page};

/// The files that [`Report::write`] writes.
pub const REPORT_FILES: &[&str] = &["report.html", "matrix.png"];

/// What a comparison found, ready to be looked at.
#[derive(Debug)]
pub struct Report {
    content: Content,
}

impl Report {
    /// Gathers what the page shows.
    ///
    /// The fields on the page are read again from `inputs`, which are those that the comparison's
    /// trees came from. Without them, the page shows the trees alone.
    pub fn new(
        comparison: &Comparison,
        inputs: Option<&Inputs>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        Ok(Self { content: Content::new(comparison, inputs, progress)? })
    }

    /// Sets the text, a command or some code, that the page gives for reproducing the run.
    #[must_use]
    pub fn with_command(mut self, command: impl Into<String>) -> Self {
        self.content.command = command.into();
        self
    }

    /// Warnings about fields that could not be read again, and so have no picture.
    pub fn notes(&self) -> &[Note] {
        &self.content.warnings
    }

    /// The page, as a whole document. Inside another page, give it an `iframe`.
    pub fn html(&self) -> String {
        page::html(&self.content)
    }

    /// Stages [`REPORT_FILES`] in a folder, for the caller to commit.
    pub fn write(&self, folder: &mut OutputDir) -> Result<(), Error> {
        let (html, png) = rayon::join(|| self.html(), || matrix_png::draw(&self.content));
        folder.write(REPORT_FILES[0], |file| file.write_all(html.as_bytes()))?;
        Ok(folder.write(REPORT_FILES[1], |file| file.write_all(&png?))?)
    }
}
