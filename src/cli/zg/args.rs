//! The flags that only `zg` has, and how it spells and words those of `zgrep`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, Args as _, Command, CommandFactory, ValueHint, value_parser};

use super::help::{ABOUT_ZG, EXAMPLES, USAGE};
use crate::cli::args::Args;
use crate::cli::headings::{ABOUT, CONTEXT, FIELDS, FILES, OUTPUT, PATTERNS, READING, SPEED};
use crate::cli::values;

#[derive(clap::Args, Debug, Default)]
#[group(skip)]
pub struct ZgArgs {
    /// Give every pattern to PCRE2
    #[arg(long, help_heading = PATTERNS)]
    pub pcre2: bool,
    /// Give no pattern to PCRE2, even one with look-around; --engine=default does the same
    #[arg(long, help_heading = PATTERNS)]
    pub no_pcre2: bool,
    /// Give PCRE2 all patterns if one is malformed otherwise; --engine=auto does the same
    #[arg(long, help_heading = PATTERNS)]
    pub auto_hybrid_regex: bool,
    /// Match bytes, and take classes, words and case as ASCII has them
    #[arg(long, help_heading = PATTERNS)]
    pub no_unicode: bool,

    /// Print counts of 0 too
    #[arg(long, help_heading = OUTPUT)]
    pub include_zero: bool,
    /// Write in blocks, even to a terminal
    #[arg(long, help_heading = OUTPUT)]
    pub block_buffered: bool,
    /// Say nothing of malformed ignore files
    #[arg(long, help_heading = OUTPUT)]
    pub no_ignore_messages: bool,

    /// Print no line numbers, even on a terminal
    #[arg(long, help_heading = FIELDS)]
    pub no_line_number: bool,
    /// Print no columns, even under --vimgrep
    #[arg(long, help_heading = FIELDS)]
    pub no_column: bool,
    /// Print the file's name before each line, even on a terminal
    #[arg(long, help_heading = FIELDS)]
    pub no_heading: bool,
    /// Change a colour: path, line, column, match or highlight, then :fg:COLOR, :bg:COLOR,
    /// :style:STYLE or :none
    #[arg(long, value_name = "SPEC", help_heading = FIELDS)]
    pub colors: Vec<String>,
    /// Print SEP after each field of a selected line, in place of ":"
    #[arg(long, value_name = "SEP", help_heading = FIELDS)]
    pub field_match_separator: Option<OsString>,
    /// Print SEP after each field of a line of context, in place of "-"
    #[arg(long, value_name = "SEP", help_heading = FIELDS)]
    pub field_context_separator: Option<OsString>,
    /// Print this byte in place of each "/" in a path
    #[arg(long, value_name = "SEP", help_heading = FIELDS)]
    pub path_separator: Option<OsString>,

    /// As --group-separator, with escapes such as \t and \x7F
    #[arg(long, value_name = "SEP", help_heading = CONTEXT)]
    pub context_separator: Option<OsString>,

