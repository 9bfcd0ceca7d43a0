//! Reads a zip from front to back, so that it may come from a pipe, or by its `directory`.
//!
//! The `zip` crate needs to seek to a member whose size follows its data, as `zip -` and Java
//! write them.

mod deflate64;
mod directory;
mod member;
mod records;
mod stored;

use std::io;

pub use self::directory::{Directory, Entry, ends_zip, may_have_directory, section};
pub use self::member::Member;
pub use self::records::{Header, Headers, LOCAL_HEADER, name_in_header};
use super::decoder::{Decoder, Input, Output, Step};
use crate::budget::DecoderBudget;

/// A zip of one file, and any number of directories.
pub struct OnlyMember {
    headers: Headers,
    member: Option<Member>,
    has_seen_file: bool,
    budget: DecoderBudget,
}

impl OnlyMember {
    pub fn new(budget: &DecoderBudget) -> Self {
        OnlyMember {
            headers: Headers::default(),
            member: None,
            has_seen_file: false,
            budget: budget.clone(),
        }
    }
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
            *self = OnlyMember::new(&self.budget);
            return Ok(Step::End);
        };
        if !header.is_directory() && std::mem::replace(&mut self.has_seen_file, true) {
            return Err(several_members());
        }
        self.member = Some(Member::new(&header, input, &self.budget));
        Ok(Step::More)
    }
}

pub fn several_members() -> io::Error {
    io::Error::other("a zip of several files was not unpacked; search inside it with --archives")
}

/// Whether a second file starts within the first few megabytes of a zip. Consumes nothing.
pub fn shows_several_files(input: &mut Input<'_>) -> io::Result<bool> {
    const REACH: usize = 8 << 20;
    let mut len = 64 << 10;
    loop {
        let bytes = input.peek(len)?;
        let starts = memchr::memmem::find_iter(bytes, &LOCAL_HEADER);
        let names = starts.filter_map(|at| name_in_header(&bytes[at..]));
        let has_several = names.filter(|name| !records::names_directory(name)).nth(1).is_some();
        if has_several || bytes.len() < len || len >= REACH {
            return Ok(has_several);
        }
        len *= 2;
    }
}
