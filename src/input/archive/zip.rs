//! The members of a zip: by its directory in a file, and as they come in a stream.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use zip::ZipArchive;

use super::{Visitor, from_start};
use crate::input::decode::decoder::{Input, Run, damage, ensure, naming, skip_zeros};
use crate::input::decode::zip::{Header, Headers, Member, Totals};

pub fn visit_listed(file: &File, visit: &mut Visitor<'_>) -> io::Result<()> {
    // A directory at an offset is that of another zip: one stored in this, or joined to it.
    // And of members that share a name, the crate lists only the last.
    let lists_all = |zip: &ZipArchive<_>| zip.offset() == 0 && !zip.has_duplicate_names();
    let Some(archive) = ZipArchive::new(BufReader::new(file)).ok().filter(lists_all) else {
        // The directory is the first thing that a cut takes, and the members may be whole.
        return visit_streamed(&mut from_start(file)?, visit);
    };
    let mut entries = Vec::with_capacity(archive.len());
    for index in 0..archive.len() {
        entries.push(archive.by_index_data(index).map_err(|error| damage(error.to_string()))?);
    }
    entries.sort_by_key(|entry| entry.header_start());

    let mut previous_end = 0;
    for entry in entries.iter().filter(|entry| entry.is_file()) {
        let (checksum, stored_len) = (entry.crc32(), entry.compressed_size());
        let totals = Totals { checksum, stored_len, len: entry.size() };
        let start = entry.header_start();
        // Members that share their data are how a small zip holds terabytes.
        let opened = ensure(start >= previous_end, "the member overlaps the one before it")
            .and_then(|()| open(file, start, totals));
        let flow = match opened {
            Ok((mut member, mut input)) => {
                let flow = visit_member(entry.name_raw(), &mut member, &mut input, visit);
                previous_end = start + input.position();
                flow
            }
            Err(error) => visit(entry.name_raw(), Err(naming("zip", error))),
        };
        if flow.is_break() {
            break;
        }
    }
    Ok(())
}

fn open(mut file: &File, start: u64, totals: Totals) -> io::Result<(Member, Input<'_>)> {
    file.seek(SeekFrom::Start(start))?;
    let mut input = Input::new(Box::new(file));
    let header = Header { totals: Some(totals), ..Header::read(&mut input)? };
    Ok((Member::new(&header, &input), input))
}

/// Only the directory, which comes too late, tells a symbolic link from a file.
pub fn visit_streamed(input: &mut Input<'_>, visit: &mut Visitor<'_>) -> io::Result<()> {
    let mut headers = Headers::default();
    loop {
        let Some(header) = headers.next(input)? else {
            skip_zeros(input)?;
            if input.peek(4)? == b"PK\x03\x04" {
                headers = Headers::default();
                continue;
            }
            // A decompressor reports a wrong checksum only at its end.
            return input.skip(u64::MAX).map(drop);
        };
        let mut member = Member::new(&header, input);
        let is_file = !header.is_directory();
        if is_file && visit_member(&header.name, &mut member, input, visit).is_break() {
            return Ok(());
        }
        member.pass(input)?;
    }
}

fn visit_member(
    name: &[u8],
    member: &mut Member,
    input: &mut Input<'_>,
    visit: &mut Visitor<'_>,
) -> ControlFlow<()> {
    visit(name, Ok(Box::new(Contents { member, input, run: Run::default() })))
}

struct Contents<'m, 'a> {
    member: &'m mut Member,
    input: &'m mut Input<'a>,
    run: Run,
}

impl Read for Contents<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.run.read(self.member, self.input, buffer).map_err(|error| naming("zip", error))
    }
}
