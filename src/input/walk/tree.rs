//! Recursion below one directory.
//!
//! Links are followed here and not by walkdir, which notices a loop only at a link, while GNU grep
//! stops at the first directory that it is already in.

use std::ffi::{OsStr, OsString};
use std::fs::{self, FileType};
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::ignores::Ignores;
use super::{Devices, Entry, Filter, bytes, is_device};
use crate::input::walk::glob::{Name, Verdict};

pub struct Tree<'a> {
    filter: Filter<'a>,
    operand: PathBuf,
    /// Whether the root is the implied `.`, which is left out of paths.
    hides_root: bool,
    /// One for the root and one for each link being followed, with the depth at which it starts.
    walkers: Vec<(walkdir::IntoIter, usize)>,
    /// Under `-R`, the identity of each directory from the root down.
    ancestors: Vec<Option<(u64, u64)>>,
    ignores: Option<Ignores>,
}

impl<'a> Tree<'a> {
    pub fn new(operand: &Path, filter: Filter<'a>) -> Self {
        // GNU grep keeps one of several trailing slashes, unless they are all there is to `//`.
        let mut root = bytes(operand);
        while root.ends_with(b"//") && root.len() > 2 {
            root = &root[..root.len() - 1];
        }
        let root = Path::new(OsStr::from_bytes(root));
        let global_ignores = ignore::gitignore::gitconfig_excludes_path;
        Self {
            filter,
            operand: operand.into(),
            hides_root: false,
            walkers: vec![(sorted_walker(root), 0)],
            ancestors: filter.selection.follow_links.then(|| identity(root)).into_iter().collect(),
            ignores: filter.selection.gitignore.then(|| Ignores::new(root, global_ignores())),
        }
    }

    pub fn of_working_directory(filter: Filter<'a>) -> Self {
        Self { hides_root: true, ..Self::new(Path::new("."), filter) }
    }

    fn visit(&mut self, found: DirEntry, depth: usize) -> Option<Entry> {
        let selection = self.filter.selection;
        let is_link = found.file_type().is_symlink();
        let kind = match (is_link, selection.follow_links) {
            (false, _) => Ok(found.file_type()),
            (true, false) => return None,
            (true, true) => fs::metadata(found.path()).map(|target| target.file_type()),
        };
        let path = found.into_path();
        match kind {
            Ok(kind) if kind.is_dir() => self.visit_directory(path, depth, is_link),
            _ if self.is_ignored(&path, depth, false) => None,
            Ok(kind) if is_device(kind) && !self.reads_device(kind) => None,
            Ok(_) => self.filter.file(self.spell(path), false),
            Err(error) => {
                let verdict = selection.names.judge_file(Name::Found(bytes(&path)));
                (verdict == Verdict::Included).then(|| self.problem(path, error))
            }
        }
    }

    fn visit_directory(&mut self, path: PathBuf, depth: usize, is_link: bool) -> Option<Entry> {
        let skipped = self.filter.selection.names.excludes_dir(Name::Found(bytes(&path)))
            || self.is_ignored(&path, depth, true);
        if skipped || self.closes_loop(&path, depth) {
            if !is_link {
                self.walkers.last_mut()?.0.skip_current_dir();
            }
            return (!skipped).then(|| Entry::Warning {
                path: self.spell(path),
                text: "recursive directory loop".into(),
            });
        }
        if let Some(ignores) = &mut self.ignores {
            ignores.enter(&path, depth);
        }
        if is_link {
            self.walkers.push((sorted_walker(&path), depth));
        }
        None
    }

    fn is_ignored(&mut self, path: &Path, depth: usize, is_dir: bool) -> bool {
        self.ignores.as_mut().is_some_and(|ignores| ignores.skips(path, depth, is_dir))
    }

    /// Whether the directory is its own ancestor. Records it as the ancestor of what follows.
    fn closes_loop(&mut self, path: &Path, depth: usize) -> bool {
        if !self.filter.selection.follow_links {
            return false;
        }
        let identity = identity(path);
        self.ancestors.truncate(depth);
        let seen = identity.is_some() && self.ancestors.contains(&identity);
        self.ancestors.push(identity);
        seen
    }

    fn reads_device(&self, kind: FileType) -> bool {
        match self.filter.selection.devices {
            Some(devices) => devices == Devices::Read,
            // A FIFO without a writer would block the search for ever.
            None => self.filter.selection.follow_links && !kind.is_fifo(),
        }
    }

    fn problem(&self, path: PathBuf, error: io::Error) -> Entry {
        Entry::Problem { path: self.spell(path), error }
    }

    /// The path as it is printed.
    fn spell(&self, path: PathBuf) -> PathBuf {
        let mut path = path.into_os_string().into_vec();
        if self.hides_root && path.starts_with(b"./") {
            path.drain(..2);
        }
        OsString::from_vec(path).into()
    }
}

impl Iterator for Tree<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            let (walker, base_depth) = self.walkers.last_mut()?;
            match walker.next() {
                None => _ = self.walkers.pop(),
                Some(Ok(found)) => {
                    let depth = *base_depth + found.depth();
                    if let Some(entry) = self.visit(found, depth) {
                        return Some(entry);
                    }
                }
                Some(Err(error)) => {
                    // Paths are equal whatever their trailing slashes, and the root is reported as typed.
                    let below_root = error.path().filter(|&path| path != self.operand);
                    let path = below_root.unwrap_or(&self.operand).into();
                    let error = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                    return Some(self.problem(path, error));
                }
            }
        }
    }
}

fn sorted_walker(root: &Path) -> walkdir::IntoIter {
    // Siblings differ only in their names, and comparing whole paths saves parsing them.
    let by_bytes = |one: &DirEntry, other: &DirEntry| bytes(one.path()).cmp(bytes(other.path()));
    WalkDir::new(root).min_depth(1).sort_by(by_bytes).into_iter()
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()))
}
