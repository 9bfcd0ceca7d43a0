//! The flags that choose the layout and the colours of the printed lines.

use std::ffi::OsString;

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values::{self, Colour};

flag_group! {
    heading: "Layout and colour";
    pub struct PresentationArgs {
        /// Print TEXT in place of each match, with $1 or ${name} for a group; no file is changed
        replace: Option<OsString> = flag("replace", Second).zg_letter("r").zg_everyday()
            .value("TEXT", values::text)
            .needs(&[
                Lines, LineEdges, StoredText, DisjointMatches, SelectedUnits, WholeLines, LineText,
            ]);
        /// With --replace, print a patch for git apply or patch -p1; no file is changed
        diff: bool = flag("diff", Third).requires(&["replace"])
            .needs(&[OutputChoice, WholeInput, InputOrder, ResultsPerFile, LineText])
            .removes(&[OutputChoice, Rows, RowPrefix, EveryMatch]);
        /// Print a line once for each of its matches, as FILE:LINE:COLUMN:text
        vimgrep: bool = flag("vimgrep", Second).needs(&[Rows, WholeInput, LineText]);
        /// Print a note in place of a line that is longer than NUM bytes
        max_columns: Option<usize> = flag("max-columns", Second).zg_letter("M")
            .value("NUM", values::number).needs(&[Rows]);
        /// With --max-columns, also print the start of each long line
        max_columns_preview: bool = flag("max-columns-preview", Second);
        /// Leave out the blanks at the start of each line
        trim: bool = flag("trim", Second).needs(&[Rows]);
        /// Print each file's name once, above its lines
        heading: bool = flag("heading", Second).needs(&[Rows, InputOrder]);
        /// Print the file's name before each line, even on a terminal
        no_heading: bool = flag("no-heading", Second).zg_only().overrides(&["heading"]);
        /// Leave out the line numbers and offsets that a terminal gets by default
        plain: bool = flag("plain", First).also_without_search()
            .zg_help("Leave out the headings and line numbers that a terminal gets by default");

        /// Say when to use colour; by default a terminal gets it
        color: Option<Colour> = flag("color", Gnu).alias("colour")
            .optional_value("WHEN", values::colour, "auto").zg_value("WHEN", values::colour_or_ansi)
            .value_in_any_case().also_without_search();
        /// Change a colour, as in match:fg:blue; SPEC is path, line, column, match or highlight,
        /// followed by :fg:COLOR, :bg:COLOR, :style:STYLE or :none
        colors: Vec<String> = flag("colors", Second).zg_only().value("SPEC", values::string);
        /// With colour, make file names into links; FORMAT is default, vscode, kitty, or a URL with
        /// {path} and {line}
        hyperlink_format: Option<String> = flag("hyperlink-format", Second)
            .value("FORMAT", values::string).needs(&[Rows]);
        /// Run PROGRAM to get the {host} of those links
        hostname_bin: Option<OsString> = flag("hostname-bin", Second)
            .value("PROGRAM", values::text);
    }
    shorthands {
        /// Print colours, headings and line numbers, even into a pipe
        flag("pretty", Second).zg_only().letter("p")
            .stands_for(&["color=always", "heading", "line-number"]);
    }
}
