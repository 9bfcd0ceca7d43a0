//! The fuzz target for command lines.

use super::mention::{CommandLine, to_word};
use super::{getopt, resolve, ripgrep};
use crate::cli::flags::Program;

/// Each line of `bytes` is a word. For `zg`, those before the first empty one are configured.
pub fn command_lines(bytes: &[u8]) {
    let words: Vec<_> = bytes.split(|&byte| byte == b'\n').map(to_word).collect();
    let (configured, typed) =
        words.split_at(words.iter().position(|it| it.is_empty()).unwrap_or(0));
    if let Ok(line) = getopt::split(words.iter().cloned(), false) {
        check(Program::Zgrep, line);
    }
    if let Ok(line) = ripgrep::split(configured, typed) {
        check(Program::Zg, line);
    }
}

/// No flag that is left may need what another removes, or override another.
fn check(program: Program, line: CommandLine) {
    let Ok(args) = resolve(program, line) else { return };
    let is_search = !args.about.help && !args.about.version;
    for one in &args.given {
        for other in args.given.iter().filter(|other| other.name != one.name) {
            let conflicts = one.removes.iter().any(|&capability| other.is_in_need_of(capability));
            let overrides = one.spelling(program).overrides.contains(&other.name);
            assert!(!(conflicts && is_search || overrides), "--{} --{}", one.name, other.name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_command_lines_leave_no_conflict() {
        let mut words: Vec<String> =
            ["", "", "--", "-", "1", "-uu", "-5", "=", "é"].map(String::from).into();
        for flag in Program::Zg.flags().chain(Program::Zgrep.flags()) {
            let value = if flag.needs_value(Program::Zg) { "=1" } else { "" };
            words.push(format!("--{}{value}", flag.name));
        }
        words.extend(["--no-hex", "--sequences=names", "--engine=auto"].map(String::from));
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let mut chosen: Vec<_> =
                (0..rng.usize(..8)).map(|_| &*words[rng.usize(..words.len())]).collect();
            chosen.insert(rng.usize(..=chosen.len()), "");
            command_lines(chosen.join("\n").as_bytes());
        }
    }
}
