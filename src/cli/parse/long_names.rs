//! Finds the flag of `zgrep` that a long name, or the start of one, stands for.

use anyhow::{Result, bail};

use super::mention::Mention;
use crate::cli::flags::{Flag, Program};

pub fn find(word: &str) -> Result<Mention> {
    match find_among(Program::Zgrep.flags(), word)? {
        Some(flag) => Ok(Mention::new(flag)),
        // A negation must be written out.
        None => match Program::Zgrep.flag_negated_by(word) {
            Some(flag) => Ok(Mention::negation(flag)),
            None => bail!("unexpected argument '--{word}' found{}", tip(Program::Zgrep, word)),
        },
    }
}

/// A word keeps the meaning that it had in the first release to give it one.
fn find_among<'a>(flags: impl Iterator<Item = &'a Flag>, word: &str) -> Result<Option<&'a Flag>> {
    let starting =
        |flag: &'a Flag| Some((flag.long_names().find(|it| it.starts_with(word))?, flag));
    let mut candidates: Vec<_> = flags.filter_map(starting).collect();
    let exact = candidates.iter().find(|(name, _)| *name == word).map(|&(_, flag)| flag);
    let oldest = candidates.iter().map(|(_, flag)| flag.release).min();
    candidates.retain(|(_, flag)| Some(flag.release) == oldest);
    match (&candidates[..], exact) {
        (&[(_, flag)], _) | (_, Some(flag)) => Ok(Some(flag)),
        ([], _) => Ok(None),
        _ => {
            let names: Vec<_> = candidates.iter().map(|(name, _)| format!("'--{name}'")).collect();
            bail!("option '--{word}' is ambiguous; possibilities: {}", names.join(" "))
        }
    }
}

/// A line to add to the message about an unknown `word`, or nothing.
pub fn tip(program: Program, word: &str) -> String {
    let tip = |name| format!("\ntip: a similar argument exists: '--{name}'");
    similar(program, word).map(tip).unwrap_or_default()
}

/// A name of which `word` may be a misspelling. Two slips are allowed only in a long word that
/// starts right, since `--include-dir` is no slip for `--exclude-dir`.
fn similar(program: Program, word: &str) -> Option<&'static str> {
    let allowed = |name: &str| if word.len() > 7 && word.get(..1) == name.get(..1) { 2 } else { 1 };
    let names = program.flags().flat_map(Flag::long_names);
    let distances = names.map(|name| (strsim::osa_distance(word, name), name));
    distances.filter(|&(slips, name)| slips <= allowed(name)).min().map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_flag_or_negation_is_hidden_by_an_older_abbreviation() {
        for flag in Program::Zgrep.flags() {
            for name in flag.long_names() {
                assert_eq!(find(name).unwrap().flag.name, flag.name);
            }
            let negation = flag.negation(Program::Zgrep);
            if let Some(name) = negation.filter(|name| Program::Zgrep.flag_named(name).is_none()) {
                let found = find(&name).unwrap();
                assert!(found.is_negation && found.flag.name == flag.name, "--{name}");
            }
        }
    }

    #[test]
    fn a_new_flag_takes_only_words_that_had_no_meaning() {
        let added = ["fu", "fuzzier", "fil", "prompt"].map(|name| {
            let mut flag = *Program::Zgrep.flag_named("skip-binary").unwrap();
            flag.name = name;
            flag
        });
        let all: Vec<&Flag> = Program::Zgrep.flags().collect();
        let find = |word| find_among(all.iter().copied().chain(&added), word);
        let meanings = [
            ("fu", "fuzzy"),
            ("fuzz", "fuzzy"),
            ("pro", "progress"),
            ("fuzzi", "fuzzier"),
            ("prom", "prompt"),
            ("fil", "fil"),
        ];
        for (word, name) in meanings {
            assert_eq!(find(word).unwrap().unwrap().name, name);
        }
        assert!(find("fi").is_err());
    }
}
