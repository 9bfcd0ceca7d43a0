//! Rewrites a command line from GNU's habits into the one form that clap reads as GNU would:
//! each option by itself with its value attached, then `--` and the operands.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use anyhow::{Result, anyhow, bail};
use clap::{Arg, Command};

use super::long_names;

/// Under POSIX's rule, `stop_at_operand`, options do not follow operands.
pub fn normalise(
    command: &Command,
    mut words: impl Iterator<Item = OsString>,
    stop_at_operand: bool,
) -> Result<Vec<OsString>> {
    let (mut options, mut operands) = (Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        match word.as_bytes() {
            b"--" => break,
            [b'-', b'-', long @ ..] => options.push(long_option(command, long, &mut words)?),
            [b'-', bundle @ ..] if !bundle.is_empty() => {
                short_options(command, bundle, &mut words, &mut options)?;
            }
            _ => {
                operands.push(word);
                if stop_at_operand {
                    break;
                }
            }
        }
    }
    let options = options.into_iter().map(OsString::from_vec);
    Ok(options.chain(["--".into()]).chain(operands).chain(words).collect())
}

fn needs_value(arg: &Arg) -> bool {
    arg.get_action().takes_values() && !arg.is_require_equals_set()
}

fn spell(arg: &Arg, value: Option<&[u8]>) -> Vec<u8> {
    let name = match (arg.get_long(), arg.get_short()) {
        (Some(long), _) => format!("--{long}"),
        (None, short) => ['-'].into_iter().chain(short).collect(),
    };
    value.map_or(name.clone().into(), |value| [name.as_bytes(), b"=", value].concat())
}

fn long_option(
    command: &Command,
    word: &[u8],
    words: &mut impl Iterator<Item = OsString>,
) -> Result<Vec<u8>> {
    let mut parts = word.splitn(2, |&byte| byte == b'=');
    let (name, value) = (String::from_utf8_lossy(parts.next().unwrap_or_default()), parts.next());
    let arg = long_names::find(command, &name)?;
    if value.is_some() || !needs_value(arg) {
        return Ok(spell(arg, value));
    }
    let value = words.next().ok_or_else(|| anyhow!("option '--{name}' requires an argument"))?;
    Ok(spell(arg, Some(value.as_bytes())))
}

fn short_options(
    command: &Command,
    mut bundle: &[u8],
    words: &mut impl Iterator<Item = OsString>,
    options: &mut Vec<Vec<u8>>,
) -> Result<()> {
    while let Some((&byte, rest)) = bundle.split_first() {
        let digits = bundle.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits > 0 {
            options.push([b"--context=", &bundle[..digits]].concat());
            bundle = &bundle[digits..];
            continue;
        }
        let letter = char::from(byte);
        let is_named = |arg: &&Arg| {
            arg.get_short() == Some(letter)
                || arg.get_all_short_aliases().is_some_and(|aliases| aliases.contains(&letter))
        };
        let Some(arg) = command.get_arguments().find(is_named) else {
            bail!("invalid option -- '{}'", byte.escape_ascii());
        };
        if needs_value(arg) {
            let next = || words.next().map(OsString::into_vec);
            let value = (!rest.is_empty()).then(|| rest.to_vec()).or_else(next);
            let value =
                value.ok_or_else(|| anyhow!("option requires an argument -- '{letter}'"))?;
            options.push(spell(arg, Some(&value)));
            break;
        }
        options.push(spell(arg, None));
        bundle = rest;
    }
    Ok(())
}
