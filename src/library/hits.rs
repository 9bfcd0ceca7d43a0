//! Runs a search on a thread of its own, and gives its hits to an iterator.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};

use super::builder::Search;
use super::cancel::CancelToken;
use super::error::SearchError;
use super::hit::Hit;

/// How many hits may wait for the iterator before the search does.
const MAX_WAITING: usize = 256;

/// The hits and errors of a search that is running. Dropping it ends the search.
#[derive(Debug)]
pub struct Hits {
    /// `None` only while this is dropped.
    results: Option<Receiver<Result<Hit, SearchError>>>,
    thread: Option<JoinHandle<()>>,
    abandoned: CancelToken,
    /// Whether a read may wait without end, so that the thread must not be waited for.
    may_block: bool,
}

impl Search {
    /// Starts the search, and returns its hits in order. A [`SearchError::Input`] takes its place
    /// among them, and any other error is the last item.
    pub fn hits(self) -> Result<Hits, SearchError> {
        let description = self.description()?;
        let is_special = |path: &std::path::PathBuf| {
            path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
        };
        let may_block = !self.readers.is_empty() || self.paths.iter().any(is_special);
        let ((sender, results), abandoned) = (mpsc::sync_channel(MAX_WAITING), CancelToken::new());
        let token = abandoned.clone();
        let search = move || {
            let send = |item| match sender.send(item) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
            if let Err(error) = self.run(&description, &|| token.is_cancelled(), send) {
                let _ = send(Err(error));
            }
        };
        let thread = thread::Builder::new().spawn(search).map_err(SearchError::System)?;
        Ok(Hits { results: Some(results), thread: Some(thread), abandoned, may_block })
    }
}

impl Iterator for Hits {
    type Item = Result<Hit, SearchError>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.results.as_ref()?.recv().ok();
        // A panic, as of a reader, must not look like the end of the hits.
        if let Some(Err(panic)) = self.thread.take_if(|_| next.is_none()).map(JoinHandle::join) {
            std::panic::resume_unwind(panic);
        }
        next
    }
}

impl Drop for Hits {
    fn drop(&mut self) {
        self.abandoned.cancel();
        self.results = None;
        if let Some(thread) = self.thread.take().filter(|_| !self.may_block) {
            let _ = thread.join();
        }
    }
}
