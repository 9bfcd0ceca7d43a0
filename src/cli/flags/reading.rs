//! The flags that say how the bytes of a file become text.

use std::ffi::OsString;
use std::ops::Range;

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;
use crate::decode::encoding::Encoding;
use crate::select::BinaryFiles;

flag_group! {
    heading: "Reading files";
    pub struct ReadingArgs {
        /// Search inside tar, zip, ar and cpio archives
        archives: bool = flag("archives", First).needs(&[WholeInput, FiniteInput]);
        /// Search compressed files as they are stored, without decompressing them
        no_decompress: bool = flag("no-decompress", First).also_without_search();
        /// Decompress files, which is the default; this undoes an earlier --pre or --no-decompress
        search_zip: bool = flag("search-zip", Second).zg_only().letter("z")
            .undoes(&["no-decompress", "pre"]).also_without_search();
        /// Run PROGRAM with each file's path, and search what it prints
        pre: Option<OsString> = flag("pre", Second).value("PROGRAM", values::text)
            .needs(&[WholeInput, FiniteInput]);
        /// Run --pre only on the paths that match GLOB
        pre_glob: Vec<OsString> = flag("pre-glob", Second).value("GLOB", values::text);

        /// Read files in this encoding, such as latin1 or utf-16le, unless they have a byte-order
        /// mark
        encoding: Option<Encoding> = flag("encoding", First).zg_letter("E")
            .value("LABEL", || values::encoding.into()).suggests(|| Encoding::LABELS.to_vec())
            .zg_values(&[("auto", &["no-encoding"]), ("none", &["no-byte-order-mark"])])
            .needs(&[TextPatterns]).also_without_search();
        /// Treat byte-order marks as ordinary bytes; the same as --encoding=none
        no_byte_order_mark: bool = flag("no-byte-order-mark", Second).zg_only()
            .overrides(&["encoding"]);
        /// Treat byte-order marks and the CR of CRLF as ordinary bytes
        binary: bool = flag("binary", Gnu).grep_only().letter("U").also_without_search();
        /// Take CRLF as the end of a line, so that $ matches before it
        crlf: bool = flag("crlf", Second).zg_only().overrides(&["null-data"]);
        /// Take a NUL as the end of a line, in place of a newline
        null_data: bool = flag("null-data", Gnu).grep_letter("z")
            .needs(&[Lines, StoredText, EveryMatch]).also_without_search();

        /// Treat binary files as text
        text: bool = flag("text", Gnu).letter("a");
        /// Skip binary files
        skip_binary: bool = flag("skip-binary", Third).grep_letter("I")
            .zg_help("Skip binary files, even those that are named")
            .overrides(&["text"]).needs(&[Lines, StoredText]);
        /// Say how to treat a binary file, which is one that holds a NUL
        binary_files: Option<BinaryFiles> = flag("binary-files", Gnu)
            .value("KIND", values::binary_files)
            .overrides(&["text", "skip-binary"]).needs(&[Lines, StoredText]);
        /// Say which binary files in a directory match, in place of skipping them
        reports_binary: bool = flag("binary", Second).zg_only()
            .overrides(&["text", "skip-binary", "binary-files"]).also_without_search();

        /// Search only the lines that start in this range of bytes; either end may be left out
        byte_range: Option<Range<u64>> = flag("byte-range", First)
            .value("START:END", || values::byte_range.into())
            .needs(&[Lines]).removes(&[WholeInput]);
        /// Hold no line longer than SIZE in memory; the default is 256M
        max_line_size: Option<usize> = flag("max-line-size", First)
            .value("SIZE", || values::size.into());
    }
    shorthands {
        /// The same as --no-decompress
        flag("no-search-zip", Second).zg_only().undoes(&["search-zip"])
            .stands_for(&["no-decompress"]);
        /// Undo an earlier --encoding; the same as --encoding=auto
        flag("no-encoding", Second).zg_only().undoes(&["encoding", "no-byte-order-mark"]);
        /// Undo an earlier --binary or -a
        flag("no-binary", Second).zg_only().alias("no-text").undoes(&["binary", "text"]);
    }
}
