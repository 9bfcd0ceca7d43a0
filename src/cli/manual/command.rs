//! Describes all the flags of a command to clap, which lays them out.

use clap::{Arg, Command, ValueHint};

use super::{zg, zgrep};
use crate::cli::flags::{Flag, GROUPS, Program};
use crate::cli::parse::to_arg;

/// The text that surrounds the flags.
pub struct Prose {
    pub about: &'static str,
    pub usage: &'static str,
    pub operands: &'static str,
    pub negations: &'static str,
    pub examples: &'static str,
    /// The man page's examples, laid out as `examples` are, but under several headings.
    pub examples_by_task: &'static str,
    /// The man page's own sections, in roff.
    pub man_page: &'static str,
}

impl Prose {
    pub fn of(program: Program) -> Self {
        match program {
            Program::Zgrep => Self {
                about: zgrep::ABOUT,
                usage: zgrep::USAGE,
                operands: zgrep::OPERANDS,
                negations: zgrep::NEGATIONS,
                examples: zgrep::EXAMPLES,
                examples_by_task: include_str!("zgrep_examples.txt"),
                man_page: include_str!("zgrep.roff"),
            },
            Program::Zg => Self {
                about: zg::ABOUT,
                usage: zg::USAGE,
                operands: zg::OPERANDS,
                negations: zg::NEGATIONS,
                examples: zg::EXAMPLES,
                examples_by_task: include_str!("zg_examples.txt"),
                man_page: include_str!("zg.roff"),
            },
        }
    }
}

pub fn documented(program: Program) -> Command {
    let flags = GROUPS.iter().flat_map(|group| {
        let flags = group.flags.iter().filter(move |flag| flag.spelling(program).exists);
        flags.map(move |flag| with_help(flag, program).help_heading(group.heading))
    });
    let operands = Arg::new("operands").value_name("PATTERN|PATH").num_args(0..);
    Command::new(program.name())
        .disable_help_flag(true)
        .max_term_width(100)
        .arg(operands.value_hint(ValueHint::AnyPath))
        .args(flags)
}

fn with_help(flag: &Flag, program: Program) -> Arg {
    let spelling = flag.spelling(program);
    to_arg(flag, program)
        .short(spelling.letters.chars().next())
        .visible_aliases(flag.alias)
        .help(spelling.help)
        .hide(spelling.is_hidden)
}
