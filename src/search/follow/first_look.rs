//! Finds where each file is followed from, and searches what it holds before that.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use super::follower::Follower;
use super::watcher::{Watcher, provenance};
use crate::input::{Bookmark, Raw};
use crate::search::shared::{Origin, Provenance};
use crate::sink::{Notice, SinkFactory};
use crate::sys::{self, FileKind, FileStatus};
use crate::walk::Entry;

impl Watcher<'_, '_, '_> {
    /// Marks the end of every file before any is searched, so that no line falls between the two.
    pub fn begin(&mut self, earlier: Option<&dyn SinkFactory>) -> io::Result<()> {
        let (mut present, mut pipes) = (Vec::new(), Vec::new());
        for entry in self.entries() {
            match self.identify(&entry)? {
                Some((path, origin, status)) if status.kind == FileKind::Regular => {
                    if let Err(error) = self.mark_end(&path, origin, &status) {
                        self.report(&path, Notice::of_error(error))?;
                    } else {
                        present.push((entry, status));
                    }
                }
                Some(_) => pipes.push(entry),
                None => {}
            }
        }
        for (entry, status) in present {
            self.search_present(entry, &status, earlier)?;
        }
        for entry in pipes {
            let follower = self.follower;
            let search = move || follower.follow_pipe(entry);
            self.pipes.push(thread::Builder::new().spawn_scoped(self.scope, search)?);
        }
        Ok(())
    }

    fn mark_end(&mut self, path: &Path, origin: Origin, status: &FileStatus) -> io::Result<()> {
        let file = if path.as_os_str() == "-" { sys::stdin()? } else { sys::open(path)? };
        let is_given_up = !self.opener.can_follow(&file, path)?;
        let bookmark = match is_given_up {
            true => Bookmark::at(&file, status.size)?,
            false => self.opener.end_of_whole_lines(&file, status.size)?,
        };
        let keeps_open = self.files.len() < self.max_open && !is_given_up;
        let watched = self.watched(path, origin, status);
        (watched.bookmark, watched.is_due, watched.is_given_up) = (bookmark, false, is_given_up);
        watched.file = keeps_open.then(|| Arc::new(file));
        Ok(())
    }

    fn search_present(
        &mut self,
        entry: Entry,
        status: &FileStatus,
        earlier: Option<&dyn SinkFactory>,
    ) -> io::Result<()> {
        let watched = &self.files[&status.id];
        let (name, end) = (watched.name.clone(), watched.bookmark.position);
        let summary = match earlier.map(|sinks| Follower { sinks, ..self.follower }) {
            _ if self.is_answered() => return Ok(()),
            None if watched.is_given_up && watched.origin == Origin::Named => {
                let hint = "a compressed file is not followed; --since and --last search it";
                return self.report(&name, Notice::Hint(hint.into()));
            }
            None => return Ok(()),
            Some(follower) if watched.is_given_up => follower.search_closed(entry)?,
            Some(follower) => match watched.open().and_then(|it| Raw::new(it.try_clone()?, None)) {
                Ok(raw) => {
                    let provenance = provenance(follower.description, &name, watched.origin);
                    let modified = Some(status.modified);
                    follower.search_before(&raw, end, Provenance { modified, ..provenance })?
                }
                Err(error) => return self.report(&name, Notice::of_error(error)),
            },
        };
        self.count(name, summary);
        Ok(())
    }
}
