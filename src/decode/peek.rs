//! A buffered reader that can look ahead, and costs nothing until it does.

use std::io::{self, BufRead, Read};

use crate::sys::TryGrow;

/// Any source of bytes.
pub type Stream<'a> = Box<dyn Read + Send + 'a>;

// Both are prime, so that a pipe written in round blocks is most unlikely to run dry at the
// very end of a full read. `may_wait` rests on that.
const FIRST_READ: usize = 4093;
const LARGE_READ: usize = 131_071;

/// A [`BufRead`] with unlimited look-ahead.
///
/// The end of the source is final, and its error is reported once, after the bytes before it.
pub struct Peek<R> {
    source: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
    fence: u64,
    /// Consumed bytes from this position on stay in the buffer.
    kept_from: Option<u64>,
    read_size: usize,
    last_read_was_short: bool,
    ended: bool,
    failure: Option<io::Error>,
}

impl Peek<Stream<'_>> {
    /// A reader of `bytes` alone.
    pub fn holding(bytes: Vec<u8>) -> Self {
        let source: Stream<'_> = Box::new(io::empty());
        Peek { end: bytes.len(), buffer: bytes, ended: true, ..Peek::new(source) }
    }
}

impl<R: Read> Peek<R> {
    pub fn new(source: R) -> Self {
        Peek {
            source,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            position: 0,
            fence: u64::MAX,
            kept_from: None,
            read_size: FIRST_READ,
            last_read_was_short: false,
            ended: false,
            failure: None,
        }
    }

    /// The next `count` bytes, unconsumed. Fewer means that the source ends or fails after them.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.buffered().len() < count && self.read_more() {}
        if count > 0 && self.buffered().is_empty() {
            self.take_failure()?;
        }
        let bytes = self.buffered();
        Ok(&bytes[..count.min(bytes.len())])
    }

    /// Shows `decide` ever more of what lies ahead, and whether that is all, until it answers.
    pub fn peek_until<T>(
        &mut self,
        decide: impl Fn(&[u8], bool) -> Option<T>,
    ) -> io::Result<Option<T>> {
        loop {
            if let Some(answer) = decide(self.buffered(), false) {
                return Ok(Some(answer));
            }
            if !self.read_more() {
                return Ok(decide(self.fill_buf()?, true));
            }
        }
    }

    /// The bytes that can be had without reading.
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.start + self.before_fence(self.end - self.start)]
    }

    /// How many bytes have been consumed.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Makes the input seem to end at the given position, until the fence is taken away.
    pub fn set_fence(&mut self, position: Option<u64>) {
        self.fence = position.unwrap_or(u64::MAX);
    }

    /// Keeps the bytes that `consume` passes from `position` on, which must still be buffered.
    pub fn keep_from(&mut self, position: Option<u64>) {
        self.kept_from = position;
    }

    /// All that is buffered from a `position` that has been kept.
    pub fn kept_from(&self, position: u64) -> &[u8] {
        &self.buffer[self.index_of(position)..self.end]
    }

    /// Goes back to a `position` that has been kept, or on towards one that is buffered.
    pub fn move_to(&mut self, position: u64) {
        if position < self.position {
            (self.start, self.position) = (self.index_of(position), position);
        }
        self.consume((position - self.position) as usize);
    }

    fn index_of(&self, consumed_position: u64) -> usize {
        self.start - (self.position - consumed_position) as usize
    }

    /// Whether the source had no more to give when last read, so that another read may block.
    pub fn may_wait(&self) -> bool {
        self.last_read_was_short
    }

    /// Adds one read to the buffer, or returns false if nothing more will come.
    pub fn read_more(&mut self) -> bool {
        let held = self.end - self.start;
        if self.ended || self.before_fence(held + 1) <= held {
            return false;
        }
        // Moving no more than has been consumed keeps the copying linear.
        let dropped = self.kept_from.map_or(self.start, |position| self.index_of(position));
        if dropped >= self.end - dropped {
            self.buffer.copy_within(dropped..self.end, 0);
            (self.start, self.end) = (self.start - dropped, self.end - dropped);
        }
        let limit = self.end + self.read_size;
        if self.buffer.len() < limit {
            if let Err(error) = self.buffer.try_grow(limit - self.buffer.len()) {
                (self.failure, self.ended) = (Some(error.into()), true);
                return false;
            }
            self.buffer.resize(limit, 0);
        }
        let count = read_retrying(&mut self.source, &mut self.buffer[self.end..limit])
            .unwrap_or_else(|error| {
                self.failure = Some(error);
                0
            });
        self.end += count;
        self.ended = count == 0;
        self.last_read_was_short = count < self.read_size;
        if !self.last_read_was_short {
            self.read_size = LARGE_READ;
        }
        count > 0
    }

    /// Reports the error that ended the source, if it has not been reported yet.
    pub fn take_failure(&mut self) -> io::Result<()> {
        let at_fence = self.fence <= self.position + (self.end - self.start) as u64;
        self.failure.take_if(|_| !at_fence).map_or(Ok(()), Err)
    }

    /// Consumes `count` bytes, or returns false if there are fewer.
    pub fn skip(&mut self, mut count: u64) -> io::Result<bool> {
        while count > 0 {
            let step = count.min(self.fill_buf()?.len() as u64);
            if step == 0 {
                return Ok(false);
            }
            self.consume(step as usize);
            count -= step;
        }
        Ok(true)
    }

    fn before_fence(&self, count: usize) -> usize {
        self.fence.saturating_sub(self.position).min(count as u64) as usize
    }
}

