use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::file::Staged;

/// A folder whose new files all appear at [`commit`](Self::commit).
///
/// Dropped before that, it leaves nothing behind, not even the folders that it made. Make it before
/// a long computation, so that an unusable path is reported at once.
#[derive(Debug)]
pub struct OutputDir {
    path: PathBuf,
    staged: Vec<(String, Staged)>,
    /// Innermost first.
    made_folders: Vec<PathBuf>,
}

impl OutputDir {
    /// Opens the folder, making it and its parents if need be, and checks that it takes files.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if path.exists() && !path.is_dir() {
            let cause = io::Error::new(io::ErrorKind::NotADirectory, "it is a file, not a folder");
            return Err(Error::at(path)(cause));
        }
        let absent = path.ancestors().take_while(|folder| !folder.exists());
        let made_folders = absent.map(Path::to_owned).collect();
        let folder = Self { path: path.to_owned(), staged: Vec::new(), made_folders };
        fs::create_dir_all(path).map_err(Error::at(path))?;
        tempfile::tempfile_in(path).map_err(|error| Error::at(path)(error.kind().into()))?;
        Ok(folder)
    }

    /// The folder's path, as given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes the file `name` under a temporary name. The writer is buffered.
    pub fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = self.path.join(name);
        let file = Staged::new(&path, fill).map_err(Error::at(&path))?;
        self.staged.push((name.to_owned(), file));
        Ok(())
    }

    /// Gives every file its name, and returns their paths in the order written.
    ///
    /// Files named in `stale` that were not written this time are removed, so that the folder never
    /// mixes the results of two runs. Other files are left alone.
    pub fn commit(mut self, stale: &[&str]) -> Result<Vec<PathBuf>, Error> {
        let mut written = Vec::new();
        for (name, file) in self.staged.drain(..) {
            let path = self.path.join(name);
            file.commit().map_err(Error::at(&path))?;
            written.push(path);
        }
        self.made_folders.clear();
        for path in stale.iter().map(|name| self.path.join(name)) {
            if !written.contains(&path) && path.is_file() {
                fs::remove_file(&path).map_err(Error::at(&path))?;
            }
        }
        Ok(written)
    }
}

impl Drop for OutputDir {
    fn drop(&mut self) {
        self.staged.clear();
        for folder in &self.made_folders {
            // Fails, as it should, if somebody else has put a file there.
            let _ = fs::remove_dir(folder);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    #[test]
    fn without_a_commit_nothing_is_left() {
        let scratch = tempfile::tempdir().unwrap();
        let mut out = OutputDir::new(scratch.path().join("a/b")).unwrap();
        out.write("x", |file| file.write_all(b"1")).unwrap();
        drop(out);
        assert!(names(scratch.path()).is_empty());
    }

    #[test]
    fn a_commit_removes_only_the_stale_files_named() {
        let scratch = tempfile::tempdir().unwrap();
        for name in ["kept", "stale", "x"] {
            fs::write(scratch.path().join(name), "old").unwrap();
        }
        let mut out = OutputDir::new(scratch.path()).unwrap();
        out.write("x", |file| file.write_all(b"new")).unwrap();
        assert_eq!(out.commit(&["x", "stale", "absent"]).unwrap(), [scratch.path().join("x")]);
        assert_eq!(names(scratch.path()), ["kept", "x"]);
        assert_eq!(fs::read(scratch.path().join("x")).unwrap(), b"new");
    }

    #[test]
    fn obstacles_are_reported_before_the_commit() {
        let scratch = tempfile::tempdir().unwrap();
        fs::write(scratch.path().join("file"), "").unwrap();
        fs::create_dir(scratch.path().join("folder")).unwrap();
        let error = OutputDir::new(scratch.path().join("file")).unwrap_err();
        assert!(error.to_string().ends_with("it is a file, not a folder"));
        let error = OutputDir::new(scratch.path()).unwrap().write("folder", |_| Ok(()));
        assert!(error.unwrap_err().to_string().ends_with("it is a folder"));
    }
}
