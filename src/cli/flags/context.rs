//! The flags that print the lines around a selected one.

use std::ffi::OsString;

use super::capability::Capability::{self, *};
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

const NEIGHBOURS: &[Capability] = &[Lines, WholeInput, SelectedUnits, WholeLines, Positions];

flag_group! {
    heading: "Context";
    pub struct ContextArgs {
        /// Print NUM lines after each selected line
        after_context: Option<usize> = flag("after-context", Gnu).letter("A")
            .value("NUM", || values::context.into()).needs(NEIGHBOURS);
        /// Print NUM lines before each selected line
        before_context: Option<usize> = flag("before-context", Gnu).letter("B")
            .value("NUM", || values::context.into()).needs(NEIGHBOURS);
        /// Print NUM lines before and after each selected line; -NUM does the same
        context: Option<usize> = flag("context", Gnu).letter("C").everyday()
            .zg_help("Print NUM lines before and after each selected line")
            .value("NUM", || values::context.into()).needs(NEIGHBOURS);
        /// Print all other lines too, as context
        passthru: bool = flag("passthru", Second).alias("passthrough")
            .overrides(&["after-context", "before-context", "context"]).needs(NEIGHBOURS);
        /// Print SEP between groups of lines, in place of "--"
        group_separator: Option<OsString> = flag("group-separator", Gnu).value("SEP", values::text);
        /// Print nothing between groups of lines
        no_group_separator: bool = flag("no-group-separator", Gnu).overrides(&["group-separator"]);
        /// The same as --group-separator, but SEP may have escapes such as \t and \x7F
        context_separator: Option<OsString> = flag("context-separator", Second).zg_only()
            .value("SEP", values::text).overrides(&["group-separator", "no-group-separator"]);
    }
    shorthands {
        /// The same as --no-group-separator
        flag("no-context-separator", Second).zg_only().stands_for(&["no-group-separator"]);
    }
}
