//! The library's sink, which copies each selected unit, and its consumer, which calls the caller.

use std::io;
use std::ops::ControlFlow;

use super::error::SearchError;
use super::hit::Hit;
use crate::sink::{
    Consumer, Detail, Event, Input, Matches, Needs, Notice, Out, Role, Sink, SinkFactory, Spans,
    StoredUnit, Unit,
};
use crate::sys;

pub struct Copies;

struct CopySink<'a> {
    name: &'a [u8],
}

impl SinkFactory for Copies {
    fn needs(&self) -> Needs {
        Needs {
            detail: Detail::Units,
            spans: Spans::All,
            line_numbers: true,
            offsets: true,
            binary_text: true,
            ..Needs::default()
        }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(CopySink { name: input.name })
    }
}

impl Sink for CopySink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        match StoredUnit::new(Role::Selected, unit, matches) {
            Ok(copy) => out.event(Event::Unit(self.name.to_vec(), Box::new(copy))),
            Err(error) => out.fail_input(error.into()),
        }
        out.may_pause();
    }
}

pub struct Caller<F> {
    pub take: F,
    /// Whether `take` has asked for no more.
    pub has_stopped: bool,
}

impl<F: FnMut(Result<Hit, SearchError>) -> ControlFlow<()> + Send> Consumer for Caller<F> {
    /// `Copies` writes no text.
    fn write(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn event(&mut self, event: Event) -> io::Result<()> {
        let path = |name| sys::os_string(name).into();
        let item = match event {
            Event::Unit(name, unit) => Ok(Hit { path: path(name), unit }),
            Event::Notice(name, Notice::Unreadable(source) | Notice::Unsearchable(source)) => {
                Err(SearchError::Input { path: path(name), source })
            }
            Event::Notice(..) | Event::FirstGroup(_) => return Ok(()),
        };
        self.has_stopped = self.has_stopped || (self.take)(item).is_break();
        if self.has_stopped { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
