//! Makes our tree of what `regex-syntax` has parsed, and a matcher of that.

use std::borrow::Cow;
use std::sync::Arc;

use anyhow::{Result, ensure};
use hashbrown::HashMap;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look};

use crate::locale::{Locale, STRAY_BYTE, Words};
use crate::matcher::{Boundary, Method, Rules};
use crate::regex::automaton::Semantics;
use crate::regex::compile::Compiled;
use crate::regex::regular::Regular;
use crate::regex::strategy::Plans;
use crate::regex::tree::{Count, Node};
use crate::regex::{classes, limits, strings};

/// Turns parsed patterns into trees, which are read as UTF-8 in any locale.
pub struct HirReader {
    method: Method,
    /// The groups of the earlier patterns, which those of the next are numbered after.
    groups_before: usize,
    names: Vec<(String, usize)>,
    words: Vec<Words>,
    /// Whether some letter must have its case although case is ignored.
    minds_case: bool,
    /// Whether some anchor takes a CR for a line's end.
    has_cr_anchor: bool,
    /// A bit for each ASCII byte that the patterns' strings hold.
    spelled: u128,
    /// The node for each set so far, by its ranges. Equal sets in a list can then share states.
    sets: HashMap<Vec<(char, char)>, Node>,
}

impl HirReader {
    pub fn new(method: Method) -> Self {
        let words = (method.rules.boundary == Boundary::Word).then_some(method.rules.words());
        Self {
            method,
            groups_before: 0,
            names: Vec::new(),
            words: words.into_iter().collect(),
            minds_case: false,
            has_cr_anchor: method.crlf && method.rules.boundary == Boundary::Line,
            spelled: 0,
            sets: HashMap::new(),
        }
    }

    pub fn has_read(&self, byte: u8) -> bool {
        self.spelled >> byte & 1 != 0
    }

    /// Fixed strings, which the engines take unless one is empty or may span lines.
    pub fn strings<'a>(
        mut self,
        strings: Vec<Cow<'a, [u8]>>,
        plans: &Plans,
    ) -> Result<Compiled<'a>> {
        if strings.iter().any(|string| string.is_empty() || string.contains(&b'\n')) {
            let ignore_case = self.method.rules.ignore_case;
            let trees = strings.iter().map(|string| self.literal(string, ignore_case)).collect();
            return self.regular(Node::either(trees), plans);
        }
        Ok(Compiled { strings, prefers_first: true, ..Compiled::default() })
    }

    pub fn compile<'a>(
        mut self,
        tree: Node,
        method: Method,
        plans: &Plans,
    ) -> Result<Compiled<'a>> {
        self.method = method;
        // Only a list of plain alternatives is in the order of preference once it is written out.
        let has_choice = |node: &Node| matches!(node, Node::Repeat(..) | Node::Group(..));
        let is_plain = !self.minds_case
            && !tree.any(&has_choice)
            && self.method.rules.locale == Locale::Utf8
            && !self.spans_lines(&tree);
        match is_plain.then(|| strings::expand(&tree, self.method.rules)).flatten() {
            Some(strings) if !strings.is_empty() => {
                self.strings(strings.into_iter().map(Cow::from).collect(), plans)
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
        let rules =
            Rules { locale: Locale::Utf8, cr_ends_line: self.has_cr_anchor, ..self.method.rules };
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
        Ok(Compiled::of(Box::new(matcher), self.names))
    }

    pub fn pattern(&mut self, hir: &Hir) -> Node {
        let tree = self.node(hir);
        self.groups_before += hir.properties().explicit_captures_len();
        tree
    }

    fn node(&mut self, hir: &Hir) -> Node {
        match hir.kind() {
            HirKind::Empty => Node::EMPTY,
            HirKind::Concat(items) => {
                let mut flat = Vec::new();
                for item in items {
                    match self.node(item) {
                        Node::Concat(symbols) => flat.extend(symbols),
                        other => flat.push(other),
                    }
                }
                Node::Concat(flat)
            }
            HirKind::Alternation(branches) => {
                Node::Either(branches.iter().map(|it| self.node(it)).collect())
            }
            HirKind::Literal(literal) => self.literal(&literal.0, false),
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
                Box::new(self.node(&it.sub)),
                Count { min: it.min, max: it.max, is_lazy: !it.greedy },
            ),
            HirKind::Capture(group) => {
                let number = self.groups_before + group.index as usize;
                self.names.extend(group.name.as_ref().map(|name| (name.to_string(), number)));
                Node::Group(number, Box::new(self.node(&group.sub)))
            }
        }
    }

    fn literal(&mut self, text: &[u8], ignore_case: bool) -> Node {
        text.iter().filter(|byte| byte.is_ascii()).for_each(|byte| self.spelled |= 1 << byte);
        let rules = Rules { ignore_case, ..self.method.rules };
        let symbol = |(symbol, _)| match char::from_u32(symbol) {
            Some(_) if !self.method.rules.ignore_case => Node::Symbol(symbol),
            Some(letter) => self.letters(classes::of_letter(letter, rules)),
            None => Node::Symbol(symbol),
        };
        Node::concat(Locale::Utf8.symbols(text).map(symbol).collect())
    }

    fn set(&mut self, mut set: ClassUnicode) -> Node {
        if self.method.crlf && !self.method.rules.multiline {
            set.difference(&classes::range('\r', '\r'));
        }
        self.letters(set)
    }

    fn letters(&mut self, set: ClassUnicode) -> Node {
        let ranges: Vec<_> = set.iter().map(|range| (range.start(), range.end())).collect();
        if let Some(known) = self.sets.get(&ranges) {
            return known.clone();
        }
        let node = self.new_letters(set);
        self.sets.insert(ranges, node.clone());
        node
    }

    /// The parser has spelled out the cases of each letter. One symbol says the same more usefully.
    fn new_letters(&mut self, set: ClassUnicode) -> Node {
        let rules = Rules { locale: Locale::Utf8, ..self.method.rules };
        let first = set.iter().next().map(|range| range.start());
        if let Some(letter) = first.filter(|&letter| classes::of_letter(letter, rules) == set) {
            return Node::Symbol(letter.into());
        }
        self.minds_case |= rules.ignore_case;
        Node::Set(Arc::new(set))
    }

    fn look(&mut self, look: Look) -> Look {
        self.has_cr_anchor |= matches!(look, Look::StartCRLF | Look::EndCRLF);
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
