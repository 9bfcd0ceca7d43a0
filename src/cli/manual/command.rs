//! Describes all the flags of a command to clap, which lays them out.

use clap::{Arg, Command, ValueHint};

use super::{zg, zgrep};
use crate::cli::flags::{Flag, GROUPS, Program};
use crate::cli::parse::to_arg;

/// The text that surrounds the flags.
pub struct Prose {
    pub about: &'static str,
    pub usage: &'static str,
    pub examples: &'static str,
    /// The man page's own sections, in roff.
    pub man_page: &'static str,
}

impl Prose {
    pub fn of(program: Program) -> Self {
        match program {
            Program::Zgrep => Self {
                about: zgrep::ABOUT,
                usage: zgrep::USAGE,
                examples: zgrep::EXAMPLES,
                man_page: include_str!("zgrep.roff"),
            },
            Program::Zg => Self {
                about: zg::ABOUT,
                usage: zg::USAGE,
                examples: zg::EXAMPLES,
                man_page: include_str!("zg.roff"),
            },
        }
    }
}

pub fn documented(program: Program) -> Command {
    let prose = Prose::of(program);
    let mut flags: Vec<_> = GROUPS
        .iter()
        .flat_map(|group| group.flags.iter().map(|flag| (group.heading, flag)))
        .filter(|(_, flag)| flag.spelling(program).exists)
        .collect();
    // `zg` has -h for its everyday flags.
    let comes_first = |flag: &Flag| program == Program::Zgrep && flag.spelling(program).is_everyday;
    flags.sort_by_key(|(_, flag)| !comes_first(flag));
    let flags = flags.into_iter().map(|(heading, flag)| {
        with_help(flag, program).help_heading(if comes_first(flag) { "Everyday" } else { heading })
    });
    Command::new(program.name())
        .about(prose.about)
        .override_usage(prose.usage)
        .after_help(prose.examples)
        .disable_help_flag(true)
        .max_term_width(100)
        .arg(operands(program))
        .args(flags)
}

fn operands(program: Program) -> Arg {
    let help = match program {
        Program::Zgrep => {
            "The pattern (unless -e or -f gives it), then the files; \"-\" or no file means \
             standard input"
        }
        Program::Zg => "The pattern (unless -e or -f gives it), then files and directories",
    };
    let arg = Arg::new("operands").value_name("PATTERN|FILE").num_args(0..);
    arg.value_hint(ValueHint::AnyPath).help(help)
}

fn with_help(flag: &Flag, program: Program) -> Arg {
    let spelling = flag.spelling(program);
    // The help of such a flag gives examples, since the whole list is long.
    let has_many_values = spelling.value.is_some_and(|value| value.placeholder == "LABEL");
    let arg = to_arg(flag, program)
        .short(spelling.letters.chars().next())
        .visible_aliases(flag.alias)
        .help(spelling.help)
        .hide(spelling.is_hidden);
    if has_many_values { arg.hide_possible_values(true) } else { arg }
}
