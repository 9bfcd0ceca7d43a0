//! How a later flag changes the earlier ones. What is left means the same in any order.

use std::ffi::OsString;

use anyhow::{Result, bail};

/// An option by its long name.
pub type Flag = (String, Option<OsString>);

const IGNORE_FILES: &str =
    "no-ignore-dot no-ignore-exclude no-ignore-global no-ignore-parent no-ignore-vcs";

/// A flag that stands for others.
pub const SHORTHANDS: [(&str, &str); 8] = [
    ("follow", "dereference-recursive"),
    ("no-context-separator", "no-group-separator"),
    ("no-ignore", IGNORE_FILES),
    ("no-pcre2-unicode", "no-unicode"),
    ("no-search-zip", "no-decompress"),
    ("pretty", "color=always heading line-number"),
    ("sort-files", "sort=path"),
    ("trace", "debug"),
];

/// A flag that only undoes others.
pub const NEGATIONS: [(&str, &str); 38] = [
    ("case-sensitive", "ignore-case smart-case"),
    ("ignore", IGNORE_FILES),
    ("ignore-dot", "no-ignore-dot"),
    ("ignore-exclude", "no-ignore-exclude"),
    ("ignore-files", "no-ignore-files"),
    ("ignore-global", "no-ignore-global"),
    ("ignore-messages", "no-ignore-messages"),
    ("ignore-parent", "no-ignore-parent"),
    ("ignore-vcs", "no-ignore-vcs"),
    ("messages", "no-messages"),
    ("no-auto-hybrid-regex", "pcre2 auto-hybrid-regex"),
    ("no-binary", "binary text"),
    ("no-block-buffered", "block-buffered line-buffered"),
    ("no-byte-offset", "byte-offset"),
    ("no-crlf", "crlf"),
    ("no-encoding", "encoding no-byte-order-mark"),
    ("no-fixed-strings", "fixed-strings"),
    ("no-follow", "dereference-recursive"),
    ("no-glob-case-insensitive", "glob-case-insensitive"),
    ("no-hidden", "hidden"),
    ("no-ignore-file-case-insensitive", "ignore-file-case-insensitive"),
    ("no-include-zero", "include-zero"),
    ("no-invert-match", "invert-match"),
    ("no-json", "json"),
    ("no-line-buffered", "block-buffered line-buffered"),
    ("no-max-columns-preview", "max-columns-preview"),
    ("no-multiline", "multiline"),
    ("no-multiline-dotall", "multiline-dotall"),
    ("no-one-file-system", "one-file-system"),
    ("no-pre", "pre"),
    ("no-sort-files", "sort sortr"),
    ("no-stats", "stats"),
    ("no-text", "binary text"),
    ("no-trim", "trim"),
    ("pcre2-unicode", "no-unicode"),
    ("require-git", "no-require-git"),
    ("search-zip", "no-decompress pre"),
    ("unicode", "no-unicode"),
];

/// Of each group, only the last one given counts.
const RIVALS: [&str; 17] = [
    "pcre2 no-pcre2 auto-hybrid-regex",
    "ignore-case no-ignore-case smart-case",
    "word-regexp line-regexp",
    "crlf null-data",
    "multiline stop-on-nonmatch",
    "text binary binary-files skip-binary",
    "encoding no-byte-order-mark",
    "line-buffered block-buffered",
    "heading no-heading",
    "line-number no-line-number",
    "column no-column",
    "count count-matches files-with-matches files-without-match json files type-list generate",
    "context-separator group-separator no-group-separator",
    "passthru context",
    "passthru after-context",
    "passthru before-context",
    "short-help help version",
];

/// What has no effect on JSON.
const NOT_IN_JSON: &str =
    "only-matching vimgrep max-columns max-columns-preview trim heading hyperlink-format";

pub fn is_in(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

pub fn look_up(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(known, _)| *known == name).map(|&(_, others)| others)
}

pub fn resolve(given: Vec<Flag>) -> Result<Vec<Flag>> {
    let mut flags = Vec::new();
    let mut steps = ["no-ignore", "hidden", "binary"].into_iter();
    for (name, value) in given {
        match (&name[..], value.as_ref().and_then(|value| value.to_str())) {
            ("unrestricted", _) => match steps.next() {
                Some(step) => apply(&mut flags, step, None),
                None => bail!("-u/--unrestricted can be given at most 3 times"),
            },
            ("engine", Some("pcre2")) => apply(&mut flags, "pcre2", None),
            ("engine", Some(choice @ ("default" | "auto"))) => {
                remove(&mut flags, "engine");
                let meant = if choice == "auto" { "auto-hybrid-regex" } else { "no-pcre2" };
                apply(&mut flags, meant, None);
            }
            ("encoding", Some("auto")) => apply(&mut flags, "no-encoding", None),
            ("encoding", Some("none")) => apply(&mut flags, "no-byte-order-mark", None),
            _ => apply(&mut flags, &name, value),
        }
    }
    if flags.iter().any(|(name, _)| name == "json") {
        remove(&mut flags, NOT_IN_JSON);
    }
    Ok(flags)
}

fn apply(flags: &mut Vec<Flag>, name: &str, value: Option<OsString>) {
    if let Some(undone) = look_up(&NEGATIONS, name) {
        return remove(flags, undone);
    }
    if let Some(meant) = look_up(&SHORTHANDS, name) {
        return meant.split(' ').for_each(|word| match word.split_once('=') {
            Some((name, value)) => apply(flags, name, Some(value.into())),
            None => apply(flags, word, None),
        });
    }
    RIVALS.iter().filter(|group| is_in(group, name)).for_each(|group| remove(flags, group));
    flags.push((name.into(), value));
}

fn remove(flags: &mut Vec<Flag>, names: &str) {
    flags.retain(|(name, _)| !is_in(names, name));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_flag_exists() {
        let command = crate::cli::zg::args::command();
        let exists = |name| command.get_arguments().any(|arg| arg.get_long() == Some(name));
        let tables = || SHORTHANDS.iter().chain(&NEGATIONS);
        let lists = tables().map(|&(_, names)| names).chain(RIVALS).chain([NOT_IN_JSON]);
        for word in lists.flat_map(|names| names.split(' ')) {
            assert!(exists(word.split('=').next().unwrap()), "{word}");
        }
        assert_eq!(tables().find(|(name, _)| exists(name)), None);
    }
}
