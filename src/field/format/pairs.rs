//! Each `key=value` and `key="value"` in a line, found in linear time.
//!
//! A value without quotes ends at a blank, and leaves out the punctuation of the sentence around it.
//! Nothing within a value or a JSON object is a pair.

use std::ops::Range;

use super::endings::Endings;
use super::json;
use crate::field::line::{Key, Line, Role, Text, Value};
use crate::field::spelling::Spelling;
use crate::simd::{PlaceFinder, WORD};

/// Adds the values of those `keys` that have none yet. Of a repeated key, the first is printed.
#[inline]
pub fn find(line: &Line, keys: &[Key], endings: Endings, values: &mut Vec<Value>) {
    let known = values.len();
    for_each_pair(
        line,
        endings,
        #[inline(always)]
        |name, text| {
            let name = &line.bytes[name];
            for key in keys {
                if key.name.len() == name.len()
                    && key.name.iter().eq(name)
                    && !key.is_among(&values[..known])
                {
                    let is_repeated = values.iter().rev().any(|value| value.field == key.field);
                    let role = if is_repeated { Role::Tested } else { Role::TestedAndPrinted };
                    values.push(Value { field: key.field, text: text.clone(), role });
                }
            }
        },
    );
}

pub fn list_names(line: &Line, names: &mut Vec<Vec<u8>>) {
    for_each_pair(line, Endings::ANY, |name, _| names.push(line.bytes[name].to_vec()));
}

pub fn starts_with_pair(line: &Line) -> bool {
    key_len(line.text()).is_some()
}

/// Calls `visit` with the key and the value of each pair whose key may have one of the `endings`.
#[inline(always)]
fn for_each_pair(line: &Line, endings: Endings, mut visit: impl FnMut(Range<usize>, Text)) {
    let mut at = line.start;
    while let Some(stretch) = line.width.with_places(
        #[inline(always)]
        move |finder| next_stretch(line, finder, at, endings),
    ) {
        at = stretch.start;
        while at < stretch.end {
            at = take_pair(line, at, &mut visit);
        }
    }
}

/// What must be read to judge the next `=` that may follow a wanted key, which it ends with. Only a
/// quote or a brace lets a value hold blanks, so it starts after the last blank before any of those.
#[inline(always)]
fn next_stretch(
    line: &Line,
    finder: PlaceFinder,
    mut at: usize,
    endings: Endings,
) -> Option<Range<usize>> {
    let (mut start, mut is_plain) = (at, true);
    while at < line.end {
        let [equals, blanks, quotes, single_quotes, braces] = line.places(finder, at, *b"= \"'{");
        let candidates = equals & !(!endings.places(line, finder, at) << 1);
        let stops = candidates | quotes | single_quotes | braces;
        let plain_blanks = if is_plain { blanks & !stops & stops.wrapping_sub(1) } else { 0 };
        start = plain_blanks.checked_ilog2().map_or(start, |bit| at + bit as usize + 1);
        if candidates != 0 {
            return Some(start..at + candidates.trailing_zeros() as usize + 1);
        }
        is_plain &= stops == 0;
        at += WORD;
    }
    None
}

/// Reads the next pair or JSON object from `at` on, and returns where the one after it may start.
#[inline(always)]
fn take_pair(line: &Line, at: usize, visit: &mut impl FnMut(Range<usize>, Text)) -> usize {
    let mark = line.find(at, *b"={");
    match line.get(mark) {
        None => return line.end,
        Some(b'{') if json::is_object(line, mark) => return object_end(line, mark),
        Some(b'{') => return mark + 1,
        Some(_) => {}
    }
    let before = &line.bytes[at..mark];
    let mut start = mark - before.iter().rev().take_while(|&&it| is_in_key(it)).count();
    // The dashes of `--flag=value` are no part of its name.
    while matches!(line.bytes[start], b'-' | b'.') {
        start += 1;
    }
    if start == mark {
        return mark + 1;
    }
    let is_in_query = start > line.start && b"?&".contains(&line.bytes[start - 1]);
    let (text, end) = value_at(line, mark + 1, is_in_query);
    visit(start..mark, text);
    end
}

fn object_end(line: &Line, open: usize) -> usize {
    json::container_end(line, open).unwrap_or(line.end)
}

#[inline(always)]
fn is_in_key(byte: u8) -> bool {
    const IS_IN_KEY: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0_u8);
        while byte < 128 {
            table[byte as usize] =
                byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b'@');
            byte += 1;
        }
        table
    };
    IS_IN_KEY[usize::from(byte)]
}

/// The length of the key, if `text` starts with a pair.
fn key_len(text: &[u8]) -> Option<usize> {
    text.iter().position(|&byte| !is_in_key(byte)).filter(|&len| len > 0 && text[len] == b'=')
}

/// The value at `start`, and where the next pair may start.
#[inline(always)]
fn value_at(line: &Line, start: usize, is_in_query: bool) -> (Text, usize) {
    match line.get(start) {
        Some(b'"') if !is_in_query => {
            let cut_off = || Text { span: start + 1..line.end, spelling: Spelling::Backslashes };
            let text = line.quoted(start).unwrap_or_else(cut_off);
            let end = line.end.min(text.span.end + 1);
            return (text, end);
        }
        // The audit log puts single quotes around several pairs, so those make no value.
        Some(b'\'') => {
            let close = line.find(start + 1, *b"'=");
            if line.get(close) == Some(b'\'') {
                return (Text::plain(start + 1..close), close + 1);
            }
        }
        Some(b'{') if json::is_object(line, start) => {
            let end = object_end(line, start);
            return (Text::plain(start..end), end);
        }
        _ => {}
    }
    let mut end = line.find(start, *b" \t=");
    if line.get(end) == Some(b'=') || is_in_query {
        end = end_among_pairs(line, start, is_in_query);
    }
    (Text::plain(start..start + without_punctuation(&line.bytes[start..end]).len()), end)
}

/// Where a value ends that may run up to the next pair, as in `a=1,b=2` and `?a=1&b=2`. One that
/// holds `=` or `?` before that, such as an address with a query, goes on to the next blank.
fn end_among_pairs(line: &Line, start: usize, is_in_query: bool) -> usize {
    if is_in_query {
        return line.find(start, *b" \t&\"");
    }
    let mut at = start;
    loop {
        at = line.find(at, *b" \t=?,;|");
        match line.get(at) {
            Some(b',' | b';' | b'|') if key_len(line.from(at + 1)).is_none() => at += 1,
            Some(b'=' | b'?') => return line.find(at, *b" \t"),
            _ => return at,
        }
    }
}

/// `value` without a comma or semicolon at its end, and without closing marks that it did not open.
#[inline(always)]
fn without_punctuation(mut value: &[u8]) -> &[u8] {
    /// A bound keeps the time linear, and no sentence ends in more marks.
    const MAX_MARKS: usize = 4;
    for _ in 0..MAX_MARKS {
        let Some((&last, rest)) = value.split_last() else { break };
        let is_punctuation = match last {
            b',' | b';' => true,
            b')' => !rest.contains(&b'('),
            b']' => !rest.contains(&b'['),
            b'}' => !rest.contains(&b'{'),
            b'"' | b'\'' => !rest.contains(&last),
            _ => false,
        };
        if !is_punctuation {
            break;
        }
        value = rest;
    }
    value
}
