//! A file's stamp: the part of its status that changes whenever its bytes do.
//!
//! Only a file system that is known to keep that promise gives stamps.

use std::collections::BTreeMap;
use std::fs::File;
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use twox_hash::XxHash3_64;

use crate::sys::{ChangeTracking, FileStatus, Timestamp};

/// A change within one tick of the file system's clock may leave a file's times as they were.
const FINE_TICK: Duration = Duration::from_millis(100);
/// A time without a fraction may be from a clock that ticks only every second or two.
const COARSE_TICK: Duration = Duration::from_millis(2100);

#[derive(Clone, Copy)]
pub struct FileStamp {
    /// The modification time and the change time, the device, the inode and the size.
    numbers: [u64; 7],
    tracking: ChangeTracking,
}

impl FileStamp {
    fn new(status: &FileStatus, tracking: ChangeTracking) -> Option<Self> {
        let FileStatus { id, size, modified, changed, .. } = *status;
        // A change time without a fraction may have been given by the tool that made a disk image.
        // Another image may repeat it, so it holds only while this one stays mounted.
        let device = if changed.1 == 0 { id.device ^ tracking.mount? } else { id.device };
        let [a, b, c, d] = [modified.0, modified.1, changed.0, changed.1].map(|time| time as u64);
        Some(Self { numbers: [a, b, c, d, device, id.inode, size], tracking })
    }

    /// A hash of the stamp, which ties it to `subject`.
    pub fn hash(&self, subject: u128) -> u64 {
        let mut bytes = [[0; 8]; 9];
        let numbers = self.numbers.into_iter().chain([subject as u64, (subject >> 64) as u64]);
        bytes.iter_mut().zip(numbers).for_each(|(to, number)| *to = number.to_le_bytes());
        XxHash3_64::oneshot(bytes.as_flattened())
    }

    /// Makes sure that writes to `file` through a mapping change the stamp from now on.
    pub fn covers_mapped_writes(&self, file: &File) -> bool {
        self.tracking.expose_mapped_writes(file).is_ok()
    }
}

/// What has been found out about each device, so that the system is asked only once.
#[derive(Default)]
pub struct FileSystems(RwLock<BTreeMap<u64, Option<ChangeTracking>>>);

impl FileSystems {
    pub fn stamp(&self, file: &File, status: &FileStatus) -> Option<FileStamp> {
        let tracking = self.known(status).unwrap_or_else(|| {
            let mut devices = self.0.write().unwrap_or_else(PoisonError::into_inner);
            *devices.entry(status.id.device).or_insert_with(|| ChangeTracking::of(file))
        });
        FileStamp::new(status, tracking?)
    }

    /// As `stamp`, but also `None` until some file of the same device has been opened.
    pub fn stamp_unopened(&self, status: &FileStatus) -> Option<FileStamp> {
        FileStamp::new(status, self.known(status)??)
    }

    fn known(&self, status: &FileStatus) -> Option<Option<ChangeTracking>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(&status.id.device).copied()
    }
}

/// A time before 1970 is taken to be in its first second.
pub fn since_epoch((seconds, nanoseconds): Timestamp) -> Duration {
    Duration::new(seconds.max(0) as u64, nanoseconds as u32)
}

/// How long it will be until any change to the file is sure to change its times.
pub fn time_to_settle(status: &FileStatus) -> Duration {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    let [modified, changed] = [status.modified, status.changed].map(|time| {
        let time = since_epoch(time);
        let tick = if time.subsec_nanos() == 0 { COARSE_TICK } else { FINE_TICK };
        time.saturating_add(tick).saturating_sub(now)
    });
    modified.max(changed)
}

/// Waits for that, unless a time lies in the future.
pub fn wait_to_settle(status: &FileStatus) {
    let wait = time_to_settle(status);
    if wait <= COARSE_TICK {
        std::thread::sleep(wait);
    }
}
