//! The names still to be visited, in all the directories from the root down, each in byte order.
//!
//! `walkdir` goes through the tree. Whether a link is followed depends on the filters, and grep has its
//! own rule for loops, so `walkdir` follows none: a link that is entered starts a walk of its own.
//! Where it cannot read a directory, as when the path is longer than the system takes, that directory
//! and those below it are listed through their descriptors.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use walkdir::{DirEntry, WalkDir};

use super::ignore::RULE_SOURCES;
use crate::sys::{self, DirectoryHandle, DirectoryUse, FileKind, OsStrExt};

/// What reads the directories. The names and their order are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lister {
    #[default]
    Walkdir,
    /// This spares each directory a lookup of its whole path. That shows when few of the files are
    /// read, as with an index.
    Descriptors,
}

pub struct Listings {
    lister: Lister,
    levels: Vec<Listing>,
    /// The walk of the root, and then one for each link on the way to the current directory.
    walks: Vec<Subtree>,
}

enum Listing {
    /// The directory at this depth of the last walk.
    Walked { depth: usize },
    /// Names that came through a descriptor, with the next one last.
    Read(Vec<(OsString, FileKind)>),
}

impl Listings {
    pub fn new(lister: Lister) -> Self {
        Self { lister, levels: Vec::new(), walks: Vec::new() }
    }

    /// What the handles that `enter` is given are best opened for.
    pub fn directory_use(&self) -> DirectoryUse {
        match self.lister {
            Lister::Walkdir => DirectoryUse::LookUp,
            Lister::Descriptors => DirectoryUse::Listing,
        }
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
        let may_hold_rules = names.iter().any(|(name, _)| is_rule_source(name.as_bytes()));
        self.levels.push(Listing::Read(names));
        (outcome, may_hold_rules)
    }

    /// The depth of `path` in the last walk, and whether it may hold rules. `None` if `walkdir` does
    /// not list it.
    fn walk_into(&mut self, path: &Path) -> Option<(usize, bool)> {
        let depth = match (self.levels.last(), self.walks.last()) {
            _ if self.lister == Lister::Descriptors => return None,
            (Some(Listing::Read(_)), _) => return None,
            (Some(Listing::Walked { depth }), Some(walk)) if walk.has_descended => depth + 1,
            _ => {
                self.walks.push(Subtree::new(path)?);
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
        let kind = match self.levels.last_mut()? {
            Listing::Read(names) => names.pop().map(|(name, kind)| {
                path.extend_from_slice(name.as_bytes());
                kind
            }),
            Listing::Walked { depth } => self.walks.last_mut()?.next_below(*depth).map(|entry| {
                path.extend_from_slice(entry.file_name().as_bytes());
                sys::file_kind(entry.file_type())
            }),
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
    fn new(root: &Path) -> Option<Self> {
        let sorted = Arc::new(AtomicU8::new(NOTHING_SEEN));
        let (seen, mut name_start) = (Arc::clone(&sorted), 0);
        let order = move |one: &DirEntry, other: &DirEntry| {
            if seen.load(Relaxed) == NOTHING_SEEN {
                name_start = start_of_name(one);
                seen.store(NO_RULES_SEEN, Relaxed);
            }
            let names = [one, other].map(|entry| &entry.path().as_bytes()[name_start..]);
            if names.into_iter().any(is_rule_source) {
                seen.store(RULES_SEEN, Relaxed);
            }
            // Names mostly differ within a few bytes, which a loop finds sooner than `memcmp`.
            names[0].iter().cmp(names[1])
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

/// Where the name starts in the path of `entry`, and in those of the others in its directory.
fn start_of_name(entry: &DirEntry) -> usize {
    entry.path().as_bytes().len() - entry.file_name().len()
}

fn is_rule_source(name: &[u8]) -> bool {
    name.first() == Some(&b'.') && RULE_SOURCES.iter().any(|it| it.as_bytes() == name)
}
