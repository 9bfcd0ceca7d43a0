//! `--smart-case`: case is ignored unless a pattern spells a capital letter.

/// What the characters that stand for themselves in some patterns say about case. The parsers
/// report them, so the letters of escapes, flags and names do not count.
#[derive(Clone, Copy, Debug, Default)]
pub struct LiteralCase {
    has_literal: bool,
    has_capital: bool,
}

impl LiteralCase {
    pub fn of_strings<'a>(strings: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut case = Self::default();
        strings.into_iter().for_each(|string| case.add_string(string));
        case
    }

    /// `symbol` is one of `Locale`'s.
    pub fn add(&mut self, symbol: u32) {
        self.has_literal = true;
        self.has_capital |= char::from_u32(symbol).is_some_and(char::is_uppercase);
    }

    pub fn add_string(&mut self, string: &[u8]) {
        String::from_utf8_lossy(string).chars().for_each(|letter| self.add(letter.into()));
    }

    pub fn is_ignored(self) -> bool {
        self.has_literal && !self.has_capital
    }
}
