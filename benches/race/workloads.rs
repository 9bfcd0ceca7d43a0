//! The searches, and how each tool is asked for them.

pub const PEERS: [&str; 5] = ["grep", "rg", "ugrep", "pipe", "seqkit"];

pub struct Workload {
    pub name: &'static str,
    /// Shell words, as GNU grep takes them, or as ripgrep does if the workload `is_for_zg`.
    pub flags: &'static str,
    pub input: &'static str,
}

const fn search(name: &'static str, flags: &'static str, input: &'static str) -> Workload {
    Workload { name, flags, input }
}

pub const WORKLOADS: &[Workload] = &[
    search("literal/rare-word", "-F -n Sherlock", "english.txt"),
    search("literal/absent-phrase", "-F -c 'the state of the nation is'", "english.txt"),
    search("literal/common-count", "-F -c the", "english.txt"),
    search("literal/common-print", "-F -n return", "code.c"),
    search("literal/identifier", "-F -n spin_lock_irqsave", "code.c"),
    search("literal/offsets", "-F -ob kmalloc", "code.c"),
    search("literal/ignore-case", "-F -ic 'out of memory'", "code.c"),
    search("literal/word", "-F -wc err", "code.c"),
    search("literal/invert", "-F -vc INFO", "app.log"),
    search("literal/context", "-F -C2 status=502", "app.log"),
    search("literal/dna-8", "-F -c GCTGGTGG", "dna.fa"),
    search("literal/dna-32", "-F -c GGCGTAAACGCCTTATCCGGCCTACAAAAATG", "dna.fa"),
    search("literal/worst-case", "-F -c -f nearly-a-run", "runs.txt"),
    search("pipe/stdin", "-F -c ERROR", "app.log"),
    search("pipe/one-line", "-F -ob GGCGTAAACGCCTTATCCGGCCTACAAAAATG", "one-line.dna"),
    search("many/10", "-F -c -f words-10", "english.txt"),
    search("many/1000", "-F -c -f words-1000", "english.txt"),
    search("many/100000", "-F -c -f ids-100000", "app.log"),
    search("regex/alternation", "-E -c 'status=(500|502|504)'", "app.log"),
    search("regex/inner-literal", r"-E -c '[a-z_]+_unlock\(&'", "code.c"),
    search("regex/no-literal", "-E -c '[0-9]{4}[a-z]{2} '", "app.log"),
    search("regex/common-prefix", "-E -c 'took=[0-9]{4,}ms'", "app.log"),
    search("tree/literal", "-r -F -n PM_RESUME", "tree"),
    search("tree/names", "-r -F -li copyright", "tree"),
    search("tree/zg", "PM_RESUME", "repository"),
    search("compressed/gzip-log", "-F -c ERROR", "app.log.gz"),
    search("compressed/gzip-code", "-F -n spin_lock_irqsave", "code.c.gz"),
    search("compressed/rotated", "-F status=502", "rotated/*.gz"),
    search("compressed/zstd", "-F -c ERROR", "app.log.zst"),
    search("compressed/xz", "-F -c ERROR", "app.log.xz"),
    search("compressed/bzip2", "-F -c ERROR", "app.log.bz2"),
    search("index-packed/request", "-F -n -f one-id", "app.log.gz"),
    search("index-packed/context", "-F -i -C2 -f one-id", "app.log.gz"),
    search(
        "index-packed/regex",
        "-E -n 'PM_RESUME_[A-Z]+|hibernation_platform_enter'",
        "code.c.gz",
    ),
    search("index-packed/rotated", "-F -f one-id", "rotated/*.gz"),
    search("index-packed/xz", "-F -c -f one-id", "app.log.xz"),
    search("index-tree/literal", "-r -F -n PM_RESUME", "tree"),
    search("index-tree/regex", r"-r -E -n '[a-z]+_unlock_bh\(&sk'", "tree"),
    search("sequences/reads", "--sequences -c GGCGTAAACGCCTTATCCGG", "reads.fq"),
    search("sequences/reads-1000", "--sequences -c -f motifs-1000", "reads.fq"),
    search("sequences/reads-iupac", "--sequences --iupac -c GTGYCAGCMGCCGCGGTAA", "reads.fq"),
    search(
        "sequences/reads-strands",
        "--sequences --both-strands --overlapping -o GCTGGTGG",
        "reads.fq",
    ),
    search("sequences/genome", "--sequences --overlapping -o GCTGGTGG", "dna.fa"),
    search("sequences/genome-1000", "--sequences -c -f motifs-1000", "dna.fa"),
    search(
        "sequences/genome-iupac",
        "--sequences --iupac --overlapping -o GTGYCAGCMGCCGCGGTAA",
        "dna.fa",
    ),
    search(
        "sequences/genome-strands",
        "--sequences --both-strands --overlapping -o GCTGGTGG",
        "dna.fa",
    ),
    search("sequences-packed/reads", "--sequences -c GGCGTAAACGCCTTATCCGG", "reads.fq.gz"),
    search("sequences-packed/reads-1000", "--sequences -c -f motifs-1000", "reads.fq.gz"),
    search(
        "sequences-packed/reads-iupac",
        "--sequences --iupac -c GTGYCAGCMGCCGCGGTAA",
        "reads.fq.gz",
    ),
    search(
        "sequences-packed/reads-strands",
        "--sequences --both-strands --overlapping -o GCTGGTGG",
        "reads.fq.gz",
    ),
    search("start-up/small-file", "-F -c the", "tree/README"),
    search("start-up/zg", "-c the", "tree/README"),
];

