//! Parses basic and extended regular expressions as GNU grep does, in one pass without recursion.
//!
//! GNU grep reads a pattern twice: with glibc's `regcomp`, which reports the errors, and with its
//! own automaton, which selects the lines and gives the warnings. The two disagree about a
//! repetition that has nothing to repeat. Errors here follow the first and meaning the second.

mod bracket;
mod interval;
mod token;

use std::collections::HashMap;
use std::mem::take;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use regex_syntax::hir::{ClassUnicode, Look};

use self::bracket::Bracket;
use self::token::Token;
use super::smart_case::LiteralCase;
use super::tree::{Count, Node};
use super::{classes, limits};
use crate::matcher::Rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Basic,
    Extended,
}

/// Parses the patterns of one search.
pub struct Parser<'a> {
    extended: bool,
    rules: Rules,
    is_operator: [bool; 256],
    /// Sets by their source text: a Unicode class takes kilobytes, so it is built once.
    sets: HashMap<&'a [u8], Arc<ClassUnicode>>,
    /// The brackets among them, whose members depend on whether case is ignored.
    brackets: Vec<(Arc<ClassUnicode>, Bracket<'a>)>,
    set_ranges: usize,
    pub case: LiteralCase,
    warnings: Vec<String>,
}

/// The group being read, or the whole pattern.
#[derive(Default)]
struct OpenGroup {
    number: usize,
    branches: Vec<Node>,
    items: Vec<Node>,
    /// Whether the branch holds more than assertions and ignored operators.
    has_operand: bool,
    /// The nesting within the last item, and the greatest within any.
    last_depth: usize,
    depth: usize,
    /// The groups, as bits, that `\N` may name: here, at the opening, and after some branch.
    visible: u16,
    visible_at_opening: u16,
    visible_after: u16,
}

impl OpenGroup {
    fn push(&mut self, item: Node, depth: usize) {
        self.has_operand |= !matches!(item, Node::Look(_));
        self.items.push(item);
        self.last_depth = depth;
        self.depth = self.depth.max(depth);
    }

    fn repeat_last(&mut self, count: Count) -> Result<()> {
        if let Some(last) = self.items.pop() {
            self.last_depth += usize::from(matches!(last, Node::Repeat(..)));
            self.depth = self.depth.max(self.last_depth);
            self.items.push(Node::Repeat(Box::new(last), count));
        }
        limits::check_nesting(self.depth)
    }

    fn end_branch(&mut self) {
        self.branches.push(Node::concat(take(&mut self.items)));
        self.has_operand = false;
        self.visible_after |= self.visible;
        self.visible = self.visible_at_opening;
    }

    fn push_group(&mut self, mut group: Self) -> Result<()> {
        group.end_branch();
        self.visible = group.visible_after | if group.number <= 9 { 1 << group.number } else { 0 };
        let inner = Box::new(Node::either(group.branches));
        self.push(Node::Group(group.number, inner), group.depth + 1);
        limits::check_nesting(self.depth)
    }
}

/// What `regcomp` makes of the parentheses. It skips an operator that has no operand and takes
/// a `)` right after it for a plain character, so that `(*)` is unmatched.
#[derive(Default)]
struct Regcomp {
    open_groups: usize,
    has_operand: bool,
    skipped_operator: bool,
}

impl Regcomp {
    fn see(&mut self, token: &Token, extended: bool) {
        match token {
            Token::Open => self.open_groups += 1,
            Token::Close if !self.skipped_operator => {
                self.open_groups = self.open_groups.saturating_sub(1);
            }
            _ => {}
        }
        self.skipped_operator = extended && !self.has_operand && matches!(token, Token::Repeat(_));
        self.has_operand =
            !self.skipped_operator && !matches!(token, Token::Open | Token::Or | Token::Look(_));
    }
}

impl<'a> Parser<'a> {
    pub fn new(syntax: Syntax, rules: Rules) -> Self {
        let extended = syntax == Syntax::Extended;
        let mut is_operator = [false; 256];
        for operator in if extended { r"\.[*^$+?{|()" } else { r"\.[*^$" }.bytes() {
            is_operator[usize::from(operator)] = true;
        }
        Self {
            extended,
            rules,
            is_operator,
            sets: HashMap::new(),
            brackets: Vec::new(),
            set_ranges: 0,
            case: LiteralCase::default(),
            warnings: Vec::new(),
        }
    }

    /// Whether `pattern` is sure to match just itself.
    #[inline]
    pub fn is_plain(&self, pattern: &[u8]) -> bool {
        !pattern.iter().any(|&byte| self.is_operator[usize::from(byte)])
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    /// Makes `trees`, which were parsed minding case, ignore it.
    pub fn ignore_case_in<'t>(&self, trees: impl Iterator<Item = &'t mut Node>) -> Result<()> {
        let rules = Rules { ignore_case: true, ..self.rules };
        let mut folded = HashMap::new();
        for (set, bracket) in &self.brackets {
            folded.insert(Arc::as_ptr(set), Node::Set(Arc::new(bracket.to_set(rules)?)));
        }
        for tree in trees {
            *tree = tree.map_leaves(&|leaf| match leaf {
                Node::Set(set) => folded.get(&Arc::as_ptr(set)).unwrap_or(leaf).clone(),
                _ => leaf.clone(),
            });
        }
        Ok(())
    }

