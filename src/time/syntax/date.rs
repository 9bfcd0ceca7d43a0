//! The date in a timestamp.

use std::ops::RangeInclusive;

use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::cursor::StampCursor;
use crate::time::stamp::{LEAP_YEAR, Nanos, StampExtent, from_civil};

pub const YEARS: RangeInclusive<i64> = 1900..=2199;

/// A set of the orders in which a date such as `03/04/05` can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateOrders(u8);

impl DateOrders {
    const DAY_FIRST: Self = Self(1);
    const MONTH_FIRST: Self = Self(2);
    const YEAR_FIRST: Self = Self(4);
    pub const ALL: Self = Self(7);

    /// The orders that both have, unless there are none.
    pub fn shared_with(self, other: Self) -> Option<Self> {
        Some(Self(self.0 & other.0)).filter(|shared| shared.0 != 0)
    }

    /// Each order as a set of its own.
    pub fn each(self) -> impl Iterator<Item = Self> {
        let orders = [Self::DAY_FIRST, Self::MONTH_FIRST, Self::YEAR_FIRST];
        orders.into_iter().filter_map(move |order| order.shared_with(self))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateStyle {
    /// `2026-03-14`, `3/14/26`, and the short dates of glog and Android.
    Numbers,
    /// `Mar 14` or `14-Mar-2026`.
    MonthName,
    /// `Sat Mar 14`.
    WeekdayAndMonthName,
    /// `14/Mar/2026`, as in an access log.
    Access,
    /// `20260314`.
    Packed,
    /// `260314` or `0314`, which could as well be any number.
    ShortPacked,
    /// `3/14`, which could as well be a fraction.
    TwoNumbers,
}

#[derive(Clone, Copy, Debug)]
pub struct WrittenDate {
    pub midnight: Nanos,
    pub extent: StampExtent,
    pub style: DateStyle,
    /// The orders in which its numbers make a date.
    pub orders: DateOrders,
}

impl WrittenDate {
    fn new(year: Option<i64>, month: i64, day: i64, style: DateStyle) -> Option<Self> {
        let extent = if year.is_some() { StampExtent::Complete } else { StampExtent::NoYear };
        let year = Some(year.unwrap_or(LEAP_YEAR.into())).filter(|year| YEARS.contains(year))?;
        if !(1..=12).contains(&month) || !(1..=31).contains(&day) {
            return None;
        }
        let midnight = from_civil(Date::new(year as i16, month as i8, day as i8).ok()?.into());
        Some(Self { midnight, extent, style, orders: DateOrders::ALL })
    }

    fn on(date: Date) -> Option<Self> {
        let (month, day) = (date.month().into(), date.day().into());
        Self::new(Some(date.year().into()), month, day, DateStyle::Numbers)
    }
}

/// Reads a date, with a weekday before it. `known` has the orders that the input may use.
pub fn date(cursor: &mut StampCursor, known: DateOrders) -> Option<WrittenDate> {
    if cursor.peek().is_ascii_digit() {
        return number_first(cursor, known);
    }
    if cursor.ahead(1).is_ascii_digit() {
        return glog(cursor);
    }
    let has_weekday = cursor.attempt(weekday).is_some();
    let mut date = match cursor.peek().is_ascii_digit() {
        true => number_first(cursor, known)?,
        false => month_first(cursor)?,
    };
    if has_weekday && date.style == DateStyle::MonthName {
        date.style = DateStyle::WeekdayAndMonthName;
    }
    Some(date)
}

/// A weekday, and what separates it from the next part.
pub fn weekday(cursor: &mut StampCursor) -> Option<()> {
    const NAMES: [&str; 7] =
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    position_of_name(cursor.word(), &NAMES)?;
    cursor.skip(b'.');
    (cursor.skip(b',') | cursor.skip_padding()).then_some(())
}

/// Which of `names` starts with `word`, of at least three letters.
fn position_of_name(word: &[u8], names: &[&str]) -> Option<usize> {
    let first = word.first().filter(|_| word.len() >= 3)?.to_ascii_lowercase();
    names.iter().map(|name| name.as_bytes()).position(|name| {
        name[0] == first && name.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word))
    })
}

