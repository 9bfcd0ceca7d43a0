//! The time of day in a timestamp. It is read in two steps, since the lines of a log share the first.

use super::cursor::StampCursor;
use super::date::{self, DateStyle};
use crate::time::stamp::{HOUR, MINUTE, Nanos, SECOND};

/// A time of day as far as its minute.
#[derive(Clone, Copy, Debug)]
pub struct HourAndMinute {
    pub since_midnight: Nanos,
    /// What stands between the hour and the minute, if anything does.
    pub separator: Option<u8>,
}

impl HourAndMinute {
    fn new(hour: i64, minute: i64, separator: Option<u8>) -> Option<Self> {
        let since_midnight = hour * HOUR + minute * MINUTE;
        (hour < 24 && minute < 60).then_some(Self { since_midnight, separator })
    }
}

/// `15:04`, with no date before it.
pub fn lone_hour_and_minute(cursor: &mut StampCursor) -> Option<HourAndMinute> {
    let hour = cursor.short_number()?;
    let separator = cursor.one_of(b":")?;
    HourAndMinute::new(hour, cursor.number(2)?, Some(separator))
}

/// What separates a date of this `style` from its time, and that time as far as the minute.
pub fn after_date(cursor: &mut StampCursor, style: DateStyle) -> Option<HourAndMinute> {
    // The longer ones join a date and a time that have a column, a key or brackets each.
    #[rustfmt::skip]
    const SEPARATORS: [&str; 16] = [
        " at ", " -- ", "::", " - ", " @ ", " | ", ", ", "] [", "][", " [", " T", "\",\"", "\";\"",
        " time=", "\",\"time\":\"", "\", \"time\": \"",
    ];
    let is_packed = matches!(style, DateStyle::Packed | DateStyle::ShortPacked);
    cursor.attempt(|cursor| cursor.skip(b' ').then(|| date::weekday(cursor))?);
    if !SEPARATORS.iter().any(|separator| cursor.skip_text(separator)) && !cursor.skip_padding() {
        let separator = cursor.one_of(b"Tt_-:.,;|/\t");
        // Without this, `1.2.10.4.5.6` would be a date and a time.
        if separator == Some(b'.') && !is_packed && cursor.ahead(2) != b':' {
            return None;
        }
    }
    let follows_underscore = cursor.text[cursor.at - 1] == b'_';
    hour_and_minute_after_date(cursor, is_packed || follows_underscore)
}

/// A date before it makes more spellings believable: `15.04.05`, `15-04-05`, `15:4:5` and `150405`.
fn hour_and_minute_after_date(
    cursor: &mut StampCursor,
    may_be_packed: bool,
) -> Option<HourAndMinute> {
    let follows_t = cursor.text[..cursor.at].ends_with(b"T");
    match cursor.digit_count() {
        1 | 2 => {}
        4 if follows_t => return HourAndMinute::new(cursor.digits(2)?, cursor.digits(2)?, None),
        6 | 9 if may_be_packed || follows_t => {
            return HourAndMinute::new(cursor.digits(2)?, cursor.digits(2)?, None);
        }
        _ => return None,
    }
    let hour = cursor.short_number()?;
    let separator = cursor.one_of(b":.-_")?;
    let has_two_digits = cursor.digit_count() == 2;
    let minute = cursor.short_number()?;
    let is_clock = (separator == b':' && has_two_digits) || cursor.peek() == separator;
    HourAndMinute::new(hour, minute, Some(separator)).filter(|_| is_clock)
}

/// The seconds and their fraction.
#[inline(always)]
pub fn seconds(cursor: &mut StampCursor, separator: Option<u8>) -> Option<Nanos> {
    cursor.attempt(|cursor| {
        let whole = match separator {
            Some(separator) if cursor.skip(separator) => cursor.short_number()?,
            Some(_) => cursor.one_of(b".").and_then(|_| cursor.number(2))?,
            None => cursor.digits(2)?,
        };
        let has_fraction = match cursor.peek() {
            b'.' => cursor.ahead(1).is_ascii_digit(),
            b',' | b':' => is_fraction_after_mark(*cursor),
            b'0'..=b'9' => return (whole < 60).then(|| whole * SECOND + cursor.fraction()),
            _ => false,
        };
        cursor.at += usize::from(has_fraction);
        let fraction = if has_fraction { cursor.fraction() } else { 0 };
        match whole {
            ..60 => Some(whole * SECOND + fraction),
            // A leap second stays in its minute.
            60 => Some(MINUTE - 1),
            _ => None,
        }
    })
}

/// A comma or a colon also separates fields, as in the row `2026-03-14 15:04:05,17,x`.
#[inline]
fn is_fraction_after_mark(mut cursor: StampCursor) -> bool {
    let mark = cursor.peek();
    cursor.at += 1;
    let len = cursor.digit_count();
    let next = cursor.ahead(len);
    let is_field = next == mark || (next == b'.' && cursor.ahead(len + 1).is_ascii_digit());
    len == 3 && next != b'.' || len > 0 && !is_field && (mark == b',' || len > 3)
}

/// Applies an `AM` or `PM` that follows to the time of day.
pub fn on_twelve_hour_clock(cursor: &mut StampCursor, since_midnight: Nanos) -> Option<Nanos> {
    cursor.attempt(|cursor| {
        cursor.skip_text(" o'clock");
        // Java and macOS write a narrow space that does not break.
        _ = cursor.skip(b' ') || cursor.skip_text("\u{202f}") || cursor.skip_text("\u{a0}");
        let is_afternoon = cursor.one_of(b"AaPp")?.eq_ignore_ascii_case(&b'p');
        if !cursor.skip_text(".m.") && !cursor.skip_text(". m.") {
            cursor.one_of(b"Mm")?;
        }
        // A host may be called `am-1` or `pm.example.org`, but `PM-05:00` has an offset.
        let is_name = match cursor.peek() {
            b'-' => cursor.text[cursor.at - 1] == b'm' || !cursor.ahead(2).is_ascii_digit(),
            b'.' | b'_' => cursor.ahead(1).is_ascii_alphanumeric(),
            next => next.is_ascii_alphanumeric(),
        };
        match (since_midnight / HOUR, is_afternoon) {
            _ if is_name => None,
            (12, false) => Some(since_midnight - 12 * HOUR),
            (1..12, true) => Some(since_midnight + 12 * HOUR),
            _ => Some(since_midnight),
        }
    })
}
