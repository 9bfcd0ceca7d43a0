//! A row of values as one line of text, which is how they pass from the search to a sink.
//!
//! Tabs stand between the values. A tab, line end or backslash in one is escaped, and a missing
//! value is `\N`, so that no value can add a column or a row.

use std::borrow::Cow;

const MISSING: &[u8] = b"\\N";

#[inline]
pub fn append_value(value: Option<&[u8]>, row: &mut Vec<u8>) {
    let Some(value) = value else { return row.extend_from_slice(MISSING) };
    if !may_need_escapes(value) {
        return row.extend_from_slice(value);
    }
    for &byte in value {
        match byte {
            b'\t' => row.extend_from_slice(b"\\t"),
            b'\n' => row.extend_from_slice(b"\\n"),
            b'\r' => row.extend_from_slice(b"\\r"),
            b'\\' => row.extend_from_slice(b"\\\\"),
            // It would end a row under `-z`.
            0 => row.extend_from_slice(b"\\0"),
            _ => row.push(byte),
        }
    }
}

/// It takes eight bytes at a time, of which the last eight may overlap the others.
#[inline(always)]
fn may_need_escapes(value: &[u8]) -> bool {
    let has_one = |bytes: &[u8]| {
        bytes.iter().fold(false, |any, &byte| any | (byte <= b'\r') | (byte == b'\\'))
    };
    match value.last_chunk::<8>() {
        Some(last) => has_one(last) || value.as_chunks::<8>().0.iter().any(|it| has_one(it)),
        None => has_one(value),
    }
}

/// Whether `rows` are just so many, and each is printed as it stands.
pub fn are_plain(rows: &[u8], count: usize) -> bool {
    memchr::memchr(b'\\', rows).is_none() && memchr::memchr_iter(b'\n', rows).count() == count
}

/// Ends a row whose last value has a tab after it.
#[inline]
pub fn end(rows: &mut [u8]) {
    if let Some(tab) = rows.last_mut() {
        *tab = b'\n';
    }
}

/// Each of `rows`, without its newline.
#[inline]
pub fn each(rows: &[u8]) -> impl Iterator<Item = &[u8]> {
    rows.split_inclusive(|&byte| byte == b'\n').map(|row| &row[..row.len() - 1])
}

/// `row` as it is printed, with `-` for a missing value.
#[inline]
pub fn printed(row: &[u8]) -> Cow<'_, [u8]> {
    if !row.contains(&b'\\') {
        return row.into();
    }
    let values = row.split(|&byte| byte == b'\t');
    Vec::from_iter(values.map(|it| if it == MISSING { b"-" } else { it })).join(&b'\t').into()
}

/// The values that `row` was made of.
pub fn values(row: &[u8]) -> impl Iterator<Item = Option<Vec<u8>>> {
    row.split(|&byte| byte == b'\t').map(|written| {
        let mut bytes = written.iter().copied();
        let value = std::iter::from_fn(|| match bytes.next()? {
            b'\\' => Some(match bytes.next()? {
                b't' => b'\t',
                b'n' => b'\n',
                b'r' => b'\r',
                b'0' => 0,
                other => other,
            }),
            byte => Some(byte),
        });
        (written != MISSING).then(|| value.collect())
    })
}
