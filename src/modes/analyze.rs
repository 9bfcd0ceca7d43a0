//! `--analyze`: the tables and figures of a string, by character.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::budget::DecoderBudget;
use crate::input::{Chunking, Opener, Pool, Raw, Reading};
use crate::locale::{Locale, STRAY_BYTE};
use crate::output::{self, Console, Style};
use crate::sink::{Buffer, Consumer, Out};
use crate::strings::{self, Substrings};
use crate::sys::{OsStrExt, TryGrow};

/// The longest string described.
const MAX_BYTES: usize = 8 << 20;
/// The most that the tables and their text take for each byte of a string.
const MEMORY_PER_BYTE: usize = 80;

/// What `--analyze` describes, and how it reads and prints.
pub struct Analysis<'a> {
    pub operands: &'a [PathBuf],
    pub reading: &'a Reading,
    pub chunking: Chunking,
    pub locale: Locale,
    pub style: &'a Style,
}

/// Describes the operands, or else the lines of stdin. Returns whether all could be described.
pub fn run(config: &Analysis, mut console: Console) -> Result<bool> {
    let mut print = |block: &[u8], message: Option<String>| {
        let mut buffer = Buffer::default();
        config.style.write_text(&mut Out::new(&mut buffer, &mut |_| true), block);
        buffer.deliver(&mut console)?;
        message.map_or(Ok(()), |text| console.say(text))
    };
    let (mut prefix, mut block) = (CommonPrefix::new(config.locale), Vec::new());
    let (mut written, mut is_complete) = (Ok(()), true);
    let mut take = |text: &[u8]| {
        block.clear();
        let refusal = describe(text, config.locale, &mut block).err();
        if refusal.is_none() {
            prefix.add(text);
        }
        is_complete &= refusal.is_none();
        written = print(&block, refusal.map(|error| error.to_string()));
        written.is_ok()
    };
    let read = if config.operands.is_empty() {
        let chunking = Chunking { max_line_size: MAX_BYTES + "\r".len(), ..config.chunking };
        let opener = Opener {
            reading: config.reading,
            chunking,
            pool: &Pool::default(),
            budget: &DecoderBudget::alone(1),
        };
        Raw::stdin(None).and_then(|raw| opener.open_text(&raw)?.for_each_line(&mut take))
    } else {
        config.operands.iter().all(|operand| take(operand.as_bytes()));
        Ok(())
    };
    let failure = read.err().map(|error| match error.kind() {
        std::io::ErrorKind::OutOfMemory => too_long(),
        _ => format!("(standard input): {}", output::describe(&error)),
    });
    is_complete &= failure.is_none();
    block.clear();
    if is_complete {
        prefix.describe(&mut block);
    }
    let written = written.and_then(|()| print(&block, failure)).and_then(|()| console.flush());
    Ok(written.map(|()| is_complete)?)
}

fn too_long() -> String {
    let limit = MAX_BYTES >> 20;
    format!("string is longer than the --analyze limit of {limit} MiB; analyze it in parts")
}

/// Appends one `name: value` line for each table and figure of `text`.
fn describe(text: &[u8], locale: Locale, out: &mut Vec<u8>) -> Result<()> {
    ensure!(text.len() <= MAX_BYTES, too_long());
    // The tables are made by the library, which cannot report a failure, so the room is tried first.
    let has_room =
        std::hint::black_box(&mut Vec::<u8>::new()).try_grow(text.len() * MEMORY_PER_BYTE).is_ok();
    ensure!(has_room, "not enough memory to analyze a string of {} bytes", text.len());
    let symbols = decode(text, locale);
    let substrings = Substrings::of(&symbols);
    write_string(out, "string", &symbols);
    write_numbers(out, "lps", &strings::prefix_function(&symbols))?;
    write_numbers(out, "z", &strings::z_array(&symbols))?;
    writeln!(out, "period: {}", strings::period(&symbols))?;
    writeln!(out, "equal rotations: {}", strings::equal_rotations(&symbols))?;
    writeln!(out, "distinct substrings: {}", substrings.distinct)?;
    write_string(out, "longest repeat", &symbols[substrings.longest_repeat]);
    // `none` is never an answer itself: `n` and `o` are neighbours.
    let order = strings::without_neighbours(&symbols).unwrap_or_else(|| decode(b"none", locale));
    write_string(out, "without neighbours", &order);
    Ok(())
}

