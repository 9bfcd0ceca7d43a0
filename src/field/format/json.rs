//! The keys of the JSON objects in a line.
//!
//! The quotes, colons and brackets of each 64 bytes are found as bit masks, so the contents of
//! strings are never looked at, and only the values that were asked for are delimited. Unlike a
//! parser from a crate, this reads an object that is cut off or has text around it. The time is the
//! line's length, times the number of parts in the longest name that was asked for.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::endings::Endings;
use crate::field::line::{Key, Line, Role, Text, Value};
use crate::field::spelling::Spelling;
use crate::simd::{PlaceFinder, WORD, bits, running_parity};

pub const MAX_DEPTH: usize = 1000;

/// Where the next object starts, from `at` on. A brace that no key follows starts none.
#[inline(always)]
pub fn next_object(line: &Line, mut at: usize) -> Option<usize> {
    while line.get(at)? != b'{' || !is_object(line, at) {
        at = line.find(at + 1, [b'{']);
    }
    Some(at)
}

#[inline(always)]
pub fn is_object(line: &Line, brace: usize) -> bool {
    line.get(line.skip_blanks(brace + 1)) == Some(b'"')
}

/// The position after the object or array at `open`, or the end of a line that is cut off.
pub fn container_end(line: &Line, open: usize) -> Result<usize> {
    for_each_member(line, open, Endings::ANY, |_, _| {})
}

/// Calls `visit` with each key of the object at `open` that may have one of the `endings`, and with the
/// position after its colon. Returns the `container_end`.
#[inline(always)]
fn for_each_member(
    line: &Line,
    open: usize,
    endings: Endings,
    visit: impl FnMut(Text, usize),
) -> Result<usize> {
    line.width.with_places(
        #[inline(always)]
        |finder| scan_members(*line, finder, open, endings, visit),
    )
}

#[inline(always)]
fn scan_members(
    line: Line,
    finder: PlaceFinder,
    open: usize,
    endings: Endings,
    mut visit: impl FnMut(Text, usize),
) -> Result<usize> {
    let mut depth = 0;
    // What one word passes on to the next.
    let (mut in_string, mut is_escaped, mut string_start) = (0, false, open);
    let mut spelling = Spelling::Plain;
    let mut at = open;
    while at < line.end {
        let [
            mut quotes,
            backslashes,
            mut colons,
            braces,
            brackets,
            closing_braces,
            closing_brackets,
        ] = line.places(finder, at, *b"\"\\:{[}]");
        if backslashes != 0 || is_escaped {
            quotes &= !escaped_positions(backslashes, &mut is_escaped);
            spelling = Spelling::Backslashes;
        }
        if spelling == Spelling::Plain {
            // A key is passed over only if its last byte and its quote are right before the colon.
            colons &= !(quotes << 1 & !endings.places(&line, finder, at) << 2);
        }
        let strings = running_parity(quotes) ^ in_string;
        let opening_quotes = quotes & strings;
        let (openers, closers) = (braces | brackets, closing_braces | closing_brackets);
        for bit in bits((colons | openers | closers) & !strings) {
            if colons >> bit & 1 != 0 {
                if depth == 1 {
                    let earlier = opening_quotes & ((1 << bit) - 1);
                    let start = earlier.checked_ilog2().map_or(string_start, |it| at + it as usize);
                    let mut end = at + bit - 1;
                    while line.bytes[end] != b'"' && line.bytes[end].is_ascii_whitespace() {
                        end -= 1;
                    }
                    if line.bytes[end] == b'"' && start < end {
                        visit(Text { span: start + 1..end, spelling }, at + bit + 1);
                    }
                }
            } else if openers >> bit & 1 != 0 {
                depth += 1;
                ensure!(depth <= MAX_DEPTH, "JSON is nested more than {MAX_DEPTH} levels deep");
            } else {
                depth -= 1;
                if depth == 0 {
                    return Ok(at + bit + 1);
                }
            }
        }
        string_start = opening_quotes.checked_ilog2().map_or(string_start, |it| at + it as usize);
        in_string = ((strings as i64) >> 63) as u64;
        at += WORD;
    }
    Ok(line.end)
}

/// The positions that a backslash escapes. `carry` says that the first is one, and then whether the
/// first of the next word is.
fn escaped_positions(mut backslashes: u64, carry: &mut bool) -> u64 {
    let mut escaped = u64::from(std::mem::take(carry));
    backslashes &= !escaped;
    while backslashes != 0 {
        let backslash = backslashes & backslashes.wrapping_neg();
        escaped |= backslash << 1;
        *carry = backslash >> 63 != 0;
        backslashes &= !(backslash | backslash << 1);
    }
    escaped
}

/// The string, number or word at `start`, and the position after it. A string that is cut off is no
/// value, since nobody knows how it went on.
#[inline(always)]
fn scalar(line: &Line, start: usize) -> (Option<Text>, usize) {
    if line.get(start) == Some(b'"') {
        let string = line.quoted(start);
        let end = string.as_ref().map_or(line.end, |string| string.span.end + 1);
        return (string, end);
    }
    let end = line.find(start, *b",}] \t\r");
    ((start < end).then(|| Text::plain(start..end)), end)
}

/// A member whose key is the next part of a name.
#[derive(Clone, Copy)]
struct Step {
    /// The index of the `Key`, and how much of its name leads here.
    key: usize,
    name_len: usize,
    value_start: usize,
}

