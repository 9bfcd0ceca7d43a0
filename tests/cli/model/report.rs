//! What a whole search prints, and its exit status.

use super::logs;
use super::options::{Report, UnitKind};
use super::pattern::{Alternatives, Pattern};
use super::rows::RowPrinter;
use super::select::{Role, Search, Unit};

pub struct Expected {
    /// `None` where the manual leaves the bytes open, so that only the status is compared.
    pub output: Option<Vec<u8>>,
    pub status: i32,
}

/// What one file adds to the output, in the forms that are not rows.
#[derive(Default)]
struct Findings {
    count: usize,
    matches: usize,
    /// The matches as `--hex`, `--grid` or BED prints them, without the file's name.
    listed: Vec<String>,
}

pub fn expect(search: &Search, files: &[(String, Vec<u8>)]) -> Expected {
    let (options, report) = (&search.options, search.options.report());
    let is_json = options.reports.contains(&Report::Json);
    let shows_names = options.shows_names.unwrap_or(files.len() > 1 || options.vimgrep && !is_json);
    let after_name = |usual| if options.null_after_name { '\0' } else { usual };
    let line_end = if options.is_zg { char::from(options.terminator) } else { '\n' };
    let (mut out, mut files_with_match) = (Vec::new(), 0);
    let mut has_earlier_output = false;
    for (name, text) in files {
        let units = search.units(text);
        let found = findings(search, &search.patterns, text, &units);
        let prefix = if shows_names { format!("{name}{}", after_name(':')) } else { String::new() };
        files_with_match += usize::from(found.count > 0);
        match report {
            _ if !is_defined(search) || options.merges => {}
            Report::Quiet | Report::CountPerPattern | Report::CountBy | Report::Histogram => {}
            Report::FilesWith | Report::FilesWithout => {
                if (found.count > 0) == (report == Report::FilesWith) {
                    out.extend(format!("{name}{}", after_name(line_end)).bytes());
                }
            }
            Report::Count | Report::CountMatches if options.is_zg && found.count == 0 => {}
            Report::Count => out.extend(format!("{prefix}{}{line_end}", found.count).bytes()),
            Report::CountMatches => {
                out.extend(format!("{prefix}{}{line_end}", found.matches).bytes())
            }
            Report::Json => out.extend(json_events(search, name, text, &units).bytes()),
            _ if options.is_hex || options.is_grid || prints_bed(search) => {
                found.listed.iter().for_each(|row| out.extend(format!("{prefix}{row}\n").bytes()));
            }
            _ => {
                let name = shows_names.then_some(&name[..]);
                RowPrinter { search, text, name, out: &mut out }.print(&units, has_earlier_output);
                has_earlier_output |= units.iter().any(|unit| unit.role != Role::Omitted);
            }
        }
    }
    for pattern in search.patterns.iter().filter(|_| report == Report::CountPerPattern) {
        let alone = std::slice::from_ref(pattern);
        let counts =
            files.iter().map(|(_, it)| findings(search, alone, it, &search.units(it)).matches);
        out.extend(format!("{}\t{}\n", counts.sum::<usize>(), pattern.written(options)).bytes());
    }
    if options.merges && is_defined(search) && report != Report::Quiet {
        out = merged(search, files, shows_names);
    }
    let units = files.iter().flat_map(|(_, text)| search.units(text));
    let selected = units.filter(|unit| unit.role == Role::Selected);
    if report == Report::CountBy {
        let has_steps = options.reports.contains(&Report::Histogram);
        let values = selected.map(|it| (it.minute.filter(|_| has_steps), it.value.unwrap_or('-')));
        out.extend(logs::count_by(values).replace('\n', &line_end.to_string()).bytes());
    } else if report == Report::Histogram {
        out.extend(logs::histogram(&Vec::from_iter(selected.filter_map(|it| it.minute))).bytes());
    }
    let has_found = match options.is_zg && options.reports.contains(&Report::FilesWithout) {
        true => files_with_match < files.len(),
        false => files_with_match > 0,
    };
    Expected { output: is_defined(search).then_some(out), status: i32::from(!has_found) }
}

/// The selected units of all files, without context, in the order of their times.
fn merged(search: &Search, files: &[(String, Vec<u8>)], shows_names: bool) -> Vec<u8> {
    let mut printed = Vec::new();
    for (name, text) in files {
        for unit in search.units(text).into_iter().filter(|unit| unit.role == Role::Selected) {
            let (minute, units, mut out) = (unit.minute, [unit], Vec::new());
            if search.options.report() == Report::Json {
                out = json_events(search, name, text, &units).into();
            } else {
                let name = shows_names.then_some(&name[..]);
                RowPrinter { search, text, name, out: &mut out }.print(&units, false);
            }
            printed.push((minute, out));
        }
    }
    printed.sort_by_key(|&(minute, _)| minute);
    let left_out = search.options.last.map_or(0, |last| printed.len().saturating_sub(last));
    printed.into_iter().skip(left_out).flat_map(|(_, out)| out).collect()
}

fn prints_bed(search: &Search) -> bool {
    search.options.unit == UnitKind::Sequence && search.options.report() == Report::Matches
}

