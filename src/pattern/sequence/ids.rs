//! `--sequences=ids`: finds the lines that are one of the patterns, with one look-up for each line.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::frame::{Chunk, id_in};
use crate::matcher::{Match, Matcher, Rules, Unjudged};

struct Table {
    /// For each id, the index of the last pattern that names it.
    patterns: HashMap<Box<[u8]>, usize>,
    /// For such an index, that of the pattern before it with the same id, if each is to be listed.
    repeats: HashMap<usize, usize>,
    ignore_case: bool,
}

pub struct Ids {
    table: Arc<Table>,
    lower_case: Vec<u8>,
    next_line: usize,
    /// The latest line, and a further pattern that it matches.
    owed: Option<(Range<usize>, usize)>,
}

/// What `id` is filed under.
fn key<'a>(id: &'a [u8], ignore_case: bool, lower_case: &'a mut Vec<u8>) -> &'a [u8] {
    if !ignore_case {
        return id;
    }
    lower_case.clear();
    match str::from_utf8(id) {
        Ok(text) if !text.is_ascii() => lower_case.extend(text.to_lowercase().bytes()),
        _ => lower_case.extend(id.iter().map(u8::to_ascii_lowercase)),
    }
    lower_case
}

impl Ids {
    /// Each pattern is an id or a header, with or without its `>` or `@`. `first` is the index of the
    /// first.
    pub fn new(patterns: &[&[u8]], first: usize, rules: Rules, keeps_repeats: bool) -> Self {
        let (ignore_case, mut lower_case) = (rules.ignore_case, Vec::new());
        let mut table = Table {
            patterns: HashMap::with_capacity(patterns.len()),
            repeats: HashMap::new(),
            ignore_case,
        };
        for (index, pattern) in (first..).zip(patterns) {
            let unmarked = pattern.strip_prefix(b">").or(pattern.strip_prefix(b"@"));
            let id = key(id_in(unmarked.unwrap_or(pattern)), ignore_case, &mut lower_case);
            let earlier = table.patterns.insert(id.into(), index);
            table.repeats.extend(earlier.filter(|_| keeps_repeats).map(|earlier| (index, earlier)));
        }
        Self::with_table(Arc::new(table))
    }

    fn with_table(table: Arc<Table>) -> Self {
        Self { table, lower_case: Vec::new(), next_line: 0, owed: None }
    }
}

impl Matcher for Ids {
    fn start_matches(&mut self, chunk: &Chunk) {
        (self.next_line, self.owed) = (chunk.body.start, None);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let table = &*self.table;
        let found = self.owed.take().or_else(|| {
            chunk.lines_from(self.next_line).find_map(|line| {
                let id = key(&chunk.bytes[line.clone()], table.ignore_case, &mut self.lower_case);
                Some((line, *table.patterns.get(id)?))
            })
        });
        self.next_line = found.as_ref().map_or(chunk.body.end, |(line, _)| line.end + 1);
        Ok(found.map(|(span, pattern)| {
            self.owed = table.repeats.get(&pattern).map(|&earlier| (span.clone(), earlier));
            Match { span, pattern: Some(pattern) }
        }))
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self::with_table(Arc::clone(&self.table)))
    }
}