    /// Search hidden files and directories too
    #[arg(long, help_heading = FILES)]
    pub hidden: bool,
    /// Heed the rules in FILE too, below those of the tree
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES)]
    pub ignore_file: Vec<PathBuf>,
    /// Match the rules of ignore files in either case
    #[arg(long, help_heading = FILES)]
    pub ignore_file_case_insensitive: bool,
    /// Do not heed .ignore and .rgignore
    #[arg(long, help_heading = FILES)]
    pub no_ignore_dot: bool,
    /// Do not heed .git/info/exclude
    #[arg(long, help_heading = FILES)]
    pub no_ignore_exclude: bool,
    /// Do not heed any --ignore-file
    #[arg(long, help_heading = FILES)]
    pub no_ignore_files: bool,
    /// Do not heed git's core.excludesFile
    #[arg(long, help_heading = FILES)]
    pub no_ignore_global: bool,
    /// Do not heed the ignore files above each operand
    #[arg(long, help_heading = FILES)]
    pub no_ignore_parent: bool,
    /// Do not heed any of git's ignore files
    #[arg(long, help_heading = FILES)]
    pub no_ignore_vcs: bool,
    /// Heed git's ignore files outside a repository too
    #[arg(long, help_heading = FILES)]
    pub no_require_git: bool,

    /// Take CRLF as the end of a line, so that $ matches before it
    #[arg(long, help_heading = READING)]
    pub crlf: bool,
    /// Give byte-order marks no meaning; --encoding=none does the same
    #[arg(long, help_heading = READING)]
    pub no_byte_order_mark: bool,

    /// Refuse a regular expression whose automaton takes more than SIZE
    #[arg(long, value_name = "SIZE", value_parser = values::bytes, help_heading = SPEED)]
    pub regex_size_limit: Option<u64>,
    /// Keep at most SIZE of DFA states for each regular expression and thread; 8M by default
    #[arg(long, value_name = "SIZE", value_parser = values::bytes, help_heading = SPEED)]
    pub dfa_size_limit: Option<u64>,

    /// Say why each file is skipped, and which engine ran
    #[arg(long, help_heading = ABOUT)]
    pub debug: bool,
    /// Read no configuration file
    #[arg(long, help_heading = ABOUT)]
    pub no_config: bool,
    /// Print the version of PCRE2
    #[arg(long, help_heading = ABOUT)]
    pub pcre2_version: bool,
    /// Print the everyday flags
    #[arg(long, help_heading = ABOUT)]
    pub short_help: bool,
}

/// Each letter, and the flag that it stands for.
#[rustfmt::skip]
pub const LETTERS: [(char, &str); 41] = [
    ('.', "hidden"), ('0', "null"), ('A', "after-context"), ('B', "before-context"),
    ('C', "context"), ('E', "encoding"), ('F', "fixed-strings"), ('H', "with-filename"),
    ('I', "no-filename"), ('L', "follow"), ('M', "max-columns"), ('N', "no-line-number"),
    ('P', "pcre2"), ('S', "smart-case"), ('T', "type-not"), ('U', "multiline"), ('V', "version"),
    ('a', "text"), ('b', "byte-offset"), ('c', "count"), ('d', "max-depth"), ('e', "regexp"),
    ('f', "file"), ('g', "glob"), ('h', "short-help"), ('i', "ignore-case"), ('j', "threads"),
    ('l', "files-with-matches"), ('m', "max-count"), ('n', "line-number"), ('o', "only-matching"),
    ('p', "pretty"), ('q', "quiet"), ('r', "replace"), ('s', "case-sensitive"), ('t', "type"),
    ('u', "unrestricted"), ('v', "invert-match"), ('w', "word-regexp"), ('x', "line-regexp"),
    ('z', "search-zip"),
];

/// The flags without their letters, which the parser never sees.
pub fn command() -> Command {
    ZgArgs::augment_args(Args::command().mut_args(reworded))
        .name("zg")
        .about(ABOUT_ZG)
        .override_usage(USAGE)
        .after_help(EXAMPLES)
}

fn reworded(arg: Arg) -> Arg {
    let arg = arg.short(None).short_alias(None);
    match arg.get_id().as_str() {
        "operands" => {
            arg.help("The pattern (unless -e or -f gives it), then files and directories")
        }
        "basic_regexp" => arg.help("Patterns are basic regular expressions, as in grep"),
        "binary" => {
            arg.help("Say which binary files of a directory match, in place of skipping them")
        }
        "color" => arg.require_equals(false).num_args(1).value_parser(values::colour_or_ansi()),
        "context" => arg.help("Print NUM lines on both sides of each selected line"),
        "dereference_recursive" => arg.help("Follow the symbolic links in directories"),
        "engine" => {
            arg.help("The algorithm for fixed strings; default and pcre2 choose the syntax")
        }
        "mmap" => arg.help("Map files, and look for NULs only at their start and in printed lines"),
        "max_count" => arg.value_parser(value_parser!(u64)),
        "max_depth" => arg.alias("maxdepth"),
        "passthru" => arg.alias("passthrough"),
        "plain" => arg.help("On a terminal, leave out headings and line numbers"),
        "recursive" | "gitignore" => arg.hide(true),
        "skip_binary" => {
            arg.long("skip-binary").help("Skip binary files, even those that are named")
        }
        "stats" => arg.help("Print the numbers of matches, files and bytes, and the time"),
        _ => arg,
    }
}
