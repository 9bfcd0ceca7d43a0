//! The strings to search for, in the form that the engines take.

use std::sync::Arc;

use super::Ending;

/// A sorted set of non-empty strings; lower-cased if ASCII case is ignored.
pub struct Needles {
    bytes: Vec<u8>,
    spans: Vec<(usize, usize)>,
    ignore_case: bool,
}

impl Needles {
    /// Drops empty and repeated strings.
    pub fn new<'a>(strings: impl IntoIterator<Item = &'a [u8]>, ignore_case: bool) -> Self {
        let mut bytes = Vec::new();
        let mut spans = Vec::new();
        for string in strings.into_iter().filter(|string| !string.is_empty()) {
            spans.push((bytes.len(), bytes.len() + string.len()));
            bytes.extend_from_slice(string);
        }
        if ignore_case {
            bytes.make_ascii_lowercase();
        }
        spans.sort_unstable_by_key(|&(start, end)| &bytes[start..end]);
        spans.dedup_by_key(|&mut (start, end)| &bytes[start..end]);
        // Building reads the strings many times in this order, which is slow if they lie scattered.
        let mut sorted = Vec::with_capacity(bytes.len());
        for (start, end) in &mut spans {
            sorted.extend_from_slice(&bytes[*start..*end]);
            (*start, *end) = (sorted.len() - (*end - *start), sorted.len());
        }
        Self { bytes: sorted, spans, ignore_case }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    pub fn ignores_case(&self) -> bool {
        self.ignore_case
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.spans.iter().map(|&(start, end)| &self.bytes[start..end])
    }

    /// The index of `string`, unless it was dropped for being empty.
    pub fn index_of(&self, string: &[u8]) -> Option<usize> {
        let stored = if self.ignore_case { string.to_ascii_lowercase() } else { string.to_vec() };
        self.spans.binary_search_by_key(&&stored[..], |&(start, end)| &self.bytes[start..end]).ok()
    }

    pub fn max_len(&self) -> usize {
        self.iter().map(<[u8]>::len).max().unwrap_or(0)
    }

    pub fn have_one_length(&self) -> bool {
        let max_len = self.max_len();
        self.iter().all(|string| string.len() == max_len)
    }

    /// Each text byte as the strings would spell it.
    pub(super) fn fold_table(&self) -> &'static [u8; 256] {
        fold_table_for(self.ignore_case)
    }

    pub(super) fn singles(&self) -> impl Iterator<Item = Needle> {
        let fold = self.fold_table();
        self.iter().enumerate().map(move |(index, bytes)| Needle {
            index,
            bytes: bytes.into(),
            fold,
        })
    }
}

pub(super) fn fold_table_for(ignore_case: bool) -> &'static [u8; 256] {
    if ignore_case { &LOWER_CASE } else { &SAME_CASE }
}

static SAME_CASE: [u8; 256] = fold_table(false);
static LOWER_CASE: [u8; 256] = fold_table(true);

const fn fold_table(ignore_case: bool) -> [u8; 256] {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = if ignore_case { (byte as u8).to_ascii_lowercase() } else { byte as u8 };
        byte += 1;
    }
    table
}

/// The pattern of a single-string engine.
#[derive(Clone)]
pub(super) struct Needle {
    index: usize,
    pub bytes: Arc<[u8]>,
    fold: &'static [u8; 256],
}

impl Needle {
    /// A text byte as the pattern would spell it.
    #[inline(always)]
    pub fn fold(&self, byte: u8) -> u8 {
        self.fold[usize::from(byte)]
    }

    pub fn ignores_case(&self) -> bool {
        self.fold(b'A') == b'a'
    }

    #[inline(always)]
    pub fn ending(&self) -> Ending {
        Ending { needle: self.index, len: self.bytes.len() }
    }
}
