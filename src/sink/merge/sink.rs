//! Has another sink format each unit, and writes the results in order after the last input.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::item::{Item, ItemKind};
use super::sorter::{Sorter, Unsorted};
use crate::sink::buffer::{Buffer, Out};
use crate::sink::input::{Input, Outcome};
use crate::sink::interface::{Sink, SinkFactory};
use crate::sink::needs::{Detail, Needs};
use crate::sink::unit::{Matches, Role, Unit};

/// What is sorted in memory. With what the threads hold besides, a merge stays within 128 MiB.
const CAPACITY: usize = 64 << 20;
/// A thread hands its items to the sorter once it has this much.
const HANDED_ON: usize = 256 << 10;

pub struct Merge<'a> {
    inner: Box<dyn SinkFactory + 'a>,
    /// How many units of context follow a selected one.
    after: usize,
    /// What stands between two units that are not adjacent in one input.
    separator: Vec<u8>,
    sorter: Mutex<Sorter>,
}

impl<'a> Merge<'a> {
    /// With `last`, only that many selected units are written.
    pub fn new(
        inner: Box<dyn SinkFactory + 'a>,
        last: Option<u64>,
        after: usize,
        separator: Vec<u8>,
    ) -> Self {
        let sorter = Mutex::new(Sorter::new(CAPACITY, last.unwrap_or(u64::MAX)));
        Self { inner, after, separator, sorter }
    }

    fn sorter(&self) -> MutexGuard<'_, Sorter> {
        self.sorter.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SinkFactory for Merge<'_> {
    fn needs(&self) -> Needs {
        Needs { detail: Detail::Units, times: true, whole_matches: true, ..self.inner.needs() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(MergeSink {
            inner: self.inner.begin(input),
            merge: self,
            rank: input.rank,
            formatted: Buffer::default(),
            items: Unsorted::default(),
            has_begun: false,
            time: i64::MIN,
            // Under `--passthru`, the lines before the first selected one wait for nothing.
            trailing: if self.after == usize::MAX { usize::MAX } else { 0 },
            first_leading: None,
        })
    }

    fn conclude(&self, out: &mut Out) {
        let mut last_end = None;
        let drained = self.sorter().drain(|item, text| {
            if item.kind != ItemKind::Frame
                && last_end
                    .replace((item.rank, item.end))
                    .is_some_and(|end| end != (item.rank, item.offset))
            {
                out.bytes(&self.separator);
            }
            out.bytes(text);
            out.may_pause();
            !out.is_closed()
        });
        match drained {
            Ok(()) => self.inner.conclude(out),
            Err(error) => out.fail_search(error),
        }
    }
}

struct MergeSink<'a> {
    inner: Box<dyn Sink + 'a>,
    merge: &'a Merge<'a>,
    rank: (u64, u64),
    /// What the inner sink has just written.
    formatted: Buffer,
    items: Unsorted,
    has_begun: bool,
    /// The time of the latest selected unit, and how many more units are its trailing context.
    time: i64,
    trailing: usize,
    /// The first of the `items` that wait for the time of the next selected unit.
    first_leading: Option<usize>,
}

impl MergeSink<'_> {
    /// Makes an item of what `write` has the inner sink write.
    fn add(&mut self, out: &mut Out, item: Item, write: impl FnOnce(&mut dyn Sink, &mut Out)) {
        let mut keep = |_: &mut Buffer| true;
        let mut formatted = Out::new(&mut self.formatted, &mut keep);
        write(&mut *self.inner, &mut formatted);
        if let Some(error) = formatted.take_input_failure() {
            out.fail_input(error);
        }
        let text = self.formatted.bytes();
        if !text.is_empty() || item.kind != ItemKind::Frame {
            let pushed = self.items.push(Item { len: text.len() as u64, ..item }, text);
            pushed.unwrap_or_else(|error| out.fail_input(error));
        }
        self.formatted.discard();
    }

    fn take(&mut self, out: &mut Out, kind: ItemKind, unit: &Unit, matches: &mut Matches) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.add(out, self.frame(i64::MIN, 0), |sink, out| sink.begin(out));
        }
        match kind {
            ItemKind::Leading => _ = self.first_leading.get_or_insert(self.items.len()),
            _ => self
                .first_leading
                .take()
                .into_iter()
                .for_each(|it| self.items.set_times(it, self.time)),
        }
        let (offset, end) = (unit.offset, unit.offset + unit.range.len() as u64 + 1);
        let item = Item { time: self.time, rank: self.rank, offset, end, kind, len: 0 };
        let role = if kind == ItemKind::Selected { Role::Selected } else { Role::Context };
        self.add(out, item, |sink, out| role.give(sink, out, unit, matches));
        if self.first_leading.is_none() && self.items.weight() >= HANDED_ON {
            self.hand_on(out);
        }
    }

    fn frame(&self, time: i64, offset: u64) -> Item {
        Item { time, rank: self.rank, offset, end: offset, kind: ItemKind::Frame, len: 0 }
    }

    fn hand_on(&mut self, out: &mut Out) {
        let added: io::Result<()> = self.merge.sorter().add(&mut self.items);
        added.unwrap_or_else(|error| out.fail_search(error));
    }
}

impl Sink for MergeSink<'_> {
    /// A unit before the first timestamp has no time, and comes before all that have one.
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        (self.time, self.trailing) = (unit.time().unwrap_or(i64::MIN), self.merge.after);
        self.take(out, ItemKind::Selected, unit, matches);
    }

    /// Context stays with its selected unit, whatever its own time is.
    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        let kind = if self.trailing > 0 { ItemKind::Trailing } else { ItemKind::Leading };
        self.trailing = self.trailing.saturating_sub(1);
        self.take(out, kind, unit, matches);
    }

    fn context_break(&mut self, _: &mut Out) {
        self.trailing = 0;
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        self.add(out, self.frame(i64::MAX, u64::MAX), |sink, out| sink.finish(out, outcome));
        if self.items.len() > 0 {
            self.hand_on(out);
        }
    }
}
