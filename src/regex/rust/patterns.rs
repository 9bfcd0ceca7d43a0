//! A parsed list of ripgrep's patterns.

use std::borrow::Cow;
use std::convert::Infallible;

use anyhow::{Result, anyhow, bail};
use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;

use super::read::HirReader;
use crate::locale::Locale;
use crate::matcher::{Boundary, Method};
use crate::regex::compile::Compiled;
use crate::regex::limits;
use crate::regex::smart_case::LiteralCase;
use crate::regex::strategy::Plans;
use crate::regex::tree::Node;

/// When patterns in ripgrep's syntax are given to PCRE2 instead. A list goes there as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PcreUse {
    Never,
    /// For look-around, back-references and `\K`.
    WhenNeeded,
    /// Also for any other pattern that cannot be read otherwise.
    OnAnyError,
}

pub struct RustPatterns<'a> {
    /// Known only under smart case.
    pub case: LiteralCase,
    method: Method,
    form: RustForm<'a>,
}

enum RustForm<'a> {
    Strings(Vec<&'a [u8]>),
    Tree(Node, HirReader),
}

impl<'a> RustPatterns<'a> {
    pub fn fixed(patterns: &[&'a [u8]], method: Method, smart_case: bool) -> Self {
        let case = LiteralCase::of_strings(patterns.iter().copied().filter(|_| smart_case));
        Self { case, method, form: RustForm::Strings(patterns.to_vec()) }
    }

    /// `None` if the patterns are for PCRE2.
    pub fn parse(
        patterns: &[&'a [u8]],
        method: Method,
        smart_case: bool,
        pcre: PcreUse,
    ) -> Result<Option<Self>> {
        let is_plain = |it: &&[u8]| !it.iter().any(|byte| br"\^$.[]|()?*+{}".contains(byte));
        let parsed = match patterns.iter().all(is_plain) {
            true => Ok(Self::fixed(patterns, method, smart_case)),
            false => Self::read(patterns, method, smart_case),
        };
        let rules = method.rules;
        let refuses_newline = |it: &Self| !(rules.multiline || rules.null_data) && it.spell(b'\n');
        match (parsed, pcre) {
            (Ok(parsed), PcreUse::OnAnyError) if refuses_newline(&parsed) => Ok(None),
            (Ok(parsed), _) => Ok(Some(parsed)),
            (Err(_), PcreUse::OnAnyError) => Ok(None),
            (Err(error), PcreUse::WhenNeeded) if error.downcast_ref().is_some_and(needs_pcre) => {
                Ok(None)
            }
            (Err(error), _) => Err(error),
        }
    }

    fn read(patterns: &[&[u8]], mut method: Method, smart_case: bool) -> Result<Self> {
        // Syntax trees are large, so they are held together only if all have a say in the case.
        let mut unread = patterns.iter().map(|pattern| syntax_tree(pattern));
        let (mut case, mut held) = (LiteralCase::default(), Vec::new());
        if smart_case {
            held = unread.by_ref().collect::<Result<_>>()?;
            for (_, tree) in &held {
                let Ok(()) = ast::visit(tree, &mut case);
            }
            method.rules.ignore_case = case.is_ignored();
        }
        let rules = method.rules;
        let mut translator = TranslatorBuilder::new();
        translator.utf8(false).multi_line(true).case_insensitive(rules.ignore_case);
        translator.unicode(rules.locale == Locale::Utf8).dot_matches_new_line(rules.dot_all);
        translator.crlf(method.crlf);
        let (mut reader, mut trees) = (HirReader::new(method), Vec::new());
        let mut states = limits::StateCount::default();
        for parsed in held.into_iter().map(Ok).chain(unread) {
            let (source, tree) = parsed?;
            let tree = reader.pattern(&translator.build().translate(source, &tree)?);
            // Plain strings go to the engines, which have a far higher limit.
            if tree
                .any(&|node| !matches!(node, Node::Symbol(_) | Node::Concat(_) | Node::Either(_)))
            {
                states.add(&tree)?;
            }
            trees.push(tree);
        }
        Ok(Self { case, method, form: RustForm::Tree(Node::either(trees), reader) })
    }

    /// Whether the ASCII `byte` is in one of the patterns' strings.
    pub fn spell(&self, byte: u8) -> bool {
        match &self.form {
            RustForm::Strings(strings) => strings.iter().any(|string| string.contains(&byte)),
            RustForm::Tree(_, reader) => reader.has_read(byte),
        }
    }

    /// Whether the patterns can match a line's end, or have an anchor that looks at one.
    pub fn reach_line_ends(&self) -> bool {
        let terminator = self.method.rules.terminator();
        self.method.rules.boundary == Boundary::Line
            || match &self.form {
                RustForm::Strings(_) => self.spell(terminator as u8),
                RustForm::Tree(tree, _) => tree.has_anchor() || tree.may_hold(terminator),
            }
    }

    pub fn compile(self, method: Method, plans: &Plans) -> Result<Compiled<'a>> {
        if !(method.rules.multiline || method.rules.null_data) && self.spell(b'\n') {
            bail!(
                "the literal \"\\n\" is not allowed in a regex\n\n\
                 No line holds one. To match across lines, use --multiline (or -U)."
            );
        }
        match self.form {
            RustForm::Strings(strings) => {
                HirReader::new(method).strings(strings.into_iter().map(Cow::from).collect(), plans)
            }
            RustForm::Tree(tree, reader) => reader.compile(tree, method, plans),
        }
    }
}

fn syntax_tree(pattern: &[u8]) -> Result<(&str, Ast)> {
    let source = str::from_utf8(pattern).map_err(|_| {
        anyhow!(r"a pattern must be UTF-8; write other bytes as escapes, such as (?-u:\xFF)")
    })?;
    Ok((source, ast::parse::Parser::new().parse(source)?))
}

fn needs_pcre(error: &ast::Error) -> bool {
    let span = error.span();
    match error.kind() {
        ast::ErrorKind::UnsupportedLookAround | ast::ErrorKind::UnsupportedBackreference => true,
        ast::ErrorKind::EscapeUnrecognized => error.pattern()[span.start.offset..].contains(r"\K"),
        _ => false,
    }
}

impl ast::Visitor for &mut LiteralCase {
    type Output = ();
    type Err = Infallible;

    fn finish(self) -> Result<(), Infallible> {
        Ok(())
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        if let Ast::Literal(literal) = tree {
            self.add(literal.c.into());
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(literal) => self.add(literal.c.into()),
            ClassSetItem::Range(range) => {
                self.add(range.start.c.into());
                self.add(range.end.c.into());
            }
            _ => {}
        }
        Ok(())
    }
}
