//! Turns the flags that choose files as ripgrep does into what a walk needs.

use std::ffi::OsString;
use std::fs;

use anyhow::{Error, Result, bail};

use super::flags::{FilterArgs, ReadingArgs, TypeChoice, TypeEdit};
use crate::input::Preprocessor;
use crate::output::describe;
use crate::sys::OsStrExt;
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
}

impl ReadingArgs {
    pub fn preprocessor(&self) -> Result<Option<Preprocessor>> {
        let mut globs = Globs::default();
        add_globs(&mut globs, &self.pre_glob, false)?;
        let program = self.pre.clone().filter(|program| !program.is_empty());
        Ok(program.map(|program| Preprocessor { program: program.into(), globs }))
    }
}
