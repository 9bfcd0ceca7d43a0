//! What a field's name stands for.

use anyhow::{Result, bail, ensure};

/// Where the values of a field come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A key or column, which the input's format finds.
    Key,
    /// The first of these groups of the pattern that takes part in a match. Group 0 is `@match`.
    Groups(Vec<usize>),
    File,
    Time,
    Addresses,
    Shape,
}

impl Origin {
    /// Any other name with `@` is a key, as `@timestamp` and `@version` are in many logs.
    pub fn of(name: &[u8], group_names: &[(String, usize)]) -> Result<Self> {
        /// Each part of a name takes a level of recursion.
        const MAX_PARTS: usize = 100;
        ensure!(!name.is_empty(), "a field's name is missing");
        ensure!(name.split(|&it| it == b'.').count() <= MAX_PARTS, "a name has too many dots");
        let groups = group_names.iter().filter(|(group, _)| group.as_bytes() == name);
        let groups = Vec::from_iter(groups.map(|&(_, number)| number));
        Ok(match name {
            b"@file" => Self::File,
            b"@time" => Self::Time,
            b"@match" => Self::Groups(vec![0]),
            b"@ip" => Self::Addresses,
            b"@shape" => Self::Shape,
            [b'$', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
                match String::from_utf8_lossy(digits).parse() {
                    Ok(number) => Self::Groups(vec![number]),
                    Err(_) => bail!("the pattern has no group {}", listed([name])),
                }
            }
            _ if !groups.is_empty() => Self::Groups(groups),
            _ => Self::Key,
        })
    }
}

/// Names for a message, in quotes and with their control characters made visible.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    const MAX_LISTED: usize = 100;
    let visible = |letter: char| match letter.is_control() {
        true => letter.escape_default().to_string(),
        false => letter.to_string(),
    };
    let quoted = |name: Vec<u8>| {
        format!("'{}'", String::from_iter(String::from_utf8_lossy(&name).chars().map(visible)))
    };
    let mut names = names.into_iter();
    let mut shown =
        Vec::from_iter(names.by_ref().take(MAX_LISTED).map(|it| quoted(it.as_ref().to_vec())));
    shown.extend(Some(names.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    shown.join(", ")
}
