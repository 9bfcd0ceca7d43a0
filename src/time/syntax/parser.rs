//! Puts a timestamp together from its parts.

use std::sync::Arc;

use super::clock;
use super::cursor::StampCursor;
use super::date::{self, DateOrders, DateStyle, WrittenDate};
use super::epoch;
use super::minute::{LastMinute, UpToMinute};
use super::strptime::TimeFormat;
use super::zone::zone;
use crate::time::stamp::{DAY, Nanos, Stamp, StampExtent, StampZone, from_civil, to_civil};

/// The kinds of stamp, as far as they differ in how easily other text is mistaken for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StampForm {
    /// A date and a time of day that can be nothing else.
    DateAndTime,
    /// The same in the spelling of access logs, `14/Mar/2026:15:04:05`.
    Access,
    /// A date and a time that may be other numbers, such as `260314 150405`.
    Terse,
    DateOnly,
    TimeOnly,
    /// `15:04`.
    MinuteOnly,
    Epoch,
    Uptime,
}

impl StampForm {
    pub fn is_unmistakable(self) -> bool {
        matches!(self, Self::DateAndTime | Self::Access)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParsedStamp {
    pub stamp: Stamp,
    pub len: usize,
    pub form: StampForm,
    /// The orders in which its numbers make a date.
    pub orders: DateOrders,
    /// Where its minute ends, if it has a date and then a time with colons.
    pub minute_end: Option<u8>,
}

/// What one stamp does not show of how its input writes them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conventions {
    pub orders: DateOrders,
    /// Whether the number after `Mar 14 15:04:05` is a year, and not the start of the message.
    pub has_year_after_time: bool,
    /// If there is one, no other stamps are read.
    pub format: Option<Arc<TimeFormat>>,
}

impl Default for Conventions {
    fn default() -> Self {
        Self { orders: DateOrders::ALL, has_year_after_time: true, format: None }
    }
}

/// Reads stamps. It remembers the last one only to be quick: the result depends on the text alone.
#[derive(Clone, Debug)]
pub struct StampParser {
    conventions: Conventions,
    last: Option<LastMinute>,
}

impl StampParser {
    pub fn new(conventions: Conventions) -> Self {
        Self { conventions, last: None }
    }

    pub fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    pub fn has_format(&self) -> bool {
        self.conventions.format.is_some()
    }

    /// The stamp that `text` starts with.
    #[inline(always)]
    pub fn parse(&mut self, text: &[u8]) -> Option<ParsedStamp> {
        if let Some(last) = self.last.as_ref().filter(|last| last.starts(text))
            && let Some(parsed) = self.finish(text, &last.meaning)
        {
            return Some(parsed);
        }
        self.parse_anew(text)
    }

    #[inline(never)]
    fn parse_anew(&mut self, text: &[u8]) -> Option<ParsedStamp> {
        let whole = |stamp, len, form| ParsedStamp {
            stamp,
            len,
            form,
            orders: DateOrders::ALL,
            minute_end: None,
        };
        if let Some(format) = &self.conventions.format {
            return format.read(text).map(|(stamp, len)| whole(stamp, len, StampForm::DateAndTime));
        }
        let mut cursor = StampCursor::new(text);
        match cursor.peek() {
            b'@' if cursor.ahead(1) == b'4' => {
                let instant = epoch::tai64n(&mut cursor)?;
                return Some(whole(Stamp::at(instant), cursor.at, StampForm::DateAndTime));
            }
            first if !first.is_ascii_alphanumeric() => return None,
            _ => {}
        }
        let date = cursor.attempt(|cursor| date::date(cursor, self.conventions.orders));
        let clock = match date {
            Some(date) => cursor.attempt(|cursor| clock::after_date(cursor, date.style)),
            None => cursor.attempt(clock::lone_hour_and_minute),
        };
        if let Some(clock) = clock {
            let meaning = UpToMinute { date, clock, len: cursor.at };
            // A packed time is told from other numbers by digits that follow its minute.
            if clock.separator.is_some() {
                self.last = LastMinute::new(text, meaning);
            }
            return self.finish(text, &meaning);
        }
        if let Some(parsed) = date.and_then(|date| date_only(cursor, date)) {
            return Some(parsed);
        }
        let mut cursor = StampCursor::new(text);
        if let Some(instant) = cursor.attempt(epoch::epoch) {
            return Some(whole(Stamp::at(instant), cursor.at, StampForm::Epoch));
        }
        let wall = epoch::uptime(&mut cursor)?;
        let stamp = Stamp { wall, extent: StampExtent::Uptime, zone: StampZone::Unstated };
        Some(whole(stamp, cursor.at, StampForm::Uptime))
    }

