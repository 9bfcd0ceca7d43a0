//! Sorted runs of items in one temporary file.
//!
//! The file has no name, or is marked for deletion, from the start. So only this user can read it,
//! and it is gone however the process ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::ops::Range;

use super::item::Item;
use crate::sys::{self, FileRange, TryGrow};

pub struct Spill {
    file: File,
    runs: Vec<Range<u64>>,
}

/// Says where the trouble is, since the user has named no such file.
fn in_temporary_file(cause: io::Error) -> io::Error {
    let cause = sys::describe(&cause);
    let directory = std::env::temp_dir();
    io::Error::other(format!(
        "--merge cannot use a temporary file in {}: {cause}; TMPDIR chooses another directory",
        directory.display()
    ))
}

impl Spill {
    pub fn new() -> io::Result<Self> {
        Ok(Self { file: tempfile::tempfile().map_err(in_temporary_file)?, runs: Vec::new() })
    }

    pub fn write_run<'a>(
        &mut self,
        mut items: impl Iterator<Item = (Item, &'a [u8])>,
    ) -> io::Result<()> {
        let start = self.runs.last().map_or(0, |run| run.end);
        let (mut writer, mut end) = (BufWriter::with_capacity(256 << 10, &self.file), start);
        let written = items.try_for_each(|(item, text)| {
            end += (Item::STORED_LEN + text.len()) as u64;
            writer.write_all(&item.to_bytes()).and_then(|()| writer.write_all(text))
        });
        written.and_then(|()| writer.flush()).map_err(in_temporary_file)?;
        self.runs.push(start..end);
        Ok(())
    }

    /// Shows `visit` the items of all runs in order, while it returns true. The runs share `memory`
    /// for their buffers.
    pub fn merge_runs(
        self,
        memory: usize,
        visit: impl FnMut(&Item, &[u8]) -> bool,
    ) -> io::Result<()> {
        let buffer_len = (memory / self.runs.len().max(1)).clamp(1 << 10, 256 << 10);
        let reader = |rest: &Range<u64>| FileRange { file: &self.file, rest: rest.clone() };
        let runs = self.runs.iter().map(|run| BufReader::with_capacity(buffer_len, reader(run)));
        merge(&mut runs.collect::<Vec<_>>(), visit).map_err(in_temporary_file)
    }
}

fn merge(
    runs: &mut [BufReader<FileRange>],
    mut visit: impl FnMut(&Item, &[u8]) -> bool,
) -> io::Result<()> {
    let (mut upcoming, mut text) = (BinaryHeap::new(), Vec::new());
    for (nth, run) in runs.iter_mut().enumerate() {
        upcoming.extend(next_item(run)?.map(|item| Reverse((item, nth))));
    }
    while let Some(Reverse((item, nth))) = upcoming.pop() {
        text.clear();
        text.try_grow(item.len as usize)?;
        text.resize(item.len as usize, 0);
        runs[nth].read_exact(&mut text)?;
        if !visit(&item, &text) {
            break;
        }
        upcoming.extend(next_item(&mut runs[nth])?.map(|item| Reverse((item, nth))));
    }
    Ok(())
}

fn next_item(run: &mut BufReader<FileRange>) -> io::Result<Option<Item>> {
    if run.buffer().is_empty() && run.get_ref().rest.is_empty() {
        return Ok(None);
    }
    let mut bytes = [0; Item::STORED_LEN];
    run.read_exact(&mut bytes).map(|()| Some(Item::from_bytes(bytes)))
}
