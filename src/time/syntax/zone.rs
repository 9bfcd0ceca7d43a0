//! The zone in a timestamp: an offset, an abbreviation, or a name such as `Europe/Berlin`.

use jiff::tz::{Offset, TimeZone};

use super::cursor::StampCursor;
use crate::time::stamp::{Nanos, SHARED_ZONE_NAMES, StampZone, to_civil};

/// Reads the zone that follows the time `wall`: at once, after spaces, or in parentheses.
pub fn zone(cursor: &mut StampCursor, wall: Nanos) -> Option<StampZone> {
    cursor.attempt(|cursor| {
        let is_spaced = cursor.skip(b' ');
        cursor.skip(b' ');
        let is_enclosed = cursor.skip(b'(');
        let zone = match cursor.peek() {
            b'+' | b'-' | b'\\' | 0xE2 => offset(cursor, is_spaced).map(StampZone::Offset),
            b'u' => abbreviation(cursor),
            b'z' if !is_spaced => abbreviation(cursor),
            b'A'..=b'Z' if cursor.ahead(1).is_ascii_lowercase() || cursor.ahead(2) == b'/' => {
                spelled_out_name(cursor).or_else(|| database_name(cursor, wall))
            }
            b'A'..=b'Z' => abbreviation(cursor),
            _ => None,
        };
        zone.filter(|_| !is_enclosed || cursor.skip(b')'))
    })
}

/// The offset that all of `name` stands for, as `+05:30` and `PDT` do.
pub fn offset_of_zone(name: &str) -> Option<Offset> {
    let mut cursor = StampCursor::new(name.as_bytes());
    let minutes = match zone(&mut cursor, 0).filter(|_| cursor.rest().is_empty())? {
        StampZone::Offset(minutes) => minutes,
        StampZone::SharedName(index) => SHARED_ZONE_NAMES[usize::from(index)].1,
        StampZone::Unstated => return None,
    };
    Offset::from_seconds(i32::from(minutes) * 60).ok()
}

/// `+01:00`, `+0100` or `+01`, in minutes. After a space it could be a number in the message, so
/// fewer spellings are believed.
#[inline]
fn offset(cursor: &mut StampCursor, is_spaced: bool) -> Option<i16> {
    // .NET escapes a plus sign in JSON, and ISO 8601 prefers a true minus sign.
    let is_west = !cursor.skip_text("\\u002B")
        && (cursor.skip_text("\u{2212}") || cursor.one_of(b"+-")? == b'-');
    let sign = if is_west { -1 } else { 1 };
    let (hours, minutes) = match cursor.digit_count() {
        4 => (cursor.digits(2)?, cursor.digits(2)?),
        // Db2 and WMI count minutes.
        3 if !is_spaced => {
            cursor.digits(3).filter(|it| it % 15 == 0).map(|it| (it / 60, it % 60))?
        }
        len @ (1 | 2) => {
            let hours = cursor.digits(len)?;
            let minutes = cursor.attempt(|cursor| cursor.one_of(b":").and(cursor.number(2)));
            let is_quantity = len == 1
                || cursor.peek() == b'.'
                || hours >= 10 && cursor.peek() == b' ' && cursor.ahead(1).is_ascii_lowercase();
            (hours, minutes.or((!is_spaced || !is_quantity).then_some(0))?)
        }
        _ => return None,
    };
    let is_offset = hours <= 14 && minutes < 60 && (!is_spaced || minutes % 15 == 0);
    let has_unit = is_spaced && cursor.peek().is_ascii_alphabetic();
    (is_offset && !has_unit).then(|| sign * (hours * 60 + minutes) as i16)
}

