//! The flags that choose files as ripgrep does, which both commands have.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::{Error, Result, anyhow, bail};
use clap::{ArgMatches, ValueHint};

use super::headings::{FILES, READING};
use super::values::{self, in_given_order};
use crate::input::Preprocessor;
use crate::output::describe;
use crate::walk::{FileTypes, Filters, Globs, Order, SortKey};

#[derive(clap::Args, Debug, Default)]
#[group(skip)]
pub struct FilterArgs {
    /// Search only the paths that match GLOB, or with !GLOB skip them; a later one wins
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    glob: Vec<OsString>,
    /// As --glob, ignoring case
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    iglob: Vec<OsString>,
    /// Ignore case in every --glob
    #[arg(long, help_heading = FILES)]
    glob_case_insensitive: bool,
    /// Search only the files of TYPE, such as rust or py; repeatable
    #[arg(long = "type", value_name = "TYPE", help_heading = FILES)]
    file_type: Vec<String>,
    /// Skip the files of TYPE
    #[arg(long, value_name = "TYPE", help_heading = FILES)]
    type_not: Vec<String>,
    /// Add to a type, with NAME:GLOB or NAME:include:TYPE,TYPE
    #[arg(long, value_name = "DEFINITION", help_heading = FILES)]
    type_add: Vec<String>,
    /// Forget the globs of TYPE
    #[arg(long, value_name = "TYPE", help_heading = FILES)]
    type_clear: Vec<String>,
    /// Print the types and their globs
    #[arg(long, help_heading = FILES)]
    pub type_list: bool,
    /// Go at most NUM levels into a directory
    #[arg(long, value_name = "NUM", help_heading = FILES)]
    max_depth: Option<usize>,
    /// Skip the files of a directory that are larger than SIZE
    #[arg(long, value_name = "SIZE", value_parser = values::bytes, help_heading = FILES)]
    max_filesize: Option<u64>,
    /// Stay on the file system of each operand
    #[arg(long, help_heading = FILES)]
    one_file_system: bool,
    /// Print the files that would be searched; takes no pattern
    #[arg(long, help_heading = FILES)]
    pub files: bool,
    /// Search the paths in FILE too, one to a line; "-" is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES)]
    files_from: Vec<PathBuf>,
    /// As --files-from, with a NUL after each path
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES)]
    files0_from: Vec<PathBuf>,
    /// Search the files in this order; by default each directory is sorted by name
    #[arg(long, value_name = "KEY", value_parser = values::sort_key(), help_heading = FILES)]
    sort: Option<values::Sort>,
    /// As --sort, in reverse
    #[arg(long, value_name = "KEY", value_parser = values::sort_key(), help_heading = FILES)]
    #[arg(overrides_with = "sort")]
    sortr: Option<values::Sort>,

    /// Search what PROGRAM prints when it is given each file's path
    #[arg(long, value_name = "PROGRAM", value_hint = ValueHint::CommandName, help_heading = READING)]
    pre: Option<OsString>,
    /// Run --pre only on the paths that match GLOB
    #[arg(long, value_name = "GLOB", help_heading = READING)]
    pre_glob: Vec<OsString>,
}

fn add_globs(to: &mut Globs, globs: &[OsString], ignore_case: bool) -> Result<()> {
    let globs: Vec<_> = globs.iter().map(|glob| glob.as_bytes()).collect();
    to.add(&globs, ignore_case).map_err(Error::msg)
}

