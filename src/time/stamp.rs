//! A timestamp as the text gives it, before a zone or a missing year is supplied.

use std::time::{Duration, SystemTime};

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

/// Nanoseconds since the Unix epoch, or a length of time. That covers the years 1678 to 2261.
pub type Nanos = i64;

pub const SECOND: Nanos = 1_000_000_000;
pub const MINUTE: Nanos = 60 * SECOND;
pub const HOUR: Nanos = 60 * MINUTE;
pub const DAY: Nanos = 24 * HOUR;

/// Stamps without a year are kept in this one, which has a 29 February.
pub(super) const LEAP_YEAR: i16 = 2000;

/// What a timestamp says. It depends on neither `TZ` nor the file's modification time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// The reading of the writer's clock, counted as if that clock showed UTC.
    pub(super) wall: Nanos,
    pub(super) extent: StampExtent,
    pub(super) zone: StampZone,
}

/// How much of a point in time a stamp gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StampExtent {
    Complete,
    /// `wall` lies in `LEAP_YEAR`.
    NoYear,
    /// `wall` counts from midnight.
    NoDate,
    /// The time since a start that the log does not give.
    Uptime,
    /// The day and the month could be either way round.
    AmbiguousDate,
    /// A part of the stamp, such as its zone or its date, is in no form that is known.
    Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StampZone {
    Unstated,
    /// Minutes east of Greenwich.
    Offset(i16),
    /// An index into `SHARED_ZONE_NAMES`.
    SharedName(u8),
}

/// The abbreviations that several zones use, each with the minutes of its most common meaning.
pub(super) const SHARED_ZONE_NAMES: [(&str, i16); 4] =
    [("CST", -360), ("CDT", -300), ("IST", 330), ("PST", -480)];

impl Stamp {
    pub const ENCODED_LEN: usize = 12;

    pub(super) fn at(instant: Nanos) -> Self {
        Self { wall: instant, extent: StampExtent::Complete, zone: StampZone::Offset(0) }
    }

    pub fn to_bytes(self) -> [u8; Self::ENCODED_LEN] {
        let (zone_kind, zone_value) = match self.zone {
            StampZone::Unstated => (0, 0),
            StampZone::Offset(minutes) => (1, minutes),
            StampZone::SharedName(index) => (2, index.into()),
        };
        let mut bytes = [0; Self::ENCODED_LEN];
        bytes[..8].copy_from_slice(&self.wall.to_le_bytes());
        bytes[8..10].copy_from_slice(&[self.extent as u8, zone_kind]);
        bytes[10..].copy_from_slice(&zone_value.to_le_bytes());
        bytes
    }

    /// Returns `None` for bytes that `to_bytes` cannot have written.
    pub fn from_bytes(bytes: [u8; Self::ENCODED_LEN]) -> Option<Self> {
        use StampExtent::*;
        let [wall @ .., extent, zone_kind, low, high] = bytes;
        let extents = [Complete, NoYear, NoDate, Uptime, AmbiguousDate, Unreadable];
        let zone = match (zone_kind, i16::from_le_bytes([low, high])) {
            (0, 0) => StampZone::Unstated,
            (1, minutes @ -1500..=1500) => StampZone::Offset(minutes),
            (2, _) if high == 0 && usize::from(low) < SHARED_ZONE_NAMES.len() => {
                StampZone::SharedName(low)
            }
            _ => return None,
        };
        let (wall, extent) = (Nanos::from_le_bytes(wall), *extents.get(usize::from(extent))?);
        is_in_calendar(wall).then_some(Self { wall, extent, zone })
    }
}

/// Whether `wall` is so far from the limits of `Nanos` that adding days or years cannot overflow.
pub(super) fn is_in_calendar(wall: Nanos) -> bool {
    wall.unsigned_abs() < 280 * 365 * DAY as u64
}

pub(super) fn to_timestamp(instant: Nanos) -> Timestamp {
    Timestamp::from_nanosecond(instant.into()).expect("timestamps reach further than `Nanos`")
}

/// A time beyond the reach of `Nanos` becomes the nearest one within it.
pub(super) fn from_timestamp(timestamp: Timestamp) -> Nanos {
    timestamp.as_nanosecond().clamp(Nanos::MIN.into(), Nanos::MAX.into()) as Nanos
}

/// As `from_timestamp`.
pub fn from_system_time(time: SystemTime) -> Nanos {
    let nanos = |span: Duration| span.as_nanos().try_into().unwrap_or(Nanos::MAX);
    time.duration_since(SystemTime::UNIX_EPOCH)
        .map_or_else(|before| -nanos(before.duration()), nanos)
}

pub fn to_system_time(time: Nanos) -> SystemTime {
    let span = Duration::from_nanos(time.unsigned_abs());
    if time < 0 { SystemTime::UNIX_EPOCH - span } else { SystemTime::UNIX_EPOCH + span }
}

pub(super) fn to_civil(wall: Nanos) -> DateTime {
    Offset::UTC.to_datetime(to_timestamp(wall))
}

pub(super) fn from_civil(civil: DateTime) -> Nanos {
    let beyond = if civil.year() < 0 { Nanos::MIN } else { Nanos::MAX };
    Offset::UTC.to_timestamp(civil).map_or(beyond, from_timestamp)
}
