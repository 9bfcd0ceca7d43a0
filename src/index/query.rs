//! What a block must contain in order to hold a match, as tests of its filter.

use super::filter::{FieldSyntax, Grams};

/// More grams of one string would rule out no more blocks.
const MOST_HASHES: usize = 32;

#[derive(Debug)]
pub struct GramQuery {
    test: GramTest,
    /// The number of strings in it.
    strings: u64,
    /// What some block of a text must pass besides, for any block of it to hold a match.
    pub(super) elsewhere: Vec<GramQuery>,
}

#[derive(Debug)]
enum GramTest {
    /// The hashes of a string, for short and for long blocks, and its syntax.
    Contains([Vec<[u32; 2]>; 2], FieldSyntax),
    All(Vec<GramQuery>),
    Any(Vec<GramQuery>),
}

impl GramQuery {
    /// Any block passes.
    pub fn anything() -> Self {
        Self::all([])
    }

    /// The block holds `string` or, if `ignores_case`, holds it in some ASCII case.
    pub fn contains(string: &[u8], ignores_case: bool) -> Self {
        let hashes = [Grams::Short, Grams::Long].map(|grams| {
            let mut hashes = grams.hashes(string, ignores_case);
            hashes.truncate(MOST_HASHES);
            hashes
        });
        Self {
            test: GramTest::Contains(hashes, FieldSyntax::of(string)),
            strings: 1,
            elsewhere: Vec::new(),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(parts, GramTest::All)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(parts, GramTest::Any)
    }

    /// The same, in a text that also has a block that passes each of `others`.
    pub fn with_elsewhere(self, others: impl IntoIterator<Item = Self>) -> Self {
        Self { elsewhere: others.into_iter().collect(), ..self }
    }

    fn joined(parts: impl IntoIterator<Item = Self>, join: fn(Vec<Self>) -> GramTest) -> Self {
        let parts = Vec::from_iter(parts);
        Self {
            strings: parts.iter().map(|part| part.strings).sum(),
            test: join(parts),
            elsewhere: Vec::new(),
        }
    }

    /// Whether a block of `len` bytes may match, given its `syntax` and which hashes its filter `has`.
    pub(super) fn passes(
        &self,
        len: u64,
        syntax: FieldSyntax,
        has: &mut impl FnMut(u32) -> bool,
    ) -> bool {
        // With very many strings, searching a block is quicker than testing it.
        self.strings > 256 + len / 16 || self.test(Grams::of_block(len), syntax, has)
    }

    fn test(&self, grams: Grams, syntax: FieldSyntax, has: &mut impl FnMut(u32) -> bool) -> bool {
        match &self.test {
            GramTest::Contains(hashes, needed) => {
                syntax.includes(*needed)
                    && hashes[grams as usize]
                        .iter()
                        .all(|&[one, other]| has(one) || one != other && has(other))
            }
            GramTest::All(parts) => parts.iter().all(|part| part.test(grams, syntax, has)),
            GramTest::Any(parts) => parts.iter().any(|part| part.test(grams, syntax, has)),
        }
    }
}
