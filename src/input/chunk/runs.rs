//! A text of which only some runs of lines are read, because an index has ruled out the rest.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::buffer::{Pool, Window};
use super::chunking::Chunking;
use super::windows::Windows;
use crate::decode::peek::Stream;
use crate::frame::SharedFramer;
use crate::time::{Stamp, TimeBounds};

/// Whole lines that are not read. They hold nothing to select, and no NUL that matters.
#[derive(Clone, Debug, Default)]
pub struct Gap {
    pub range: Range<u64>,
    pub lines: u64,
    /// In a search by time: the bounds of their times, and a sample of their timestamps.
    pub times: TimeBounds,
    pub some_stamps: Vec<Stamp>,
}

/// Gives each run windows of its own, as if it were a text that starts at the run's offset.
pub struct Runs<'a> {
    /// The bytes of all the runs, one after another.
    text: Shared<'a>,
    ranges: std::vec::IntoIter<Range<u64>>,
    pool: &'a Pool,
    chunking: Chunking,
    framer: SharedFramer,
}

impl<'a> Runs<'a> {
    pub fn new(
        text: Stream<'a>,
        ranges: Vec<Range<u64>>,
        pool: &'a Pool,
        chunking: Chunking,
        framer: SharedFramer,
    ) -> Self {
        Self {
            text: Shared(Arc::new(Mutex::new(text))),
            ranges: ranges.into_iter(),
            pool,
            chunking,
            framer,
        }
    }
}

impl<'a> Iterator for Runs<'a> {
    type Item = Windows<'a>;

    fn next(&mut self) -> Option<Windows<'a>> {
        let Range { start, end } = self.ranges.next()?;
        let text = Box::new(self.text.clone().take(end - start));
        Some(Windows::new(
            Window::new(self.pool, start),
            Some(text),
            None,
            self.chunking,
            self.framer.clone(),
        ))
    }
}

#[derive(Clone)]
struct Shared<'a>(Arc<Mutex<Stream<'a>>>);

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).read(buffer)
    }
}
