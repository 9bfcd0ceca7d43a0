//! The scripts that complete flags and their values in a shell.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint};
use clap_complete::Shell;

use super::command::documented;
use crate::cli::flags::{Flag, Program};

/// `name` is the command that the script completes.
pub fn render(program: Program, name: &'static str, shell: Shell) -> Vec<u8> {
    let mut command = documented(program)
        .mut_args(|arg| match program.flag_named(arg.get_id().as_str()) {
            Some(flag) => for_completion(arg, flag),
            None => arg,
        })
        .args(program.flags().filter_map(|flag| negation(flag, program)));
    if shell == Shell::Bash {
        return bash(&command, name).into();
    }
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    if shell == Shell::Fish { with_optional_values(&script, &command).into() } else { script }
}

/// Clap tells fish that every value is required, so fish would offer no file after `--index`.
fn with_optional_values(script: &[u8], command: &Command) -> String {
    let optional = command.get_arguments().filter(|arg| arg.is_require_equals_set());
    let options: Vec<_> = optional.map(|arg| format!(" -l {} ", arg.get_id())).collect();
    let script = String::from_utf8_lossy(script);
    let lines = script.split_inclusive('\n').map(|line| {
        let is_optional = options.iter().any(|option| line.contains(option));
        if is_optional { line.replacen("' -r -f", "'", 1) } else { line.into() }
    });
    lines.collect()
}

/// Adds the flag's suggested values, and shortens its help to fit a menu.
fn for_completion(arg: Arg, flag: &Flag) -> Arg {
    let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
    let arg = arg.help(help.split(';').next().unwrap_or_default().to_owned());
    match flag.suggestions {
        Some(suggestions) => arg.value_parser(PossibleValuesParser::new(suggestions())),
        None => arg,
    }
}

/// Only the negations of switches are offered, since the others are seldom wanted.
fn negation(flag: &Flag, program: Program) -> Option<Arg> {
    let is_offered = !flag.needs_value(program) && !flag.spelling(program).is_hidden;
    let name =
        flag.negation(program).filter(|it| is_offered && program.flag_named(it).is_none())?;
    // Clap keeps only static names, and the process ends once the script is printed.
    let name: &str = name.leak();
    Some(Arg::new(name).long(name).action(ArgAction::SetTrue).help(format!("Undo --{}", flag.name)))
}

/// Clap's own script for bash offers every flag where a file is wanted, and knows no `--flag=value`.
fn bash(command: &Command, name: &str) -> String {
    let (mut flags, mut cases) = (Vec::new(), Vec::new());
    for arg in command.get_arguments().filter(|arg| !arg.is_positional() && !arg.is_hide_set()) {
        let long_names = arg.get_long_and_visible_aliases().unwrap_or_default();
        let long_names: Vec<_> = long_names.iter().map(|name| format!("--{name}")).collect();
        let letter = arg.get_short().map(|letter| format!("-{letter}"));
        let spellings: Vec<_> = letter.into_iter().chain(long_names.clone()).collect();
        if arg.get_action().takes_values() {
            let mut before_value: Vec<_> = long_names.iter().map(|it| format!("{it}=")).collect();
            before_value.extend(spellings.iter().filter(|_| !arg.is_require_equals_set()).cloned());
            cases.push(format!("        {}) {} ;;", before_value.join(" | "), bash_reply(arg)));
        }
        flags.extend(spellings);
    }
    include_str!("completion.bash")
        .replace("@NAME@", name)
        .replace("@VALUES@", &cases.join("\n"))
        .replace("@FLAGS@", &flags.join(" "))
}

fn bash_reply(arg: &Arg) -> String {
    match arg.get_value_hint() {
        ValueHint::FilePath => "return 0".into(),
        ValueHint::CommandName => r#"COMPREPLY=($(compgen -c -- "$current")); return 0"#.into(),
        _ => {
            let values = arg.get_possible_values();
            let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
            format!("words=\"{}\"", names.join(" "))
        }
    }
}
