//! What is known of all the inputs that are followed.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::Scope;

use super::follower::Follower;
use super::watched::{Search, Watched};
use crate::input::Opener;
use crate::search::description::Description;
use crate::search::shared::{Origin, Provenance};
use crate::search::summary::Summary;
use crate::sink::{Detail, Notice};
use crate::sys::{self, FileId, FileStatus, OsStrExt};
use crate::walk::{Entry, WalkOptions, walk};

pub struct Watcher<'s, 'e, 'a> {
    pub scope: &'s Scope<'s, 'e>,
    pub follower: Follower<'s, 'a>,
    pub opener: Opener<'s>,
    pub files: HashMap<FileId, Watched<'s>>,
    pub pipes: Vec<Search<'s>>,
    /// The names that have been complained of, and have not been read since.
    pub reported: HashSet<PathBuf>,
    /// How many units have been selected under each name, if there is a limit.
    pub selected: HashMap<PathBuf, u64>,
    /// How many files may be kept open while they are quiet.
    pub max_open: usize,
    pub files_seen: u64,
    pub summary: Summary,
}

impl<'s> Watcher<'s, '_, '_> {
    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<'s> {
        let inputs = &self.follower.description.inputs;
        walk(&inputs.operands, &inputs.selection, WalkOptions::default())
    }

    /// Whether `-q` has its answer.
    pub fn is_answered(&self) -> bool {
        self.follower.sinks.needs().detail == Detail::AnyInput && self.summary.stats.units > 0
    }

    /// The path, origin and status of what is to be followed. What is wrong is said once.
    pub fn identify(&mut self, entry: &Entry) -> io::Result<Option<(PathBuf, Origin, FileStatus)>> {
        let (path, origin, status) = match entry {
            Entry::Stdin => {
                ("-".into(), Origin::Named, sys::stdin().and_then(|it| FileStatus::of(&it)))
            }
            Entry::File { path, named, .. } => {
                let origin = if *named { Origin::Named } else { Origin::Found };
                (path.clone(), origin, FileStatus::at(path))
            }
            Entry::Problem { path, error } => {
                let error = error.raw_os_error().map_or_else(
                    || io::Error::other(error.to_string()),
                    io::Error::from_raw_os_error,
                );
                return self.report(path, Notice::of_error(error)).map(|()| None);
            }
            Entry::Warning { path, text } => {
                return self.report(path, Notice::Warning(text.clone())).map(|()| None);
            }
        };
        let own_output = self.follower.description.inputs.own_output.map(|(id, _)| id);
        let error = match status {
            Ok(status) if Some(status.id) != own_output => return Ok(Some((path, origin, status))),
            _ if origin == Origin::Found => return Ok(None),
            Ok(_) => io::Error::other("input file is also the output"),
            // Rotation takes a name away for a moment.
            Err(_) if self.files.values().any(|watched| watched.name == path) => return Ok(None),
            Err(error) => error,
        };
        self.report(&path, Notice::Unreadable(error)).map(|()| None)
    }

    /// What is known of the file with this status, brought up to date.
    pub fn watched(
        &mut self,
        path: &Path,
        origin: Origin,
        status: &FileStatus,
    ) -> &mut Watched<'s> {
        let keeps_open = self.files.len() < self.max_open;
        let watched = self.files.entry(status.id).or_insert_with(|| {
            self.files_seen += 1;
            let is_same = |file: &File| FileStatus::of(file).is_ok_and(|it| it.id == status.id);
            let file = keeps_open.then(|| sys::open(path).ok()).flatten().filter(is_same);
            Watched {
                file: file.map(Arc::new),
                ..Watched::new(path.into(), origin, self.files_seen)
            }
        });
        watched.note(status);
        watched
    }

    /// How many more units may be selected under `name`.
    pub fn room(&self, name: &Path) -> u64 {
        self.follower.limit.saturating_sub(self.selected.get(name).copied().unwrap_or(0))
    }

    pub fn count(&mut self, name: PathBuf, summary: Summary) {
        if self.follower.limit != u64::MAX {
            *self.selected.entry(name).or_default() += summary.stats.units;
        }
        self.summary.add(summary);
    }

    pub fn report(&mut self, path: &Path, notice: Notice) -> io::Result<()> {
        if self.reported.insert(path.into()) {
            self.summary.add(self.follower.notify(path.as_bytes(), notice)?);
        }
        Ok(())
    }
}

/// For a file that is still being written.
pub fn provenance<'n>(
    description: &'n Description,
    path: &'n Path,
    origin: Origin,
) -> Provenance<'n> {
    let name =
        if path.as_os_str() == "-" { &description.inputs.stdin_name } else { path.as_bytes() };
    Provenance { name, origin, modified: None, decoding: None }
}
