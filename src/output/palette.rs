//! The colours, as `GREP_COLORS` sets them.

use crate::sink::{Out, Role};

/// The sequences around a coloured item; both are empty if it has no colour.
#[derive(Clone, Debug, Default)]
pub(super) struct Colour {
    pub start: Vec<u8>,
    pub end: Vec<u8>,
}

impl Colour {
    pub fn is_set(&self) -> bool {
        !self.start.is_empty()
    }

    #[inline(always)]
    pub fn paint(&self, out: &mut Out, write: impl FnOnce(&mut Out)) {
        let is_set = self.is_set();
        if is_set {
            out.bytes(&self.start);
        }
        write(out);
        if is_set {
            out.bytes(&self.end);
        }
    }
}

/// Where the sequences for the matches of a line go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Painting {
    /// Around each match, as `GREP_COLORS` has it.
    #[default]
    EachMatch,
    /// Around each run of matches that touch, as `--colors` has it.
    Runs,
}

/// The default has no colours.
#[derive(Clone, Debug, Default)]
pub struct Palette {
    pub(super) painting: Painting,
    pub(super) selected_match: Colour,
    pub(super) context_match: Colour,
    pub(super) selected_line: Colour,
    pub(super) context_line: Colour,
    /// The text around the matches of a selected line.
    pub(super) highlight: Colour,
    pub(super) name: Colour,
    pub(super) line_number: Colour,
    pub(super) column: Colour,
    pub(super) offset: Colour,
    pub(super) separator: Colour,
}

impl Palette {
    /// Reads the values of `GREP_COLORS` and of the obsolete `GREP_COLOR`, under `-v` if `invert`.
    /// Like grep, it stops at the first malformed setting.
    pub fn new(colors: &str, old_color: &str, invert: bool, mut warn: impl FnMut(String)) -> Self {
        let is_colour = |value: &str| value.bytes().all(|b| b == b';' || b.is_ascii_digit());
        let old_color = Some(old_color).filter(|value| !value.is_empty() && is_colour(value));
        let mut settings = Vec::new();
        for setting in colors.split(':') {
            match setting.split_once('=') {
                Some((name, value)) if name.is_empty() || !is_colour(value) => break,
                Some((name, value)) => settings.push((name, Some(value))),
                None => settings.push((setting, None)),
            }
        }
        let is_on = |flag| settings.iter().any(|&(name, _)| name == flag);
        let value = |names: &[&str]| {
            settings.iter().rev().find_map(|&(name, value)| value.filter(|_| names.contains(&name)))
        };
        let erase = if is_on("ne") { "" } else { "\x1b[K" };
        let colour = |names: &[&str], default: &str| match value(names).unwrap_or(default) {
            "" => Colour::default(),
            value => Colour {
                start: format!("\x1b[{value}m{erase}").into(),
                end: format!("\x1b[m{erase}").into(),
            },
        };
        if let Some(old) = old_color
            && (value(&["ms", "mt"]).is_none() || value(&["mc", "mt"]).is_none())
        {
            warn(format!("warning: GREP_COLOR='{old}' is deprecated; use GREP_COLORS='mt={old}'"));
        }
        let (selected, context) = if invert && is_on("rv") { ("cx", "sl") } else { ("sl", "cx") };
        Self {
            painting: Painting::EachMatch,
            selected_match: colour(&["ms", "mt"], old_color.unwrap_or("01;31")),
            context_match: colour(&["mc", "mt"], old_color.unwrap_or("01;31")),
            selected_line: colour(&[selected], ""),
            context_line: colour(&[context], ""),
            highlight: Colour::default(),
            name: colour(&["fn"], "35"),
            line_number: colour(&["ln"], "32"),
            column: colour(&["ln"], "32"),
            offset: colour(&["bn"], "32"),
            separator: colour(&["se"], "36"),
        }
    }

    pub(super) fn marks_matches(&self) -> bool {
        self.selected_match.is_set() || self.context_match.is_set()
    }

    pub(super) fn colours_text(&self) -> bool {
        self.marks_matches() || self.selected_line.is_set() || self.context_line.is_set()
    }

    pub(super) fn colours_prefix(&self) -> bool {
        [&self.name, &self.line_number, &self.offset, &self.separator].iter().any(|it| it.is_set())
    }

    /// The colours of a row's text and of its matches.
    pub(super) fn of_row(&self, role: Role) -> (&Colour, &Colour) {
        match role {
            Role::Selected => (&self.selected_line, &self.selected_match),
            Role::Context => (&self.context_line, &self.context_match),
        }
    }
}
