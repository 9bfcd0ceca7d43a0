//! The cache's directory: its files are opened, replaced, listed and evicted here.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::format::IndexReader;
use super::stamp::since_epoch;
use crate::sys::{self, FileExt, FileStatus, Resource};

/// The endings of the names in the cache. The walk knows them, so that it can leave these files out.
const FINISHED: &str = "index";
const UNFINISHED: &str = "zgrep-partial";
const HISTORY: &str = "recent.zgrep-history";
/// Version 1 gave unfinished files this ending.
const FORMERLY_UNFINISHED: &str = "partial";
const LONGEST_HISTORY: u64 = 1 << 20;
/// A builder writes every few seconds, so a file left this long was left by one that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

pub struct Store {
    /// `None` if the environment names no place.
    directory: Option<PathBuf>,
    limit: u64,
    /// The process's limit. Writing past it would end the search with a signal.
    largest_file: u64,
    is_created: OnceLock<()>,
    /// The first reason why something could not be stored. Nothing more is tried after it.
    failure: OnceLock<io::Error>,
    drafts: AtomicU64,
    /// The bytes added since the last eviction.
    added: AtomicU64,
}

impl Store {
    pub fn new(directory: Option<PathBuf>, limit: u64) -> Self {
        Self {
            directory,
            limit,
            largest_file: sys::limit(Resource::FileSize),
            is_created: OnceLock::new(),
            failure: OnceLock::new(),
            drafts: AtomicU64::new(0),
            added: AtomicU64::new(0),
        }
    }

    pub fn directory(&self) -> io::Result<&Path> {
        let unknown = || io::Error::other("neither XDG_CACHE_HOME nor HOME is set");
        self.directory.as_deref().ok_or_else(unknown)
    }

    fn path(&self, key: u128) -> io::Result<PathBuf> {
        Ok(self.directory()?.join(format!("{key:032x}.{FINISHED}")))
    }

    pub fn failure(&self) -> Option<&io::Error> {
        self.failure.get()
    }

    pub fn fail(&self, error: io::Error) {
        let _ = self.failure.set(error);
    }

    /// Opens the index under `key`, and marks it as used unless that was done within `precision`.
    pub fn open(&self, key: u128, precision: Duration) -> Option<IndexReader> {
        let file = File::open(self.path(key).ok()?).ok()?;
        // Another user could make a file seem to hold no match.
        let status = FileStatus::of(&file).ok().filter(FileStatus::is_ours)?;
        let last_used = since_epoch(status.modified);
        if UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(last_used) > precision {
            let _ = file.set_modified(SystemTime::now());
        }
        IndexReader::open(file, status.size)
    }

    /// Overwrites a stamp in place. A stamp is a hash, so one that is torn merely fits no file.
    pub fn set_stamp(&self, key: u128, at: u64, stamp: u64) {
        if at + 8 > self.largest_file {
            return;
        }
        let file = self.path(key).and_then(|path| File::options().write(true).open(path));
        let _ = file.and_then(|file| file.write_all_at(&stamp.to_le_bytes(), at));
    }

    pub fn remove(&self, key: u128) {
        let _ = self.path(key).and_then(fs::remove_file);
    }

    pub fn read_history(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let file = self.directory().and_then(|directory| File::open(directory.join(HISTORY)));
        let _ = file.and_then(|file| file.take(LONGEST_HISTORY).read_to_end(&mut bytes));
        bytes
    }

    /// It is written in place, and without a word if that fails, since no answer depends on it.
    pub fn write_history(&self, bytes: &[u8]) {
        let Ok(path) = self.directory().map(|directory| directory.join(HISTORY)) else { return };
        if self.failure().is_none() && bytes.len() as u64 <= self.largest_file {
            let file = File::options().write(true).open(&path);
            let file = file.or_else(|_| sys::create_private_file(&path));
            let _ = file.and_then(|mut file| file.write_all(bytes));
        }
    }

    /// Creates the directory if need be. Returns false if nothing can be stored.
    pub fn is_writable(&self) -> bool {
        if self.failure().is_none()
            && let Err(error) = self.create_directory()
        {
            self.fail(error);
        }
        self.failure().is_none()
    }

