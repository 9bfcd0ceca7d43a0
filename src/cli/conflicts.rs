//! Refuses, by name, a flag that would have no meaning beside another.

use anyhow::{Result, bail};
use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

use super::records;

const CONTEXT: &str = "after_context before_context context passthru";
const FIELDS: &str = "line_number column byte_offset offsets initial_tab";
const COUNTS_AND_NAMES: &str = "count count_matches files_with_matches files_without_match";
const PRESENTATION: &str = "replace vimgrep max_columns trim heading hyperlink_format";
const WITHOUT_RECORDS: &str = "hex grid byte_range";
const NARROWING: &str = "and not";

/// A flag, and the flags that it rules out.
const CONFLICTS: &[(&str, &[&str])] = &[
    ("fixed_strings", &["basic_regexp extended_regexp perl_regexp"]),
    ("basic_regexp", &["extended_regexp perl_regexp"]),
    ("extended_regexp", &["perl_regexp"]),
    (
        "grid",
        &[
            "circular rotations fuzzy hex json excerpt count count_per_pattern only_matching",
            "invert_match word_regexp line_regexp max_count null_data byte_range",
            "skip_binary binary_files stop_on_nonmatch",
            PRESENTATION,
            CONTEXT,
            FIELDS,
            NARROWING,
        ],
    ),
    (
        "hex",
        &[
            "circular rotations fuzzy json excerpt basic_regexp extended_regexp perl_regexp",
            "ignore_case invert_match word_regexp line_regexp line_number column",
            "null_data encoding skip_binary binary_files byte_range stop_on_nonmatch smart_case",
            PRESENTATION,
            CONTEXT,
            NARROWING,
        ],
    ),
    ("circular", &["rotations fuzzy word_regexp json excerpt", PRESENTATION]),
    ("rotations", &["fuzzy"]),
    ("normalize", &["hex grid circular"]),
    ("overlapping", &["fuzzy replace", NARROWING]),
    (
        "count_per_pattern",
        &[
            "json excerpt only_matching invert_match max_count with_filename null stop_on_nonmatch",
            PRESENTATION,
            COUNTS_AND_NAMES,
            CONTEXT,
            FIELDS,
            NARROWING,
        ],
    ),
    (
        "json",
        &[
            "excerpt only_matching vimgrep max_columns trim heading hyperlink_format",
            COUNTS_AND_NAMES,
        ],
    ),
    ("records", &["record_start sequences circular", WITHOUT_RECORDS]),
    ("record_start", &["sequences circular", WITHOUT_RECORDS]),
    (
        "sequences",
        &[
            "null_data skip_binary binary_files normalize multiline replace excerpt",
            WITHOUT_RECORDS,
        ],
    ),
    ("excerpt", &["invert_match", CONTEXT, PRESENTATION]),
    ("byte_range", &["line_number column vimgrep archives pre", CONTEXT]),
];

/// `--analyze` searches nothing, so it takes only what bears on reading and showing its strings.
const WITH_ANALYZE: &str = "analyze operands encoding no_decompress binary null_data chunk_size \
    line_buffered color plain";

pub fn check(command: &Command, matches: &ArgMatches) -> Result<()> {
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let ids = || command.get_arguments().map(|arg| arg.get_id().as_str());
    let refuse = |first: &str, second: &str| {
        bail!("{} cannot be used with {}", name(command, first), name(command, second))
    };
    for (flag, ruled_out) in CONFLICTS.iter().filter(|(flag, _)| is_given(flag)) {
        if let Some(other) = ruled_out.iter().flat_map(|ids| ids.split(' ')).find(|id| is_given(id))
        {
            return refuse(flag, other);
        }
    }
    if is_given("sequences") && records::searches_bases(matches) {
        if is_given("word_regexp") {
            return refuse("sequences", "word_regexp");
        }
        let mut unfit = [FIELDS, CONTEXT, PRESENTATION, "stop_on_nonmatch"]
            .into_iter()
            .flat_map(|ids| ids.split(' '));
        if let Some(other) = unfit.find(|id| is_given("only_matching") && is_given(id)) {
            bail!("{} cannot be used with --sequences -o, which prints BED", name(command, other));
        }
    }
    if is_given("analyze") {
        let is_allowed = |id: &str| WITH_ANALYZE.split(' ').any(|allowed| allowed == id);
        if let Some(other) = ids().find(|id| is_given(id) && !is_allowed(id)) {
            return refuse("analyze", other);
        }
    }
    Ok(())
}

/// Both spellings, since the user may know either.
fn name(command: &Command, id: &str) -> String {
    let arg = command.get_arguments().find(|arg| arg.get_id() == id);
    let short = arg.and_then(|arg| arg.get_short()).map(|short| format!("-{short}"));
    let long = arg.and_then(|arg| arg.get_long()).map(|long| format!("--{long}"));
    short.into_iter().chain(long).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_listed_flag_exists() {
        let command = crate::cli::args::Args::command();
        let lists = CONFLICTS.iter().flat_map(|(flag, others)| others.iter().chain([flag]));
        for id in lists.chain([&WITH_ANALYZE]).flat_map(|ids| ids.split(' ')) {
            assert!(command.get_arguments().any(|arg| arg.get_id() == id), "{id}");
        }
    }
}
