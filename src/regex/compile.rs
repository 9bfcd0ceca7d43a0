//! Makes matchers of basic and extended patterns, each by the simplest means that can match it.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};

use super::automaton::Semantics;
use super::backref::{self, BackrefSearcher};
use super::edges::Edges;
use super::lines::RegexMatcher;
use super::posix::{self, Syntax};
use super::regular::Regular;
use super::strategy::Plans;
use super::tree::{Count, Node};
use super::{limits, strings};
use crate::locale::Locale;
use crate::matcher::Matcher;
use crate::matcher::Method;
use crate::matcher::by_line::ByLine;
use crate::matcher::{Boundary, Rules};

/// Up to this many fixed strings cost a regular expression less than a pass of their own would.
const MAX_JOINED_STRINGS: usize = 8;

/// What some patterns came to. A line matches if one of the strings or of the matchers does.
#[derive(Default)]
pub struct Compiled<'a> {
    /// `Rules` are yet to be applied to these.
    pub strings: Vec<Cow<'a, [u8]>>,
    pub matchers: Vec<Box<dyn Matcher>>,
    pub group_names: Vec<(String, usize)>,
    /// Whether a match may hold line ends. There is then one matcher, and no strings.
    pub spans_lines: bool,
}

impl Compiled<'_> {
    pub(super) fn of(matcher: Box<dyn Matcher>, group_names: Vec<(String, usize)>) -> Self {
        Self { matchers: vec![matcher], group_names, ..Self::default() }
    }
}

/// Compiles `patterns`, none of which holds a newline.
pub fn compile<'a>(
    patterns: &[&'a [u8]],
    syntax: Syntax,
    method: Method,
    plans: &Plans,
    warn: &mut dyn FnMut(String),
) -> Result<Compiled<'a>> {
    let rules = method.rules;
    if rules.multiline
        && let Some(matcher) = across_lines(patterns, syntax, method, plans, warn)?
    {
        return Ok(Compiled { spans_lines: true, ..Compiled::of(matcher, Vec::new()) });
    }
    let mut parser = posix::Parser::new(syntax, rules);
    let (mut fixed, mut trees) = (Vec::with_capacity(patterns.len()), Vec::new());
    for &pattern in patterns {
        if parser.is_plain(pattern) {
            fixed.push(Cow::Borrowed(pattern));
            continue;
        }
        let tree = parser.parse(pattern).with_context(|| name(pattern))?;
        match strings::expand(&tree, rules)
            .filter(|it| !(it.is_empty() || method.captures && tree.last_group() > 0))
        {
            Some(strings) => fixed.extend(strings.into_iter().map(Cow::Owned)),
            None => trees.push((Edges::of(pattern, &tree, method), tree)),
        }
    }
    parser.into_warnings().into_iter().for_each(warn);
    if !trees.is_empty() && fixed.len() <= MAX_JOINED_STRINGS {
        trees.extend(fixed.drain(..).map(|string| literal(&string, method)));
    }
    let matchers = matchers(trees, method, plans).with_context(|| match patterns {
        [only] => name(only),
        _ => format!("{} patterns", patterns.len()),
    })?;
    Ok(Compiled { strings: fixed, matchers, ..Compiled::default() })
}

/// One automaton for all `patterns`, if one of them can match a line's end.
fn across_lines(
    patterns: &[&[u8]],
    syntax: Syntax,
    method: Method,
    plans: &Plans,
    warn: &mut dyn FnMut(String),
) -> Result<Option<Box<dyn Matcher>>> {
    let rules = method.rules;
    let mut parser = posix::Parser::new(syntax, rules);
    let trees = patterns.iter().map(|it| parser.parse(it).with_context(|| name(it)));
    let mut tree = Node::either(trees.collect::<Result<_>>()?).bounded(rules.boundary);
    if !tree.may_hold(rules.terminator()) {
        return Ok(None);
    }
    parser.into_warnings().into_iter().for_each(warn);
    ensure!(
        !tree.has_backref() && !mixes_bytes_and_words(&tree, rules),
        "under --multiline, a back-reference needs -P, and so does a word boundary beside a byte \
         that is not UTF-8"
    );
    if method.crlf && !patterns.iter().any(|pattern| pattern.contains(&b'\r')) {
        let cr = Node::Repeat(Box::new(Node::Symbol(b'\r'.into())), Count::of_operator(b'?'));
        tree = tree.with_crlf_ends().map_leaves(&|leaf| match leaf {
            Node::Symbol(0x0A) => Node::Concat(vec![cr.clone(), leaf.clone()]),
            _ => leaf.clone(),
        });
    }
    limits::check_states(limits::estimated_states(&tree))?;
    let semantics = Semantics { prefers_first: false, words: rules.words(), spans_lines: true };
    Ok(Some(Box::new(Regular::new(&tree, semantics, method, plans)?)))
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
    let size = trees.iter().map(|(_, tree)| limits::estimated_states(tree));
    limits::check_states(size.fold(0, usize::saturating_add))?;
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
