//! The names still to be visited, in all the directories from the root down, each in byte order.
//!
//! `walkdir` goes through the tree. Whether a link is followed depends on the filters, and grep has its
//! own rule for loops, so `walkdir` follows none: a link that is entered starts a walk of its own.
//! Where it cannot read a directory, as when the path is longer than the system takes, that directory
//! and those below it are listed through their descriptors.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use walkdir::{DirEntry, WalkDir};

use super::ignore::RULE_SOURCES;
use crate::sys::{self, DirectoryHandle, FileKind, OsStrExt};

pub struct Listings {
    levels: Vec<Listing>,
    /// The walk of the root, and then one for each link on the way to the current directory.
    walks: Vec<Subtree>,
    /// Whether ignore files count.
    watches_for_rules: bool,
}

enum Listing {
    /// The directory at this depth of the last walk.
    Walked { depth: usize },
    /// Names that came through a descriptor, with the next one last.
    Read(Vec<(OsString, FileKind)>),
}

impl Listings {
    pub fn new(watches_for_rules: bool) -> Self {
        Self { levels: Vec::new(), walks: Vec::new(), watches_for_rules }
    }

    /// Makes the directory at `path` the current one. It is the root, or the latest name. After an
    /// error it is still the current one, with the names that could be read. Returns too whether it may
    /// hold one of the `RULE_SOURCES`.
    pub fn enter(&mut self, path: &Path, handle: &DirectoryHandle) -> (io::Result<()>, bool) {
        if let Some((depth, may_hold_rules)) = self.walk_into(path) {
            self.levels.push(Listing::Walked { depth });
            return (Ok(()), may_hold_rules);
        }
        let mut names = Vec::new();
        let outcome = handle.list(|name, kind| names.push((name, kind)));
        names.sort_unstable_by(|one, other| other.0.as_bytes().cmp(one.0.as_bytes()));
        self.levels.push(Listing::Read(names));
        (outcome, true)
    }

    /// The depth of `path` in the last walk, and whether it may hold rules. `None` if `walkdir` cannot
    /// list it.
    fn walk_into(&mut self, path: &Path) -> Option<(usize, bool)> {
        let depth = match (self.levels.last(), self.walks.last()) {
            (Some(Listing::Read(_)), _) => return None,
            (Some(Listing::Walked { depth }), Some(walk)) if walk.has_descended => depth + 1,
            _ => {
                self.walks.push(Subtree::new(path, self.watches_for_rules)?);
                0
            }
        };
        let may_hold_rules = self.walks.last_mut()?.start_directory();
        if may_hold_rules.is_none() && depth == 0 {
            self.walks.pop();
        }
        Some((depth, may_hold_rules?))
    }

    /// Appends the next name of the current directory to `path`, and returns its kind. After the last
    /// name it returns `None`, and the parent becomes the current directory.
    pub fn next_name(&mut self, path: &mut Vec<u8>) -> Option<FileKind> {
        let mut append = |name: &OsStr, kind| {
            path.extend_from_slice(name.as_bytes());
            kind
        };
        let kind = match self.levels.last_mut()? {
            Listing::Read(names) => names.pop().map(|(name, kind)| append(&name, kind)),
            Listing::Walked { depth } => {
                let entry = self.walks.last_mut()?.next_below(*depth);
                entry.map(|entry| append(entry.file_name(), sys::file_kind(entry.file_type())))
            }
        };
        if kind.is_none() && matches!(self.levels.pop(), Some(Listing::Walked { depth: 0 })) {
            self.walks.pop();
        }
        kind
    }
}

/// One run of `walkdir`, which has gone into a directory by the time that it yields it.
struct Subtree {
    entries: walkdir::IntoIter,
    /// An entry that was taken early, to find an error or the end of a directory.
    peeked: Option<DirEntry>,
    /// Whether the latest entry is a directory, which is to be skipped unless it is started.
    has_descended: bool,
    /// What sorting saw of the directory that was read last. `walkdir` shows a listing to nothing
    /// else, and this spares most directories the calls that would look for ignore files.
    sorted: Arc<AtomicU8>,
}

/// The values of `Subtree::sorted`. A directory with a single name needs no sorting.
const NOTHING_SEEN: u8 = 0;
const NO_RULES_SEEN: u8 = 1;
const RULES_SEEN: u8 = 2;

impl Subtree {
    fn new(root: &Path, watches_for_rules: bool) -> Option<Self> {
        let sorted = Arc::new(AtomicU8::new(NOTHING_SEEN));
        let seen = Arc::clone(&sorted);
        let order = move |one: &DirEntry, other: &DirEntry| {
            let (one, other) = (one.path().as_bytes(), other.path().as_bytes());
            if watches_for_rules && seen.load(Relaxed) != RULES_SEEN {
                let has_rules = may_be_rule_source(one) || may_be_rule_source(other);
                seen.store(if has_rules { RULES_SEEN } else { NO_RULES_SEEN }, Relaxed);
            }
            one.cmp(other)
        };
        let mut entries = WalkDir::new(root).sort_by(order).into_iter();
        entries.next()?.ok()?;
        Some(Self { entries, peeked: None, has_descended: true, sorted })
    }

    /// Stays in the directory that was yielded last, and tells whether it may hold rules. Returns
    /// `None`, and leaves it, if some of it could not be read.
    fn start_directory(&mut self) -> Option<bool> {
        self.has_descended = false;
        let may_hold_rules = self.sorted.load(Relaxed) != NO_RULES_SEEN;
        // Sorting puts a directory's errors before its entries.
        let Ok(first) = self.advance().transpose() else {
            self.entries.skip_current_dir();
            return None;
        };
        self.peeked = first;
        Some(may_hold_rules)
    }

    /// The next entry of the current directory, which is at `depth`.
    fn next_below(&mut self, depth: usize) -> Option<DirEntry> {
        if std::mem::take(&mut self.has_descended) {
            self.entries.skip_current_dir();
        }
        while self.peeked.is_none() {
            self.peeked = self.advance()?.ok();
        }
        let entry = self.peeked.take_if(|entry| entry.depth() > depth)?;
        self.has_descended = entry.file_type().is_dir();
        Some(entry)
    }

    fn advance(&mut self) -> Option<walkdir::Result<DirEntry>> {
        self.sorted.store(NOTHING_SEEN, Relaxed);
        self.entries.next()
    }
}

fn may_be_rule_source(path: &[u8]) -> bool {
    RULE_SOURCES.iter().any(|name| path.ends_with(name.as_bytes()))
}
