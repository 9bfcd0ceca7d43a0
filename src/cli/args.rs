//! The flags. Their comments are the help, the man page and the completions' descriptions.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use clap::{ArgAction, Parser, ValueHint};

use super::filters::FilterArgs;
use super::headings::{
    ABOUT, CONTEXT, EVERYDAY, FIELDS, FILES, MODES, OUTPUT, PATTERNS, READING, SPEED,
};
use super::help::{EXAMPLES, USAGE};
use super::index::IndexArgs;
use super::presentation::PresentationArgs;
use super::records::RecordArgs;
use super::shard;
use super::values::{self, Colour, Document};
use crate::decode::encoding::Encoding;
use crate::engine::Engine;
use crate::output::ProgressSetting;
use crate::search::BinaryFiles;
use crate::walk::{Devices, Directories, Shard};

/// Search files, compressed or not, for lines that match a pattern
#[derive(Parser, Debug, Default)]
#[command(name = "zgrep", version, override_usage = USAGE, after_help = EXAMPLES)]
#[command(disable_help_flag = true, disable_version_flag = true, args_override_self = true)]
#[command(max_term_width = 100)]
pub struct Args {
    /// The pattern (unless -e or -f gives it), then the files; "-" or no file is standard input
    #[arg(value_name = "PATTERN|FILE", value_hint = ValueHint::AnyPath)]
    pub operands: Vec<OsString>,

