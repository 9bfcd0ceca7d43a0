//! The flags that choose files as GNU grep does.

use std::ffi::OsString;
use std::path::PathBuf;

use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;
use crate::walk::{Devices, Directories};

#[derive(Clone, Debug)]
pub enum NameRule {
    Include(OsString),
    Exclude(OsString),
    ExcludeFrom(PathBuf),
}

flag_group! {
    heading: "Choosing files";
    pub struct FileArgs {
        /// Search directories, or the current one if no file is named
        recursive: bool = flag("recursive", Gnu).grep_letter("r").grep_everyday().zg_hidden()
            .undoes(&["directories"]);
        /// Search directories as -r does, and follow all symbolic links
        dereference_recursive: bool = flag("dereference-recursive", Gnu).grep_letter("R")
            .zg_hidden().undoes(&["directories"]),
        /// Follow the symbolic links in directories
        or flag("follow", Second).zg_only().letter("L");
        /// Say what to do with a directory that is named
        directories: Option<Directories> = flag("directories", Gnu).grep_letter("d")
            .value("ACTION", values::directories);
        /// Say what to do with a device, a FIFO or a socket
        devices: Option<Devices> = flag("devices", Gnu).grep_letter("D")
            .value("ACTION", values::devices);
        /// Search only the files whose names match GLOB
        name_rules: Vec<NameRule> = flag("include", Gnu)
            .value("GLOB", || values::text_as(NameRule::Include)),
        /// Skip the files whose names match GLOB
        or flag("exclude", Gnu).value("GLOB", || values::text_as(NameRule::Exclude)),
        /// Skip the files whose names match one of the globs in FILE
        or flag("exclude-from", Gnu).value("FILE", || values::path_as(NameRule::ExcludeFrom));
        /// Skip the directories whose names match GLOB
        exclude_dir: Vec<OsString> = flag("exclude-dir", Gnu).value("GLOB", values::text);
        /// Skip .git, and the files that .gitignore and .ignore list
        gitignore: bool = flag("gitignore", First).zg_hidden();
    }
    shorthands {
        /// Undo an earlier -L
        flag("no-follow", Second).zg_only().undoes(&["follow", "dereference-recursive"]);
    }
}

impl FileArgs {
    /// What the flags say to do with a directory, if they say anything.
    pub fn directory_action(&self) -> Option<Directories> {
        let recurses = self.recursive || self.dereference_recursive;
        self.directories.or(recurses.then_some(Directories::Recurse))
    }
}
