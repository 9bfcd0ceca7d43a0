//! Reads the times and zones that a user types.

use std::time::SystemTime;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ZonedDateTime};

use super::resolve::{StampResolver, UnusableStamp};
use super::stamp::{Nanos, Stamp, StampExtent, from_civil, from_timestamp, to_timestamp};
use super::syntax::{Conventions, ParsedStamp, StampParser, offset_of_zone, seconds_since_epoch};

/// The zone that `TZ` or the system names. This is what first reads zone data.
pub fn system_zone() -> Result<TimeZone, String> {
    match (TimeZone::try_system(), std::env::var_os("TZ")) {
        (Ok(zone), _) => Ok(zone),
        (Err(_), Some(name)) => Err(format!("TZ names an unknown time zone, '{}'", name.display())),
        // A container often has no zone set, and then keeps UTC.
        (Err(_), None) => Ok(TimeZone::UTC),
    }
}

/// A name from the zone database, an offset, an abbreviation, or a rule as `TZ` may hold one.
pub fn parse_zone(name: &str) -> Result<TimeZone, String> {
    let zone = TimeZone::get(name).ok().filter(|zone| !zone.is_unknown());
    zone.or_else(|| offset_of_zone(name).map(TimeZone::fixed))
        .or_else(|| TimeZone::posix(name).ok())
        .ok_or_else(|| {
            "no such time zone is known; examples are UTC, Europe/Berlin and +05:30".into()
        })
}

/// The point in time that `text` names. Without a zone of its own it is in `zone`.
pub fn parse_time(text: &str, zone: &TimeZone, now: SystemTime) -> Result<Nanos, String> {
    let text = text.trim().trim_start_matches(['[', '"']).trim_end_matches([']', '"']);
    let resolver = StampResolver::new(zone.clone(), now);
    let now = to_timestamp(resolver.modified).to_zoned_datetime(zone.clone());
    let seconds = text.strip_prefix('@').and_then(|it| seconds_since_epoch(it.as_bytes()));
    if let Some(instant) = seconds.or_else(|| before_now(text, &now)) {
        return Ok(instant);
    }
    let stamp = on_named_day(text, now.date()).or_else(|| pasted_stamp(text));
    match stamp.map(|stamp| resolver.time_of(stamp)) {
        Some(Ok(time)) => Ok(time.earlier),
        Some(Err(UnusableStamp::AmbiguousDate)) => {
            Err("the day and the month could be either way round; write it as YYYY-MM-DD".into())
        }
        _ => shortened_or_distant(text, zone).ok_or_else(|| {
            "it is no time; examples are 2026-03-02, '2026-03-02 10:30', 10:30, yesterday, 2h and \
             @1772445600"
                .into()
        }),
    }
}

/// A point in time in RFC 3339, with the offset that `zone` has then.
pub fn format_time(instant: Nanos, zone: &TimeZone) -> String {
    let timestamp = to_timestamp(instant);
    match zone.to_offset(timestamp) {
        offset if offset.is_zero() => timestamp.to_string(),
        offset => timestamp.display_with_offset(offset).to_string(),
    }
}

fn whole_stamp(text: &str) -> Option<ParsedStamp> {
    let parsed = StampParser::new(Conventions::default()).parse(text.as_bytes())?;
    // Go writes the zone's name after its offset.
    let rest = text.get(parsed.len..)?;
    let is_zone_name = rest.strip_prefix(' ').is_some_and(|it| offset_of_zone(it).is_some());
    (rest.is_empty() || is_zone_name).then_some(parsed)
}

/// A stamp from a log, or a day such as `Mar 2`, which alone would be too little for one.
fn pasted_stamp(text: &str) -> Option<Stamp> {
    let number = || whole_stamp(text.strip_prefix('@')?);
    let day = || whole_stamp(&format!("{text} 00:00:00"));
    Some(whole_stamp(text).or_else(number).or_else(day)?.stamp)
}

/// `now`, `2h`, `-2h` or `2h ago`.
fn before_now(text: &str, now: &ZonedDateTime) -> Option<Nanos> {
    // `jiff` would take `10:30:00` for a span too.
    let span: Span = match text {
        "now" => Span::new(),
        _ if text.contains(':') || text.starts_with('+') => return None,
        _ => text.parse().ok()?,
    };
    Some(now.checked_sub(span.abs()).map_or(Nanos::MIN, |then| from_timestamp(then.timestamp())))
}

/// `today`, `yesterday 10:30`, or a time of today.
fn on_named_day(text: &str, today: Date) -> Option<Stamp> {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    let (date, time) = match word.to_ascii_lowercase().as_str() {
        "today" => (today, rest),
        "yesterday" => (today.yesterday().ok()?, rest),
        "tomorrow" => (today.tomorrow().ok()?, rest),
        _ if text.is_empty() => return None,
        _ => (today, text),
    };
    let time = whole_stamp(if time.is_empty() { "00:00" } else { time.trim_start() })?.stamp;
    let wall = from_civil(date.into()).checked_add(time.wall)?;
    (time.extent == StampExtent::NoDate).then_some(Stamp {
        wall,
        extent: StampExtent::Complete,
        ..time
    })
}

/// What no log has but a user may type: `2026-03`, `20260302`, `2026-03-02T10` or `9999-12-31`.
fn shortened_or_distant(text: &str, zone: &TimeZone) -> Option<Nanos> {
    if let Ok(timestamp) = text.parse::<Timestamp>() {
        return Some(from_timestamp(timestamp));
    }
    let is_month = text.len() == 7 && text.as_bytes()[4] == b'-';
    let civil: DateTime =
        if is_month { format!("{text}-01").parse() } else { text.parse() }.ok()?;
    Some(zone.to_timestamp(civil).map_or(from_civil(civil), from_timestamp))
}