    /// Search for PATTERN; repeat it to search for several
    #[arg(short = 'e', long, value_name = "PATTERN", help_heading = EVERYDAY)]
    pub regexp: Vec<OsString>,
    /// Ignore the case of letters
    #[arg(short, long, short_alias = 'y', help_heading = EVERYDAY)]
    pub ignore_case: bool,
    /// Match only whole words
    #[arg(short, long, help_heading = EVERYDAY)]
    pub word_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = EVERYDAY)]
    pub invert_match: bool,
    /// Search directories, or the current one if no file is named
    #[arg(short, long, help_heading = EVERYDAY)]
    pub recursive: bool,
    /// Print each line's number
    #[arg(short = 'n', long, help_heading = EVERYDAY)]
    pub line_number: bool,
    /// Print only the number of selected lines in each file
    #[arg(short, long, help_heading = EVERYDAY)]
    pub count: bool,
    /// Print only the names of the files with a selected line
    #[arg(short = 'l', long, help_heading = EVERYDAY)]
    pub files_with_matches: bool,
    /// Print only the matches, one to a line
    #[arg(short, long, help_heading = EVERYDAY)]
    pub only_matching: bool,

    /// Patterns are fixed strings
    #[arg(short = 'F', long, alias = "fixed-regexp", help_heading = PATTERNS)]
    pub fixed_strings: bool,
    /// Patterns are basic regular expressions (the default)
    #[arg(short = 'G', long, help_heading = PATTERNS)]
    pub basic_regexp: bool,
    /// Patterns are extended regular expressions
    #[arg(short = 'E', long, help_heading = PATTERNS)]
    pub extended_regexp: bool,
    /// The pattern is a Perl regular expression
    #[arg(short = 'P', long, help_heading = PATTERNS)]
    pub perl_regexp: bool,
    /// Take patterns from FILE, one to a line
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = PATTERNS)]
    pub file: Vec<OsString>,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = PATTERNS)]
    pub line_regexp: bool,
    /// Undo an earlier -i
    #[arg(long, overrides_with = "ignore_case", help_heading = PATTERNS)]
    pub no_ignore_case: bool,
    /// Ignore case unless a pattern has a capital letter
    #[arg(long, overrides_with_all = ["ignore_case", "no_ignore_case"], help_heading = PATTERNS)]
    pub smart_case: bool,
    /// Let a match run over several lines
    #[arg(long, help_heading = PATTERNS)]
    pub multiline: bool,
    /// Under --multiline, let "." match a newline too
    #[arg(long, help_heading = PATTERNS)]
    pub multiline_dotall: bool,
    /// Keep only the lines that also match PATTERN; repeatable
    #[arg(long, value_name = "PATTERN", help_heading = PATTERNS)]
    pub and: Vec<OsString>,
    /// Drop the lines that match PATTERN; repeatable
    #[arg(long, value_name = "PATTERN", help_heading = PATTERNS)]
    pub not: Vec<OsString>,
    /// Let composed and decomposed Unicode, such as the two forms of é, match each other
    #[arg(long, help_heading = PATTERNS)]
    pub normalize: bool,
    /// Report every occurrence of fixed strings, overlapping ones too
    #[arg(long, help_heading = PATTERNS)]
    pub overlapping: bool,

    /// Print only the number of matches in each file
    #[arg(long, overrides_with = "count", help_heading = OUTPUT)]
    pub count_matches: bool,
    /// Print only each pattern's number of matches, in all files together
    #[arg(long, help_heading = OUTPUT)]
    pub count_per_pattern: bool,
    /// Print only the names of the files without a selected line
    #[arg(short = 'L', long, overrides_with = "files_with_matches", help_heading = OUTPUT)]
    pub files_without_match: bool,
    /// Print each match with N characters on either side
    #[arg(long, value_name = "N", help_heading = OUTPUT)]
    pub excerpt: Option<usize>,
    /// Print JSON Lines in ripgrep's format
    #[arg(long, help_heading = OUTPUT)]
    pub json: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, visible_alias = "silent", help_heading = OUTPUT)]
    pub quiet: bool,
    /// Stop reading each file after NUM selected lines
    #[arg(short, long, value_name = "NUM", value_parser = values::max_count, help_heading = OUTPUT)]
    pub max_count: Option<u64>,
    /// Stop reading each file at the first unselected line that follows a selected one
    #[arg(long, help_heading = OUTPUT)]
    pub stop_on_nonmatch: bool,
    /// Print no messages about missing or unreadable files
    #[arg(short = 's', long, help_heading = OUTPUT)]
    pub no_messages: bool,
    /// Write each line as soon as it is found
    #[arg(long, help_heading = OUTPUT)]
    pub line_buffered: bool,

    /// Print the file's name, even if there is only one
    #[arg(short = 'H', long, help_heading = FIELDS)]
    pub with_filename: bool,
    /// Never print the file's name
    #[arg(short = 'h', long, overrides_with = "with_filename", help_heading = FIELDS)]
    pub no_filename: bool,
    /// Use LABEL as the name of standard input
    #[arg(long, help_heading = FIELDS)]
    pub label: Option<OsString>,
    /// Print the column of the first match, in bytes from 1; implies -n
    #[arg(long, help_heading = FIELDS)]
    pub column: bool,
    /// Print the byte offset of the line, or with -o of the match
    #[arg(short, long, help_heading = FIELDS)]
    pub byte_offset: bool,
    /// Print the byte offset of the first match, as @OFFSET
    #[arg(long, help_heading = FIELDS)]
    pub offsets: bool,
    /// On a terminal, leave out the line number and the offset
    #[arg(long, help_heading = FIELDS)]
    pub plain: bool,
    /// Line the text up with a tab
    #[arg(short = 'T', long, help_heading = FIELDS)]
    pub initial_tab: bool,
    /// Follow each file name with a NUL
    #[arg(short = 'Z', long, help_heading = FIELDS)]
    pub null: bool,
    /// When to colour; on a terminal by default
    #[arg(long, visible_alias = "colour", value_name = "WHEN", value_parser = values::colour())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    #[arg(ignore_case = true, help_heading = FIELDS)]
    pub color: Option<Colour>,
    /// Obsolete, as in GNU grep
    #[arg(short, long, hide = true)]
    pub unix_byte_offsets: bool,
    #[command(flatten)]
    pub presentation: PresentationArgs,

    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM", value_parser = values::context, help_heading = CONTEXT)]
    pub after_context: Option<usize>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM", value_parser = values::context, help_heading = CONTEXT)]
    pub before_context: Option<usize>,
    /// Print NUM lines on both sides; -NUM does the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = values::context, help_heading = CONTEXT)]
    pub context: Option<usize>,
    /// Print all other lines too, as context
    #[arg(long, overrides_with_all = ["after_context", "before_context", "context"])]
    #[arg(help_heading = CONTEXT)]
    pub passthru: bool,
    /// Print SEP between groups of lines, in place of "--"
    #[arg(long, value_name = "SEP", help_heading = CONTEXT)]
    pub group_separator: Option<OsString>,
    /// Print nothing between groups of lines
    #[arg(long, overrides_with = "group_separator", help_heading = CONTEXT)]
    pub no_group_separator: bool,

    /// As -r, and follow all symbolic links
    #[arg(short = 'R', long, help_heading = FILES)]
    pub dereference_recursive: bool,
    /// Search only the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub include: Vec<OsString>,
    /// Skip the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub exclude: Vec<OsString>,
    /// Skip the files whose names match a glob in FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES)]
    pub exclude_from: Vec<PathBuf>,
    /// Skip the directories whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub exclude_dir: Vec<OsString>,
    /// Skip .git, and the files that .gitignore and .ignore list
    #[arg(long, help_heading = FILES)]
    pub gitignore: bool,
    /// What to do with a directory
    #[arg(short, long, value_name = "ACTION", value_parser = values::directories(), help_heading = FILES)]
    pub directories: Option<Directories>,
    /// What to do with a device, a FIFO or a socket
    #[arg(short = 'D', long, value_name = "ACTION", value_parser = values::devices(), help_heading = FILES)]
    pub devices: Option<Devices>,
    #[command(flatten)]
    pub filters: FilterArgs,

    /// Search inside tar, zip, ar and cpio archives
    #[arg(long, help_heading = READING)]
    pub archives: bool,
    /// Search compressed files as they are stored
    #[arg(long, help_heading = READING)]
    pub no_decompress: bool,
    /// Read files in this encoding, such as latin1 or utf-16le, unless they have a byte-order mark
    #[arg(long, value_name = "LABEL", value_parser = values::EncodingLabel)]
    #[arg(hide_possible_values = true, help_heading = READING)]
    pub encoding: Option<Encoding>,
    /// Treat byte-order marks and the CR of CRLF as ordinary bytes
    #[arg(short = 'U', long, help_heading = READING)]
    pub binary: bool,
    /// Treat binary files as text
    #[arg(short = 'a', long, help_heading = READING)]
    pub text: bool,
    /// Skip binary files
    #[arg(short = 'I', overrides_with = "text", help_heading = READING)]
    pub skip_binary: bool,
    /// How to treat a file that holds a NUL
    #[arg(long, value_name = "TYPE", value_parser = values::binary_files())]
    #[arg(overrides_with_all = ["text", "skip_binary"], help_heading = READING)]
    pub binary_files: Option<BinaryFiles>,
    /// Lines end in NUL, not in newline
    #[arg(short = 'z', long, help_heading = READING)]
    pub null_data: bool,
    /// Search only the lines that start in this range of bytes; either end may be left out
    #[arg(long, value_name = "START:END", value_parser = values::byte_range, help_heading = READING)]
    pub byte_range: Option<Range<u64>>,
    /// The longest line to hold in memory
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = values::size)]
    #[arg(help_heading = READING)]
    pub max_line_size: usize,

    #[command(flatten)]
    pub units: RecordArgs,

    /// Match fixed strings with up to K characters inserted, deleted or changed
    #[arg(long, value_name = "K", help_heading = MODES)]
    pub fuzzy: Option<usize>,
    /// Search for bytes written in hexadecimal, ignoring lines; prints OFFSET:hex
    #[arg(long, help_heading = MODES)]
    pub hex: bool,
    /// Treat each line as a ring, so that a match may wrap from its end to its start
    #[arg(long, help_heading = MODES)]
    pub circular: bool,
    /// Match any rotation of the pattern
    #[arg(long, help_heading = MODES)]
    pub rotations: bool,
    /// Search a grid of letters in 4 or 8 directions; prints ROW:COLUMN:DIRECTION:text
    #[arg(long, value_name = "DIRECTIONS", value_parser = values::directions())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "8", help_heading = MODES)]
    pub grid: Option<usize>,
    /// Print the prefix function, Z-array and more of each operand, or of each line of input
    #[arg(long, help_heading = MODES)]
    pub analyze: bool,

    #[command(flatten)]
    pub index: IndexArgs,
    /// The algorithm for fixed strings
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = values::engine())]
    #[arg(help_heading = SPEED)]
    pub engine: Engine,
    /// Run the bare algorithm, without the vector filter
    #[arg(long, help_heading = SPEED)]
    pub no_simd: bool,
    /// Use N threads; the default, 0, uses one for each core and adds more if the disk is slow
    #[arg(short = 'j', long, value_name = "N", help_heading = SPEED)]
    pub threads: Option<usize>,
    /// Search only the Kth of N shares of the files; the N outputs, joined, are the whole output
    #[arg(long, value_name = "K/N", value_parser = shard::parse, help_heading = SPEED)]
    pub shard: Option<Shard>,
    /// Feed the engine about SIZE bytes at a time
    #[arg(long, value_name = "SIZE", default_value = "96K", value_parser = values::size)]
    #[arg(help_heading = SPEED)]
    pub chunk_size: usize,
    /// Map files into memory, even small ones
    #[arg(long, help_heading = SPEED)]
    pub mmap: bool,
    /// Read files, and never map them
    #[arg(long, overrides_with = "mmap", help_heading = SPEED)]
    pub no_mmap: bool,
    /// Print the engine, vector width, bytes, matches and time to standard error
    #[arg(long, help_heading = SPEED)]
    pub stats: bool,
    /// When to show a progress bar; by default after a second on a terminal, unless a pipe is used
    #[arg(long, value_name = "WHEN", value_parser = values::progress(), help_heading = SPEED)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "always")]
    pub progress: Option<ProgressSetting>,

    /// Print the man page or a shell's completions
    #[arg(long, value_name = "WHAT", help_heading = ABOUT)]
    pub generate: Option<Document>,
    /// Print this help
    #[arg(long, action = ArgAction::Help, help_heading = ABOUT)]
    help: Option<bool>,
    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = ABOUT)]
    version: Option<bool>,
}
