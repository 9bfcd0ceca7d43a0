//! What a search asks about time, which both its filter and the index go by.

use std::time::{Duration, SystemTime};

use crate::sys::Timestamp;
use crate::time::{LayoutOverrides, StampResolver, TimeRange, TimeZone};

/// What the flags about time ask for.
#[derive(Clone, Debug)]
pub struct TimeQuestion {
    /// Without a range, every unit passes, even one that has no time.
    pub range: Option<TimeRange>,
    pub overrides: LayoutOverrides,
    /// The zone of the stamps that have none.
    pub log_zone: TimeZone,
    /// The zone in which times are shown.
    pub user_zone: TimeZone,
}

impl TimeQuestion {
    /// For an input that was last written to at `modified`, or else is still being written.
    pub fn resolver(&self, modified: Option<Timestamp>) -> StampResolver {
        let modified = modified.map_or_else(SystemTime::now, |(seconds, _)| {
            SystemTime::UNIX_EPOCH + Duration::from_secs(seconds.clamp(0, 1 << 34) as u64)
        });
        StampResolver::new(self.log_zone.clone(), modified)
    }
}