    /// Reads what follows the minute.
    #[inline(always)]
    fn finish(&self, text: &[u8], start: &UpToMinute) -> Option<ParsedStamp> {
        let mut cursor = StampCursor { text, at: start.len };
        let seconds = clock::seconds(&mut cursor, start.clock.separator);
        let mut since_midnight = start.clock.since_midnight + seconds.unwrap_or(0);
        if seconds.is_none()
            && (start.clock.separator.is_some_and(|it| it != b':') || is_in_address(cursor))
        {
            return None;
        }
        let Some(date) = &start.date else {
            return self.without_date_before(cursor, since_midnight, seconds.is_some());
        };
        let zone = if cursor.peek() == b'Z' && !cursor.ahead(1).is_ascii_uppercase() {
            cursor.at += 1;
            StampZone::Offset(0)
        } else {
            if matches!(
                cursor.ahead(usize::from(cursor.peek() == b' ')) | 32,
                b'a' | b'o' | b'p' | 0x80..
            ) {
                let shifted = clock::on_twelve_hour_clock(&mut cursor, since_midnight);
                since_midnight = shifted.unwrap_or(since_midnight);
            }
            zone(&mut cursor, date.midnight + since_midnight).unwrap_or(StampZone::Unstated)
        };
        let mut stamp = Stamp { wall: date.midnight + since_midnight, extent: date.extent, zone };
        let may_have_year = match date.style {
            DateStyle::MonthName => self.conventions.has_year_after_time,
            style => style == DateStyle::WeekdayAndMonthName,
        };
        if stamp.extent == StampExtent::NoYear && may_have_year {
            stamp = cursor.attempt(|cursor| with_year(cursor, stamp, date.style)).unwrap_or(stamp);
        }
        let form = match date.style {
            DateStyle::Access => StampForm::Access,
            DateStyle::ShortPacked | DateStyle::TwoNumbers => StampForm::Terse,
            DateStyle::Packed if start.clock.separator.is_none() && text[8] <= b'9' => {
                if matches!(text[8], b'-') { StampForm::DateAndTime } else { StampForm::Terse }
            }
            _ if seconds.is_none() && stamp.extent == StampExtent::NoYear => StampForm::Terse,
            _ => StampForm::DateAndTime,
        };
        let minute_end =
            u8::try_from(start.len).ok().filter(|_| start.clock.separator == Some(b':'));
        Some(ParsedStamp { stamp, len: cursor.at, form, orders: date.orders, minute_end })
    }

