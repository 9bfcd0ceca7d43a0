//! The tables that declare their columns in a line that starts with `#`: Zeek's logs, W3C's extended
//! logs and VCF.

use std::ops::Range;

use super::cells::CellSyntax;
use super::header::{Header, TableKind};
use crate::field::number::DecimalMark;

/// What each line that declares the columns of a log starts with, in some case.
pub const FIELDS_DIRECTIVE: &[u8] = b"#fields";

const TABS: CellSyntax = CellSyntax { separator: b'\t', has_quotes: false };
const VCF_COLUMNS: &[u8] = b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT";

/// The names that `line` declares, and the byte between them.
pub fn declared_names(line: &[u8]) -> Option<(Vec<Vec<u8>>, u8)> {
    let (names, separator) = match line.split_at_checked(FIELDS_DIRECTIVE.len())? {
        _ if line.starts_with(b"#CHROM\t") => (&line[1..], b'\t'),
        (word, _) if !word.eq_ignore_ascii_case(FIELDS_DIRECTIVE) => return None,
        (_, [b':', names @ ..]) => {
            (names.trim_ascii(), if names.trim_ascii().contains(&b'\t') { b'\t' } else { b' ' })
        }
        (_, [separator @ (b'\t' | b',' | b';' | b'|'), names @ ..]) => (names, *separator),
        _ => return None,
    };
    let names = names.split(|&byte| byte == separator).filter(|name| !name.is_empty());
    Some((names.map(Vec::from).collect(), separator))
}

/// `comments` are the lines of `text` before `first_row`, which is `None` if there are only comments.
pub fn header(text: &[u8], comments: &[Range<usize>], first_row: Option<&[u8]>) -> Option<Header> {
    let lines = || comments.iter().map(|span| &text[span.clone()]);
    let declaration =
        |span: &Range<usize>| Some((span.clone(), declared_names(&text[span.clone()])?));
    let (span, (names, separator)) = comments.iter().rev().find_map(declaration).or_else(|| {
        // A VCF may have any amount of comments, but its first columns are always the same.
        let is_vcf = lines().next()?.starts_with(b"##fileformat=VCF");
        Some((0..0, declared_names(VCF_COLUMNS).filter(|_| is_vcf)?))
    })?;
    let syntax = match separator {
        // CloudFront has spaces between its names, and tabs between its values.
        b' ' if first_row.is_some_and(|row| row.contains(&b'\t')) => TABS,
        b' ' => CellSyntax { separator, has_quotes: true },
        _ => CellSyntax { separator, has_quotes: false },
    };
    let infos = lines().filter_map(|line| line.strip_prefix(b"##INFO=<ID="));
    let pair_keys = infos.filter_map(|info| info.split(|&byte| byte == b',').next());
    Some(Header {
        syntax,
        names,
        span,
        kind: TableKind::Declared,
        decimal_mark: DecimalMark::Point,
        pair_keys: pair_keys.map(Vec::from).collect(),
    })
}
