//! Works out what every match of a pattern must contain.
//!
//! A pattern is flattened into runs of adjacent pieces, each piece a few known strings. Any
//! stretch of a run, multiplied out, is required. Takes O(nodes × height) time.

use super::strings::{Strings, expand, product};
use super::tree::{Count, Node, encoded, push_symbol};
use crate::locale::Locale;
use crate::matcher::Rules;
use crate::matcher::{Lead, Requirement};

/// The pieces multiplied out at once, and the copies taken of a repeated piece.
const MAX_STRETCH: usize = 8;
/// A sequence is not examined past this many pieces or requirements. The first are enough to choose
/// from, and each can take kilobytes.
const MAX_KEPT: usize = 1024;

pub fn of(tree: &Node, rules: Rules) -> Requirement {
    after(Lead::default(), tree, rules)
}

pub fn of_string(string: &[u8], rules: Rules) -> Requirement {
    of(&Node::literal(string, rules.locale), rules)
}

fn after(lead: Lead, node: &Node, rules: Rules) -> Requirement {
    let mut finder = RequirementFinder { rules, lead, run: Vec::new(), found: Vec::new() };
    finder.visit(node);
    finder.end_run();
    Requirement::all(finder.found)
}

struct RequirementFinder {
    rules: Rules,
    /// What may stand between the start of a match and the next node.
    lead: Lead,
    run: Vec<(Strings, Lead)>,
    found: Vec<Requirement>,
}

impl RequirementFinder {
    fn visit(&mut self, node: &Node) {
        if let Node::Look(_) | Node::Group(..) | Node::Concat(_) = node {
            return node.children().iter().for_each(|child| self.visit(child));
        }
        if self.run.len().max(self.found.len()) >= MAX_KEPT {
            self.lead = Lead::ANY;
            return self.end_run();
        }
        let lead_after = self.lead.then(lead_of(node, self.rules));
        // Most nodes of a long list only lengthen a string, which needs no piece of their own.
        if let (&Node::Symbol(symbol), Some((last, _))) = (node, self.run.last_mut())
            && let ([head], false) = (&mut last[..], self.rules.ignore_case)
        {
            push_symbol(head, symbol);
            return self.lead = lead_after;
        }
        match (self.piece(node), node) {
            (Some(piece), _) => self.push(piece),
            (None, Node::Repeat(inner, count)) if count.min > 0 => {
                self.repeat(inner, *count, lead_after)
            }
            (None, Node::Either(branches)) => {
                self.end_run();
                let each = branches.iter().map(|branch| after(self.lead, branch, self.rules));
                self.found.push(Requirement::any(each));
            }
            (None, _) => self.end_run(),
        }
        self.lead = lead_after;
    }

    /// All that `node` matches, up to ASCII case if case is ignored.
    fn piece(&self, node: &Node) -> Option<Strings> {
        let strings = expand(node, self.rules)?;
        if !self.rules.ignore_case || self.rules.locale == Locale::Bytes {
            return Some(strings);
        }
        let spellings = strings.iter().map(|string| {
            let mut symbols = Locale::Utf8.symbols(string);
            symbols.try_fold(vec![Vec::new()], |heads, (symbol, _)| product(heads, &cases(symbol)))
        });
        let spellings = spellings.collect::<Option<Vec<_>>>()?.concat();
        // With many more spellings, each alternative had better choose a stretch of its own.
        (spellings.len() <= strings.len() + 3).then_some(spellings)
    }

    /// The least number of copies both follows what came before and precedes what comes next.
    fn repeat(&mut self, inner: &Node, count: Count, lead_after: Lead) {
        let Some(piece) = self.piece(inner) else {
            self.end_run();
            self.visit(inner);
            return self.end_run();
        };
        let copies = std::iter::repeat_n(piece, MAX_STRETCH.min(count.min as usize));
        for copy in copies.clone() {
            self.push(copy);
            self.lead = self.lead.then(lead_of(inner, self.rules));
        }
        self.end_run();
        self.lead = lead_after;
        copies.for_each(|copy| self.push(copy));
    }

    fn push(&mut self, piece: Strings) {
        match (self.run.last_mut().map(|(last, _)| &mut last[..]), &piece[..]) {
            (Some([head]), [tail]) => head.extend(tail),
            _ => self.run.push((piece, self.lead)),
        }
    }

    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        for (index, (first, lead)) in run.iter().enumerate() {
            let mut stretch = Some(first.clone());
            let mut pieces = run[index + 1..].iter().take(MAX_STRETCH - 1).map(|(piece, _)| piece);
            while let Some(strings) = stretch {
                // A stretch is of no use if the next has as few strings, and longer ones.
                let next = pieces.next();
                stretch = next.and_then(|piece| product(strings.clone(), piece));
                if stretch.as_ref().is_none_or(|longer| longer.len() > strings.len()) {
                    self.found.push(Requirement::one_of(strings, *lead, self.rules.ignore_case));
                }
            }
        }
    }
}

/// The spellings of `symbol` in every case, with only one of those that are ASCII.
fn cases(symbol: u32) -> Strings {
    let mut cases = Locale::Utf8.case_variants(symbol);
    cases.dedup_by(|later, first| *later < 0x80 && *first < 0x80);
    cases.into_iter().map(encoded).collect()
}

/// The most that a match of `node` can be.
fn lead_of(node: &Node, rules: Rules) -> Lead {
    match node {
        Node::Symbol(symbol) if rules.ignore_case => {
            let cases = rules.locale.case_variants(*symbol).into_iter();
            cases.map(|case| Lead::of_bytes(&encoded(case))).fold(Lead::default(), Lead::or)
        }
        Node::Symbol(ascii @ ..0x80) => Lead::of_bytes(&[*ascii as u8]),
        Node::Symbol(symbol) => Lead::of_bytes(&encoded(*symbol)),
        Node::Set(set) => {
            let ascii = set.iter().take_while(|range| range.start().is_ascii());
            let ascii = ascii.map(|range| range.start() as u8..=range.end().min('\x7F') as u8);
            let others = (!set.is_ascii()).then_some(0x80..=0xFF);
            let max_len = if set.is_ascii() || rules.locale == Locale::Bytes { 1 } else { 4 };
            Lead::new(ascii.chain(others), max_len)
        }
        Node::Look(_) => Lead::default(),
        Node::Anything | Node::Backref(_) => Lead::ANY,
        Node::Repeat(inner, count) => lead_of(inner, rules).times(count.max),
        Node::Either(branches) => {
            branches.iter().map(|it| lead_of(it, rules)).fold(Lead::default(), Lead::or)
        }
        Node::Group(..) | Node::Concat(_) => {
            node.children().iter().map(|it| lead_of(it, rules)).fold(Lead::default(), Lead::then)
        }
    }
}
