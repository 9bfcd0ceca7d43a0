//! The flag that turns the index on or manages it.

use clap::ValueEnum;

use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum IndexAction {
    Search,
    Build,
    Status,
    Clear,
}

flag_group! {
    heading: "Engines and speed";
    pub struct IndexArgs {
        /// Keep an index, so that later searches skip what cannot match; --index=build only builds
        /// it, --index=status lists what is indexed, and --index=clear deletes all indexes
        index: Option<IndexAction> = flag("index", Second).everyday()
            .optional_value("ACTION", values::choice::<IndexAction>, "search");
    }
}

impl IndexArgs {
    /// Whether the index is managed and nothing is searched, so that all operands are files.
    pub fn is_command(&self) -> bool {
        self.index.is_some_and(|action| action != IndexAction::Search)
    }
}
