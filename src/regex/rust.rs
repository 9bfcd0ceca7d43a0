//! Ripgrep's patterns: the syntax of Rust's `regex` crate, in which the first alternative wins.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look};
use regex_syntax::{Error, ParserBuilder, ast};

use super::automaton::Semantics;
use super::compile::Compiled;
use super::regular::Regular;
use super::strategy::Plans;
use super::tree::{Count, Node, encoded};
use super::{classes, limits, perl, strings};
use crate::locale::{Locale, STRAY_BYTE, Words};
use crate::matcher::Method;
use crate::matcher::{Boundary, Rules};

/// Look-around and back-references send all the patterns to PCRE2.
pub fn compile<'a>(patterns: &[&'a [u8]], method: Method, plans: &Plans) -> Result<Compiled<'a>> {
    let is_plain = |pattern: &&[u8]| !pattern.iter().any(|byte| br"\^$.[]|()?*+{}".contains(byte));
    if patterns.iter().all(is_plain) {
        return of_strings(patterns.iter().copied().map(Cow::from).collect(), method, plans);
    }
    let mut parser = ParserBuilder::new();
    parser.utf8(false).multi_line(true).case_insensitive(method.rules.ignore_case);
    parser
        .unicode(method.rules.locale == Locale::Utf8)
        .dot_matches_new_line(method.rules.dot_all)
        .crlf(method.rules.multiline && method.crlf);
    let mut reader = Reader::new(method);
    let mut trees = Vec::new();
    for pattern in patterns {
        let source = str::from_utf8(pattern).map_err(|_| {
            anyhow!(r"a pattern must be UTF-8; write other bytes as escapes, such as (?-u:\xFF)")
        })?;
        match parser.build().parse(source) {
            Ok(hir) => trees.push(reader.pattern(&hir)?),
            Err(error) if needs_pcre(&error) => {
                return perl::compile_unicode(patterns, method, plans);
            }
            Err(error) => bail!("{error}"),
        }
    }
    reader.compile(Node::either(trees), plans)
}

/// Fixed strings. The engines find the longest, so those that could never come first are left out.
pub fn of_strings<'a>(
    mut strings: Vec<Cow<'a, [u8]>>,
    method: Method,
    plans: &Plans,
) -> Result<Compiled<'a>> {
    let rules = method.rules;
    if strings.iter().any(|string| string.is_empty() || string.contains(&b'\n')) {
        let mut reader = Reader::new(method);
        let trees = strings.iter().map(|string| reader.literal(string, rules.ignore_case));
        let tree = Node::either(trees.collect::<Result<_>>()?);
        return reader.regular(tree, plans);
    }
    if strings.len() > 1 && rules.boundary != Boundary::Line && !method.overlapping {
        let mut earlier = HashSet::new();
        let shortest = strings.iter().map(|string| string.len()).min().unwrap_or(0) / 4;
        strings.retain(|string| {
            let folded = folded(string, rules);
            let wins =
                |len: usize| earlier.contains(&folded[..len]) && rules.allow_end(&folded[..], len);
            let is_hidden = (shortest..folded.len()).any(wins);
            earlier.insert(folded);
            !is_hidden
        });
    }
    Ok(Compiled { strings, ..Compiled::default() })
}

fn folded(string: &[u8], rules: Rules) -> Vec<u8> {
    match rules.ignore_case {
        false => string.to_vec(),
        true if string.is_ascii() => string.to_ascii_uppercase(),
        true => rules
            .locale
            .symbols(string)
            .flat_map(|it| encoded(rules.locale.case_variants(it.0)[0]))
            .collect(),
    }
}

fn needs_pcre(error: &Error) -> bool {
    let Error::Parse(error) = error else { return false };
    matches!(
        error.kind(),
        ast::ErrorKind::UnsupportedLookAround | ast::ErrorKind::UnsupportedBackreference
    ) || *error.kind() == ast::ErrorKind::EscapeUnrecognized && error.pattern().contains(r"\K")
}

/// Turns parsed patterns into trees, which are read as UTF-8 in any locale.
struct Reader {
    method: Method,
    /// The groups of the earlier patterns, which those of the next are numbered after.
    groups_before: usize,
    names: Vec<(String, usize)>,
    words: Vec<Words>,
    /// Whether some letter must have its case although case is ignored.
    minds_case: bool,
}

impl Reader {
    fn new(method: Method) -> Self {
        let words = (method.rules.boundary == Boundary::Word).then_some(method.rules.words());
        Self {
            method,
            groups_before: 0,
            names: Vec::new(),
            words: words.into_iter().collect(),
            minds_case: false,
        }
    }

    fn compile<'a>(self, tree: Node, plans: &Plans) -> Result<Compiled<'a>> {
        // Only a list of plain alternatives is in the order of preference once it is written out.
        let has_choice = |node: &Node| matches!(node, Node::Repeat(..) | Node::Group(..));
        let is_plain = !self.minds_case
            && !tree.any(&has_choice)
            && self.method.rules.locale == Locale::Utf8
            && !self.spans_lines(&tree);
        match is_plain.then(|| strings::expand(&tree, self.method.rules)).flatten() {
            Some(strings) if !strings.is_empty() => {
                of_strings(strings.into_iter().map(Cow::from).collect(), self.method, plans)
            }
            _ => self.regular(tree, plans),
        }
    }

    /// As in ripgrep, an anchor is enough: it changes what `-c` counts and how lines are grouped.
    fn spans_lines(&self, tree: &Node) -> bool {
        let rules = self.method.rules;
        rules.multiline && (tree.may_hold(rules.terminator()) || tree.has_anchor())
    }

