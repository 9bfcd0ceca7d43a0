//! What a thread has used, and which core it runs on. Only Linux tells.

use crate::sys::types::ThreadUsage;

impl ThreadUsage {
    #[cfg(target_os = "linux")]
    pub fn of_this_thread() -> Option<Self> {
        // SAFETY: zeros are a valid `rusage`, and the call writes one.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            (libc::getrusage(libc::RUSAGE_THREAD, &mut usage) == 0).then_some(usage)?
        };
        let time = |it: libc::timeval| {
            std::time::Duration::new(it.tv_sec as u64, it.tv_usec as u32 * 1000)
        };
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
