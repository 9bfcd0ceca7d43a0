//! The flags that ask about the fields of a line or row.

use std::ffi::OsString;

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::{PatternNeed, flag};
use super::group::flag_group;
use crate::cli::values;
use crate::field::{InputFormat, Wording};

flag_group! {
    heading: "Logs and tables: fields";
    pub struct FieldArgs {
        /// Keep only the lines whose fields pass TEST, such as 'status>=500'; TEST is a field's
        /// name, alone or followed by a comparison (=, !=, <, <=, >, >=), by ~ or !~ and a regular
        /// expression, or by "in" or "not in" and A,B,C or @FILE
        tests: Vec<OsString> = flag("where", Third).value("TEST", values::text).everyday()
            .pattern(PatternNeed::Optional).needs(&[Lines, LineEdges, StoredText]);
        /// Print the values of these fields in place of each line; NAMES has commas between keys,
        /// columns, groups of the pattern, @file, @time, @match, @ip and @shape
        fields: Vec<OsString> = flag("fields", Third).value("NAMES", values::text).zg_everyday()
            .pattern(PatternNeed::Optional)
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, ResultsPerFile, LineText])
            .removes(&[LineText, OutputChoice]);
        /// Count how often each value of these fields occurs; all files are counted together, and
        /// the largest count comes first
        count_by: Vec<OsString> = flag("count-by", Third).value("NAMES", values::text).everyday()
            .pattern(PatternNeed::Optional)
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, LineText, InputOrder])
            .removes(&[LineText, ResultsPerFile, WholeLines]);
        /// With --count-by, print only the N largest counts; with --histogram, those of each step
        top: Option<usize> = flag("top", Third).value("N", || row_count.into())
            .requires(&["count-by"]);
        /// Print a table's header before its selected rows
        keep_header: bool = flag("keep-header", Third)
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, WholeLines]);
        /// Read the fields of each input as FORMAT, which is json, pairs, access, syslog, csv, tsv,
        /// zeek, w3c or vcf; by default the format is recognised
        input_format: Option<InputFormat> = flag("input-format", Third)
            .value("FORMAT", || input_format.into()).needs(&[Lines, LineEdges, StoredText]);
    }
}

fn row_count(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("it must be a number from 1")
}

fn input_format(text: &str) -> anyhow::Result<InputFormat> {
    text.parse()
}

impl FieldArgs {
    pub fn are_given(&self) -> bool {
        let lists = [&self.tests, &self.fields, &self.count_by];
        lists.iter().any(|list| !list.is_empty()) || self.keep_header || self.input_format.is_some()
    }

    /// `None` if none of these flags is given.
    pub fn wording(&self) -> Option<Wording> {
        self.are_given().then(|| Wording {
            tests: self.tests.iter().map(|test| test.as_encoded_bytes().to_vec()).collect(),
            printed: self.printed(),
            format: self.input_format.unwrap_or_default(),
        })
    }

    /// The names after `--fields` or `--count-by`.
    pub fn printed(&self) -> Vec<Vec<u8>> {
        let lists = self.fields.iter().chain(&self.count_by).map(|list| list.as_encoded_bytes());
        let names = lists.flat_map(|list| list.split(|&byte| byte == b','));
        names.map(|name| name.trim_ascii().to_vec()).collect()
    }
}
