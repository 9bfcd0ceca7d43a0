//! Where on Linux a file's status is sure to show every change to its bytes.
//!
//! That takes a change time that no program can set, a status that is never out of date, and a time
//! for each write through a shared mapping. Linux gives such a write a time only if the page was
//! clean, so the dirty pages must be written out first. tmpfs has no clean pages, squashfs and FAT
//! have no change time, and a network or FUSE file system may answer from a cache.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::fd::AsRawFd;

use rustix::fs::{AtFlags, StatxFlags, fstatfs, statx};

/// The numbers by which `statfs` names file systems.
const EXT: u32 = 0xef53;
const XFS: u32 = 0x5846_5342;
const BTRFS: u32 = 0x9123_683e;
const F2FS: u32 = 0xf2f5_2010;
const BCACHEFS: u32 = 0xca45_1a4e;
const ZFS: u32 = 0x2fc1_2fc1;
const OVERLAY: u32 = 0x794c_7630;

/// A file system that moves a file's change time at every write.
#[derive(Clone, Copy)]
pub struct ChangeTracking {
    writeback: Writeback,
    /// Differs for each mounting, also after a restart. Linux tells it since 6.8.
    pub mount: Option<u64>,
}

/// The cheapest call that makes all of a file's pages clean.
#[derive(Clone, Copy)]
enum Writeback {
    Start,
    StartAndWait,
    SyncData,
    /// An overlay passes this call on to the file beneath it, which the others may not reach.
    /// It fails unless that file is on a disk.
    MapExtents,
}

impl ChangeTracking {
    /// `None` unless the file system of `file` is known to be one.
    pub fn of(file: &File) -> Option<Self> {
        let writeback = match fstatfs(file).ok()?.f_type as u32 {
            EXT | XFS => Writeback::Start,
            BTRFS | F2FS | BCACHEFS => Writeback::StartAndWait,
            ZFS => Writeback::SyncData,
            OVERLAY => Writeback::MapExtents,
            _ => return None,
        };
        Some(Self { writeback, mount: identify_mount(file) })
    }

    /// Makes the next write to `file` through any mapping move its change time.
    pub fn expose_mapped_writes(&self, file: &File) -> io::Result<()> {
        let start = libc::SYNC_FILE_RANGE_WAIT_BEFORE | libc::SYNC_FILE_RANGE_WRITE;
        match self.writeback {
            Writeback::Start => sync_range(file, start),
            Writeback::StartAndWait => sync_range(file, start | libc::SYNC_FILE_RANGE_WAIT_AFTER),
            Writeback::SyncData => file.sync_data(),
            Writeback::MapExtents => sync_and_map_extents(file),
        }
    }
}

fn identify_mount(file: &File) -> Option<u64> {
    const UNIQUE_MOUNT_ID: StatxFlags = StatxFlags::from_bits_retain(0x4000);
    let status = statx(file, c"", AtFlags::EMPTY_PATH, UNIQUE_MOUNT_ID).ok()?;
    (status.stx_mask & UNIQUE_MOUNT_ID.bits() != 0).then_some(())?;
    let mut hasher = DefaultHasher::new();
    (fs::read("/proc/sys/kernel/random/boot_id").ok()?, status.stx_mnt_id).hash(&mut hasher);
    Some(hasher.finish())
}

fn sync_range(file: &File, flags: libc::c_uint) -> io::Result<()> {
    // SAFETY: the call takes no pointer. A length of 0 stands for the whole file.
    outcome(unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, flags) })
}

fn sync_and_map_extents(file: &File) -> io::Result<()> {
    /// Linux's `struct fiemap`, without room for extents.
    #[repr(C)]
    #[derive(Default)]
    struct ExtentRequest {
        start: u64,
        len: u64,
        flags: u32,
        extents_found: u32,
        extents_wanted: u32,
        reserved: u32,
    }
    const MAP_EXTENTS: u32 = rustix::ioctl::opcode::read_write::<ExtentRequest>(b'f', 11) as _;
    /// This writes out the whole file, whatever the range.
    const SYNC_FIRST: u32 = 1;
    let mut request = ExtentRequest { len: 1, flags: SYNC_FIRST, ..ExtentRequest::default() };
    // SAFETY: `request` has the layout that this call takes, and asks for no extents, so the
    // kernel writes nothing beyond it.
    outcome(unsafe { libc::ioctl(file.as_raw_fd(), MAP_EXTENTS as _, &raw mut request) })
}

fn outcome(code: libc::c_int) -> io::Result<()> {
    if code == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
