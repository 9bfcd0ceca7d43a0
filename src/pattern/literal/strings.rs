//! Compiles fixed strings for the chosen engine, under the rules of case.

use std::borrow::Cow;

use anyhow::Result;

use super::folding::CaseFolds;
use crate::engine::{Engine, Needles, Order, Scanner};
use crate::lines::LineEnds;
use crate::locale::Locale;
use crate::pattern::line::Rules;
use crate::simd::Width;

/// How fixed strings are searched for.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub engine: Engine,
    /// `None` runs the bare algorithm.
    pub width: Option<Width>,
    pub rules: Rules,
    pub ends: LineEnds,
    pub overlapping: bool,
}

pub struct Literals {
    pub scanner: Box<dyn Scanner>,
    pub order: Order,
    /// The most bytes of text that an occurrence can cover.
    pub max_len: usize,
}

/// `Literals`, and what is known of them only while compiling.
pub struct CompiledLiterals {
    pub literals: Literals,
    pub engine: Engine,
    needles: Needles,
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
        let literals = Self {
            scanner: folds.wrap(method.engine.scanner(&needles, width)?, max_len, width)?,
            order: Order::new(method.overlapping, max_len, needles.have_one_length()),
            max_len,
        };
        Ok(CompiledLiterals { literals, engine: method.engine.resolve(&needles), needles, folds })
    }
}

impl Clone for Literals {
    fn clone(&self) -> Self {
        Self { scanner: self.scanner.fork(), order: self.order.clone(), max_len: self.max_len }
    }
}

impl CompiledLiterals {
    /// The number by which the scanner reports `string`, unless it was left out.
    pub fn needle_of(&self, string: &[u8]) -> Option<usize> {
        self.needles.index_of(&self.folds.apply(string))
    }

    pub fn needle_count(&self) -> usize {
        self.needles.len()
    }
}
