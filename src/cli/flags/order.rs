//! The flags that choose which of the selected lines are printed, in which order, and when.

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::{PatternNeed, flag};
use super::group::flag_group;
use crate::cli::values;

flag_group! {
    heading: "Logs: order and following";
    pub struct OrderArgs {
        /// Print the selected lines of all files in the order of their timestamps
        merge: bool = flag("merge", Third).zg_everyday().pattern(PatternNeed::Optional)
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, Positions, InputOrder])
            .removes(&[InputOrder]);
        /// Print only the last NUM selected lines of each file; with --merge, of all files together
        last: Option<u64> = flag("last", Third).value("NUM", values::large_number).zg_everyday()
            .pattern(PatternNeed::Optional).needs(&[Lines, SelectedUnits, Positions]);
        /// Follow the files as they grow, as tail -F does; it starts at their ends, unless --since or
        /// --last asks for earlier lines
        tail: bool = flag("tail", Third).everyday().pattern(PatternNeed::Optional)
            .needs(&[Lines, SelectedUnits, WholeInput, InputOrder])
            .removes(&[InputOrder, FiniteInput]);
    }
}
