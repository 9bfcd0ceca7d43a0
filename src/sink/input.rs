//! What a sink is told when an input begins, and when it ends.

use std::collections::HashMap;
use std::time::Duration;

use super::stored::StoredUnit;

#[derive(Clone, Copy, Debug, Default)]
pub struct Input<'a> {
    pub name: &'a [u8],
    /// Whether it is the one input that the user named, so that its name goes without saying.
    pub is_alone: bool,
    /// Its place in the order of the inputs. A later input has a greater one.
    pub rank: (u64, u64),
    /// The size of its text, if that is known beforehand.
    pub size: Option<u64>,
    pub shape: Shape,
    /// The length of the UTF-8 byte-order mark that its text starts with: 3 or 0.
    pub mark_len: u64,
    /// What stands between the stored bytes and the text, if anything does.
    pub decoding: Option<Decoding>,
    /// Its header, if it has been read as a table.
    pub header: Option<&'a StoredUnit>,
}

/// How the units of an input lie on its lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Lines,
    /// Each unit is a record, which may have several lines.
    Records,
    /// A selected unit is the lines that a match spans. A unit of context is one line.
    SpannedLines,
}

/// Why a text is not the bytes of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoding {
    Decompressed,
    Unarchived,
    Transcoded,
    Preprocessed,
    /// It comes from standard input, a pipe or a device.
    Streamed,
}

/// What came of one input.
#[derive(Debug, Default)]
pub struct Outcome {
    pub stats: Stats,
    pub end: End,
    /// The offset of the NUL that made the input binary.
    pub first_nul: Option<u64>,
    /// Under `Counting::MatchesPerPattern`, the matches by their pattern's index.
    pub per_pattern: HashMap<usize, u64>,
}

impl Outcome {
    pub fn with_stats(&self, stats: Stats) -> Self {
        Self { stats, per_pattern: self.per_pattern.clone(), ..*self }
    }
}

/// Why the search of an input ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    /// The text ended, or reading it failed on the way.
    #[default]
    OfText,
    /// The input could not be read at all.
    Unread,
    /// Enough units were selected.
    Limit,
    /// A unit was selected in the binary part of the input, and is not shown.
    BinaryMatch,
    /// The input is binary, and so counts as having no match.
    BinarySkipped,
    /// The rest of the input is binary and was left out. What was shown before that stands.
    BinaryCutShort,
    /// The sink, or whoever reads the output, wants no more.
    Closed,
}

/// The figures of one input, or of several.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    /// The selected units.
    pub units: u64,
    /// 0 unless the sink has asked for matches to be counted.
    pub matches: u64,
    pub bytes_searched: u64,
    /// 0 unless the sink has asked for inputs to be measured.
    pub elapsed: Duration,
}

impl std::ops::AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.units += other.units;
        self.matches += other.matches;
        self.bytes_searched += other.bytes_searched;
        self.elapsed += other.elapsed;
    }
}
