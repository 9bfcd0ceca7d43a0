//! `--replace`: a text in which `$1`, `$name` and `${name}` stand for the groups of a match.

use crate::matcher::Groups;

#[derive(Clone, Debug)]
pub struct Template(Vec<TemplatePart>);

#[derive(Clone, Debug)]
enum TemplatePart {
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
                parts.push(TemplatePart::Text(text[..=dollar].to_vec()));
                text = after.strip_prefix(b"$").unwrap_or(after);
                continue;
            };
            let named = group_names.iter().filter(|(known, _)| known == name).map(|it| it.1);
            let groups = name.parse().map_or_else(|_| named.collect(), |number| vec![number]);
            parts
                .extend([TemplatePart::Text(text[..dollar].to_vec()), TemplatePart::Group(groups)]);
            text = rest;
        }
        parts.push(TemplatePart::Text(text.to_vec()));
        Self(parts)
    }

    /// The texts that take the place of a match in `bytes`, whose groups these are.
    pub fn expand<'a>(
        &'a self,
        bytes: &'a [u8],
        groups: &'a Groups,
    ) -> impl Iterator<Item = &'a [u8]> {
        let group = |&number: &usize| groups.get(number).cloned().flatten();
        self.0.iter().map(move |part| match part {
            TemplatePart::Text(text) => &text[..],
            TemplatePart::Group(numbers) => {
                &bytes[numbers.iter().find_map(group).unwrap_or_default()]
            }
        })
    }

    /// Whether it refers to more than the whole match.
    pub fn has_groups(&self) -> bool {
        self.0
            .iter()
            .any(|part| matches!(part, TemplatePart::Group(all) if all.iter().any(|&it| it > 0)))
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
            let groups = vec![Some(0..2), Some(0..1), None, Some(1..2)];
            let replaced = template.expand(b"ab", &groups).collect::<Vec<_>>().concat();
            assert_eq!(replaced, expected.as_bytes(), "{text}");
        }
    }
}
