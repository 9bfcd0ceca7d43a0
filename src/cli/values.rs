//! Parsers for the flags' values.

use std::ffi::OsString;
use std::num::{IntErrorKind, ParseIntError};
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::{
    EnumValueParser, OsStringValueParser, PathBufValueParser, PossibleValue, PossibleValuesParser,
    StringValueParser, TypedValueParser, ValueParser,
};

use crate::decode::encoding::Encoding;
use crate::engine::Engine;
use crate::output::ProgressSetting;
use crate::select::BinaryFiles;
use crate::walk::{Devices, Directories, FileTypes, Shard, SortKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Never,
    Auto,
    Always,
}

/// `None` for any order.
pub type Sort = Option<SortKey>;

/// Any word, as an `OsString`.
pub fn text() -> ValueParser {
    ValueParser::os_string()
}

/// A word that is valid Unicode, as a `String`.
pub fn string() -> ValueParser {
    ValueParser::string()
}

pub fn path() -> ValueParser {
    ValueParser::path_buf()
}

/// As `text`, for a field that several flags fill. `wrap` records which of them gave the value.
pub fn text_as<T: Clone + Send + Sync + 'static>(wrap: fn(OsString) -> T) -> ValueParser {
    OsStringValueParser::new().map(wrap).into()
}

pub fn string_as<T: Clone + Send + Sync + 'static>(wrap: fn(String) -> T) -> ValueParser {
    StringValueParser::new().map(wrap).into()
}

pub fn path_as<T: Clone + Send + Sync + 'static>(wrap: fn(PathBuf) -> T) -> ValueParser {
    PathBufValueParser::new().map(wrap).into()
}

/// A `usize`.
pub fn number() -> ValueParser {
    whole_number::<usize>.into()
}

/// A `u64`.
pub fn large_number() -> ValueParser {
    whole_number::<u64>.into()
}

fn whole_number<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|error: ParseIntError| match error.kind() {
        IntErrorKind::PosOverflow => "the number is too large",
        _ => "the flag must be followed by a whole number, such as 2",
    })
}

/// One of the variants of `T`.
pub fn choice<T: ValueEnum + Send + Sync + 'static>() -> ValueParser {
    EnumValueParser::<T>::new().into()
}

/// A parser for `choices`: each is its spellings, of which the first is shown, and its value.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static [&'static str], T)],
) -> ValueParser {
    let names = choices.iter().map(|(names, _)| PossibleValue::new(names[0]).aliases(&names[1..]));
    PossibleValuesParser::new(names)
        .try_map(|given| {
            let is_given = |name: &&str| name.eq_ignore_ascii_case(&given);
            let choice = choices.iter().find(|(names, _)| names.iter().any(is_given));
            choice.map(|&(_, value)| value).ok_or("not one of the choices")
        })
        .into()
}

pub fn colour() -> ValueParser {
    one_of(&[
        (&["never", "no", "none"], Colour::Never),
        (&["auto", "tty", "if-tty"], Colour::Auto),
        (&["always", "yes", "force"], Colour::Always),
    ])
}

pub fn colour_or_ansi() -> ValueParser {
    one_of(&[
        (&["never"], Colour::Never),
        (&["auto"], Colour::Auto),
        (&["always", "ansi"], Colour::Always),
    ])
}

pub fn sort_key() -> ValueParser {
    one_of(&[
        (&["path"], Some(SortKey::Path)),
        (&["modified"], Some(SortKey::Modified)),
        (&["accessed"], Some(SortKey::Accessed)),
        (&["created"], Some(SortKey::Created)),
        (&["none"], None),
    ])
}

/// GNU grep takes any unambiguous start of these words.
pub fn directories() -> ValueParser {
    one_of(&[
        (&["read", "rea"], Directories::Read),
        (&["recurse", "recurs", "recur", "recu", "rec"], Directories::Recurse),
        (&["skip", "ski", "sk", "s"], Directories::Skip),
    ])
}

