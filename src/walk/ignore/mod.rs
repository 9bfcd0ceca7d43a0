//! Which names ignore files hide.
//!
//! `stack` holds the `rules` of the ignore files in force.
//! `repository` and `config` find the files that are not in the tree. `globs` holds the rules that
//! the command line gives, and `braces` expands them. Imports only the walk's `directory` and `os`.
//!
//! The `ignore` crate reads some patterns otherwise than git does, and little of its configuration.
//! The `gix` crates agree with git, but try every rule on every name, and are slow to build.

mod braces;
mod config;
mod config_syntax;
mod files;
mod globs;
mod repository;
mod rules;
mod stack;

pub use globs::Globs;
pub use stack::{IgnoreFiles, IgnoreStack, Precedence};
