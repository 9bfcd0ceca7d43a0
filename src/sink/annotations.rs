//! What filters have read in the selected units of a chunk, such as their times.

use std::ops::Range;

/// Each column is empty, or has a row for each unit.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// Nanoseconds since 1970, or `None` for a unit before the first timestamp.
    pub times: Vec<Option<i64>>,
    /// Where in `value_text` each unit has its rows of values, which `field::row` reads.
    pub values: Vec<Range<usize>>,
    pub value_text: Vec<u8>,
}

impl Annotations {
    pub fn clear(&mut self) {
        self.times.clear();
        self.values.clear();
        self.value_text.clear();
    }

    /// Moves row `from` to the earlier row `to`.
    #[inline]
    pub fn move_row(&mut self, from: usize, to: usize) {
        if from < self.times.len() {
            self.times[to] = self.times[from];
        }
        if from < self.values.len() {
            self.values.swap(from, to);
        }
    }

    pub fn truncate(&mut self, rows: usize) {
        self.times.truncate(rows);
        self.values.truncate(rows);
    }

    /// A table of one row.
    pub fn row(&self, nth: usize) -> Self {
        let value_text = self.values_of(nth).to_vec();
        Self {
            times: self.times.get(nth).copied().into_iter().collect(),
            values: self.values.get(nth).map(|_| 0..value_text.len()).into_iter().collect(),
            value_text,
        }
    }

    #[inline]
    pub fn values_of(&self, nth: usize) -> &[u8] {
        self.values.get(nth).map_or(&[], |span| &self.value_text[span.clone()])
    }

    /// Roughly the memory in use.
    pub fn weight(&self) -> usize {
        size_of_val(&self.times[..]) + size_of_val(&self.values[..]) + self.value_text.len()
    }
}
