//! What ripgrep decides by looking at the patterns: their engine, whether they can match at all, and
//! whether `--multiline` makes it read whole files.

use anyhow::{Result, bail};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::args::ZgArgs;
use crate::matcher::Boundary;
use crate::pattern::{Query, Syntax};
use crate::search::{BinaryFiles, Config};

impl ZgArgs {
    /// Refuses the patterns that ripgrep does, and applies `--engine`. `query.syntax` is one of
    /// ripgrep's.
    pub fn check_patterns(&self, query: &mut Query, config: &Config) -> Result<()> {
        let minds_nuls = matches!(config.binary_files, BinaryFiles::Note | BinaryFiles::NoteNamed);
        for pattern in query.patterns {
            let Ok(pattern) = str::from_utf8(pattern) else {
                bail!(
                    "pattern given is not valid UTF-8: {}\n\n\
                     Write other bytes as escapes, such as (?-u:\\xFF).",
                    pattern.escape_ascii()
                );
            };
            // Parsing takes as long as a small search, so it waits for a sign that it is needed.
            let may_name_control = pattern.contains(['\0', '\r'])
                || [r"\x", r"\u", r"\U", r"\r"].iter().any(|escape| pattern.contains(escape));
            if query.syntax == Syntax::Pcre2
                || !(may_name_control || self.no_pcre2 || self.auto_hybrid_regex)
            {
                continue;
            }
            match self.parse(pattern, query.syntax, config) {
                Ok(hir) if self.auto_hybrid_regex && !config.multiline && spells(&hir, b'\n') => {
                    query.syntax = Syntax::Pcre2;
                }
                Ok(hir) if minds_nuls && spells(&hir, 0) => bail!(
                    "pattern contains \"\\0\" but it is impossible to match\n\n\
                     A NUL makes a file binary. To search such files as text, use --text (or -a)."
                ),
                Ok(hir) if self.crlf && !config.multiline && spells(&hir, b'\r') => bail!(
                    "the literal \"\\r\" is not allowed in a regex\n\n\
                     Under --crlf it ends a line. To match across lines, use --multiline (or -U)."
                ),
                Err(_) if self.auto_hybrid_regex => query.syntax = Syntax::Pcre2,
                Err(error) if self.no_pcre2 => bail!("{error}"),
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether the patterns can match a line's end, or have an anchor that looks at one.
    pub fn reach_line_ends(&self, query: &Query, config: &Config) -> bool {
        let (syntax, terminator) = (query.syntax, config.ends.terminator());
        let reaches = |pattern: &&[u8]| {
            let hir = self.parse(&String::from_utf8_lossy(pattern), syntax, config);
            hir.ok().is_none_or(|hir| {
                hir.properties().look_set().contains_anchor() || can_match(&hir, terminator)
            })
        };
        !matches!(syntax, Syntax::Rust | Syntax::RustFixed)
            || query.method.rules.boundary == Boundary::Line
            || query
                .patterns
                .iter()
                .chain(query.conditions.iter().flat_map(|it| &it.0))
                .any(reaches)
    }

    fn parse(&self, pattern: &str, syntax: Syntax, config: &Config) -> Result<Hir> {
        if syntax == Syntax::RustFixed {
            return Ok(Hir::literal(pattern.as_bytes()));
        }
        let mut parser = ParserBuilder::new();
        parser.utf8(false).unicode(!self.no_unicode);
        parser.dot_matches_new_line(config.multiline && config.multiline_dotall);
        Ok(parser.build().parse(pattern)?)
    }
}

/// Whether `byte` is in one of the pattern's strings.
fn spells(hir: &Hir, byte: u8) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.contains(&byte),
        kind => kind.subs().iter().any(|part| spells(part, byte)),
    }
}

/// Whether a match can hold `byte`, which is ASCII.
fn can_match(hir: &Hir, byte: u8) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.contains(&byte),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&byte))
        }
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&byte.into()))
        }
        kind => kind.subs().iter().any(|part| can_match(part, byte)),
    }
}
