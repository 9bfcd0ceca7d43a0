//! Searches a text and, if nothing in it is selected, notes what may be the reason.

use std::io;
use std::mem;

use super::config::BinaryFiles;
use super::hint::Evidence;
use super::text::{TextSearch, Worker};
use crate::frame::LineEnds;
use crate::input::{Raw, Source};
use crate::output::Name;

/// A text, and where it comes from.
pub struct Subject<'a, 's> {
    pub source: Source<'s>,
    pub name: Name<'a>,
    /// The file that holds this text and nothing else; `None` for an archive's member.
    pub raw: Option<&'s Raw<'s>>,
    /// Whether the user asked for this very input.
    pub named: bool,
    /// The compressed or archive format that the bytes are in, if it is one that is not read.
    pub unread: Option<&'static str>,
}

pub fn search_and_explain(text: &TextSearch, worker: &mut Worker, subject: Subject) {
    let (config, Subject { source, name, raw, named, unread }) = (text.config, subject);
    let was_decoded = source.is_decoded || config.reading.encoding.is_some();
    let summary = &mut worker.output.summary;
    let wants_hint = unread.is_none() && summary.wants_hints() && config.gives_hints();
    let mut evidence = wants_hint.then(|| Evidence::new(config, source.layout, named));
    let (lines_before, had_trouble) = (summary.stats.lines, mem::take(&mut summary.trouble));

    text.search(worker, source, name, raw, named, evidence.as_mut());

    let output = &mut worker.output;
    let is_unexplained = output.summary.stats.lines == lines_before && !output.summary.trouble;
    output.summary.trouble |= had_trouble;
    let wants_bytes = config.binary_files == BinaryFiles::Text || config.ends == LineEnds::None;
    match unread.filter(|_| !wants_bytes && config.max_count > 0) {
        Some(format) if !named => output.summary.add_unread(format),
        Some(format) if is_unexplained => {
            let cause =
                format!("{format} data is not read, and was searched as stored; unpack it first");
            output.fail(name.bytes, &io::Error::other(cause));
        }
        _ => {}
    }
    if let Some(evidence) = evidence.as_ref().filter(|_| is_unexplained)
        && let Some(advice) = evidence.advice(config, text.matcher, was_decoded)
    {
        output.summary.hints.push([name.bytes, b": no match, but ", advice.as_bytes()].concat());
    }
}
