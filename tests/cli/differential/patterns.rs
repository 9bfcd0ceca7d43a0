//! Random patterns in each syntax.

use fastrand::Rng;

use crate::support::{pick, random_string};

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Fixed,
    Basic,
    Extended,
    Perl,
}

pub struct Patterns<'a> {
    pub rng: &'a mut Rng,
    pub syntax: Syntax,
    pub letters: &'a str,
}

/// A piece of a pattern, and whether it can match nothing.
pub type Piece = (String, bool);

/// Where a piece stands.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// In a group that is repeated, or that looks around.
    is_restricted: bool,
}

const CLASSES: &str = r". . [ab] [^a] [a-c] [^ab] [A-Z] [0-9] [a-zA-Z0-9_] []-] [^]b] \w \s \.
    [[:upper:]] [[:lower:]] [[:alpha:]] [^[:alpha:]] [[:digit:]_] [[:punct:]] [^[:space:]]";
const POSIX_CLASSES: &str = r"\W \S [[:alnum:]-] [[:blank:]a]";
/// Versions of PCRE2 differ on `\p{Lu}` under `-i`.
const PERL_CLASSES: &str = r"\d \h \N [\w-] [^\w] [^\s] [^\d] \x61 \p{Nd} \pL \Qa.\E";
/// GNU grep 3.8 matches nothing outside ASCII with these.
const PERL_ASCII_CLASSES: &str = r"\W \S \D [\Wa]";

impl Patterns<'_> {
    pub fn pattern(&mut self) -> Piece {
        let is_perl = self.syntax == Syntax::Perl;
        match self.rng.u8(..24) {
            0 => (String::new(), true),
            _ if self.syntax == Syntax::Fixed => {
                let longest = pick(self.rng, &[4, 4, 8]);
                (random_string(self.rng, self.letters, 1..longest), false)
            }
            1 => self.with_back_reference("\\1"),
            2 if is_perl => {
                let reference = pick(self.rng, &["\\1+", "\\g{-1}", "(?1)", "(?!\\1)"]);
                self.with_back_reference(reference)
            }
            3..6 if is_perl => {
                let [(skipped, _), (kept, may_be_empty)] =
                    [(); 2].map(|()| self.branch(Place { depth: 1, ..Place::default() }));
                (format!("{skipped}\\K{kept}"), may_be_empty)
            }
            6..9 if is_perl => {
                let (text, may_be_empty) = self.alternatives(Place::default());
                (format!("(?{}){text}", pick(self.rng, &["i", "i", "-i", "U", "s"])), may_be_empty)
            }
            _ => self.alternatives(Place::default()),
        }
    }

    fn operator(&self, symbol: &str) -> String {
        if self.syntax == Syntax::Basic { format!("\\{symbol}") } else { symbol.into() }
    }

    fn with_back_reference(&mut self, reference: &str) -> Piece {
        let (atom, (middle, _)) =
            (self.atom(), self.branch(Place { depth: 2, is_restricted: true }));
        let (open, close) = (self.operator("("), self.operator(")"));
        (format!("{open}{atom}{close}{middle}{reference}"), false)
    }

    fn alternatives(&mut self, place: Place) -> Piece {
        let count = pick(self.rng, &[1, 1, 1, 1, 2, 2, 3, 5]);
        let (texts, empties): (Vec<_>, Vec<_>) = (0..count).map(|_| self.branch(place)).unzip();
        (texts.join(&self.operator("|")), empties.contains(&true))
    }

    fn branch(&mut self, place: Place) -> Piece {
        let (mut text, mut may_be_empty) = (self.assertion(place, "^", "\\<"), true);
        let most = pick(self.rng, &[3, 3, 6 - 2 * place.depth]);
        for _ in 0..self.rng.usize(1..=most) {
            let (repetition, is_optional) = self.repetition();
            let (item, item_may_be_empty) = if place.depth < 2 && self.rng.u8(..7) == 0 {
                let is_restricted = place.is_restricted || !repetition.is_empty();
                self.group(Place { depth: place.depth + 1, is_restricted })
            } else {
                (self.atom(), false)
            };
            text += &(item + &repetition);
            may_be_empty &= item_may_be_empty || is_optional;
        }
        (text + &self.assertion(place, "$", "\\>"), may_be_empty)
    }

    fn group(&mut self, place: Place) -> Piece {
        let (inner, may_be_empty) = self.alternatives(place);
        let kinds = ["", "", "?:", "?:", "?i:", "?>"];
        let kind = if self.syntax == Syntax::Perl { pick(self.rng, &kinds) } else { "" };
        (format!("{}{kind}{inner}{}", self.operator("("), self.operator(")")), may_be_empty)
    }

    /// Mostly nothing. `line_edge` and `word_edge` are those that suit this end of a branch.
    fn assertion(&mut self, place: Place, line_edge: &str, word_edge: &str) -> String {
        let is_perl = self.syntax == Syntax::Perl;
        match self.rng.u8(..24) {
            _ if place.is_restricted && !is_perl => String::new(),
            0 | 1 => line_edge.into(),
            2 => pick(self.rng, &["\\b", "\\b", "\\B"]).into(),
            3 if !is_perl => word_edge.into(),
            3 => pick(self.rng, &["\\b", if line_edge == "^" { "\\A" } else { "\\z" }]).into(),
            4 if is_perl && place.depth < 2 => {
                let (ahead, _) = self.branch(Place { depth: 2, is_restricted: true });
                format!("(?{}{ahead})", pick(self.rng, &["=", "!"]))
            }
            5 if is_perl => {
                let behind: String = (0..self.rng.usize(1..3)).map(|_| self.atom()).collect();
                format!("(?<{}{behind})", pick(self.rng, &["=", "!"]))
            }
            _ => String::new(),
        }
    }

    fn atom(&mut self) -> String {
        if self.rng.u8(..3) > 0 {
            return random_string(self.rng, self.letters, 1..2);
        }
        let lists: &[&str] = match self.syntax {
            Syntax::Perl if self.letters.is_ascii() => &[CLASSES, PERL_CLASSES, PERL_ASCII_CLASSES],
            Syntax::Perl => &[CLASSES, PERL_CLASSES],
            _ => &[CLASSES, POSIX_CLASSES],
        };
        let classes: Vec<_> = lists.iter().flat_map(|list| list.split_whitespace()).collect();
        pick(self.rng, &classes).into()
    }

    fn repetition(&mut self) -> Piece {
        let (text, is_optional) = match self.rng.u8(..14) {
            0 => ("*".into(), true),
            1 | 2 => (self.operator("+"), false),
            3 => (self.operator("?"), true),
            4 => {
                let up_to = if self.syntax == Syntax::Perl { "0,2" } else { ",2" };
                let counts = ["2", "3", "9", "1,2", "2,5", "2,", "4,", "0,7", up_to, "0"];
                let count = pick(self.rng, &counts);
                let text = format!("{}{count}{}", self.operator("{"), self.operator("}"));
                (text, count.starts_with(['0', ',']))
            }
            _ => return (String::new(), false),
        };
        let manners = ["", "", "", "?", "?", "+"];
        let manner = if self.syntax == Syntax::Perl { pick(self.rng, &manners) } else { "" };
        (text + manner, is_optional)
    }
}
