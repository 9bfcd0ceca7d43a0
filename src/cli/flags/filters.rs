//! The flags that choose files as ripgrep does, which both commands have.

use std::ffi::OsString;
use std::path::PathBuf;

use super::capability::Capability::*;
use super::declaration::PatternNeed;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use super::output::ZG_REPORTS;
use crate::cli::values;

#[derive(Clone, Debug)]
pub enum TypeChoice {
    Only(String),
    Not(String),
}

#[derive(Clone, Debug)]
pub enum TypeEdit {
    Add(String),
    Clear(String),
}

/// A file that lists paths, by what ends each path.
#[derive(Clone, Debug)]
pub enum FileList {
    Lines(PathBuf),
    NulEnded(PathBuf),
}

flag_group! {
    heading: "Choosing files";
    pub struct FilterArgs {
        /// Search only the paths that match GLOB, or with !GLOB skip them; a later glob wins
        glob: Vec<OsString> = flag("glob", Second).zg_letter("g").zg_everyday()
            .value("GLOB", values::text).needs(&[Recursion]);
        /// The same as --glob, but ignoring case
        iglob: Vec<OsString> = flag("iglob", Second).value("GLOB", values::text)
            .needs(&[Recursion]);
        /// Ignore case in every --glob
        glob_case_insensitive: bool = flag("glob-case-insensitive", Second);
        /// Search only the files of TYPE, such as rust or py; may be repeated
        type_choices: Vec<TypeChoice> = flag("type", Second).zg_letter("t").zg_everyday()
            .value("TYPE", || values::string_as(TypeChoice::Only))
            .suggests(values::type_names).needs(&[Recursion]),
        /// Skip the files of TYPE; may be repeated
        or flag("type-not", Second).zg_letter("T")
            .value("TYPE", || values::string_as(TypeChoice::Not))
            .suggests(values::type_names).needs(&[Recursion]);
        /// Add a glob to a type with NAME:GLOB, or other types with NAME:include:TYPE,TYPE
        type_edits: Vec<TypeEdit> = flag("type-add", Second)
            .value("DEFINITION", || values::string_as(TypeEdit::Add)),
        /// Forget the globs that TYPE has so far
        or flag("type-clear", Second).value("TYPE", || values::string_as(TypeEdit::Clear))
            .suggests(values::type_names);
        /// Print each type with its globs, and do not search
        type_list: bool = flag("type-list", Second).zg_overrides(ZG_REPORTS);
        /// Go at most NUM levels into a directory
        max_depth: Option<usize> = flag("max-depth", Second).alias("maxdepth").zg_letter("d")
            .value("NUM", values::number).needs(&[Recursion]);
        /// In directories, skip the files that are larger than SIZE, such as 10M
        max_filesize: Option<u64> = flag("max-filesize", Second)
            .value("SIZE", || values::bytes.into()).needs(&[Recursion]);
        /// Do not enter a directory that is on another file system
        one_file_system: bool = flag("one-file-system", Second).needs(&[Recursion]);
        /// Print the files that would be searched; no pattern is given
        files: bool = flag("files", Second).zg_overrides(ZG_REPORTS)
            .pattern(PatternNeed::NotAnOperand);
        /// Also search the paths in FILE, which has one on each line; "-" is standard input
        lists: Vec<FileList> = flag("files-from", Second)
            .value("FILE", || values::path_as(FileList::Lines)),
        /// The same as --files-from, but a NUL ends each path
        or flag("files0-from", Second).value("FILE", || values::path_as(FileList::NulEnded));
        /// Search the files in this order; by default each directory is sorted by name
        sort: Option<values::Sort> = flag("sort", Second).value("KEY", values::sort_key);
        /// The same as --sort, but in reverse order
        sortr: Option<values::Sort> = flag("sortr", Second).value("KEY", values::sort_key)
            .overrides(&["sort"]);
    }
    shorthands {
        /// The same as --sort=path
        flag("sort-files", Second).zg_only().stands_for(&["sort=path"]);
        /// Undo an earlier --sort or --sortr
        flag("no-sort-files", Second).zg_only().undoes(&["sort", "sortr"]);
    }
}
