//! Tells from their last bytes which keys of a line may be wanted, so that the others are not read.

use crate::field::line::Line;
use crate::simd::PlaceFinder;

/// Each costs one comparison for every word of a line.
const MOST_BYTES: usize = 3;

/// The last bytes of some names, or `None` if any key may be wanted.
#[derive(Clone, Copy)]
pub struct Endings(Option<[u8; MOST_BYTES]>);

impl Endings {
    pub const ANY: Self = Self(None);

    pub fn of<'a>(names: impl Iterator<Item = &'a [u8]>) -> Self {
        let bytes: Option<Vec<u8>> = names.map(|name| name.last().copied()).collect();
        let mut bytes = bytes.unwrap_or_default();
        bytes.sort_unstable();
        bytes.dedup();
        let fits = (1..=MOST_BYTES).contains(&bytes.len());
        Self(fits.then(|| std::array::from_fn(|nth| bytes[nth % bytes.len()])))
    }

    /// As `Line::places`: the positions where a wanted key may end.
    #[inline(always)]
    pub fn places(self, line: &Line, finder: PlaceFinder, at: usize) -> u64 {
        let Some(bytes) = self.0 else { return u64::MAX };
        line.places(finder, at, bytes).into_iter().fold(0, |any, mask| any | mask)
    }
}
