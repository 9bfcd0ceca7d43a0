//! The latest text of a stream, which matches refer to after the reader has taken it away.

use super::expand::{MARGIN, expand};
use super::token::{StoredToken, WINDOW};
use crate::decode::decoder::Output;

/// Moving the window down only when this much is held keeps the copying linear.
const CAPACITY: usize = 3 * WINDOW;

#[derive(Default)]
pub struct RecentText {
    buffer: Vec<u8>,
    len: usize,
    /// The text from here on has not been written to an output yet.
    delivered: usize,
}

impl RecentText {
    pub fn clear(&mut self) {
        (self.len, self.delivered) = (0, 0);
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn window(&self) -> &[u8] {
        &self.buffer[self.len.saturating_sub(WINDOW)..self.len]
    }

    /// Writes what is due, and returns whether all of it fitted.
    pub fn deliver(&mut self, output: &mut Output<'_>) -> bool {
        self.delivered += output.write(&self.buffer[self.delivered..self.len]);
        self.delivered == self.len
    }

    /// Notes `text`, which has been delivered some other way.
    pub fn remember(&mut self, text: &[u8]) {
        if text.is_empty() {
            return;
        }
        if text.len() >= WINDOW {
            self.clear();
        }
        let text = &text[text.len().saturating_sub(WINDOW)..];
        self.make_room(text.len());
        self.buffer[self.len..][..text.len()].copy_from_slice(text);
        self.len += text.len();
        self.delivered = self.len;
    }

    /// Expands `tokens` until there are `wanted` bytes to deliver, at most a window's worth.
    /// Returns how many it took.
    pub fn expand(&mut self, tokens: &[StoredToken], wanted: usize) -> usize {
        let room = wanted.min(WINDOW) + MARGIN;
        self.make_room(room);
        let (taken, len) = expand(tokens, &mut self.buffer[..self.len + room], self.len);
        self.len = len;
        taken
    }

    /// All the text must have been delivered.
    fn make_room(&mut self, room: usize) {
        if self.len + room > CAPACITY {
            self.buffer.copy_within(self.len - WINDOW..self.len, 0);
            (self.len, self.delivered) = (WINDOW, WINDOW);
        }
        if self.buffer.len() < self.len + room {
            self.buffer.resize(self.len + room, 0);
        }
    }
}
