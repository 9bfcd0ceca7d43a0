//! An external merge sort: sorts items in memory while they fit, and else merges sorted runs.

use std::io;

use super::item::{Item, ItemKind, LastItems};
use super::spill::Spill;
use crate::sys::TryGrow;

/// Items that are not sorted yet.
#[derive(Default)]
pub struct Unsorted {
    /// Each item, and where its output starts in `text`.
    items: Vec<(Item, usize)>,
    text: Vec<u8>,
}

impl Unsorted {
    pub fn push(&mut self, item: Item, text: &[u8]) -> io::Result<()> {
        self.items.try_grow(1).and(self.text.try_grow(text.len()))?;
        self.items.push((item, self.text.len()));
        self.text.extend_from_slice(text);
        Ok(())
    }

    pub fn weight(&self) -> usize {
        size_of_val(&self.items[..]) + self.text.len()
    }

    /// Gives this time to the items from number `first` on.
    pub fn set_times(&mut self, first: usize, time: i64) {
        self.items[first..].iter_mut().for_each(|(item, _)| item.time = time);
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    fn iter(&self) -> impl Iterator<Item = (Item, &[u8])> {
        self.items.iter().map(|&(item, at)| (item, &self.text[at..][..item.len as usize]))
    }

    fn selected(&self) -> u64 {
        self.items.iter().filter(|(item, _)| item.kind == ItemKind::Selected).count() as u64
    }

    fn clear(&mut self) {
        self.items.clear();
        self.text.clear();
    }
}

pub struct Sorter {
    held: Unsorted,
    /// The weight from which `held` goes to the temporary file.
    capacity: usize,
    /// How many selected units are wanted, counting from the last.
    kept: u64,
    spill: Option<Spill>,
    spilled_selected: u64,
}

impl Sorter {
    pub fn new(capacity: usize, kept: u64) -> Self {
        Self { held: Unsorted::default(), capacity, kept, spill: None, spilled_selected: 0 }
    }

    /// Takes all that `more` holds.
    pub fn add(&mut self, more: &mut Unsorted) -> io::Result<()> {
        more.iter().try_for_each(|(item, text)| self.held.push(item, text))?;
        more.clear();
        if self.held.weight() >= self.capacity { self.spill_run() } else { Ok(()) }
    }

    fn spill_run(&mut self) -> io::Result<()> {
        let selected = self.held.selected();
        let mut last = LastItems::new(selected, self.kept);
        let spill = match &mut self.spill {
            Some(spill) => spill,
            none => none.insert(Spill::new()?),
        };
        self.held.items.sort_unstable();
        spill.write_run(self.held.iter().filter(|(item, _)| last.keeps(item)))?;
        self.spilled_selected += selected.min(self.kept);
        self.held.clear();
        Ok(())
    }

    /// Shows `visit` the wanted items in order, while it returns true.
    pub fn drain(&mut self, mut visit: impl FnMut(&Item, &[u8]) -> bool) -> io::Result<()> {
        if self.spill.is_some() {
            self.spill_run()?;
        }
        let mut held = std::mem::take(&mut self.held);
        let mut last = LastItems::new(self.spilled_selected + held.selected(), self.kept);
        let mut visit = |item: &Item, text: &[u8]| !last.keeps(item) || visit(item, text);
        match self.spill.take() {
            Some(spill) => {
                drop(held);
                spill.merge_runs(self.capacity / 2, visit)
            }
            None => {
                held.items.sort_unstable();
                held.iter().all(|(item, text)| visit(&item, text));
                Ok(())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_capacity_gives_the_last_items_of_a_plain_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (capacity, kept) in [(1, u64::MAX), (700, u64::MAX), (700, 20), (1 << 20, 5), (300, 1)]
        {
            let (mut sorter, mut all) = (Sorter::new(capacity, kept), Vec::new());
            for offset in 0..300 {
                let text: Vec<u8> = (0..rng.usize(..40)).map(|_| rng.u8(..)).collect();
                let (time, rank, len) = (rng.i64(-9..9), (rng.u64(..3), 0), text.len() as u64);
                let item = Item { time, rank, offset, end: offset, kind: ItemKind::Selected, len };
                let mut one = Unsorted::default();
                one.push(item, &text).and_then(|()| sorter.add(&mut one)).unwrap();
                all.push((item, text));
            }
            let mut sorted = Vec::new();
            let take = |item: &Item, text: &[u8]| {
                sorted.push((*item, text.to_vec()));
                true
            };
            sorter.drain(take).unwrap();
            all.sort();
            assert_eq!(sorted, all[300 - kept.min(300) as usize..], "{capacity} {kept}");
        }
    }
}
