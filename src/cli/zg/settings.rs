//! Turns a configuration with grep's defaults into one with ripgrep's.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;

use anyhow::{Error, Result, bail};

use crate::cli::flags::{Args, PatternSource};
use crate::frame::LineEnds;
use crate::locale::Locale;
use crate::output::{Messages, Palette, Report, Totals};
use crate::search::{BinaryFiles, Config};
use crate::walk::{Devices, Directories, IgnoreFiles, Precedence};

pub fn choose_inputs(args: &Args, config: &mut Config, messages: &Messages) -> Result<()> {
    let stdin_lists = args
        .patterns
        .sources
        .iter()
        .filter(|it| matches!(it, PatternSource::File(path) if path.as_os_str() == "-"))
        .count();
    if stdin_lists > usize::from(!names_stdin(config)) {
        bail!("standard input is given as -f -, and so cannot be read again");
    }
    let is_stdin_free = stdin_lists == 0 && !args.filters.files;
    let is_search = !args.modes.analyze && !args.index.is_command();
    if config.operands.is_empty() && is_search && is_stdin_free && stdin_has_data() {
        config.operands.push("-".into());
    }
    if args.prefix.label.is_none() {
        config.stdin_label = b"<stdin>".into();
    }
    (config.tries_gzip_suffixes, config.skips_output_file) = (false, true);
    let selection = &mut config.selection;
    selection.directories = args.files.directories.unwrap_or(Directories::Recurse);
    selection.devices.get_or_insert(Devices::ReadNamed);
    selection.refuses_bad_links = true;
    selection.filters.skips_hidden = !args.ignore.hidden;
    selection.filters.explains = args.about.debug;
    let wanted = IgnoreFiles {
        precedence: Precedence::Kind,
        git: !args.ignore.no_ignore_vcs,
        exclude: !args.ignore.no_ignore_exclude,
        global: !args.ignore.no_ignore_global,
        dot: !args.ignore.no_ignore_dot,
        parents: !args.ignore.no_ignore_parent,
        needs_repository: !args.ignore.no_require_git,
        ignore_case: args.ignore.ignore_file_case_insensitive,
        is_silent: args.ignore.no_ignore_messages,
    };
    selection.ignore_files = (wanted.git || wanted.dot).then_some(wanted);
    for path in args.ignore.ignore_file.iter().filter(|_| !args.ignore.no_ignore_files) {
        let faults = selection.filters.ignore_files.add_file(path);
        for fault in
            faults.iter().filter(|_| !args.ignore.no_ignore_messages && !args.output.no_messages)
        {
            messages.say(format!("{}: {fault}", path.display()));
        }
    }
    Ok(())
}

pub fn choose_reading(args: &Args, config: &mut Config) {
    config.locale = if args.patterns.no_unicode { Locale::Bytes } else { Locale::Utf8 };
    config.reading.windows_text &= !args.reading.no_byte_order_mark;
    config.reading.keeps_cr = Some(!args.reading.crlf);
    if config.binary_files == BinaryFiles::Summarise && config.ends != LineEnds::Nul {
        let is_asked = args.reading.reports_binary || args.reading.binary_files.is_some();
        config.binary_files = if is_asked { BinaryFiles::Note } else { BinaryFiles::NoteNamed };
        if would_map(config) {
            sample_nuls(config);
        }
    }
    config.context = config.context.filter(|&context| context != (0, 0));
    // Ripgrep does so unless it has to try the lines one by one.
    config.selects_in_last_context =
        !(args.patterns.pcre2 || args.reading.null_data || args.output.stop_on_nonmatch);
}

