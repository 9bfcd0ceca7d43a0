//! What can go wrong in a search.

use std::path::PathBuf;
use std::{fmt, io};

/// Why a search could not start or finish, or why one of its inputs could not be searched.
#[derive(Debug)]
#[non_exhaustive]
pub enum SearchError {
    /// A pattern is malformed or too large. The text says which, and why.
    Pattern(String),
    /// A test or the name of a field is malformed, or a list cannot be read. The text says which.
    Field(String),
    /// A time zone is unknown, or a format of timestamps is malformed. The text says which.
    Time(String),
    /// Neither a path nor a reader was given.
    NoInput,
    /// The time given to `until` is not later than the one given to `since`.
    EmptyRange,
    /// One input could not be searched, or not to its end. The hits before this error stand, and the
    /// other inputs are still searched.
    Input {
        /// The input's path, or the name of its reader.
        path: PathBuf,
        /// What the system said of it, or what is wrong with its content.
        source: io::Error,
    },
    /// The system refused what the whole search needs, such as a thread.
    System(io::Error),
    /// Its [`CancelToken`](super::CancelToken) has ended the search.
    Cancelled,
}

impl fmt::Display for SearchError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pattern(text) | Self::Field(text) | Self::Time(text) => formatter.write_str(text),
            Self::NoInput => formatter.write_str("the search has neither a path nor a reader"),
            Self::EmptyRange => formatter.write_str("the range of time ends before it starts"),
            Self::Input { path, source } => write!(formatter, "{}: {source}", path.display()),
            Self::System(source) => write!(formatter, "the search cannot run: {source}"),
            Self::Cancelled => formatter.write_str("the search was cancelled"),
        }
    }
}

impl std::error::Error for SearchError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Input { source, .. } | Self::System(source) => Some(source),
            _ => None,
        }
    }
}
