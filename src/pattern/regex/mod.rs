//! Basic, extended and Perl regular expressions.
//!
//! `posix` parses a pattern into a `tree`. If `strings` can list all that the tree matches, the
//! fixed-string engines take over. Otherwise an `automaton` searches for it, or `backref` if it
//! has back-references. `perl` hands its patterns to PCRE2. `lines` makes a line matcher of any
//! of the three, and `required` finds the strings that pick the lines worth showing to it.

mod automaton;
mod backref;
mod classes;
mod limits;
mod lines;
mod list;
mod pcre;
mod perl;
mod posix;
mod required;
mod screen;
mod strings;
#[cfg(test)]
mod tests;
mod tree;

use std::borrow::Cow;
use std::sync::Arc;

use anyhow::{Context, Result};
use regex_syntax::hir::Look;

use self::automaton::Automaton;
use self::backref::BackrefSearcher;
use self::lines::{Edges, RegexMatcher, Searcher};
use self::list::ListSearcher;
use self::screen::{Screen, Screened};
use self::tree::Node;
use super::line::LinePattern;
use crate::pattern::rules::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Basic,
    Extended,
    Perl,
}

pub enum Compiled<'a> {
    /// The patterns match just these strings, of which there is at least one. `Rules` are yet to
    /// be applied.
    Strings(Vec<Cow<'a, [u8]>>),
    Lines(LinePattern),
}

/// Compiles the union of `patterns`, none of which holds a newline.
pub fn compile<'a>(
    patterns: &[&'a [u8]],
    syntax: Syntax,
    rules: Rules,
    warn: &mut dyn FnMut(String),
) -> Result<Compiled<'a>> {
    if syntax == Syntax::Perl {
        return perl::compile(patterns, rules);
    }
    let mut parser = posix::Parser::new(syntax, rules);
    let mut fixed = Vec::with_capacity(patterns.len());
    let mut trees = Vec::new();
    for &pattern in patterns {
        if parser.is_plain(pattern) {
            fixed.push(Cow::Borrowed(pattern));
            continue;
        }
        let tree = parser.parse(pattern).with_context(|| name(pattern))?;
        match strings::expand(&tree, rules).filter(|strings| !strings.is_empty()) {
            Some(strings) => fixed.extend(strings.into_iter().map(Cow::Owned)),
            None => trees.push(tree),
        }
    }
    parser.into_warnings().into_iter().for_each(warn);
    if trees.is_empty() {
        return Ok(Compiled::Strings(fixed));
    }
    let names_mark = patterns.iter().any(|pattern| lines::holds_mark(pattern));
    line_pattern(trees, &fixed, names_mark, rules).map(Compiled::Lines).with_context(|| {
        match patterns {
            [only] => name(only),
            _ => format!("{} patterns", patterns.len()),
        }
    })
}

fn line_pattern(
    mut trees: Vec<Node>,
    fixed: &[Cow<[u8]>],
    names_mark: bool,
    rules: Rules,
) -> Result<LinePattern> {
    let mut searchers: Vec<Box<dyn Searcher>> = Vec::new();
    let regex_count = trees.len();
    trees.extend(fixed.iter().map(|string| Node::literal(string, rules.locale)));
    limits::check_size(trees.iter().map(limits::estimated_size).fold(0, usize::saturating_add))?;
    let required = required::strings(&trees, rules);
    let has = |look| trees.iter().any(|tree| tree.any(&|node| *node == Node::Look(look)));
    let edges = Edges::new(has(Look::Start), has(Look::End), names_mark, rules.boundary);
    if fixed.len() >= list::MIN_STRINGS {
        let tree = Node::Either(trees.split_off(regex_count)).bounded(rules.boundary);
        searchers.push(Box::new(ListSearcher::new(fixed, tree, rules)?));
    }

    // Back-references are local to a pattern, so each pattern that has them is searched alone.
    let (irregular, regular): (Vec<_>, Vec<_>) = trees.into_iter().partition(Node::has_backref);
    if !regular.is_empty() {
        let tree = Node::either(regular).bounded(rules.boundary);
        let screen =
            Screen::new(&tree, rules).filter(|screen| required.is_none() || screen.has_classes);
        let automaton = Automaton::new(tree, rules)?;
        searchers.push(match screen {
            Some(screen) => Box::new(Screened { screen: Arc::new(screen), automaton }),
            None => Box::new(automaton),
        });
    }
    for tree in irregular {
        searchers.push(Box::new(BackrefSearcher::new(tree.bounded(rules.boundary), rules)?));
    }
    let matcher = Box::new(RegexMatcher::new(searchers, edges, rules.locale));
    Ok(LinePattern { matcher, required })
}

/// How a message refers to `pattern`: shortened, and harmless to a terminal.
fn name(pattern: &[u8]) -> String {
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
