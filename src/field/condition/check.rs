//! Holds one value to a test, and says what the line of a value that passes must contain.

use std::cmp::Ordering;
use std::sync::Arc;

use anyhow::Result;

use super::bound::Bound;
use super::list::List;
use super::syntax::{Operator, Test};
use crate::field::case::folded;
use crate::field::number::DecimalMark;
use crate::field::spelling::{requirement_of, requirement_when_written};
use crate::frame::{Chunk, Layout, LineEnds};
use crate::matcher::{Case, Hits, Matcher, Method, Requirement, Rules};
use crate::pattern::{Query, Syntax};

/// How the operands of tests are to be understood.
#[derive(Clone, Copy)]
pub struct Comparing<'a> {
    /// The syntax of the regular expressions after `~`.
    pub syntax: Syntax,
    /// The search's own. Its case and locale apply to tests too.
    pub method: Method,
    /// Reads the file that `@FILE` names.
    pub read_list: &'a dyn Fn(&[u8]) -> Result<Vec<u8>>,
}

/// Each thread has its own clone.
#[derive(Clone)]
pub struct Check {
    kind: CheckKind,
    is_negated: bool,
    case: Case,
    buffer: Vec<u8>,
}

#[derive(Clone)]
enum CheckKind {
    Exists,
    /// The text is folded if case is ignored.
    Equals(Vec<u8>),
    Is(Ordering, Bound),
    Matches(ValueMatcher),
    In(Arc<List>),
}

impl Check {
    pub fn new(test: &Test, comparing: &Comparing) -> Result<Self> {
        let case = if comparing.method.rules.ignore_case { Case::AnyAscii } else { Case::Exact };
        let (operand, mut buffer) = (test.operand, Vec::new());
        let kind = match test.operator {
            Operator::Exists => CheckKind::Exists,
            Operator::Equals if case == Case::Exact => CheckKind::Equals(operand.to_vec()),
            Operator::Equals => CheckKind::Equals(folded(operand, &mut buffer).to_vec()),
            Operator::Is(side) => CheckKind::Is(side, Bound::new(test.name, operand)?),
            Operator::Matches => CheckKind::Matches(ValueMatcher::new(operand, comparing)?),
            Operator::In => CheckKind::In(Arc::new(match operand.strip_prefix(b"@") {
                Some(path) => List::of_lines(&(comparing.read_list)(path)?, case)?,
                None => List::of_commas(operand, case)?,
            })),
        };
        Ok(Self { kind, is_negated: test.is_negated, case, buffer })
    }

    /// Whether any value passes, even an empty array.
    pub fn is_of_existence(&self) -> bool {
        matches!(self.kind, CheckKind::Exists)
    }

    /// Why a value such as `example` may have been judged in a way that the user did not mean.
    pub fn doubt(&self, example: &[u8]) -> Option<&'static str> {
        let CheckKind::Is(_, bound) = &self.kind else { return None };
        bound.doubt(example)
    }

    /// `value` is decoded. `None` if it cannot be compared with a number. It fails only if a regular
    /// expression gives up.
    #[inline(always)]
    pub fn passes(&mut self, value: &[u8], mark: DecimalMark) -> Result<Option<bool>> {
        let holds = match (&mut self.kind, self.case) {
            (CheckKind::Exists, _) => true,
            (CheckKind::Equals(text), Case::Exact) => value == *text,
            (CheckKind::Equals(text), _) => folded(value, &mut self.buffer) == *text,
            (CheckKind::Is(side, bound), _) => match bound.side_of(value, mark) {
                Some(found) => found == *side,
                None => return Ok(None),
            },
            (CheckKind::Matches(matcher), _) => matcher.is_match(value, &mut self.buffer)?,
            (CheckKind::In(list), Case::Exact) => list.contains(value),
            (CheckKind::In(list), _) => list.contains(folded(value, &mut self.buffer)),
        };
        Ok(Some(holds != self.is_negated))
    }

    /// What a line contains, however it spells a value that passes.
    pub fn requirement(&self) -> Requirement {
        match &self.kind {
            _ if self.is_negated => Requirement::Nothing,
            CheckKind::Exists | CheckKind::Is(..) => Requirement::Nothing,
            CheckKind::Equals(text) => requirement_of(text, self.case),
            CheckKind::Matches(matcher) => requirement_when_written(&matcher.matcher.requirement()),
            CheckKind::In(list) => list.requirement(self.case),
        }
    }
}

/// A regular expression that takes a value as one line, though it may hold newlines.
struct ValueMatcher {
    matcher: Box<dyn Matcher>,
    hits: Hits,
}

impl ValueMatcher {
    fn new(pattern: &[u8], comparing: &Comparing) -> Result<Self> {
        let Method { engine, width, strategy, sizes, rules, .. } = comparing.method;
        let Rules { locale, ignore_case, .. } = rules;
        let rules = Rules { locale, ignore_case, null_data: true, ..Rules::default() };
        let ends = LineEnds::Nul;
        let method = Method {
            engine,
            width,
            strategy,
            sizes,
            rules,
            ends,
            crlf: false,
            ..Method::default()
        };
        let patterns = [pattern];
        let pattern = Query { method, ..Query::new(&patterns, comparing.syntax) }.compile()?;
        Ok(Self { matcher: pattern.matcher, hits: Hits::default() })
    }

    fn is_match(&mut self, value: &[u8], line: &mut Vec<u8>) -> Result<bool> {
        line.clear();
        line.extend_from_slice(value);
        line.push(0);
        self.hits.reset(None);
        let chunk = Chunk::whole(line, Layout::plain(LineEnds::Nul));
        self.matcher.scan(&chunk, &mut self.hits).map_err(|unjudged| unjudged.cause)?;
        Ok(self.hits.count() > 0)
    }
}

impl Clone for ValueMatcher {
    fn clone(&self) -> Self {
        Self { matcher: self.matcher.fork(), hits: Hits::default() }
    }
}
