//! Depth-first recursion by directory descriptor.
//!
//! The walkdir crate opens everything by its whole path, which fails past `PATH_MAX`, and it
//! allocates for each name. Here a directory costs four system calls, and a file one allocation.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use rustix::fs::{AtFlags, FileType, OFlags};

use super::directory::{Directory, open_path};
use super::entry::Entry;
use super::filters::{Counts, Reason};
use super::glob::Name;
use super::ignore::IgnoreStack;
use super::listing::{Listings, Mark};
use super::selection::Selection;
use crate::budget;

/// Walks one root after another, within one budget of open directories.
pub struct Tree<'a> {
    selection: &'a Selection,
    archives: bool,
    /// The root as messages name it.
    root: PathBuf,
    /// The path of the latest name, as it is printed.
    path: Vec<u8>,
    /// The directories from the root down.
    levels: Vec<Level>,
    listings: Listings,
    /// How many levels, from the root down, have been closed for want of descriptors.
    closed_levels: usize,
    /// Directories that the walk has left, and that entries not yet searched may hold open.
    left: Vec<Weak<Directory>>,
    ignores: Option<IgnoreStack>,
    /// Problems and warnings, which come before the next name.
    pending: VecDeque<Entry>,
    pub counts: Counts,
}

struct Level {
    directory: Arc<Directory>,
    listing: Mark,
    /// Under `-R` or `--one-file-system`, the device and inode.
    identity: Option<(u64, u64)>,
}

impl<'a> Tree<'a> {
    pub fn new(selection: &'a Selection, archives: bool) -> Self {
        let (root, path, levels, listings, closed_levels, left, ignores, pending) =
            Default::default();
        Self {
            selection,
            archives,
            root,
            path,
            levels,
            listings,
            closed_levels,
            left,
            ignores,
            pending,
            counts: Counts::default(),
        }
    }

    /// Starts on an operand, or else on the working directory, which is left out of paths.
    pub fn start(&mut self, operand: Option<&Path>) {
        self.root = operand.unwrap_or(Path::new(".")).into();
        self.path = operand.map_or(&[][..], |path| path.as_os_str().as_bytes()).to_vec();
        // GNU grep keeps one of several trailing slashes, unless they are all there is to `//`.
        while self.path.ends_with(b"//") && self.path.len() > 2 {
            self.path.pop();
        }
        self.ignores = self.selection.ignore_files.map(|it| IgnoreStack::above(&self.root, it));
        self.make_room();
        self.enter(open_path(self.root.as_os_str().as_bytes(), OFlags::DIRECTORY));
    }

    /// Decides about the name that `path` ends in, whose listing gave it the type `listed`.
    fn visit(&mut self, listed: FileType) -> Option<Entry> {
        let (selection, path) = (self.selection, &self.path[..]);
        let parent = &self.levels.last()?.directory;
        let mut kind = match listed {
            FileType::Unknown => parent.file_type(path, AtFlags::SYMLINK_NOFOLLOW),
            _ => Ok(listed),
        };
        if matches!(kind, Ok(FileType::Symlink)) {
            kind = selection.follow_links.then(|| parent.file_type(path, AtFlags::empty()))?;
        }
        let (name, is_dir) = (&path[parent.name_start..], matches!(kind, Ok(FileType::Directory)));
        if is_dir && selection.names.excludes_dir(Name::Found(name)) {
            return None;
        }
        let (filters, ignores) = (&selection.filters, &mut self.ignores);
        ignores.iter_mut().for_each(|ignores| ignores.move_to(name));
        let is_too_large = |limit| !is_dir && parent.file_size(path).is_ok_and(|size| size > limit);
        let reason = filters
            .reason_to_skip(path, name, is_dir, || ignores.as_mut()?.hides(is_dir))
            .or_else(|| filters.max_size.is_some_and(is_too_large).then_some(Reason::Size));
        if let Some(reason) = reason.filter(|_| kind.is_ok() || !selection.refuses_bad_links) {
            self.counts.ignored += u64::from(reason == Reason::Ignored);
            self.counts.hidden += u64::from(reason == Reason::Hidden && name != b".git");
            let explain = || Entry::Warning { path: to_path(path), text: reason.text().into() };
            return filters.explains.then(explain);
        }
        match kind {
            Ok(FileType::Directory) => {
                self.make_room();
                self.enter(self.levels.last()?.directory.open(&self.path, OFlags::DIRECTORY));
                None
            }
            Ok(kind) if !selection.reads(kind) => None,
            Ok(_) => {
                let included = selection.includes(Name::Found(name), self.archives)?;
                let parent = Some(Arc::clone(parent));
                self.counts.files += 1;
                Some(Entry::File {
                    path: to_path(path),
                    named: false,
                    included,
                    parent,
                    slice: None,
                })
            }
            Err(error) => selection
                .includes(Name::Found(name), false)
                .map(|_| Entry::Problem { path: to_path(path), error }),
        }
    }

