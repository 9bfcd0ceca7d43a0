//! Remembers the files that were indexed lately, so as not to index a changing one at every search.
//!
//! An index of a log that is still growing would be out of date before its first use. Such a file
//! is indexed again only once several searches have found it unchanged.

use std::collections::VecDeque;

use twox_hash::XxHash3_64;

use crate::sys::FileStatus;

/// So many searches of a file that keeps changing must find it the same. Fewer would not repay the
/// cost of an index, even of a compressed file and a slow disk.
const PATIENCE: u64 = 10;
const MOST_FILES: usize = 512;

/// The latest first.
#[derive(Default)]
pub struct History(VecDeque<Sighting>);

#[derive(Clone, Copy)]
struct Sighting {
    name: u64,
    size: u64,
    /// A hash of the file's times.
    times: u64,
    /// How many more searches are to pass before it is indexed. `None` if it has never changed.
    delay: Option<u64>,
}

impl History {
    /// Any bytes will do. A false history can only make a file be indexed sooner or later.
    pub fn decode(bytes: &[u8]) -> Self {
        let sighting = |numbers: &[[u8; 8]; 4]| {
            let [name, size, times, delay] = numbers.map(u64::from_le_bytes);
            Sighting { name, size, times, delay: delay.min(PATIENCE + 1).checked_sub(1) }
        };
        Self(bytes.as_chunks().0.as_chunks().0.iter().take(MOST_FILES).map(sighting).collect())
    }

    pub fn encode(&self) -> Vec<u8> {
        let numbers = |it: &Sighting| [it.name, it.size, it.times, it.delay.map_or(0, |it| it + 1)];
        self.0.iter().flat_map(numbers).flat_map(u64::to_le_bytes).collect()
    }

    /// Notes that a search has found no index for the file `name`. Returns whether one is worth
    /// building. It takes time in proportion to `MOST_FILES`.
    pub fn note(&mut self, name: u64, status: &FileStatus) -> bool {
        let FileStatus { size, modified, changed, .. } = *status;
        let times = [modified.0, modified.1, changed.0, changed.1].map(i64::to_le_bytes);
        let times = XxHash3_64::oneshot(times.as_flattened());
        let last = self.0.iter().position(|it| it.name == name).and_then(|nth| self.0.remove(nth));
        let delay = last.and_then(|last| {
            if (size, times) == (last.size, last.times) {
                last.delay.map(|delay| delay.saturating_sub(1))
            } else if size > last.size || last.delay.is_some() {
                Some(PATIENCE)
            } else {
                // One edit, or a new name, is no sign that more will follow.
                Some(0)
            }
        });
        self.0.push_front(Sighting { name, size, times, delay });
        self.0.truncate(MOST_FILES);
        delay.unwrap_or(0) == 0
    }
}