    fn create_directory(&self) -> io::Result<&Path> {
        let directory = self.directory()?;
        if self.is_created.get().is_none() {
            sys::create_private_directory(directory)?;
            let _ = self.is_created.set(());
        }
        Ok(directory)
    }

    /// The index files, finished or not, the least recently used first.
    fn files(&self) -> io::Result<Vec<(PathBuf, Metadata)>> {
        let entries = match fs::read_dir(self.directory()?) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?,
        };
        let mut files = Vec::new();
        for entry in entries {
            let entry = entry?;
            let path = entry.path();
            let endings = [FINISHED, UNFINISHED, FORMERLY_UNFINISHED];
            if path.extension().is_some_and(|it| endings.iter().any(|&ending| it == ending)) {
                files.extend(entry.metadata().ok().map(|metadata| (path, metadata)));
            }
        }
        files.sort_by_key(|(_, metadata)| metadata.modified().ok());
        Ok(files)
    }

    /// The size of each finished file, and its index if that can be read.
    pub fn list(&self) -> io::Result<impl Iterator<Item = (u64, Option<IndexReader>)>> {
        Ok(self.files()?.into_iter().filter(|(path, _)| is_finished(path)).map(|(path, it)| {
            (it.len(), File::open(path).ok().and_then(|file| IndexReader::open(file, it.len())))
        }))
    }

    pub fn clear(&self) -> io::Result<()> {
        let history = self.directory()?.join(HISTORY);
        let mut paths = self.files()?.into_iter().map(|(path, _)| path).chain([history]);
        paths.try_for_each(|path| match fs::remove_file(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        })
    }

    /// If anything was added, removes the least recently used files until the rest fit the limit.
    pub fn evict(&self) {
        if self.added.swap(0, Relaxed) == 0 {
            return;
        }
        let mut files = self.files().unwrap_or_default();
        files.retain(|(path, metadata)| {
            if !is_finished(path) && age(metadata) > ABANDONED_AFTER {
                let _ = fs::remove_file(path);
            }
            is_finished(path)
        });
        let mut total: u64 = files.iter().map(|(_, metadata)| metadata.len()).sum();
        for (path, metadata) in &files {
            if total > self.limit {
                total -= metadata.len();
                let _ = fs::remove_file(path);
            }
        }
    }
}

fn is_finished(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == FINISHED)
}

fn age(metadata: &Metadata) -> Duration {
    metadata.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
}

/// An index file being written. It is created by the first write, and removed unless it is saved.
pub struct Draft {
    store: Arc<Store>,
    file: Option<(File, PathBuf)>,
    len: u64,
}

impl Draft {
    pub fn new(store: &Arc<Store>) -> Self {
        Self { store: Arc::clone(store), file: None, len: 0 }
    }

    fn create(&self) -> io::Result<(File, PathBuf)> {
        let directory = self.store.create_directory()?;
        loop {
            let (process, nth) = (std::process::id(), self.store.drafts.fetch_add(1, Relaxed));
            let path = directory.join(format!("{process}-{nth}.{UNFINISHED}"));
            match sys::create_private_file(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => return Ok((file?, path)),
            }
        }
    }

    /// Puts it in the place of whatever is stored under `key`.
    pub fn save(mut self, key: u128) -> io::Result<()> {
        let Some((_, path)) = &self.file else { return Ok(()) };
        match fs::rename(path, self.store.path(key)?) {
            // The cache has been cleared meanwhile.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            outcome => outcome?,
        }
        self.file = None;
        if self.store.added.fetch_add(self.len, Relaxed) + self.len > self.store.limit / 8 {
            self.store.evict();
        }
        Ok(())
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.len + bytes.len() as u64 > self.store.limit {
            let cause = "an index is larger than the whole cache; raise ZGREP_CACHE_SIZE";
            return Err(io::Error::new(io::ErrorKind::QuotaExceeded, cause));
        } else if self.len + bytes.len() as u64 > self.store.largest_file {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let file = match self.file.take() {
            Some(file) => file,
            None => self.create()?,
        };
        self.file.insert(file).0.write(bytes).inspect(|&count| self.len += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.file.iter().for_each(|(_, path)| _ = fs::remove_file(path));
    }
}
