//! What is known of one regular file, whatever it is called by now.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::ScopedJoinHandle;
use std::time::Instant;

use crate::input::{Bookmark, GrowingFile, is_copy, is_named_after};
use crate::search::shared::Origin;
use crate::search::summary::Summary;
use crate::sys::{self, FileStatus, Timestamp};

pub type Search<'s> = ScopedJoinHandle<'s, io::Result<Summary>>;

/// A panic in the search goes on in the caller.
pub fn join(search: Search) -> io::Result<Summary> {
    search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

pub struct Watched<'s> {
    /// What its lines are printed under: the name that it had when its text began.
    pub name: PathBuf,
    pub origin: Origin,
    /// Where the latest walk found it. `None` once it has been removed, or moved out of sight.
    pub path: Option<PathBuf>,
    /// Kept open while descriptors last, so that it can still be read after that.
    pub file: Option<Arc<File>>,
    /// How far it has been read, unless a follower is at work.
    pub bookmark: Bookmark,
    /// How far it had been read when it was last truncated.
    pub before_truncation: Option<Bookmark>,
    pub follower: Option<(Arc<GrowingFile>, Search<'s>)>,
    /// Its size and time when it was last looked at, and when either last changed.
    pub seen: (u64, Timestamp),
    pub changed: Instant,
    /// Whether it may have text that no follower has been started for.
    pub is_due: bool,
    /// Whether its search has ended in a way that more text would not change.
    pub is_given_up: bool,
    /// A file that came later has a greater number.
    pub number: u64,
}

impl Watched<'_> {
    /// A file that is to be followed from its start.
    pub fn new(name: PathBuf, origin: Origin, number: u64) -> Self {
        Self {
            path: Some(name.clone()),
            name,
            origin,
            file: None,
            bookmark: Bookmark::default(),
            before_truncation: None,
            follower: None,
            seen: Default::default(),
            changed: Instant::now(),
            is_due: false,
            is_given_up: false,
            number,
        }
    }

    pub fn note(&mut self, status: &FileStatus) {
        if std::mem::replace(&mut self.seen, (status.size, status.modified)) != self.seen {
            (self.changed, self.is_due) = (Instant::now(), true);
        }
    }

    pub fn open(&self) -> io::Result<Arc<File>> {
        match (&self.file, &self.path) {
            (Some(file), _) => Ok(Arc::clone(file)),
            (None, Some(path)) => sys::open(path).map(Arc::new),
            (None, None) => Err(io::ErrorKind::NotFound.into()),
        }
    }

    pub fn is_renamed(&self) -> bool {
        self.path.as_ref() != Some(&self.name)
    }

    /// Whether all that has been written to it is printed.
    pub fn is_caught_up(&self) -> bool {
        self.follower.as_ref().map_or(!self.is_due, |(growing, _)| growing.is_caught_up())
    }

    /// Whether `other`, which is open as `file`, is a copy that rotation has made of this one.
    pub fn is_original_of(&self, other: &Self, file: &File) -> bool {
        if self.is_renamed() || !is_named_after(&other.name, &self.name) {
            return false;
        }
        let latest = self.follower.as_ref().map(|(growing, _)| growing.bookmark().clone());
        let latest = latest.unwrap_or_else(|| self.bookmark.clone());
        let bookmarks: Vec<_> = self.before_truncation.iter().cloned().chain([latest]).collect();
        self.open().and_then(|log| is_copy(file, &log, &bookmarks)).unwrap_or(false)
    }

    /// Takes back a follower that has ended, and prepares for the text that may come after it.
    pub fn join_follower(&mut self) -> Option<io::Result<Summary>> {
        let (growing, search) = self.follower.take_if(|(_, search)| search.is_finished())?;
        self.bookmark = growing.bookmark().clone();
        self.is_given_up = !growing.is_truncated() && !growing.is_released();
        if growing.is_truncated() {
            self.start_again();
        }
        self.file.take_if(|_| growing.is_released());
        Some(join(search))
    }

    /// The file has been truncated, and all that it holds is new.
    pub fn start_again(&mut self) {
        self.before_truncation = Some(std::mem::take(&mut self.bookmark));
        (self.is_due, self.is_given_up) = (true, false);
        self.name = self.path.clone().unwrap_or_else(|| self.name.clone());
    }
}
