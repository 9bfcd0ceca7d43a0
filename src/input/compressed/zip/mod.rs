//! Reads a zip from front to back, so that it may come from a pipe.
//!
//! The `zip` crate needs to seek to a member whose size follows its data, as `zip -` and Java
//! write them.

mod member;
mod records;

use std::io::{self, Cursor};
use std::{error, fmt};

pub use self::member::Member;
pub use self::records::{Header, Headers, Totals};
use super::decoder::{Decoder, Input, Output, Step};

/// A zip of one file, and any number of directories.
#[derive(Default)]
pub struct OnlyMember {
    headers: Headers,
    member: Option<Member>,
    has_seen_file: bool,
}

impl Decoder for OnlyMember {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if let Some(member) = &mut self.member {
            if member.step(input, output)? == Step::End {
                self.member = None;
            }
            return Ok(Step::More);
        }
        let Some(header) = self.headers.next(input)? else {
            *self = OnlyMember::default();
            return Ok(Step::End);
        };
        if !header.is_directory() && std::mem::replace(&mut self.has_seen_file, true) {
            return Err(io::Error::new(io::ErrorKind::Unsupported, SeveralMembers));
        }
        self.member = Some(Member::new(&header, input));
        Ok(Step::More)
    }
}

#[derive(Debug)]
struct SeveralMembers;

impl fmt::Display for SeveralMembers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a zip of several files was not unpacked; use --archives to search it")
    }
}

impl error::Error for SeveralMembers {}

/// Whether decompression stopped at the second file of a zip.
pub fn is_multi_member_zip(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<SeveralMembers>())
}

/// Whether `whole` is a zip whose directory lists more than one file.
pub fn zip_has_many_members(whole: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(whole)).is_ok_and(|archive| {
        let mut files = archive.file_names_raw().filter(|name| !records::names_directory(name));
        archive.has_duplicate_names() || files.nth(1).is_some()
    })
}
