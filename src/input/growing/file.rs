//! A file as a stream that waits at the end, and ends when the file is truncated.
//!
//! It looks for new text at intervals, which works on every file system. Notifications do not: they
//! miss what another machine writes.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::bookmark::Bookmark;
use super::copies::find_copy;
use crate::input::live::Live;
use crate::sys::FileExt;

/// The interval grows with the time for which the file has been quiet.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(5);
const LONGEST_INTERVAL: Duration = Duration::from_millis(150);

pub struct GrowingFile {
    file: Arc<File>,
    path: PathBuf,
    bookmark: Mutex<Bookmark>,
    /// Set once the file is truncated, with the copy that has the rest of its text if there is one.
    copy: OnceLock<Option<File>>,
    last_read: Mutex<Instant>,
    is_waiting: AtomicBool,
    is_released: AtomicBool,
}

impl GrowingFile {
    pub fn new(file: Arc<File>, path: PathBuf, bookmark: Bookmark) -> Self {
        let (bookmark, copy) = (Mutex::new(bookmark), OnceLock::new());
        let last_read = Mutex::new(Instant::now());
        Self {
            file,
            path,
            bookmark,
            copy,
            last_read,
            is_waiting: false.into(),
            is_released: false.into(),
        }
    }

    pub fn bookmark(&self) -> MutexGuard<'_, Bookmark> {
        self.bookmark.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_truncated(&self) -> bool {
        self.copy.get().is_some()
    }

    /// Whether the reader has dealt with all that the file holds, and waits for more.
    pub fn is_caught_up(&self) -> bool {
        let has_read_all = |size| self.bookmark().position >= size;
        self.file.metadata().is_ok_and(|it| has_read_all(it.len())) && self.is_waiting.load(Relaxed)
    }

    /// Has the stream end the next time that it comes to the end of the file.
    pub fn release(&self) {
        self.is_released.store(true, Relaxed);
    }

    pub fn is_released(&self) -> bool {
        self.is_released.load(Relaxed)
    }

    /// The file that holds the text up to the bookmark.
    pub(super) fn holder(&self) -> &File {
        self.copy.get().and_then(Option::as_ref).unwrap_or(&self.file)
    }

    /// Reads from the bookmark on, without moving it. `None` if the text is yet to be written.
    fn look(&self, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        let (bookmark, is_released) = (self.bookmark(), self.is_released());
        if !self.is_truncated() {
            let count = self.file.read_at(buffer, bookmark.position)?;
            // Checking after the read makes sure that the bytes read follow on from the old ones.
            if bookmark.fits(&self.file)? {
                return Ok((count > 0 || is_released).then_some(count));
            }
        }
        let copy = self.copy.get_or_init(|| find_copy(&self.path, &bookmark));
        copy.as_ref().map_or(Ok(0), |copy| copy.read_at(buffer, bookmark.position)).map(Some)
    }

    /// As `look`, but waits for up to `patience`.
    fn wait(&self, buffer: &mut [u8], patience: Duration) -> io::Result<Option<usize>> {
        let started = Instant::now();
        loop {
            let (count, waited) = (self.look(buffer)?, started.elapsed());
            if count.is_some() || waited >= patience {
                self.is_waiting.store(false, Relaxed);
                return Ok(count);
            }
            self.is_waiting.store(patience == Duration::MAX, Relaxed);
            let interval = (waited / 4).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
            thread::sleep(interval.min(patience - waited));
        }
    }

    /// Waits for the next byte. False if the stream ends without one.
    pub fn has_more(&self) -> io::Result<bool> {
        Ok(self.wait(&mut [0], Duration::MAX)? == Some(1))
    }
}

impl Live for GrowingFile {
    /// The patience runs from the last read, so that several waits in a row do not add up.
    fn is_readable(&self, patience: Duration) -> bool {
        let quiet = self.last_read.lock().map(|time| time.elapsed()).unwrap_or_default();
        !matches!(self.wait(&mut [0], patience.saturating_sub(quiet)), Ok(None))
    }
}

impl Read for &GrowingFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.wait(buffer, Duration::MAX)?.unwrap_or(0);
        self.bookmark().advance(&buffer[..count]);
        *self.last_read.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
        Ok(count)
    }
}
