//! Matches names against wildcards, for `--include`, for `--glob` and for ignore rules.
//!
//! The two `Flavor`s are parsed into the same tokens, which one loop matches. `set` has the brackets.

mod set;

use set::Set;
pub use set::{Flavor, Symbol};

#[derive(Clone, Debug)]
pub struct Wildcard {
    tokens: Vec<Token>,
}

#[derive(Clone, Debug)]
enum Token {
    Exactly(char),
    Set(Box<Set>),
    /// Any symbols but slashes.
    Star,
    /// `**/`: nothing, or any symbols that end in a slash.
    Directories,
    /// Any symbols.
    Anything,
}

impl Wildcard {
    /// A pattern of bytes is for names of bytes, and one of characters for names of characters.
    pub fn new<S: Symbol>(pattern: &[S], flavor: Flavor) -> Self {
        Self::after(&[], pattern, flavor)
    }

    /// Matches the string `prefix` and then `pattern`, which counts as starting a component.
    pub fn after<S: Symbol>(prefix: &[S], pattern: &[S], flavor: Flavor) -> Self {
        let plain = |it: char| {
            Token::Exactly(if flavor.ignores_case() { it.to_ascii_lowercase() } else { it })
        };
        let pattern: Vec<char> = pattern.iter().map(|&symbol| symbol.into()).collect();
        let mut tokens: Vec<_> = prefix.iter().map(|&symbol| plain(symbol.into())).collect();
        let mut rest = &pattern[..];
        while let Some(&first) = rest.split_off_first() {
            let token = match first {
                '*' if flavor == Flavor::Fnmatch => Some(Token::Anything),
                '*' => {
                    let before = &pattern[..pattern.len() - rest.len() - 1];
                    Some(parse_stars(before.last().is_none_or(|&it| it == '/'), &mut rest))
                }
                '?' => Some(Token::Set(Box::new(Set::any(flavor)))),
                '[' => match Set::parse(rest, flavor) {
                    Some((set, after)) => {
                        rest = after;
                        Some(Token::Set(Box::new(set)))
                    }
                    None => (flavor == Flavor::Fnmatch).then_some(Token::Exactly('[')),
                },
                // Git folds neither an escaped letter nor a single one in a set.
                '\\' => rest.split_off_first().copied().map(Token::Exactly),
                _ => Some(plain(first)),
            };
            let Some(token) = token else {
                return Self { tokens: vec![Token::Set(Box::new(Set::none(flavor)))] };
            };
            tokens.push(token);
        }
        Self { tokens }
    }

    /// The runs of plain bytes in a pattern of bytes, each of which every match holds. There is one
    /// more than there are wildcards, so the first starts the name and the last ends it.
    pub fn literals(&self) -> Vec<Vec<u8>> {
        let byte = |token: &Token| match token {
            Token::Exactly(symbol) => u8::try_from(*symbol).ok(),
            _ => None,
        };
        let runs = self.tokens.split(|token| byte(token).is_none());
        runs.map(|run| run.iter().filter_map(byte).collect()).collect()
    }

    /// A mismatch lengthens only the latest `Star`, or else the latest wildcard that crosses slashes.
    /// That takes O(name × pattern) time with one of the two kinds, and O(name² × pattern) with both.
    pub fn matches<S: Symbol>(&self, name: &[S]) -> bool {
        let is_slash = |&symbol: &S| symbol.into() == '/';
        let (mut token, mut at) = (0, 0);
        // Each is the wildcard's place in the pattern, and where its match ends for now.
        let (mut star, mut crossing) = (None, None);
        loop {
            match (self.tokens.get(token), name.get(at)) {
                (None, None) => return true,
                (Some(&Token::Exactly(wanted)), Some(&symbol)) if wanted == symbol.into() => {
                    at += 1
                }
                (Some(Token::Set(set)), Some(&symbol)) if set.contains(symbol) => at += 1,
                (Some(Token::Star), _) => star = Some((token, at)),
                (Some(Token::Directories | Token::Anything), _) => {
                    (star, crossing) = (None, Some((token, at)));
                }
                _ => match (star, crossing) {
                    (Some((wild, end)), _) if name.get(end).is_some_and(|it| !is_slash(it)) => {
                        (token, at, star) = (wild, end + 1, Some((wild, end + 1)));
                    }
                    (_, Some((wild, end))) => {
                        let ends_anywhere = matches!(self.tokens[wild], Token::Anything);
                        let last = name[end..].iter().position(|it| ends_anywhere || is_slash(it));
                        let Some(last) = last else { return false };
                        (token, at) = (wild, end + last + 1);
                        (star, crossing) = (None, Some((token, at)));
                    }
                    _ => return false,
                },
            }
            token += 1;
        }
    }
}

/// Parses what follows a `*` of git's. Only a `**` that is a whole component crosses slashes.
fn parse_stars(starts_component: bool, rest: &mut &[char]) -> Token {
    let more = rest.iter().take_while(|&&it| it == '*').count();
    *rest = &rest[more..];
    match *rest {
        _ if more == 0 || !starts_component => Token::Star,
        ['/', after @ ..] => {
            *rest = after;
            Token::Directories
        }
        [] | ['\\', '/', ..] => Token::Anything,
        _ => Token::Star,
    }
}
