//! The IUPAC codes for nucleotides.

/// Each code at the index whose bits are its bases: A is 1, C 2, G 4 and T 8.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The set of bases that `code` stands for.
pub fn bases_of(code: u8) -> Option<u8> {
    let code = as_dna(code).to_ascii_uppercase();
    CODES.iter().position(|&known| known == code).map(|set| set as u8)
}

pub fn as_dna(letter: u8) -> u8 {
    match letter {
        b'U' => b'T',
        b'u' => b't',
        other => other,
    }
}

fn in_case_of(model: u8, code: u8) -> u8 {
    if model.is_ascii_lowercase() { code.to_ascii_lowercase() } else { code }
}

/// `motif` has only codes.
pub fn reverse_complement(motif: &[u8]) -> Vec<u8> {
    // A pairs with T and C with G, so the complement of a set has its four bits reversed.
    let complement = |code| CODES[usize::from(bases_of(code).unwrap_or(0).reverse_bits() >> 4)];
    motif.iter().rev().map(|&code| in_case_of(code, complement(code))).collect()
}

/// The letters that `code` matches, in its own case. A gap matches only itself.
pub fn letters_of(code: u8) -> impl Iterator<Item = u8> + Clone {
    let set = bases_of(code).unwrap_or(0);
    let bases = [1, 2, 4, 8].into_iter().filter(move |base| set & base != 0);
    let letters = bases.map(move |base| in_case_of(code, CODES[usize::from(base)]));
    letters.chain((set == 0).then_some(code))
}

/// How many strings `motif` stands for.
pub fn string_count(motif: &[u8]) -> usize {
    motif.iter().fold(1, |count, &code| count.saturating_mul(letters_of(code).count()))
}

/// The strings that `motif` stands for.
pub fn spelled_out(motif: &[u8]) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::new()];
    for &code in motif {
        let (known, mut letters) = (strings.len(), letters_of(code));
        let first = letters.next();
        for letter in letters {
            strings.extend_from_within(..known);
            strings.iter_mut().rev().take(known).for_each(|string| string.push(letter));
        }
        strings[..known].iter_mut().for_each(|string| string.extend(first));
    }
    strings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_code_has_its_complement() {
        assert_eq!(reverse_complement(b"ACGTURYSWKMBDHVN-acu"), b"agt-NBDHVKMWSRYAACGT");
    }

    #[test]
    fn a_motif_is_spelled_out_in_its_own_case() {
        let mut strings = spelled_out(b"RUy");
        strings.sort();
        assert_eq!(strings, [b"ATc", b"ATt", b"GTc", b"GTt"]);
        assert_eq!(string_count(b"NNB-"), 48);
    }
}
