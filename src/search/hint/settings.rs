//! What the hints must know of the search.

use super::motifs::MotifLetters;

#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// Whether it is UTF-8 beyond ASCII, and so cannot match text in another encoding.
    pub needs_utf8: bool,
    /// Whether composed and decomposed characters match each other already.
    pub normalizes: bool,
    /// Whether it may speak of the end of a line, where a CR would be in its way.
    pub has_line_end: bool,
    /// Whether the user has asked for binary files to be searched as they are.
    pub takes_bytes: bool,
    /// `None` unless it is searched for among the bases of sequences.
    pub motifs: Option<MotifLetters>,
}
