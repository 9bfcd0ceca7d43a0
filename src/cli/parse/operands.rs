//! Decides which operand, if any, is the pattern.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::path::Path;

use crate::cli::flags::{Args, PatternNeed};
use crate::output::Messages;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternOperand<'a> {
    Given(&'a OsStr),
    /// `-e` or `-f` gives the patterns, or the command searches for none.
    NotAnOperand,
    /// A flag lets the pattern be left out, and it was. Every line then counts as matching.
    LeftOut,
    /// The command needs a pattern and has none.
    Missing,
}

impl Args {
    /// Returns the pattern and the paths. Where the first operand could be either, a terminal is
    /// told which it was taken for, so call this once.
    pub fn split_operands(&self, messages: &Messages) -> (PatternOperand<'_>, &[OsString]) {
        let need = match self.index.is_command() {
            true => Some(PatternNeed::NotAnOperand),
            false => self.given.iter().map(|flag| flag.pattern).max(),
        };
        let exists = |word: &OsStr| Path::new(word).symlink_metadata().is_ok();
        let (pattern, paths) = split(need.unwrap_or(PatternNeed::Required), &self.operands, exists);
        if let (PatternOperand::LeftOut, [first, ..]) = (pattern, paths)
            && could_be_pattern(first)
            && io::stderr().is_terminal()
        {
            let word = first.display();
            messages.say(format!(
                "taking '{word}' as a path, because it exists; to search for it, write -e {word}"
            ));
        }
        (pattern, paths)
    }
}

fn split(
    need: PatternNeed,
    operands: &[OsString],
    exists: impl Fn(&OsStr) -> bool,
) -> (PatternOperand<'_>, &[OsString]) {
    match (need, operands) {
        (PatternNeed::NotAnOperand, _) => (PatternOperand::NotAnOperand, operands),
        (PatternNeed::Required | PatternNeed::Narrowed, []) => (PatternOperand::Missing, operands),
        (PatternNeed::Optional, []) => (PatternOperand::LeftOut, operands),
        (PatternNeed::Optional, [first, ..]) if first == "-" || exists(first) => {
            (PatternOperand::LeftOut, operands)
        }
        (_, [first, paths @ ..]) => (PatternOperand::Given(first), paths),
    }
}

/// Whether a path is a bare word or `.`. One with a `/` or an extension is plainly a path.
fn could_be_pattern(path: &OsStr) -> bool {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '-';
    path == "." || path != "-" && path.to_str().is_some_and(|text| text.chars().all(is_in_word))
}

#[cfg(test)]
mod tests {
    use super::PatternOperand::*;
    use super::*;

    #[test]
    fn an_optional_pattern_gives_way_to_a_path_that_exists() {
        let cases: [(PatternNeed, &[&str], PatternOperand, usize); 8] = [
            (PatternNeed::Required, &[], Missing, 0),
            (PatternNeed::Required, &["logs", "a"], Given("logs".as_ref()), 1),
            (PatternNeed::NotAnOperand, &["error", "a"], NotAnOperand, 2),
            (PatternNeed::Optional, &[], LeftOut, 0),
            (PatternNeed::Optional, &["logs", "a"], LeftOut, 2),
            (PatternNeed::Optional, &["-"], LeftOut, 1),
            (PatternNeed::Optional, &["error"], Given("error".as_ref()), 0),
            (PatternNeed::Optional, &["error", "logs"], Given("error".as_ref()), 1),
        ];
        for (need, words, expected, count) in cases {
            let operands: Vec<_> = words.iter().map(OsString::from).collect();
            let (pattern, paths) = split(need, &operands, |word| word == "logs");
            assert_eq!((pattern, paths.len()), (expected, count), "{need:?} {words:?}");
        }
    }

    #[test]
    fn only_a_bare_word_or_a_dot_is_in_doubt() {
        assert!(["error", ".", "my-app", "é"].iter().all(|it| could_be_pattern(it.as_ref())));
        assert!(!["app.log", "logs/", "-", ".."].iter().any(|it| could_be_pattern(it.as_ref())));
    }
}
