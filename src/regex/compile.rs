//! Makes matchers of basic and extended patterns, each by the simplest means that can match it.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use regex_syntax::hir::Look;

use super::automaton::Semantics;
use super::backref::{self, BackrefSearcher};
use super::edges::Edges;
use super::lines::RegexMatcher;
use super::posix::{self, Syntax};
use super::regular::Regular;
use super::smart_case::LiteralCase;
use super::strategy::Plans;
use super::tree::{Count, Node};
use super::{limits, strings};
use crate::locale::Locale;
use crate::matcher::by_line::ByLine;
use crate::matcher::{Boundary, Matcher, Method, Rules};

/// Up to this many fixed strings cost a regular expression less than a pass of their own would.
const MAX_JOINED_STRINGS: usize = 8;

/// What some patterns came to. A line matches if one of the strings or of the matchers does.
#[derive(Default)]
pub struct Compiled<'a> {
    /// `Rules` are yet to be applied to these.
    pub strings: Vec<Cow<'a, [u8]>>,
    pub matchers: Vec<Box<dyn Matcher>>,
    pub group_names: Vec<(String, usize)>,
    /// Whether of several strings that match at one place the first wins, and not the longest.
    pub prefers_first: bool,
    /// Whether a pattern has a `$` that holds both before the CR of a CRLF and after it.
    pub ends_before_cr: bool,
}

impl Compiled<'_> {
    pub(super) fn of(matcher: Box<dyn Matcher>, group_names: Vec<(String, usize)>) -> Self {
        Self { matchers: vec![matcher], group_names, ..Self::default() }
    }
}

/// A parsed list of basic or extended patterns.
pub struct PosixPatterns<'a> {
    /// Known only under smart case.
    pub case: LiteralCase,
    strings: Vec<Cow<'a, [u8]>>,
    /// The other patterns, each with its text.
    trees: Vec<(&'a [u8], Node)>,
    names_cr: bool,
    /// Whether some of the trees may come to a few strings, now that their case is known.
    may_hold_strings: bool,
    /// How a message refers to the list.
    name: String,
}

impl<'a> PosixPatterns<'a> {
    /// None of `patterns` holds a newline. Under `smart_case`, `method` must not ignore case.
    pub fn parse(
        patterns: &[&'a [u8]],
        syntax: Syntax,
        method: Method,
        smart_case: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (rules, mut states) = (method.rules, limits::StateCount::default());
        let mut parser = posix::Parser::new(syntax, rules);
        let list_name = match patterns {
            [only] => name(only),
            _ => format!("{} patterns", patterns.len()),
        };
        let (mut fixed, mut trees) = (Vec::with_capacity(patterns.len()), Vec::new());
        for &pattern in patterns {
            let terminator = rules.terminator();
            if parser.is_plain(pattern)
                && !(rules.multiline && pattern.contains(&(terminator as u8)))
            {
                fixed.push(Cow::Borrowed(pattern));
                continue;
            }
            let tree = parser.parse(pattern).with_context(|| name(pattern))?;
            // A tree takes far more room than a string, and a list may be very long.
            let waits_for_case = smart_case && tree.any(&|node| matches!(node, Node::Set(_)));
            let spans_lines = rules.multiline && tree.may_hold(terminator);
            match (!waits_for_case && !spans_lines).then(|| as_strings(&tree, method)).flatten() {
                Some(strings) => fixed.extend(strings.into_iter().map(Cow::Owned)),
                None => {
                    states.add(&tree).with_context(|| list_name.clone())?;
                    trees.push((pattern, tree));
                }
            }
        }
        let mut case = parser.case;
        if smart_case {
            fixed.iter().for_each(|string| case.add_string(string));
            if case.is_ignored() {
                parser.ignore_case_in(trees.iter_mut().map(|(_, tree)| tree))?;
            }
        }
        warnings.extend(parser.into_warnings());
        let names_cr = rules.multiline && patterns.iter().any(|pattern| pattern.contains(&b'\r'));
        Ok(Self {
            case,
            strings: fixed,
            trees,
            names_cr,
            may_hold_strings: smart_case,
            name: list_name,
        })
    }

    pub fn compile(self, method: Method, plans: &Plans) -> Result<Compiled<'a>> {
        let rules = method.rules;
        if rules.multiline && self.trees.iter().any(|(_, tree)| tree.may_hold(rules.terminator())) {
            return Ok(Compiled::of(self.across_lines(method, plans)?, Vec::new()));
        }
        let (mut fixed, mut trees) = (self.strings, Vec::new());
        for (pattern, tree) in self.trees {
            match self.may_hold_strings.then(|| as_strings(&tree, method)).flatten() {
                Some(strings) => fixed.extend(strings.into_iter().map(Cow::Owned)),
                None => trees.push((Edges::of(pattern, &tree, method), tree)),
            }
        }
        if !trees.is_empty() && fixed.len() <= MAX_JOINED_STRINGS {
            trees.extend(fixed.drain(..).map(|string| literal(&string, method)));
        }
        let ends_before_cr = trees.iter().all(|(edges, _)| edges.skips_cr)
            && (rules.boundary == Boundary::Line
                || trees.iter().any(|(_, tree)| tree.has_look(Look::EndLF)));
        let matchers = matchers(trees, method, plans).context(self.name)?;
        Ok(Compiled { strings: fixed, matchers, ends_before_cr, ..Compiled::default() })
    }

