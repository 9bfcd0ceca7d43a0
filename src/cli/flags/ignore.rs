//! The flags that say which files `zg` skips of its own accord.

use std::path::PathBuf;

use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

flag_group! {
    heading: "Hidden and ignored files";
    pub struct IgnoreArgs {
        /// Also search hidden files and directories
        hidden: bool = flag("hidden", Second).zg_only().letter(".");
        /// Also follow the ignore rules in FILE; the rules in the tree take precedence
        ignore_file: Vec<PathBuf> = flag("ignore-file", Second).zg_only()
            .value("FILE", values::path);
        /// Match the rules of ignore files without regard to case
        ignore_file_case_insensitive: bool = flag("ignore-file-case-insensitive", Second).zg_only();
        /// Do not read .ignore and .rgignore
        no_ignore_dot: bool = flag("no-ignore-dot", Second).zg_only();
        /// Do not read .git/info/exclude
        no_ignore_exclude: bool = flag("no-ignore-exclude", Second).zg_only();
        /// Do not read the files that --ignore-file names
        no_ignore_files: bool = flag("no-ignore-files", Second).zg_only();
        /// Do not read the file that git's core.excludesFile names
        no_ignore_global: bool = flag("no-ignore-global", Second).zg_only();
        /// Do not read the ignore files in the directories above those that are searched
        no_ignore_parent: bool = flag("no-ignore-parent", Second).zg_only();
        /// Do not read any of git's ignore files
        no_ignore_vcs: bool = flag("no-ignore-vcs", Second).zg_only();
        /// Follow git's ignore files even outside a repository
        no_require_git: bool = flag("no-require-git", Second).zg_only();
        /// Print no messages about malformed ignore files
        no_ignore_messages: bool = flag("no-ignore-messages", Second).zg_only();
    }
    shorthands {
        /// Also search ignored files, with -uu hidden ones, with -uuu binary ones
        flag("unrestricted", Second).zg_only().letter("u").everyday()
            .steps(&["no-ignore", "hidden", "binary"]);
        /// Do not read any ignore file, except those that --ignore-file names
        flag("no-ignore", Second).zg_only().stands_for(&[
            "no-ignore-dot", "no-ignore-exclude", "no-ignore-global", "no-ignore-parent",
            "no-ignore-vcs",
        ]);
    }
}
