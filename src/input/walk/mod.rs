//! Turns operands into the inputs to search, in order.

pub mod glob;
mod ignores;
#[cfg(test)]
mod tests;
mod tree;

use std::fs::{self, FileType};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use self::glob::{Name, NameFilter, Verdict};
use self::tree::Tree;

/// `-d`: what to do with a directory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Directories {
    #[default]
    Read,
    Skip,
    Recurse,
}

/// `-D`: what to do with a device, a FIFO or a socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Devices {
    Read,
    Skip,
}

/// Which files the command line asks for.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub directories: Directories,
    /// `-R`: follow the symbolic links found by recursion. Operands are always followed.
    pub follow_links: bool,
    /// `None` reads operands, and under `-R` whatever else is not a FIFO.
    pub devices: Option<Devices>,
    pub names: NameFilter,
    /// Recursion skips `.git` and what ignore files name.
    pub gitignore: bool,
}

impl Selection {
    /// Whether recursion can come across a file that is not a regular one.
    pub fn may_yield_devices(&self) -> bool {
        self.devices.map_or(self.follow_links, |devices| devices == Devices::Read)
    }
}

#[derive(Debug)]
pub enum Entry {
    Stdin,
    File {
        path: PathBuf,
        /// An operand, which may be missing or a directory: opening it will tell.
        named: bool,
        /// `false` if it fails `--include`, and is wanted only if it is an archive.
        included: bool,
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
    /// Opens the file, or standard input, for reading.
    pub fn open(&self) -> io::Result<fs::File> {
        match self {
            Self::Stdin => Ok(io::stdin().as_fd().try_clone_to_owned()?.into()),
            Self::File { path, .. } | Self::Problem { path, .. } | Self::Warning { path, .. } => {
                fs::File::open(path)
            }
        }
    }
}

/// Each directory is visited in byte order. Without operands, the input is stdin or, when
/// recursing, the working directory. With `archives`, files that fail `--include` are yielded too.
pub fn walk<'a>(
    operands: &'a [PathBuf],
    selection: &'a Selection,
    archives: bool,
) -> impl Iterator<Item = Entry> + Send + 'a {
    let filter = Filter { selection, archives };
    let implied = operands.is_empty().then(|| match selection.directories {
        Directories::Recurse => (None, Some(Tree::of_working_directory(filter))),
        _ => (Some(Entry::Stdin), None),
    });
    let sources = implied.into_iter().chain(operands.iter().map(move |path| filter.expand(path)));
    sources.flat_map(|(entry, tree)| entry.into_iter().chain(tree.into_iter().flatten()))
}

#[derive(Clone, Copy)]
struct Filter<'a> {
    selection: &'a Selection,
    archives: bool,
}

impl<'a> Filter<'a> {
    /// An operand stands for one entry, for a tree of them, or for nothing.
    fn expand(self, path: &Path) -> (Option<Entry>, Option<Tree<'a>>) {
        if bytes(path) == b"-" {
            return (Some(Entry::Stdin), None);
        }
        let Selection { directories, devices, ref names, .. } = *self.selection;
        let skips_devices = devices == Some(Devices::Skip);
        let type_matters = directories != Directories::Read || skips_devices || !names.is_empty();
        let as_given = || Some(Entry::File { path: path.into(), named: true, included: true });
        let Some(Ok(metadata)) = type_matters.then(|| fs::metadata(path)) else {
            return (as_given(), None);
        };
        let is_special = is_device(metadata.file_type());
        let entry = match directories {
            _ if skips_devices && is_special => None,
            _ if !metadata.is_dir() => self.file(path.into(), true),
            _ if names.excludes_dir(Name::Operand(bytes(path))) => None,
            Directories::Read => as_given(),
            Directories::Skip => None,
            Directories::Recurse => return (None, Some(Tree::new(path, self))),
        };
        // GNU grep opens an operand before it decides to skip it, and so reports the failure.
        let unreadable = entry.is_none() && !is_special && fs::File::open(path).is_err();
        (if unreadable { as_given() } else { entry }, None)
    }

    fn file(self, path: PathBuf, named: bool) -> Option<Entry> {
        let name = if named { Name::Operand(bytes(&path)) } else { Name::Found(bytes(&path)) };
        let verdict = self.selection.names.judge_file(name);
        let included = verdict == Verdict::Included;
        let wanted = included || (self.archives && verdict == Verdict::NotIncluded);
        wanted.then_some(Entry::File { path, named, included })
    }
}

fn is_device(kind: FileType) -> bool {
    !kind.is_file() && !kind.is_dir() && !kind.is_symlink()
}

fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}