/// The longest prefix, in whole characters, of all the strings added so far.
struct CommonPrefix {
    locale: Locale,
    prefix: Vec<u32>,
    strings_added: usize,
}

impl CommonPrefix {
    fn new(locale: Locale) -> Self {
        Self { locale, prefix: Vec::new(), strings_added: 0 }
    }

    fn add(&mut self, text: &[u8]) {
        let symbols = decode(text, self.locale);
        if self.strings_added == 0 {
            self.prefix = symbols;
        } else {
            self.prefix.truncate(strings::longest_common_prefix(&symbols, &self.prefix).len());
        }
        self.strings_added += 1;
    }

    /// Appends the `common prefix` line, if there were several strings.
    fn describe(&self, out: &mut Vec<u8>) {
        if self.strings_added > 1 {
            write_string(out, "common prefix", &self.prefix);
        }
    }
}

fn decode(text: &[u8], locale: Locale) -> Vec<u32> {
    locale.symbols(text).map(|(symbol, _)| symbol).collect()
}

fn write_string(out: &mut Vec<u8>, name: &str, symbols: &[u32]) {
    out.extend(name.bytes().chain(*b": "));
    for &symbol in symbols {
        match char::from_u32(symbol) {
            Some(letter) => out.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
            None => out.push((symbol - STRAY_BYTE) as u8),
        }
    }
    out.push(b'\n');
}

fn write_numbers(out: &mut Vec<u8>, name: &str, numbers: &[usize]) -> Result<()> {
    write!(out, "{name}: ")?;
    for (nth, number) in numbers.iter().enumerate() {
        write!(out, "{}{number}", if nth == 0 { "" } else { " " })?;
    }
    Ok(writeln!(out)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn block(text: &str, locale: Locale) -> String {
        let mut out = Vec::new();
        describe(text.as_bytes(), locale, &mut out).unwrap();
        String::from_utf8_lossy(&out).into_owned()
    }

    fn common_prefix(texts: &[&str]) -> String {
        let mut prefix = CommonPrefix::new(Locale::Utf8);
        texts.iter().for_each(|text| prefix.add(text.as_bytes()));
        let mut out = Vec::new();
        prefix.describe(&mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_whole_block() {
        let expected = "string: abacaba\nlps: 0 0 1 0 1 2 3\nz: 0 0 1 0 3 0 1\nperiod: 4\n\
            equal rotations: 1\ndistinct substrings: 21\nlongest repeat: aba\n\
            without neighbours: none\n";
        assert_eq!(block("abacaba", Locale::Utf8), expected);
    }

    #[test]
    fn the_empty_string_has_empty_tables() {
        let expected = "string: \nlps: \nz: \nperiod: 0\nequal rotations: 0\n\
            distinct substrings: 0\nlongest repeat: \nwithout neighbours: \n";
        assert_eq!(block("", Locale::Utf8), expected);
    }

    #[test]
    fn the_locale_says_what_a_character_is() {
        assert!(block("été", Locale::Utf8).starts_with("string: été\nlps: 0 0 1\n"));
        assert!(block("été", Locale::Bytes).starts_with("string: été\nlps: 0 0 0 1 2\n"));
    }

    #[test]
    fn a_string_past_the_limit_is_refused_before_any_output() {
        let mut out = Vec::new();
        let error = describe(&vec![b'a'; MAX_BYTES + 1], Locale::Utf8, &mut out).unwrap_err();
        assert!(error.to_string().contains("limit of 8 MiB"));
        assert!(out.is_empty());
    }

    #[test]
    fn a_common_prefix_needs_several_strings_and_splits_no_character() {
        assert_eq!(common_prefix(&["axdc"]), "");
        assert_eq!(common_prefix(&["axdc", "axbc", "axdb"]), "common prefix: ax\n");
        assert_eq!(common_prefix(&["aé", "aè"]), "common prefix: a\n");
    }
}
