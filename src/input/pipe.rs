//! Reads a busy pipe without holding up its writer.
//!
//! Linux locks a pipe while it copies bytes in or out, so the two programs would take turns. Moving
//! the pages to a pipe of our own takes no copy, and the writer goes on while we read them from there.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;

use super::os;

/// A pipe counts as busy once it has given this much.
const BUSY: usize = 4 << 20;

pub struct PipeInput {
    bytes_read: usize,
    own_pipe: Option<(PipeReader, PipeWriter)>,
}

impl PipeInput {
    pub fn new(pipe: &File) -> Self {
        os::grow_pipe(pipe.as_fd());
        Self { bytes_read: 0, own_pipe: None }
    }

    /// As `Read::read`: it takes no more from `pipe` than it returns.
    pub fn read(&mut self, mut pipe: &File, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some((reader, writer)) = &mut self.own_pipe {
            match os::splice(pipe.as_fd(), writer.as_fd(), buffer.len()) {
                Ok(count) => return reader.read_exact(&mut buffer[..count]).map(|()| count),
                // Nothing was moved, and a plain read reports any fault that is the pipe's.
                Err(_) => self.own_pipe = None,
            }
        }
        let count = pipe.read(buffer)?;
        if (self.bytes_read..self.bytes_read.saturating_add(count)).contains(&BUSY) {
            self.own_pipe = io::pipe().ok().inspect(|(reader, _)| os::grow_pipe(reader.as_fd()));
        }
        self.bytes_read = self.bytes_read.saturating_add(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::fd::OwnedFd;

    use super::*;

    #[test]
    fn a_busy_pipe_gives_every_byte_and_keeps_what_was_not_asked_for() {
        let mut rng = fastrand::Rng::with_seed(1);
        let sent: Vec<u8> = (0..2 * BUSY).map(|_| rng.u8(..)).collect();
        let (reader, mut writer) = io::pipe().unwrap();
        let (mut pipe, mut received) = (File::from(OwnedFd::from(reader)), Vec::new());
        let mut input = PipeInput::new(&pipe);
        std::thread::scope(|scope| {
            let sent = &sent;
            scope.spawn(move || writer.write_all(sent).unwrap());
            while received.len() < BUSY + BUSY / 2 {
                let mut buffer = vec![0; rng.usize(1..200_000)];
                let count = input.read(&pipe, &mut buffer).unwrap();
                received.extend(&buffer[..count]);
            }
            pipe.read_to_end(&mut received).unwrap();
        });
        assert_eq!(input.own_pipe.is_some(), cfg!(target_os = "linux"));
        assert_eq!(input.read(&pipe, &mut [0; 8]).unwrap(), 0);
        assert!(received == sent);
    }
}
