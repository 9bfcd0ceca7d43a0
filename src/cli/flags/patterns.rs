//! The flags that give the patterns and say how they match.

use std::ffi::OsString;
use std::path::PathBuf;

use super::capability::Capability::*;
use super::declaration::PatternNeed;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;

#[derive(Clone, Debug)]
pub enum PatternSource {
    Text(OsString),
    File(PathBuf),
}

flag_group! {
    heading: "Patterns";
    pub struct PatternArgs {
        /// Search for PATTERN; repeat the flag to search for several
        sources: Vec<PatternSource> = flag("regexp", Gnu).letter("e").grep_everyday()
            .value("PATTERN", || values::text_as(PatternSource::Text))
            .pattern(PatternNeed::NotAnOperand),
        /// Search for the patterns in FILE, which has one on each line
        or flag("file", Gnu).letter("f")
            .value("FILE", || values::path_as(PatternSource::File))
            .pattern(PatternNeed::NotAnOperand);

        /// Take patterns as plain strings, not as regular expressions
        fixed_strings: bool = flag("fixed-strings", Gnu).alias("fixed-regexp").letter("F")
            .everyday().needs(&[SyntaxChoice]).removes(&[SyntaxChoice]);
        /// Take patterns as basic regular expressions, which is the default
        basic_regexp: bool = flag("basic-regexp", Gnu).grep_letter("G")
            .zg_help("Take patterns as basic regular expressions, as grep does")
            .needs(&[SyntaxChoice, TextPatterns, RegularExpressions]).removes(&[SyntaxChoice]);
        /// Take patterns as extended regular expressions
        extended_regexp: bool = flag("extended-regexp", Gnu).grep_letter("E").grep_everyday()
            .zg_help("Take patterns as extended regular expressions, as grep -E does")
            .needs(&[SyntaxChoice, TextPatterns, RegularExpressions]).removes(&[SyntaxChoice]);
        /// Take the pattern as a Perl regular expression
        perl_regexp: bool = flag("perl-regexp", Gnu).grep_letter("P")
            .zg_help("Take the pattern as a Perl regular expression, as grep -P does")
            .needs(&[SyntaxChoice, TextPatterns, RegularExpressions]).removes(&[SyntaxChoice]);
        /// Match every pattern with PCRE2; by default only those that need it go to PCRE2
        pcre2: bool = flag("pcre2", Second).zg_only().letter("P")
            .overrides(&["basic-regexp", "extended-regexp", "perl-regexp"]);
        /// Never use PCRE2, and so refuse look-around and back-references; the same as
        /// --engine=default
        no_pcre2: bool = flag("no-pcre2", Second).zg_only().overrides(&["pcre2"]);
        /// Use PCRE2 for all patterns if the default syntax rejects any of them; the same as
        /// --engine=auto
        auto_hybrid_regex: bool = flag("auto-hybrid-regex", Second).zg_only()
            .overrides(&["pcre2", "no-pcre2"]);

        /// Ignore the case of letters
        ignore_case: bool = flag("ignore-case", Gnu).grep_letter("iy").zg_letter("i").everyday()
            .needs(&[TextPatterns]);
        /// Ignore case unless a pattern has a capital letter
        smart_case: bool = flag("smart-case", Second).zg_letter("S")
            .overrides(&["ignore-case"]).needs(&[TextPatterns]);
        /// Match only whole words; this applies to --and and --not too
        word_regexp: bool = flag("word-regexp", Gnu).letter("w").everyday().needs(&[Lines, Words]);
        /// Match only whole lines
        line_regexp: bool = flag("line-regexp", Gnu).letter("x")
            .zg_overrides(&["word-regexp"]).needs(&[Lines]);
        /// Select the lines that do not match
        invert_match: bool = flag("invert-match", Gnu).letter("v").everyday()
            .needs(&[Lines, SelectedUnits, WholeLines, EveryMatch]);
        /// Keep only the lines that also match PATTERN; may be repeated
        and: Vec<OsString> = flag("and", First).value("PATTERN", values::text)
            .needs(&[Lines, SelectedUnits, DisjointMatches]).pattern(PatternNeed::Narrowed);
        /// Leave out the lines that match PATTERN; may be repeated
        not: Vec<OsString> = flag("not", First).value("PATTERN", values::text).zg_everyday()
            .needs(&[Lines, SelectedUnits, DisjointMatches]).pattern(PatternNeed::Narrowed);
        /// Leave out the lines that match any pattern in FILE; its blank lines are skipped
        not_file: Vec<PathBuf> = flag("not-file", Third).value("FILE", values::path)
            .needs(&[Lines, SelectedUnits, DisjointMatches]).pattern(PatternNeed::Narrowed);

        /// Let a match run over several lines
        multiline: bool = flag("multiline", Second).zg_letter("U").needs(&[StoredText]);
        /// With --multiline, let "." match a newline too
        multiline_dotall: bool = flag("multiline-dotall", Second);
        /// Let composed and decomposed Unicode, such as the two ways to write é, match each other
        normalize: bool = flag("normalize", Second).needs(&[Lines, LineEdges, StoredText]);
        /// Match bytes rather than characters, so that classes, words and case cover only ASCII
        no_unicode: bool = flag("no-unicode", Second).zg_only();
        /// Report every occurrence of a fixed string, even one that overlaps another
        overlapping: bool = flag("overlapping", First).removes(&[DisjointMatches]);
    }
    shorthands {
        /// Match case exactly, which undoes an earlier -i or --smart-case
        flag("no-ignore-case", Gnu).undoes(&["ignore-case", "smart-case"]);
        /// Match case exactly, which undoes an earlier -i or -S
        flag("case-sensitive", Second).zg_only().letter("s").undoes(&["ignore-case", "smart-case"]);
        /// Undo an earlier --auto-hybrid-regex or -P
        flag("no-auto-hybrid-regex", Second).zg_only().undoes(&["pcre2", "auto-hybrid-regex"]);
        /// The same as --no-unicode
        flag("no-pcre2-unicode", Second).zg_only().stands_for(&["no-unicode"]);
    }
}
