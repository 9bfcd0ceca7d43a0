//! Hits as bytes. A merge sorts bytes, since it may have to keep them in a file.

use super::hit::Hit;
use crate::sink::{Matches, Out, Unit};
use crate::sys;

/// Each hit is its length, and then its numbers and its texts. Each text follows its own length.
type Number = [u8; 8];
/// No timestamp is this early.
const NO_TIME: i64 = i64::MIN;

/// Writes a unit of the input of this `name`.
pub fn write_hit(out: &mut Out, name: &[u8], unit: &Unit, matches: &mut Matches) {
    let spans = matches.map(|span| unit.within(span)).flat_map(|span| [span.start, span.end]);
    let spans: Vec<Number> = spans.map(|at| (at as u64).to_ne_bytes()).collect();
    let numbers = [unit.line_number, unit.offset, unit.time().unwrap_or(NO_TIME) as u64];
    let text = &unit.chunk.bytes[unit.range.clone()];
    let texts = [name, text, unit.values(), spans.as_flattened()];
    let len = size_of_val(&numbers)
        + texts.iter().map(|text| size_of::<Number>() + text.len()).sum::<usize>();
    out.bytes(&(len as u64).to_ne_bytes());
    out.bytes(numbers.map(u64::to_ne_bytes).as_flattened());
    for text in texts {
        out.bytes(&(text.len() as u64).to_ne_bytes());
        out.bytes(text);
    }
}

/// Takes the next hit off `bytes`, unless only a part of it is there.
pub fn take_hit(bytes: &mut &[u8]) -> Option<Hit> {
    let mut rest = *bytes;
    let mut hit = take_text(&mut rest)?;
    *bytes = rest;
    let hit = &mut hit;
    let (line_number, offset, time) = (take_number(hit)?, take_number(hit)?, take_number(hit)?);
    let (name, text, values) = (take_text(hit)?, take_text(hit)?, take_text(hit)?);
    let spans = take_text(hit)?.as_chunks().0.as_chunks().0;
    let position = |number: Number| u64::from_ne_bytes(number) as usize;
    Some(Hit {
        path: sys::path(name).into_owned(),
        line_number,
        offset,
        time: Some(time as i64).filter(|&time| time != NO_TIME),
        text: text.to_vec(),
        spans: spans.iter().map(|&[start, end]| position(start)..position(end)).collect(),
        values: values.to_vec(),
    })
}

fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    Some(u64::from_ne_bytes(bytes.split_off(..size_of::<Number>())?.try_into().ok()?))
}

fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let len = take_number(bytes)?;
    bytes.split_off(..len as usize)
}
