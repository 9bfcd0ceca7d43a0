//! Reads the words of the configuration file and of the command line as ripgrep does: a long name
//! is never abbreviated, and a letter's value may follow an `=`.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::{env, fs};

use anyhow::{Result, anyhow, bail};
use clap::Command;

use super::args::LETTERS;
use super::precedence::{self, Flag, NEGATIONS, SHORTHANDS, is_in, look_up};
use crate::cli::long_names;
use crate::output::{Messages, describe};

pub fn normalise(
    command: &Command,
    words: Vec<OsString>,
    messages: &Messages,
) -> Result<Vec<OsString>> {
    let (mut flags, mut operands) = split(command, &words)?;
    if !flags.iter().any(|(name, _)| is_in("no-config help short-help version", name)) {
        let configured = configured_words(messages);
        if !configured.is_empty() {
            (flags, operands) = split(command, &[configured, words].concat())?;
        }
    }
    let spell = |(name, value): Flag| {
        let value = value.as_deref().map(|value| ["=".as_ref(), value]);
        ["--".as_ref(), name.as_ref()]
            .into_iter()
            .chain(value.into_iter().flatten())
            .collect::<OsString>()
    };
    let options = precedence::resolve(flags)?.into_iter().map(spell);
    Ok(options.chain(["--".into()]).chain(operands).collect())
}

/// The file has a word on each line, but for those that are blank or start with `#`.
fn configured_words(messages: &Messages) -> Vec<OsString> {
    let set = |name| Some((name, env::var_os(name).filter(|path| !path.is_empty())?));
    let Some((variable, path)) = set("ZG_CONFIG_PATH").or_else(|| set("RIPGREP_CONFIG_PATH"))
    else {
        return Vec::new();
    };
    let text = fs::read(&path).unwrap_or_else(|error| {
        let (path, cause) = (path.display(), describe(&error));
        messages.say(format!("failed to read the file specified in {variable}: {path}: {cause}"));
        Vec::new()
    });
    let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&text);
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    lines.filter(|line| !matches!(line, [] | [b'#', ..])).map(word).collect()
}

fn word(bytes: &[u8]) -> OsString {
    OsStr::from_bytes(bytes).into()
}

/// The options, each by its long name, and the operands.
fn split(command: &Command, words: &[OsString]) -> Result<(Vec<Flag>, Vec<OsString>)> {
    let (mut flags, mut operands, mut words) = (Vec::new(), Vec::new(), words.iter());
    while let Some(given) = words.next() {
        let mut add = |(name, needs_value): (String, bool), attached: Option<&[u8]>| {
            let missing = || anyhow!("missing value for flag --{name}");
            let value = match attached {
                Some(_) if !needs_value && look_up_arg(command, &name).is_none() => {
                    bail!("option '--{name}' takes no argument")
                }
                None if needs_value => Some(words.next().ok_or_else(missing)?.clone()),
                _ => attached.map(word),
            };
            flags.push((name, value));
            Ok(())
        };
        match given.as_bytes() {
            b"--" => break,
            [b'-', b'-', long @ ..] => {
                let mut parts = long.splitn(2, |&byte| byte == b'=');
                let name = String::from_utf8_lossy(parts.next().unwrap_or_default());
                add(find(command, &name)?, parts.next())?;
            }
            [b'-', bundle @ ..] if !bundle.is_empty() => {
                for (at, &byte) in bundle.iter().enumerate() {
                    let Some((_, name)) = LETTERS.iter().find(|it| it.0 == char::from(byte)) else {
                        bail!("unrecognized flag -{}", byte.escape_ascii());
                    };
                    let (flag, rest) = (find(command, name)?, &bundle[at + 1..]);
                    if flag.1 && !rest.is_empty() {
                        add(flag, Some(rest.strip_prefix(b"=").unwrap_or(rest)))?;
                        break;
                    }
                    add(flag, None)?;
                }
            }
            _ => operands.push(given.clone()),
        }
    }
    operands.extend(words.cloned());
    Ok((flags, operands))
}

fn look_up_arg<'a>(command: &'a Command, name: &str) -> Option<&'a clap::Arg> {
    long_names::names(command).find(|&(known, _)| known == name).map(|(_, arg)| arg)
}

/// The flag's main name, and whether it needs a value.
fn find(command: &Command, name: &str) -> Result<(String, bool)> {
    if let Some(arg) = look_up_arg(command, name) {
        let needs_value = arg.get_action().takes_values() && !arg.is_require_equals_set();
        Ok((arg.get_long().unwrap_or(name).into(), needs_value))
    } else if name == "unrestricted"
        || look_up(&NEGATIONS, name).or(look_up(&SHORTHANDS, name)).is_some()
    {
        Ok((name.into(), false))
    } else {
        bail!("unrecognized flag --{name}{}", long_names::tip(command, name))
    }
}
