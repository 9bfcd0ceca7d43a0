//! Notes seek points while a file is decompressed, and decompresses from one of them later.

use std::collections::VecDeque;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::decoder::{Decoder, Input, Output, Step};
use super::joined::Joined;
use super::point::SeekPoint;

/// The last seek point at or before each multiple of a spacing, on its way from the decoder to
/// the index.
pub struct SeekLog {
    spacing: u64,
    noted: Mutex<Noted>,
}

#[derive(Default)]
struct Noted {
    /// Each with its offset in the text.
    points: VecDeque<(u64, SeekPoint)>,
    text_len: Option<u64>,
}

impl SeekLog {
    pub fn new(spacing: u64) -> Self {
        Self { spacing, noted: Mutex::default() }
    }

    fn noted(&self) -> MutexGuard<'_, Noted> {
        self.noted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, offset: u64, point: SeekPoint) {
        let points = &mut self.noted().points;
        let multiple = |offset: u64| offset.div_ceil(self.spacing);
        if points.back().is_some_and(|&(last, _)| multiple(last) == multiple(offset)) {
            points.pop_back();
        }
        points.push_back((offset, point));
    }

    /// Forgets the points up to `offset` in the text, and returns the last of them.
    pub fn take_before(&self, offset: u64) -> Option<(u64, SeekPoint)> {
        let points = &mut self.noted().points;
        points.drain(..points.partition_point(|&(at, _)| at <= offset)).next_back()
    }

    /// The length of the text, once all of it has been decoded without a fault.
    pub fn text_len(&self) -> Option<u64> {
        self.noted().text_len
    }
}

/// Decodes as `Joined` does, and fills a log.
pub struct Logged<'a> {
    members: Joined,
    log: &'a SeekLog,
    written: u64,
    /// Copying a window at every block of a stream with tiny blocks would be slow.
    due_at: u64,
}

impl<'a> Logged<'a> {
    pub fn new(members: Joined, log: &'a SeekLog) -> Self {
        Self { members, log, written: 0, due_at: 1 }
    }
}

impl Decoder for Logged<'_> {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let start = output.len();
        output.stops_at_seek_points = true;
        let step = self.members.step(input, output)?;
        self.written += (output.len() - start) as u64;
        if step == Step::End {
            self.log.noted().text_len = Some(self.written);
        } else if (self.written >= self.due_at || self.members.is_between_members())
            && let Some(point) = self.members.seek_point(input)
        {
            self.log.note(self.written, point);
            self.due_at = self.written + self.log.spacing / 16 + 1;
        }
        Ok(step)
    }
}
