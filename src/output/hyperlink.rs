//! `--hyperlink-format`: links that a terminal opens, in the OSC 8 sequence.

use crate::sink::Out;
use crate::sys::{self, OsStrExt};

pub(super) const END: &[u8] = b"\x1b]8;;\x1b\\";

const ALIASES: [(&str, &str); 11] = [
    ("default", "file://{host}{path}"),
    ("none", ""),
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("file", "file://{host}{path}"),
    ("grep+", "grep+://{path}:{line}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Hyperlink(Vec<UrlPart>);

#[derive(Clone, Debug, PartialEq)]
enum UrlPart {
    Text(String),
    Path,
    Line,
    Column,
}

impl Hyperlink {
    /// `None` for a format that turns links off. `host` is asked only if the format names it.
    pub fn parse(format: &str, host: impl Fn() -> String) -> Result<Option<Self>, String> {
        let format = ALIASES.iter().find(|(name, _)| *name == format).map_or(format, |it| it.1);
        let (mut parts, mut rest) = (Vec::new(), format);
        while let Some(brace) = rest.find(['{', '}']) {
            let (before, from) = rest.split_at(brace);
            parts.push(UrlPart::Text(before.into()));
            if from.starts_with("{{") || from.starts_with("}}") {
                parts.push(UrlPart::Text(from[..1].into()));
                rest = &from[2..];
                continue;
            }
            let variable = from.strip_prefix('{').and_then(|inside| inside.split_once('}'));
            let (name, after) = variable.ok_or("a brace has no partner; double it to print it")?;
            parts.push(match name {
                "path" => UrlPart::Path,
                "line" => UrlPart::Line,
                "column" => UrlPart::Column,
                "host" => UrlPart::Text(host()),
                "wslprefix" => UrlPart::Text(
                    std::env::var("WSL_DISTRO_NAME")
                        .map_or(String::new(), |it| format!("wsl$/{it}")),
                ),
                _ => {
                    return Err(format!("{{{name}}} is not path, line, column, host or wslprefix"));
                }
            });
            rest = after;
        }
        parts.push(UrlPart::Text(rest.into()));
        let is_in_scheme = |it: char| it.is_ascii_alphanumeric() || "+-.".contains(it);
        let scheme = format.split_once(':').map_or("", |(scheme, _)| scheme);
        if format.is_empty() {
            Ok(None)
        } else if !parts.contains(&UrlPart::Path) {
            let names = ALIASES.map(|(name, _)| name).join(", ");
            Err(format!("it needs {{path}}, or must be one of {names}"))
        } else if parts.contains(&UrlPart::Column) && !parts.contains(&UrlPart::Line) {
            Err("{column} needs {line}".into())
        } else if scheme.is_empty() || !scheme.chars().all(is_in_scheme) {
            Err("it must start with a scheme, such as file:".into())
        } else {
            Ok(Some(Self(parts)))
        }
    }

    /// The absolute path of the file `name`, as a URL has it. `None` if there is no such file.
    pub(super) fn path_of(name: &[u8]) -> Option<Vec<u8>> {
        let mut encoded = Vec::new();
        for &byte in sys::path(name).canonicalize().ok()?.as_bytes() {
            match byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) || !byte.is_ascii() {
                true => encoded.push(byte),
                false => encoded.extend(format!("%{byte:02X}").bytes()),
            }
        }
        Some(encoded)
    }

    pub(super) fn has_line(&self) -> bool {
        self.0.contains(&UrlPart::Line)
    }

    pub(super) fn start(&self, out: &mut Out, path: &[u8], line: u64, column: u64) {
        out.bytes(b"\x1b]8;;");
        for part in &self.0 {
            match part {
                UrlPart::Text(text) => out.bytes(text.as_bytes()),
                UrlPart::Path => out.bytes(path),
                UrlPart::Line => out.number(line, 0),
                UrlPart::Column => out.number(column, 0),
            }
        }
        out.bytes(b"\x1b\\");
    }
}
