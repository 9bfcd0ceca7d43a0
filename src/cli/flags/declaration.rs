//! All that is known of one flag.

use clap::builder::ValueParser;

use super::capability::Capability;

/// The two commands. `zgrep` spells its flags as GNU grep does, and `zg` as ripgrep does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Program {
    #[default]
    Zgrep,
    Zg,
}

impl Program {
    pub fn name(self) -> &'static str {
        match self {
            Self::Zgrep => "zgrep",
            Self::Zg => "zg",
        }
    }
}

/// When a flag arrived. An abbreviation belongs to the oldest flags that start with it, so a new
/// flag never changes what a command means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    /// The flag is one of GNU grep's.
    Gnu,
    First,
    Second,
    /// The release that is being prepared.
    Third,
}

/// What a flag does to the rule that the first operand is the pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PatternNeed {
    Required,
    /// The pattern is required, though the flag's value is a pattern too.
    Narrowed,
    /// The first operand is a path if it exists, and otherwise the pattern.
    Optional,
    /// No operand is a pattern, because the flag gives the patterns or needs none.
    NotAnOperand,
}

#[derive(Clone, Copy, Debug)]
pub struct ValueSyntax {
    /// What the help calls the value. Shells complete a `FILE` and a `PROGRAM`.
    pub placeholder: &'static str,
    pub parser: fn() -> ValueParser,
    /// The value of the flag alone. If there is one, any other value must follow an `=`.
    pub implied: Option<&'static str>,
}

/// The part of a flag's declaration that may differ between the two commands.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub exists: bool,
    pub letters: &'static str,
    pub help: &'static str,
    pub value: Option<ValueSyntax>,
    /// Whether the flag is in the short list at the top of the help.
    pub is_everyday: bool,
    pub is_hidden: bool,
    /// Of this flag and one of these, only the one that comes later counts.
    pub overrides: &'static [&'static str],
}

/// Capabilities that a flag removes only when it has one particular value.
#[derive(Clone, Copy, Debug)]
pub struct ValueRemoval {
    pub value: &'static str,
    /// Another flag that must be given too.
    pub beside: Option<&'static str>,
    pub removes: &'static [Capability],
    /// What a refusal calls the combination.
    pub described_as: &'static str,
}

/// Flags name each other by their long names, without the dashes.
#[derive(Clone, Copy, Debug)]
pub struct Flag {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    pub release: Release,
    in_zgrep: Spelling,
    in_zg: Spelling,
    /// A shorthand has no field of its own. It only undoes other flags or stands for them.
    pub is_shorthand: bool,
    pub undoes: &'static [&'static str],
    pub stands_for: &'static [&'static str],
    pub steps: &'static [&'static str],
    pub zg_values: &'static [(&'static str, &'static [&'static str])],
    pub zg_outweighs: &'static [&'static str],
    pub has_negation: bool,
    pub ignores_value_case: bool,
    pub suggestions: Option<fn() -> Vec<&'static str>>,
    pub needs: &'static [Capability],
    pub removes: &'static [Capability],
    pub value_removals: &'static [ValueRemoval],
    pub requires: &'static [&'static str],
    pub needs_search: bool,
    pub pattern: PatternNeed,
}

/// A switch that both commands have, until the methods of `Flag` say more.
pub const fn flag(name: &'static str, release: Release) -> Flag {
    let spelling = Spelling {
        exists: true,
        letters: "",
        help: "",
        value: None,
        is_everyday: false,
        is_hidden: false,
        overrides: &[],
    };
    Flag {
        name,
        alias: None,
        release,
        in_zgrep: spelling,
        in_zg: spelling,
        is_shorthand: false,
        undoes: &[],
        stands_for: &[],
        steps: &[],
        zg_values: &[],
        zg_outweighs: &[],
        has_negation: true,
        ignores_value_case: false,
        suggestions: None,
        needs: &[],
        removes: &[],
        value_removals: &[],
        requires: &[],
        needs_search: true,
        pattern: PatternNeed::Required,
    }
}

