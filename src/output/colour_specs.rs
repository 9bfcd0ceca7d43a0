//! The colours, as `--colors` sets them.

use termcolor::{Ansi, Color, ColorSpec, WriteColor};

use super::palette::{Colour, Painting, Palette};

const ITEMS: [&str; 5] = ["path", "line", "column", "match", "highlight"];
const DEFAULTS: [&str; 4] =
    ["path:fg:magenta", "line:fg:green", "match:fg:red", "match:style:bold"];

impl Palette {
    /// Applies each `ITEM:none` or `ITEM:fg|bg|style:VALUE` in turn to ripgrep's colours.
    pub fn from_specs(specs: &[String]) -> Result<Self, String> {
        let mut colours: [ColorSpec; 5] = Default::default();
        for spec in DEFAULTS.into_iter().chain(specs.iter().map(String::as_str)) {
            apply(&spec.to_lowercase(), &mut colours)
                .map_err(|cause| format!("invalid value '{spec}' for '--colors': {cause}"))?;
        }
        let [path, line, column, matched, highlight] = &colours;
        let unless_none =
            |it: &ColorSpec| if it.is_none() { Colour::default() } else { sequences(it) };
        Ok(Self {
            painting: Painting::Runs,
            selected_match: unless_none(matched),
            context_match: unless_none(matched),
            highlight: unless_none(highlight),
            name: sequences(path),
            line_number: sequences(line),
            column: sequences(column),
            offset: sequences(column),
            ..Self::default()
        })
    }
}

fn apply(spec: &str, colours: &mut [ColorSpec; 5]) -> Result<(), String> {
    let words: Vec<_> = spec.split(':').collect();
    let item = ITEMS.iter().position(|&item| item == words[0]);
    let colour =
        &mut colours[item.ok_or_else(|| format!("it must start with {}", ITEMS.join(", ")))?];
    let parse = |name: &str| name.parse::<Color>().map(Some).map_err(|error| error.to_string());
    match words[1..] {
        ["none"] => colour.clear(),
        ["fg", name] => _ = colour.set_fg(parse(name)?),
        ["bg", name] => _ = colour.set_bg(parse(name)?),
        ["style", name] => {
            let set = match name.strip_prefix("no").unwrap_or(name) {
                "bold" => ColorSpec::set_bold,
                "intense" => ColorSpec::set_intense,
                "underline" => ColorSpec::set_underline,
                "italic" => ColorSpec::set_italic,
                _ => {
                    return Err(
                        "a style is [no]bold, [no]intense, [no]underline or [no]italic".into()
                    );
                }
            };
            set(colour, !name.starts_with("no"));
        }
        _ => return Err("write ITEM:none, ITEM:fg:COLOR, ITEM:bg:COLOR or ITEM:style:STYLE".into()),
    }
    Ok(())
}

fn sequences(colour: &ColorSpec) -> Colour {
    let mut start = Ansi::new(Vec::new());
    // Writing to a vector cannot fail.
    let _ = start.set_color(colour);
    Colour { start: start.into_inner(), end: b"\x1b[0m".into() }
}
