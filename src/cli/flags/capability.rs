//! The terms in which flags say what they cannot be used with.

/// Something that an ordinary search has. Two flags conflict if one needs a capability that the
/// other removes. Flags that each need and remove the same one are alternatives: at most one of
/// them may be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capability {
    /// There is a search at all.
    Search,
    /// Directories are searched. `zgrep` has this only if a flag asks for it.
    Recursion,

    /// Each input is read from its start, as a file of its own.
    WholeInput,
    /// Each input has an end, which the search comes to.
    FiniteInput,
    /// The input is text that is divided into lines.
    Lines,
    /// Patterns are text, with letters and a syntax.
    TextPatterns,
    /// Patterns may be regular expressions.
    RegularExpressions,
    /// Patterns are matched against the text as it is stored, line ends included.
    StoredText,
    /// A line has a start and an end, so each match is one stretch of it.
    LineEdges,
    /// The text has words.
    Words,
    /// The text is the bases of a sequence.
    Bases,
    /// No two matches overlap.
    DisjointMatches,

    /// The syntax of the patterns is still to be chosen.
    SyntaxChoice,
    /// The way to match, such as with errors or in rotation, is still to be chosen.
    MatchingChoice,
    /// Whether and how a match may differ from its pattern is still to be chosen.
    LikenessChoice,
    /// What is selected in place of a line is still to be chosen.
    UnitChoice,

    /// The search selects lines or records, and reports them or their number.
    SelectedUnits,
    /// Each file has its own results.
    ResultsPerFile,
    /// The results of one file all come before those of the next.
    InputOrder,
    /// The form of the output is still to be chosen. JSON, for one, has a fixed form.
    OutputChoice,
    /// A selected line is printed whole, so that other lines can stand around it.
    WholeLines,
    /// What is printed of a selected line is made from its text, and not from its fields.
    LineText,
    /// The output shows where each line is in its file.
    Positions,
    /// Numbers can be printed before each line.
    RowPrefix,
    /// Each match in a file is reported, with newlines around it as they are stored.
    EveryMatch,
    /// The output is ordinary rows of a prefix and a text, whose layout can be changed.
    Rows,
}
