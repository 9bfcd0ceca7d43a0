//! Output on its way to the console, which it may have to wait for while earlier inputs print.

use std::io;
use std::ops::Range;

/// Output is handed on in blocks of about this size: few system calls, and still in the cache.
const BLOCK: usize = 64 << 10;

/// What happens between two bytes of standard output.
pub(super) enum Note {
    Message(Vec<u8>),
    /// An input's first group of lines, with the separator it needs if another came before.
    FirstGroup(Vec<u8>),
}

#[derive(Default)]
pub struct OutputBuffer {
    pub(super) bytes: Vec<u8>,
    pub(super) notes: Vec<(usize, Note)>,
    /// The bytes that have been handed on.
    pub(super) written: u64,
}

impl OutputBuffer {
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.notes.is_empty()
    }

    pub fn holds_a_block(&self) -> bool {
        self.bytes.len() >= BLOCK
    }

    /// Takes back all but the first `len` bytes.
    pub fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
        self.notes.retain(|(at, note)| *at < len || matches!(note, Note::Message(_)));
    }

    /// Adds a line for standard error.
    pub fn message(&mut self, text: Vec<u8>) {
        self.notes.push((self.bytes.len(), Note::Message(text)));
    }
}

/// Appends to a buffer, and lets `pass_on` empty it after each block, so that printing a line
/// of any length takes constant memory. `pass_on` returns whether more is wanted.
pub struct Out<'a> {
    buffer: &'a mut OutputBuffer,
    pass_on: &'a mut dyn FnMut(&mut OutputBuffer) -> bool,
    pass_on_at: usize,
    is_closed: bool,
}

impl<'a> Out<'a> {
    pub fn new(
        buffer: &'a mut OutputBuffer,
        pass_on: &'a mut dyn FnMut(&mut OutputBuffer) -> bool,
    ) -> Self {
        let pass_on_at = buffer.len() + BLOCK;
        Self { buffer, pass_on, pass_on_at, is_closed: false }
    }

    #[inline]
    pub fn byte(&mut self, byte: u8) {
        self.buffer.bytes.push(byte);
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) {
        if bytes.len() <= BLOCK {
            return self.buffer.bytes.extend_from_slice(bytes);
        }
        for block in bytes.chunks(BLOCK) {
            self.buffer.bytes.extend_from_slice(block);
            self.may_pause();
        }
    }

    /// As `bytes`, and quicker for a short `range`: it copies a constant length, and cuts that back.
    #[inline(always)]
    pub fn part_of(&mut self, text: &[u8], range: Range<usize>) {
        match text[range.start..].first_chunk::<64>() {
            Some(more) if range.len() <= more.len() => {
                let len = self.buffer.len() + range.len();
                self.buffer.bytes.extend_from_slice(more);
                self.buffer.bytes.truncate(len);
            }
            _ => self.bytes(&text[range]),
        }
    }

    /// `number` in decimal, right-aligned in `width` columns.
    #[inline]
    pub fn number(&mut self, mut number: u64, width: usize) {
        const MAX_DIGITS: usize = 20;
        let len =
            width.clamp(number.checked_ilog10().map_or(1, |log| log as usize + 1), MAX_DIGITS);
        // A copy of constant length is a few instructions; one of variable length is a call.
        let bytes = &mut self.buffer.bytes;
        let start = bytes.len();
        bytes.extend_from_slice(&[b' '; MAX_DIGITS]);
        bytes.truncate(start + len);
        let mut room = &mut bytes[start..];
        // Two digits a step halve the chain of divisions.
        while let ([before @ .., tens, ones], 10..) = (&mut *room, number) {
            let (pair, len) = ((number % 100) as u8, before.len());
            (*tens, *ones, number) = (b'0' + pair / 10, b'0' + pair % 10, number / 100);
            if number == 0 {
                return;
            }
            room = &mut room[..len];
        }
        if let Some(digit) = room.last_mut() {
            *digit = b'0' + number as u8;
        }
    }

    /// Marks a point, such as the end of a line, at which output may be handed on.
    #[inline]
    pub fn may_pause(&mut self) {
        if self.buffer.len() >= self.pass_on_at {
            self.is_closed = !(self.pass_on)(self.buffer);
            self.pass_on_at = self.buffer.len() + BLOCK;
        }
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// All the bytes that this buffer has been given.
    pub fn total(&self) -> u64 {
        self.buffer.written + self.buffer.len() as u64
    }

    pub(super) fn first_group(&mut self, separator: Vec<u8>) {
        self.buffer.notes.push((self.buffer.len(), Note::FirstGroup(separator)));
    }
}

impl io::Write for Out<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes(bytes);
        self.may_pause();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
