//! Searches the members of an archive, and of the archives inside it.

use std::io;
use std::ops::ControlFlow;

use super::explain::{Subject, search_and_explain};
use super::text::{TextSearch, Worker};
use crate::decode::archive::{self, Member};
use crate::input::{Content, Opener, Source};
use crate::output::{Name, Report};
use crate::walk::{MemberFilter, Verdict};

const MAX_DEPTH: usize = 4;

#[derive(Clone, Copy)]
pub struct ArchiveSearch<'a> {
    pub text: TextSearch<'a>,
    pub opener: Opener<'a>,
}

impl ArchiveSearch<'_> {
    /// `depth` is 1 for an archive that is inside no other.
    pub fn search(
        &self,
        worker: &mut Worker,
        kind: archive::Kind,
        input: archive::Input,
        outer: Name,
        depth: usize,
    ) {
        if depth > MAX_DEPTH {
            let cause = format!(
                "archives are nested deeper than the limit of {MAX_DEPTH}; unpack the outer one first"
            );
            return worker.output.fail(outer.bytes, &io::Error::other(cause));
        }
        let outcome = archive::for_each_member(kind, input, self.opener.budget, &mut |member| {
            self.visit(worker, member, outer, depth);
            if worker.output.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Err(error) = outcome {
            worker.output.fail(outer.bytes, &error);
        }
    }

    fn visit(&self, worker: &mut Worker, member: Member, outer: Name, depth: usize) {
        let config = self.text.config;
        let members: MemberFilter = config.selection.members_of(outer.bytes);
        let is_included = |path| members.judge(path) == Verdict::Included;
        let name_of = |path: &[u8]| [outer.bytes, b"{", path, b"}"].concat();
        match member {
            Member::File { path, .. } if members.judge(path) == Verdict::Excluded => {}
            Member::File { path, contents } => {
                let name = Name { bytes: &name_of(path), shown: config.show_names.unwrap_or(true) };
                match contents.and_then(|stream| self.opener.open_member(stream, path)) {
                    Ok(Content::Archive(kind, input)) => {
                        self.search(worker, kind, input, name, depth + 1)
                    }
                    Ok(Content::Text(source, unread)) if is_included(path) => {
                        let subject = Subject { source, name, raw: None, named: false, unread };
                        search_and_explain(&self.text, worker, subject);
                    }
                    Ok(Content::Text(..)) => {}
                    Err(error) => worker.output.fail(name.bytes, &error),
                }
            }
            Member::HardLink { path, target } => {
                if is_included(path) && !is_included(target) {
                    let target = String::from_utf8_lossy(target);
                    let cause = format!(
                        "not searched: it is a hard link to {target}, which the filters leave out"
                    );
                    worker.output.fail(&name_of(path), &io::Error::other(cause));
                }
            }
            Member::Outside(stream) => match self.opener.open_member(stream, b"") {
                Ok(Content::Archive(kind, input)) => {
                    self.search(worker, kind, input, outer, depth + 1)
                }
                Ok(Content::Text(..)) if !is_included(outer.bytes) => {}
                Ok(Content::Text(source, None)) => self.search_outside(worker, source, outer),
                Ok(Content::Text(source, unread)) => {
                    let subject = Subject { source, name: outer, raw: None, named: false, unread };
                    search_and_explain(&self.text, worker, subject);
                }
                Err(error) => worker.output.fail(outer.bytes, &error),
            },
        }
    }

    /// The bytes around an archive are no file, so they get no count of 0 and no line from `-L`.
    fn search_outside(&self, worker: &mut Worker, source: Source, outer: Name) {
        let (config, output) = (self.text.config, &mut worker.output);
        let name = Name { shown: config.show_names.unwrap_or(true), ..outer };
        let reports_absence = matches!(
            config.format.report,
            Report::LineCount | Report::MatchCount | Report::FilesWithoutMatch
        );
        // An empty buffer is too small to be written before that line can be taken back.
        if reports_absence && !output.slot.write(&mut output.buffer, false) {
            return;
        }
        let (lines_before, had_trouble) =
            (output.summary.stats.lines, std::mem::take(&mut output.summary.trouble));
        self.text.search(worker, source, name, None, false, None);
        let output = &mut worker.output;
        if reports_absence && output.summary.stats.lines == lines_before && !output.summary.trouble
        {
            output.buffer.truncate(0);
        }
        output.summary.trouble |= had_trouble;
    }
}
