//! Which of a few short strings a text has, for which a test of a field must read it.
//!
//! JSON may spell any letter as an escape such as `\u0061`, and a log may name new columns with
//! `#fields`. These have too few grams for a filter to rule them out, and this set is exact.

/// Bits 0 to 7 stand for `\u000` to `\u007`, bit 8 for any other `\u`, bit 9 for `\x`, and bit 10
/// for `#fi`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FieldSyntax(pub u16);

impl FieldSyntax {
    pub const ALL: Self = Self((1 << 11) - 1);

    /// Those that lie wholly within `text`, in any ASCII case. It takes linear time.
    pub fn of(text: &[u8]) -> Self {
        let bit = |at: usize| match text[at..] {
            [b'\\', b'u' | b'U', b'0', b'0', digit @ b'0'..=b'7', ..] => 1 << (digit - b'0'),
            [b'\\', b'u' | b'U', _, _, _, ..] => 1 << 8,
            [b'\\', b'x' | b'X', ..] => 1 << 9,
            [b'#', b'f' | b'F', b'i' | b'I', ..] => 1 << 10,
            _ => 0,
        };
        Self(memchr::memchr2_iter(b'\\', b'#', text).map(bit).fold(0, |bits, bit| bits | bit))
    }

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}
