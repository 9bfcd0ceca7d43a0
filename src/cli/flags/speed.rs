//! The flags that change how a search is run, but not what it finds.

use super::capability::Capability::*;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;
use crate::engine::Engine;
use crate::output::ProgressSetting;
use crate::walk::Shard;

flag_group! {
    heading: "Engines and speed";
    pub struct SpeedArgs {
        /// Choose the algorithm for fixed strings; the default is auto
        engine: Option<Engine> = flag("engine", First).value("NAME", values::engine)
            .zg_help("Choose the algorithm for fixed strings; as in ripgrep, the names default, \
                pcre2 and auto say which patterns go to PCRE2")
            .zg_values(&[
                ("pcre2", &["pcre2"]),
                ("default", &["no-engine", "no-pcre2"]),
                ("auto", &["no-engine", "auto-hybrid-regex"]),
            ]);
        /// Run the algorithm alone, without the vector instructions that find its candidates
        no_simd: bool = flag("no-simd", First);
        /// Use N threads; the default, 0, uses one for each core and adds more if the disk is slow
        threads: Option<usize> = flag("threads", First).letter("j").value("N", values::number);
        /// Search only the Kth of N shares of the files; the N outputs, joined in order, are the
        /// output of the whole search
        shard: Option<Shard> = flag("shard", Second).value("K/N", || values::shard.into())
            .needs(&[FiniteInput]);
        /// Give the engine about SIZE bytes at a time; the default is 96K
        chunk_size: Option<usize> = flag("chunk-size", First)
            .value("SIZE", || values::size.into()).also_without_search();
        /// Map files into memory, even small ones
        mmap: bool = flag("mmap", First)
            .zg_help("Map files into memory; as in ripgrep, a file then counts as binary only \
                for a NUL near its start or in a printed line");
        /// Read files, and never map them into memory
        no_mmap: bool = flag("no-mmap", First).overrides(&["mmap"]);
        /// Refuse a regular expression whose automaton takes more memory than SIZE
        regex_size_limit: Option<u64> = flag("regex-size-limit", Second).zg_only()
            .value("SIZE", || values::bytes.into());
        /// Keep at most SIZE of DFA states for each regular expression and thread; the default is
        /// 8M
        dfa_size_limit: Option<u64> = flag("dfa-size-limit", Second).zg_only()
            .value("SIZE", || values::bytes.into());

        /// Print the engine, vector width, bytes, matches and time to standard error
        stats: bool = flag("stats", First).grep_only().needs(&[FiniteInput]);
        /// After the results, print the numbers of matches, files and bytes, and the time taken
        totals: bool = flag("stats", Second).zg_only().needs(&[FiniteInput]);
        /// Say when to show a progress bar; by default a terminal gets one after a second, unless
        /// a pipe is used
        progress: Option<ProgressSetting> = flag("progress", First)
            .optional_value("WHEN", values::progress, "always").needs(&[FiniteInput]);
    }
}
