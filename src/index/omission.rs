//! Why a file was left out of the index.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    NotAFile,
    NoStamp,
    TimeInFuture,
    Changed,
    NeedsConversion,
    NotReadInFull,
}

impl fmt::Display for Omission {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotAFile => "it is not a whole regular file",
            Self::NoStamp => "its file system may not show when it changes",
            Self::TimeInFuture => "its time lies in the future",
            Self::Changed => "it changed while it was being read",
            Self::NeedsConversion => {
                "its format or its encoding is one that is always read in full"
            }
            Self::NotReadInFull => "it has holes, or could not be read to its end",
        })
    }
}
