//! What a sink asks of the search.

/// The default is a mere count of the selected units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub detail: Detail,
    pub spans: Spans,
    pub counting: Counting,
    pub inputs: Inputs,
    pub line_numbers: bool,
    pub offsets: bool,
    /// Whether each unit must come with its time.
    pub times: bool,
    /// Whether a match that spans lines must come in one unit. Otherwise each of its lines may be a
    /// unit of its own, which takes constant memory.
    pub whole_matches: bool,
    /// Whether binary text does no harm to the output, and so need not be held back.
    pub binary_text: bool,
    /// Whether the output for an input is more than the outputs for its parts one after another, as
    /// a count or a heading is. Shards then take whole files.
    pub whole_inputs: bool,
    /// Set if only this many selected units at the end of each input matter.
    pub last: Option<u64>,
}

/// How much a sink is told of what is selected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    /// Whether any input has a selected unit. The first one ends the search.
    AnyInput,
    /// Whether each input has one. The first one ends that input.
    EachInput,
    #[default]
    Count,
    /// Where the matches lie in their sequences.
    Sites,
    /// The matches, and nothing else of their lines.
    BareMatches,
    /// The matches, where their lines start, and this many characters on either side of each.
    Matches { around: usize },
    /// The whole text of each unit.
    Units,
}

/// Which matches of a unit a sink looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spans {
    #[default]
    None,
    First,
    All,
    /// All of them, with what the pattern's groups hold in each.
    Groups,
}

/// Whether matches are counted, besides the selected units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counting {
    #[default]
    Units,
    Matches,
    MatchesPerPattern,
}

/// Which inputs leave a trace in the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inputs {
    /// Those with a selected unit. An index lets the others go without a sink.
    #[default]
    Matching,
    /// All do, in the bytes and the time that their search took.
    Measured,
    /// All do, with a count of 0 or with their name.
    Listed,
    MeasuredAndListed,
}

impl Detail {
    /// Whether the sink is given units or matches, and not only an outcome.
    pub fn has_text(self) -> bool {
        !matches!(self, Self::AnyInput | Self::EachInput | Self::Count)
    }

    /// Whether one selected unit settles an input.
    pub fn is_settled_by_one(self) -> bool {
        matches!(self, Self::AnyInput | Self::EachInput)
    }

    /// Whether a long line may come in pieces, each with the matches in it.
    pub fn takes_pieces(self) -> bool {
        matches!(self, Self::Sites | Self::BareMatches | Self::Matches { .. })
    }
}

impl Inputs {
    pub fn are_measured(self) -> bool {
        matches!(self, Self::Measured | Self::MeasuredAndListed)
    }

    pub fn are_listed(self) -> bool {
        matches!(self, Self::Listed | Self::MeasuredAndListed)
    }

    pub fn and_measured(self) -> Self {
        if self.are_listed() { Self::MeasuredAndListed } else { Self::Measured }
    }
}
