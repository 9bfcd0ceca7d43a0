//! What a search has to say about an input, besides what it found there.

use std::io;

#[derive(Debug)]
pub enum Notice {
    /// The file could not be opened or read.
    Unreadable(io::Error),
    /// The file's content could not be searched, or not all of it.
    Unsearchable(io::Error),
    /// Something about the file that is no error, such as a directory inside itself.
    Warning(String),
    /// Why the answer may not be the one that the user expects.
    Hint(String),
    /// A unit was selected, but it is binary.
    BinaryMatch,
}

impl Notice {
    /// Tells what the system says of a file from what is wrong with its content.
    pub fn of_error(error: io::Error) -> Self {
        match error.raw_os_error() {
            Some(_) => Self::Unreadable(error),
            None => Self::Unsearchable(error),
        }
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Self::Unreadable(_) | Self::Unsearchable(_))
    }
}
