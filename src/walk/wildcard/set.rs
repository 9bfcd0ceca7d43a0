//! The wildcards that match one symbol: `?` and brackets.

/// Whose rules a pattern follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavor {
    /// Those of `fnmatch` without flags, as in GNU grep. A slash is an ordinary symbol, and so is a
    /// bracket that is never closed.
    Fnmatch,
    /// Git's. Only `**` crosses a slash, and a malformed pattern matches nothing. With
    /// `ignore_case`, the name to match must be in lower case.
    Git { ignore_case: bool },
}

impl Flavor {
    pub(super) fn ignores_case(self) -> bool {
        self == Self::Git { ignore_case: true }
    }
}

/// A byte or a character of a name. A byte stands for the character with the same number.
pub trait Symbol: Copy + Into<char> {
    /// Whether a class such as `[:alpha:]` may hold it, which no byte outside ASCII is in.
    fn can_be_in_class(self) -> bool;
}

impl Symbol for u8 {
    fn can_be_in_class(self) -> bool {
        self.is_ascii()
    }
}

impl Symbol for char {
    fn can_be_in_class(self) -> bool {
        true
    }
}

#[derive(Clone, Debug)]
pub struct Set {
    flavor: Flavor,
    is_negated: bool,
    items: Vec<SetItem>,
}

#[derive(Clone, Copy, Debug)]
enum SetItem {
    One(char),
    Range(char, char),
    Class(fn(char) -> bool),
    /// Fails the set, unless an earlier item has matched.
    UnknownClass,
}

impl Set {
    pub fn any(flavor: Flavor) -> Self {
        Self { flavor, is_negated: true, items: Vec::new() }
    }

    pub fn none(flavor: Flavor) -> Self {
        Self { flavor, is_negated: false, items: Vec::new() }
    }

    /// Parses what follows a `[`, and returns the rest of the pattern too. `None` if the set is never
    /// closed, or if git would not know one of its classes.
    pub fn parse(pattern: &[char], flavor: Flavor) -> Option<(Self, &[char])> {
        let is_negated = matches!(pattern.first(), Some('!' | '^'));
        let (mut rest, mut items) = (&pattern[usize::from(is_negated)..], Vec::new());
        let is_git = flavor != Flavor::Fnmatch;
        loop {
            let item;
            (item, rest) = match (rest, parse_class(rest, flavor)) {
                (_, Some((SetItem::UnknownClass, _))) if is_git => return None,
                (_, Some(class)) => class,
                ([']', after @ ..], _) if !items.is_empty() => {
                    return Some((Self { flavor, is_negated, items }, after));
                }
                (['[', '=', only, '=', ']', after @ ..], _) if !is_git => {
                    (SetItem::One(*only), after)
                }
                _ => match parse_symbol(rest, flavor)? {
                    (_, ['-']) => return Some((Self::none(flavor), &[])),
                    (low, ['-', after @ ..]) if after.first() != Some(&']') => {
                        // Git has matched the first end by the time that it sees the range.
                        items.extend(is_git.then_some(SetItem::One(low)));
                        let (high, after) = parse_symbol(after, flavor)?;
                        (SetItem::Range(low, high), after)
                    }
                    (only, after) => (SetItem::One(only), after),
                },
            };
            items.push(item);
        }
    }

    /// Takes time in proportion to the number of items.
    pub fn contains(&self, symbol: impl Symbol) -> bool {
        let letter: char = symbol.into();
        if letter == '/' && self.flavor != Flavor::Fnmatch {
            return false;
        }
        let capital = if self.flavor.ignores_case() { letter.to_ascii_uppercase() } else { letter };
        for item in &self.items {
            let holds = match *item {
                SetItem::One(only) => only == letter,
                SetItem::Range(low, high) => {
                    (low..=high).contains(&letter) || (low..=high).contains(&capital)
                }
                SetItem::Class(has) => symbol.can_be_in_class() && (has(letter) || has(capital)),
                SetItem::UnknownClass => return false,
            };
            if holds {
                return !self.is_negated;
            }
        }
        self.is_negated
    }
}

fn parse_symbol(pattern: &[char], flavor: Flavor) -> Option<(char, &[char])> {
    match pattern {
        ['[', '.', it, '.', ']', rest @ ..] if flavor == Flavor::Fnmatch => Some((*it, rest)),
        ['\\', it, rest @ ..] | [it, rest @ ..] => Some((*it, rest)),
        [] => None,
    }
}

/// A leading `[:name:]`, and what follows it.
fn parse_class(pattern: &[char], flavor: Flavor) -> Option<(SetItem, &[char])> {
    let inside = pattern.strip_prefix(&['[', ':'])?;
    let name_len = match flavor {
        Flavor::Fnmatch => inside.iter().take_while(|it| it.is_ascii_lowercase()).count(),
        Flavor::Git { .. } => inside.iter().position(|&it| it == ']')?.checked_sub(1)?,
    };
    let rest = inside[name_len..].strip_prefix(&[':', ']'])?;
    let has: fn(char) -> bool = match String::from_iter(&inside[..name_len]).as_str() {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |it| it == ' ' || it == '\t',
        "cntrl" => char::is_control,
        "digit" => |it| it.is_ascii_digit(),
        "graph" => is_visible,
        "lower" => char::is_lowercase,
        "print" => |it| !it.is_control(),
        "punct" => |it| is_visible(it) && !it.is_alphanumeric(),
        "space" if flavor == Flavor::Fnmatch => char::is_whitespace,
        "space" => |it| matches!(it, ' ' | '\t' | '\n' | '\r'),
        "upper" => char::is_uppercase,
        "xdigit" => |it| it.is_ascii_hexdigit(),
        _ => return Some((SetItem::UnknownClass, rest)),
    };
    Some((SetItem::Class(has), rest))
}

fn is_visible(letter: char) -> bool {
    !letter.is_control() && !letter.is_whitespace()
}
