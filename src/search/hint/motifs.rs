//! Finds the likely cause when no motif matched: letters that the sequences do not have.

use crate::frame::{Chunk, Entries, Entry, append_bases};

/// How many bases are looked at. A genome may start with thousands of unknown ones.
const REACH: usize = 128 << 10;
/// Soft masking puts whole stretches in lower case.
const LEAST_MASKED: usize = 12;

/// What the motifs have that a text may lack.
#[derive(Clone, Copy, Debug, Default)]
pub struct MotifLetters {
    /// IUPAC codes for several bases, which are being taken as letters.
    has_codes: bool,
    /// Whether a motif needs letters in this case.
    needs_lower_case: bool,
    needs_upper_case: bool,
}

impl MotifLetters {
    /// Only the `motifs` that are plain letters count.
    pub fn of(motifs: &[&[u8]], has_iupac: bool, ignores_case: bool) -> Self {
        let mut letters = Self::default();
        for motif in motifs.iter().filter(|motif| is_among(motif, b"ACGTURYSWKMBDHVN")) {
            letters.has_codes |= !has_iupac && !is_among(motif, b"ACGTU");
            letters.needs_lower_case |= !ignores_case && motif.iter().any(u8::is_ascii_lowercase);
            letters.needs_upper_case |= !ignores_case && motif.iter().any(u8::is_ascii_uppercase);
        }
        letters
    }
}

fn is_among(letters: &[u8], alphabet: &[u8]) -> bool {
    letters.iter().all(|letter| alphabet.contains(&letter.to_ascii_uppercase()))
}

/// The first bases of a text.
pub struct MotifEvidence {
    motifs: MotifLetters,
    bases: Vec<u8>,
    /// Whether the latest entry is sound, and so its further pieces hold bases.
    is_in_entry: bool,
}

impl MotifEvidence {
    pub fn new(motifs: MotifLetters) -> Self {
        Self { motifs, bases: Vec::new(), is_in_entry: false }
    }

    /// Takes the next chunk.
    pub fn observe(&mut self, chunk: &Chunk) {
        // Lines of one base and a CRLF are the most that a base takes up.
        let add = |lines: &[u8], bases: &mut Vec<u8>| {
            _ = append_bases(&lines[..lines.len().min(3 * REACH)], bases)
        };
        if !chunk.starts_unit && self.is_in_entry && self.bases.len() < REACH {
            add(&chunk.bytes[chunk.body.clone()], &mut self.bases);
        }
        let mut entries = Entries::new(chunk);
        while chunk.starts_unit
            && self.bases.len() < REACH
            && let Some((entry, _)) = entries.next()
        {
            self.is_in_entry = matches!(entry, Entry::Sound(_));
            if let Entry::Sound(sequence) = entry {
                add(&chunk.bytes[sequence.bases], &mut self.bases);
            }
        }
        self.bases.truncate(REACH);
    }

    pub fn advice(&self) -> Option<String> {
        let (motifs, bases) = (self.motifs, &self.bases[..]);
        let is_lower = u8::is_ascii_lowercase;
        let (has_lower, has_upper) =
            (bases.iter().any(is_lower), bases.iter().any(u8::is_ascii_uppercase));
        let is_masked =
            has_lower && bases.split(|it| !is_lower(it)).any(|run| run.len() >= LEAST_MASKED);
        let case = if motifs.needs_lower_case && has_upper && !has_lower {
            Some("its bases are in upper case; try -i")
        } else if motifs.needs_upper_case && (is_masked || has_lower && !has_upper) {
            Some("it has bases in lower case; try -i")
        } else {
            None
        };
        // In a protein, the same letters are amino acids.
        let is_nucleic =
            || 10 * bases.chunks(1).filter(|it| is_among(it, b"ACGTUN-")).count() > 9 * bases.len();
        let codes = (motifs.has_codes && is_nucleic())
            .then_some("a letter such as N or R in a motif stands only for itself; try --iupac");
        let advice: Vec<_> = codes.into_iter().chain(case).collect();
        (!advice.is_empty()).then(|| advice.join("; also, "))
    }
}
