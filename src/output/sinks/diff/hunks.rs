//! Groups the lines of one file into hunks, each with exactly the context that is asked for.
//!
//! `patch` takes a hunk with less context on one side for one at the file's start or end, so a hunk
//! must not have more on the other side either.

use std::collections::{TryReserveError, VecDeque};

use crate::sys::TryGrow;

/// A line of the patch: its sign, which is ` `, `-` or `+`, and its text with any newline.
pub type PatchLine = (u8, Vec<u8>);

pub struct Hunk {
    /// The number of its first line in the old file, and in the new one.
    starts: (u64, u64),
    pub lines: Vec<PatchLine>,
}

impl Hunk {
    /// `@@ -START,COUNT +START,COUNT @@`.
    pub fn header(&self) -> String {
        let side = |start: u64, other_sign| match self
            .lines
            .iter()
            .filter(|(sign, _)| *sign != other_sign)
            .count()
        {
            0 => format!("{},0", start - 1),
            1 => format!("{start}"),
            count => format!("{start},{count}"),
        };
        format!("@@ -{} +{} @@", side(self.starts.0, b'+'), side(self.starts.1, b'-'))
    }
}

pub struct Hunks {
    context: usize,
    hunks: Vec<Hunk>,
    /// Whether the last of the `hunks` may still grow.
    is_open: bool,
    /// The unchanged lines since the last change.
    unchanged: VecDeque<Vec<u8>>,
    /// The new lines of the latest run of changes, which follow all its old ones.
    added: Vec<PatchLine>,
    /// The number of the next line in the old file, and how many lines the changes so far add.
    next_line: u64,
    growth: i64,
}

impl Hunks {
    pub fn new(context: usize) -> Self {
        let (hunks, unchanged, added) = (Vec::new(), VecDeque::new(), Vec::new());
        Self { context, hunks, is_open: false, unchanged, added, next_line: 1, growth: 0 }
    }

    /// Takes the lines `old`, which start with line `number` and are to become `new`.
    pub fn add(&mut self, number: u64, old: &[u8], new: &[u8]) -> Result<(), TryReserveError> {
        if number != self.next_line {
            self.close();
            self.unchanged.clear();
            self.next_line = number;
        }
        let lines = |text| <[u8]>::split_inclusive(text, |&byte| byte == b'\n').collect::<Vec<_>>();
        let (old, new) = (lines(old), lines(new));
        let same_start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let rests = old[same_start..].iter().rev().zip(new[same_start..].iter().rev());
        let same_end = rests.take_while(|(a, b)| a == b).count();
        let (removed, added) =
            (&old[same_start..old.len() - same_end], &new[same_start..new.len() - same_end]);
        old[..same_start].iter().try_for_each(|line| self.keep(line))?;
        if !removed.is_empty() || !added.is_empty() {
            self.change(removed, added)?;
        }
        old[old.len() - same_end..].iter().try_for_each(|line| self.keep(line))
    }

    pub fn finish(&mut self) -> Vec<Hunk> {
        self.close();
        std::mem::take(&mut self.hunks)
    }

    fn keep(&mut self, line: &[u8]) -> Result<(), TryReserveError> {
        self.unchanged.push_back(copy(line)?);
        self.next_line += 1;
        if self.unchanged.len() > self.context.saturating_mul(2) {
            self.close();
        }
        if !self.is_open {
            self.unchanged.drain(..self.unchanged.len().saturating_sub(self.context));
        }
        Ok(())
    }

    fn change(&mut self, removed: &[&[u8]], added: &[&[u8]]) -> Result<(), TryReserveError> {
        if !std::mem::replace(&mut self.is_open, true) {
            let start = self.next_line - self.unchanged.len() as u64;
            let starts = (start, start.saturating_add_signed(self.growth));
            self.hunks.push(Hunk { starts, lines: Vec::new() });
        }
        if !self.unchanged.is_empty() {
            self.append_unchanged(usize::MAX);
        }
        let lines = &mut self.hunks.last_mut().expect("a hunk is open").lines;
        for line in removed {
            lines.push((b'-', copy(line)?));
        }
        for line in added {
            self.added.push((b'+', copy(line)?));
        }
        self.next_line += removed.len() as u64;
        self.growth += added.len() as i64 - removed.len() as i64;
        Ok(())
    }

    /// Ends the latest run of changes, and moves up to `count` unchanged lines into the open hunk.
    fn append_unchanged(&mut self, count: usize) {
        if let Some(Hunk { lines, .. }) = self.hunks.last_mut() {
            lines.append(&mut self.added);
            lines.extend(
                self.unchanged.drain(..count.min(self.unchanged.len())).map(|it| (b' ', it)),
            );
        }
    }

    fn close(&mut self) {
        if std::mem::take(&mut self.is_open) {
            self.append_unchanged(self.context);
        }
    }
}

fn copy(line: &[u8]) -> Result<Vec<u8>, TryReserveError> {
    let mut copy = Vec::new();
    copy.try_grow_exact(line.len())?;
    copy.extend_from_slice(line);
    Ok(copy)
}