    pub fn parse(&mut self, pattern: &'a [u8]) -> Result<Node> {
        let mut rest = pattern;
        let mut level = OpenGroup::default();
        let mut enclosing = Vec::new();
        let mut groups = 0;
        let mut regcomp = Regcomp::default();
        while !rest.is_empty() {
            let source = rest;
            let token = token::next(&mut rest, self.extended, self.rules)?;
            let follows_operand = regcomp.has_operand;
            regcomp.see(&token, self.extended);
            match token {
                Token::Symbol(symbol) => {
                    self.case.add(symbol);
                    level.push(Node::Symbol(symbol), 0);
                }
                Token::Look(Look::StartLF) if !self.extended && source[0] == b'^' => {
                    let is_anchor = level.items.is_empty();
                    regcomp.has_operand = !is_anchor;
                    let caret = Node::Symbol(b'^'.into());
                    level.push(if is_anchor { Node::Look(Look::StartLF) } else { caret }, 0);
                }
                Token::Look(look) => level.push(Node::Look(look), 0),
                Token::Set(kind) => level.push(self.set(kind, source, &mut rest)?, 0),
                Token::Backref(number) => {
                    ensure!(level.visible & 1 << number != 0, "Invalid back reference");
                    level.push(Node::Backref(number), 0);
                }
                Token::Repeat(operator) => {
                    self.repeat(operator, &mut rest, &mut level, follows_operand)?;
                }
                Token::Or => level.end_branch(),
                Token::Open => {
                    groups += 1;
                    let visible = level.visible;
                    enclosing.push(take(&mut level));
                    limits::check_nesting(enclosing.len())?;
                    level =
                        OpenGroup { number: groups, visible, visible_at_opening: visible, ..level };
                }
                Token::Close => match enclosing.pop() {
                    Some(outer) => {
                        let group = std::mem::replace(&mut level, outer);
                        level.push_group(group)?;
                    }
                    None if self.extended => level.push(Node::Symbol(b')'.into()), 0),
                    None => bail!(r"Unmatched ) or \)"),
                },
            }
        }
        ensure!(enclosing.is_empty() && regcomp.open_groups == 0, r"Unmatched ( or \(");
        level.end_branch();
        Ok(Node::either(level.branches))
    }

    /// Applies `*`, `+`, `?` or `{` to the last item, unless its position makes it a character.
    fn repeat(
        &mut self,
        operator: u8,
        rest: &mut &[u8],
        level: &mut OpenGroup,
        follows_operand: bool,
    ) -> Result<()> {
        let count = match operator {
            _ if !self.extended && !level.has_operand => None,
            b'{' => interval::parse(rest, self.extended, follows_operand)?,
            _ => Some(Count::of_operator(operator)),
        };
        let Some(count) = count else {
            level.push(Node::Symbol(operator.into()), 0);
            return Ok(());
        };
        if !level.has_operand {
            let tail = if operator == b'{' { "...}" } else { "" };
            let operator = char::from(operator);
            self.warnings.push(format!("warning: {operator}{tail} at start of expression"));
        }
        level.has_operand |= operator == b'{';
        level.repeat_last(count)
    }

    /// The set that starts at `source`; `kind` is `[`, `.` or the letter after a backslash.
    fn set(&mut self, kind: u8, source: &'a [u8], rest: &mut &'a [u8]) -> Result<Node> {
        let locale = self.rules.locale;
        let bracket = (kind == b'[').then(|| Bracket::parse(rest, self.rules)).transpose()?;
        let source = &source[..source.len() - rest.len()];
        if let Some(set) = self.sets.get(source) {
            return Ok(Node::Set(Arc::clone(set)));
        }
        let listed = match (&bracket, kind) {
            (Some(bracket), _) => bracket.to_set(self.rules)?,
            (_, b'w' | b'W') => classes::word(locale),
            (_, b's' | b'S') => {
                classes::named(b"space", locale).unwrap_or_else(ClassUnicode::empty)
            }
            _ if self.rules.multiline && !self.rules.dot_all => {
                classes::range(self.rules.terminator(), self.rules.terminator())
            }
            _ => ClassUnicode::empty(),
        };
        let negated = matches!(kind, b'W' | b'S' | b'.');
        let set = Arc::new(if negated { classes::complement(listed, locale) } else { listed });
        self.set_ranges += set.ranges().len();
        limits::check_states(self.set_ranges)?;
        self.sets.insert(source, Arc::clone(&set));
        if let Some(bracket) = bracket {
            bracket.listed.iter().for_each(|&symbol| self.case.add(symbol));
            self.brackets.push((Arc::clone(&set), bracket));
        }
        Ok(Node::Set(set))
    }
}
