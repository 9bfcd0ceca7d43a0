//! How the rows of `zg` look.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Error, Result, bail};

use super::shared;
use crate::cli::flags::Args;
use crate::output::{Matchless, Messages, Names, Palette, Prefix, Separators, Style, Terminators};
use crate::sys::OsStrExt;

pub fn style(args: &Args, operands: &[PathBuf], messages: &Messages) -> Result<Style> {
    let (is_adorned, has_usual_rows) = (shared::is_adorned(args), shared::has_usual_rows(args));
    let (flags, vimgrep) = (&args.prefix, args.presentation.vimgrep);
    let column = (flags.column || vimgrep) && !flags.no_column;
    let is_numbered = (is_adorned && operands != ["-"].map(PathBuf::from) || args.output.json)
        && args.reading.byte_range.is_none();
    let names = shared::names(args);
    let mixes_files = args.order.merge || args.order.tail;
    let has_heading =
        is_adorned && has_usual_rows && !mixes_files && !args.presentation.no_heading && !vimgrep;
    let path_separator = match flags.path_separator.as_ref().map(unescape).as_deref() {
        None | Some([]) => None,
        Some(&[byte]) => Some(byte),
        Some(_) => bail!("--path-separator must be exactly one byte"),
    };
    let terminator: &[u8] = if args.filters.files {
        b"\n"
    } else if args.reading.null_data {
        b"\0"
    } else if args.reading.crlf && has_usual_rows {
        b"\r\n"
    } else {
        b"\n"
    };
    let palette = Palette::from_specs(&args.presentation.colors).map_err(Error::msg)?;
    let usual = Separators::default();
    let chosen_groups = args.context.context_separator.as_ref().map(unescape);
    Ok(Style {
        prefix: Prefix {
            line_number: !flags.no_line_number
                && (flags.line_number || column || vimgrep || is_numbered),
            column,
            byte_offset: flags.byte_offset || args.modes.hex,
            match_offset: flags.offsets,
            aligns: flags.initial_tab,
        },
        names: Names { as_heading: names.as_heading || has_heading, path_separator, ..names },
        separators: Separators {
            selected: flags.field_match_separator.as_ref().map_or(usual.selected, unescape),
            context: flags.field_context_separator.as_ref().map_or(usual.context, unescape),
            groups: shared::group_separator(args).map(|usual| chosen_groups.unwrap_or(usual)),
        },
        terminators: Terminators { rows: terminator, summaries: terminator },
        hyperlink: shared::hyperlink(args, messages)?,
        palette: if shared::has_colour(args) { palette } else { Palette::default() },
        long_lines: shared::long_lines(args),
        matchless: match (has_usual_rows, args.patterns.invert_match) {
            (false, _) => Matchless::Omitted,
            (true, false) => Matchless::Printed,
            (true, true) => Matchless::AlwaysPrinted,
        },
        trims: args.presentation.trim,
        is_terminal: io::stdout().is_terminal(),
    })
}

/// Reads `\t`, `\n`, `\r`, `\0`, `\\` and `\xHH`. Any other backslash stands for itself.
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
