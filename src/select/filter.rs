//! The interface of a test that a unit must pass besides the pattern, such as a range of time.

use std::io;

use super::findings::Findings;
use super::time_question::TimeQuestion;
use crate::frame::{Chunk, Head};
use crate::matcher::{Hits, Matcher, Requirement, Unjudged};
use crate::sink::{Notice, StoredUnit};
use crate::sys::Timestamp;
use crate::time::{Stamp, TimeBounds};

/// Made once for a search.
pub trait Filter: Send + Sync {
    /// Learns what it must of one input. An error ends that input, and is reported with its name.
    /// `None` passes the input over in silence.
    fn open(&self, input: &FilteredInput) -> io::Result<Option<Box<dyn InputFilter>>>;

    /// What the text of every unit that passes contains, in any input. The index skips by it.
    fn requirement(&self) -> Requirement {
        Requirement::Nothing
    }

    /// What it asks about the time of each unit. The index skips by that too.
    fn time_question(&self) -> Option<&TimeQuestion> {
        None
    }

    /// Whether it gives the same answers if shards each search a slice of a file.
    fn allows_slices(&self) -> bool {
        false
    }

    /// What is left to say after the last input, a line each.
    fn closing_remarks(&self, _has_selected: bool) -> Vec<String> {
        Vec::new()
    }
}

/// What a filter is told of an input.
#[derive(Clone, Copy)]
pub struct FilteredInput<'a> {
    pub name: &'a [u8],
    /// The start of its text, even if only a later part is searched.
    pub head: &'a Head,
    /// `None` for a pipe.
    pub modified: Option<Timestamp>,
    /// Whether the user asked for this very input, and recursion did not just come across it.
    pub is_named: bool,
}

/// Whether a line, without its end, starts a log entry.
pub type StartsEntry = Box<dyn FnMut(&[u8]) -> bool + Send>;

/// A filter at work on one input. Each thread has a fork of its own, and gets whole units.
pub trait InputFilter: Send + Sync {
    /// Takes the place of `Matcher::scan` if the pattern matches everything. It lists whole units,
    /// and may leave out those that cannot pass. `None` leaves the scan to the matcher.
    fn scan(&mut self, _chunk: &Chunk, _hits: &mut Hits) -> Option<usize> {
        None
    }

    /// Drops the units that do not pass with `Findings::retain`, and may annotate the others.
    ///
    /// It is called for every stretch of a part in order, even one without a hit. `matcher` has the
    /// pattern's groups. After an error, the units from the one that it names on are dropped too.
    fn narrow(
        &mut self,
        chunk: &Chunk,
        findings: &mut Findings,
        matcher: &mut dyn Matcher,
    ) -> Result<(), Unjudged>;

    /// A filter that judges a line by the entry that it belongs to says here which lines start one.
    fn starts_entry(&self) -> Option<StartsEntry> {
        None
    }

    /// The next chunk does not follow the last one. `entry_line` is the last line before it that
    /// `starts_entry`, if there is one.
    fn begin_part(&mut self, _entry_line: Option<&[u8]>) {}

    /// The unit that names the fields of the others, if the input is a table.
    fn header(&self) -> Option<&StoredUnit> {
        None
    }

    /// The index has ruled out some of the text, which the filter will not see. In a search by time,
    /// it knows the bounds of that text's times, and some of its stamps.
    fn note_skipped(&mut self, _times: &TimeBounds, _some_stamps: &[Stamp]) {}

    /// What there is to say of the input, now that all forks have ended.
    fn finish(&self) -> Option<Notice> {
        None
    }

    fn fork(&self) -> Box<dyn InputFilter>;
}
