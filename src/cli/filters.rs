//! Turns the flags that choose files as ripgrep does into what a walk needs.

use std::ffi::OsString;
use std::fs;

use anyhow::{Error, Result, anyhow, bail};

use super::flags::{FileList, FilterArgs, ReadingArgs, TypeChoice, TypeEdit};
use crate::input::Preprocessor;
use crate::output::describe;
use crate::sys::{self, OsStrExt};
use crate::walk::{FileTypes, Filters, Globs, Order, SortKey};

fn add_globs(to: &mut Globs, globs: &[OsString], ignore_case: bool) -> Result<()> {
    let globs: Vec<_> = globs.iter().map(|glob| glob.as_bytes()).collect();
    to.add(&globs, ignore_case).map_err(Error::msg)
}

impl FilterArgs {
    pub fn types(&self) -> Result<FileTypes<'_>> {
        let mut types = FileTypes::built_in();
        for edit in &self.type_edits {
            match edit {
                TypeEdit::Add(definition) => types.add(definition).map_err(Error::msg)?,
                TypeEdit::Clear(name) => types.clear(name),
            }
        }
        Ok(types)
    }

    pub fn filters(&self) -> Result<Filters> {
        let Self { max_depth, max_filesize: max_size, one_file_system, .. } = *self;
        let mut filters = Filters { max_depth, max_size, one_file_system, ..Filters::default() };
        add_globs(&mut filters.globs, &self.glob, self.glob_case_insensitive)?;
        add_globs(&mut filters.globs, &self.iglob, true)?;
        let choices = self.type_choices.iter().map(|choice| match choice {
            TypeChoice::Only(name) => (&name[..], true),
            TypeChoice::Not(name) => (&name[..], false),
        });
        let choices: Vec<_> = choices.collect();
        if !choices.is_empty() || !self.type_edits.is_empty() {
            filters.types = self.types()?.select(&choices).map_err(Error::msg)?;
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

    /// The paths in the lists of files, in the order given. `None` if there is no list.
    pub fn listed_paths(&self) -> Result<Option<Vec<OsString>>> {
        let mut paths = None;
        for list in &self.lists {
            let by_lines = matches!(list, FileList::Lines(_));
            let (FileList::Lines(list) | FileList::NulEnded(list)) = list;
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
            paths.get_or_insert_with(Vec::new).extend(names.map(|it| sys::os_string(it.into())));
        }
        Ok(paths)
    }
}

impl ReadingArgs {
    pub fn preprocessor(&self) -> Result<Option<Preprocessor>> {
        let mut globs = Globs::default();
        add_globs(&mut globs, &self.pre_glob, false)?;
        let program = self.pre.clone().filter(|program| !program.is_empty());
        Ok(program.map(|program| Preprocessor { program: program.into(), globs }))
    }
}

fn read_stdin() -> std::io::Result<Vec<u8>> {
    let mut text = Vec::new();
    std::io::Read::read_to_end(&mut std::io::stdin(), &mut text)?;
    Ok(text)
}
