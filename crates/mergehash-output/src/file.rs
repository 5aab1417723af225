use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// Writes one file whole or not at all: if `fill` fails, an earlier file stays as it was.
///
/// A symbolic link is followed and kept. Pipes, devices and `/dev/stdout` cannot be replaced, so
/// they are written to directly.
pub fn write_file(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    Staged::new(path, fill).and_then(Staged::commit).map_err(Error::at(path))
}

/// Content that waits under a temporary name, which is removed on drop.
#[derive(Debug)]
pub(crate) enum Staged {
    Waiting { temporary: TempPath, target: PathBuf },
    Streamed,
}

impl Staged {
    pub(crate) fn new(
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let Some(target) = replaceable_file(path)? else {
            write_buffered(&File::options().append(true).open(path)?, fill)?;
            return Ok(Self::Streamed);
        };
        // `File::create_new` gives the usual permissions; tempfile's own are for the owner alone.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".mergehash-")
            .suffix(".tmp")
            .make_in(target.parent().unwrap_or(Path::new("")), |name| File::create_new(name))?
            .into_parts();
        if let Ok(earlier) = fs::metadata(&target) {
            // Some network file systems refuse this, and the content matters more.
            let _ = file.set_permissions(earlier.permissions());
        }
        write_buffered(&file, fill)?;
        Ok(Self::Waiting { temporary, target })
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        match self {
            Self::Waiting { temporary, target } => temporary.persist(target).map_err(|e| e.error),
            Self::Streamed => Ok(()),
        }
    }
}

fn write_buffered(
    file: &File,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    fill(&mut writer)?;
    writer.flush()
}

/// The regular file, present or not, that `path` leads to; `None` for a stream.
fn replaceable_file(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        // These may lead to a regular file, but one that the shell holds open.
        if ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|p| path.starts_with(p)) {
            return Ok(None);
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = path.with_file_name(fs::read_link(&path)?),
            Ok(found) if found.is_dir() => {
                return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
            }
            Ok(found) => return Ok(found.is_file().then_some(path)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Some(path)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_earlier_file_and_leaves_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        write_file(&path, |file| file.write_all(b"old")).unwrap();
        let error = write_file(&path, |file| {
            file.write_all(b"half")?;
            Err(io::Error::other("disk full"))
        });
        assert!(error.unwrap_err().to_string().ends_with("a.txt: disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_and_kept() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        std::os::unix::fs::symlink("real", &link).unwrap();
        write_file(&link, |file| file.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(folder.path().join("real")).unwrap(), b"new");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn an_open_descriptor_is_appended_to() {
        use std::os::fd::AsRawFd;
        let mut log = tempfile::NamedTempFile::new().unwrap();
        log.write_all(b"one ").unwrap();
        write_file(format!("/dev/fd/{}", log.as_raw_fd()), |file| file.write_all(b"two")).unwrap();
        assert_eq!(fs::read(log.path()).unwrap(), b"one two");
    }
}
