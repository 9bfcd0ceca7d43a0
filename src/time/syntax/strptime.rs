//! Timestamps in the format that `--time-format` gives.

use jiff::civil::{Date, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::TimeZone;

use super::cursor::StampCursor;
use super::zone::zone;
use crate::time::stamp::{
    LEAP_YEAR, Nanos, Stamp, StampExtent, StampZone, from_civil, from_timestamp, is_in_calendar,
    to_timestamp,
};

/// A format in the codes of `strptime`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeFormat {
    /// The stretches between the zones, which are read here: `jiff` knows no abbreviations.
    stretches: Vec<String>,
}

impl TimeFormat {
    pub fn new(format: &str) -> Result<Self, String> {
        let (mut stretches, mut stretch) = (Vec::new(), String::new());
        let mut rest = format;
        while let Some((before, after)) = rest.split_once('%') {
            let flags = after.trim_start_matches(|it| "-_^#:.0123456789".contains(it));
            let code = flags.chars().next().ok_or("it ends in the middle of a % code")?;
            rest = &flags[code.len_utf8()..];
            stretch += before;
            match code {
                'z' | 'Z' => stretches.push(std::mem::take(&mut stretch)),
                'L' => stretch += "%f",
                'c' => stretch += "%a %b %e %T %Y",
                'r' => stretch += "%I:%M:%S %p",
                'x' => stretch += "%D",
                'X' => stretch += "%T",
                _ => stretch.extend(["%", &after[..after.len() - rest.len()]]),
            }
        }
        stretches.push(stretch + rest);
        let format = Self { stretches };
        format.check().map(|()| format)
    }

    /// A format is sound if it can read what it writes.
    fn check(&self) -> Result<(), String> {
        let sample = to_timestamp(1_700_000_000_123_456_789).to_zoned_datetime(TimeZone::UTC);
        let written = BrokenDownTime::from(&sample).to_string(self.stretches.join("Z"));
        match self.read(written.map_err(|error| error.to_string())?.as_bytes()) {
            Some(_) => Ok(()),
            None => {
                Err("it gives no date or time of day; an example is '%d/%m/%Y %H:%M:%S'".into())
            }
        }
    }

    /// The stamp that `text` starts with, and its length.
    pub(super) fn read(&self, text: &[u8]) -> Option<(Stamp, usize)> {
        let mut cursor = StampCursor::new(text);
        let (mut found, mut stated_zone) = (Vec::new(), StampZone::Unstated);
        for (nth, stretch) in self.stretches.iter().enumerate() {
            if nth > 0 {
                stated_zone = zone(&mut cursor, 0)?;
            }
            let (fields, len) = BrokenDownTime::parse_prefix(stretch, cursor.rest()).ok()?;
            found.push(fields);
            cursor.at += len;
        }
        let stamp = assemble(&found, stated_zone).filter(|stamp| is_in_calendar(stamp.wall))?;
        Some((stamp, cursor.at))
    }
}

fn assemble(found: &[BrokenDownTime], zone: StampZone) -> Option<Stamp> {
    if let Some(instant) = found.iter().find_map(BrokenDownTime::timestamp) {
        let fraction = found.iter().find_map(BrokenDownTime::subsec_nanosecond).unwrap_or(0);
        let whole = from_timestamp(instant);
        return Some(Stamp::at(whole.saturating_add(Nanos::from(fraction))));
    }
    let time = found.iter().find(|fields| fields.hour().is_some()).map(BrokenDownTime::to_time);
    let time = time.transpose().ok()?;
    let year = found.iter().find_map(BrokenDownTime::year);
    let (month, day) =
        (found.iter().find_map(BrokenDownTime::month), found.iter().find_map(BrokenDownTime::day));
    let (date, extent) = match (found.iter().find_map(|it| it.to_date().ok()), year, month, day) {
        (Some(date), ..) => (Ok(date), StampExtent::Complete),
        (_, Some(year), Some(month), Some(day)) => {
            (Date::new(year, month, day), StampExtent::Complete)
        }
        (_, None, Some(month), Some(day)) => {
            (Date::new(LEAP_YEAR, month, day), StampExtent::NoYear)
        }
        (_, None, None, None) if time.is_some() => (Date::new(1970, 1, 1), StampExtent::NoDate),
        _ => return None,
    };
    let wall = from_civil(date.ok()?.to_datetime(time.unwrap_or(Time::midnight())));
    Some(Stamp { wall, extent, zone })
}