fn month_name(cursor: &mut StampCursor) -> Option<i64> {
    #[rustfmt::skip]
    const NAMES: [&str; 36] = [
        "january", "february", "march", "april", "may", "june",
        "july", "august", "september", "october", "november", "december",
        // German and Spanish share most abbreviations with English. Without the others, such a log
        // would be read in some months only.
        "januar", "februar", "märz", "april", "mai", "juni",
        "juli", "august", "september", "oktober", "november", "dezember",
        "enero", "febrero", "marzo", "abril", "mayo", "junio",
        "julio", "agosto", "septiembre", "octubre", "noviembre", "diciembre",
    ];
    let month = position_of_name(cursor.word(), &NAMES)? % 12 + 1;
    if matches!(cursor.ahead(1), b' ' | b'-' | b'/') {
        cursor.skip(b'.');
    }
    Some(month as i64)
}

/// A level's letter, and then `0314` or `20260314`.
fn glog(cursor: &mut StampCursor) -> Option<WrittenDate> {
    cursor.one_of(b"IWEFDV")?;
    let year = if cursor.digit_count() == 8 { cursor.digits(4) } else { None };
    let (month, day) = (cursor.digits(2)?, cursor.number(2)?);
    WrittenDate::new(year, month, day, DateStyle::Numbers).filter(|_| cursor.peek() == b' ')
}

/// `Mar 14`, `March 14th, 2026` or `Mar/14/2026`.
fn month_first(cursor: &mut StampCursor) -> Option<WrittenDate> {
    let month = month_name(cursor)?;
    let separator = cursor.one_of(b" -/.")?;
    cursor.skip_padding();
    let day = day_of_month(cursor)?;
    WrittenDate::new(year_after(cursor, separator), month, day, DateStyle::MonthName)
}

fn day_of_month(cursor: &mut StampCursor) -> Option<i64> {
    let day = cursor.short_number()?;
    if cursor.peek().is_ascii_lowercase() {
        _ = ["st", "nd", "rd", "th"].iter().any(|suffix| cursor.skip_text(suffix));
    }
    Some(day)
}

/// The year that follows a day and a month's name.
fn year_after(cursor: &mut StampCursor, separator: u8) -> Option<i64> {
    cursor.attempt(|cursor| {
        if !(cursor.skip_text(", ") || cursor.skip(separator)) {
            return None;
        }
        let short = |cursor: &mut StampCursor| {
            // Two digits before a colon are the hour, except in `14/Mar/26:15:04:05`.
            let year = cursor.number(2)?;
            (separator == b'/' || !matches!(cursor.peek(), b':' | b'.')).then(|| in_century(year))
        };
        cursor.number(4).or_else(|| short(cursor))
    })
}

/// The year that two digits stand for, by the rule of POSIX.
fn in_century(year: i64) -> i64 {
    year + if year < 69 { 2000 } else { 1900 }
}

fn number_first(cursor: &mut StampCursor, known: DateOrders) -> Option<WrittenDate> {
    let (year, style) = match cursor.digit_count() {
        1 | 2 => return short_number_first(cursor, known),
        4 if cursor.ahead(4) == b'/' && cursor.rest() < b"13".as_slice() => {
            (None, DateStyle::ShortPacked)
        }
        4 => return year_first(cursor),
        6 => (cursor.digits(2).map(in_century), DateStyle::ShortPacked),
        8 | 14 | 17 => (cursor.digits(4), DateStyle::Packed),
        _ => return None,
    };
    WrittenDate::new(year, cursor.digits(2)?, cursor.digits(2)?, style)
}

