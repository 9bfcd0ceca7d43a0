//! Shell wildcards, as `fnmatch` without flags matches them: `/` and a leading `.` are ordinary.

/// A glob compiled for names made of bytes, or for names made of characters.
#[derive(Clone, Debug)]
pub struct Wildcard {
    tokens: Vec<Token>,
}

/// A byte or a character of a name.
pub trait Unit: Copy + Into<u32> {
    /// `None` for a byte outside ASCII, which belongs to no named class.
    fn letter(self) -> Option<char>;
}

impl Unit for u8 {
    fn letter(self) -> Option<char> {
        self.is_ascii().then_some(self.into())
    }
}

impl Unit for char {
    fn letter(self) -> Option<char> {
        Some(self)
    }
}

#[derive(Clone, Debug)]
enum Token {
    Star,
    Any,
    Exactly(u32),
    Set {
        negated: bool,
        members: Vec<Member>,
    },
    /// Matches nothing: a backslash or a range that the end of the glob cuts short.
    Malformed,
}

#[derive(Clone, Debug)]
enum Member {
    Range(u32, u32),
    Class(fn(char) -> bool),
    /// Fails the set, unless an earlier member has matched.
    UnknownClass,
}

impl Wildcard {
    /// Takes the bytes of a glob for bytes as the characters with the same numbers.
    pub fn new(glob: &[char]) -> Self {
        let mut tokens = Vec::new();
        let mut rest = glob;
        while let [first, after @ ..] = rest {
            let token;
            (token, rest) = match (first, after) {
                ('*', _) => (Token::Star, after),
                ('?', _) => (Token::Any, after),
                ('[', _) => parse_set(after).unwrap_or((Token::Exactly('['.into()), after)),
                ('\\', []) => (Token::Malformed, after),
                ('\\', [plain, after @ ..]) | (plain, after) => {
                    (Token::Exactly((*plain).into()), after)
                }
            };
            tokens.push(token);
        }
        Self { tokens }
    }

    /// O(name × glob) at worst: a mismatch only ever lengthens the latest `*`.
    pub fn matches(&self, name: &[impl Unit]) -> bool {
        let (mut token, mut at) = (0, 0);
        let mut after_star = None;
        loop {
            match (self.tokens.get(token), name.get(at)) {
                (None, None) => return true,
                (Some(Token::Star), _) => {
                    token += 1;
                    after_star = Some((token, at));
                }
                (Some(_), None) => return false,
                (Some(next), Some(&unit)) if next.accepts(unit) => {
                    (token, at) = (token + 1, at + 1)
                }
                _ => {
                    let Some((next, star_end)) = &mut after_star else { return false };
                    *star_end += 1;
                    (token, at) = (*next, *star_end);
                }
            }
        }
    }
}

impl Token {
    fn accepts(&self, unit: impl Unit) -> bool {
        match self {
            Self::Star | Self::Any => true,
            Self::Exactly(wanted) => unit.into() == *wanted,
            Self::Malformed => false,
            Self::Set { negated, members } => {
                let verdict = members.iter().find_map(|member| match *member {
                    Member::Range(low, high) => {
                        (low..=high).contains(&unit.into()).then_some(!negated)
                    }
                    Member::Class(holds) => unit.letter().is_some_and(holds).then_some(!negated),
                    Member::UnknownClass => Some(false),
                });
                verdict.unwrap_or(*negated)
            }
        }
    }
}

/// Parses what follows a `[`, and returns the rest of the glob. `None` if the set is never closed.
fn parse_set(glob: &[char]) -> Option<(Token, &[char])> {
    let negated = matches!(glob.first(), Some('!' | '^'));
    let mut rest = &glob[usize::from(negated)..];
    let mut members = Vec::new();
    loop {
        let member;
        (member, rest) = match (rest, parse_class(rest)) {
            (_, Some(class)) => class,
            ([']', after @ ..], _) if !members.is_empty() => {
                return Some((Token::Set { negated, members }, after));
            }
            (['[', '=', only, '=', ']', after @ ..], _) => (range(*only, *only), after),
            _ => match parse_character(rest)? {
                (_, ['-']) => return Some((Token::Malformed, &[])),
                (low, ['-', after @ ..]) if after.first() != Some(&']') => {
                    let (high, after) = parse_character(after)?;
                    (range(low, high), after)
                }
                (only, after) => (range(only, only), after),
            },
        };
        members.push(member);
    }
}

fn range(low: char, high: char) -> Member {
    Member::Range(low.into(), high.into())
}

fn parse_character(glob: &[char]) -> Option<(char, &[char])> {
    match glob {
        ['[', '.', it, '.', ']', rest @ ..] | ['\\', it, rest @ ..] | [it, rest @ ..] => {
            Some((*it, rest))
        }
        [] => None,
    }
}

fn parse_class(glob: &[char]) -> Option<(Member, &[char])> {
    let glob = glob.strip_prefix(&['[', ':'])?;
    let name: String = glob.iter().copied().take_while(char::is_ascii_lowercase).collect();
    let rest = glob[name.len()..].strip_prefix(&[':', ']'])?;
    let holds: fn(char) -> bool = match name.as_str() {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |it| it == ' ' || it == '\t',
        "cntrl" => char::is_control,
        "digit" => |it| it.is_ascii_digit(),
        "graph" => is_visible,
        "lower" => char::is_lowercase,
        "print" => |it| !it.is_control(),
        "punct" => |it| is_visible(it) && !it.is_alphanumeric(),
        "space" => char::is_whitespace,
        "upper" => char::is_uppercase,
        "xdigit" => |it| it.is_ascii_hexdigit(),
        _ => return Some((Member::UnknownClass, rest)),
    };
    Some((Member::Class(holds), rest))
}

fn is_visible(letter: char) -> bool {
    !letter.is_control() && !letter.is_whitespace()
}
