//! Reads a zip from front to back, so that it may come from a pipe.
//!
//! The `zip` crate needs to seek to a member whose size follows its data, as `zip -` and Java
//! write them.

mod deflate64;
mod member;
mod records;

use std::io::{self, Cursor};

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
            return Err(several_members());
        }
        self.member = Some(Member::new(&header, input));
        Ok(Step::More)
    }
}

pub fn several_members() -> io::Error {
    io::Error::other("a zip of several files was not unpacked; search inside it with --archives")
}

/// Whether `whole` is a zip whose directory lists more than one file.
pub fn zip_has_many_members(whole: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(whole)).is_ok_and(|archive| {
        let mut files = archive.file_names_raw().filter(|name| !records::names_directory(name));
        archive.has_duplicate_names() || files.nth(1).is_some()
    })
}
