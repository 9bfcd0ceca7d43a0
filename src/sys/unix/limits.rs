//! How much of a resource the process may use.

use rustix::process::{Resource as Rlimit, getrlimit};

use crate::sys::types::Resource;

/// The limit that is in force, or `u64::MAX` if there is none.
pub fn limit(resource: Resource) -> u64 {
    let soft_limit = |which| getrlimit(which).current.unwrap_or(u64::MAX);
    match resource {
        Resource::Descriptors => soft_limit(Rlimit::Nofile),
        #[cfg(not(target_os = "openbsd"))]
        Resource::AddressSpace => soft_limit(Rlimit::As).min(soft_limit(Rlimit::Data)),
        #[cfg(target_os = "openbsd")]
        Resource::AddressSpace => soft_limit(Rlimit::Data),
        #[cfg(target_os = "linux")]
        Resource::Memory => super::cgroup::memory_limit().unwrap_or(u64::MAX),
        #[cfg(not(target_os = "linux"))]
        Resource::Memory => u64::MAX,
        Resource::FileSize => soft_limit(Rlimit::Fsize),
    }
}