/// Defines methods that each set some fields of a flag and return it.
macro_rules! setters {
    ($(
        $(#[$comment:meta])*
        fn $method:ident($($parameter:ident: $type:ty),*) { $($($field:ident).+ = $value:expr;)+ }
    )*) => {
        impl Flag {$(
            $(#[$comment])*
            pub const fn $method(mut self, $($parameter: $type),*) -> Self {
                $(self.$($field).+ = $value;)+
                self
            }
        )*}
    };
}

// How a flag is written and shown. A method whose name starts with `grep_` or `zg_` concerns only
// that command.
setters! {
    fn grep_only() { in_zg.exists = false; }
    fn zg_only() { in_zgrep.exists = false; }
    fn alias(name: &'static str) { alias = Some(name); }
    fn letter(letter: &'static str) { in_zgrep.letters = letter; in_zg.letters = letter; }
    /// The help shows the first of `letters`.
    fn grep_letter(letters: &'static str) { in_zgrep.letters = letters; }
    fn zg_letter(letter: &'static str) { in_zg.letters = letter; }
    fn zg_help(text: &'static str) { in_zg.help = text; }
    fn everyday() { in_zgrep.is_everyday = true; in_zg.is_everyday = true; }
    fn grep_everyday() { in_zgrep.is_everyday = true; }
    fn zg_everyday() { in_zg.is_everyday = true; }
    fn hidden() { in_zgrep.is_hidden = true; in_zg.is_hidden = true; }
    fn zg_hidden() { in_zg.is_hidden = true; }

    /// `parser` must give what the flag's field holds.
    fn value(placeholder: &'static str, parser: fn() -> ValueParser) {
        in_zgrep.value = Some(ValueSyntax { placeholder, parser, implied: None });
        in_zg.value = Some(ValueSyntax { placeholder, parser, implied: None });
    }
    /// The flag alone means `--flag=implied`.
    fn optional_value(
        placeholder: &'static str, parser: fn() -> ValueParser, implied: &'static str
    ) {
        in_zgrep.value = Some(ValueSyntax { placeholder, parser, implied: Some(implied) });
        in_zg.value = Some(ValueSyntax { placeholder, parser, implied: Some(implied) });
    }
    fn zg_value(placeholder: &'static str, parser: fn() -> ValueParser) {
        in_zg.value = Some(ValueSyntax { placeholder, parser, implied: None });
    }
    /// What a shell offers for a value that has no fixed choices.
    fn suggests(values: fn() -> Vec<&'static str>) { suggestions = Some(values); }
    fn value_in_any_case() { ignores_value_case = true; }
}

// What a flag does to the flags before it.
setters! {
    /// Of this flag and one of `others`, only the later counts. One of the two declares it.
    fn overrides(others: &'static [&'static str]) {
        in_zgrep.overrides = others;
        in_zg.overrides = others;
    }
    /// Replaces, for `zg`, what `overrides` said.
    fn zg_overrides(others: &'static [&'static str]) { in_zg.overrides = others; }
    /// Cancels `others` where they come earlier.
    fn undoes(others: &'static [&'static str]) { undoes = others; }
    /// In `zg`, cancels `others` wherever they come.
    fn zg_outweighs(others: &'static [&'static str]) { zg_outweighs = others; }
    /// Each of `others` is `NAME` or `NAME=VALUE`.
    fn stands_for(others: &'static [&'static str]) { stands_for = others; }
    /// Each time that the flag is repeated, it stands for the next of `others`.
    fn steps(others: &'static [&'static str]) { steps = others; }
    /// Values that in `zg` stand for other flags.
    fn zg_values(values: &'static [(&'static str, &'static [&'static str])]) { zg_values = values; }
    /// Any other flag is undone by `--no-NAME`, or by `--NAME` if it is called `--no-NAME`.
    fn without_negation() { has_negation = false; }
}

// Which flags it can be used with.
setters! {
    /// The flag is refused beside any other that removes one of `capabilities`.
    fn needs(capabilities: &'static [Capability]) { needs = capabilities; }
    fn removes(capabilities: &'static [Capability]) { removes = capabilities; }
    fn value_removes(removals: &'static [ValueRemoval]) { value_removals = removals; }
    /// The flag only modifies `others`, so it is refused unless one of them is given.
    fn requires(others: &'static [&'static str]) { requires = others; }
    /// Any other flag needs `Capability::Search`.
    fn also_without_search() { needs_search = false; }
    fn pattern(need: PatternNeed) { pattern = need; }
}

impl Flag {
    /// Adds what `flag_group!` knows of the flag.
    pub const fn in_group(mut self, comment: &'static str, is_shorthand: bool) -> Self {
        self.in_zgrep.help = comment.trim_ascii_start();
        if self.in_zg.help.is_empty() {
            self.in_zg.help = self.in_zgrep.help;
        }
        self.is_shorthand = is_shorthand;
        self
    }

    pub fn spelling(&self, program: Program) -> &Spelling {
        match program {
            Program::Zgrep => &self.in_zgrep,
            Program::Zg => &self.in_zg,
        }
    }

    pub fn long_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        [self.name].into_iter().chain(self.alias)
    }

    /// Whether the next word is the flag's value, if none is attached.
    pub fn needs_value(&self, program: Program) -> bool {
        self.spelling(program).value.is_some_and(|value| value.implied.is_none())
    }

    pub fn is_in_need_of(&self, capability: Capability) -> bool {
        self.needs.contains(&capability) || capability == Capability::Search && self.needs_search
    }

    /// The name that undoes the flag, unless a declared flag has that name. `zgrep` adds none to
    /// the flags of GNU grep.
    pub fn negation(&self, program: Program) -> Option<String> {
        let has_effect = !self.is_shorthand || !self.stands_for.is_empty();
        let is_allowed = program == Program::Zg || self.release != Release::Gnu;
        (self.has_negation && has_effect && is_allowed).then(|| {
            self.name.strip_prefix("no-").map_or_else(|| format!("no-{}", self.name), String::from)
        })
    }

    /// Both spellings, such as `-c/--count`, since the user may know either.
    pub fn shown(&self, program: Program) -> String {
        match self.spelling(program).letters.chars().next() {
            Some(letter) => format!("-{letter}/--{}", self.name),
            None => format!("--{}", self.name),
        }
    }
}
