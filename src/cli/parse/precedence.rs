//! Applies what each flag does to those before it. The flags that are left need no order, except
//! among the values of one field.

use anyhow::{Result, bail};

use super::mention::{Mention, name_and_value, to_word};
use crate::cli::flags::{Flag, Program};

pub struct Precedence {
    program: Program,
    pub in_force: Vec<Mention>,
    /// The flags of `in_force`, each once, so that thousands of `-e` are not each looked at again.
    flags_in_force: Vec<&'static Flag>,
    /// Those that a later flag has cancelled.
    pub cancelled: Vec<Mention>,
}

impl Precedence {
    /// Takes linear time, but for a pass over the flags in force for each one that cancels some.
    pub fn of(program: Program, mentions: Vec<Mention>) -> Result<Self> {
        let mut precedence = Self {
            program,
            in_force: Vec::new(),
            flags_in_force: Vec::new(),
            cancelled: Vec::new(),
        };
        let mut stepped: Vec<&str> = Vec::new();
        for mention in mentions {
            let flag = mention.flag;
            if flag.steps.is_empty() {
                precedence.apply(mention);
                continue;
            }
            let earlier = stepped.iter().filter(|&&name| name == flag.name).count();
            let Some(step) = flag.steps.get(earlier) else {
                bail!("{} can be given at most {earlier} times", flag.shown(program));
            };
            stepped.push(flag.name);
            precedence.apply_in_place_of(&mention, &[step]);
        }
        Ok(precedence)
    }

    fn apply(&mut self, mention: Mention) {
        let (flag, program) = (mention.flag, self.program);
        if mention.is_negation {
            let is_part =
                |name| flag.stands_for.iter().any(|it| it.split('=').next() == Some(name));
            return self.cancel(|other| other.name == flag.name || is_part(other.name));
        }
        let mut special_values = flag.zg_values.iter().filter(|_| program == Program::Zg);
        if let Some((_, meant)) = special_values.find(|it| mention.has_value(program, it.0)) {
            return self.apply_in_place_of(&mention, meant);
        }
        let overrides = |one: &Flag, other: &Flag| {
            one.name != other.name && one.spelling(program).overrides.contains(&other.name)
        };
        self.cancel(|other| {
            flag.undoes.contains(&other.name) || overrides(flag, other) || overrides(other, flag)
        });
        match flag.is_shorthand {
            true => self.apply_in_place_of(&mention, flag.stands_for),
            false => {
                if !self.flags_in_force.iter().any(|other| other.name == flag.name) {
                    self.flags_in_force.push(flag);
                }
                self.in_force.push(mention);
            }
        }
    }

    /// Each of `words` is `NAME` or `NAME=VALUE`.
    fn apply_in_place_of(&mut self, written: &Mention, words: &[&str]) {
        let Mention { written_as, source, .. } = *written;
        for word in words {
            let (name, value) = name_and_value(word.as_bytes());
            let meant = Mention::named(self.program, &name).expect("a declared flag");
            self.apply(Mention { value: value.map(to_word), written_as, source, ..meant });
        }
    }

    fn cancel(&mut self, is_cancelled: impl Fn(&Flag) -> bool) {
        if self.flags_in_force.extract_if(.., |flag| is_cancelled(flag)).count() > 0 {
            self.cancelled.extend(self.in_force.extract_if(.., |it| is_cancelled(it.flag)));
        }
    }
}