fn abbreviation(cursor: &mut StampCursor) -> Option<StampZone> {
    let name = cursor.word();
    let shared = SHARED_ZONE_NAMES.iter().position(|(shared, _)| shared.as_bytes() == name);
    let zone = match shared {
        Some(index) => StampZone::SharedName(index as u8),
        None => StampZone::Offset(minutes_of_abbreviation(name)?),
    };
    if matches!(name, b"UTC" | b"GMT")
        && let Some(minutes) = cursor.attempt(|cursor| offset(cursor, false))
    {
        return Some(StampZone::Offset(minutes));
    }
    // A host may be called `EST-1` or `CET01`.
    let goes_on = matches!(cursor.peek(), b'-' | b'_' | b'.' | b'=') && name.len() > 1;
    let is_name = cursor.ahead(usize::from(goes_on)).is_ascii_alphanumeric();
    (!is_name).then_some(zone)
}

fn minutes_of_abbreviation(name: &[u8]) -> Option<i16> {
    Some(match name {
        b"SST" => -660,
        b"HST" => -600,
        b"AKST" | b"HDT" => -540,
        b"AKDT" => -480,
        b"PDT" | b"MST" => -420,
        b"MDT" => -360,
        b"EST" | b"COT" => -300,
        b"EDT" | b"AST" | b"CLT" => -240,
        b"NST" => -210,
        b"ADT" | b"BRT" | b"ART" | b"CLST" => -180,
        b"NDT" => -150,
        b"BRST" => -120,
        b"Z" | b"z" | b"UT" | b"UTC" | b"utc" | b"GMT" | b"ZULU" | b"WET" => 0,
        b"CET" | b"MET" | b"MEZ" | b"BST" | b"WEST" | b"WAT" => 60,
        b"CEST" | b"MEST" | b"MESZ" | b"EET" | b"SAST" | b"CAT" => 120,
        b"EEST" | b"MSK" | b"IDT" | b"EAT" | b"TRT" => 180,
        b"MSD" | b"GST" => 240,
        b"PKT" => 300,
        b"NPT" => 345,
        b"WIB" | b"ICT" => 420,
        b"HKT" | b"SGT" | b"MYT" | b"PHT" | b"AWST" | b"WITA" => 480,
        b"JST" | b"KST" | b"WIT" => 540,
        b"ACST" => 570,
        b"AEST" => 600,
        b"ACDT" => 630,
        b"AEDT" => 660,
        b"NZST" => 720,
        b"NZDT" => 780,
        _ => return None,
    })
}

/// A name as Java and Windows write it in full.
fn spelled_out_name(cursor: &mut StampCursor) -> Option<StampZone> {
    const NAMES: [(&str, i16); 12] = [
        ("Pacific Standard Time", -480),
        ("Pacific Daylight Time", -420),
        ("Mountain Standard Time", -420),
        ("Mountain Daylight Time", -360),
        ("Central Standard Time", -360),
        ("Central Daylight Time", -300),
        ("Eastern Standard Time", -300),
        ("Eastern Daylight Time", -240),
        ("Coordinated Universal Time", 0),
        ("Greenwich Mean Time", 0),
        ("Central European Standard Time", 60),
        ("Central European Summer Time", 120),
    ];
    NAMES.iter().find(|(name, _)| cursor.skip_text(name)).map(|&(_, it)| StampZone::Offset(it))
}

/// A name from the zone database, as PHP writes it.
fn database_name(cursor: &mut StampCursor, wall: Nanos) -> Option<StampZone> {
    #[rustfmt::skip]
    const AREAS: [&str; 12] = [
        "Africa/", "America/", "Antarctica/", "Asia/", "Atlantic/", "Australia/", "Etc/", "Europe/",
        "Indian/", "Pacific/", "Canada/", "US/",
    ];
    let rest = cursor.rest();
    AREAS.iter().find(|area| rest.starts_with(area.as_bytes()))?;
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"/_-+".contains(byte);
    let name = &rest[..rest.iter().take(64).take_while(is_in_name).count()];
    // The text may be mapped, and another program may change it. A `str` needs a copy.
    let zone = TimeZone::get(&String::from_utf8(name.to_vec()).ok()?).ok()?;
    let offset = zone.to_offset(zone.to_timestamp(to_civil(wall)).ok()?);
    cursor.at += name.len();
    Some(StampZone::Offset((offset.seconds() / 60) as i16))
}
