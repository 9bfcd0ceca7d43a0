//! `--gitignore`: which names git's rules hide.
//!
//! `stack` holds the `rules` of the ignore files in force, whose patterns `wildmatch` matches.
//! `repository` and `config` find the files that are not in the tree. Imports only the walk's
//! `directory` and `os`.
//!
//! The `ignore` crate reads some patterns otherwise than git does, and little of its configuration.
//! The `gix` crates agree with git, but try every rule on every name, and are slow to build.

mod config;
mod config_syntax;
mod files;
mod repository;
mod rules;
mod stack;
mod wildmatch;

pub use stack::IgnoreStack;