pub fn choose_format(args: &Args, config: &mut Config) -> Result<()> {
    let format = &mut config.format;
    let is_adorned = format.terminal && !args.presentation.plain;
    let is_numbered =
        is_adorned && config.operands != ["-"].map(std::path::PathBuf::from) || args.output.json;
    format.column &= !args.prefix.no_column;
    format.line_number = !args.prefix.no_line_number
        && (args.prefix.line_number
            || format.column
            || args.presentation.vimgrep
            || is_numbered && args.reading.byte_range.is_none() && !args.modes.hex);
    format.match_offset = args.prefix.offsets;
    format.omits_zero_counts = !args.output.include_zero;
    format.shows_empty_matches |= args.can_have_presentation() || args.output.json;
    config.omits_empty_past_end = true;
    format.drops_mark = true;
    format.notes_binary = format.report.shows_text() && format.report != Report::Json;
    format.totals = match () {
        () if args.output.json => Some(Totals::Json),
        () => args.speed.totals.then_some(Totals::Text),
    };
    config.counts_matches |= format.totals.is_some();
    config.flush_always &= !args.output.block_buffered;
    config.stops_at_match &= format.totals.is_none() && !args.output.files_without_match;
    let palette = Palette::from_specs(&args.presentation.colors).map_err(Error::msg)?;
    format.palette = if args.has_colour() { palette } else { Palette::default() };
    if let (Some(separator), Some(text)) =
        (&mut format.group_separator, &args.context.context_separator)
    {
        *separator = unescape(text);
    }

    let path_separator = match args.prefix.path_separator.as_ref().map(unescape).as_deref() {
        None | Some([]) => None,
        Some(&[byte]) => Some(byte),
        Some(_) => bail!("--path-separator must be exactly one byte"),
    };
    if !args.can_have_presentation() {
        return Ok(());
    }
    let options = format.presentation.get_or_insert_default();
    options.heading |= is_adorned && !args.presentation.no_heading && !options.line_per_match;
    options.keeps_lines_without_matches = true;
    options.is_inverted = args.patterns.invert_match;
    options.path_separator = path_separator;
    options.crlf = args.reading.crlf;
    options.terminator = match () {
        () if args.filters.files => b"\n",
        () if args.reading.null_data => b"\0",
        () if args.reading.crlf => b"\r\n",
        () => b"\n",
    };
    if let Some(text) = &args.prefix.field_match_separator {
        options.match_separator = unescape(text);
    }
    if let Some(text) = &args.prefix.field_context_separator {
        options.context_separator = unescape(text);
    }
    Ok(())
}

/// Ripgrep's rule for a text that it has whole: a NUL ends no line, and few are looked for.
fn sample_nuls(config: &mut Config) {
    config.samples_nuls = matches!(config.binary_files, BinaryFiles::Note | BinaryFiles::NoteNamed);
    if config.samples_nuls && config.ends == LineEnds::NewlineOrNul {
        config.ends = LineEnds::Newline;
    }
}

fn names_stdin(config: &Config) -> bool {
    config.operands.iter().any(|path| path.as_os_str() == "-")
}

/// Whether ripgrep would map the files into memory, which changes how it tells that one is binary.
fn would_map(config: &Config) -> bool {
    const MAX_MAPPED_FILES: usize = 10;
    let are_few_files = || {
        (1..=MAX_MAPPED_FILES).contains(&config.operands.len())
            && config.operands.iter().all(|path| path.is_file())
    };
    !names_stdin(config) && config.reading.map.unwrap_or_else(are_few_files)
}

/// A terminal or `/dev/null` is not what the user wants searched.
fn stdin_has_data() -> bool {
    let stdin = io::stdin().as_fd().try_clone_to_owned().map(File::from);
    let kind = stdin.and_then(|file| file.metadata()).map(|metadata| metadata.file_type());
    kind.is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}

/// Reads `\t`, `\n`, `\r`, `\0`, `\\` and `\xHH`. Any other backslash stands for itargs.
fn unescape(text: &OsString) -> Vec<u8> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let Some(&first) = rest.first() {
        let escape = match rest {
            [b'\\', b'x', high, low, ..] => {
                digit(high).zip(digit(low)).map(|(high, low)| ((high * 16 + low) as u8, 4))
            }
            [b'\\', letter, ..] => {
                b"tnr0\\".iter().position(|it| it == letter).map(|at| (b"\t\n\r\0\\"[at], 2))
            }
            _ => None,
        };
        let (byte, len) = escape.unwrap_or((first, 1));
        bytes.push(byte);
        rest = &rest[len..];
    }
    bytes
}
