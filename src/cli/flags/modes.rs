//! The flags that choose another kind of search than for exact matches in lines.

use super::capability::Capability::*;
use super::declaration::PatternNeed;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

flag_group! {
    heading: "Other kinds of search";
    pub struct ModeArgs {
        /// Match fixed strings with up to K characters inserted, deleted or changed
        fuzzy: Option<usize> = flag("fuzzy", First).value("K", values::number)
            .needs(&[MatchingChoice, LikenessChoice, Lines, DisjointMatches])
            .removes(&[MatchingChoice, LikenessChoice]);
        /// Match fixed strings with up to K characters changed, and none inserted or deleted
        mismatches: Option<usize> = flag("mismatches", Third).value("K", values::number)
            .needs(&[LikenessChoice, Lines]).removes(&[LikenessChoice]);
        /// Search for bytes that are written in hexadecimal, ignoring lines, and print OFFSET:hex
        hex: bool = flag("hex", First).needs(&[Lines]).removes(&[Lines, TextPatterns, Rows]);
        /// Treat each line as a ring, so that a match may wrap from its end to its start
        circular: bool = flag("circular", First)
            .needs(&[MatchingChoice, Lines]).removes(&[MatchingChoice, LineEdges, Words, Rows]);
        /// Match any rotation of the pattern, such as cab for abc
        rotations: bool = flag("rotations", First)
            .needs(&[MatchingChoice, LikenessChoice, Lines])
            .removes(&[MatchingChoice, LikenessChoice]);
        /// Search a grid of letters in 4 or 8 directions, and print ROW:COLUMN:DIRECTION:text
        grid: Option<usize> = flag("grid", First)
            .optional_value("DIRECTIONS", values::directions, "8")
            .needs(&[Lines]).removes(&[Lines, SelectedUnits, Rows]);
        /// Do not search, but print the prefix function, Z-array and more of each operand, or of
        /// each line of standard input
        analyze: bool = flag("analyze", First).removes(&[Search]).also_without_search()
            .pattern(PatternNeed::NotAnOperand);
    }
}