    /// A time of day that stands alone, or before its date.
    fn without_date_before(
        &self,
        mut cursor: StampCursor,
        since_midnight: Nanos,
        has_seconds: bool,
    ) -> Option<ParsedStamp> {
        let has_short_second = has_seconds && cursor.text[cursor.at - 2] == b':';
        if has_short_second || is_in_address(cursor) {
            return None;
        }
        let wall =
            clock::on_twelve_hour_clock(&mut cursor, since_midnight).unwrap_or(since_midnight);
        let zone = zone(&mut cursor, wall).unwrap_or(StampZone::Unstated);
        if cursor.peek().is_ascii_alphanumeric() {
            return None;
        }
        let date = cursor.attempt(|cursor| {
            [" - ", ", ", " on ", " ", "\t", ",", "-"].iter().find(|it| cursor.skip_text(it))?;
            let date = date::date(cursor, self.conventions.orders)?;
            let is_number = matches!(
                date.style,
                DateStyle::Packed | DateStyle::ShortPacked | DateStyle::TwoNumbers
            );
            (date.extent != StampExtent::NoYear && !is_number).then_some(date)
        });
        let (midnight, extent, orders, form) = match date {
            Some(date) => (date.midnight, date.extent, date.orders, StampForm::DateAndTime),
            None if has_seconds => (0, StampExtent::NoDate, DateOrders::ALL, StampForm::TimeOnly),
            None => (0, StampExtent::NoDate, DateOrders::ALL, StampForm::MinuteOnly),
        };
        let stamp = Stamp { wall: midnight + wall, extent, zone };
        Some(ParsedStamp { stamp, len: cursor.at, form, orders, minute_end: None })
    }
}

/// Whether the numbers go on as those of a MAC or an IPv6 address do.
#[inline]
fn is_in_address(cursor: StampCursor) -> bool {
    let group =
        cursor.rest().iter().skip(1).take(5).take_while(|it| it.is_ascii_hexdigit()).count();
    let after = cursor.ahead(1 + group);
    cursor.peek() == b':' && if group == 0 { after == b':' } else { !after.is_ascii_alphanumeric() }
}

/// A date with no time. If something like a time follows, taking midnight would be a guess.
fn date_only(cursor: StampCursor, date: WrittenDate) -> Option<ParsedStamp> {
    let goes_on = matches!(cursor.peek(), b'.' | b'-' | b'_' | b'/' | b':');
    let is_whole = !cursor.ahead(usize::from(goes_on)).is_ascii_alphanumeric();
    let is_doubtful =
        matches!(date.style, DateStyle::Packed | DateStyle::ShortPacked | DateStyle::TwoNumbers)
            || date.extent == StampExtent::NoYear
            || (cursor.at <= 8 && cursor.text[..cursor.at].contains(&b'.'));
    if !is_whole || is_doubtful {
        return None;
    }
    let near = &cursor.rest()[..cursor.rest().len().min(32)];
    let near = near.split(|&byte| byte == b'"').next().unwrap_or(near);
    let has_time = (cursor.peek() == b' '
        && cursor.ahead(1).is_ascii_digit()
        && cursor.ahead(3) > b' '
        && cursor.ahead(4).is_ascii_digit())
        || near.windows(3).any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'9']));
    let extent = if has_time { StampExtent::Unreadable } else { date.extent };
    let stamp = Stamp { wall: date.midnight, extent, zone: StampZone::Unstated };
    Some(ParsedStamp {
        stamp,
        len: cursor.at,
        form: StampForm::DateOnly,
        orders: date.orders,
        minute_end: None,
    })
}

/// The year that ends `Sat Mar 14 15:04:05 2026`, which a zone may precede or follow.
fn with_year(cursor: &mut StampCursor, stamp: Stamp, style: DateStyle) -> Option<Stamp> {
    cursor.skip(b',');
    cursor.skip_padding().then_some(())?;
    let unknown_zone = cursor.attempt(|cursor| {
        let name = cursor.word();
        let is_zone = name.ends_with(b"T") && name.iter().all(u8::is_ascii_uppercase);
        (is_zone && style == DateStyle::WeekdayAndMonthName && cursor.skip(b' ')).then_some(())
    });
    let year = cursor.number(4).filter(|year| (1969..2100).contains(year))?;
    let goes_on = matches!(cursor.peek(), b'-' | b'/' | b'.');
    if cursor.ahead(usize::from(goes_on)).is_ascii_alphanumeric() {
        return None;
    }
    let date = to_civil(stamp.wall).date().with().year(year as i16).build().ok()?;
    let wall = from_civil(date.into()) + stamp.wall.rem_euclid(DAY);
    let zone = match stamp.zone {
        StampZone::Unstated => zone(cursor, wall).unwrap_or(StampZone::Unstated),
        stated => stated,
    };
    let extent = unknown_zone.map_or(StampExtent::Complete, |()| StampExtent::Unreadable);
    Some(Stamp { wall, extent, zone })
}
