//! The library's sink, which copies each selected unit, and its consumer, which calls the caller.

use std::io;
use std::ops::ControlFlow;

use super::encoded::take_hit;
use super::error::SearchError;
use super::hit::Hit;
use crate::sink::{
    Consumer, Event, Input, Matches, Needs, Notice, Out, Role, Sink, SinkFactory, StoredUnit, Unit,
};
use crate::sys;

/// Puts a unit of the named input into the output, in a form that `Caller` takes.
type CopyUnit = fn(&mut Out, &[u8], &Unit, &mut Matches);

pub struct Copies {
    pub needs: Needs,
    pub copy: CopyUnit,
}

struct CopySink<'a> {
    name: &'a [u8],
    copy: CopyUnit,
}

impl SinkFactory for Copies {
    fn needs(&self) -> Needs {
        self.needs
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(CopySink { name: input.name, copy: self.copy })
    }
}

impl Sink for CopySink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        (self.copy)(out, self.name, unit, matches);
    }
}

/// The way for hits that need no sorting.
pub fn copy_as_event(out: &mut Out, name: &[u8], unit: &Unit, matches: &mut Matches) {
    match StoredUnit::new(Role::Selected, unit, matches) {
        Ok(copy) => out.event(Event::Unit(name.to_vec(), Box::new(copy))),
        Err(error) => out.fail_input(error.into()),
    }
    out.may_pause();
}

pub struct Caller<F> {
    take: F,
    /// Whether `take` has asked for no more.
    pub has_stopped: bool,
    /// The start of an encoded hit.
    unread: Vec<u8>,
}

impl<F: FnMut(Result<Hit, SearchError>) -> ControlFlow<()> + Send> Caller<F> {
    pub fn new(take: F) -> Self {
        Self { take, has_stopped: false, unread: Vec::new() }
    }

    fn give(&mut self, item: Result<Hit, SearchError>) -> io::Result<()> {
        self.has_stopped = self.has_stopped || (self.take)(item).is_break();
        if self.has_stopped { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }
}

impl<F: FnMut(Result<Hit, SearchError>) -> ControlFlow<()> + Send> Consumer for Caller<F> {
    /// Only a merge writes bytes.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut unread = std::mem::take(&mut self.unread);
        unread.extend_from_slice(bytes);
        let mut rest = &unread[..];
        while let Some(hit) = take_hit(&mut rest) {
            self.give(Ok(hit))?;
        }
        unread.drain(..unread.len() - rest.len());
        self.unread = unread;
        Ok(())
    }

    fn event(&mut self, event: Event) -> io::Result<()> {
        let path = |name| sys::os_string(name).into();
        let item = match event {
            Event::Unit(name, unit) => Ok(Hit::new(path(name), *unit)),
            Event::Notice(name, Notice::Unreadable(source) | Notice::Unsearchable(source)) => {
                Err(SearchError::Input { path: path(name), source })
            }
            Event::Notice(..) | Event::FirstGroup(_) => return Ok(()),
        };
        self.give(item)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
