//! The output for one unit, and its place in a merge.

/// Items sort by their fields in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    /// That of the selected unit which the item is, or is context of.
    pub time: i64,
    pub rank: (u64, u64),
    /// Where the unit starts in its input, and where the next one does.
    pub offset: u64,
    pub end: u64,
    pub kind: ItemKind,
    /// The length of the output.
    pub len: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ItemKind {
    /// What a sink writes before an input's first unit, or after its last.
    Frame,
    /// Context before a selected unit.
    Leading,
    Selected,
    Trailing,
}

impl Item {
    pub const STORED_LEN: usize = 7 * 8;

    pub fn to_bytes(self) -> [u8; Self::STORED_LEN] {
        let Self { time, rank, offset, end, kind, len } = self;
        let words = [time as u64, rank.0, rank.1, offset, end, kind as u64, len];
        bytemuck::cast(words)
    }

    pub fn from_bytes(bytes: [u8; Self::STORED_LEN]) -> Self {
        const KINDS: [ItemKind; 4] =
            [ItemKind::Frame, ItemKind::Leading, ItemKind::Selected, ItemKind::Trailing];
        let [time, batch, nth, offset, end, kind, len]: [u64; 7] = bytemuck::cast(bytes);
        let kind = KINDS[kind as usize % KINDS.len()];
        Self { time: time as i64, rank: (batch, nth), offset, end, kind, len }
    }
}

/// Lets through only the last few selected units of a sorted sequence of items, with their context.
pub struct LastItems {
    /// How many more selected units are left out.
    to_skip: u64,
    keeps_trailing: bool,
}

impl LastItems {
    /// The sequence has `selected` units, of which `kept` are wanted.
    pub fn new(selected: u64, kept: u64) -> Self {
        Self { to_skip: selected.saturating_sub(kept), keeps_trailing: selected <= kept }
    }

    pub fn keeps(&mut self, item: &Item) -> bool {
        match item.kind {
            ItemKind::Frame => true,
            ItemKind::Leading => self.to_skip == 0,
            ItemKind::Trailing => self.keeps_trailing,
            ItemKind::Selected => {
                self.keeps_trailing = self.to_skip == 0;
                self.to_skip = self.to_skip.saturating_sub(1);
                self.keeps_trailing
            }
        }
    }
}
