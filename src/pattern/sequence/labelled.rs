//! Lists the matches of patterns that `motifs` cannot take, each as if it were the only one.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::frame::Chunk;
use crate::matcher::{Hits, Match, Matcher, Unjudged};
use crate::matcher::{Merge, Overlaps};

pub struct Labelled {
    /// All the patterns at once, which is quicker where only lines are wanted.
    any: Box<dyn Matcher>,
    each: Merge,
    labels: Arc<[usize]>,
    /// The matches that share the next start, last first.
    ready: Vec<Match>,
    /// What came after those.
    upcoming: Option<Result<Option<Match>, Unjudged>>,
}

impl Labelled {
    /// `each` has the matchers that `any` combines, with the numbers that their matches carry.
    pub fn new(any: Box<dyn Matcher>, each: Vec<(usize, Box<dyn Matcher>)>) -> Self {
        let (labels, each): (Vec<_>, _) = each.into_iter().unzip();
        let each = Merge::new(each, Overlaps::Keep);
        Self { any, each, labels: labels.into(), ready: Vec::new(), upcoming: None }
    }

    fn next_by_start(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.upcoming.take().unwrap_or_else(|| {
            Ok(self.each.next(chunk)?.map(|(found, member)| Match {
                pattern: found.pattern.and(Some(self.labels[member])),
                ..found
            }))
        })
    }
}

impl Matcher for Labelled {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.any.scan(chunk, hits)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.each.start(chunk);
        self.ready.clear();
        self.upcoming = None;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if self.ready.is_empty() {
            let first = self.next_by_start(chunk)?;
            self.ready.extend(first);
            while !self.ready.is_empty() && self.upcoming.is_none() {
                match self.next_by_start(chunk) {
                    Ok(Some(found)) if found.span.start == self.ready[0].span.start => {
                        self.ready.push(found);
                    }
                    later => self.upcoming = Some(later),
                }
            }
            let order = |it: &Match| (it.pattern.map(|label| label % 2), it.span.end, it.pattern);
            self.ready.sort_by_key(|found| Reverse(order(found)));
        }
        Ok(self.ready.pop())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let (any, each, labels) = (self.any.fork(), self.each.fork(), Arc::clone(&self.labels));
        Box::new(Self { any, each, labels, ready: Vec::new(), upcoming: None })
    }
}
