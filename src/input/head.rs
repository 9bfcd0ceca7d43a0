//! Reads the head of a text where that is wanted, and gets the text's framer from it.

use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use super::chunk::{TextFormat, range};
use super::live::Live;
use super::raw::Raw;
use crate::decode::peek::{Peek, Stream};
use crate::frame::{Head, Layout, UnitKind};

/// How long after its first line a pipe may take to fill a head. Long enough for a writer that is
/// merely waiting for a core, and short enough not to hold up a log that is being followed.
const PATIENCE: Duration = Duration::from_millis(200);

/// Finds the format of one text.
pub(super) struct HeadReader<'a> {
    pub unit_kind: &'a UnitKind,
    pub layout: Layout,
    /// Whether the search itself wants the head.
    pub keeps_head: bool,
}

impl HeadReader<'_> {
    fn is_needed(&self) -> bool {
        self.keeps_head || self.unit_kind.needs_head()
    }

    /// `None` if the head must grow first.
    fn format(&self, head: Option<Head>) -> io::Result<Option<TextFormat>> {
        let framer = self.unit_kind.framer(head.as_ref())?;
        let head = head.filter(|_| self.keeps_head);
        Ok(framer.map(|framer| TextFormat { layout: self.layout, framer, head }))
    }

    /// For a text whose start, if it is `known`, is all of it or fills a head.
    pub fn of_known(&self, known: Option<&[u8]>) -> io::Result<TextFormat> {
        let head = known.filter(|_| self.is_needed()).map(|it| Head::new(it, true, self.layout));
        Ok(self.format(head)?.expect("a head that cannot grow has a framer"))
    }

    /// For a plain file whose text starts with the `known` bytes, at the offset `start`.
    pub fn of_file(&self, raw: &Raw, start: u64, known: &[u8]) -> io::Result<TextFormat> {
        let len = raw.size().unwrap_or(0).saturating_sub(start).min(Head::MAX_LEN as u64);
        if self.is_needed() && (known.len() as u64) < len {
            return self.of_known(Some(&range::read_at(&raw.file, start, Head::MAX_LEN)?));
        }
        self.of_known(Some(known))
    }

    /// Also returns the `text`, from its start.
    pub fn of_stream<'s>(
        &self,
        text: Stream<'s>,
        live: Option<&dyn Live>,
    ) -> io::Result<(Stream<'s>, TextFormat)> {
        if !self.is_needed() {
            return Ok((text, self.of_known(None)?));
        }
        let (mut text, mut deadline, mut examined) = (Peek::new(text), None, 0);
        loop {
            let has_ended = !text.read_more();
            let known = if has_ended { text.fill_buf()? } else { text.buffered() };
            if self.layout.ends.first_in(&known[examined..]).is_some() {
                deadline.get_or_insert_with(|| Instant::now() + PATIENCE);
            }
            examined = known.len();
            let is_due = has_ended
                || known.len() >= Head::MAX_LEN
                || live.zip(deadline).is_some_and(|(live, deadline)| {
                    !live.is_readable(deadline.saturating_duration_since(Instant::now()))
                });
            if is_due
                && let Some(format) = self.format(Some(Head::new(known, has_ended, self.layout)))?
            {
                return Ok((Box::new(text), format));
            }
        }
    }
}