    fn regular<'a>(mut self, tree: Node, plans: &Plans) -> Result<Compiled<'a>> {
        self.words.dedup();
        let words = self.words.first().copied().unwrap_or(Words::Ascii);
        ensure!(
            self.words.len() <= 1 && (words == Words::Ascii || !tree.has_stray_byte()),
            "a Unicode word boundary cannot stand beside an ASCII one, or beside a byte beyond \
             ASCII; use --no-unicode or -P"
        );
        limits::check_states(limits::estimated_states(&tree))?;
        let rules = Rules { locale: Locale::Utf8, ..self.method.rules };
        let tree = tree.bounded(rules.boundary);
        let spans_lines = self.spans_lines(&tree);
        let tree = match (self.method.crlf, spans_lines) {
            (false, _) => tree,
            (true, false) => tree.ending_before_cr(),
            (true, true) => tree.with_crlf_ends(),
        };
        let semantics = Semantics { prefers_first: true, words, spans_lines };
        let mut matcher = Regular::new(&tree, semantics, Method { rules, ..self.method }, plans)?;
        matcher.skips_mark = true;
        Ok(Compiled { spans_lines, ..Compiled::of(Box::new(matcher), self.names) })
    }

    fn pattern(&mut self, hir: &Hir) -> Result<Node> {
        let tree = self.node(hir);
        self.groups_before += hir.properties().explicit_captures_len();
        tree
    }

    fn node(&mut self, hir: &Hir) -> Result<Node> {
        let mut each =
            |parts: &[Hir]| parts.iter().map(|part| self.node(part)).collect::<Result<Vec<_>>>();
        Ok(match hir.kind() {
            HirKind::Empty => Node::EMPTY,
            HirKind::Concat(items) => Node::Concat(each(items)?),
            HirKind::Alternation(branches) => Node::Either(each(branches)?),
            HirKind::Literal(literal) => self.literal(&literal.0, false)?,
            HirKind::Class(Class::Unicode(class)) => self.set(class.clone()),
            HirKind::Class(Class::Bytes(class)) => {
                let bytes = || class.iter().flat_map(|range| range.start()..=range.end());
                let mut ascii = classes::none();
                bytes()
                    .filter(u8::is_ascii)
                    .for_each(|it| ascii.union(&classes::range(it.into(), it.into())));
                let others = bytes()
                    .filter(|it| !it.is_ascii())
                    .map(|it| Node::Symbol(STRAY_BYTE + u32::from(it)));
                Node::either([self.set(ascii)].into_iter().chain(others).collect())
            }
            HirKind::Look(look) => Node::Look(self.look(*look)),
            HirKind::Repetition(it) => Node::Repeat(
                Box::new(self.node(&it.sub)?),
                Count { min: it.min, max: it.max, is_lazy: !it.greedy },
            ),
            HirKind::Capture(group) => {
                let number = self.groups_before + group.index as usize;
                self.names.extend(group.name.as_ref().map(|name| (name.to_string(), number)));
                Node::Group(number, Box::new(self.node(&group.sub)?))
            }
        })
    }

    fn literal(&mut self, text: &[u8], ignore_case: bool) -> Result<Node> {
        ensure!(
            !text.contains(&b'\n') || self.method.rules.null_data || self.method.rules.multiline,
            "the literal \"\\n\" is not allowed in a regex\n\n\
             No line holds one. To match across lines, use --multiline (or -U)."
        );
        let rules = Rules { ignore_case, ..self.method.rules };
        let symbol = |(symbol, _)| match char::from_u32(symbol) {
            Some(letter) => self.letters(classes::of_letter(letter, rules)),
            None => Node::Symbol(symbol),
        };
        Ok(Node::concat(Locale::Utf8.symbols(text).map(symbol).collect()))
    }

    fn set(&mut self, mut set: ClassUnicode) -> Node {
        if self.method.crlf && !self.method.rules.multiline {
            set.difference(&classes::range('\r', '\r'));
        }
        self.letters(set)
    }

    /// The parser has spelled out the cases of each letter. One symbol says the same more usefully.
    fn letters(&mut self, set: ClassUnicode) -> Node {
        let rules = Rules { locale: Locale::Utf8, ..self.method.rules };
        let first = set.iter().next().map(|range| range.start());
        if let Some(letter) = first.filter(|&letter| classes::of_letter(letter, rules) == set) {
            return Node::Symbol(letter.into());
        }
        self.minds_case |= rules.ignore_case;
        Node::Set(Arc::new(set))
    }

    fn look(&mut self, look: Look) -> Look {
        let (ascii, words) = match look {
            Look::Start | Look::End if self.method.rules.multiline => return look,
            Look::Start | Look::StartLF | Look::StartCRLF => return Look::StartLF,
            Look::End | Look::EndLF => return Look::EndLF,
            Look::EndCRLF => return look,
            Look::WordUnicode => (Look::WordAscii, Words::Unicode),
            Look::WordUnicodeNegate => (Look::WordAsciiNegate, Words::Unicode),
            Look::WordStartUnicode => (Look::WordStartAscii, Words::Unicode),
            Look::WordEndUnicode => (Look::WordEndAscii, Words::Unicode),
            Look::WordStartHalfUnicode => (Look::WordStartHalfAscii, Words::Unicode),
            Look::WordEndHalfUnicode => (Look::WordEndHalfAscii, Words::Unicode),
            _ => (look, Words::Ascii),
        };
        self.words.push(words);
        ascii
    }
}
