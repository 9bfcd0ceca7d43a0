//! The colours, as `GREP_COLORS` sets them.

use super::buffer::Out;

/// The sequences around a coloured item; both are empty if it has no colour.
#[derive(Clone, Debug, Default)]
pub(super) struct Style {
    pub start: Vec<u8>,
    pub end: Vec<u8>,
}

impl Style {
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

/// The default has no colours.
#[derive(Clone, Debug, Default)]
pub struct Palette {
    pub(super) selected_match: Style,
    pub(super) context_match: Style,
    pub(super) selected_line: Style,
    pub(super) context_line: Style,
    /// The text around the matches of a selected line.
    pub(super) highlight: Style,
    pub(super) name: Style,
    pub(super) line_number: Style,
    pub(super) column: Style,
    pub(super) offset: Style,
    pub(super) separator: Style,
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
        let style = |names: &[&str], default: &str| match value(names).unwrap_or(default) {
            "" => Style::default(),
            value => Style {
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
            selected_match: style(&["ms", "mt"], old_color.unwrap_or("01;31")),
            context_match: style(&["mc", "mt"], old_color.unwrap_or("01;31")),
            selected_line: style(&[selected], ""),
            context_line: style(&[context], ""),
            highlight: Style::default(),
            name: style(&["fn"], "35"),
            line_number: style(&["ln"], "32"),
            column: style(&["ln"], "32"),
            offset: style(&["bn"], "32"),
            separator: style(&["se"], "36"),
        }
    }

    pub(super) fn marks_matches(&self) -> bool {
        self.selected_match.is_set() || self.context_match.is_set()
    }

    /// The styles of a line's text and of its matches.
    pub(super) fn of_line(&self, selected: bool) -> (&Style, &Style) {
        if selected {
            (&self.selected_line, &self.selected_match)
        } else {
            (&self.context_line, &self.context_match)
        }
    }
}
