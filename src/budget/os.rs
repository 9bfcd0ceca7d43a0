//! The system calls for limits and threads that the standard library lacks.

use std::time::Duration;

pub enum Resource {
    Descriptors,
    /// The address space or the data segment, whichever is limited more.
    Memory,
}

/// The soft limit, or `usize::MAX` if there is none.
pub fn limit(resource: Resource) -> usize {
    let soft_limit = |which| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is a valid `rlimit` to write to. A failure leaves it unchanged.
        unsafe { libc::getrlimit(which, &mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    };
    match resource {
        Resource::Descriptors => soft_limit(libc::RLIMIT_NOFILE),
        Resource::Memory => soft_limit(libc::RLIMIT_AS).min(soft_limit(libc::RLIMIT_DATA)),
    }
}

/// What a thread has used since it started.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub cpu_time: Duration,
    /// What it read that was not in the page cache.
    pub disk_bytes: u64,
    /// How often it gave up its core, and how often that was taken from it.
    pub waits: u64,
    pub preemptions: u64,
}

impl Usage {
    #[cfg(target_os = "linux")]
    pub fn of_this_thread() -> Option<Self> {
        // SAFETY: zeros are a valid `rusage`, and the call writes one.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::getrusage(libc::RUSAGE_THREAD, &mut usage) == 0).then_some(usage)?
        };
        let time = |it: libc::timeval| Duration::new(it.tv_sec as u64, it.tv_usec as u32 * 1000);
        Some(Self {
            cpu_time: time(usage.ru_utime) + time(usage.ru_stime),
            disk_bytes: usage.ru_inblock as u64 * 512,
            waits: usage.ru_nvcsw as u64,
            preemptions: usage.ru_nivcsw as u64,
        })
    }

    #[cfg(not(target_os = "linux"))]
    pub fn of_this_thread() -> Option<Self> {
        None
    }
}

/// The core that a thread was on.
#[derive(Clone, Copy)]
pub struct Core(#[cfg(target_os = "linux")] libc::c_int);

#[cfg(target_os = "linux")]
impl Core {
    pub fn current() -> Self {
        // SAFETY: the call takes no pointer.
        Self(unsafe { libc::sched_getcpu() })
    }

    /// Moves this thread to another core if it is on this one. It stays free to move again.
    pub fn leave(self) {
        if self.0 != Self::current().0 || !(0..libc::CPU_SETSIZE).contains(&self.0) {
            return;
        }
        let size = size_of::<libc::cpu_set_t>();
        // SAFETY: a zeroed set is valid, `size` is its size, and the core's number fits it.
        unsafe {
            let mut allowed: libc::cpu_set_t = std::mem::zeroed();
            if libc::sched_getaffinity(0, size, &mut allowed) == 0 {
                let mut others = allowed;
                libc::CPU_CLR(self.0 as usize, &mut others);
                // This fails, and changes nothing, if there is no other core.
                libc::sched_setaffinity(0, size, &others);
                libc::sched_setaffinity(0, size, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Core {
    pub fn current() -> Self {
        Self()
    }

    pub fn leave(self) {}
}
