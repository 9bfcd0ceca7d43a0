//! Searches the members of an archive, and of the archives inside it.

use std::io;
use std::ops::ControlFlow;

use super::explain::search_and_explain;
use super::shared::{Origin, Provenance, Text, TextSearch, Worker};
use crate::decode::archive::{self, Member};
use crate::input::{Content, Opener};
use crate::sink::Decoding;
use crate::walk::{MemberFilter, Verdict};

const MAX_DEPTH: usize = 4;

/// The search of one archive.
#[derive(Clone, Copy)]
pub struct ArchiveSearch<'a> {
    text: TextSearch<'a>,
    opener: Opener<'a>,
    provenance: Provenance<'a>,
    members: MemberFilter<'a>,
    /// 1 for an archive that is inside no other.
    depth: usize,
}

impl<'a> ArchiveSearch<'a> {
    pub fn new(text: TextSearch<'a>, opener: Opener<'a>, provenance: Provenance<'a>) -> Self {
        let members = text.description.inputs.selection.members_of(provenance.name);
        let provenance = Provenance { decoding: Some(Decoding::Unarchived), ..provenance };
        Self { text, opener, provenance, members, depth: 1 }
    }

    pub fn search(&self, worker: &mut Worker, kind: archive::Kind, input: archive::Input) {
        let name = self.provenance.name;
        if self.depth > MAX_DEPTH {
            let cause = format!(
                "archives are nested deeper than the limit of {MAX_DEPTH}; unpack the outer one first"
            );
            return worker.batch.fail(name, io::Error::other(cause));
        }
        let outcome = archive::for_each_member(kind, input, self.opener.budget, &mut |member| {
            self.visit(worker, member);
            if worker.batch.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        outcome.unwrap_or_else(|error| worker.batch.fail(name, error));
    }

    fn visit(&self, worker: &mut Worker, member: Member) {
        let name_of = |path: &[u8]| [self.provenance.name, b"{", path, b"}"].concat();
        let is_included = |path| self.members.judge(path) == Verdict::Included;
        match member {
            Member::File { path, .. } if self.members.judge(path) == Verdict::Excluded => {}
            Member::File { path, contents } => {
                let name = &name_of(path);
                let provenance = Provenance { name, origin: Origin::Found, ..self.provenance };
                let inner =
                    ArchiveSearch { provenance, members: self.members.inside(path), ..*self };
                let content = contents.and_then(|stream| self.opener.open_member(stream, path));
                inner.search_content(worker, content, is_included(path));
            }
            Member::HardLink { path, target } if is_included(path) && !is_included(target) => {
                let target = String::from_utf8_lossy(target);
                let cause = format!(
                    "not searched: it is a hard link to {target}, which the filters leave out"
                );
                worker.batch.fail(&name_of(path), io::Error::other(cause));
            }
            Member::HardLink { .. } => {}
            Member::Outside(stream) => {
                let provenance = Provenance { origin: Origin::AroundArchive, ..self.provenance };
                let content = self.opener.open_member(stream, b"");
                let around = ArchiveSearch { provenance, ..*self };
                around.search_content(worker, content, is_included(provenance.name));
            }
        }
    }

    /// Text is searched only if it `is_included`, and an archive in any case.
    fn search_content(&self, worker: &mut Worker, content: io::Result<Content>, is_included: bool) {
        match content {
            Ok(Content::Archive(kind, input)) => {
                Self { depth: self.depth + 1, ..*self }.search(worker, kind, input);
            }
            Ok(Content::Text(source, unread)) if is_included => {
                let text = Text { source, provenance: self.provenance, raw: None };
                search_and_explain(&self.text, worker, text, unread);
            }
            Ok(Content::Text(..)) => {}
            Err(error) => worker.batch.fail(self.provenance.name, error),
        }
    }
}
