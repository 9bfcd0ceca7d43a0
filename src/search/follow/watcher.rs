//! Looks at the operands in rounds, and starts a follower for each input that has new text.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::follower::Follower;
use super::watched::{Search, Watched};
use crate::budget::{Budget, DecoderBudget};
use crate::input::{Bookmark, GrowingFile, Opener, Pool, Raw};
use crate::search::description::Description;
use crate::search::shared::{Origin, Provenance};
use crate::search::summary::Summary;
use crate::sink::{Consumer, Detail, Notice, SinkFactory};
use crate::sys::{self, FileId, FileKind, FileStatus, OsStrExt, Resource};
use crate::walk::{Entry, WalkOptions, walk};

const ROUND: Duration = Duration::from_millis(80);
/// A large tree is walked less often than each round, so that walking takes this share of the time.
const WALK_SHARE: u32 = 40;
/// A writer may go on with a renamed log until it is told to open the new one.
const LINGER: Duration = Duration::from_secs(300);
/// How many renamed files of one name are waited on.
const MAX_LINGERING: usize = 2;
/// How long a new file waits for the rest of the one that it replaces.
const HANDOVER: Duration = Duration::from_millis(300);

struct Watcher<'s, 'e, 'a> {
    scope: &'s Scope<'s, 'e>,
    follower: Follower<'s, 'a>,
    opener: Opener<'s>,
    files: HashMap<FileId, Watched<'s>>,
    pipes: Vec<Search<'s>>,
    /// The names that have been complained of, and have not been read since.
    reported: HashSet<PathBuf>,
    /// How many units have been selected under each name, if there is a limit.
    selected: HashMap<PathBuf, u64>,
    /// How many files may be kept open while they are quiet.
    max_open: usize,
    files_seen: u64,
    summary: Summary,
}

/// Gives `sinks` what the inputs gain. First `earlier`, if there is one, gets what they hold now.
///
/// It ends when nothing more can be selected, or the consumer fails. A thread may then still be waiting
/// for a pipe, and cannot be joined, so `finish` must end the process.
pub fn follow(
    description: &Description,
    earlier: Option<&dyn SinkFactory>,
    sinks: &dyn SinkFactory,
    consumer: &mut dyn Consumer,
    finish: impl FnOnce(io::Result<Summary>) -> Infallible,
) -> ! {
    let (consumer, plan) = (&Mutex::new(consumer), description.plan(sinks.needs()));
    let (pool, budget) = (&Pool::default(), &DecoderBudget::new(&Budget::new(Some(1)), 0, 1));
    let (reading, chunking) = (&description.reading, description.chunking(&plan));
    match thread::scope(|scope| {
        let mut watcher = Watcher {
            scope,
            follower: Follower { description, sinks, consumer, limit: plan.limit },
            opener: Opener { reading, chunking, pool, budget },
            files: HashMap::new(),
            pipes: Vec::new(),
            reported: HashSet::new(),
            selected: HashMap::new(),
            max_open: (sys::limit(Resource::Descriptors) / 2).min(1 << 16) as usize,
            files_seen: 0,
            summary: Summary::default(),
        };
        let outcome = watcher.begin(earlier).and_then(|()| watcher.watch());
        finish(outcome.map(|()| std::mem::take(&mut watcher.summary)))
    }) {}
}

