//! The library's one error.

use std::fmt;

/// Why an engine's name or a set of patterns was refused.
///
/// ```
/// let error = zgrep::Searcher::new(zgrep::Engine::Kmp, [""]).unwrap_err();
/// assert_eq!(error.to_string(), "pattern 0 is empty");
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
}

impl Error {
    pub(super) fn new(message: String) -> Self {
        Self { message }
    }

    pub(super) fn too_large(cause: impl fmt::Display) -> Self {
        Self::new(format!("the patterns do not fit one automaton: {cause}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
