//! The cache's directory: its files are opened, replaced, listed and evicted here.

use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, FileExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime};

use rustix::process::{Resource, getrlimit};

use super::file::IndexReader;

const FINISHED: &str = "index";
const UNFINISHED: &str = "partial";
/// A builder writes every few seconds, so a file left this long was left by one that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

pub struct Store {
    /// `None` if the environment names no place.
    directory: Option<PathBuf>,
    limit: u64,
    /// The process's limit. Writing past it would end the search with a signal.
    largest_file: u64,
    pub user: u32,
    is_created: OnceLock<()>,
    /// The first reason why something could not be stored. Nothing more is tried after it.
    failure: OnceLock<io::Error>,
    drafts: AtomicU64,
    /// The bytes added since the last eviction.
    added: AtomicU64,
}

impl Store {
    pub fn new(directory: Option<PathBuf>, limit: u64) -> Self {
        let (is_created, failure, drafts, added) = Default::default();
        let user = rustix::process::geteuid().as_raw();
        let largest_file = getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX);
        Self { directory, limit, largest_file, user, is_created, failure, drafts, added }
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
        let metadata = file.metadata().ok().filter(|it| it.uid() == self.user)?;
        if age(&metadata) > precision {
            let _ = file.set_modified(SystemTime::now());
        }
        IndexReader::open(file, metadata.len())
    }

    /// Overwrites a stamp in place. A stamp is a hash, so one that is torn merely fits no file.
    pub fn set_stamp(&self, key: u128, at: u64, stamp: u64) {
        if at + 8 > self.largest_file {
            return;
        }
        let file = self.path(key).and_then(|path| File::options().write(true).open(path));
        let _ = file.and_then(|file| file.write_all_at(&stamp.to_le_bytes(), at));
    }

    fn create_directory(&self) -> io::Result<&Path> {
        let directory = self.directory()?;
        if self.is_created.get().is_none() {
            DirBuilder::new().recursive(true).mode(0o700).create(directory)?;
            let metadata = directory.metadata()?;
            if metadata.uid() != self.user {
                return Err(io::Error::other("it belongs to another user"));
            } else if metadata.mode() & 0o077 != 0 {
                fs::set_permissions(directory, Permissions::from_mode(metadata.mode() & 0o700))?;
            }
            let _ = self.is_created.set(());
        }
        Ok(directory)
    }

    /// The files that are ours, the least recently used first.
    fn files(&self) -> io::Result<Vec<(PathBuf, Metadata)>> {
        let entries = match fs::read_dir(self.directory()?) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?,
        };
        let mut files = Vec::new();
        for entry in entries {
            let entry = entry?;
            let path = entry.path();
            if path.extension().is_some_and(|it| it == FINISHED || it == UNFINISHED) {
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
        self.files()?.iter().try_for_each(|(path, _)| match fs::remove_file(path) {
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
            match File::options().write(true).create_new(true).mode(0o600).open(&path) {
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
