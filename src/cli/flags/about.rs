//! The flags that concern the program itself.

use clap::ValueEnum;

use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use super::output::ZG_REPORTS;
use crate::cli::values;

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Document {
    Man,
    #[value(alias = "complete-bash")]
    Bash,
    #[value(alias = "complete-zsh")]
    Zsh,
    #[value(alias = "complete-fish")]
    Fish,
    #[value(alias = "complete-powershell")]
    Powershell,
}

flag_group! {
    heading: "About the program";
    pub struct AboutArgs {
        /// Say why each file is skipped, and which engine ran
        debug: bool = flag("debug", Second).zg_only();
        /// Print the man page, or the completions for a shell
        generate: Option<Document> = flag("generate", First)
            .value("WHAT", values::choice::<Document>).zg_overrides(ZG_REPORTS).without_negation();
        /// Print only the everyday flags
        short_help: bool = flag("short-help", Second).zg_only().letter("h")
            .overrides(&["help", "version"]).without_negation();
        /// Print the help for all flags
        help: bool = flag("help", Gnu).without_negation();
        /// Print the version
        version: bool = flag("version", Gnu).letter("V").zg_overrides(&["help"]).without_negation();
        /// Print the version of PCRE2
        pcre2_version: bool = flag("pcre2-version", Second).zg_only().without_negation();
    }
    shorthands {
        /// Do not read the configuration file
        flag("no-config", Second).zg_only();
        /// The same as --debug
        flag("trace", Second).zg_only().stands_for(&["debug"]);
    }
}