/// The tests against ripgrep cover how a match of several lines is shown and counted.
fn is_defined(search: &Search) -> bool {
    let options = &search.options;
    let shows_matches = match options.report() {
        Report::Quiet | Report::FilesWith | Report::FilesWithout => return true,
        Report::CountBy if options.reports.contains(&Report::Json) => return false,
        _ if options.merges && (options.has_context() || options.passthru) => return false,
        _ if search.spans_lines() && (options.merges || options.last.is_some()) => return false,
        // Ripgrep joins the hits of adjacent lines, and counts matches, if a pattern has an anchor.
        Report::Json | Report::Count if options.is_zg && options.multiline => return false,
        _ if options.is_zg && options.multiline && options.max_count.is_some() => return false,
        Report::Count | Report::CountBy | Report::Histogram => search.spans_lines(),
        Report::Fields if search.spans_lines() => true,
        Report::Lines if options.is_zg && options.multiline && options.vimgrep => return false,
        Report::Lines | Report::Fields => {
            options.columns || options.match_offsets || options.vimgrep || options.replaces
        }
        _ => true,
    };
    match search.spans_lines() {
        true => !shows_matches && options.max_count.is_none() && options.max_columns.is_none(),
        false => !shows_matches || search.has_defined_matches(),
    }
}

fn findings(search: &Search, patterns: &[Pattern], text: &[u8], units: &[Unit]) -> Findings {
    let options = &search.options;
    let of_list =
        |listed: Vec<String>| Findings { count: listed.len(), matches: listed.len(), listed };
    if options.is_grid {
        return of_list(in_grid(search, text));
    } else if options.is_hex {
        let spans = Alternatives::new(patterns, options).matches(text).into_iter();
        let rows = spans.take(options.max_count.unwrap_or(usize::MAX)).map(|span| {
            let (start, digits) = (span.start, Pattern::literal(&text[span]).written(options));
            let match_offset =
                if options.match_offsets { format!("@{start}:") } else { String::new() };
            format!("{start}:{match_offset}{digits}")
        });
        return of_list(rows.collect());
    }
    let mut found = Findings::default();
    let selected = units.iter().filter(|unit| unit.role == Role::Selected);
    for unit in selected.take(options.max_count.unwrap_or(usize::MAX)) {
        found.count += 1;
        if options.unit == UnitKind::Sequence {
            let rows = bed_rows(search, patterns, text, unit);
            found.matches += rows.len();
            found.listed.extend(rows);
        } else if options.report() == Report::CountPerPattern {
            found.matches += search.matches_of(patterns, text, unit).len();
        } else {
            found.matches += search.matches(text, unit).len();
        }
    }
    found
}

/// Each pattern is searched for as if it were the only one.
fn bed_rows(search: &Search, patterns: &[Pattern], text: &[u8], entry: &Unit) -> Vec<String> {
    let name = text[entry.lines[0].range.clone()][1..].escape_ascii();
    let bases: Vec<u8> =
        entry.lines[1..].iter().flat_map(|it| &text[it.range.clone()]).copied().collect();
    let mut rows = Vec::new();
    for pattern in patterns.iter().chain(&search.and).filter(|_| !search.options.inverts) {
        let written = pattern.written(&search.options);
        for span in
            Alternatives::new(std::slice::from_ref(pattern), &search.options).matches(&bases)
        {
            rows.push((
                (span.start, span.end),
                format!("{name}\t{}\t{}\t{written}\t0\t+", span.start, span.end),
            ));
        }
    }
    rows.sort_by_key(|&(place, _)| place);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn in_grid(search: &Search, text: &[u8]) -> Vec<String> {
    let rows: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
    let cell = |row: isize, column: isize| rows.get(row as usize)?.get(column as usize).copied();
    let alternatives = Alternatives::new(&search.patterns, &search.options);
    let mut found = Vec::new();
    for (row, cells) in (0..).zip(&rows) {
        for column in 0..cells.len() as isize {
            for (direction, down, right) in [("N", -1, 0), ("E", 0, 1), ("S", 1, 0), ("W", 0, -1)] {
                let along: Vec<u8> = (0..)
                    .map_while(|step| cell(row + step * down, column + step * right))
                    .collect();
                let mut ends = alternatives.ends_from(&along, 0);
                ends.sort_unstable();
                ends.dedup();
                // A single letter has no direction, and is listed once.
                for end in ends.into_iter().filter(|&end| end > 1 || direction == "E") {
                    let word = along[..end].escape_ascii();
                    found.push(format!("{}:{}:{direction}:{word}", row + 1, column + 1));
                }
            }
        }
    }
    found
}

/// The `match` and `context` messages, each as its kind, path, offset, text and spans.
fn json_events(search: &Search, name: &str, text: &[u8], units: &[Unit]) -> String {
    let mut events = String::new();
    for unit in units.iter().filter(|unit| unit.role != Role::Omitted) {
        let start = unit.lines[0].range.start;
        let end = (unit.lines.last().unwrap().range.end + 1).min(text.len());
        let is_selected = unit.role == Role::Selected;
        let matches = search.matches(text, unit).into_iter();
        let spans: Vec<_> = matches
            .filter(|_| is_selected || search.options.inverts)
            .map(|found| found.range.start - start..found.range.end - start)
            .collect();
        let kind = if is_selected { "match" } else { "context" };
        events += &format!("{kind} {name} {start} {} {spans:?}\n", text[start..end].escape_ascii());
    }
    events
}
