//! Divides the words of `zg` into flags and operands, as ripgrep does: those of the configuration
//! file come first, a long name is never abbreviated, and a letter's value may follow an `=`.

use std::ffi::OsString;
use std::{env, fs};

use anyhow::{Result, anyhow, bail};

use super::long_names;
use super::mention::{CommandLine, Mention, WordSource, name_and_value, to_word};
use crate::cli::flags::Program::Zg;
use crate::output::{Messages, describe};

/// A fault in the configuration file must not get in the way of the help. The shards of a search
/// must agree on its files, though each machine may have another configuration.
const WITHOUT_CONFIGURATION: [&str; 5] = ["no-config", "help", "short-help", "version", "shard"];

pub fn split_with_configuration(typed: &[OsString], messages: &Messages) -> Result<CommandLine> {
    let line = split(&[], typed)?;
    if line.mentions.iter().any(|mention| WITHOUT_CONFIGURATION.contains(&mention.flag.name)) {
        return Ok(line);
    }
    let configured = configured_words(messages);
    let line = if configured.is_empty() { line } else { split(&configured, typed)? };
    if line.mentions.iter().any(|mention| mention.flag.name == "shard") {
        bail!("--shard must be given on the command line, not in the configuration file");
    }
    Ok(line)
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
    lines.filter(|line| !matches!(line, [] | [b'#', ..])).map(to_word).collect()
}

pub fn split(configured: &[OsString], typed: &[OsString]) -> Result<CommandLine> {
    let configured = configured.iter().map(|word| (word, WordSource::ConfigurationFile));
    let mut words = configured.chain(typed.iter().map(|word| (word, WordSource::CommandLine)));
    let mut line = CommandLine::default();
    while let Some((word, source)) = words.next() {
        let mut add = |mention: Mention, attached: Option<&[u8]>| {
            let missing = || anyhow!("missing value for flag --{}", mention.flag.name);
            let value = match attached {
                None if mention.needs_value(Zg) => {
                    Some(words.next().ok_or_else(missing)?.0.clone())
                }
                _ => attached.map(to_word),
            };
            line.mentions.push(Mention { value, source, ..mention });
            anyhow::Ok(())
        };
        match word.as_encoded_bytes() {
            b"--" => break,
            [b'-', b'-', long @ ..] => {
                let (name, attached) = name_and_value(long);
                let Some(mention) = Mention::named(Zg, &name) else {
                    bail!("unrecognized flag --{name}{}", long_names::tip(Zg, &name));
                };
                if attached.is_some() && !mention.reaches_clap() {
                    bail!("option '--{name}' takes no argument");
                }
                add(mention, attached)?;
            }
            [b'-', bundle @ ..] if !bundle.is_empty() => {
                for (at, &byte) in bundle.iter().enumerate() {
                    let Some(flag) = Zg.flag_with_letter(byte.into()) else {
                        bail!("unrecognized flag -{}", byte.escape_ascii());
                    };
                    let rest = &bundle[at + 1..];
                    if flag.needs_value(Zg) && !rest.is_empty() {
                        add(Mention::new(flag), Some(rest.strip_prefix(b"=").unwrap_or(rest)))?;
                        break;
                    }
                    add(Mention::new(flag), None)?;
                }
            }
            _ => line.add_operand(word.clone()),
        }
    }
    line.operands.extend(words.map(|(word, _)| word.clone()));
    Ok(line)
}
