//! Compiles fixed strings for the chosen engine, under the rules of case.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

use anyhow::Result;

use super::folding::CaseFolds;
use crate::engine::{Engine, Match, Needles, Order, Scanner};
use crate::locale::Locale;
use crate::matcher::Method;
use crate::matcher::Rules;
use crate::matcher::{Lead, Requirement};
use crate::regex;

pub struct Literals {
    pub scanner: Box<dyn Scanner>,
    /// The most bytes of text that an occurrence can cover.
    pub max_len: usize,
    needles: Arc<Needles>,
    pub order: Order,
    /// How much of the current text has been read; `None` once all of it has.
    read_to: Option<usize>,
    /// Matches that `order` has released. It releases at most a pattern's length of them at once.
    ready: VecDeque<Match>,
}

/// `Literals`, and what is known of them only while compiling.
pub struct CompiledLiterals {
    pub literals: Literals,
    pub engine: Engine,
    folds: CaseFolds,
}

impl Literals {
    /// Empty strings, and those that no line can hold, are left out.
    pub fn compile(strings: &[impl AsRef<[u8]>], method: Method) -> Result<CompiledLiterals> {
        let Method { rules, width, .. } = method;
        let strings = strings.iter().map(AsRef::as_ref);
        let strings = strings.filter(|string| method.ends.first_in(string).is_none());
        let beyond_ascii = rules.ignore_case && rules.locale == Locale::Utf8;
        let folds = CaseFolds::of(strings.clone().filter(|_| beyond_ascii));
        let folded: Vec<Cow<[u8]>> = strings.map(|string| folds.apply(string)).collect();
        let needles = Needles::new(folded.iter().map(AsRef::as_ref), rules.ignore_case);
        drop(folded);

        let max_len = needles.max_len() * folds.max_shrinkage();
        let engine = method.engine.resolve(&needles);
        let literals = Self {
            scanner: folds.wrap(method.engine.scanner(&needles, width)?, max_len, width)?,
            order: Order::new(method.overlapping, max_len, needles.have_one_length()),
            max_len,
            read_to: None,
            ready: VecDeque::new(),
            needles: Arc::new(needles),
        };
        Ok(CompiledLiterals { literals, engine, folds })
    }

    /// The strings, folded as the engine takes them.
    pub fn strings(&self) -> &Needles {
        &self.needles
    }

    pub fn requirement(&self, rules: Rules) -> Requirement {
        let strings = self.needles.iter();
        match rules.ignore_case && rules.locale == Locale::Utf8 {
            true => {
                Requirement::any(strings.map(|string| regex::required::of_string(string, rules)))
            }
            false => Requirement::one_of(
                strings.map(Vec::from).collect(),
                Lead::default(),
                rules.ignore_case,
            ),
        }
    }

    /// Forgets the text read so far.
    pub fn reset(&mut self) {
        self.scanner.reset();
        self.order.finish(|_| {});
        self.ready.clear();
    }

    /// Announces the next stretch of text, in which a match may go on.
    pub fn begin_text(&mut self) {
        self.scanner.begin_chunk();
        self.read_to = Some(0);
    }

    /// The next match among the occurrences whose start and end are `allowed`. `text` stands at
    /// `offset`. Unless it `is_last`, a match near its end may come only with the next text.
    #[inline]
    pub fn next_match(
        &mut self,
        text: &[u8],
        offset: u64,
        is_last: bool,
        allowed: impl Fn(u64, u64) -> bool,
    ) -> Option<Match> {
        let Self { scanner, order, read_to, ready, .. } = self;
        let mut first = ready.pop_front();
        while first.is_none() {
            *read_to = scanner.next_end(text, (*read_to)?);
            let report = |found| match first {
                None => first = Some(found),
                Some(_) => ready.push_back(found),
            };
            match read_to.map(|end| offset + end as u64) {
                Some(end) => {
                    let (count, ending) = (|| scanner.ending_count(), |nth| scanner.ending(nth));
                    order.offer(end, count, ending, |start| allowed(start, end), report);
                }
                None if is_last => order.finish(report),
                None => order.release(offset + text.len() as u64, report),
            }
        }
        first
    }
}

impl Clone for Literals {
    fn clone(&self) -> Self {
        let (order, ready) = (self.order.clone(), self.ready.clone());
        Self {
            scanner: self.scanner.fork(),
            order,
            ready,
            needles: Arc::clone(&self.needles),
            ..*self
        }
    }
}

impl CompiledLiterals {
    /// The number by which the scanner reports `string`, unless it was left out.
    pub fn needle_of(&self, string: &[u8]) -> Option<usize> {
        self.literals.needles.index_of(&self.folds.apply(string))
    }

    pub fn needle_count(&self) -> usize {
        self.literals.needles.len()
    }
}
