//! The one entry to a search, for the commands and the library alike.

use std::io;
use std::sync::atomic::AtomicU64;

use super::batch::OrderedOutput;
use super::description::Description;
use super::file::{FileSearch, Job, Reader};
use super::indexed::IndexUse;
use super::parallel::files;
use super::shared::TextSearch;
use super::summary::Summary;
use crate::budget::Budget;
use crate::sink::{Buffer, Consumer, Detail, Out, SinkFactory};
use crate::walk::{Lister, WalkOptions, walk};

/// How another thread follows a search, or ends it.
#[derive(Clone, Copy, Default)]
pub struct Controls<'a> {
    /// Counts the bytes that have been read, as they are stored.
    pub meter: Option<&'a AtomicU64>,
    /// Once this holds, the search ends within a chunk.
    pub is_cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
}

/// Searches the operands of `description`, and then the `readers`. If there is neither, the walk
/// chooses the input.
///
/// What is wrong with one input reaches the `consumer` as a notice. An error from here has ended the
/// whole search, and is the consumer's or a sink's.
pub fn run<'a>(
    description: &Description,
    readers: Vec<Reader<'a>>,
    sinks: &dyn SinkFactory,
    consumer: &mut dyn Consumer,
    controls: Controls,
) -> io::Result<Summary> {
    let (budget, needs) = (&Budget::new(description.tuning.threads), sinks.needs());
    let (plan, inputs) = (&description.plan(needs), &description.inputs);
    let chunking = description.chunking(plan);
    let text = TextSearch { description, plan, chunking, sinks, budget, meter: controls.meter };
    let index = IndexUse::new(&text);
    let output = OrderedOutput::new(
        consumer,
        budget,
        needs.detail == Detail::AnyInput,
        controls.is_cancelled,
    );

    let mut entries = (!inputs.operands.is_empty() || readers.is_empty()).then(|| {
        let options = WalkOptions {
            archives: description.reading.archives,
            slices_files: description.can_slice_files(&needs),
            lister: if index.is_some() { Lister::Descriptors } else { Lister::Walkdir },
        };
        walk(&inputs.operands, &inputs.selection, options)
    });
    let jobs =
        entries.iter_mut().flatten().map(Job::Entry).chain(readers.into_iter().map(Job::Reader));
    files::search_all(jobs, FileSearch { text, index: index.as_ref() }, &output);

    if output.delivered().error.is_none() {
        let mut buffer = Buffer::default();
        let mut pass_on = |buffer: &mut Buffer| {
            output.deliver(buffer, false);
            output.delivered().error.is_none()
        };
        sinks.conclude(&mut Out::new(&mut buffer, &mut pass_on));
        output.deliver(&mut buffer, true);
    }
    let mut delivered = output.delivered();
    let counts = entries.map(|walk| walk.counts()).unwrap_or_default();
    let summary = Summary { counts, ..std::mem::take(&mut delivered.summary) };
    delivered.error.take().map_or(Ok(summary), Err)
}
