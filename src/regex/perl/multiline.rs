//! Perl patterns under `--multiline`. A regular one goes to the automata. PCRE2 cannot say how much
//! text a match may still need, so for the others the whole input is held.

use std::ops::Range;

use anyhow::Result;

use super::escapes;
use super::searcher::PerlSearcher;
use super::source::PerlSource;
use super::token::{self, Token, TokenKind};
use super::translate::{Fidelity, Translation, translate};
use crate::frame::Chunk;
use crate::locale::{Locale, Words};
use crate::matcher::Method;
use crate::matcher::Rules;
use crate::matcher::{AcrossLines, Groups, Match, Matcher, Unjudged};
use crate::regex::automaton::{Haystack, Semantics};
use crate::regex::lines::{BacktrackingSearcher, SearchedText};
use crate::regex::regular::{Regular, Trim};
use crate::regex::strategy::Plans;

/// `widens_newline` lets `\n` match a CRLF, in a text whose CRLFs are line ends.
pub fn matcher(
    source: PerlSource,
    tokens: &[Token],
    method: Method,
    plans: &Plans,
    widens_newline: bool,
) -> Result<Box<dyn Matcher>> {
    let Rules { locale, boundary, null_data, cr_ends_line, .. } = method.rules;
    let hides_cr = method.crlf && (cr_ends_line || !escapes::mentions_return(tokens, locale));
    let pattern = replaced(tokens, br"\n", (hides_cr && widens_newline).then_some(br"(?:\r?\n)"));
    let tokens = token::split(&pattern, locale);
    let is_exact = |it: &Translation| {
        it.fidelity == Fidelity::SameMatches && it.trim == Trim::default() && !method.captures
    };
    if let Some(Translation { tree, rules, .. }) =
        translate(&tokens, source).filter(|it| is_exact(it) && !null_data)
    {
        let tree = tree.bounded(boundary);
        let tree = if hides_cr { tree.with_crlf_ends() } else { tree };
        let semantics = Semantics { prefers_first: true, words: Words::Ascii, spans_lines: true };
        return Ok(Box::new(Regular::new(&tree, semantics, Method { rules, ..method }, plans)?));
    }
    let pattern =
        replaced(&tokens, b"$", (hides_cr && !cr_ends_line).then_some(br"(?:$|(?=\r\n))"));
    let searcher = PerlSearcher::new(PerlSource { text: &pattern, ..source }, None)?;
    Ok(Box::new(WholeTextPcre { searcher, locale, from: 0 }))
}

/// The pattern with `new` for each `old` that is neither quoted nor in a class.
fn replaced(tokens: &[Token], old: &[u8], new: Option<&[u8]>) -> Vec<u8> {
    let is_old = |token: &Token| {
        token.text == old
            && !token.in_class
            && matches!(token.kind, TokenKind::Plain | TokenKind::Escape)
    };
    tokens.iter().flat_map(|it| new.filter(|_| is_old(it)).unwrap_or(it.text)).copied().collect()
}

#[derive(Clone)]
struct WholeTextPcre {
    searcher: PerlSearcher,
    locale: Locale,
    from: usize,
}

impl WholeTextPcre {
    /// Searches `chunk.bytes[text]`. Positions are in the chunk's bytes.
    fn find(
        &mut self,
        chunk: &Chunk,
        text: Range<usize>,
        from: usize,
    ) -> Result<Option<Range<usize>>, Unjudged> {
        let (origin, from) = (text.start, from.max(text.start));
        let found = self
            .searcher
            .find(SearchedText { bytes: &chunk.bytes[text], is_ascii: false }, from - origin);
        let failed = |cause| Unjudged { line_start: chunk.line_start(origin, from), cause };
        Ok(found.map_err(failed)?.map(|span| origin + span.start..origin + span.end))
    }
}

impl AcrossLines for WholeTextPcre {
    fn next_candidate(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.next_match(chunk)
    }
}

impl Matcher for WholeTextPcre {
    fn start_matches(&mut self, _: &Chunk) {
        self.from = 0;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let Haystack { start, end, .. } = Haystack::across_lines(chunk);
        let found = if self.from > end { None } else { self.find(chunk, start..end, self.from)? };
        let found =
            found.inspect(|it| self.from = self.locale.after_match(&chunk.bytes[..end], it));
        Ok(found.map(Match::new))
    }

    fn resume_at(&mut self, from: usize) {
        self.from = from;
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        *groups = vec![Some(span.clone())];
        // Look-around may have seen text beyond the hit's lines.
        let text = chunk.position(chunk.layout.mark_end).min(span.start)..chunk.bytes.len();
        // After `\K`, a match is found only from before its start.
        let mut from = if self.searcher.has_hidden_start() { chunk.body.start } else { span.start };
        while from <= span.start
            && let Some(found) = self.find(chunk, text.clone(), from)?
        {
            if found == span {
                let in_chunk = |it: Range<usize>| text.start + it.start..text.start + it.end;
                groups.extend(self.searcher.groups().into_iter().map(|it| it.map(in_chunk)));
                break;
            }
            from = self.locale.after_match(chunk.bytes, &found);
        }
        Ok(())
    }

    fn across_lines(&mut self) -> Option<&mut dyn AcrossLines> {
        Some(self)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
