//! Counts how often each text occurs.

use std::hash::BuildHasher;
use std::ops::Range;

use anyhow::{Result, anyhow};
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::sys::{self, TryGrow};

/// Adding a text takes time in step with its length, and memory only if it is new.
#[derive(Default)]
pub struct Tally {
    /// The different texts, one after another.
    texts: Vec<u8>,
    counts: HashTable<(Range<usize>, u64)>,
    hasher: DefaultHashBuilder,
}

impl Tally {
    /// It fails if the system has no more memory to give.
    #[inline]
    pub fn add(&mut self, text: &[u8], count: u64) -> Result<()> {
        let hash = self.hasher.hash_one(text);
        match self.counts.find_mut(hash, |(span, _)| self.texts[span.clone()] == *text) {
            Some((_, total)) => *total += count,
            None => self.insert(hash, text, count)?,
        }
        Ok(())
    }

    fn insert(&mut self, hash: u64, text: &[u8], count: u64) -> Result<()> {
        let has_room = self.texts.try_grow(text.len()).is_ok();
        let hash_of =
            |(span, _): &(Range<usize>, u64)| self.hasher.hash_one(&self.texts[span.clone()]);
        if !has_room || sys::fallibly(|| self.counts.try_reserve(1, hash_of)).is_err() {
            return Err(self.out_of_memory());
        }
        let span = self.texts.len()..self.texts.len() + text.len();
        self.counts.insert_unique(hash, (span, count), hash_of);
        self.texts.extend_from_slice(text);
        Ok(())
    }

    pub fn out_of_memory(&self) -> anyhow::Error {
        anyhow!("out of memory after {} different values", self.len())
    }

    #[inline]
    pub fn contains(&self, text: &[u8]) -> bool {
        let is_same = |(span, _): &(Range<usize>, u64)| self.texts[span.clone()] == *text;
        self.counts.find(self.hasher.hash_one(text), is_same).is_some()
    }

    /// The bytes of memory that it takes.
    pub fn weight(&self) -> usize {
        self.texts.capacity() + self.counts.allocation_size()
    }

    /// The number of different texts.
    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// Each text with its count, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], u64)> {
        self.counts.iter().map(|(span, count)| (&self.texts[span.clone()], *count))
    }
}
