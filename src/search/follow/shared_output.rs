//! Lets several searches use one consumer, each for a whole chunk's output at a time.

use std::io;
use std::sync::{Mutex, PoisonError};

use crate::sink::{Buffer, Consumer, Event, Out};

pub type SharedConsumer<'a> = Mutex<&'a mut dyn Consumer>;

/// Holds one search's output until that is flushed.
pub struct HeldOutput<'s, 'a> {
    shared: &'s SharedConsumer<'a>,
    held: Buffer,
}

impl<'s, 'a> HeldOutput<'s, 'a> {
    pub fn new(shared: &'s SharedConsumer<'a>) -> Self {
        Self { shared, held: Buffer::default() }
    }

    fn hold(&mut self, write: impl FnOnce(&mut Out)) -> io::Result<()> {
        write(&mut Out::new(&mut self.held, &mut |_| true));
        Ok(())
    }
}

impl Consumer for HeldOutput<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.hold(|out| out.bytes(bytes))
    }

    fn event(&mut self, event: Event) -> io::Result<()> {
        self.hold(|out| out.event(event))
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut consumer = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        self.held.deliver(*consumer).and_then(|()| consumer.flush())
    }
}
