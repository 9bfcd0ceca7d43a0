//! Searches the members of an archive, and of the archives inside it.

use std::io;
use std::ops::ControlFlow;

use super::text::{TextSearch, Worker};
use crate::input::{Content, Opener, archive};
use crate::output::Name;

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
        let (config, names) = (self.text.config, &self.text.config.selection.names);
        let outcome = archive::for_each_member(kind, input, &mut |path, member| {
            if names.excludes(path) || names.excludes_parent(path) {
                return ControlFlow::Continue(());
            }
            let bytes = &[outer.bytes, b"{", path, b"}"].concat();
            let name = Name { bytes, shown: config.show_names.unwrap_or(true) };
            match member.and_then(|stream| self.opener.open_stream(stream, None)) {
                Ok(Content::Archive(kind, input)) => {
                    self.search(worker, kind, input, name, depth + 1)
                }
                Ok(Content::Text(source)) if names.admits_member(path) => {
                    self.text.search(worker, source, name, None, None);
                }
                Ok(Content::Text(_)) => {}
                Err(error) => worker.output.fail(bytes, &error),
            }
            if worker.output.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Err(error) = outcome {
            worker.output.fail(outer.bytes, &error);
        }
    }
}
