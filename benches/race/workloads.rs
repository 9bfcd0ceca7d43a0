//! The searches of the race, by group.

use crate::workload::Workload;

const fn search(name: &'static str, flags: &'static str, input: &'static str) -> Workload {
    Workload { name, flags, input, own_peers: &[] }
}

const fn question(
    name: &'static str,
    flags: &'static str,
    input: &'static str,
    own_peers: &'static [(&'static str, &'static str)],
) -> Workload {
    Workload { name, flags, input, own_peers }
}

pub const WORKLOADS: &[Workload] = &[
    search("literal/rare-word", "-F -n Sherlock", "english.txt"),
    search("literal/absent-phrase", "-F -c 'the state of the nation is'", "english.txt"),
    search("literal/common-count", "-F -c the", "english.txt"),
    search("literal/every-line", "-F -c ''", "english.txt"),
    search("literal/common-print", "-F -n return", "code.c"),
    search("literal/identifier", "-F -n spin_lock_irqsave", "code.c"),
    search("literal/offsets", "-F -ob kmalloc", "code.c"),
    search("literal/ignore-case", "-F -ic 'out of memory'", "code.c"),
    search("literal/cyrillic-case", "-F -ic 'добрый вечер'", "russian.txt"),
    search("literal/word", "-F -wc err", "code.c"),
    search("literal/invert", "-F -vc INFO", "app.log"),
    search("literal/context", "-F -C2 status=502", "app.log"),
    search("literal/dna-8", "-F -c GCTGGTGG", "dna.fa"),
    search("literal/dna-32", "-F -c GGCGTAAACGCCTTATCCGGCCTACAAAAATG", "dna.fa"),
    search("literal/worst-case", "-F -c -f nearly-a-run", "runs.txt"),
    search("engine/naive", "-F -c Sherlock", "english.txt"),
    search("engine/z", "-F -c Sherlock", "english.txt"),
    search("engine/boyer-moore", "-F -c Sherlock", "english.txt"),
    search("engine/rabin-karp", "-F -c Sherlock", "english.txt"),
    search("engine/rabin-karp-set", "-F -c -f words-1000", "english.txt"),
    search("pipe/stdin", "-F -c ERROR", "app.log"),
    search("pipe/one-line", "-F -ob GGCGTAAACGCCTTATCCGGCCTACAAAAATG", "one-line.dna"),
    search("many/10", "-F -c -f words-10", "english.txt"),
    search("many/1000", "-F -c -f words-1000", "english.txt"),
    search("many/100000", "-F -c -f ids-100000", "app.log"),
    search("many/whole-words", "-F -wc -f words-100000", "english.txt"),
    search("many/cyrillic-case", "-E -ic 'студент|профессор|экзамен|учитель'", "russian.txt"),
    search("many/rules", "-E -c -f rules-100", "code.c"),
    search("many/unescaped-dots", "-E -c -f hosts-5000", "app.log"),
    search("regex/alternation", "-E -c 'status=(500|502|504)'", "app.log"),
    search("regex/inner-literal", r"-E -c '[a-z_]+_unlock\(&'", "code.c"),
    search("regex/no-literal", "-E -c '[0-9]{4}[a-z]{2} '", "app.log"),
    search("regex/common-prefix", "-E -c 'took=[0-9]{4,}ms'", "app.log"),
    search("regex/two-words", "-E -c 'INFO.*checkout/77'", "app.log"),
    search("regex/near", "-E -c 'land.{5,30}water|water.{5,30}land'", "english.txt"),
    search("regex/suffix", r"-E -c '[a-z]+ness\b'", "english.txt"),
    search("regex/empty-lines", "-E -c '^$'", "code.c"),
    search("regex/wide-lines", "-E -c '.{81}'", "code.c"),
    search("regex/cyrillic-words", r"-E -c '\w{8} \w{8} \w{8}'", "russian.txt"),
    search("extract/address", r"-E -o '([0-9]{1,3}\.){3}[0-9]{1,3}'", "app.log"),
    search("extract/time", "-E -o '[0-9]{2}:[0-9]{2}:00'", "app.log"),
    search("extract/field", "-E -o 'took=[0-9]+'", "app.log"),
    search("extract/url", "-E -o 'https?://[^ ]+'", "code.c"),
    search("extract/strings", r#"-E -o '"[^"]+"'"#, "code.c"),
    search("extract/names", "-E -o '[A-Z][a-z]{6,}'", "english.txt"),
    search("extract/cyrillic-words", r"-E -o '\w+'", "russian.txt"),
    search("perl/digits", r"-P -c '\d{9,}'", "code.c"),
    search("perl/keep", r"-P -o 'req=\K\w+'", "app.log"),
    search("perl/look-behind", r"-P -o '(?<=basket/)\d+'", "app.log"),
    search("perl/look-ahead", r"-P -c 'status=(?!200)\d+'", "app.log"),
    search("perl/repeated", r"-P -o '([0-9a-f])\1(?=[0-9a-f]* GET)'", "app.log"),
    search("perl/lazy", r"-P -o '/\*.*?\*/'", "code.c"),
    // The required string is everywhere, and verifying it runs to the end of a long line.
    search("worst/strings", "-E -c 'aaa[a-z]*[0-9]'", "runs.txt"),
    // Every position passes the filter.
    search("worst/places", "-E -c '[ab]{30}[a-z]*[0-9]'", "runs.txt"),
    // The loop needs a turn for every two or three characters.
    search("worst/bits", "-E -c '(aa|aaa)+[0-9]'", "runs.txt"),
    // The full DFA has two million states.
    search("worst/dfa", "-E -c '[AC][ACGT]{20}[NY]'", "short.fa"),
    search("tree/literal", "-r -F -n PM_RESUME", "tree"),
    search("tree/names", "-r -F -li copyright", "tree"),
    search("tree/zg", "PM_RESUME", "repository"),
    search("compressed/gzip-log", "-F -c ERROR", "app.log.gz"),
    search("compressed/gzip-code", "-F -n spin_lock_irqsave", "code.c.gz"),
    search("compressed/bgzf", "-F -c GCTGGTGG", "reads.fq.gz"),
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
    question(
        "index-packed/range",
        "--since 2026-01-01T03:17Z --until 2026-01-01T03:22Z -e ''",
        "app.log.gz",
        &[("igzip", "igzip -dc app.log.gz | rg '^2026-01-01T03:(1[7-9]|2[01]):'")],
    ),
    search("index-tree/literal", "-r -F -n PM_RESUME", "tree"),
    search("index-tree/regex", r"-r -E -n '[a-z]+_unlock_bh\(&sk'", "tree"),
    search("sequences/reads", "--sequences -c GGCGTAAACGCCTTATCCGG", "reads.fq"),
    search("sequences/reads-20", "--sequences -c -f motifs-20", "reads.fq"),
    search("sequences/reads-iupac", "--sequences --iupac -c GTGYCAGCMGCCGCGGTAA", "reads.fq"),
    search(
        "sequences/reads-strands",
        "--sequences --both-strands --overlapping -o GCTGGTGG",
        "reads.fq",
    ),
    search("sequences/genome", "--sequences --overlapping -o GCTGGTGG", "dna.fa"),
    search("sequences/genome-20", "--sequences -c -f motifs-20", "dna.fa"),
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
    // The two differ in which of several overlapping matches they list, but not in the reads.
    question(
        "sequences/reads-edits",
        "--sequences --both-strands --fuzzy 3 -c GGCGTAAACGCCTTATCCGGCCTAC",
        "reads.fq",
        &[(
            "sassy",
            "sassy filter -a dna -k 3 -p GGCGTAAACGCCTTATCCGGCCTAC reads.fq | grep -c ^@read",
        )],
    ),
    search("sequences-packed/reads", "--sequences -c GGCGTAAACGCCTTATCCGG", "reads.fq.gz"),
    search("sequences-packed/reads-20", "--sequences -c -f motifs-20", "reads.fq.gz"),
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
    question(
        "time/range",
        "--since 2026-01-01T03:17Z --until 2026-01-01T03:43Z -e ''",
        "access.log",
        &[("rg", "rg '01/Jan/2026:03:(1[7-9]|[23][0-9]|4[0-2]):' access.log")],
    ),
    question(
        "time/errors",
        "--since 2026-01-01T03:17Z --until 2026-01-01T09:43Z ERROR",
        "app.log",
        &[(
            "rg",
            r#"rg ERROR app.log | mawk '$1 >= "2026-01-01T03:17" && $1 < "2026-01-01T09:43"'"#,
        )],
    ),
    question(
        "time/merge",
        "-h --merge ERROR",
        "rotated/*.gz",
        &[("ugrep", "ugrep -zh --sort ERROR rotated/*.gz | LC_ALL=C sort -s -k1,1")],
    ),
    question(
        "time/last",
        "--last 10 status=502",
        "app.log",
        &[("rg", "tac app.log | rg -m10 status=502 | tac")],
    ),
    question(
        "fields/json-equal",
        "-c --where level=ERROR",
        "events.jsonl",
        &[
            (
                "duckdb",
                r#"duckdb -noheader -list -c "select count(*) from read_ndjson('events.jsonl', columns={level: 'varchar'}) where level = 'ERROR'""#,
            ),
            ("jq", r#"rg ERROR events.jsonl | jq -c 'select(.level == "ERROR")' | wc -l"#),
        ],
    ),
    question(
        "fields/json-nested",
        "--where 'http.status>=400' --count-by http.status",
        "events.jsonl",
        &[(
            "duckdb",
            r#"duckdb -noheader -list -separator "$(printf '\t')" -c "select count(*) n, http.status s from read_ndjson('events.jsonl', columns={http: 'struct(status int)'}) where s >= 400 group by s order by n desc, s""#,
        )],
    ),
    question(
        "fields/csv-count",
        "--where 'took>=500' --count-by host",
        "events.csv",
        &[(
            "duckdb",
            r#"duckdb -noheader -list -separator "$(printf '\t')" -c "select count(*) n, host from 'events.csv' where took >= 500 group by host order by n desc, host""#,
        )],
    ),
    question(
        "fields/pairs",
        "-c --where 'took>=500ms'",
        "app.log",
        &[("mawk", "mawk '{ n += substr($9, 6) + 0 >= 500 } END { print n }' app.log")],
    ),
    question(
        "fields/long-list",
        "-c --where 'req in @ids-100000'",
        "app.log",
        &[(
            "mawk",
            r#"mawk 'NR == FNR { ids["req=" $0]; next } $5 in ids { n++ } END { print n }' ids-100000 app.log"#,
        )],
    ),
    question(
        "fields/top-paths",
        "--count-by path --top 5",
        "access.log",
        &[
            (
                "mawk",
                r#"mawk '{ n[$7]++ } END { for (p in n) print n[p] "\t" p }' access.log | sort -k1,1nr -k2 | head -5"#,
            ),
            (
                "duckdb",
                r#"duckdb -noheader -list -separator "$(printf '\t')" -c "select count(*) n, split_part(column5, ' ', 2) p from read_csv('access.log', delim=' ', header=false, all_varchar=true) group by p order by n desc, p limit 5""#,
            ),
        ],
    ),
    search("start-up/small-file", "-F -c the", "tree/README"),
    search("start-up/zg", "-c the", "tree/README"),
];
