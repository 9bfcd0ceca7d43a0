//! Turns a stamp into a point in time, by supplying the zone, the year or the date that it lacks.

use std::fmt;
use std::ops::Range;
use std::time::SystemTime;

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::stamp::{
    DAY, HOUR, MINUTE, Nanos, SECOND, SHARED_ZONE_NAMES, Stamp, StampExtent, StampZone, from_civil,
    from_system_time, to_civil, to_timestamp,
};

/// The time of an entry. In an hour that happens twice, it has two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EntryTime {
    /// The reading by which entries are sorted and counted.
    pub earlier: Nanos,
    pub later: Nanos,
}

impl EntryTime {
    #[inline]
    pub fn shifted(self, by: Nanos) -> Self {
        Self { earlier: self.earlier.saturating_add(by), later: self.later.saturating_add(by) }
    }
}

/// The times from `since` up to, but without, `until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeRange {
    pub since: Nanos,
    pub until: Nanos,
}

impl TimeRange {
    pub const ALL: Self = Self { since: Nanos::MIN, until: Nanos::MAX };

    #[inline]
    pub fn contains(&self, time: EntryTime) -> bool {
        let range = self.since..self.until;
        range.contains(&time.earlier) || range.contains(&time.later)
    }

    /// Whether it has no time of the hour that begins at `start`.
    pub fn misses_hour(&self, start: EntryTime) -> bool {
        let misses = |start: Nanos| start >= self.until || start.saturating_add(HOUR) <= self.since;
        misses(start.earlier) && misses(start.later)
    }
}

/// Why a stamp gives no point in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnusableStamp {
    Uptime,
    AmbiguousDate,
    Unreadable,
}

impl fmt::Display for UnusableStamp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Uptime => "its timestamps are uptimes, which give no date or time of day",
            Self::AmbiguousDate => {
                "its dates do not show which number is the day and which the month; say so with \
                 --time-format, as in --time-format '%d/%m/%Y %H:%M:%S'"
            }
            Self::Unreadable => {
                "its timestamps are in no known format; describe them with --time-format"
            }
        })
    }
}

impl std::error::Error for UnusableStamp {}

/// Gives the stamps of one input their times. Each thread has its own.
#[derive(Clone, Debug)]
pub struct StampResolver {
    pub(super) zone: TimeZone,
    /// When the input was last written to.
    pub(super) modified: Nanos,
    last: Option<ResolvedHour>,
}

/// An hour of stamps that all lie the same distance from their times.
#[derive(Clone, Debug)]
struct ResolvedHour {
    walls: Range<Nanos>,
    kind: (StampExtent, StampZone),
    distance: EntryTime,
}

impl StampResolver {
    /// `zone` is that of stamps without one. For a pipe, `modified` is now.
    pub fn new(zone: TimeZone, modified: SystemTime) -> Self {
        // A file's time can be anything, and years are added to and taken from this one.
        Self { zone, modified: from_system_time(modified).clamp(0, 250 * 365 * DAY), last: None }
    }

    /// Makes `now` the time of the last write, for an input that is still growing.
    pub fn catch_up(&mut self, now: SystemTime) {
        *self = Self::new(self.zone.clone(), now);
    }

    /// Takes constant time, and asks the zone only when the hour changes.
    #[inline(always)]
    pub fn resolve(&mut self, stamp: Stamp) -> Result<EntryTime, UnusableStamp> {
        if let (StampExtent::Complete, StampZone::Offset(minutes)) = (stamp.extent, stamp.zone) {
            let instant = stamp.wall - Nanos::from(minutes) * MINUTE;
            return Ok(EntryTime { earlier: instant, later: instant });
        }
        match &self.last {
            Some(last)
                if last.walls.contains(&stamp.wall) && last.kind == (stamp.extent, stamp.zone) =>
            {
                Ok(last.distance.shifted(stamp.wall))
            }
            _ => self.resolve_in_new_hour(stamp),
        }
    }

