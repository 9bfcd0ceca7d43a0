//! `--max-line-size`: finds the unit of a stream that is too long to hold, and says so.

use std::io;

use super::chunking::Chunking;
use crate::frame::{Chunk, cut};

/// What may have to be read past a unit's end in order to find that end.
const LOOK_AHEAD: usize = 64 << 10;

/// The start of the first unit that is past the limit and would have to be held whole, given where
/// the part of `held` ends that can be searched.
pub fn first_too_long(
    held: &Chunk,
    searchable_end: Option<usize>,
    chunking: Chunking,
) -> Option<usize> {
    let (Chunking { margin, max_line_size, .. }, start) = (chunking, held.body.start);
    let allowed = max_line_size.saturating_add(LOOK_AHEAD + margin.unwrap_or(0));
    match searchable_end {
        Some(_) if margin.is_some() => None,
        Some(end) => cut::first_too_long(&held.lines(start..end), max_line_size),
        None if held.body.len() <= allowed => None,
        None => {
            // The last line may belong to the next unit.
            let settled = held.framer.settled_end(held);
            ((settled - start).max(held.body.end - settled) > allowed).then_some(start)
        }
    }
}

pub fn unit_too_long(text: &Chunk, limit: usize) -> io::Error {
    match text.has_multiline_units() {
        true => too_long("a record", limit, ""),
        false => {
            too_long("a line", limit, ", or search for a fixed string with -c, -o or --excerpt")
        }
    }
}

pub fn too_long(what: &str, limit: usize, advice: &str) -> io::Error {
    let size = match limit.trailing_zeros() {
        20.. => format!("{} MiB", limit >> 20),
        _ => format!("{limit} bytes"),
    };
    io::Error::new(
        io::ErrorKind::OutOfMemory,
        format!("{what} is longer than the limit of {size}; raise it with --max-line-size{advice}"),
    )
}