#[derive(Clone)]
pub struct Json {
    /// Those of each part of each name.
    endings: Endings,
    /// The steps that are still to be taken, those of the innermost object last.
    steps: Vec<Step>,
    decoded_key: Vec<u8>,
}

impl Json {
    pub fn new(keys: &[Key]) -> Self {
        let endings = Endings::of(keys.iter().flat_map(|key| key.name.split(|&it| it == b'.')));
        Self { endings, steps: Vec::new(), decoded_key: Vec::new() }
    }

    /// Adds the values of `keys`. Several objects in one line count as the items of an array.
    /// Returns whether the line is nothing but one object.
    #[inline]
    pub fn find(&mut self, line: &Line, keys: &[Key], values: &mut Vec<Value>) -> Result<bool> {
        self.steps.clear();
        let mut at = line.start;
        while let Some(open) = next_object(line, at) {
            at = self.search_object(line, open, keys, 0, values)?;
            if open == line.start && at == line.end {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn search_inner_object(
        &mut self,
        line: &Line,
        open: usize,
        step: Step,
        keys: &[Key],
        values: &mut Vec<Value>,
    ) -> Result<usize> {
        self.search_object(line, open, &keys[step.key..=step.key], step.name_len + 1, values)
    }

    /// The first `skipped` bytes of each name have led to the object at `open`. Returns its end.
    #[inline(always)]
    fn search_object(
        &mut self,
        line: &Line,
        open: usize,
        keys: &[Key],
        skipped: usize,
        values: &mut Vec<Value>,
    ) -> Result<usize> {
        let first_step = self.steps.len();
        let end = for_each_member(
            line,
            open,
            self.endings,
            #[inline(always)]
            |written, value_start| {
                let member =
                    written.spelling.decode(&line.bytes[written.span], &mut self.decoded_key);
                let name_len = skipped + member.len();
                for (key, Key { name, .. }) in keys.iter().enumerate() {
                    let ends_part = name.len() == name_len || name.get(name_len) == Some(&b'.');
                    if ends_part && name[skipped..name_len].iter().eq(member) {
                        // Of two members with one key the last counts, as in other readers of JSON.
                        let step = Step { key, name_len, value_start };
                        let mut steps = self.steps[first_step..].iter_mut();
                        match steps.find(|it| (it.key, it.name_len) == (key, name_len)) {
                            Some(earlier) => *earlier = step,
                            None => self.steps.push(step),
                        }
                    }
                }
            },
        )?;
        for index in first_step..self.steps.len() {
            let step @ Step { key, name_len, value_start } = self.steps[index];
            let (key, start) = (&keys[key], line.skip_blanks(value_start));
            if name_len == key.name.len() {
                add_value(line, start, key.field, values)?;
            } else if matches!(line.get(start), Some(b'{' | b'[')) {
                for_each_item(line, start, |item| match line.get(item) {
                    Some(b'{') => self.search_inner_object(line, item, step, keys, values),
                    _ => Ok(scalar(line, item).1),
                })?;
            }
        }
        self.steps.truncate(first_step);
        Ok(end)
    }
}

#[inline(always)]
fn add_value(line: &Line, start: usize, field: usize, values: &mut Vec<Value>) -> Result<()> {
    if matches!(line.get(start), Some(b'{' | b'[')) {
        return add_container(line, start, field, values);
    }
    if let (Some(text), _) = scalar(line, start) {
        values.push(Value::new(field, text));
    }
    Ok(())
}

fn add_container(line: &Line, open: usize, field: usize, values: &mut Vec<Value>) -> Result<()> {
    let end = for_each_item(line, open, |item| {
        let (text, end) = match line.get(item) {
            Some(b'{') => {
                container_end(line, item).map(|end| (Some(Text::plain(item..end)), end))?
            }
            _ => scalar(line, item),
        };
        values.extend(text.map(|text| Value { field, text, role: Role::Tested }));
        Ok(end)
    })?;
    values.push(Value { field, text: Text::plain(open..end), role: Role::Printed });
    Ok(())
}

/// Calls `read` with the start of each item of the array at `start`, and of the arrays in it, or
/// else with `start` itself. `read` returns the item's end, and this returns the value's.
fn for_each_item(
    line: &Line,
    start: usize,
    mut read: impl FnMut(usize) -> Result<usize>,
) -> Result<usize> {
    let (mut at, mut depth) = (start, 0_usize);
    while let Some(byte) = line.get(at) {
        match byte {
            b'[' => (at, depth) = (at + 1, depth + 1),
            b']' | b'}' => (at, depth) = (at + 1, depth.saturating_sub(1)),
            b',' | b' ' | b'\t' | b'\r' => at += 1,
            _ => at = read(at)?,
        }
        if depth == 0 {
            break;
        }
    }
    Ok(at)
}

/// Adds the names in the line's first object, with those of the objects directly in it.
pub fn list_names(line: &Line, names: &mut Vec<Vec<u8>>) {
    let members = |open| {
        let mut members: Vec<(Range<usize>, usize)> = Vec::new();
        // The names before a fault are as good a hint as any.
        _ = for_each_member(line, open, Endings::ANY, |key, value| members.push((key.span, value)));
        members
    };
    for (key, value) in next_object(line, line.start).map(members).unwrap_or_default() {
        let (name, start) = (&line.bytes[key], line.skip_blanks(value));
        let inner = if line.get(start) == Some(b'{') { members(start) } else { Vec::new() };
        names.extend(inner.is_empty().then(|| name.to_vec()));
        names.extend(inner.into_iter().map(|(key, _)| [name, b".", &line.bytes[key]].concat()));
    }
}
