//! Finds the flag that a long name, or the start of one, stands for.

use anyhow::{Result, bail};
use clap::{Arg, Command};

/// The names of GNU grep, and then those that each release added. A word keeps the meaning that it
/// had in the first of these lists to give it one, whatever flags came later.
const GENERATIONS: [&str; 2] = [GNU_OPTIONS, ADDED_IN_0_1];

const GNU_OPTIONS: &str = "after-context basic-regexp before-context binary binary-files \
    byte-offset color colour context count dereference-recursive devices directories exclude \
    exclude-dir exclude-from extended-regexp file files-with-matches files-without-match \
    fixed-regexp fixed-strings group-separator help ignore-case include initial-tab invert-match \
    label line-buffered line-number line-regexp max-count no-filename no-group-separator \
    no-ignore-case no-messages null null-data only-matching perl-regexp quiet recursive regexp \
    silent text unix-byte-offsets version with-filename word-regexp";

const ADDED_IN_0_1: &str = "analyze and archives byte-range chunk-size circular column \
    count-matches count-per-pattern encoding engine excerpt fuzzy generate gitignore grid hex \
    json max-line-size mmap no-decompress no-mmap no-simd not offsets overlapping plain progress \
    rotations stats threads";

pub fn find<'a>(command: &'a Command, word: &str) -> Result<&'a Arg> {
    let mut candidates: Vec<_> =
        names(command).filter(|(name, _)| name.starts_with(word)).collect();
    let exact = candidates.iter().find(|(name, _)| *name == word).map(|&(_, arg)| arg);
    if candidates.len() > 1 {
        let oldest = candidates.iter().map(|(name, _)| generation(name)).min();
        candidates.retain(|(name, _)| Some(generation(name)) == oldest);
        candidates.dedup_by_key(|(_, arg)| arg.get_id());
    }
    match (&candidates[..], exact) {
        (&[(_, arg)], _) | (_, Some(arg)) => Ok(arg),
        ([], _) => bail!("unexpected argument '--{word}' found{}", tip(command, word)),
        _ => {
            let names: Vec<_> = candidates.iter().map(|(name, _)| format!("'--{name}'")).collect();
            bail!("option '--{word}' is ambiguous; possibilities: {}", names.join(" "))
        }
    }
}

/// A line to add to the message about an unknown `word`, or nothing.
pub fn tip(command: &Command, word: &str) -> String {
    let tip = |name| format!("\ntip: a similar argument exists: '--{name}'");
    similar(command, word).map(tip).unwrap_or_default()
}

pub fn names(command: &Command) -> impl Iterator<Item = (&str, &Arg)> {
    command.get_arguments().flat_map(|arg| {
        let aliases = arg.get_all_aliases().unwrap_or_default();
        arg.get_long().into_iter().chain(aliases).map(move |name| (name, arg))
    })
}

fn generation(name: &str) -> usize {
    GENERATIONS.iter().take_while(|names| !names.split(' ').any(|known| known == name)).count()
}

/// A name of which `word` may be a misspelling. Two slips are allowed only in a long word that
/// starts right, since `--include-dir` is no slip for `--exclude-dir`.
fn similar<'a>(command: &'a Command, word: &str) -> Option<&'a str> {
    let allowed = |name: &str| if word.len() > 7 && word.get(..1) == name.get(..1) { 2 } else { 1 };
    let distances = names(command).map(|(name, _)| (strsim::osa_distance(word, name), name));
    distances.filter(|&(slips, name)| slips <= allowed(name)).min().map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::cli::args::Args;

    #[test]
    fn no_flag_is_hidden_by_an_older_abbreviation() {
        let command = Args::command();
        for (name, arg) in names(&command) {
            assert_eq!(find(&command, name).unwrap().get_id(), arg.get_id());
        }
    }

    #[test]
    fn a_new_flag_takes_only_words_that_had_no_meaning() {
        let added = ["fu", "fuzzier", "fil", "prompt"].map(|name| Arg::new(name).long(name));
        let command = Args::command().args(added);
        let meanings = [
            ("fu", "fuzzy"),
            ("fuzz", "fuzzy"),
            ("pro", "progress"),
            ("fuzzi", "fuzzier"),
            ("prom", "prompt"),
            ("fil", "fil"),
        ];
        for (word, id) in meanings {
            assert_eq!(find(&command, word).unwrap().get_id(), id);
        }
        assert!(find(&command, "fi").is_err());
    }
}