impl FilterArgs {
    /// A flag that was given and that only recursion heeds.
    pub fn first_for_recursion(&self) -> Option<&'static str> {
        let flags = [
            (!self.glob.is_empty(), "--glob"),
            (!self.iglob.is_empty(), "--iglob"),
            (!self.file_type.is_empty(), "--type"),
            (!self.type_not.is_empty(), "--type-not"),
            (self.max_depth.is_some(), "--max-depth"),
            (self.max_filesize.is_some(), "--max-filesize"),
            (self.one_file_system, "--one-file-system"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    pub fn types(&self, matches: &ArgMatches) -> Result<FileTypes<'_>> {
        let mut types = FileTypes::built_in();
        for (id, nth) in in_given_order(matches, &["type_add", "type_clear"]) {
            match id {
                "type_add" => types.add(&self.type_add[nth]).map_err(Error::msg)?,
                _ => types.clear(&self.type_clear[nth]),
            }
        }
        Ok(types)
    }

    pub fn filters(&self, matches: &ArgMatches) -> Result<Filters> {
        let Self { max_depth, max_filesize: max_size, one_file_system, .. } = *self;
        let mut filters = Filters { max_depth, max_size, one_file_system, ..Filters::default() };
        add_globs(&mut filters.globs, &self.glob, self.glob_case_insensitive)?;
        add_globs(&mut filters.globs, &self.iglob, true)?;
        let choice = |(id, nth): (&str, usize)| match id {
            "file_type" => (&self.file_type[nth][..], true),
            _ => (&self.type_not[nth][..], false),
        };
        let given = in_given_order(matches, &["file_type", "type_not"]);
        let choices: Vec<_> = given.into_iter().map(choice).collect();
        if !choices.is_empty() || !self.type_add.is_empty() {
            filters.types = self.types(matches)?.select(&choices).map_err(Error::msg)?;
        }
        Ok(filters)
    }

    pub fn order(&self) -> Result<Option<Order>> {
        let (key, is_reversed) = (self.sort.or(self.sortr).flatten(), self.sortr.is_some());
        let Some(key) = key.filter(|&key| key != SortKey::Path || is_reversed) else {
            return Ok(None);
        };
        if let Some(Err(error)) = fs::metadata(".").ok().and_then(|here| key.time(&here)) {
            bail!("cannot sort by that time: {}", describe(&error));
        }
        Ok(Some(Order { key, is_reversed }))
    }

    pub fn preprocessor(&self) -> Result<Option<Preprocessor>> {
        let mut globs = Globs::default();
        add_globs(&mut globs, &self.pre_glob, false)?;
        let program = self.pre.clone().filter(|program| !program.is_empty());
        Ok(program.map(|program| Preprocessor { program: program.into(), globs }))
    }

    /// The paths in the lists of files, in the order given. `None` if there is no list.
    pub fn listed_paths(&self, matches: &ArgMatches) -> Result<Option<Vec<OsString>>> {
        let mut paths = None;
        for (id, nth) in in_given_order(matches, &["files_from", "files0_from"]) {
            let by_lines = id == "files_from";
            let list = if by_lines { &self.files_from[nth] } else { &self.files0_from[nth] };
            let text = match list.as_os_str() == "-" {
                true => read_stdin(),
                false => fs::read(list),
            };
            let text = text.map_err(|error| anyhow!("{}: {}", list.display(), describe(&error)))?;
            if by_lines && text.contains(&0) {
                bail!("{}: it holds a NUL; use --files0-from for such a list", list.display());
            }
            let text = text.strip_prefix(b"\xef\xbb\xbf").filter(|_| by_lines).unwrap_or(&text);
            let names = text.split(|&byte| byte == if by_lines { b'\n' } else { 0 });
            let names =
                names.map(|name| name.strip_suffix(b"\r").filter(|_| by_lines).unwrap_or(name));
            // In a list, `-` is the name of a file.
            let names = names
                .filter(|name| !name.is_empty())
                .map(|it| if it == b"-" { b"./-" } else { it });
            paths
                .get_or_insert_with(Vec::new)
                .extend(names.map(|it| std::ffi::OsStr::from_bytes(it).into()));
        }
        Ok(paths)
    }
}

fn read_stdin() -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    std::io::Read::read_to_end(&mut std::io::stdin(), &mut text)?;
    Ok(text)
}
