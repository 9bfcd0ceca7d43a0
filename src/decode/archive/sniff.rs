//! Tells archives from other input.

use std::fs::File;
use std::io::{self, Read};

use super::{ar, cpio, tar};
use crate::decode::peek::{Peek, Stream};
use crate::decode::text::is_binary;
use crate::decode::zip::{self, Directory, LOCAL_HEADER, name_in_header};
use crate::decode::{self, Format, Sniff};

/// Enough to recognise every archive by, of which tar needs most.
const HEAD: usize = 512;
/// What jmod files and the first parts of split zips start with.
const ZIP_MARKS: [&[u8]; 3] = [b"JM\x01\0", b"PK\x07\x08", b"PK00"];
/// How far into a stream a launcher script is followed.
const LONGEST_SCRIPT: usize = 1 << 20;
/// The end of a zip with any usual comment.
const TAIL: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tar,
    Ar,
    Cpio,
    /// Its first member starts after `front` bytes. With `None`, only the directory tells where.
    Zip {
        front: Option<u64>,
    },
}

/// Recognises an archive by its first 512 bytes, or all of it if it is shorter.
pub fn sniff(head: &[u8]) -> Option<Kind> {
    let head = &head[..head.len().min(HEAD)];
    let is_empty_zip = head.starts_with(b"PK\x05\x06\0\0\0\0\0\0\0\0");
    let is_zip = |bytes: &[u8]| {
        bytes.starts_with(&LOCAL_HEADER)
            && decode::sniff(bytes, true) == Sniff::Compressed(Format::Zip)
    };
    if head.first_chunk().is_some_and(tar::is_header) {
        Some(Kind::Tar)
    } else if is_empty_zip || is_zip(head) {
        Some(Kind::Zip { front: Some(0) })
    } else if ZIP_MARKS.iter().any(|mark| head.strip_prefix(*mark).is_some_and(is_zip)) {
        Some(Kind::Zip { front: Some(4) })
    } else if ar::is_start(head) {
        Some(Kind::Ar)
    } else {
        cpio::is_start(head).then_some(Kind::Cpio)
    }
}

/// Recognises a zip with anything in front, by the directory at the end of the file.
/// `head` is as much of the file's start as is in memory.
pub fn sniff_end(file: &File, size: u64, head: &[u8]) -> Option<Kind> {
    if head.len() as u64 == size && !zip::may_have_directory(head) {
        return None;
    }
    Directory::find(file, size).map(|_| Kind::Zip { front: None })
}

/// Like [`sniff`], and finds a zip behind a script too. Consumes nothing. If the input `is_live`,
/// a line without a NUL is enough to be no archive.
pub fn recognise(input: &mut Peek<Stream<'_>>, is_live: bool) -> io::Result<Option<Kind>> {
    let kind = input.peek_until(|head, complete| {
        let is_text = is_live && head.contains(&b'\n') && !head.contains(&0);
        let may_be_ar = head.starts_with(ar::MAGIC) && !ar::is_start(head);
        (complete || is_text && !may_be_ar || head.len() >= HEAD).then(|| sniff(head))
    })?;
    match kind.flatten() {
        None if input.buffered().starts_with(b"#!") => zip_behind_script(input),
        kind => Ok(kind),
    }
}

/// A script is text, so a zip behind it has the input's first binary byte.
fn zip_behind_script(input: &mut Peek<Stream<'_>>) -> io::Result<Option<Kind>> {
    let mut text_len = 0;
    loop {
        let bytes = &input.buffered()[..input.buffered().len().min(LONGEST_SCRIPT)];
        text_len += bytes[text_len..].iter().take_while(|&&byte| !is_binary(byte)).count();
        if text_len < bytes.len() {
            // The signature starts with two letters.
            let front = text_len - 2;
            let is_zip = input.peek(front + HEAD)?.get(front..).and_then(name_in_header).is_some();
            return Ok(is_zip.then_some(Kind::Zip { front: Some(front as u64) }));
        } else if text_len == LONGEST_SCRIPT || !input.read_more() {
            return Ok(None);
        }
    }
}

/// Passes on a stream that was taken for no archive, and fails at its end if that is a zip's.
pub fn expect_no_zip(stream: Stream<'_>) -> Stream<'_> {
    Box::new(NoZip { stream, tail: Vec::new() })
}

struct NoZip<'a> {
    stream: Stream<'a>,
    tail: Vec<u8>,
}

impl Read for NoZip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        if count == 0 && !buffer.is_empty() && zip::ends_zip(&std::mem::take(&mut self.tail)) {
            return Err(io::Error::other(
                "the zip at its end was not unpacked; save this input as a plain file and search that",
            ));
        }
        self.tail.extend_from_slice(&buffer[count.saturating_sub(TAIL)..count]);
        self.tail.drain(..self.tail.len().saturating_sub(TAIL));
        Ok(count)
    }
}
