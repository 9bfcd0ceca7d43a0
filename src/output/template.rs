//! `--replace`: a text in which `$1`, `$name` and `${name}` stand for the groups of a match.

use std::collections::TryReserveError;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Template(Vec<Part>);

#[derive(Clone, Debug)]
enum Part {
    Text(Vec<u8>),
    /// The first of these groups that took part in the match. Several patterns may share a name.
    Group(Vec<usize>),
}

impl Template {
    /// A name that no group has stands for nothing, and a `$` that starts no name for itself.
    pub fn parse(mut text: &[u8], group_names: &[(String, usize)]) -> Self {
        let mut parts = Vec::new();
        while let Some(dollar) = memchr::memchr(b'$', text) {
            let after = &text[dollar + 1..];
            let Some((name, rest)) = split_name(after) else {
                parts.push(Part::Text(text[..=dollar].to_vec()));
                text = after.strip_prefix(b"$").unwrap_or(after);
                continue;
            };
            let named = group_names.iter().filter(|(known, _)| known == name).map(|it| it.1);
            let groups = name.parse().map_or_else(|_| named.collect(), |number| vec![number]);
            parts.extend([Part::Text(text[..dollar].to_vec()), Part::Group(groups)]);
            text = rest;
        }
        parts.push(Part::Text(text.to_vec()));
        Self(parts)
    }

    /// Whether it refers to more than the whole match.
    pub fn has_groups(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Group(all) if all.iter().any(|&it| it > 0)))
    }

    /// As `has_groups`, before the names of the groups are known.
    pub fn needs_groups(text: &[u8]) -> bool {
        let names = memchr::memchr_iter(b'$', text).filter_map(|at| split_name(&text[at + 1..]));
        names.into_iter().any(|(name, _)| name != "0")
    }
}

/// The name that `text` starts with, in braces or not, and what follows it.
fn split_name(text: &[u8]) -> Option<(&str, &[u8])> {
    let inside = text.strip_prefix(b"{").unwrap_or(text);
    let len = inside.iter().take_while(|&&it| it.is_ascii_alphanumeric() || it == b'_').count();
    let (name, rest) = inside.split_at(len);
    let rest = if inside.len() < text.len() { rest.strip_prefix(b"}")? } else { rest };
    Some((str::from_utf8(name).ok().filter(|name| !name.is_empty())?, rest))
}

/// One line with its matches replaced.
#[derive(Default)]
pub struct Replaced {
    pub(super) text: Vec<u8>,
    /// Each match in the chunk, and its replacement in `text`.
    pub(super) matches: Vec<(Range<usize>, Range<usize>)>,
    /// How far the chunk has been copied.
    pub(super) copied_to: usize,
}

impl Replaced {
    pub fn start(&mut self, line_start: usize) {
        self.text.clear();
        self.matches.clear();
        self.copied_to = line_start;
    }

    /// Copies the text before the match at `span`, and then the replacement.
    pub fn add(
        &mut self,
        template: &Template,
        bytes: &[u8],
        span: Range<usize>,
        groups: &[Option<Range<usize>>],
    ) -> Result<(), TryReserveError> {
        self.copy_to(bytes, span.start)?;
        self.copied_to = self.copied_to.max(span.end);
        let start = self.text.len();
        let group = |&number: &usize| match number {
            0 => Some(span.clone()),
            _ => groups.get(number).cloned().flatten(),
        };
        for part in &template.0 {
            self.push(match part {
                Part::Text(text) => text,
                Part::Group(numbers) => &bytes[numbers.iter().find_map(group).unwrap_or_default()],
            })?;
        }
        self.matches.try_reserve(1)?;
        self.matches.push((span, start..self.text.len()));
        Ok(())
    }

    pub fn copy_to(&mut self, bytes: &[u8], end: usize) -> Result<(), TryReserveError> {
        self.push(bytes.get(self.copied_to..end).unwrap_or_default())
    }

    fn push(&mut self, bytes: &[u8]) -> Result<(), TryReserveError> {
        self.text.try_reserve(bytes.len())?;
        self.text.extend_from_slice(bytes);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_as_long_as_they_can_be() {
        let cases = [
            ("$1-$x-$0", "a-b-ab"),
            ("$1a|${1}a", "|aa"),
            ("$$1 $ ${ ${} ${x $", "$1 $ ${ ${} ${x $"),
            ("$2$9$99999999999999999999999.", "."),
        ];
        for (text, expected) in cases {
            let template = Template::parse(text.as_bytes(), &[("x".into(), 2), ("x".into(), 3)]);
            let mut replaced = Replaced::default();
            replaced.add(&template, b"ab", 0..2, &[None, Some(0..1), None, Some(1..2)]).unwrap();
            assert_eq!(replaced.text, expected.as_bytes(), "{text}");
        }
    }
}
