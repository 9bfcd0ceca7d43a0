//! What a pattern's anchors make of a line's byte-order mark and of the CR of its CRLF.

use std::ops::Range;

use regex_syntax::hir::Look;

use super::tree::{Count, Node};
use crate::locale::Locale;
use crate::matcher::Boundary;
use crate::matcher::Method;
use crate::matcher::line::Line;

pub const MARK: &[u8] = "\u{FEFF}".as_bytes();

#[derive(Clone, Copy)]
pub struct Edges {
    /// Whether the line starts after its mark.
    pub skips_mark: bool,
    /// Whether the pattern spells the mark out, so that the line also starts before it.
    pub names_mark: bool,
    /// Whether the line also ends before its CR. A pattern that names the CR sees it as stored.
    pub skips_cr: bool,
    pub locale: Locale,
}

impl Edges {
    /// For a pattern whose syntax has no escapes for the mark or the CR.
    pub fn of(pattern: &[u8], tree: &Node, method: Method) -> Self {
        let is_whole_line = method.rules.boundary == Boundary::Line;
        Self {
            skips_mark: is_whole_line || tree.has_look(Look::StartLF),
            names_mark: pattern.windows(MARK.len()).any(|bytes| bytes == MARK),
            skips_cr: method.crlf && !pattern.contains(&b'\r'),
            locale: method.rules.locale,
        }
    }

    pub fn sees_mark(self) -> bool {
        self.names_mark || !self.skips_mark
    }

    /// The parts of `line` at whose ends the anchors match.
    pub fn views(self, line: Line) -> impl Iterator<Item = Range<usize>> {
        let content = line.content();
        let starts = [
            (self.skips_mark && content.start > 0).then_some(content.start),
            (self.sees_mark() || content.start == 0).then_some(0),
        ];
        let ends = [(self.skips_cr && line.crlf).then_some(content.end), Some(line.text.len())];
        let views_from = move |start| ends.into_iter().flatten().map(move |end| start..end);
        starts.into_iter().flatten().flat_map(views_from)
    }

    /// A tree that matches a line as stored if `tree` matches any of its views.
    pub fn loosened(self, tree: &Node) -> Node {
        let mark =
            Node::Repeat(Box::new(Node::literal(MARK, self.locale)), Count::of_operator(b'?'));
        tree.map_leaves(&|leaf| match leaf {
            Node::Look(Look::StartLF) => Node::Concat(vec![leaf.clone(), mark.clone()]),
            Node::Look(Look::EndLF) => Node::Look(Look::EndCRLF),
            _ => leaf.clone(),
        })
    }
}
