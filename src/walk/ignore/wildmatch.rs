//! Git's wildcards. They go by bytes, only `**` crosses a slash, and a malformed pattern matches
//! nothing. The globs of grep's `--include` differ in each of these.

pub struct Wildmatch {
    tokens: Vec<Token>,
}

enum Token {
    Byte(u8),
    Set(Box<ByteSet>),
    /// Any bytes but slashes.
    Star,
    /// `**/`: nothing, or any bytes that end in a slash.
    Directories,
    /// Any other `**` that is a whole component: any bytes.
    Anything,
}

#[derive(Default)]
struct ByteSet([u64; 4]);

impl ByteSet {
    /// No set holds a slash.
    fn of(holds: impl Fn(u8) -> bool) -> Self {
        let mut set = Self::default();
        for byte in (0..=u8::MAX).filter(|&byte| byte != b'/' && holds(byte)) {
            set.0[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        set
    }

    fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }
}

impl Wildmatch {
    /// With `ignore_case`, the text to match must be in lower case.
    pub fn new(pattern: &[u8], ignore_case: bool) -> Self {
        Self::after(b"", pattern, ignore_case)
    }

    /// Matches the string `prefix` and then `pattern`, which counts as starting a component.
    pub fn after(prefix: &[u8], pattern: &[u8], ignore_case: bool) -> Self {
        let plain =
            |byte: u8| Token::Byte(if ignore_case { byte.to_ascii_lowercase() } else { byte });
        let mut tokens = Vec::with_capacity(prefix.len() + pattern.len());
        tokens.extend(prefix.iter().copied().map(plain));
        let mut rest = pattern;
        while let Some(&first) = rest.split_off_first() {
            let token = match first {
                b'*' => {
                    let before = &pattern[..pattern.len() - rest.len() - 1];
                    Some(parse_stars(before.last().is_none_or(|&it| it == b'/'), &mut rest))
                }
                b'?' => Some(Token::Set(Box::new(ByteSet::of(|_| true)))),
                b'[' => parse_set(&mut rest, ignore_case).map(|set| Token::Set(Box::new(set))),
                // Git folds neither an escaped letter nor a single one in a set.
                b'\\' => rest.split_off_first().copied().map(Token::Byte),
                _ => Some(plain(first)),
            };
            let Some(token) = token else {
                return Self { tokens: vec![Token::Set(Box::default())] };
            };
            tokens.push(token);
        }
        Self { tokens }
    }

    /// The runs of plain bytes, each of which every match holds. There is one more than there are
    /// wildcards, so the first starts the text and the last ends it.
    pub fn literals(&self) -> Vec<Vec<u8>> {
        let byte = |token: &Token| if let Token::Byte(byte) = token { Some(*byte) } else { None };
        let runs = self.tokens.split(|token| byte(token).is_none());
        runs.map(|run| run.iter().filter_map(byte).collect()).collect()
    }

    /// Takes polynomial time: a mismatch lengthens only the latest `*`, or else the latest `**`.
    pub fn matches(&self, text: &[u8]) -> bool {
        let (mut token, mut at) = (0, 0);
        // Each is the wildcard's place in the pattern, and where its match ends for now.
        let (mut star, mut double_star) = (None, None);
        loop {
            match (self.tokens.get(token), text.get(at)) {
                (None, None) => return true,
                (Some(Token::Byte(wanted)), Some(byte)) if wanted == byte => at += 1,
                (Some(Token::Set(set)), Some(&byte)) if set.contains(byte) => at += 1,
                (Some(Token::Star), _) => star = Some((token, at)),
                (Some(Token::Directories | Token::Anything), _) => {
                    (star, double_star) = (None, Some((token, at)));
                }
                _ => match (star, double_star) {
                    (Some((wild, end)), _) if text.get(end).is_some_and(|&it| it != b'/') => {
                        (token, at, star) = (wild, end + 1, Some((wild, end + 1)));
                    }
                    (_, Some((wild, end))) => {
                        let skips = |&byte: &u8| {
                            byte == b'/' || matches!(self.tokens[wild], Token::Anything)
                        };
                        let Some(last) = text[end..].iter().position(skips) else { return false };
                        (token, at) = (wild, end + last + 1);
                        (star, double_star) = (None, Some((token, at)));
                    }
                    _ => return false,
                },
            }
            token += 1;
        }
    }
}

/// Parses what follows a `*`.
fn parse_stars(starts_component: bool, rest: &mut &[u8]) -> Token {
    let more = rest.iter().take_while(|&&byte| byte == b'*').count();
    *rest = &rest[more..];
    match *rest {
        _ if more == 0 || !starts_component => Token::Star,
        [b'/', after @ ..] => {
            *rest = after;
            Token::Directories
        }
        [] | [b'\\', b'/', ..] => Token::Anything,
        _ => Token::Star,
    }
}

/// Parses what follows a `[`. `None` if it is never closed, or names an unknown class.
fn parse_set(rest: &mut &[u8], ignore_case: bool) -> Option<ByteSet> {
    let is_negated = matches!(rest.first(), Some(b'!' | b'^'));
    *rest = &rest[usize::from(is_negated)..];
    let mut members = [false; 256];
    let mut range_start = None;
    loop {
        let previous = range_start.take();
        let mut add = |holds: &dyn Fn(u8) -> bool| {
            for byte in 0..=u8::MAX {
                members[usize::from(byte)] |=
                    holds(byte) || ignore_case && holds(byte.to_ascii_uppercase());
            }
        };
        if let (Some(low), [b'-', after @ ..]) = (previous, *rest)
            && after.first() != Some(&b']')
        {
            *rest = after;
            let high = parse_member(rest)?;
            add(&|byte| (low..=high).contains(&byte));
        } else if let Some((name, after)) = split_class(rest) {
            *rest = after;
            let holds = class(name)?;
            add(&|byte| holds(&byte));
        } else {
            let only = parse_member(rest)?;
            members[usize::from(only)] = true;
            range_start = Some(only);
        }
        if let Some(after) = rest.strip_prefix(b"]") {
            *rest = after;
            return Some(ByteSet::of(|byte| members[usize::from(byte)] != is_negated));
        }
    }
}

fn parse_member(rest: &mut &[u8]) -> Option<u8> {
    *rest = rest.strip_prefix(b"\\").unwrap_or(rest);
    rest.split_off_first().copied()
}

/// The name in a leading `[:name:]`, and what follows it.
fn split_class(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = text.strip_prefix(b"[:")?;
    let close = memchr::memchr(b']', inside)?;
    Some((inside[..close].strip_suffix(b":")?, &inside[close + 1..]))
}

fn class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| matches!(byte, b' ' | b'\t'),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
