//! What the user has said about which units to select, besides the pattern.

use super::filter::Filter;

#[derive(Default)]
pub struct SelectRules {
    /// A unit that the pattern selects must also pass each of these, in this order.
    pub filters: Vec<Box<dyn Filter>>,
    pub limit: Limit,
    pub context: Context,
    pub binary: BinaryRule,
    pub empty_matches: EmptyMatches,
}

/// Which empty matches are shown and counted. None ever touches the match before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EmptyMatches {
    #[default]
    None,
    All,
    /// Not those inside a CRLF, nor at the end of a text whose last line has no terminator.
    WithinLines,
}

/// When an input is left before its end.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    /// `-m`.
    pub max_count: u64,
    pub last_context: LastContext,
    /// `--stop-on-nonmatch`.
    pub stops_at_gap: bool,
}

/// What a matching unit is if it stands in the context after the last one that `max_count` allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastContext {
    Context,
    Selected,
}

/// Which units are shown besides the selected ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Context {
    #[default]
    None,
    /// Even with none on either side, groups of units that are not adjacent are told apart.
    Around { before: usize, after: usize },
    /// `--passthru`.
    Everything,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BinaryRule {
    pub files: BinaryFiles,
    pub nuls: NulSearch,
}

/// What becomes of an input from where it shows to be binary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BinaryFiles {
    /// A notice says that it matches, in place of its lines.
    #[default]
    Summarise,
    /// No input is binary.
    Text,
    Skip,
    /// As `Summarise`, but the sink says so, and it does after any match. This is ripgrep's way.
    Note,
    /// `Note` for an operand. A file that recursion found is left where it shows to be binary.
    NoteNamed,
}

/// Which NULs make an input binary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NulSearch {
    #[default]
    Everywhere,
    /// Those in its first block, and in the lines that are printed.
    Sampled,
    /// None, if it is text but for them. A crash or `copytruncate` leaves runs of NULs in a log, and
    /// each such run just ends a line.
    UnlessText,
}

impl Default for Limit {
    fn default() -> Self {
        Self { max_count: u64::MAX, last_context: LastContext::Context, stops_at_gap: false }
    }
}

impl Context {
    /// How many units before and after each selected one are shown.
    pub fn reach(self) -> (usize, usize) {
        match self {
            Self::None => (0, 0),
            Self::Around { before, after } => (before, after),
            Self::Everything => (0, usize::MAX),
        }
    }
}

impl BinaryFiles {
    /// Whether it is the sink that says that an input is binary.
    pub fn is_noted(self) -> bool {
        matches!(self, Self::Note | Self::NoteNamed)
    }
}

impl SelectRules {
    /// Whether a line is judged and shown without regard to the lines that were searched before it.
    pub fn judge_lines_alone(&self) -> bool {
        self.limit.max_count == u64::MAX
            && !self.limit.stops_at_gap
            && self.context == Context::None
            && self.filters.iter().all(|filter| filter.allows_slices())
    }
}