    /// The time of `start`, if the stamps of the hour that it starts all follow on from that.
    pub fn resolve_hour(&mut self, start: Stamp) -> Option<EntryTime> {
        let first = self.resolve(start).ok()?;
        let last = self.resolve(Stamp { wall: start.wall.checked_add(HOUR - 1)?, ..start }).ok()?;
        (first.shifted(HOUR - 1) == last).then_some(first)
    }

    #[inline(never)]
    fn resolve_in_new_hour(&mut self, stamp: Stamp) -> Result<EntryTime, UnusableStamp> {
        let start = stamp.wall - stamp.wall.rem_euclid(HOUR);
        let distance_at = |wall| Ok(self.time_of(Stamp { wall, ..stamp })?.shifted(-wall));
        let distance = distance_at(start)?;
        if distance != distance_at(start + HOUR - 1)? {
            return self.time_of(stamp);
        }
        let kind = (stamp.extent, stamp.zone);
        self.last = Some(ResolvedHour { walls: start..start + HOUR, kind, distance });
        Ok(distance.shifted(stamp.wall))
    }

    pub(super) fn time_of(&self, stamp: Stamp) -> Result<EntryTime, UnusableStamp> {
        let in_zone = |wall| self.in_zone(wall, stamp.zone);
        let latest = match stamp.extent {
            StampExtent::Complete => Some(in_zone(stamp.wall)),
            StampExtent::NoYear => {
                let civil = to_civil(stamp.wall);
                let dates =
                    self.possible_years().filter_map(|year| civil.with().year(year).build().ok());
                dates.map(from_civil).map(in_zone).find(|it| it.earlier <= self.modified + DAY)
            }
            StampExtent::NoDate => {
                let walls =
                    self.possible_midnights().map(|midnight| midnight + stamp.wall.rem_euclid(DAY));
                walls.map(in_zone).find(|it| it.earlier <= self.modified + HOUR)
            }
            StampExtent::Uptime => return Err(UnusableStamp::Uptime),
            StampExtent::AmbiguousDate => return Err(UnusableStamp::AmbiguousDate),
            StampExtent::Unreadable => None,
        };
        latest.ok_or(UnusableStamp::Unreadable)
    }

    /// The latest first. Leap years can be eight years apart.
    pub(super) fn possible_years(&self) -> impl Iterator<Item = i16> + use<> {
        let year = to_civil(self.modified).year();
        (year - 8..=year + 1).rev()
    }

    /// The latest first.
    pub(super) fn possible_midnights(&self) -> impl Iterator<Item = Nanos> + use<> {
        let day = self.modified / DAY;
        (day - 3..=day + 2).rev().map(|day| day * DAY)
    }

    fn in_zone(&self, wall: Nanos, stated: StampZone) -> EntryTime {
        let at = |offset: Offset| wall - Nanos::from(offset.seconds()) * SECOND;
        let once = |instant| EntryTime { earlier: instant, later: instant };
        let local = || match self.zone.to_ambiguous_timestamp(to_civil(wall)).offset() {
            AmbiguousOffset::Unambiguous { offset } => once(at(offset)),
            // A clock that shows an hour that was skipped has not been put forward yet.
            AmbiguousOffset::Gap { before, .. } => once(at(before)),
            AmbiguousOffset::Fold { before, after } => {
                EntryTime { earlier: at(before), later: at(after) }
            }
        };
        match stated {
            StampZone::Unstated => local(),
            StampZone::Offset(minutes) => once(wall - Nanos::from(minutes) * MINUTE),
            // In Shanghai, CST is not the time of Chicago.
            StampZone::SharedName(index) => {
                let (name, minutes) = SHARED_ZONE_NAMES[usize::from(index)];
                let EntryTime { earlier, later } = local();
                let has_name =
                    |&it: &Nanos| self.zone.to_offset_info(to_timestamp(it)).abbreviation() == name;
                once(
                    [earlier, later]
                        .into_iter()
                        .find(has_name)
                        .unwrap_or(wall - Nanos::from(minutes) * MINUTE),
                )
            }
        }
    }
}
