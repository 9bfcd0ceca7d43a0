//! What both dialects make of the flags that they have in common.

use std::io::{self, IsTerminal};
use std::process::{Command, Stdio};

use anyhow::{Result, anyhow};
use termcolor::{BufferWriter, ColorChoice, WriteColor};

use crate::cli::flags::{Args, NameRule};
use crate::cli::list_files::ListReader;
use crate::cli::values::Colour;
use crate::locale::Locale;
use crate::output::{Hyperlink, LongLines, Messages, Names, Shown};
use crate::pattern::Syntax;
use crate::sys::{self, OsStrExt};
use crate::walk::glob::NameFilter;

/// The syntax that a flag has chosen, if that means the same in both dialects.
pub fn chosen_syntax(args: &Args) -> Option<Syntax> {
    let chosen = [
        (args.modes.hex, Syntax::Hex),
        (args.patterns.extended_regexp, Syntax::Extended),
        (args.patterns.perl_regexp, Syntax::Perl),
        (args.patterns.basic_regexp, Syntax::Basic),
    ];
    chosen.into_iter().find_map(|(is_given, syntax)| is_given.then_some(syntax))
}

/// `--include`, `--exclude` and their kin.
pub fn name_filter(args: &Args, locale: Locale, messages: &Messages) -> Result<NameFilter> {
    let mut names =
        if locale == Locale::Utf8 { NameFilter::default() } else { NameFilter::for_byte_locale() };
    for rule in &args.files.name_rules {
        match rule {
            NameRule::Include(glob) => names.include(glob.as_bytes()),
            NameRule::Exclude(glob) => names.exclude(glob.as_bytes()),
            NameRule::ExcludeFrom(path) => {
                let list = ListReader { args, messages }.read(path)?;
                let globs = list.lines().map(<[u8]>::trim_ascii_end);
                globs.filter(|glob| !glob.is_empty()).for_each(|glob| names.exclude(glob));
            }
        }
    }
    args.files.exclude_dir.iter().for_each(|glob| names.exclude_dir(glob.as_bytes()));
    Ok(names)
}

pub fn has_colour(args: &Args) -> bool {
    match args.presentation.color.unwrap_or(Colour::Auto) {
        Colour::Auto => {
            io::stdout().is_terminal()
                && BufferWriter::stdout(ColorChoice::Auto).buffer().supports_color()
        }
        chosen => chosen == Colour::Always,
    }
}

/// Whether a terminal reads the output, and gets what it is given unasked.
pub fn is_adorned(args: &Args) -> bool {
    !args.presentation.plain && !args.modes.hex && io::stdout().is_terminal()
}

/// Whether the output is lines, matches, counts or names. The other kinds have a layout of their own.
pub fn has_usual_rows(args: &Args) -> bool {
    let modes = &args.modes;
    let is_a_mode = modes.hex || modes.circular || modes.analyze;
    !(is_a_mode || args.output.json || args.output.count_per_pattern)
        && args.output.excerpt.or(modes.grid).is_none()
}

pub fn names(args: &Args) -> Names {
    let shown = if args.prefix.no_filename {
        Shown::Never
    } else if args.prefix.with_filename || args.presentation.vimgrep {
        Shown::Always
    } else {
        Shown::UnlessAlone
    };
    let as_heading = args.presentation.heading && !args.presentation.vimgrep;
    Names { shown, as_heading, end_in_nul: args.prefix.null, path_separator: None }
}

pub fn group_separator(args: &Args) -> Option<Vec<u8>> {
    let separator = args.context.group_separator.as_deref().map_or(&b"--"[..], OsStrExt::as_bytes);
    (!args.context.no_group_separator && !args.context.passthru).then(|| separator.to_vec())
}

pub fn long_lines(args: &Args) -> Option<LongLines> {
    let limit = args.presentation.max_columns.filter(|&limit| limit > 0)?;
    Some(LongLines { limit, previews: args.presentation.max_columns_preview })
}

/// Links come with colour. A wrong format is an error even without it.
pub fn hyperlink(args: &Args, messages: &Messages) -> Result<Option<Hyperlink>> {
    let Some(format) = &args.presentation.hyperlink_format else { return Ok(None) };
    let has_colour = has_colour(args);
    let host = || if has_colour { host(args, messages) } else { String::new() };
    let hyperlink = Hyperlink::parse(format, host)
        .map_err(|cause| anyhow!("invalid hyperlink format '{format}': {cause}"))?;
    Ok(hyperlink.filter(|_| has_colour))
}

fn host(args: &Args, messages: &Messages) -> String {
    let program = args.presentation.hostname_bin.as_ref();
    if let Some(program) = program.filter(|program| !program.is_empty()) {
        match Command::new(program).stdin(Stdio::null()).output() {
            Ok(ran) if ran.status.success() => {
                return String::from_utf8_lossy(ran.stdout.trim_ascii()).into_owned();
            }
            _ => messages.say(format!("warning: --hostname-bin {} failed", program.display())),
        }
    }
    sys::host_name()
}
