//! An input that another program is still writing.

use std::fs::File;
use std::time::Duration;

use crate::sys;

/// Lets the search choose between waiting for more text and going on with what it has.
pub trait Live: Sync {
    /// Whether a read would return without waiting, now or within `patience`.
    fn is_readable(&self, patience: Duration) -> bool;
}

/// A pipe, a socket or a terminal.
impl Live for File {
    fn is_readable(&self, patience: Duration) -> bool {
        sys::is_readable(self, patience)
    }
}
