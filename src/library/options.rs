//! The choices that a `Search` takes.

/// How patterns are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// That of the `regex` crate and of `zg`. Look-around and back-references work too.
    #[default]
    Rust,
    /// Every character stands for itself, as under `grep -F`.
    Fixed,
    /// POSIX's basic regular expressions, as under `grep`.
    Basic,
    /// POSIX's extended regular expressions, as under `grep -E`.
    Extended,
    /// Perl's regular expressions, as under `grep -P`.
    Perl,
}

/// Whether the case of letters matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Case {
    /// It does.
    #[default]
    Sensitive,
    /// It does not.
    Insensitive,
    /// It does only if a pattern spells a capital letter.
    Smart,
}

/// What a hit is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Records {
    /// A line.
    #[default]
    Lines,
    /// A log entry: a line with a timestamp, and the lines after it that have none.
    Log,
    /// A paragraph, with the blank lines after it.
    Paragraphs,
}
