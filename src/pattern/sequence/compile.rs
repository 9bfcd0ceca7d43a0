//! Turns patterns into motifs on one strand or both, and chooses the matcher for them.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::alphabet::{as_dna, bases_of, reverse_complement, spelled_out, string_count};
use super::labelled::Labelled;
use super::motifs::Motifs;
use super::seeds::{Comparison, Motif};
use crate::approximate::mismatches;
use crate::engine::Engine;
use crate::matcher::{Matcher, Method};
use crate::regex;

/// Each string of a degenerate pattern costs an approximate search a pass of its own.
const MAX_SPELLED_OUT: usize = 1024;

/// How patterns are matched against bases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bases {
    pub both_strands: bool,
    pub iupac: bool,
    /// Whether matches are shown or counted, so that each must say what it is a match of.
    pub lists_matches: bool,
    /// Whether a pattern that is given twice is listed twice, for its own count or name.
    pub keeps_repeats: bool,
}

impl Bases {
    /// Whether the matcher expects a T in place of each U.
    pub fn reads_u_as_t(self) -> bool {
        self.both_strands || self.iupac
    }

    /// The index of the pattern, and whether the match is on the reverse strand, for the number
    /// that a match carries.
    pub fn meaning_of(label: usize) -> (usize, bool) {
        (label / 2, label % 2 == 1)
    }

    fn flag(self) -> Option<&'static str> {
        self.iupac.then_some("--iupac").or(self.both_strands.then_some("--both-strands"))
    }
}

/// Some patterns of a search for bases.
pub struct MotifQuery<'a> {
    pub patterns: &'a [&'a [u8]],
    /// The index of the first of them.
    pub first: usize,
    pub are_fixed: bool,
    pub is_circular: bool,
    /// `--mismatches`.
    pub mismatches: Option<usize>,
    /// Whether the mode is one that only a matcher of lines has: `--fuzzy` or `--rotations`.
    pub needs_lines: bool,
    pub bases: Bases,
    pub method: Method,
}

type CompileForLines<'a> = dyn FnMut(&[&[u8]]) -> Result<Box<dyn Matcher>> + 'a;

impl MotifQuery<'_> {
    /// The matcher and its engine, if the patterns are strings that must occur without gaps.
    pub fn exact(&self) -> Result<Option<(Box<dyn Matcher>, Engine)>> {
        let is_plain = |byte: &u8| self.are_fixed || byte.is_ascii_alphanumeric() || *byte == b'-';
        let is_string = |pattern: &&[u8]| !pattern.is_empty() && pattern.iter().all(is_plain);
        if self.needs_lines || !self.patterns.iter().all(is_string) {
            return Ok(None);
        }
        if let Some(most) = self.mismatches {
            self.patterns.iter().try_for_each(|it| mismatches::check_length(it, it.len(), most))?;
        }
        let comparison = Comparison {
            iupac: self.bases.iupac,
            ignore_case: self.method.rules.ignore_case,
            max_mismatches: self.mismatches.unwrap_or(0),
        };
        let (motifs, engine) =
            Motifs::new(&self.motifs()?, comparison, self.is_circular, self.method)?;
        Ok(Some((Box::new(motifs), engine)))
    }

    /// The matcher for any other patterns. `for_lines` compiles them as a search for lines would.
    pub fn general(&self, for_lines: &mut CompileForLines) -> Result<Box<dyn Matcher>> {
        let (motifs, bases) = (self.motifs()?, self.bases);
        let mut matcher_of = |motifs: &[Motif]| {
            let mut strings = Vec::new();
            for Motif { letters, .. } in motifs {
                match bases.iupac {
                    true if string_count(letters) > MAX_SPELLED_OUT => bail!(
                        "{} stands for more than {MAX_SPELLED_OUT} strings, too many for --iupac \
                         with --fuzzy or --rotations",
                        regex::name(letters)
                    ),
                    true => strings.append(&mut spelled_out(letters)),
                    false => strings.push(letters.clone()),
                }
            }
            for_lines(&strings.iter().map(Vec::as_slice).collect::<Vec<_>>())
        };
        let any = matcher_of(&motifs)?;
        if !bases.lists_matches {
            return Ok(any);
        }
        let each = motifs.chunks(1).map(|motif| Ok((motif[0].label, matcher_of(motif)?)));
        Ok(Box::new(Labelled::new(any, each.collect::<Result<_>>()?)))
    }

    /// Each pattern and then, if wanted, its reverse complement.
    fn motifs(&self) -> Result<Vec<Motif>> {
        let (mut motifs, mut seen) = (Vec::new(), HashSet::new());
        for (index, &pattern) in (self.first..).zip(self.patterns) {
            if !seen.insert(pattern) && !self.bases.keeps_repeats {
                continue;
            }
            let mut letters = pattern.to_vec();
            if let Some(flag) = self.bases.flag() {
                if let Some(other) = pattern.iter().find(|&&code| bases_of(code).is_none()) {
                    let (name, other) = (regex::name(pattern), other.escape_ascii());
                    bail!("{flag} takes fixed strings of IUPAC codes, but {name} has '{other}'");
                }
                letters.iter_mut().for_each(|letter| *letter = as_dna(*letter));
            }
            let reverse = self.bases.both_strands.then(|| reverse_complement(&letters));
            motifs.push(Motif { letters, label: 2 * index });
            motifs.extend(reverse.map(|letters| Motif { letters, label: 2 * index + 1 }));
        }
        Ok(motifs)
    }
}
