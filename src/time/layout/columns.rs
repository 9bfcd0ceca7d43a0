//! The column that holds the time in a table with a header.

use super::keys::{rank_of_name, suggests_time};

/// Where each column of `row` starts. Takes linear time.
pub fn column_starts(row: &[u8], delimiter: u8) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&start| {
        let mut at = start;
        // A doubled quote ends one quoted stretch and starts the next.
        while row.get(at) == Some(&b'"') {
            at += memchr::memchr(b'"', &row[at + 1..])? + 2;
        }
        Some(at + memchr::memchr(delimiter, &row[at..])? + 1)
    })
}

/// If `line` can be a header, the delimiter and the index of each column that may hold the time,
/// the likeliest first. With a `wanted` name, only a column of that name may.
pub fn time_columns(line: &[u8], wanted: Option<&[u8]>) -> Vec<(u8, usize)> {
    // Zeek and W3C logs name their columns in a comment.
    let listed = line.strip_prefix(b"#fields\t").or(line.strip_prefix(b"#Fields: "));
    let header = listed.unwrap_or(line);
    let delimiters: &[u8] = if listed.is_some() { b"\t " } else { b",;\t|" };
    let mut ranked = Vec::new();
    for &delimiter in delimiters.iter().filter(|delimiter| header.contains(delimiter)) {
        let starts: Vec<usize> = column_starts(header, delimiter).collect();
        let ends = starts.iter().skip(1).map(|next| next - 1).chain([header.len()]);
        for (index, (&start, end)) in starts.iter().zip(ends).enumerate() {
            let name = header[start..end].trim_ascii();
            let name =
                name.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).unwrap_or(name);
            let is_name = name.len() < 40 && !name.iter().any(|byte| b"=:\"".contains(byte));
            let rank = match wanted {
                Some(wanted) => {
                    name.eq_ignore_ascii_case(wanted).then_some(usize::from(name != wanted))
                }
                None => {
                    rank_of_name(name).or((is_name && suggests_time(name)).then_some(usize::MAX))
                }
            };
            ranked.extend(rank.map(|rank| (rank, delimiter, index)));
        }
    }
    ranked.sort_by_key(|&(rank, ..)| rank);
    ranked.into_iter().map(|(_, delimiter, index)| (delimiter, index)).collect()
}
