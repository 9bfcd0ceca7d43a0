//! Reads and hashes a file's bytes as they are stored.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

use twox_hash::XxHash3_128;

use crate::sys::FileExt;

/// A file's bytes from an offset on. Several of these can read one file at once.
pub struct StoredBytes<F> {
    pub file: F,
    pub offset: u64,
}

impl<F: Deref<Target = File>> Read for StoredBytes<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(buffer, self.offset).inspect(|&count| self.offset += count as u64)
    }
}

/// The hash of the bytes that have been read through it.
#[derive(Default)]
pub struct Digest(Mutex<XxHash3_128>);

impl Digest {
    pub fn of_file(file: &File) -> io::Result<u128> {
        let digest = Self::default();
        let bytes = digest.reading(StoredBytes { file, offset: 0 });
        io::copy(&mut BufReader::with_capacity(128 << 10, bytes), &mut io::sink())?;
        Ok(digest.value())
    }

    pub fn reading<R: Read>(&self, source: R) -> impl Read {
        HashingReader { source, digest: self }
    }

    pub fn value(&self) -> u128 {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).finish_128()
    }
}

struct HashingReader<'a, R> {
    source: R,
    digest: &'a Digest,
}

impl<R: Read> Read for HashingReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.digest.0.lock().unwrap_or_else(PoisonError::into_inner).write(&buffer[..count]);
        Ok(count)
    }
}
