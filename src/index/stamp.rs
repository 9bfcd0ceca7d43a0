//! Tells whether a file is still the one that was indexed: by its stamp, or by its stored bytes.

use std::fs::Metadata;
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustix::fs::Stat;
use twox_hash::{XxHash3_64, XxHash3_128};

/// A change within one tick of the file system's clock may leave a file's times as they were.
const FINE_TICK: Duration = Duration::from_millis(100);
/// A time without a fraction may be from a clock that, like FAT's, ticks every two seconds.
const COARSE_TICK: Duration = Duration::from_millis(2100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub device: u64,
    pub inode: u64,
    pub size: u64,
    /// The seconds and nanoseconds of mtime and of ctime.
    times: [(i64, i64); 2],
}

impl From<&Metadata> for Stamp {
    fn from(it: &Metadata) -> Self {
        let times = [(it.mtime(), it.mtime_nsec()), (it.ctime(), it.ctime_nsec())];
        Self { device: it.dev(), inode: it.ino(), size: it.len(), times }
    }
}

impl From<&Stat> for Stamp {
    // The types of the fields differ from system to system.
    #[allow(clippy::unnecessary_cast)]
    fn from(it: &Stat) -> Self {
        let mtime = (it.st_mtime as i64, it.st_mtime_nsec as i64);
        let times = [mtime, (it.st_ctime as i64, it.st_ctime_nsec as i64)];
        Self { device: it.st_dev as u64, inode: it.st_ino as u64, size: it.st_size as u64, times }
    }
}

impl Stamp {
    /// A hash of the stamp, which ties it to `subject`.
    pub fn hash(&self, subject: u128) -> u64 {
        let Self { device, inode, size, times: [mtime, ctime] } = *self;
        let times = [mtime.0, mtime.1, ctime.0, ctime.1].map(|number| number as u64);
        let rest = [device, inode, size, subject as u64, (subject >> 64) as u64];
        let mut numbers = [[0; 8]; 9];
        numbers
            .iter_mut()
            .zip(times.iter().chain(&rest))
            .for_each(|(to, it)| *to = it.to_le_bytes());
        XxHash3_64::oneshot(numbers.as_flattened())
    }

    /// How long it will be until any change to the file is sure to change its stamp.
    pub fn time_to_settle(&self) -> Duration {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let waits = self.times.map(|(seconds, nanoseconds)| {
            let time = Duration::new(seconds.max(0) as u64, nanoseconds as u32);
            let tick = if nanoseconds == 0 { COARSE_TICK } else { FINE_TICK };
            time.saturating_add(tick).saturating_sub(now)
        });
        waits[0].max(waits[1])
    }

    /// Waits for that, unless a time lies in the future.
    pub fn wait_to_settle(&self) {
        let wait = self.time_to_settle();
        if wait <= COARSE_TICK {
            std::thread::sleep(wait);
        }
    }
}

pub fn hash_name(name: &[u8]) -> u64 {
    XxHash3_64::oneshot(name)
}

/// The hash of the bytes that have been read through it.
#[derive(Default)]
pub struct Digest(Mutex<XxHash3_128>);

impl Digest {
    pub fn reading<R: Read>(&self, source: R) -> impl Read {
        Hashing { source, digest: self }
    }

    pub fn value(&self) -> u128 {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).finish_128()
    }
}

struct Hashing<'a, R> {
    source: R,
    digest: &'a Digest,
}

impl<R: Read> Read for Hashing<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.digest.0.lock().unwrap_or_else(PoisonError::into_inner).write(&buffer[..count]);
        Ok(count)
    }
}
