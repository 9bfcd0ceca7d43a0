//! Finds the flags that cannot be used together, from what each needs and removes.

use anyhow::{Result, bail};

use super::mention::{Mention, WordSource};
use crate::cli::flags::{Args, Capability, Program};
use crate::walk::Directories;

/// Flags that cannot all be in force.
struct Conflict<'a> {
    parties: Vec<&'a Mention>,
    message: String,
}

/// Drops each configured flag that conflicts with a typed one, and refuses any other conflict.
/// Each round is quadratic in the number of different flags.
pub fn settle(program: Program, mentions: &mut Vec<Mention>) -> Result<()> {
    let is_typed = |mention: &Mention| mention.source == WordSource::CommandLine;
    loop {
        let all = last_of_each_flag(mentions);
        let outweighed = outweighed(program, &all);
        let effective: Vec<_> =
            all.into_iter().filter(|mention| !outweighed.contains(&mention.flag.name)).collect();
        let mut conflicts = conflicts(program, &effective);
        // Giving way to a typed flag may also settle a conflict within the configuration file.
        conflicts.sort_by_key(|conflict| !conflict.parties.iter().any(|party| is_typed(party)));
        let Some(Conflict { parties, message }) = conflicts.first() else {
            mentions.retain(|mention| !outweighed.contains(&mention.flag.name));
            return Ok(());
        };
        let dropped = match parties.iter().find(|party| !is_typed(party)) {
            None => bail!("{message}"),
            Some(_) if parties.len() > 1 && !parties.iter().any(|party| is_typed(party)) => {
                bail!("in the configuration file, {message}")
            }
            Some(configured) => configured.flag.name,
        };
        mentions.retain(|mention| mention.flag.name != dropped);
    }
}

fn last_of_each_flag(mentions: &[Mention]) -> Vec<&Mention> {
    let mut last: Vec<&Mention> = Vec::new();
    for mention in mentions {
        match last.iter_mut().find(|earlier| earlier.flag.name == mention.flag.name) {
            Some(earlier) => *earlier = mention,
            None => last.push(mention),
        }
    }
    last
}

/// The names of the flags that have no effect beside one of `mentions`.
fn outweighed(program: Program, mentions: &[&Mention]) -> Vec<&'static str> {
    let in_zg = mentions.iter().filter(|_| program == Program::Zg);
    in_zg.flat_map(|mention| mention.flag.zg_outweighs).copied().collect()
}

/// The first party of each conflict is the one that needs something.
fn conflicts<'a>(program: Program, mentions: &[&'a Mention]) -> Vec<Conflict<'a>> {
    let given = |name: &str| mentions.iter().copied().find(|mention| mention.flag.name == name);
    let shown = |mention: &Mention| mention.written_as.shown(program);
    let mut conflicts = Vec::new();
    for &remover in mentions {
        let in_need_of = |removed: &'static [Capability]| {
            mentions.iter().copied().filter(move |other| {
                other.flag.name != remover.flag.name
                    && removed.iter().any(|&capability| other.flag.is_in_need_of(capability))
            })
        };
        for other in in_need_of(remover.flag.removes) {
            let message = format!("{} cannot be used with {}", shown(remover), shown(other));
            conflicts.push(Conflict { parties: vec![other, remover], message });
        }
        for removal in remover.flag.value_removals {
            let beside = removal.beside.map(given);
            if !remover.has_value(program, removal.value) || matches!(beside, Some(None)) {
                continue;
            }
            for other in in_need_of(removal.removes) {
                let message =
                    format!("{} cannot be used with {}", shown(other), removal.described_as);
                let parties = [other, remover].into_iter().chain(beside.flatten()).collect();
                conflicts.push(Conflict { parties, message });
            }
        }
    }
    for &mention in mentions {
        let required = mention.flag.requires;
        if !required.is_empty() && required.iter().all(|name| given(name).is_none()) {
            let message = format!("{} needs --{}", shown(mention), required.join(" or --"));
            conflicts.push(Conflict { parties: vec![mention], message });
        }
    }
    conflicts
}

/// `zg` searches directories unless it is told not to, but `zgrep` must be told to.
pub fn check_recursion(args: &Args) -> Result<()> {
    let action = args.files.directory_action();
    let recurses = action.map_or(args.filters.files, |action| action == Directories::Recurse);
    let chooses_files = args.program == Program::Zg || recurses || args.filters.type_list;
    match args.given.iter().find(|flag| flag.is_in_need_of(Capability::Recursion)) {
        Some(flag) if !chooses_files => {
            bail!("--{} chooses among the files of a directory, so it needs -r", flag.name)
        }
        _ => Ok(()),
    }
}
