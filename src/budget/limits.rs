//! What the process may use. Each limit is read when it is first needed, which a small search is
//! spared.

use std::sync::LazyLock;

use crate::sys::{self, Resource};

/// The standard streams, their copies, and what a parent may have left open.
const DESCRIPTORS_IN_USE: usize = 10;
/// More threads than this help only on more cores, or while reads wait for a slow disk.
const THREADS_ON_ANY_MACHINE: usize = 64;
/// With glibc, each thread maps this much for its heap, and as much again while setting it up.
const ADDRESSES_PER_THREAD: usize = 128 << 20;
/// Enough for eight windows of `xz -8`, or for thirty of the default size.
const MAX_DECODER_MEMORY: usize = 256 << 20;

pub fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// Half of these are for the walk's directories, and half for the files that threads search.
pub fn spare_descriptors() -> usize {
    static LIMIT: LazyLock<usize> = LazyLock::new(|| limit(Resource::Descriptors));
    LIMIT.saturating_sub(DESCRIPTORS_IN_USE)
}

pub fn max_threads() -> usize {
    let by_addresses = limit(Resource::AddressSpace) / ADDRESSES_PER_THREAD;
    cores().max(THREADS_ON_ANY_MACHINE).min(spare_descriptors() / 2).min(by_addresses).max(1)
}

pub fn decoder_memory() -> usize {
    (memory_limit() / 4).min(MAX_DECODER_MEMORY)
}

/// The most memory that the process may take, by its own limits and by those of its container or
/// job. `usize::MAX` if there is no limit.
pub fn memory_limit() -> usize {
    static LIMIT: LazyLock<usize> =
        LazyLock::new(|| limit(Resource::AddressSpace).min(limit(Resource::Memory)));
    *LIMIT
}

fn limit(resource: Resource) -> usize {
    sys::limit(resource).try_into().unwrap_or(usize::MAX)
}