pub fn devices() -> ValueParser {
    one_of(&[(&["read"], Devices::Read), (&["skip"], Devices::Skip)])
}

pub fn binary_files() -> ValueParser {
    one_of(&[
        (&["binary"], BinaryFiles::Summarise),
        (&["text"], BinaryFiles::Text),
        (&["without-match"], BinaryFiles::Skip),
    ])
}

pub fn progress() -> ValueParser {
    one_of(&[
        (&["never"], ProgressSetting::Never),
        (&["auto"], ProgressSetting::Auto),
        (&["always"], ProgressSetting::Always),
    ])
}

pub fn directions() -> ValueParser {
    one_of(&[(&["4"], 4_usize), (&["8"], 8)])
}

pub fn engine() -> ValueParser {
    PossibleValuesParser::new(Engine::ALL.map(Engine::name))
        .try_map(|name| name.parse::<Engine>())
        .into()
}

pub fn encoding(label: &str) -> Result<Encoding, String> {
    let unknown = || format!("unknown encoding; try one of {}", Encoding::LABELS.join(", "));
    Encoding::from_label(label).ok_or_else(unknown)
}

pub fn type_names() -> Vec<&'static str> {
    // Clap keeps only static names, and the process ends once it has printed them.
    let list = FileTypes::built_in().list().leak();
    list.lines().filter_map(|line| line.split(':').next()).collect()
}

/// A decimal number as `strtoimax` reads it: after blanks and a sign, and clamped if huge.
fn grep_number(text: &str) -> Option<i64> {
    match text.trim_ascii_start().parse::<i64>() {
        Ok(number) => Some(number),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Some(i64::MAX),
        Err(error) => (*error.kind() == IntErrorKind::NegOverflow).then_some(i64::MIN),
    }
}

/// A negative count sets no limit.
pub fn max_count(text: &str) -> Result<u64, &'static str> {
    grep_number(text).map(|count| count.try_into().unwrap_or(u64::MAX)).ok_or("invalid max count")
}

pub fn context(text: &str) -> Result<usize, &'static str> {
    let lines = grep_number(text).filter(|&lines| lines >= 0);
    lines
        .map(|lines| lines.try_into().unwrap_or(usize::MAX))
        .ok_or("invalid context length argument")
}

/// A number of bytes, times 1024 for each step of a suffix K, M, G or T.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    const MALFORMED: &str = "a size is a number of bytes, which K, M, G or T may follow";
    let (digits, suffix) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let suffix = suffix.to_ascii_uppercase();
    let unit = suffix.strip_suffix("IB").or(suffix.strip_suffix('B')).unwrap_or(&suffix);
    let steps =
        ["", "K", "M", "G", "T"].iter().position(|&known| known == unit).ok_or(MALFORMED)?;
    let number: u64 = digits.parse().map_err(|_| MALFORMED)?;
    number.checked_mul(1 << (10 * steps)).ok_or("the size is too large")
}

pub fn size(text: &str) -> Result<usize, &'static str> {
    match bytes(text)? {
        0 => Err("the size must be at least 1"),
        // Far beyond any memory, and small enough to add to an offset.
        size => Ok(size.min(usize::MAX as u64 / 8) as usize),
    }
}

pub fn byte_range(text: &str) -> Result<Range<u64>, &'static str> {
    let (start, end) = text.split_once(':').ok_or("a range is START:END")?;
    let bound = |text: &str, default| if text.is_empty() { Ok(default) } else { bytes(text) };
    let range = bound(start, 0)?..bound(end, u64::MAX)?;
    if range.start <= range.end {
        Ok(range)
    } else {
        Err("the range is reversed: it ends before it starts")
    }
}

pub fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
    match numbers.ok_or("a shard is K/N, such as 3/16")? {
        (number, count) if (1..=count).contains(&number) => Ok(Shard { number, count }),
        _ => Err("there is no such shard: in K/N, K goes from 1 to N"),
    }
}