/// `2026-03-14`, `2026 Mar 14`, `2026年3月14日`, and ISO 8601's `2026-073` and `2026-W11-6`.
fn year_first(cursor: &mut StampCursor) -> Option<WrittenDate> {
    let year = cursor.digits(4).filter(|year| YEARS.contains(year))?;
    if cursor.skip_text("年") {
        let month = cursor.short_number().filter(|_| cursor.skip_text("月"))?;
        let day = cursor.short_number().filter(|_| cursor.skip_text("日"))?;
        return WrittenDate::new(Some(year), month, day, DateStyle::Numbers);
    }
    let separator = cursor.one_of(b"-/.\\_: ")?;
    if separator == b'-' && cursor.skip(b'W') {
        let week = cursor.number(2).filter(|_| cursor.skip(b'-'))?;
        let weekday = Weekday::from_monday_one_offset(cursor.number(1)? as i8).ok()?;
        return WrittenDate::on(ISOWeekDate::new(year as i16, week as i8, weekday).ok()?.date());
    }
    if let Some(day) = cursor.number(3) {
        let date = Date::new(year as i16, 1, 1).ok()?.with().day_of_year(day as i16).build();
        return WrittenDate::on(date.ok().filter(|_| separator == b'-' && cursor.peek() == b'T')?);
    }
    let month = cursor.short_number().or_else(|| month_name(cursor))?;
    cursor.one_of(&[separator])?;
    cursor.skip_padding();
    let day = cursor.short_number()?;
    // An IPv6 address can begin like the date of a photograph, `2001:10:12`, but goes on with a colon.
    if separator == b':' && !matches!(cursor.peek(), b' ' | b'-') {
        return None;
    }
    WrittenDate::new(Some(year), month, day, DateStyle::Numbers)
}

/// `14 Mar 2026`, `14/Mar/2026`, `3/14/2026`, `14.03.26` or `03-14`.
fn short_number_first(cursor: &mut StampCursor, known: DateOrders) -> Option<WrittenDate> {
    let first = day_of_month(cursor)?;
    let mut separator = cursor.one_of(b"-/. ");
    if separator == Some(b'.') && cursor.skip(b' ') {
        separator = Some(b' ');
    }
    if !cursor.peek().is_ascii_digit() {
        let month = month_name(cursor)?;
        let year = separator.map_or(cursor.attempt(|it| it.number(4)), |it| year_after(cursor, it));
        let style = if separator == Some(b'/') { DateStyle::Access } else { DateStyle::MonthName };
        return WrittenDate::new(year, month, first, style);
    }
    let separator = separator.filter(|&separator| separator != b' ')?;
    let second = cursor.short_number()?;
    let (mut long_year, mut third) = (None, None);
    if cursor.skip(separator) {
        long_year = cursor.number(4);
        third = if long_year.is_none() { Some(cursor.number(2)?) } else { None };
    }
    let year = long_year.or(third.map(in_century));
    let is_short = year.is_none() && separator != b'-';
    let style = if is_short { DateStyle::TwoNumbers } else { DateStyle::Numbers };
    let read = |order| match order {
        DateOrders::DAY_FIRST => WrittenDate::new(year, second, first, style),
        DateOrders::MONTH_FIRST => WrittenDate::new(year, first, second, style),
        _ => WrittenDate::new(Some(in_century(first)), second, third?, style),
    };
    // Nobody writes the month first in `14.03.2026`, and Android's `03-14` is a shortened ISO date.
    let customary = match (separator, year) {
        (b'.', Some(_)) => DateOrders::DAY_FIRST,
        (b'-', None) => DateOrders::MONTH_FIRST,
        (b'-', _) if third.is_some() && cursor.peek() == b'T' => DateOrders::YEAR_FIRST,
        _ => DateOrders::ALL,
    };
    choose_order(read, [known, customary])
}

/// Narrows the orders that give a date by each of `preferences` in turn, as long as one is left.
fn choose_order(
    read: impl Fn(DateOrders) -> Option<WrittenDate>,
    preferences: [DateOrders; 2],
) -> Option<WrittenDate> {
    let valid = DateOrders::ALL.each().filter(|&order| read(order).is_some());
    let orders = DateOrders(valid.map(|order| order.0).sum());
    let left = preferences.iter().fold(orders, |left, &it| left.shared_with(it).unwrap_or(left));
    let mut readings = left.each().filter_map(read);
    let mut date = WrittenDate { orders, ..readings.next()? };
    if readings.any(|other| other.midnight != date.midnight) {
        date.extent = StampExtent::AmbiguousDate;
    }
    Some(date)
}
