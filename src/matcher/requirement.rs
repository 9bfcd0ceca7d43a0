//! What every match must contain, as an AND/OR tree of strings.

use std::ops::RangeInclusive;

#[derive(Clone, Debug, Default)]
pub enum Requirement {
    #[default]
    Nothing,
    /// One of these strings, none of which is empty, and what can precede it within the match.
    OneOf(Vec<Vec<u8>>, Lead, Case),
    All(Vec<Requirement>),
    Any(Vec<Requirement>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Exact,
    /// The strings stand for themselves in any ASCII case. Other cases are spelled out.
    AnyAscii,
}

impl Requirement {
    pub fn one_of(strings: Vec<Vec<u8>>, lead: Lead, ignore_case: bool) -> Self {
        let case = if ignore_case { Case::AnyAscii } else { Case::Exact };
        if strings.iter().any(Vec::is_empty) {
            Self::Nothing
        } else {
            Self::OneOf(strings, lead, case)
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<_> =
            parts.into_iter().filter(|it| !matches!(it, Self::Nothing)).collect();
        if parts.len() > 1 { Self::All(parts) } else { parts.pop().unwrap_or_default() }
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts =
            parts.into_iter().map(|part| Some(part).filter(|it| !matches!(it, Self::Nothing)));
        parts.collect::<Option<_>>().map_or(Self::Nothing, Self::Any)
    }
}

/// A bound on some text: the bytes that it may hold, and its greatest length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lead {
    bytes: [u64; 4],
    pub max_len: usize,
}

impl Lead {
    pub const ANY: Self = Self { bytes: [u64::MAX; 4], max_len: usize::MAX };

    pub fn new(ranges: impl Iterator<Item = RangeInclusive<u8>>, max_len: usize) -> Self {
        let mut bytes = [0; 4];
        for range in ranges {
            let (first, last) = (usize::from(*range.start()), usize::from(*range.end()));
            for (nth, word) in bytes.iter_mut().enumerate().take(last / 64 + 1).skip(first / 64) {
                let from_first = u64::MAX << first.saturating_sub(nth * 64);
                *word |= from_first & u64::MAX >> (nth * 64 + 63).saturating_sub(last);
            }
        }
        Self { bytes, max_len }
    }

    pub fn of_bytes(text: &[u8]) -> Self {
        Self::new(text.iter().map(|&byte| byte..=byte), text.len())
    }

    pub fn may_hold(&self, byte: u8) -> bool {
        self.bytes[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    pub fn or(self, other: Self) -> Self {
        let bytes = std::array::from_fn(|index| self.bytes[index] | other.bytes[index]);
        Self { bytes, max_len: self.max_len.max(other.max_len) }
    }

    pub fn then(self, other: Self) -> Self {
        Self { max_len: self.max_len.saturating_add(other.max_len), ..self.or(other) }
    }

    /// Up to `count` such texts in a row, or any number.
    pub fn times(self, count: Option<u32>) -> Self {
        let count = count.map_or(usize::MAX, |count| count as usize);
        Self { max_len: self.max_len.saturating_mul(count), ..self }
    }
}
