//! The names still to be visited, in all the directories from the root down.
//!
//! They form one stack, with the next name on top, so listing a directory seldom allocates.

use std::io;
use std::ops::Range;
use std::os::fd::BorrowedFd;

use rustix::fs::FileType;

use super::os;

#[derive(Default)]
pub struct Listings {
    children: Vec<Child>,
    names: Vec<u8>,
}

struct Child {
    /// The name's first bytes, which decide most comparisons.
    sort_key: u64,
    name: Range<usize>,
    kind: FileType,
}

/// Where the listing of one directory starts.
#[derive(Clone, Copy)]
pub struct Mark {
    children: usize,
    names: usize,
}

impl Listings {
    pub fn mark(&self) -> Mark {
        Mark { children: self.children.len(), names: self.names.len() }
    }

    /// Adds the names in `directory`. Those read before an error are kept.
    pub fn push(&mut self, directory: BorrowedFd) -> io::Result<()> {
        let Self { children, names } = self;
        let first = children.len();
        let outcome = os::read_directory(directory, |name, kind| {
            if name != b"." && name != b".." {
                children.try_reserve(1)?;
                names.try_reserve(name.len())?;
                let range = names.len()..names.len() + name.len();
                children.push(Child { sort_key: sort_key(name), name: range, kind });
                names.extend_from_slice(name);
            }
            Ok(())
        });
        let name = |child: &Child| &names[child.name.clone()];
        children[first..].sort_unstable_by(|one, other| {
            other.sort_key.cmp(&one.sort_key).then_with(|| name(other).cmp(name(one)))
        });
        outcome
    }

    /// Whether the last listing, which starts at `mark`, holds `name`.
    pub fn contains(&self, mark: Mark, name: &[u8]) -> bool {
        let order = |child: &Child| name.cmp(&self.names[child.name.clone()]);
        self.children[mark.children..].binary_search_by(order).is_ok()
    }

    /// The least name of the last listing, which starts at `mark`.
    pub fn pop(&mut self, mark: Mark) -> Option<(&[u8], FileType)> {
        if self.children.len() == mark.children {
            self.names.truncate(mark.names);
            return None;
        }
        self.children.pop().map(|child| (&self.names[child.name], child.kind))
    }
}

fn sort_key(name: &[u8]) -> u64 {
    let placed = name.iter().zip((0..8).rev());
    placed.fold(0, |key, (&byte, place)| key | u64::from(byte) << (8 * place))
}