    /// Lists the directory at `path`, and makes it the current one.
    fn enter(&mut self, opened: io::Result<OwnedFd>) {
        let Selection { follow_links, refuses_bad_links, ref filters, .. } = *self.selection;
        let is_too_deep = filters.max_depth.is_some_and(|depth| self.levels.len() >= depth);
        let directory = match opened {
            Ok(descriptor) => File::from(descriptor),
            Err(_) if is_too_deep => return,
            Err(error) => return self.report(error),
        };
        let needs_identity = follow_links || filters.one_file_system;
        let metadata = needs_identity.then(|| directory.metadata().ok()).flatten();
        let identity = metadata.map(|metadata| (metadata.dev(), metadata.ino()));
        let device = |identity: Option<(u64, u64)>| identity.map(|(device, _)| device);
        let is_elsewhere = |root: &Level| device(root.identity) != device(identity);
        if filters.one_file_system && self.levels.first().is_some_and(is_elsewhere) {
            return;
        }
        if identity.is_some() && self.levels.iter().any(|level| level.identity == identity) {
            if refuses_bad_links {
                return self.report(rustix::io::Errno::LOOP.into());
            }
            let (path, text) = (to_path(&self.path), "recursive directory loop".into());
            return self.pending.push_back(Entry::Warning { path, text });
        }
        if is_too_deep {
            return;
        }
        let listing = self.listings.mark();
        if let Err(error) = self.listings.push(directory.as_fd()) {
            self.report(error);
        }
        if self.path.last().is_some_and(|&last| last != b'/') {
            self.path.push(b'/');
        }
        if let Some(ignores) = &mut self.ignores {
            let holds = |name: &str| self.listings.contains(listing, name.as_bytes());
            ignores.enter(Path::new(OsStr::from_bytes(&self.path)), holds);
            let warnings = ignores.take_warnings().into_iter();
            self.pending.extend(warnings.map(|(path, text)| Entry::Warning { path, text }));
        }
        let directory = Arc::new(Directory::new(directory.into(), self.path.len(), follow_links));
        self.levels.push(Level { directory, listing, identity });
    }

    fn leave(&mut self) {
        let Some(level) = self.levels.pop() else { return };
        if self.closed_levels > self.levels.len() {
            self.closed_levels = self.levels.len();
        } else {
            self.left.push(Arc::downgrade(&level.directory));
        }
        let Some(ignores) = &mut self.ignores else { return };
        ignores.leave();
        if self.levels.is_empty() && ignores.has_hidden_everything() {
            let text = "ignore rules hide every file; search without --gitignore".into();
            self.pending.push_back(Entry::Warning { path: self.root.clone(), text });
        }
    }

    /// Closes a directory if one more would pass the budget: the one that will be needed last.
    fn make_room(&mut self) {
        self.left.retain(|directory| directory.strong_count() > 0);
        if self.levels.len() - self.closed_levels + self.left.len() < budget::open_directories() {
            return;
        }
        if let Some(latest) = self.left.pop() {
            latest.upgrade().inspect(|directory| directory.close());
        } else if let Some(highest) = self.levels.get(self.closed_levels) {
            highest.directory.close();
            self.closed_levels += 1;
        }
    }

    /// Reports the directory that is being entered. The root is named as it was typed.
    fn report(&mut self, error: io::Error) {
        let path = if self.levels.is_empty() { self.root.clone() } else { to_path(&self.path) };
        self.pending.push_back(Entry::Problem { path, error });
    }
}

impl Iterator for Tree<'_> {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        while self.pending.is_empty() {
            let level = self.levels.last()?;
            let Some((name, kind)) = self.listings.pop(level.listing) else {
                self.leave();
                continue;
            };
            self.path.truncate(level.directory.name_start);
            self.path.extend_from_slice(name);
            if let Some(entry) = self.visit(kind) {
                return Some(entry);
            }
        }
        self.pending.pop_front()
    }
}

fn to_path(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}
