//! A command line divided into flags and operands.

use std::ffi::{OsStr, OsString};

use crate::cli::flags::{Flag, Program};

/// Where a word came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordSource {
    ConfigurationFile,
    CommandLine,
}

/// One use of a flag.
#[derive(Clone, Debug)]
pub struct Mention {
    pub flag: &'static Flag,
    pub value: Option<OsString>,
    /// Whether it is the flag's negation, such as `--no-trim`.
    pub is_negation: bool,
    /// The flag that the user wrote. It differs from `flag` if it is a shorthand for that.
    pub written_as: &'static Flag,
    pub source: WordSource,
}

#[derive(Default)]
pub struct CommandLine {
    pub mentions: Vec<Mention>,
    pub operands: Vec<OsString>,
    /// For each operand that directly follows a flag, the places of the two in those lists.
    pub operands_after_flags: Vec<(usize, usize)>,
}

impl CommandLine {
    /// Adds an operand that stands before any `--`.
    pub fn add_operand(&mut self, word: OsString) {
        let earlier = self.operands_after_flags.last().map(|&(mention, _)| mention);
        if let Some(last) = self.mentions.len().checked_sub(1).filter(|&it| Some(it) != earlier) {
            self.operands_after_flags.push((last, self.operands.len()));
        }
        self.operands.push(word);
    }
}

impl Mention {
    pub fn new(flag: &'static Flag) -> Self {
        let source = WordSource::CommandLine;
        Self { flag, value: None, is_negation: false, written_as: flag, source }
    }

    /// The flag or the negation that has exactly this long name.
    pub fn named(program: Program, name: &str) -> Option<Self> {
        let negation = || program.flag_negated_by(name).map(Self::negation);
        program.flag_named(name).map(Self::new).or_else(negation)
    }

    pub fn negation(flag: &'static Flag) -> Self {
        Self { is_negation: true, ..Self::new(flag) }
    }

    pub fn needs_value(&self, program: Program) -> bool {
        !self.is_negation && self.flag.needs_value(program)
    }

    /// Whether clap will see the flag, and so can judge a value that is attached to it.
    pub fn reaches_clap(&self) -> bool {
        !self.is_negation && !self.flag.is_shorthand
    }

    /// Whether the value that was given, or else the one that the flag implies, is `expected`.
    pub fn has_value(&self, program: Program, expected: &str) -> bool {
        let implied = self.flag.spelling(program).value.and_then(|value| value.implied);
        self.value.as_deref().or(implied.map(OsStr::new)).is_some_and(|value| value == expected)
    }
}

/// Divides `NAME=VALUE` at its first `=`.
pub fn name_and_value(word: &[u8]) -> (String, Option<&[u8]>) {
    let mut parts = word.splitn(2, |&byte| byte == b'=');
    (String::from_utf8_lossy(parts.next().unwrap_or_default()).into_owned(), parts.next())
}

/// A part of a word, cut at an ASCII character.
pub fn to_word(bytes: &[u8]) -> OsString {
    crate::sys::os_string(bytes.into())
}
