//! Divides the words of `zgrep` into flags and operands, as GNU grep does: a long name may be
//! abbreviated, and `-NUM` asks for context.

use std::ffi::OsString;

use anyhow::{Result, anyhow, bail};

use super::long_names;
use super::mention::{CommandLine, Mention, name_and_value, to_word};
use crate::cli::flags::Program::{Zg, Zgrep};

/// Under POSIX's rule, `stop_at_operand`, flags do not follow operands.
pub fn split(
    mut words: impl Iterator<Item = OsString>,
    stop_at_operand: bool,
) -> Result<CommandLine> {
    let mut line = CommandLine::default();
    while let Some(word) = words.next() {
        match word.as_encoded_bytes() {
            b"--" => break,
            [b'-', b'-', long @ ..] => line.mentions.push(long_flag(long, &mut words)?),
            [b'-', bundle @ ..] if !bundle.is_empty() => {
                short_flags(bundle, &mut words, &mut line.mentions)?;
            }
            _ => {
                line.add_operand(word);
                if stop_at_operand {
                    break;
                }
            }
        }
    }
    line.operands.extend(words);
    Ok(line)
}

fn long_flag(word: &[u8], words: &mut impl Iterator<Item = OsString>) -> Result<Mention> {
    let (name, attached) = name_and_value(word);
    let mention = long_names::find(&name)?;
    let value = match attached {
        Some(_) if !mention.reaches_clap() => {
            let name = if mention.is_negation { &name } else { mention.flag.name };
            bail!("option '--{name}' doesn't allow an argument")
        }
        None if mention.needs_value(Zgrep) => {
            Some(words.next().ok_or_else(|| anyhow!("option '--{name}' requires an argument"))?)
        }
        _ => attached.map(to_word),
    };
    Ok(Mention { value, ..mention })
}

fn short_flags(
    mut bundle: &[u8],
    words: &mut impl Iterator<Item = OsString>,
    mentions: &mut Vec<Mention>,
) -> Result<()> {
    while let Some((&byte, rest)) = bundle.split_first() {
        let digits = bundle.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let letter = if digits > 0 { 'C' } else { char::from(byte) };
        let Some(flag) = Zgrep.flag_with_letter(letter) else {
            bail!("invalid option -- '{}'{}", byte.escape_ascii(), tip_for_letter(letter));
        };
        let value;
        (value, bundle) = match flag.needs_value(Zgrep) {
            true if digits > 0 => (Some(to_word(&bundle[..digits])), &bundle[digits..]),
            true if rest.is_empty() => {
                let missing = || anyhow!("option requires an argument -- '{letter}'");
                (Some(words.next().ok_or_else(missing)?), rest)
            }
            true => (Some(to_word(rest)), &[][..]),
            false => (None, rest),
        };
        mentions.push(Mention { value, ..Mention::new(flag) });
    }
    Ok(())
}

/// A line to add to the message about a letter that only `zg` has, or nothing.
fn tip_for_letter(letter: char) -> String {
    let shared = Zg.flag_with_letter(letter).filter(|flag| flag.spelling(Zgrep).exists);
    let tip = |name| format!("\ntip: what zg calls '-{letter}' is '--{name}' here");
    shared.map(|flag| tip(flag.name)).unwrap_or_default()
}
