//! Writes a tree in PCRE2's syntax, for text in which each byte is a character.

use regex_syntax::hir::Look;

use crate::locale::{Locale, STRAY_BYTE};
use crate::matcher::Rules;
use crate::regex::tree::Node;

pub fn to_pcre(tree: &Node, rules: Rules) -> String {
    let mut source = String::new();
    write(tree, rules, &mut source);
    source
}

fn write(node: &Node, rules: Rules, source: &mut String) {
    match node {
        Node::Symbol(symbol) => {
            let cases = match rules.ignore_case {
                true => rules.locale.case_variants(*symbol),
                false => vec![*symbol],
            };
            let bytes = cases
                .into_iter()
                .filter_map(|case| case.checked_sub(STRAY_BYTE).or((case < 0x80).then_some(case)));
            write_set(bytes.map(|byte| (byte, byte)), rules.locale, source);
        }
        Node::Set(set) => {
            let ranges = set.iter().map(|range| (range.start().into(), range.end().into()));
            write_set(ranges, rules.locale, source);
        }
        Node::Look(look) => source.push_str(match look {
            Look::StartLF => r"\A",
            Look::EndLF => r"\z",
            Look::WordStartAscii => r"\b(?=\w)",
            Look::WordEndAscii => r"\b(?!\w)",
            Look::WordStartHalfAscii => r"(?<!\w)",
            Look::WordEndHalfAscii => r"(?!\w)",
            Look::WordAsciiNegate => r"\B",
            _ => r"\b",
        }),
        Node::Anything => source.push_str("(?s:.*)"),
        Node::Backref(number) => source.push_str(&format!(r"\g{{{number}}}")),
        Node::Group(_, inner) => write_group("(", std::slice::from_ref(inner), rules, source),
        Node::Repeat(inner, count) => {
            match **inner {
                Node::Symbol(_) | Node::Set(_) | Node::Group(..) => write(inner, rules, source),
                _ => write_group("(?:", std::slice::from_ref(inner), rules, source),
            }
            let max = count.max.map(|max| max.to_string()).unwrap_or_default();
            source.push_str(&format!("{{{},{max}}}", count.min));
        }
        Node::Concat(items) => items.iter().for_each(|item| write(item, rules, source)),
        Node::Either(branches) => write_group("(?:", branches, rules, source),
    }
}

fn write_group(opening: &str, branches: &[Node], rules: Rules, source: &mut String) {
    for (index, branch) in branches.iter().enumerate() {
        source.push_str(if index == 0 { opening } else { "|" });
        write(branch, rules, source);
    }
    source.push(')');
}

fn write_set(ranges: impl Iterator<Item = (u32, u32)>, locale: Locale, source: &mut String) {
    let top = if locale == Locale::Utf8 { 0x7F } else { 0xFF };
    let listed: String = ranges
        .take_while(|&(first, _)| first <= top)
        .map(|(first, last)| format!(r"\x{first:02X}-\x{:02X}", last.min(top)))
        .collect();
    source.push('[');
    source.push_str(if listed.is_empty() { r"^\x00-\xFF" } else { &listed });
    source.push(']');
}
