//! Opens a file or stdin, and reads its bytes as they are stored.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::live::{Live, PipeWaiter};
use crate::sys::{self, FileKind, FileStatus, OsStrExt};

/// How often a thread that waits for a pipe looks whether its bytes are still wanted.
const WAKE_INTERVAL: Duration = Duration::from_millis(20);

/// What GNU grep reads at a time.
const PSEUDO_FILE_READ: usize = 96 << 10;

/// What a name says about a format, where the content may not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Suffix {
    Brotli,
    Gzip,
    Other,
}

impl Suffix {
    pub fn of(name: &[u8]) -> Self {
        match name.last_chunk().map(|end: &[u8; 3]| end.map(|byte| byte.to_ascii_lowercase())) {
            Some([b'.', b'b', b'r']) => Suffix::Brotli,
            Some([b'.', b'g', b'z']) => Suffix::Gzip,
            _ => Suffix::Other,
        }
    }
}

/// Whether `path` ends as that of a loose object does: `objects/`, two hex digits, and 38 or 62 more.
fn is_git_object(path: &[u8]) -> bool {
    let is_hex = |name: &[u8], lens: &[usize]| {
        lens.contains(&name.len()) && name.iter().all(u8::is_ascii_hexdigit)
    };
    let mut names = path.rsplit(|&byte| sys::is_separator(byte));
    names.next().is_some_and(|name| is_hex(name, &[38, 62]))
        && names.next().is_some_and(|name| is_hex(name, &[2]))
        && names.next() == Some(b"objects")
}

pub struct Raw<'a> {
    pub file: File,
    pub status: FileStatus,
    /// Where stdin stood when it was opened, if it is stdin and can seek.
    pub stdin_start: Option<u64>,
    pub is_stdin: bool,
    pub(super) suffix: Suffix,
    pub(super) is_git_object: bool,
    /// Counts the bytes read, for the progress bar.
    meter: Option<&'a AtomicU64>,
    abandoned: AtomicBool,
    waiter: PipeWaiter,
}

impl<'a> Raw<'a> {
    /// A missing operand falls back to `NAME.gz` if `try_gz` is set.
    pub fn open(path: &Path, try_gz: bool, meter: Option<&'a AtomicU64>) -> io::Result<Self> {
        let file = sys::open(path).or_else(|error| {
            if !try_gz || error.kind() != io::ErrorKind::NotFound {
                return Err(error);
            }
            let is_there = |outcome: &io::Result<File>| {
                !outcome.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
            };
            let named = |suffix: &str| OsString::from_iter([path.as_os_str(), suffix.as_ref()]);
            // The suffixes that gzip itself tries.
            let mut attempts = [".gz", ".z", "-z", ".Z"].into_iter().map(named).map(File::open);
            attempts.find(is_there).unwrap_or(Err(error))
        })?;
        Ok(Self::new(file, meter)?.with_path(path))
    }

    /// Takes note of the name that the file was opened by.
    pub fn with_path(self, path: &Path) -> Self {
        let path = path.as_bytes();
        Self { suffix: Suffix::of(path), is_git_object: is_git_object(path), ..self }
    }

    pub fn stdin(meter: Option<&'a AtomicU64>) -> io::Result<Self> {
        let mut raw = Self::new(sys::stdin()?, meter)?;
        raw.is_stdin = true;
        raw.stdin_start = raw.file.stream_position().ok().filter(|_| raw.pipe().is_none());
        Ok(raw)
    }

    pub fn new(file: File, meter: Option<&'a AtomicU64>) -> io::Result<Self> {
        Ok(Self {
            status: FileStatus::of(&file)?,
            file,
            stdin_start: None,
            is_stdin: false,
            suffix: Suffix::Other,
            is_git_object: false,
            meter,
            abandoned: AtomicBool::new(false),
            waiter: PipeWaiter::default(),
        })
    }

    /// The size of a regular file, unless it reports 0 as those under `/proc` do.
    pub fn size(&self) -> Option<u64> {
        Some(self.status.size).filter(|&len| len > 0 && self.is_regular())
    }

    pub fn is_regular(&self) -> bool {
        self.status.kind == FileKind::Regular
    }

    /// A reader for a file of unknown size that makes every read large and round. Under `/proc`,
    /// some files give their text only to the first read, and some refuse a read of an odd size.
    pub(super) fn in_whole_reads(&self) -> impl Read + Send + '_ {
        WholeReads(BufReader::with_capacity(PSEUDO_FILE_READ, self))
    }

    /// Itself, if reading may have to wait for another program or a person.
    pub fn pipe(&self) -> Option<&dyn Live> {
        self.status.kind.may_block().then_some(self)
    }

    /// Makes a read that is waiting, and all later ones, report the end of the input.
    pub fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
    }

    /// Leaves stdin at `offset` of what was searched, for the next program to go on from.
    pub fn leave_at(&self, offset: u64) -> io::Result<()> {
        let Some(start) = self.stdin_start else { return Ok(()) };
        (&self.file).seek(SeekFrom::Start(start + offset)).map(drop)
    }

    /// Uses up stdin, so that a pipe's writer is not killed for writing to it.
    pub fn use_up(&self) {
        if self.is_stdin && (&self.file).seek(SeekFrom::End(0)).is_err() {
            let _ = io::copy(&mut &self.file, &mut io::sink());
        }
    }
}

/// Unlike a bare `BufReader`, this passes no read of the caller's size on.
struct WholeReads<R>(BufReader<R>);

impl<R: Read> Read for WholeReads<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.fill_buf()?.read(buffer)?;
        self.0.consume(count);
        Ok(count)
    }
}

impl Live for Raw<'_> {
    fn is_readable(&self, patience: Duration) -> bool {
        self.waiter.is_readable(&self.file, patience)
    }
}

impl Read for &Raw<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(pipe) = self.pipe() {
            loop {
                if self.abandoned.load(Relaxed) {
                    return Ok(0);
                }
                if pipe.is_readable(WAKE_INTERVAL) {
                    break;
                }
            }
        }
        // A pipe is never spliced, nor made larger. A writer that lends its pages with `vmsplice`
        // reuses them after one pipeful, and would change text that is still to be searched.
        let count = (&self.file).read(buffer)?;
        self.waiter.note_read(count);
        self.meter.inspect(|meter| _ = meter.fetch_add(count as u64, Relaxed));
        Ok(count)
    }
}
