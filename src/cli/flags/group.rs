//! Declares a group of flags together with the struct that receives their values.

use clap::ArgMatches;

use super::declaration::Flag;

/// Flags that are listed together in the help.
pub struct FlagGroup {
    pub heading: &'static str,
    pub flags: &'static [Flag],
}

/// The type of a field that flags fill.
pub trait FlagField {
    /// What the parser of each of those flags must give.
    type Parsed: 'static;

    /// `names` are the flags that fill the field, of which `matches` may hold any or none.
    fn take(matches: &mut ArgMatches, names: &[&str]) -> Self;
}

fn is_given(matches: &ArgMatches, name: &str) -> bool {
    matches.ids().any(|id| id == name)
}

/// Whether a switch was given.
impl FlagField for bool {
    type Parsed = ();

    fn take(matches: &mut ArgMatches, names: &[&str]) -> Self {
        names.iter().any(|name| is_given(matches, name))
    }
}

/// The last value given.
impl<T: Clone + Send + Sync + 'static> FlagField for Option<T> {
    type Parsed = T;

    fn take(matches: &mut ArgMatches, names: &[&str]) -> Self {
        Vec::take(matches, names).pop()
    }
}

/// All values, in the order in which they were given.
impl<T: Clone + Send + Sync + 'static> FlagField for Vec<T> {
    type Parsed = T;

    fn take(matches: &mut ArgMatches, names: &[&str]) -> Self {
        let mut placed: Vec<(usize, T)> = Vec::new();
        for name in names {
            if is_given(matches, name) {
                let places: Vec<usize> = matches.indices_of(name).into_iter().flatten().collect();
                let values = matches.remove_many(name).into_iter().flatten();
                placed.extend(places.into_iter().zip(values));
            }
        }
        placed.sort_by_key(|&(place, _)| place);
        placed.into_iter().map(|(_, value)| value).collect()
    }
}

/// Each entry is a comment, which is the flag's help, a field, and the declaration of the flag that
/// fills the field. `or` adds another flag for the same field. `shorthands` have no field.
macro_rules! flag_group {
    (
        heading: $heading:expr;
        pub struct $group:ident {$(
            $(#[doc = $help:literal])+
            $field:ident: $type:ty = $flag:expr
            $(, $(#[doc = $other_help:literal])+ or $other:expr)*;
        )*}
        $(shorthands {$(
            $(#[doc = $shorthand_help:literal])+
            $shorthand:expr;
        )*})?
    ) => {
        #[derive(Debug, Default)]
        pub struct $group {
            $($(#[doc = $help])+ pub $field: $type,)*
        }

        impl $group {
            pub(super) const GROUP: super::group::FlagGroup = super::group::FlagGroup {
                heading: $heading,
                flags: &[
                    $(
                        $flag.in_group(concat!($($help),+), false),
                        $($other.in_group(concat!($($other_help),+), false),)*
                    )*
                    $($($shorthand.in_group(concat!($($shorthand_help),+), true),)*)?
                ],
            };

            /// A flag of the other command fills nothing, even if this one has a flag of its name.
            pub(super) fn take(program: super::Program, matches: &mut clap::ArgMatches) -> Self {
                use super::group::FlagField;
                Self {$($field: {
                    let exists = const { &$flag }.spelling(program).exists
                        $(|| const { &$other }.spelling(program).exists)*;
                    let names: &[&str] = const { &[$flag.name $(, $other.name)*] };
                    FlagField::take(matches, if exists { names } else { &[] })
                },)*}
            }

            /// Each flag that has a field, and the type that its parser must give.
            #[cfg(test)]
            pub(super) fn parsed_types() -> Vec<(Vec<super::declaration::Flag>, std::any::TypeId)> {
                use super::group::FlagField;
                vec![$((
                    vec![$flag $(, $other)*],
                    std::any::TypeId::of::<<$type as FlagField>::Parsed>(),
                )),*]
            }
        }
    };
}

pub(super) use flag_group;
