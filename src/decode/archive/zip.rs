//! The members of a zip: by its directory in a file, and as they come in a stream.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;

use super::member::{Member, Visitor, visit_rest};
use crate::budget::DecoderBudget;
use crate::decode::decoder::{Input, Run, damage, ensure, naming, skip, skip_zeros};
use crate::decode::memory::try_push;
use crate::decode::zip::{self, Directory, Entry, Header, Headers, LOCAL_HEADER, section};

/// What is in front of a zip and no longer than this is a mark, as jmod files and split zips have.
const MARK_LEN: u64 = 4;

/// `front` is where the first member starts, if that could be seen from the file's start.
pub fn visit_listed(
    file: &File,
    front: Option<u64>,
    budget: &DecoderBudget,
    visit: &mut Visitor<'_>,
) -> io::Result<()> {
    let size = file.metadata()?.len();
    // A directory that counts from elsewhere is that of another zip: one stored in this, or
    // joined to it.
    let is_own = |found: &Directory| front.is_none_or(|front| [0, front].contains(&found.shift));
    let listing = Directory::find(file, size).filter(is_own).map(list);
    let (entries, end) = match (listing, front) {
        (Some(Ok(listing)), _) => listing,
        // The directory is the first thing that a cut takes, and the members may be whole.
        (_, Some(front)) => {
            return visit_streamed(&mut section(file, 0..size), front, budget, visit);
        }
        (Some(Err(error)), None) => return Err(error),
        (None, None) => return Err(damage("the directory is missing")),
    };
    let front = front.or_else(|| entries.iter().find_map(|entry| entry.start)).unwrap_or(0);
    if visit_front(&mut section(file, 0..front), front.min(size), visit)?.is_break() {
        return Ok(());
    }
    let mut previous_end = 0;
    for entry in entries.iter().filter(|entry| entry.is_file) {
        let flow = match open(file, entry, previous_end) {
            Ok((start, header, mut input)) => {
                let mut member = zip::Member::new(&header, &input, budget);
                let flow = visit_member(&entry.name, &mut member, &mut input, visit);
                previous_end = start + input.position();
                flow
            }
            Err(error) => {
                visit(Member::File { path: &entry.name, contents: Err(naming("zip", error)) })
            }
        };
        if flow.is_break() {
            return Ok(());
        }
    }
    let mut rest = section(file, end..size);
    skip_zeros(&mut rest)?;
    visit_rest(&mut rest, visit)
}

/// The entries in the order of their data, and the position after the zip.
fn list(mut directory: Directory<'_>) -> io::Result<(Vec<Entry>, u64)> {
    let mut entries = Vec::new();
    while let Some(entry) = directory.next_entry()? {
        try_push(&mut entries, entry)?;
    }
    entries.sort_unstable_by_key(|entry| entry.start);
    Ok((entries, directory.end))
}

fn open<'a>(
    file: &'a File,
    entry: &Entry,
    previous_end: u64,
) -> io::Result<(u64, Header, Input<'a>)> {
    let start =
        entry.start.ok_or_else(|| damage("the member is in another part of a split zip"))?;
    // Members that share their data are how a small zip holds terabytes.
    ensure(start >= previous_end, "the member overlaps the one before it")?;
    let mut input = section(file, start..i64::MAX as u64);
    let header = Header { totals: Some(entry.totals), ..Header::read(&mut input)? };
    Ok((start, header, input))
}

/// Consumes the `len` bytes before the zip.
fn visit_front(
    input: &mut Input<'_>,
    len: u64,
    visit: &mut Visitor<'_>,
) -> io::Result<ControlFlow<()>> {
    if len > MARK_LEN && visit(Member::Outside(Box::new(input.take(len)))).is_break() {
        return Ok(ControlFlow::Break(()));
    }
    skip(input, len - input.position()).map(ControlFlow::Continue)
}

/// Only the directory, which comes too late, tells a symbolic link from a file.
pub fn visit_streamed(
    input: &mut Input<'_>,
    front: u64,
    budget: &DecoderBudget,
    visit: &mut Visitor<'_>,
) -> io::Result<()> {
    if visit_front(input, front, visit)?.is_break() {
        return Ok(());
    }
    let mut headers = Headers::default();
    loop {
        let Some(header) = headers.next(input)? else {
            skip_zeros(input)?;
            if input.peek(4)? == LOCAL_HEADER {
                headers = Headers::default();
                continue;
            }
            return visit_rest(input, visit);
        };
        let mut member = zip::Member::new(&header, input, budget);
        let is_file = !header.is_directory();
        if is_file && visit_member(&header.name, &mut member, input, visit).is_break() {
            return Ok(());
        }
        member.pass(input)?;
    }
}

fn visit_member(
    path: &[u8],
    member: &mut zip::Member,
    input: &mut Input<'_>,
    visit: &mut Visitor<'_>,
) -> ControlFlow<()> {
    let contents = Box::new(Contents { member, input, run: Run::default() });
    visit(Member::File { path, contents: Ok(contents) })
}

struct Contents<'m, 'a> {
    member: &'m mut zip::Member,
    input: &'m mut Input<'a>,
    run: Run,
}

impl Read for Contents<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.run.read(self.member, self.input, buffer).map_err(|error| naming("zip", error))
    }
}
