//! What the walk yields.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::directory::Directory;
use crate::sys::{self, OsStrExt};

#[derive(Debug)]
pub enum Entry {
    Stdin,
    File {
        path: PathBuf,
        /// An operand, which may be missing or a directory: opening it will tell.
        named: bool,
        /// `false` if no `--include`, glob or type asks for it, and is wanted only if it is an archive.
        included: bool,
        /// Where recursion found it.
        parent: Option<Arc<Directory>>,
        /// Set if other shards have the rest of the file.
        slice: Option<Box<Slice>>,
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

/// The stored bytes of a file that fall to one shard.
#[derive(Debug)]
pub struct Slice {
    pub bytes: Range<u64>,
    /// A file that turns out not to be splittable goes whole to the shard that has its middle.
    pub has_middle: bool,
}

impl Entry {
    pub fn slice(&self) -> Option<&Slice> {
        match self {
            Self::File { slice, .. } => slice.as_deref(),
            _ => None,
        }
    }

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
            Self::Stdin => sys::stdin(),
            Self::File { path, parent: Some(parent), .. } => parent.open_file(path.as_bytes()),
            _ => sys::open(self.path()),
        }
    }
}