    /// One automaton for all the patterns, of which one can match a line's end.
    fn across_lines(self, method: Method, plans: &Plans) -> Result<Box<dyn Matcher>> {
        let rules = method.rules;
        let strings = self.strings.iter().map(|string| Node::literal(string, rules.locale));
        let trees = self.trees.into_iter().map(|(_, tree)| tree).chain(strings).collect();
        let mut tree = Node::either(trees).bounded(rules.boundary);
        ensure!(
            !tree.has_backref() && !mixes_bytes_and_words(&tree, rules),
            "under --multiline, a back-reference needs -P, and so does a word boundary beside a \
             byte that is not UTF-8"
        );
        if method.crlf && !self.names_cr {
            let cr = Node::Repeat(Box::new(Node::Symbol(b'\r'.into())), Count::of_operator(b'?'));
            tree = tree.with_crlf_ends().map_leaves(&|leaf| match leaf {
                Node::Symbol(0x0A) => Node::Concat(vec![cr.clone(), leaf.clone()]),
                _ => leaf.clone(),
            });
        }
        limits::check_states(limits::estimated_states(&tree))?;
        let semantics = Semantics { prefers_first: false, words: rules.words(), spans_lines: true };
        Ok(Box::new(Regular::new(&tree, semantics, method, plans)?))
    }
}

/// All that `tree` matches, if the fixed-string engines can search for it.
fn as_strings(tree: &Node, method: Method) -> Option<strings::Strings> {
    let needs_groups = method.captures && tree.last_group() > 0;
    strings::expand(tree, method.rules).filter(|it| !(it.is_empty() || needs_groups))
}

/// The automata read either characters, which word assertions need, or bytes.
fn mixes_bytes_and_words(tree: &Node, rules: Rules) -> bool {
    rules.locale == Locale::Utf8
        && tree.has_stray_byte()
        && (rules.boundary == Boundary::Word || tree.has_word_look())
}

/// Matchers for fixed `strings`, which search as they would for a regular expression.
pub fn of_strings(
    strings: &[&[u8]],
    method: Method,
    plans: &Plans,
) -> Result<Vec<Box<dyn Matcher>>> {
    matchers(strings.iter().map(|string| literal(string, method)).collect(), method, plans)
}

fn literal(string: &[u8], method: Method) -> (Edges, Node) {
    let tree = Node::literal(string, method.rules.locale);
    (Edges::of(string, &tree, method), tree)
}

fn matchers(
    trees: Vec<(Edges, Node)>,
    method: Method,
    plans: &Plans,
) -> Result<Vec<Box<dyn Matcher>>> {
    let rules = method.rules;
    let regular = |tree: &Node, skips_mark| {
        let semantics =
            Semantics { prefers_first: false, words: rules.words(), spans_lines: false };
        let mut matcher = Regular::new(tree, semantics, method, plans)?;
        matcher.skips_mark = skips_mark;
        Ok::<Box<dyn Matcher>, anyhow::Error>(Box::new(matcher))
    };
    // An anchor in one pattern hides the mark from all that do not name it.
    let hides_mark = trees.iter().any(|(edges, _)| edges.skips_mark);
    let (mut groups, mut irregular) = ([const { Vec::new() }; 8], Vec::new());
    for (edges, tree) in trees {
        let edges = Edges { skips_mark: hides_mark, ..edges };
        if tree.has_backref() || mixes_bytes_and_words(&tree, rules) {
            irregular.push((edges, tree.bounded(rules.boundary)));
            continue;
        }
        let kind = usize::from(tree.has_stray_byte() && rules.locale == Locale::Utf8) * 4
            + usize::from(edges.skips_cr) * 2;
        if edges.skips_mark && edges.sees_mark() {
            groups[kind].push(tree.clone());
        }
        groups[kind + usize::from(edges.skips_mark)].push(tree);
    }
    let mut matchers = Vec::new();
    for (kind, trees) in groups.into_iter().enumerate().filter(|(_, trees)| !trees.is_empty()) {
        let tree = Node::either(trees).bounded(rules.boundary);
        matchers.push(regular(
            &if kind & 2 != 0 { tree.ending_before_cr() } else { tree },
            kind & 1 != 0,
        )?);
    }
    // Back-references are local to a pattern, so each pattern that has them is searched alone.
    for (edges, tree) in irregular {
        let prefilter = regular(&edges.loosened(&backref::loosened(&tree)), false)?;
        let searcher = Box::new(BackrefSearcher::new(&tree, rules, method.captures));
        let matcher = Box::new(RegexMatcher::new(searcher, edges));
        matchers.push(Box::new(ByLine::new(matcher, Some(prefilter))));
    }
    Ok(matchers)
}

/// How a message refers to `pattern`: shortened, and harmless to a terminal.
pub fn name(pattern: &[u8]) -> String {
    const SHOWN_BYTES: usize = 60;
    let mut shown = String::new();
    for letter in String::from_utf8_lossy(&pattern[..pattern.len().min(SHOWN_BYTES)]).chars() {
        if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    let ellipsis = if pattern.len() > SHOWN_BYTES { "..." } else { "" };
    format!("pattern '{shown}{ellipsis}'")
}
