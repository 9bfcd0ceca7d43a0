//! Reads a file of patterns for `--sequences`: a list, or the entries of FASTA or FASTQ.

use anyhow::{Result, bail, ensure};

use crate::frame::{
    Chunk, Entries, Entry, Head, Layout, LineEnds, UnitKind, append_bases, name_of,
};

/// Gives `add` each motif in `text`, with its name if it has one.
pub fn read_motifs(text: &[u8], mut add: impl FnMut(&[u8], Option<&[u8]>)) -> Result<()> {
    let add_entry = |header: &[u8], bases: &[u8]| {
        let name = name_of(header);
        ensure!(!bases.is_empty(), "entry '{}' has no bases", name.escape_ascii());
        add(bases, Some(name).filter(|name| !name.is_empty()));
        Ok(())
    };
    if for_each_entry(text, add_entry)? {
        return Ok(());
    }
    for (number, line) in (1..).zip(lines(text)) {
        let motif = line.trim_ascii();
        let letters = motif.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        ensure!(
            motif.get(letters).is_none_or(|byte| !byte.is_ascii_whitespace()),
            "line {number} has a blank inside it, which no sequence has; to name motifs, give them as FASTA"
        );
        if !motif.is_empty() && !motif.starts_with(b"#") {
            add(motif, None);
        }
    }
    Ok(())
}

/// Gives `add` each name in `text`. A file of sequences stands for its headers.
pub fn read_names(text: &[u8], mut add: impl FnMut(&[u8])) {
    // A list of which only some names have their mark looks like FASTA, but for its letters.
    let (mut headers, mut has_bases) = (Vec::new(), false);
    let note_entry = |header: &[u8], bases: &[u8]| {
        ensure!(bases.iter().all(|it| it.is_ascii_alphabetic() || b"-*".contains(it)));
        has_bases |= is_sequence(bases);
        headers.push(header[1..].trim_ascii().to_vec());
        Ok(())
    };
    match for_each_entry(text, note_entry).unwrap_or(false) && has_bases {
        true => headers.iter().filter(|it| !it.is_empty()).for_each(|header| add(header)),
        false => lines(text).map(<[u8]>::trim_ascii_end).filter(|it| !it.is_empty()).for_each(add),
    }
}

/// Whether `letters` are nucleotides, or too many to be a name.
fn is_sequence(letters: &[u8]) -> bool {
    const LONGEST_NAME: usize = 30;
    let is_nucleotide = |letter: &u8| b"ACGTUN".contains(&letter.to_ascii_uppercase());
    letters.len() > LONGEST_NAME || letters.len() > 3 && letters.iter().all(is_nucleotide)
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    lines.flat_map(|line| line.split(|&byte| byte == b'\r'))
}

/// Gives `visit` each entry's header and bases. Returns false if `text` is neither FASTA nor FASTQ.
fn for_each_entry(text: &[u8], mut visit: impl FnMut(&[u8], &[u8]) -> Result<()>) -> Result<bool> {
    let layout = Layout::plain(LineEnds::Newline);
    let Ok(Some(framer)) = UnitKind::sequences().framer(Some(&Head::new(text, true, layout)))
    else {
        return Ok(false);
    };
    let (chunk, mut bases) =
        (Chunk { framer: framer.get(), ..Chunk::whole(text, layout) }, Vec::new());
    for (entry, _) in Entries::new(&chunk) {
        match entry {
            Entry::Sound(sequence) => {
                bases.clear();
                append_bases(&text[sequence.bases], &mut bases)?;
                visit(&text[sequence.header], &bases)?;
            }
            Entry::Blank => {}
            Entry::Malformed(message) => bail!(message),
        }
    }
    Ok(true)
}

/// No pattern that a file gives is empty or holds a line end, so none selects every entry.
#[cfg(any(fuzzing, test))]
pub fn fuzz_lists(bytes: &[u8]) {
    let check = |pattern: &[u8]| {
        assert!(pattern.last().is_some_and(|byte| !byte.is_ascii_whitespace()));
        assert!(!pattern.contains(&b'\n'));
    };
    let _ = read_motifs(bytes, |motif, _| check(motif));
    read_names(bytes, check);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn motifs(text: &str) -> Result<String> {
        let mut all = Vec::new();
        read_motifs(text.as_bytes(), |motif, name| {
            all.push([name.unwrap_or_default(), b"=", motif].concat().escape_ascii().to_string());
        })?;
        Ok(all.join(" "))
    }

    #[test]
    fn motifs_come_from_lists_and_from_entries() {
        let cases = [
            ("GAATTC \n\n \t\n# a comment\n\tAC.T\rTT\n", "=GAATTC =AC.T =TT"),
            (
                "; primers\n>fwd first\nGGA\nYCA\n\n>rev\nTT>glued\nCC\n",
                "fwd=GGAYCA rev=TT glued=CC",
            ),
            ("@read\nACGT\n+\nIIII\n", "read=ACGT"),
            ("\n", ""),
        ];
        for (text, expected) in cases {
            assert_eq!(motifs(text).unwrap(), expected);
        }
        for (text, message) in
            [(">a\n>b\nAC\n", "'a' has no bases"), ("AC\nGAATTC EcoRI\n", "line 2")]
        {
            assert!(motifs(text).unwrap_err().to_string().contains(message));
        }
    }

    #[test]
    fn names_come_from_lists_and_from_headers() {
        let cases = [
            (">g1 \ng2\n\n@g3\n", ">g1|g2|@g3"),
            (">dnaA\nrecA\n", ">dnaA|recA"),
            ("@r1\nr2\n@r3\n", "@r1|r2|@r3"),
            (">g1 one\nACGT\n>g2\nTT\n", "g1 one|g2"),
        ];
        for (text, expected) in cases {
            let mut all = Vec::new();
            read_names(text.as_bytes(), |name| all.push(name.escape_ascii().to_string()));
            assert_eq!(all.join("|"), expected);
        }
    }

    #[test]
    fn no_list_gives_an_empty_pattern() {
        let mut rng = fastrand::Rng::with_seed(1);
        let words = [">", "@", "+", "ACGT", " ", "\n", "\n", "\r", "#", "\u{feff}"];
        for _ in 0..5000 {
            let text: String =
                (0..rng.usize(..12)).map(|_| words[rng.usize(..words.len())]).collect();
            fuzz_lists(text.as_bytes());
        }
    }
}
