//! Which names ignore files hide.
//!
//! `stack` holds the `rules` of the ignore files in force.
//! `repository`, `reftable` and `config` find the files that are not in the tree. `globs` holds the rules that
//! the command line gives, and `braces` expands them. Of the walk it imports only `wildcard`.
//!
//! The `ignore` crate reads some patterns otherwise than git does, and little of its configuration.
//! The `gix` crates agree with git, but try every rule on every name, and are slow to build.

mod braces;
mod config;
mod config_syntax;
mod files;
#[cfg(any(fuzzing, test))]
mod fuzz;
mod globs;
mod reftable;
mod repository;
mod rules;
mod stack;

pub use config::RuleScope;
#[cfg(any(fuzzing, test))]
pub use fuzz::ignore_rules;
pub use globs::Globs;
pub use stack::{IgnoreFiles, IgnoreStack, Precedence, RULE_SOURCES};
