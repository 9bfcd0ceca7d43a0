//! What sinks have produced, on its way to the consumer. It may have to wait for earlier inputs.

use std::io;
use std::ops::Range;

use super::notice::Notice;
use super::stored::StoredUnit;

/// Output is handed on in blocks of about this size: few system calls, and still in the cache.
const BLOCK: usize = 64 << 10;

/// Takes the output of a whole search, in order and on one thread at a time. An error ends the
/// search.
pub trait Consumer: Send {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    fn event(&mut self, event: Event) -> io::Result<()>;

    /// Called when what has been written is not to wait for more.
    fn flush(&mut self) -> io::Result<()>;
}

/// What happens between two bytes of output.
pub enum Event {
    /// Something about the input of this name.
    Notice(Vec<u8>, Notice),
    /// An input's first group of lines starts, with the separator that it needs if any group of an
    /// earlier input came before.
    FirstGroup(Vec<u8>),
    /// A unit of the input of this name, for a consumer that wants no text.
    Unit(Vec<u8>, Box<StoredUnit>),
}

#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    /// Each event, after how many of the `bytes` it comes.
    events: Vec<(usize, Event)>,
    /// The memory that the events hold.
    event_weight: usize,
    /// The bytes that have been handed on.
    delivered: u64,
    /// Why the whole search must end once this buffer has been handed on.
    failure: Option<io::Error>,
}

/// How much a buffer held at some moment.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    bytes: usize,
    events: usize,
}

impl Buffer {
    /// Roughly the memory in use.
    pub fn weight(&self) -> usize {
        self.bytes.len() + self.event_weight
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.events.is_empty() && self.failure.is_none()
    }

    /// Whether it holds enough to be worth handing on, or something that must not wait.
    pub fn is_due(&self) -> bool {
        self.weight() >= BLOCK || self.failure.is_some()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { bytes: self.bytes.len(), events: self.events.len() }
    }

    /// Takes back all that has been added since `checkpoint`.
    pub fn retract_to(&mut self, checkpoint: Checkpoint) {
        self.bytes.truncate(checkpoint.bytes);
        self.events.truncate(checkpoint.events);
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Empties it, as if its bytes had been handed on.
    pub fn discard(&mut self) {
        self.delivered += self.bytes.len() as u64;
        self.retract_to(Checkpoint::default());
        self.event_weight = 0;
    }

    pub fn notify(&mut self, name: &[u8], notice: Notice) {
        self.events.push((self.bytes.len(), Event::Notice(name.to_vec(), notice)));
    }

    /// Gives `consumer` all that the buffer holds, and empties it.
    pub fn deliver(&mut self, consumer: &mut dyn Consumer) -> io::Result<()> {
        let (bytes, mut written) = (&self.bytes, 0);
        let outcome = self.events.drain(..).try_for_each(|(at, event)| {
            consumer.write(&bytes[std::mem::replace(&mut written, at)..at])?;
            consumer.event(event)
        });
        let outcome = outcome.and_then(|()| consumer.write(&bytes[written..]));
        self.discard();
        outcome.and(self.failure.take().map_or(Ok(()), Err))
    }
}

/// Appends to a buffer, and lets `pass_on` empty it after each block, so that printing a line
/// of any length takes constant memory. `pass_on` returns whether more is wanted.
pub struct Out<'a> {
    buffer: &'a mut Buffer,
    pass_on: &'a mut dyn FnMut(&mut Buffer) -> bool,
    pass_on_at: usize,
    is_closed: bool,
    input_failure: Option<io::Error>,
}

impl<'a> Out<'a> {
    pub fn new(buffer: &'a mut Buffer, pass_on: &'a mut dyn FnMut(&mut Buffer) -> bool) -> Self {
        let pass_on_at = buffer.weight() + BLOCK;
        Self { buffer, pass_on, pass_on_at, is_closed: false, input_failure: None }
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
                let len = self.buffer.bytes.len() + range.len();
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
        if self.buffer.weight() >= self.pass_on_at {
            self.is_closed |= !(self.pass_on)(self.buffer);
            self.pass_on_at = self.buffer.weight() + BLOCK;
        }
    }

    pub fn event(&mut self, event: Event) {
        if let Event::Unit(name, unit) = &event {
            self.buffer.event_weight += name.len() + unit.weight();
        }
        self.buffer.events.push((self.buffer.bytes.len(), event));
    }

    /// Ends the current input with an error. The other inputs are still searched.
    pub fn fail_input(&mut self, error: io::Error) {
        self.input_failure.get_or_insert(error);
        self.is_closed = true;
    }

    /// Ends the whole search with an error, after the output so far.
    pub fn fail_search(&mut self, error: io::Error) {
        self.buffer.failure.get_or_insert(error);
        self.is_closed = true;
    }

    pub fn take_input_failure(&mut self) -> Option<io::Error> {
        self.input_failure.take()
    }

    /// Whether no more is wanted of the current input.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// All the bytes that this buffer has been given.
    pub fn total(&self) -> u64 {
        self.buffer.delivered + self.buffer.bytes.len() as u64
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
