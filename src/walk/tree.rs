//! Depth-first recursion: judges each name that `listing` gives, and enters the directories.

use std::collections::VecDeque;
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::{Arc, Weak};

use super::directory::Directory;
use super::entry::Entry;
use super::filters::{Counts, Reason};
use super::glob::Name;
use super::ignore::{IgnoreStack, RuleScope};
use super::index_cache::is_cache_file;
use super::listing::{Lister, Listings};
use super::selection::Selection;
use crate::budget;
use crate::sys::{self, DirectoryHandle, FileId, FileKind, FileLocation, Links, OsStrExt};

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
    /// Known under `-R` and `--one-file-system`.
    id: Option<FileId>,
}

impl<'a> Tree<'a> {
    pub fn new(selection: &'a Selection, archives: bool, lister: Lister) -> Self {
        Self {
            selection,
            archives,
            root: PathBuf::new(),
            path: Vec::new(),
            levels: Vec::new(),
            listings: Listings::new(lister),
            closed_levels: 0,
            left: Vec::new(),
            ignores: None,
            pending: VecDeque::new(),
            counts: Counts::default(),
        }
    }

    /// Starts on an operand, or else on the working directory, which is left out of paths.
    pub fn start(&mut self, operand: Option<&Path>) {
        self.root = operand.unwrap_or(Path::new(".")).into();
        self.path = operand.map_or(&[][..], Path::as_bytes).to_vec();
        // GNU grep keeps one of several trailing slashes, unless they are all there is to `//`.
        while self.path.ends_with(b"//") && self.path.len() > 2 {
            self.path.pop();
        }
        let Selection { ignore_files, shard, .. } = *self.selection;
        let scope = if shard.is_some() { RuleScope::SharedFiles } else { RuleScope::Host };
        self.ignores = ignore_files.map(|wanted| IgnoreStack::above(&self.root, wanted, scope));
        self.make_room();
        let root = FileLocation::new(self.root.as_bytes(), Links::Follow);
        self.enter(root.open_directory(self.listings.directory_use()));
    }

    /// Decides about the name that `path` ends in, whose listing gave it the kind `listed`.
    fn visit(&mut self, listed: FileKind) -> Option<Entry> {
        let (selection, path) = (self.selection, &self.path[..]);
        let parent = &self.levels.last()?.directory;
        let is_unfollowed = listed == FileKind::Symlink && !selection.follow_links;
        let kind = match listed {
            FileKind::Symlink if !is_unfollowed => parent.file_status(path).map(|it| it.kind),
            _ => Ok(listed),
        };
        let (name, is_dir) = (&path[parent.name_start..], matches!(kind, Ok(FileKind::Directory)));
        if is_dir && selection.names.excludes_dir(Name::Found(name)) {
            return None;
        }
        let (filters, ignores) = (&selection.filters, &mut self.ignores);
        if is_unfollowed {
            self.counts.links += u64::from(!(filters.skips_hidden && name.starts_with(b".")));
            return None;
        }
        ignores.iter_mut().for_each(|ignores| ignores.move_to(name));
        let is_ignored = || ignores.as_mut()?.hides(path, is_dir);
        // A link that leads nowhere is no archive.
        let archives = self.archives && kind.is_ok();
        let is_too_large = |limit| parent.file_status(path).is_ok_and(|it| it.size > limit);
        let is_asked_for = match filters.judge(path, name, is_dir, archives, is_ignored) {
            Ok(_) if !is_dir && filters.max_size.is_some_and(is_too_large) => Err(Reason::Size),
            verdict => verdict,
        };
        let is_rotated = || filters.is_rotated_log(name);
        let is_rotated = matches!(is_asked_for, Ok(false) | Err(Reason::Type)) && is_rotated();
        self.counts.rotated_logs += u64::from(is_rotated);
        if let Some(reason) =
            is_asked_for.err().filter(|_| kind.is_ok() || !selection.refuses_bad_links)
        {
            self.counts.ignored += u64::from(reason == Reason::Ignored);
            self.counts.hidden += u64::from(reason == Reason::Hidden && name != b".git");
            let explain = || Entry::Warning { path: to_path(path), text: reason.text().into() };
            return filters.explains.then(explain);
        }
        match kind {
            Ok(FileKind::Directory) => {
                self.make_room();
                let purpose = self.listings.directory_use();
                self.enter(self.levels.last()?.directory.open_directory(&self.path, purpose));
                None
            }
            Ok(kind) if !selection.reads(kind) => None,
            Ok(FileKind::Regular) if is_cache_file(parent, path) => None,
            Ok(_) => {
                let included = selection.includes(Name::Found(name), archives)?;
                self.counts.files += 1;
                Some(Entry::File {
                    path: to_path(path),
                    named: false,
                    included: included && is_asked_for == Ok(true),
                    parent: Some(Arc::clone(parent)),
                    slice: None,
                })
            }
            Err(error) => selection
                .includes(Name::Found(name), false)
                .map(|_| Entry::Problem { path: to_path(path), error }),
        }
    }

