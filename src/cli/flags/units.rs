//! The flags that make records or sequences the unit of a search.

use std::ffi::OsString;

use clap::ValueEnum;

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::ValueRemoval;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RecordKind {
    Log,
    Paragraph,
    File,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SequencePart {
    Bases,
    Names,
    Ids,
}

flag_group! {
    heading: "Records and sequences";
    pub struct UnitArgs {
        /// Select whole log entries, paragraphs or files, in place of lines
        records: Option<RecordKind> = flag("records", Second)
            .value("KIND", values::choice::<RecordKind>)
            .needs(&[UnitChoice, Lines, LineEdges, WholeInput]).removes(&[UnitChoice])
            .value_removes(&[ValueRemoval {
                value: "file", beside: Some("tail"), removes: &[InputOrder],
                described_as: "--records=file",
            }]);
        /// Select whole records; a record starts at each line that matches the extended REGEX
        record_start: Option<OsString> = flag("record-start", Second).value("REGEX", values::text)
            .zg_help("Select whole records; a record starts at each line that matches REGEX")
            .needs(&[UnitChoice, Lines, LineEdges, WholeInput]).removes(&[UnitChoice]);
        /// Select FASTA or FASTQ entries by their bases, their names or their exact ids; with -o,
        /// print BED
        sequences: Option<SequencePart> = flag("sequences", Second)
            .optional_value("PART", values::choice::<SequencePart>, "bases")
            .needs(&[UnitChoice, Lines, WholeInput, FiniteInput]).removes(&[UnitChoice, StoredText])
            .value_removes(&[
                ValueRemoval {
                    value: "names", beside: None, removes: &[Bases],
                    described_as: "--sequences=names",
                },
                ValueRemoval {
                    value: "ids", beside: None,
                    removes: &[Bases, RegularExpressions, MatchingChoice, LikenessChoice],
                    described_as: "--sequences=ids",
                },
                ValueRemoval {
                    value: "bases", beside: None, removes: &[Words], described_as: "--sequences",
                },
                ValueRemoval {
                    value: "bases", beside: Some("only-matching"), removes: &[Positions, Rows],
                    described_as: "--sequences -o, which prints BED",
                },
            ]);
        /// With --sequences, also search for the reverse complement of each pattern
        both_strands: bool = flag("both-strands", Second).requires(&["sequences"]).needs(&[Bases]);
        /// With --sequences, give a pattern's letters their IUPAC meanings, such as R for A or G
        iupac: bool = flag("iupac", Second).requires(&["sequences"]).needs(&[Bases]);
    }
}
