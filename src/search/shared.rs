//! What the steps of a search pass to one another.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::batch::Batch;
use super::description::Description;
use crate::budget::Budget;
use crate::input::{Chunking, Raw, Source};
use crate::select::{Plan, Scanner};
use crate::sink::{Decoding, SinkFactory};
use crate::sys::Timestamp;

/// What one thread changes as it searches a batch of inputs.
pub struct Worker<'a, 'o> {
    pub scanner: Scanner<'a>,
    pub batch: Batch<'a, 'o>,
}

/// What is the same for every text.
#[derive(Clone, Copy)]
pub struct TextSearch<'a> {
    pub description: &'a Description,
    pub plan: &'a Plan<'a>,
    pub chunking: Chunking,
    pub sinks: &'a dyn SinkFactory,
    pub budget: &'a Arc<Budget>,
    pub meter: Option<&'a AtomicU64>,
}

/// What is known of an input apart from its bytes.
#[derive(Clone, Copy)]
pub struct Provenance<'a> {
    pub name: &'a [u8],
    pub origin: Origin,
    /// When its file last changed. `None` for a pipe.
    pub modified: Option<Timestamp>,
    /// What has stood between the file and the bytes that are opened, if anything has.
    pub decoding: Option<Decoding>,
}

/// How an input came to be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user asked for this very input.
    Named,
    /// Recursion came across it, or it is a member of an archive.
    Found,
    /// It is the bytes before or after an archive. They are no file, and get no count of 0.
    AroundArchive,
}

/// A text that has been opened.
pub struct Text<'a, 's> {
    pub source: Source<'s>,
    pub provenance: Provenance<'a>,
    /// The file that holds this text and nothing else, if there is one.
    pub raw: Option<&'s Raw<'s>>,
}
