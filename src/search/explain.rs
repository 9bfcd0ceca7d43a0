//! Searches a text and, if nothing in it is selected, notes what may be the reason.

use std::io;

use super::hint::Evidence;
use super::shared::{Origin, Text, TextSearch, Worker};
use crate::frame::LineEnds;
use crate::select::{BinaryFiles, Polarity};

/// `unread` is the compressed or archive format that the bytes are in, if it is one that is not read.
pub fn search_and_explain(
    search: &TextSearch,
    worker: &mut Worker,
    text: Text,
    unread: Option<&'static str>,
) {
    let (description, plan) = (search.description, search.plan);
    let (name, is_named) = (text.provenance.name, text.provenance.origin == Origin::Named);
    let was_decoded = text.source.is_decoded || description.reading.encoding.is_some();
    // The hints explain why a pattern did not match, which under `-v` is not what happened.
    let wants_hint = unread.is_none()
        && plan.wanted.polarity == Polarity::Found
        && worker.batch.summary.wants_hints();
    let hints = description.hints_on_text().filter(|_| wants_hint);
    let mut evidence = hints.map(|hints| Evidence::new(hints, text.source.layout, is_named));

    let errors_before = worker.batch.summary.errors;
    let selected = search.search(worker, text, evidence.as_mut());
    let batch = &mut worker.batch;
    let is_unexplained = selected == 0 && batch.summary.errors == errors_before;

    let wants_bytes =
        plan.rules.binary.files == BinaryFiles::Text || plan.wanted.ends == LineEnds::None;
    match unread.filter(|_| !wants_bytes && plan.limit > 0) {
        Some(format) if !is_named => *batch.summary.unread.entry(format).or_default() += 1,
        Some(format) if is_unexplained => {
            let cause =
                format!("{format} data is not read, and was searched as stored; unpack it first");
            batch.fail(name, io::Error::other(cause));
        }
        _ => {}
    }
    if let Some(evidence) = evidence.filter(|_| is_unexplained)
        && let Some(advice) =
            evidence.advice(&*description.pattern.matcher, &description.reading, was_decoded)
    {
        batch.summary.add_hint(name.to_vec(), advice);
    }
}
