//! Looks at the operands again and again, and starts a follower for each file that has new text.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::follower::Follower;
use super::watched::{self, Watched};
use super::watcher::{Watcher, provenance};
use crate::input::{Bookmark, GrowingFile};
use crate::sink::Notice;
use crate::sys::{FileKind, FileStatus};
use crate::walk::Directories;

const ROUND: Duration = Duration::from_millis(80);
/// A large tree is walked less often than each round, so that walking takes this share of the time.
const WALK_SHARE: u32 = 40;
/// A writer may go on with a renamed log until it is told to open the new one.
const LINGER: Duration = Duration::from_secs(300);
/// How many renamed files of one name are waited on.
const MAX_LINGERING: usize = 2;
/// How long a new file waits for the rest of the one that it replaces.
const HANDOVER: Duration = Duration::from_millis(300);

impl<'s> Watcher<'s, '_, '_> {
    /// Returns once nothing more can be selected.
    pub fn watch(&mut self) -> io::Result<()> {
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

    /// Notes where each file is and whether it has changed. Returns whether any text may yet come.
    fn walk_again(&mut self) -> io::Result<bool> {
        let inputs = &self.follower.description.inputs;
        let recurses = inputs.selection.directories == Directories::Recurse;
        let is_open_ended = |path: &PathBuf| {
            path.as_os_str() != "-"
                && FileStatus::at(path)
                    .map_or(true, |it| recurses && it.kind == FileKind::Directory)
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
            self.summary.add(watched::join(search)?);
        }
        Ok(())
    }
}
