//! `--analyze`: the tables and figures of a string, by character.

use std::io::Write;

use anyhow::{Result, ensure};

use crate::pattern::locale::{Locale, STRAY_BYTE};
use crate::strings::{self, Substrings};

/// The longest string described. Its tables take about 50 bytes of memory for each character.
pub const MAX_BYTES: usize = 8 << 20;

/// Appends one `name: value` line for each table and figure of `text`.
pub fn describe(text: &[u8], locale: Locale, out: &mut Vec<u8>) -> Result<()> {
    ensure!(
        text.len() <= MAX_BYTES,
        "string is longer than the --analyze limit of {} MiB; analyze it in parts",
        MAX_BYTES >> 20
    );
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
pub struct CommonPrefix {
    locale: Locale,
    prefix: Vec<u32>,
    strings_added: usize,
}

impl CommonPrefix {
    pub fn new(locale: Locale) -> Self {
        Self { locale, prefix: Vec::new(), strings_added: 0 }
    }

    pub fn add(&mut self, text: &[u8]) {
        let symbols = decode(text, self.locale);
        if self.strings_added == 0 {
            self.prefix = symbols;
        } else {
            self.prefix.truncate(strings::longest_common_prefix(&symbols, &self.prefix).len());
        }
        self.strings_added += 1;
    }

    /// Appends the `common prefix` line, if there were several strings.
    pub fn describe(&self, out: &mut Vec<u8>) {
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
