//! The flags that choose what is printed before each line.

use std::ffi::OsString;

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

flag_group! {
    heading: "Before each line";
    pub struct PrefixArgs {
        /// Print the file's name, even if there is only one file
        with_filename: bool = flag("with-filename", Gnu).letter("H").needs(&[ResultsPerFile]);
        /// Never print the file's name
        no_filename: bool = flag("no-filename", Gnu).grep_letter("h").zg_letter("I")
            .overrides(&["with-filename"]);
        /// Print LABEL as the name of standard input
        label: Option<OsString> = flag("label", Gnu).value("LABEL", values::text);
        /// Print a NUL after each file name
        null: bool = flag("null", Gnu).grep_letter("Z").zg_letter("0")
            .needs(&[ResultsPerFile, RowPrefix]);
        /// Print each line's number
        line_number: bool = flag("line-number", Gnu).letter("n").grep_everyday()
            .needs(&[Lines, WholeInput, SelectedUnits, Positions, RowPrefix]);
        /// Print no line numbers, even on a terminal
        no_line_number: bool = flag("no-line-number", Second).zg_only().letter("N")
            .overrides(&["line-number"]);
        /// Print the line's number and the column of its first match, counted in bytes from 1
        column: bool = flag("column", First)
            .needs(&[Lines, WholeInput, SelectedUnits, Positions, RowPrefix, LineText]);
        /// Print no columns, even with --vimgrep
        no_column: bool = flag("no-column", Second).zg_only().overrides(&["column"]);
        /// Print the byte offset of the line, or with -o that of the match
        byte_offset: bool = flag("byte-offset", Gnu).letter("b")
            .needs(&[SelectedUnits, Positions, RowPrefix]);
        /// Print the byte offset of the line's first match, as @OFFSET
        offsets: bool = flag("offsets", First)
            .needs(&[SelectedUnits, Positions, RowPrefix, LineText]);
        /// Obsolete, as it is in GNU grep
        unix_byte_offsets: bool = flag("unix-byte-offsets", Gnu).grep_letter("u").hidden();
        /// Print a tab before the text, so that the lines are aligned
        initial_tab: bool = flag("initial-tab", Gnu).grep_letter("T")
            .needs(&[SelectedUnits, Positions, RowPrefix]);
        /// In a selected line, print SEP after the name and each number, in place of ":"
        field_match_separator: Option<OsString> = flag("field-match-separator", Second).zg_only()
            .value("SEP", values::text).needs(&[Rows]);
        /// In a line of context, print SEP after the name and each number, in place of "-"
        field_context_separator: Option<OsString> = flag("field-context-separator", Second)
            .zg_only().value("SEP", values::text).needs(&[Rows]);
        /// Print the single byte SEP in place of each "/" in a path
        path_separator: Option<OsString> = flag("path-separator", Second).zg_only()
            .value("SEP", values::text).needs(&[Rows]);
    }
}
