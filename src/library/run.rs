//! Runs a search, and gives its hits to a closure.

use std::ops::ControlFlow;

use super::builder::Search;
use super::deliver::{Caller, Copies, copy_as_event};
use super::encoded::write_hit;
use super::error::SearchError;
use super::hit::Hit;
use crate::search::{self, Controls, Description};
use crate::sink::{Last, Merge, SinkFactory};

impl Search {
    /// Runs the search, and gives `take` each hit and each [`SearchError::Input`] in order, until it
    /// breaks. `take` is called from any of the search's threads, but never from two at once.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let search = zgrep::Search::new().pattern("b+").reader("text", &b"a\nabba\nb\n"[..]);
    /// let mut first = None;
    /// search.for_each(|hit| {
    ///     first = hit.ok();
    ///     ControlFlow::Break(())
    /// })?;
    /// let first = first.unwrap();
    /// assert_eq!((first.text(), first.offset()), (&b"abba"[..], 2));
    /// assert_eq!(first.spans()[0], 1..3);
    /// # Ok::<(), zgrep::SearchError>(())
    /// ```
    pub fn for_each(
        self,
        take: impl FnMut(Result<Hit, SearchError>) -> ControlFlow<()> + Send,
    ) -> Result<(), SearchError> {
        let description = self.description()?;
        self.run(&description, &|| false, take)
    }

    /// `is_abandoned` ends the search as the token does.
    pub(super) fn run(
        self,
        description: &Description,
        is_abandoned: &(dyn Fn() -> bool + Sync),
        take: impl FnMut(Result<Hit, SearchError>) -> ControlFlow<()> + Send,
    ) -> Result<(), SearchError> {
        let (token, mut caller) = (&self.cancel_token, Caller::new(take));
        let is_cancelled = || token.is_cancelled() || is_abandoned();
        let controls = Controls { meter: None, is_cancelled: Some(&is_cancelled) };
        let copy = if self.merge { write_hit } else { copy_as_event };
        let copies = Box::new(Copies { needs: self.needs(), copy });
        let sinks: Box<dyn SinkFactory> = match self.last.filter(|&count| count > 0) {
            last if self.merge => Box::new(Merge::new(copies, last, 0, Vec::new())),
            Some(count) => Box::new(Last { inner: copies, count, before: None }),
            None => copies,
        };
        let outcome = search::run(description, self.readers, &*sinks, &mut caller, controls);
        description.index.iter().for_each(|cache| _ = cache.finish());
        match outcome {
            _ if caller.has_stopped => Ok(()),
            _ if token.is_cancelled() => Err(SearchError::Cancelled),
            outcome => outcome.map(drop).map_err(SearchError::System),
        }
    }
}
