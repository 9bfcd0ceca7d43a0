//! The formats in which a line has fields by itself, a file for each. Tables are in `table`.
//!
//! Each line is read in whichever formats it fits, so a log may mix them. A field that it has in
//! several comes from the first of access log, syslog, JSON and pairs. The last two pass over most
//! keys by their `endings`.

mod access;
mod endings;
mod json;
mod pairs;
mod syslog;

use std::str::FromStr;

use anyhow::{Error, Result, bail};

pub use syslog::has_form;

use self::endings::Endings;
use super::line::{Key, Line, Text, Value};

/// What `--input-format` names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputFormat {
    #[default]
    Auto,
    Json,
    Pairs,
    Access,
    Syslog,
    Csv,
    Tsv,
    Zeek,
    W3c,
    Vcf,
}

impl FromStr for InputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "auto" => Self::Auto,
            "json" | "jsonl" | "ndjson" => Self::Json,
            "pairs" | "logfmt" | "text" => Self::Pairs,
            "access" | "common" | "combined" => Self::Access,
            "syslog" => Self::Syslog,
            "csv" => Self::Csv,
            "tsv" => Self::Tsv,
            "zeek" => Self::Zeek,
            "w3c" => Self::W3c,
            "vcf" => Self::Vcf,
            _ => bail!(
                "the formats are auto, json, pairs, access, syslog, csv, tsv, zeek, w3c and vcf"
            ),
        })
    }
}

/// Finds some keys in lines.
#[derive(Clone)]
pub struct LineFormats {
    keys: Vec<Key>,
    /// The fields that an access log has, each with its index in that format's `NAMES`.
    in_access_log: Vec<(usize, usize)>,
    in_syslog: Vec<(usize, usize)>,
    json: Option<json::Json>,
    /// Those of the whole names, as pairs have them.
    endings: Endings,
}

impl LineFormats {
    pub fn new(keys: Vec<Key>, format: InputFormat) -> Self {
        let allows = |wanted| format == wanted || format == InputFormat::Auto;
        let among = |names: &[&str], format| {
            let place = |key: &Key| names.iter().position(|name| *name.as_bytes() == *key.name);
            let places = keys.iter().filter_map(|key| Some((key.field, place(key)?)));
            places.filter(|_| allows(format)).collect()
        };
        Self {
            in_access_log: among(&access::NAMES, InputFormat::Access),
            in_syslog: among(&syslog::NAMES, InputFormat::Syslog),
            json: allows(InputFormat::Json).then(|| json::Json::new(&keys)),
            endings: Endings::of(keys.iter().map(|key| &*key.name)),
            keys,
        }
    }

    /// Whether a line can have the field without spelling out its name.
    pub fn is_implied(name: &[u8]) -> bool {
        access::NAMES.iter().chain(&syslog::NAMES).any(|implied| implied.as_bytes() == name)
    }

    /// Fills `values`, which is empty.
    #[inline]
    pub fn find(&mut self, line: &Line, values: &mut Vec<Value>) -> Result<()> {
        if self.keys.is_empty() {
            return Ok(());
        }
        if line.get(line.start) != Some(b'{') {
            self.find_implied(line, values);
            if values.len() == self.keys.len() {
                return Ok(());
            }
        }
        if let Some(json) = &mut self.json {
            let implied = values.len();
            if json.find(line, &self.keys, values)? {
                return Ok(());
            }
            if implied > 0 && values.len() > implied {
                let mut from_json = values.split_off(implied);
                from_json.retain(|value| values.iter().all(|it| it.field != value.field));
                values.append(&mut from_json);
            }
        }
        pairs::find(line, &self.keys, self.endings, values);
        Ok(())
    }

    #[inline]
    fn find_implied(&self, line: &Line, values: &mut Vec<Value>) {
        if !self.in_access_log.is_empty()
            && let Some(request) = access::Request::parse(line)
        {
            for &(field, name) in &self.in_access_log {
                if let Some(text) = request.get(name) {
                    values.push(Value::new(field, text));
                }
            }
        }
        if !self.in_syslog.is_empty()
            && let Some(header) = syslog::parse(line)
        {
            for &(field, name) in &self.in_syslog {
                values.extend(header[name].clone().map(|it| Value::new(field, Text::plain(it))));
            }
        }
    }
}

/// The names of the fields that `line` has.
pub fn names_in(line: &Line) -> Vec<Vec<u8>> {
    let mut names: Vec<Vec<u8>> = Vec::new();
    if access::Request::parse(line).is_some() {
        names.extend(access::NAMES.map(Vec::from));
    }
    if syslog::parse(line).is_some() {
        names.extend(syslog::NAMES.map(Vec::from));
    }
    json::list_names(line, &mut names);
    pairs::list_names(line, &mut names);
    names
}

/// Whether `line` is plainly of a log, and so neither a table's header nor a title above one.
pub fn is_log_line(line: &Line) -> bool {
    let text = line.text();
    let has_clock = || (0..text.len().min(32)).any(|at| has_form(&text[at..], b"00:00:00"));
    json::next_object(line, line.start).is_some()
        || pairs::starts_with_pair(line)
        || matches!(text, [b'0'..=b'9' | b'[', ..]) && has_clock()
        || access::Request::parse(line).is_some()
        || syslog::parse(line).is_some()
}

pub fn pair_keys_in(line: &Line) -> Vec<Vec<u8>> {
    let mut keys = Vec::new();
    pairs::list_names(line, &mut keys);
    keys
}