impl<'s> Watcher<'s, '_, '_> {
    fn entries(&self) -> impl Iterator<Item = Entry> + use<'s> {
        let inputs = &self.follower.description.inputs;
        walk(&inputs.operands, &inputs.selection, WalkOptions::default())
    }

    /// Marks the end of every file before any is searched, so that no line falls between the two.
    fn begin(&mut self, earlier: Option<&dyn SinkFactory>) -> io::Result<()> {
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

    fn watch(&mut self) -> io::Result<()> {
        let (mut next_walk, mut may_gain) = (Instant::now(), true);
        loop {
            self.join_followers()?;
            if Instant::now() >= next_walk {
                let started = Instant::now();
                may_gain = self.walk_again()?;
                next_walk = started + started.elapsed() * WALK_SHARE;
            }
            if self.is_answered() || !may_gain && self.pipes.is_empty() {
                return Ok(());
            }
            self.start_followers()?;
            thread::sleep(ROUND);
        }
    }

    /// Whether `-q` has its answer.
    fn is_answered(&self) -> bool {
        self.follower.sinks.needs().detail == Detail::AnyInput && self.summary.stats.units > 0
    }

    /// Notes where each file is and whether it has changed. Returns whether any text may yet come.
    fn walk_again(&mut self) -> io::Result<bool> {
        let inputs = &self.follower.description.inputs;
        let is_open_ended = |path: &PathBuf| {
            path.as_os_str() != "-"
                && FileStatus::at(path).map_or(true, |it| it.kind == FileKind::Directory)
        };
        let mut may_gain =
            inputs.are_the_working_directory() || inputs.operands.iter().any(is_open_ended);
        let mut found = HashSet::new();
        for entry in self.entries() {
            let is_regular = |(.., status): &(_, _, FileStatus)| status.kind == FileKind::Regular;
            if let Some((path, origin, status)) = self.identify(&entry)?.filter(is_regular) {
                let has_room = self.room(&path) > 0;
                let watched = self.watched(&path, origin, &status);
                may_gain |= has_room && !watched.is_given_up;
                // Of the names of a file with several links, it keeps the one that it had.
                if found.insert(status.id) || watched.name == path {
                    watched.path = Some(path);
                }
            }
        }
        for (_, watched) in self.files.iter_mut().filter(|(id, _)| !found.contains(id)) {
            watched.path = None;
            let status = watched.file.as_ref().and_then(|file| FileStatus::of(file).ok());
            status.iter().for_each(|status| watched.note(status));
        }
        self.release_renamed();
        Ok(may_gain)
    }

    /// The path, origin and status of what is to be followed. What is wrong is said once.
    fn identify(&mut self, entry: &Entry) -> io::Result<Option<(PathBuf, Origin, FileStatus)>> {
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
    fn watched(&mut self, path: &Path, origin: Origin, status: &FileStatus) -> &mut Watched<'s> {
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

    /// Closes the renamed files that no more is expected of, and forgets those that are out of sight.
    fn release_renamed(&mut self) {
        let is_lingering = |it: &&mut Watched| it.is_renamed() && it.file.is_some();
        let mut lingering: Vec<_> = self.files.values_mut().filter(is_lingering).collect();
        lingering.sort_by(|a, b| (&a.name, b.changed).cmp(&(&b.name, a.changed)));
        for of_one_name in lingering.chunk_by_mut(|a, b| a.name == b.name) {
            for (nth, watched) in of_one_name.iter_mut().enumerate() {
                match &watched.follower {
                    _ if nth < MAX_LINGERING && watched.changed.elapsed() < LINGER => {}
                    Some((growing, _)) => growing.release(),
                    None => _ = watched.file.take_if(|_| !watched.is_due),
                }
            }
        }
        self.files.retain(|_, watched| watched.path.is_some() || watched.file.is_some());
    }

    fn start_followers(&mut self) -> io::Result<()> {
        let is_due = |(_, it): &(_, &Watched)| it.is_due && it.follower.is_none();
        let mut due: Vec<_> =
            self.files.iter().filter(is_due).map(|(&id, it)| (it.number, id)).collect();
        due.sort_by_key(|&(number, _)| number);
        for (_, id) in due {
            let watched = &self.files[&id];
            let must_wait_for = |older: &Watched| {
                older.name == watched.name && older.number < watched.number && !older.is_caught_up()
            };
            let is_new = watched.bookmark.position == 0 && watched.changed.elapsed() < HANDOVER;
            if is_new && self.files.values().any(must_wait_for) {
                continue;
            }
            let mut watched = self.files.remove(&id).expect("the file is watched");
            watched.is_due = false;
            let (outcome, name) = (self.start_follower(&mut watched), watched.name.clone());
            self.files.insert(id, watched);
            match outcome {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    self.report(&name, Notice::of_error(error))?;
                }
                _ => _ = self.reported.remove(&name),
            }
        }
        Ok(())
    }

    fn start_follower(&self, watched: &mut Watched<'s>) -> io::Result<()> {
        let file = watched.open()?;
        if watched.is_given_up && !watched.bookmark.fits(&file)? {
            watched.start_again();
        }
        let (name, origin, limit) =
            (watched.name.clone(), watched.origin, self.room(&watched.name));
        let is_unread = watched.bookmark.position == 0;
        if watched.is_given_up || limit == 0 || is_unread && watched.seen.0 == 0 {
            return Ok(());
        } else if is_unread && !self.opener.can_follow(&file, &name)? {
            watched.bookmark = Bookmark::at(&file, watched.seen.0)?;
            (watched.is_given_up, watched.file) = (true, None);
            return Ok(());
        } else if is_unread && self.files.values().any(|log| log.is_original_of(watched, &file)) {
            return Ok(());
        }
        watched.file = Some(Arc::clone(&file));
        let growing = Arc::new(GrowingFile::new(file, name.clone(), watched.bookmark.clone()));
        let (follower, followed) = (Follower { limit, ..self.follower }, Arc::clone(&growing));
        let search = move || {
            follower.follow_file(&followed, provenance(follower.description, &name, origin))
        };
        watched.follower =
            Some((growing, thread::Builder::new().spawn_scoped(self.scope, search)?));
        Ok(())
    }

    fn join_followers(&mut self) -> io::Result<()> {
        let join = |watched: &mut Watched| Some((watched.join_follower()?, watched.name.clone()));
        for (summary, name) in self.files.values_mut().filter_map(join).collect::<Vec<_>>() {
            self.count(name, summary?);
        }
        for search in self.pipes.extract_if(.., |search| search.is_finished()) {
            self.summary
                .add(search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(())
    }

    /// How many more units may be selected under `name`.
    fn room(&self, name: &Path) -> u64 {
        self.follower.limit.saturating_sub(self.selected.get(name).copied().unwrap_or(0))
    }

    fn count(&mut self, name: PathBuf, summary: Summary) {
        if self.follower.limit != u64::MAX {
            *self.selected.entry(name).or_default() += summary.stats.units;
        }
        self.summary.add(summary);
    }

    fn report(&mut self, path: &Path, notice: Notice) -> io::Result<()> {
        if self.reported.insert(path.into()) {
            self.summary.add(self.follower.notify(path.as_bytes(), notice)?);
        }
        Ok(())
    }
}

/// For a file that is still being written.
fn provenance<'n>(description: &'n Description, path: &'n Path, origin: Origin) -> Provenance<'n> {
    let name =
        if path.as_os_str() == "-" { &description.inputs.stdin_name } else { path.as_bytes() };
    Provenance { name, origin, modified: None, decoding: None }
}
