//! Timestamps that are one number: a count since the Unix epoch, TAI64N, or an uptime.

use super::cursor::StampCursor;
use crate::time::stamp::{Nanos, SECOND, is_in_calendar};

/// Seconds, milliseconds, microseconds or nanoseconds, told apart by the number of digits. That
/// works for the years 2001 to 2099.
pub fn epoch(cursor: &mut StampCursor) -> Option<Nanos> {
    let instant = match cursor.digit_count() {
        1 => scientific(cursor)?,
        10 | 13 | 16 | 19 => {
            let seconds = cursor.digits(10).filter(|&seconds| seconds < 4_102_444_800)?;
            let unit = SECOND / 10_i64.pow(cursor.digit_count() as u32);
            let whole = seconds * SECOND + cursor.fraction();
            whole + decimals(cursor).map_or(0, |fraction| fraction / (SECOND / unit))
        }
        _ => return None,
    };
    (instant >= 1_000_000_000 * SECOND && ends_number(cursor)).then_some(instant)
}

/// `1.773500645123e+09`, as Go writes a float.
fn scientific(cursor: &mut StampCursor) -> Option<Nanos> {
    let first = cursor.digits(1).filter(|&digit| digit < 4 && cursor.skip(b'.'))?;
    let (len, mut rest) = (cursor.digit_count(), *cursor);
    let seconds = first * SECOND + cursor.fraction();
    rest.at += len.min(9);
    cursor.one_of(b"eE")?;
    cursor.skip(b'+');
    matches!(cursor.short_number()?, 9 | 12 | 15 | 18).then(|| seconds * SECOND + rest.fraction())
}

fn decimals(cursor: &mut StampCursor) -> Option<Nanos> {
    let is_there = cursor.ahead(1).is_ascii_digit() && cursor.skip(b'.');
    is_there.then(|| cursor.fraction())
}

fn ends_number(cursor: &StampCursor) -> bool {
    let goes_on = matches!(cursor.peek(), b'.' | b'-' | b'_');
    !cursor.ahead(usize::from(goes_on)).is_ascii_alphanumeric()
}

/// All of `text` as a number of seconds, of any size and with any fraction.
pub fn seconds_since_epoch(text: &[u8]) -> Option<Nanos> {
    let mut cursor = StampCursor::new(text);
    let sign = if cursor.skip(b'-') { -1 } else { 1 };
    let len = Some(cursor.digit_count()).filter(|len| (1..=11).contains(len))?;
    let whole = cursor.digits(len)?.saturating_mul(SECOND);
    let instant = whole.saturating_add(decimals(&mut cursor).unwrap_or(0));
    cursor.rest().is_empty().then_some(sign * instant)
}

/// `@` and 24 hexadecimal digits, as daemontools writes them: its seconds are 10 ahead of Unix's.
pub fn tai64n(cursor: &mut StampCursor) -> Option<Nanos> {
    let digits = cursor.rest().strip_prefix(b"@4000000")?.get(..17)?;
    let value = |digits: &[u8]| {
        let add = |sum: i64, &digit| Some(sum * 16 + i64::from(char::from(digit).to_digit(16)?));
        digits.iter().try_fold(0_i64, add)
    };
    let (seconds, fraction) = (value(&digits[..9])? - 10, value(&digits[9..])?);
    let whole =
        seconds.checked_mul(SECOND).filter(|&it| is_in_calendar(it) && fraction < SECOND)?;
    cursor.at += 25;
    Some(whole + fraction)
}

/// Seconds with at least three decimals, as the kernel, Xorg and the JVM write them.
pub fn uptime(cursor: &mut StampCursor) -> Option<Nanos> {
    let len = Some(cursor.digit_count()).filter(|len| (1..=8).contains(len))?;
    let (seconds, point) = (cursor.digits(len)?, cursor.at);
    let fraction = decimals(cursor).filter(|_| cursor.at > point + 3)?;
    cursor.skip(b's');
    ends_number(cursor).then_some(seconds * SECOND + fraction)
}