    /// Makes the directory at `path` the current one, unless it is not to be searched.
    fn enter(&mut self, opened: io::Result<DirectoryHandle>) {
        let Selection { follow_links, ref filters, .. } = *self.selection;
        let is_too_deep = filters.max_depth.is_some_and(|depth| self.levels.len() >= depth);
        let handle = match opened {
            Ok(handle) => handle,
            Err(_) if is_too_deep => return,
            Err(error) => return self.report(error),
        };
        let needs_id = follow_links || filters.one_file_system;
        let id = needs_id.then(|| Some(handle.status().ok()?.id)).flatten();
        let device = |id: Option<FileId>| id.map(|id| id.device);
        let is_elsewhere = |root: &Level| device(root.id) != device(id);
        if filters.one_file_system && self.levels.first().is_some_and(is_elsewhere) {
            return;
        }
        if let Some(ancestor) = self.levels.iter().position(|it| id.is_some() && it.id == id) {
            return self.report_loop(ancestor);
        } else if is_too_deep {
            return;
        }
        let path = if self.levels.is_empty() { (&self.root).into() } else { sys::path(&self.path) };
        let (listed, may_hold_rules) = self.listings.enter(&path, &handle);
        if let Err(error) = listed {
            self.report(error);
        }
        if self.levels.is_empty() {
            // A root may need no separator after it, as `/` and the `C:` of Windows do not.
            self.path = sys::path(&self.path).join("").as_bytes().to_vec();
        } else {
            self.path.push(MAIN_SEPARATOR as u8);
        }
        let links = if follow_links { Links::Follow } else { Links::Refuse };
        let directory = Arc::new(Directory::new(handle, self.path.len(), links));
        if let Some(ignores) = &mut self.ignores {
            let exists = |name: &[u8]| directory.file_status(&[&self.path, name].concat()).is_ok();
            ignores.enter(&sys::path(&self.path), |name| may_hold_rules && exists(name.as_bytes()));
            let warnings = ignores.take_warnings().into_iter();
            self.pending.extend(warnings.map(|(path, text)| Entry::Warning { path, text }));
        }
        self.levels.push(Level { directory, id });
    }

    /// Reports that the directory being entered is the one at the level `ancestor`.
    fn report_loop(&mut self, ancestor: usize) {
        if !self.selection.refuses_bad_links {
            let (path, text) = (to_path(&self.path), "recursive directory loop".into());
            return self.pending.push_back(Entry::Warning { path, text });
        }
        let ancestor = match ancestor {
            0 => self.root.clone(),
            _ => to_path(&self.path[..self.levels[ancestor].directory.name_start - 1]),
        };
        // Editors look for these first words, which are ripgrep's.
        let cause = format!("File system loop found: it leads back to {}", ancestor.display());
        self.report(io::Error::other(cause));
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
            self.path.truncate(self.levels.last()?.directory.name_start);
            let Some(kind) = self.listings.next_name(&mut self.path) else {
                self.leave();
                continue;
            };
            if let Some(entry) = self.visit(kind) {
                return Some(entry);
            }
        }
        self.pending.pop_front()
    }
}

fn to_path(bytes: &[u8]) -> PathBuf {
    sys::path(bytes).into_owned()
}
