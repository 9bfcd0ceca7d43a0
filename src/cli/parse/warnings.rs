//! Points out command lines that are valid, but seldom mean what their writer meant.

use std::path::Path;

use super::clap_args;
use super::mention::{CommandLine, Mention};
use crate::cli::flags::{Args, PatternNeed, Program, Release};

/// In `--index build`, the word is an operand, because an optional value must follow an `=`.
pub fn detached_values(program: Program, line: &CommandLine) -> Vec<String> {
    let warning = |&(mention, operand): &(usize, usize)| {
        let (flag, word) = (line.mentions[mention].flag, &line.operands[operand]);
        let is_optional = flag.spelling(program).value.is_some_and(|it| it.implied.is_some());
        // People write `grep --color always` to search for that word, as GNU grep lets them.
        if !is_optional || flag.release == Release::Gnu || line.mentions[mention].value.is_some() {
            return None;
        }
        let attached = Mention { value: Some(word.clone()), ..Mention::new(flag) };
        let is_value = clap_args::parse(program, &[attached]).is_ok();
        let is_path = operand > 0 && Path::new(word).exists();
        let (name, word) = (flag.name, word.display());
        (is_value && !is_path).then(|| {
            format!(
                "warning: '{word}' is taken as a pattern or a path; to give it to --{name}, write \
                 --{name}={word}"
            )
        })
    };
    let follows_flag = |&&(mention, _): &&(usize, usize)| !line.mentions[mention].is_negation;
    line.operands_after_flags.iter().filter(follows_flag).filter_map(warning).collect()
}

/// In `--not ERROR app.log`, the file's name is the pattern.
pub fn path_as_pattern(args: &Args) -> Option<String> {
    let flag = args.given.iter().max_by_key(|flag| flag.pattern)?;
    let first = args.operands.first().filter(|_| flag.pattern == PatternNeed::Narrowed)?;
    let path = Path::new(first);
    let is_path = path.is_file() || first.as_encoded_bytes().contains(&b'/') && path.is_dir();
    is_path.then(|| {
        format!(
            "warning: '{}' is taken as the pattern, since --{} only narrows a search; to search \
             that path, put a pattern before it, such as '' for every line",
            first.display(),
            flag.name
        )
    })
}
