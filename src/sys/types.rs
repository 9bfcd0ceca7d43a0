//! What every system reports in the same form.

use std::time::Duration;

/// Equal for two names or handles of one file, for as long as that file exists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileId {
    pub device: u64,
    pub inode: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Regular,
    Directory,
    Symlink,
    /// A FIFO, or a pipe without a name.
    Pipe,
    Socket,
    /// A terminal, or something like `/dev/null`.
    CharacterDevice,
    BlockDevice,
}

impl FileKind {
    /// Whether the other end is a program.
    pub fn is_pipe_or_socket(self) -> bool {
        matches!(self, Self::Pipe | Self::Socket)
    }

    /// Whether a read may have to wait for another program or a person.
    pub fn may_block(self) -> bool {
        self.is_pipe_or_socket() || self == Self::CharacterDevice
    }
}

/// What becomes of a path whose last component is a symbolic link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Links {
    Follow,
    /// Opening it fails, and its status is that of the link.
    Refuse,
}

/// What a directory is opened for. To look names up in it takes a cheaper handle than to list them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectoryUse {
    LookUp,
    Listing,
}

/// Seconds since 1970, and nanoseconds.
pub type Timestamp = (i64, i64);

/// What the system knows about a file, with the parts that `Metadata` does not give portably.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileStatus {
    pub id: FileId,
    pub kind: FileKind,
    pub size: u64,
    /// The bytes that it takes on disk: fewer than `size` if it has holes, and none under `/proc`.
    pub allocated: u64,
    pub modified: Timestamp,
    /// When its contents or its attributes last changed.
    pub changed: Timestamp,
    pub(super) owner: u32,
    pub(super) permissions: u32,
}

/// Something of which the system lets a process have only so much.
#[derive(Clone, Copy)]
pub enum Resource {
    Descriptors,
    /// The address space or the data segment, whichever is limited more.
    AddressSpace,
    /// The memory of the container or job that the process runs in. Asking reads several files.
    Memory,
    /// The size of a file that it writes.
    FileSize,
}

/// What a thread has used since it started.
#[derive(Clone, Copy, Default)]
pub struct ThreadUsage {
    pub cpu_time: Duration,
    /// What it read that was not in the page cache.
    pub disk_bytes: u64,
    /// How often it gave up its core, and how often that was taken from it.
    pub waits: u64,
    pub preemptions: u64,
}