impl Workload {
    /// Whether the only peer is seqkit.
    pub fn is_for_sequences(&self) -> bool {
        self.name.starts_with("sequences")
    }

    /// Whether the peers may print files in any order.
    pub fn has_many_files(&self) -> bool {
        self.name.contains("tree/") || self.input.contains('*')
    }

    /// Whether we search with `--index`, after a first search that is not timed.
    pub fn is_indexed(&self) -> bool {
        self.name.starts_with("index-")
    }

    /// Whether `zg` races ripgrep alone, each with its defaults.
    pub fn is_for_zg(&self) -> bool {
        self.name.ends_with("/zg")
    }

    /// The shell command that has `program` do this search.
    pub fn command(&self, program: &str, flags: &str) -> String {
        match self.name.starts_with("pipe/") {
            true => format!("cat {} | {program} {flags}", self.input),
            false => format!("exec {program} {flags} {}", self.input),
        }
    }

    /// The command of each of `PEERS`, if it takes part.
    pub fn peer_commands(&self) -> [Option<String>; PEERS.len()] {
        if self.is_for_zg() {
            return PEERS.map(|peer| (peer == "rg").then(|| self.command(peer, self.flags)));
        }
        if self.is_for_sequences() {
            return PEERS
                .map(|peer| (peer == "seqkit").then(|| self.command(peer, &self.for_seqkit())));
        }
        let (grep, decoder) = match self.input.rsplit('.').next() {
            // By path, since an installed zgrep shadows gzip's.
            Some("gz") => ("/usr/bin/zgrep", Some("igzip")),
            Some("zst") => ("zstdgrep", Some("zstd")),
            Some("bz2") => ("bzgrep", Some("lbzip2")),
            Some("xz") => ("xzgrep", None),
            _ => ("grep", None),
        };
        let unzip = if grep == "grep" { "" } else { "-z" };
        let rg = "rg --no-config -uuu --include-zero";
        let rg_flags = self.flags.trim_start_matches("-r ").trim_start_matches("-E ");
        let decoder = decoder.filter(|_| !self.has_many_files());
        [
            Some(self.command(grep, self.flags)),
            Some(self.command(&format!("{rg} {unzip}"), rg_flags)),
            Some(self.command(&format!("ugrep {unzip}"), self.flags)),
            decoder.map(|decoder| format!("{decoder} -dc {} | {rg} {rg_flags}", self.input)),
            None,
        ]
    }

    /// The flags as seqkit takes them. The last word is the motif, or the file of motifs.
    fn for_seqkit(&self) -> String {
        let has = |flag| self.flags.split(' ').any(|word| word == flag);
        [
            if has("-o") { "locate --bed" } else { "grep --by-seq --count" },
            if has("--both-strands") { "" } else { "--only-positive-strand" },
            if has("--iupac") { "--degenerate" } else { "" },
            if has("-f") { "-f" } else { "-p" },
            self.flags.rsplit(' ').next().unwrap_or_default(),
        ]
        .join(" ")
    }
}
