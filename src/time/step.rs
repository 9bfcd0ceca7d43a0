//! The steps of a histogram. They follow the clocks of a zone, so a day starts at its midnight.

use std::ops::Range;

use jiff::Span;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::stamp::{
    DAY, HOUR, MINUTE, Nanos, SECOND, from_civil, from_timestamp, to_civil, to_timestamp,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TimeStep {
    /// A length on the clock. A day of it may last 23 or 25 hours.
    Clock(Nanos),
    Months(i32),
}

impl TimeStep {
    pub const SECOND: Self = Self::Clock(SECOND);
    pub const MINUTE: Self = Self::Clock(MINUTE);
    pub const HOUR: Self = Self::Clock(HOUR);
    pub const DAY: Self = Self::Clock(DAY);

    /// A length such as `30s`, `1h30m`, `1d`, `1w`, `1mo` or `1y`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let fault = "it is no step of time; examples are 10s, 1m, 1h, 1d, 1w, 1mo and 1y";
        let span: Span = text.parse().ok().filter(|_| !text.contains(':')).ok_or(fault)?;
        let months = i32::from(span.get_years()) * 12 + span.get_months();
        let length = [
            (span.get_weeks().into(), 7 * DAY),
            (span.get_days().into(), DAY),
            (span.get_hours().into(), HOUR),
            (span.get_minutes(), MINUTE),
            (span.get_seconds(), SECOND),
            (span.get_milliseconds(), 1_000_000),
            (span.get_microseconds(), 1000),
            (span.get_nanoseconds(), 1),
        ]
        .iter()
        .fold(0, |sum: Nanos, &(count, unit)| sum.saturating_add(unit.saturating_mul(count)));
        match (months, length) {
            (1..=120, 0) => Ok(Self::Months(months)),
            (0, 1..) if length <= 3660 * DAY => Ok(Self::Clock(length)),
            (1.., 1..) => Err("a step cannot mix months or years with shorter units".into()),
            _ => Err("a step must be longer than nothing, and at most ten years".into()),
        }
    }

    /// The steps that read well, from the shortest on.
    pub fn round_ones() -> impl Iterator<Item = Self> {
        let of = |unit: Nanos, counts: &'static [Nanos]| counts.iter().map(move |it| it * unit);
        let lengths = of(SECOND, &[1, 2, 5, 10, 15, 30])
            .chain(of(MINUTE, &[1, 2, 5, 10, 15, 30]))
            .chain(of(HOUR, &[1, 2, 3, 6, 12]))
            .chain(of(DAY, &[1, 2, 7]));
        lengths.map(Self::Clock).chain([1, 3, 12, 60, 120].map(Self::Months))
    }

    /// The step that holds `instant`.
    pub fn around(self, instant: Nanos, zone: &TimeZone) -> Range<Nanos> {
        let wall = instant + Nanos::from(zone.to_offset(to_timestamp(instant)).seconds()) * SECOND;
        let mut nth = match self {
            // An hour that happens twice gets such steps twice.
            Self::Clock(length) if HOUR % length == 0 => {
                let start = instant - wall.rem_euclid(length);
                return start..start + length;
            }
            Self::Clock(length) => (wall - Self::origin(length)).div_euclid(length),
            Self::Months(months) => {
                let date = to_civil(wall);
                (i64::from(date.year()) * 12 + i64::from(date.month() - 1)) / i64::from(months)
            }
        };
        // Where the clocks change, the step of the wall time can be a neighbour of the right one.
        while self.start_of(nth, zone) > instant {
            nth -= 1;
        }
        while self.start_of(nth + 1, zone) <= instant {
            nth += 1;
        }
        self.start_of(nth, zone)..self.start_of(nth + 1, zone)
    }

    /// Weeks start on Monday, and the epoch was a Thursday.
    fn origin(length: Nanos) -> Nanos {
        if length % (7 * DAY) == 0 { 4 * DAY } else { 0 }
    }

    fn start_of(self, nth: i64, zone: &TimeZone) -> Nanos {
        let civil = match self {
            Self::Clock(length) => to_civil(Self::origin(length) + nth * length),
            Self::Months(months) => {
                let month = nth * i64::from(months);
                Date::constant((month / 12) as i16, (month % 12) as i8 + 1, 1).into()
            }
        };
        zone.to_timestamp(civil).map_or(from_civil(civil), from_timestamp)
    }

    /// The start of a step as the clocks of `zone` show it, with no more digits than steps differ in.
    pub fn label(self, start: Nanos, zone: &TimeZone) -> String {
        let format = match self {
            Self::Months(months) if months % 12 == 0 => "%Y",
            Self::Months(_) => "%Y-%m",
            Self::Clock(length) if length % DAY == 0 => "%F",
            Self::Clock(length) if length % MINUTE == 0 => "%F %H:%M",
            Self::Clock(length) if length % SECOND == 0 => "%F %T",
            Self::Clock(length) if length % 1_000_000 == 0 => "%F %T%.3f",
            Self::Clock(_) => "%F %T%.9f",
        };
        zone.to_datetime(to_timestamp(start)).strftime(format).to_string()
    }
}
