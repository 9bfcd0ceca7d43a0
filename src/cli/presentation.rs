//! The flags that print lines as ripgrep does, which both commands have.

use std::ffi::OsString;
use std::process::{Command, Stdio};

use anyhow::{Result, anyhow};
use clap::ValueHint;

use super::headings::{FIELDS, OUTPUT};
use crate::output::{Hyperlink, Messages, Presentation};

#[derive(clap::Args, Debug, Default)]
#[group(skip)]
pub struct PresentationArgs {
    /// Print TEXT in place of each match, with $1 or ${name} for a group; no file changes
    #[arg(long, value_name = "TEXT", help_heading = OUTPUT)]
    pub replace: Option<OsString>,
    /// Print a line once for each match, as FILE:LINE:COLUMN:text
    #[arg(long, help_heading = OUTPUT)]
    pub vimgrep: bool,
    /// Print a note in place of a line that is longer than NUM bytes
    #[arg(long, value_name = "NUM", help_heading = OUTPUT)]
    max_columns: Option<usize>,
    /// With --max-columns, print the start of each long line too
    #[arg(long, help_heading = OUTPUT)]
    max_columns_preview: bool,
    /// Leave out the blanks at the start of each line
    #[arg(long, help_heading = OUTPUT)]
    trim: bool,

    /// Print each file's name once, above its lines
    #[arg(long, help_heading = FIELDS)]
    pub heading: bool,
    /// With colour, make names into links: default, vscode, kitty, or a URL with {path} and {line}
    #[arg(long, value_name = "FORMAT", help_heading = FIELDS)]
    hyperlink_format: Option<String>,
    /// Take the {host} of links from what PROGRAM prints
    #[arg(long, value_name = "PROGRAM", value_hint = ValueHint::CommandName, help_heading = FIELDS)]
    hostname_bin: Option<OsString>,
}

impl PresentationArgs {
    pub fn presentation(&self, has_colour: bool, messages: &Messages) -> Result<Presentation> {
        let format = self.hyperlink_format.as_deref().unwrap_or_default();
        let host = || if has_colour { self.host(messages) } else { String::new() };
        let hyperlink = Hyperlink::parse(format, host)
            .map_err(|cause| anyhow!("invalid hyperlink format '{format}': {cause}"))?;
        Ok(Presentation {
            heading: self.heading && !self.vimgrep,
            hyperlink: hyperlink.filter(|_| has_colour),
            line_per_match: self.vimgrep,
            max_columns: self.max_columns.filter(|&limit| limit > 0),
            previews: self.max_columns_preview,
            trims: self.trim,
            ..Presentation::default()
        })
    }

    fn host(&self, messages: &Messages) -> String {
        if let Some(program) = self.hostname_bin.as_ref().filter(|program| !program.is_empty()) {
            match Command::new(program).stdin(Stdio::null()).output() {
                Ok(ran) if ran.status.success() => {
                    return String::from_utf8_lossy(ran.stdout.trim_ascii()).into_owned();
                }
                _ => messages.say(format!("warning: --hostname-bin {} failed", program.display())),
            }
        }
        rustix::system::uname().nodename().to_string_lossy().into_owned()
    }
}
