//! The flags of both commands, each declared once, and `Args`, which holds what they were given.
//!
//! To add a flag, add one entry to the file of its group. Parsing, the help, the man pages, the
//! completions and the conflicts all follow from that entry. `declaration` has what an entry can
//! say. Nothing here reads a file or the environment.

mod about;
mod capability;
mod context;
mod declaration;
mod fields;
mod files;
mod filters;
mod group;
mod ignore;
mod index;
mod modes;
mod order;
mod output;
mod patterns;
mod prefix;
mod presentation;
mod reading;
mod speed;
mod time;
mod units;

use std::ffi::OsString;

use clap::ArgMatches;

pub use self::about::Document;
pub use self::capability::Capability;
pub use self::declaration::{Flag, PatternNeed, Program, Release};
pub use self::files::NameRule;
pub use self::filters::{FileList, FilterArgs, TypeChoice, TypeEdit};
use self::group::FlagGroup;
pub use self::index::{IndexAction, IndexArgs};
pub use self::patterns::PatternSource;
pub use self::reading::ReadingArgs;
pub use self::time::TimeArgs;
pub use self::units::{RecordKind, SequencePart};

/// Defines `Args` with a field for each group, and `GROUPS`.
macro_rules! args_from_groups {
    ($($field:ident: $group:ty,)*) => {
        /// A command line, with the configuration file applied and overridden flags left out.
        #[derive(Debug)]
        pub struct Args {
            pub program: Program,
            /// Whether `zg` was called as `rg`, by a program that expects ripgrep.
            pub is_called_rg: bool,
            pub operands: Vec<OsString>,
            /// The flags that are in force, each once.
            pub given: Vec<&'static Flag>,
            $(pub $field: $group,)*
        }

        /// The groups, in the order of the help.
        pub static GROUPS: &[FlagGroup] = &[$(<$group>::GROUP),*];

        impl Args {
            pub fn new(
                program: Program,
                operands: Vec<OsString>,
                given: Vec<&'static Flag>,
                mut matches: ArgMatches,
            ) -> Self {
                Self {
                    program,
                    is_called_rg: false,
                    operands,
                    given,
                    $($field: <$group>::take(program, &mut matches),)*
                }
            }
        }

        #[cfg(test)]
        fn parsed_types() -> Vec<(Vec<Flag>, std::any::TypeId)> {
            [$(<$group>::parsed_types()),*].concat()
        }
    };
}

args_from_groups! {
    patterns: patterns::PatternArgs,
    files: files::FileArgs,
    filters: filters::FilterArgs,
    ignore: ignore::IgnoreArgs,
    reading: reading::ReadingArgs,
    output: output::OutputArgs,
    prefix: prefix::PrefixArgs,
    presentation: presentation::PresentationArgs,
    context: context::ContextArgs,
    fields: fields::FieldArgs,
    units: units::UnitArgs,
    time: time::TimeArgs,
    order: order::OrderArgs,
    modes: modes::ModeArgs,
    index: index::IndexArgs,
    speed: speed::SpeedArgs,
    about: about::AboutArgs,
}

impl Program {
    pub fn flags(self) -> impl Iterator<Item = &'static Flag> {
        GROUPS.iter().flat_map(|group| group.flags).filter(move |flag| flag.spelling(self).exists)
    }

    pub fn flag_named(self, name: &str) -> Option<&'static Flag> {
        self.flags().find(|flag| flag.name == name || flag.alias == Some(name))
    }

    pub fn flag_with_letter(self, letter: char) -> Option<&'static Flag> {
        self.flags().find(|flag| flag.spelling(self).letters.contains(letter))
    }

    /// The flag that `--name` undoes, where no flag is declared under `name`.
    pub fn flag_negated_by(self, name: &str) -> Option<&'static Flag> {
        let positive = name.strip_prefix("no-").map_or_else(|| format!("no-{name}"), String::from);
        self.flag_named(&positive).filter(|flag| flag.negation(self).is_some_and(|it| it == name))
    }
}

#[cfg(test)]
mod tests {
    use std::any::TypeId;

    use super::*;

    const PROGRAMS: [Program; 2] = [Program::Zgrep, Program::Zg];

    #[test]
    fn each_parser_gives_what_its_field_holds() {
        for (flags, expected) in parsed_types() {
            for (flag, program) in flags.iter().flat_map(|flag| PROGRAMS.map(|it| (flag, it))) {
                let fits = match flag.spelling(program).value {
                    Some(value) => (value.parser)().type_id() == expected,
                    None => expected == TypeId::of::<()>(),
                };
                assert!(fits, "--{}", flag.name);
            }
        }
    }

    #[test]
    fn no_two_flags_share_a_spelling() {
        for program in PROGRAMS {
            for flag in program.flags() {
                let by_name = flag.long_names().map(|name| program.flag_named(name));
                let letters = flag.spelling(program).letters.chars();
                for found in by_name.chain(letters.map(|it| program.flag_with_letter(it))) {
                    assert!(std::ptr::eq(found.unwrap(), flag), "--{}", flag.name);
                }
            }
        }
    }

    #[test]
    fn every_flag_that_another_names_exists() {
        for program in PROGRAMS {
            for flag in program.flags() {
                let overrides = flag.spelling(program).overrides;
                let mut lists = vec![overrides, flag.undoes, flag.stands_for, flag.requires];
                if program == Program::Zg {
                    lists.extend([flag.steps, flag.zg_outweighs]);
                    lists.extend(flag.zg_values.iter().map(|&(_, meant)| meant));
                }
                let beside = flag.value_removals.iter().filter_map(|removal| removal.beside);
                for word in lists.concat().into_iter().chain(beside) {
                    let name = word.split('=').next().unwrap();
                    let found = program.flag_named(name).or(program.flag_negated_by(name));
                    assert!(found.is_some(), "--{} names --{name}", flag.name);
                }
            }
        }
    }
}