/// One `read`, repeated if a signal interrupts it.
fn read_retrying(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl<R: Read> Read for Peek<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let wanted = self.before_fence(output.len());
        if wanted == 0 {
            return Ok(0);
        }
        if self.start == self.end && !self.ended && wanted >= FIRST_READ {
            self.ended = true;
            let count = read_retrying(&mut self.source, &mut output[..wanted])?;
            self.ended = count == 0;
            self.last_read_was_short = count < wanted;
            self.position += count as u64;
            return Ok(count);
        }
        let count = self.fill_buf()?.read(output)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Peek<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(self.buffered())
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.end - self.start);
        self.start += count;
        self.position += count as u64;
    }
}

/// Sources that misbehave as pipes and disks do, for the tests of everything built on `Peek`.
#[cfg(any(fuzzing, test))]
#[cfg_attr(fuzzing, allow(dead_code))]
pub mod testing {
    use std::io::{self, Read};

    use crate::decode::peek::Stream;

    struct Split<'a> {
        bytes: &'a [u8],
        size: usize,
    }

    impl Read for Split<'_> {
        fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
            let count = self.size.min(output.len());
            self.bytes.read(&mut output[..count])
        }
    }

    /// Gives `bytes`, at most `size` at a time.
    pub fn split(bytes: &[u8], size: usize) -> Stream<'_> {
        Box::new(Split { bytes, size })
    }

    struct Then(fn() -> io::Error);

    impl Read for Then {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(self.0())
        }
    }

    /// Gives `bytes`, then the error "disk on fire".
    pub fn failing(bytes: &[u8]) -> Stream<'_> {
        Box::new(bytes.chain(Then(|| io::Error::other("disk on fire"))))
    }

    /// Gives `bytes`, then panics where a slow pipe would block.
    pub fn stalling(bytes: &[u8]) -> Stream<'_> {
        Box::new(bytes.chain(Then(|| panic!("waited for more input"))))
    }

    /// Everything that `reader` gives in reads of `size`, and the message of its error.
    pub fn drain(mut reader: impl Read, size: usize) -> (Vec<u8>, Option<String>) {
        let (mut all, mut buffer) = (Vec::new(), vec![0; size]);
        loop {
            match reader.read(&mut buffer) {
                Ok(0) => return (all, None),
                Ok(count) => all.extend_from_slice(&buffer[..count]),
                Err(error) => return (all, Some(error.to_string())),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::testing::*;
    use super::*;

    #[test]
    fn any_mix_of_peeks_and_reads_sees_every_byte_once() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..400_000).map(|_| random.u8(..)).collect();
        for size in [1, 7, FIRST_READ, usize::MAX] {
            let mut reader = Peek::new(split(&bytes, size));
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let count = random.usize(..20_000);
                if random.u8(..3) == 0 {
                    assert_eq!(reader.peek(count).unwrap(), &rest[..count.min(rest.len())]);
                }
                let mut output = vec![0; count];
                let count = reader.read(&mut output).unwrap();
                assert_eq!(output[..count], rest[..count]);
                rest = &rest[count..];
                assert_eq!(reader.position() as usize, bytes.len() - rest.len());
            }
            assert_eq!(reader.peek(1).unwrap(), b"");
        }
    }

    #[test]
    fn large_reads_use_no_buffer() {
        let mut reader = Peek::new(&[7; 100_000][..]);
        assert_eq!(reader.read(&mut [0; 65_536]).unwrap(), 65_536);
        assert_eq!(reader.buffer.capacity(), 0);
    }

    #[test]
    fn an_error_comes_after_the_bytes_before_it() {
        let mut reader = Peek::new(failing(b"ab"));
        assert_eq!(reader.peek(10).unwrap(), b"ab");
        assert_eq!(drain(reader, 9000), (b"ab".to_vec(), Some("disk on fire".into())));
    }

    #[test]
    fn a_fence_hides_what_follows() {
        let mut reader = Peek::new(stalling(b"abcdef"));
        reader.set_fence(Some(4));
        assert_eq!(drain(&mut reader, 3), (b"abcd".to_vec(), None));
        reader.set_fence(None);
        assert_eq!(reader.peek(2).unwrap(), b"ef");
    }
}
