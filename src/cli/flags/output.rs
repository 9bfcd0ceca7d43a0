//! The flags that choose what is printed of the selected lines, and when to stop.

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

/// In `zg` only the last of these counts, as in ripgrep.
pub const ZG_REPORTS: &[&str] = &[
    "count",
    "count-matches",
    "files-with-matches",
    "files-without-match",
    "json",
    "files",
    "type-list",
];

flag_group! {
    heading: "What to print";
    pub struct OutputArgs {
        /// Print only the number of selected lines in each file
        count: bool = flag("count", Gnu).letter("c").everyday().zg_overrides(ZG_REPORTS)
            .needs(&[SelectedUnits, ResultsPerFile, OutputChoice, InputOrder]);
        /// Print only the number of matches in each file
        count_matches: bool = flag("count-matches", First)
            .overrides(&["count"]).zg_overrides(ZG_REPORTS)
            .needs(&[ResultsPerFile, OutputChoice, InputOrder]);
        /// Print only the number of matches of each pattern, in all files together
        count_per_pattern: bool = flag("count-per-pattern", First)
            .needs(&[SelectedUnits, InputOrder]).removes(&[SelectedUnits, ResultsPerFile, Rows]);
        /// Print only the names of the files that have a selected line
        files_with_matches: bool = flag("files-with-matches", Gnu).letter("l").everyday()
            .zg_overrides(ZG_REPORTS).needs(&[ResultsPerFile, OutputChoice, InputOrder]);
        /// Print only the names of the files that have no selected line
        files_without_match: bool = flag("files-without-match", Gnu).grep_letter("L")
            .overrides(&["files-with-matches"]).zg_overrides(ZG_REPORTS)
            .needs(&[ResultsPerFile, OutputChoice, InputOrder]);
        /// Also print the counts that are 0
        include_zero: bool = flag("include-zero", Second).zg_only();
        /// Print only the matches, each on a line of its own
        only_matching: bool = flag("only-matching", Gnu).letter("o").everyday()
            .needs(&[SelectedUnits, OutputChoice, LineText]);
        /// Print each match with N characters on either side, in place of its whole line
        excerpt: Option<usize> = flag("excerpt", First).value("N", values::number)
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, OutputChoice, LineText])
            .removes(&[WholeLines, Rows]);
        /// Print JSON Lines in ripgrep's format
        json: bool = flag("json", First).zg_overrides(ZG_REPORTS)
            .zg_outweighs(&[
                "only-matching", "vimgrep", "max-columns", "max-columns-preview", "trim", "heading",
                "hyperlink-format", "field-match-separator", "field-context-separator",
                "path-separator",
            ])
            .needs(&[Lines, LineEdges, SelectedUnits]).removes(&[OutputChoice, Rows]);
        /// Print nothing, and stop at the first selected line
        quiet: bool = flag("quiet", Gnu).alias("silent").letter("q");

        /// Stop reading each file after NUM selected lines
        max_count: Option<u64> = flag("max-count", Gnu).letter("m")
            .value("NUM", || values::max_count.into()).zg_value("NUM", values::large_number)
            .needs(&[SelectedUnits]);
        /// Stop reading each file at the first unselected line that follows a selected one
        stop_on_nonmatch: bool = flag("stop-on-nonmatch", Second).zg_overrides(&["multiline"])
            .needs(&[Lines, SelectedUnits, Positions]);
        /// Print no messages about missing or unreadable files
        no_messages: bool = flag("no-messages", Gnu).grep_letter("s");
        /// Write each line as soon as it is found
        line_buffered: bool = flag("line-buffered", Gnu).also_without_search();
        /// Write the output in large blocks, even to a terminal
        block_buffered: bool = flag("block-buffered", Second).zg_only()
            .overrides(&["line-buffered"]);
    }
    shorthands {
        /// Undo an earlier --line-buffered or --block-buffered
        flag("no-line-buffered", Second).zg_only().alias("no-block-buffered")
            .undoes(&["line-buffered", "block-buffered"]);
    }
}
