//! One search, and how each tool is asked for it.

const ZGREP: &str = concat!("'", env!("CARGO_BIN_EXE_zgrep"), "'");
const ZG: &str = concat!("'", env!("CARGO_BIN_EXE_zg"), "'");

pub struct Workload {
    /// Its group, a slash, and its own name.
    pub name: &'static str,
    /// Shell words, as GNU grep takes them, or as ripgrep does if the workload `is_for_zg`.
    pub flags: &'static str,
    pub input: &'static str,
    /// For a question that no grep answers: the programs that do, each with its whole command.
    pub own_peers: &'static [(&'static str, &'static str)],
}

#[derive(Clone)]
pub struct Peer {
    pub name: &'static str,
    pub command: String,
}

impl Workload {
    /// Whether it searches FASTA or FASTQ, for which the usual peer is seqkit.
    pub fn is_for_sequences(&self) -> bool {
        self.name.starts_with("sequences")
    }

    /// Whether the peers may print files in any order.
    pub fn has_many_files(&self) -> bool {
        self.name.contains("tree/") || self.input.contains('*')
    }

    /// Whether `zg` races ripgrep alone, each with its defaults.
    fn is_for_zg(&self) -> bool {
        self.name.ends_with("/zg")
    }

    /// In the groups `engine` and `worst`, a workload is named after the method that it forces.
    pub fn our_command(&self) -> String {
        let (group, own_name) = self.name.split_once('/').unwrap_or_default();
        let method = own_name.trim_end_matches("-set");
        let program = match group {
            _ if self.is_for_zg() => ZG.to_owned(),
            "engine" => format!("{ZGREP} --engine {method}"),
            "worst" => format!("env ZGREP_STRATEGY={method} {ZGREP}"),
            "index-packed" | "index-tree" => format!("{ZGREP} --index"),
            _ => ZGREP.to_owned(),
        };
        self.command(&program, self.flags)
    }

    fn command(&self, program: &str, flags: &str) -> String {
        match self.name.starts_with("pipe/") {
            true => format!("cat {} | {program} {flags}", self.input),
            false => format!("exec {program} {flags} {}", self.input),
        }
    }

    /// The first is the reference for the answer.
    pub fn peers(&self) -> Vec<Peer> {
        let peer =
            |name, program: &str, flags: &str| Peer { name, command: self.command(program, flags) };
        if !self.own_peers.is_empty() {
            let peers = self.own_peers.iter();
            return peers.map(|&(name, command)| Peer { name, command: command.into() }).collect();
        }
        if self.is_for_zg() {
            return vec![peer("rg", "rg", self.flags)];
        }
        if self.is_for_sequences() {
            return vec![peer("seqkit", "seqkit", &self.for_seqkit())];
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
        let mut peers = vec![
            peer("grep", grep, self.flags),
            peer("rg", &format!("{rg} {unzip}"), rg_flags),
            peer("ugrep", &format!("ugrep {unzip}"), self.flags),
        ];
        // Ripgrep's own engine is often quicker than its PCRE2, where it takes the pattern.
        peers.extend(rg_flags.strip_prefix("-P ").map(|flags| peer("rg", rg, flags)));
        peers.extend(decoder.filter(|_| !self.has_many_files()).map(|name| Peer {
            name,
            command: format!("{name} -dc {} | {rg} {rg_flags}", self.input),
        }));
        peers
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
