//! Parses a list of alternatives in its syntax, and decides what follows from the result alone: its
//! case, and whether it needs PCRE2.

use std::borrow::Cow;

use anyhow::{Result, bail, ensure};

use super::query::{NulMeaning, Query, Syntax};
use crate::frame::LineEnds;
use crate::literal::hex;
use crate::matcher::{Method, Rules};
use crate::regex::perl::{Flavour, PerlPatterns};
use crate::regex::rust::RustPatterns;
use crate::regex::{self, Compiled, LiteralCase, Plans, PosixPatterns};

pub struct Parsed<'a> {
    /// The query's method, with the case that has been decided.
    pub method: Method,
    pub warnings: Vec<String>,
    form: ParsedForm<'a>,
}

enum ParsedForm<'a> {
    Strings(Vec<Cow<'a, [u8]>>),
    Posix(PosixPatterns<'a>),
    Perl(PerlPatterns<'a>),
    Rust(RustPatterns<'a>),
}

impl<'a> Parsed<'a> {
    /// Reads `patterns` as `query` says. They need not be its own.
    pub fn new(patterns: &[&'a [u8]], query: &Query) -> Result<Self> {
        let Query { syntax, smart_case, pcre, mut method, .. } = *query;
        method.rules.ignore_case &= !smart_case;
        method.rules.unicode_words = matches!(syntax, Syntax::Rust | Syntax::RustFixed);
        method.rules.cr_ends_line = method.crlf && syntax.is_ripgreps();
        let (each, mut warnings) = (patterns.iter().copied(), Vec::new());
        let mut posix =
            |syntax| PosixPatterns::parse(patterns, syntax, method, smart_case, &mut warnings);
        let perl =
            |flavour| ParsedForm::Perl(PerlPatterns::new(patterns, flavour, method.rules.locale));
        let form = match syntax {
            _ if patterns.is_empty() => ParsedForm::Strings(Vec::new()),
            Syntax::Fixed => ParsedForm::Strings(each.map(Cow::from).collect()),
            Syntax::Hex => ParsedForm::Strings(
                each.map(|it| hex::parse(it).map(Cow::from)).collect::<Result<_>>()?,
            ),
            Syntax::Basic => ParsedForm::Posix(posix(regex::Syntax::Basic)?),
            Syntax::Extended => ParsedForm::Posix(posix(regex::Syntax::Extended)?),
            Syntax::Perl => perl(Flavour::Grep),
            Syntax::Pcre2 => perl(Flavour::Ripgrep),
            Syntax::RustFixed => {
                ParsedForm::Rust(RustPatterns::fixed(patterns, method, smart_case))
            }
            Syntax::Rust => RustPatterns::parse(patterns, method, smart_case, pcre)?
                .map_or_else(|| perl(Flavour::Ripgrep), ParsedForm::Rust),
        };
        // Hexadecimal digits name bytes, which have no case.
        if smart_case && syntax != Syntax::Hex {
            method.rules.ignore_case = form.literal_case().is_ignored();
        }
        Ok(Self { method, warnings, form })
    }

    /// As `Pattern::reaches_line_ends`. Ripgrep looks only into patterns of its own syntax.
    pub fn reaches_line_ends(&self) -> bool {
        self.method.rules.multiline
            && match &self.form {
                ParsedForm::Rust(patterns) => patterns.reach_line_ends(),
                _ => true,
            }
    }

    /// Refuses, as ripgrep does, a pattern that spells a byte which no line that is shown can hold.
    pub fn check_can_match(&self, nuls: NulMeaning) -> Result<()> {
        let ParsedForm::Rust(patterns) = &self.form else { return Ok(()) };
        let Method { crlf, rules: Rules { multiline, .. }, .. } = self.method;
        ensure!(
            nuls != NulMeaning::Binary || !patterns.spell(0),
            "pattern contains \"\\0\" but it is impossible to match\n\n\
             A NUL makes a file binary. To search such files as text, use --text (or -a)."
        );
        ensure!(
            !crlf || multiline || !patterns.spell(b'\r'),
            "the literal \"\\r\" is not allowed in a regex\n\n\
             Under --crlf it ends a line. To match across lines, use --multiline (or -U)."
        );
        Ok(())
    }

    pub fn compile(self, ends: LineEnds, plans: &Plans) -> Result<Compiled<'a>> {
        let method = Method { ends, ..self.method };
        match self.form {
            ParsedForm::Strings(strings) => Ok(Compiled { strings, ..Compiled::default() }),
            ParsedForm::Posix(patterns) => patterns.compile(method, plans),
            ParsedForm::Perl(patterns) => patterns.compile(method, plans),
            ParsedForm::Rust(patterns) => patterns.compile(method, plans),
        }
    }
}

impl ParsedForm<'_> {
    fn literal_case(&self) -> LiteralCase {
        match self {
            Self::Strings(strings) => LiteralCase::of_strings(strings.iter().map(AsRef::as_ref)),
            Self::Posix(patterns) => patterns.case,
            Self::Perl(patterns) => patterns.literal_case(),
            Self::Rust(patterns) => patterns.case,
        }
    }
}

/// Ripgrep takes only patterns that are text.
pub fn check_encoding(query: &Query) -> Result<()> {
    let mut checked = query.patterns.iter().filter(|_| query.syntax.is_ripgreps());
    if let Some(pattern) = checked.find(|pattern| str::from_utf8(pattern).is_err()) {
        bail!(
            "pattern given is not valid UTF-8: {}\n\n\
             Write other bytes as escapes, such as (?-u:\\xFF).",
            pattern.escape_ascii()
        );
    }
    Ok(())
}
