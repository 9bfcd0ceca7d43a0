//! Tells when a thread mostly waits for the disk, which more requests at once would keep busier.

use std::time::{Duration, Instant};

use crate::sys::ThreadUsage;

/// Long enough that asking the kernel costs nothing, and that one slow read decides nothing.
const PERIOD: Duration = Duration::from_millis(2);
/// Larger reads already use the disk well, and several at once would make it seek.
const MAX_BYTES_PER_WAIT: u64 = 64 << 10;

/// Belongs to the thread that it watches.
pub struct DiskWaits {
    since: Instant,
    /// `None` in the first period, which most searches do not outlast.
    usage: Option<ThreadUsage>,
}

impl DiskWaits {
    pub fn start() -> Self {
        Self { since: Instant::now(), usage: None }
    }

    /// Whether a period has just ended in which the disk held this thread up.
    pub fn dominate(&mut self) -> bool {
        let elapsed = self.since.elapsed();
        if elapsed < PERIOD {
            return false;
        }
        self.since += elapsed;
        let before = std::mem::replace(&mut self.usage, ThreadUsage::of_this_thread());
        before.zip(self.usage).is_some_and(|(before, now)| is_held_up(before, now, elapsed))
    }
}

/// Time alone cannot tell, since a thread also stands still for a lock, for the reader of its
/// output, and on a busy machine. None of those reads from the disk, and the last preempts it.
fn is_held_up(before: ThreadUsage, now: ThreadUsage, elapsed: Duration) -> bool {
    let (bytes, waits) = (now.disk_bytes - before.disk_bytes, now.waits - before.waits);
    (1..=waits * MAX_BYTES_PER_WAIT).contains(&bytes)
        && waits > 4 * (now.preemptions - before.preemptions)
        && now.cpu_time.saturating_sub(before.cpu_time) < elapsed / 2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_waiting_for_small_reads_counts() {
        let cpu_time = Duration::from_millis(1);
        let cold = ThreadUsage { cpu_time, disk_bytes: 400 << 10, waits: 30, preemptions: 1 };
        let judge = |usage| is_held_up(ThreadUsage::default(), usage, 5 * cpu_time);
        assert!(judge(cold));
        assert!(!judge(ThreadUsage { disk_bytes: 0, ..cold }), "cached files");
        assert!(!judge(ThreadUsage { disk_bytes: 30 << 20, ..cold }), "large files");
        assert!(!judge(ThreadUsage { preemptions: 20, ..cold }), "a busy machine");
        assert!(!judge(ThreadUsage { cpu_time: 4 * cpu_time, ..cold }), "a slow pattern");
    }
}
