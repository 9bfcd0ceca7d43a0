//! What the walk yields.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::fs::OFlags;

use super::directory::Directory;

#[derive(Debug)]
pub enum Entry {
    Stdin,
    File {
        path: PathBuf,
        /// An operand, which may be missing or a directory: opening it will tell.
        named: bool,
        /// `false` if it fails `--include`, and is wanted only if it is an archive.
        included: bool,
        /// Where recursion found it.
        parent: Option<Arc<Directory>>,
    },
    /// A directory that cannot be read, or a link that leads nowhere.
    Problem {
        path: PathBuf,
        error: io::Error,
    },
    /// Something worth saying that is no error, such as a directory inside itself.
    Warning {
        path: PathBuf,
        text: String,
    },
}

impl Entry {
    pub fn path(&self) -> &Path {
        match self {
            Self::Stdin => Path::new("-"),
            Self::File { path, .. } | Self::Problem { path, .. } | Self::Warning { path, .. } => {
                path
            }
        }
    }

    /// Opens the file, or standard input, for reading.
    pub fn open(&self) -> io::Result<File> {
        match self {
            Self::Stdin => Ok(io::stdin().as_fd().try_clone_to_owned()?.into()),
            Self::File { path, parent: Some(parent), .. } => {
                Ok(parent.open(path.as_os_str().as_bytes(), OFlags::empty())?.into())
            }
            _ => File::open(self.path()),
        }
    }
}
