//! Turns the flags that print lines as ripgrep does into what a printer needs.

use std::process::{Command, Stdio};

use anyhow::{Result, anyhow};

use super::flags::PresentationArgs;
use crate::output::{Hyperlink, Messages, Presentation};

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
        crate::sys::host_name()
    }
}
