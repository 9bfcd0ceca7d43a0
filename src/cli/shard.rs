//! `--shard`: the inputs that it refuses, and the flags under which a file may be split.

use anyhow::{Result, bail};

use super::flags::Args;
use crate::search::Config;
use crate::walk::{Directories, Shard, SortKey};

/// The flags known to judge and print each line without regard to the lines before it. Under any
/// other, files go to shards whole, so a new flag is safe until it is added here.
const LINE_BY_LINE: [&str; 4] = [
    // Patterns.
    "regexp file fixed_strings basic_regexp extended_regexp perl_regexp pcre2 ignore_case \
     smart_case word_regexp line_regexp invert_match and not normalize overlapping \
     fuzzy circular rotations no_unicode",
    // Output.
    "only_matching excerpt quiet count_per_pattern no_messages line_buffered block_buffered \
     with_filename no_filename label byte_offset offsets plain initial_tab null color colors replace \
     max_columns max_columns_preview trim no_line_number no_column no_heading no_group_separator \
     field_match_separator path_separator no_ignore_messages",
    // Choosing files.
    "shard recursive dereference_recursive follow include exclude exclude_from exclude_dir gitignore \
     directories devices glob iglob glob_case_insensitive type type_not type_add type_clear \
     max_depth max_filesize one_file_system files_from files0_from sort sortr hidden ignore_file \
     ignore_file_case_insensitive no_ignore_dot no_ignore_exclude no_ignore_files no_ignore_global \
     no_ignore_parent no_ignore_vcs no_require_git",
    // Reading and speed.
    "no_decompress encoding binary text skip_binary binary_files null_data crlf no_byte_order_mark \
     max_line_size engine no_simd threads chunk_size mmap no_mmap stats progress debug no_config",
];

/// Limits a search, whose configuration is otherwise complete, to `shard` if there is one.
pub fn apply(args: &Args, config: &mut Config) -> Result<()> {
    let Some(shard) = args.speed.shard else { return Ok(()) };
    let Config { operands, selection, format, .. } = config;
    if operands.is_empty() && selection.directories != Directories::Recurse
        || operands.iter().any(|path| path.as_os_str() == "-")
    {
        bail!("--shard cannot share out standard input; name the files or directories to search");
    } else if selection.order.is_some_and(|order| order.key == SortKey::Accessed) {
        bail!("--shard cannot be used with a sort by access time, which each shard would change");
    }
    let mut given = args.given.iter().map(|flag| flag.name.replace('-', "_"));
    // A terminal gets line numbers and headings without a flag.
    let has_heading = format.presentation.as_ref().is_some_and(|options| options.heading);
    let splits_files = !format.line_number
        && !has_heading
        && given.all(|id| line_by_line().any(|known| known == id));
    selection.shard = Some(Shard { splits_files, ..shard });
    Ok(())
}

fn line_by_line() -> impl Iterator<Item = &'static str> {
    LINE_BY_LINE.iter().flat_map(|ids| ids.split(' '))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::flags::Program;

    #[test]
    fn every_listed_flag_exists() {
        for id in line_by_line() {
            assert!(Program::Zg.flag_named(&id.replace('_', "-")).is_some(), "{id}");
        }
    }
}
