//! Which kinds of backslash escapes a text has.
//!
//! JSON may spell any letter as an escape, so a test of a field also passes each block that has a
//! string such as `\u006`. That has too few grams for a filter to rule it out, and this set is exact.

/// Bits 0 to 7 stand for `\u000` to `\u007`, bit 8 for any other `\u`, and bit 9 for `\x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EscapeKinds(pub u16);

impl EscapeKinds {
    pub const ALL: Self = Self((1 << 10) - 1);

    /// Those that lie wholly within `text`, in any ASCII case. It takes linear time.
    pub fn of(text: &[u8]) -> Self {
        let kind = |at: usize| match text[at + 1..] {
            [b'u' | b'U', b'0', b'0', digit @ b'0'..=b'7', ..] => 1 << (digit - b'0'),
            [b'u' | b'U', _, _, _, ..] => 1 << 8,
            [b'x' | b'X', ..] => 1 << 9,
            _ => 0,
        };
        Self(memchr::memchr_iter(b'\\', text).map(kind).fold(0, |kinds, kind| kinds | kind))
    }

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}
