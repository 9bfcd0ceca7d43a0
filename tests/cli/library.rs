//! The library's `Search`, beside the command and beside plain loops.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::mpsc;

use zgrep::{CancelToken, Case, Hit, Records, Search, SearchError, Syntax};

use crate::support::{Sandbox, gzip, lines_at, random_string};

fn all(search: Search) -> Vec<Hit> {
    search.hits().unwrap().collect::<Result<_, _>>().unwrap()
}

fn texts(search: Search) -> Vec<String> {
    all(search).iter().map(|hit| String::from_utf8_lossy(hit.text()).into()).collect()
}

#[test]
fn the_hits_are_those_of_the_command_in_plain_and_compressed_files() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let text = random_string(&mut rng, "aabbcc \n", 300_000..300_001);
    sandbox.write("tree/a.txt", &text);
    sandbox.write("tree/b.gz", gzip(&text));
    let tree = sandbox.path("tree");
    let printed = sandbox.zgrep(&["-rnbE", "ab+c{2}", tree.to_str().unwrap()], "");
    for threads in [1, 3] {
        let hits = all(Search::new().pattern("ab+c{2}").path(&tree).threads(threads));
        let row = |hit: &Hit| {
            let (path, text) = (hit.path().display(), str::from_utf8(hit.text()).unwrap());
            format!("{path}:{}:{}:{text}\n", hit.line_number(), hit.offset())
        };
        assert!(hits.len() > 1000);
        assert_eq!(hits.iter().map(row).collect::<String>(), printed.text());
    }
}

#[test]
fn spans_are_where_a_plain_loop_finds_the_string() {
    let text = random_string(&mut fastrand::Rng::with_seed(2), "aab\n", 5000..5001);
    let search = Search::new().pattern("ab").syntax(Syntax::Fixed);
    let hits = all(search.reader("text", io::Cursor::new(gzip(&text))));
    let spans = |line: &str| line.match_indices("ab").map(|(at, _)| at..at + 2).collect::<Vec<_>>();
    let expected = lines_at(&text).filter(|(_, line)| line.contains("ab"));
    let expected: Vec<_> = expected.map(|(at, line)| (at as u64, spans(line))).collect();
    let found: Vec<_> = hits.iter().map(|hit| (hit.offset(), hit.spans().to_vec())).collect();
    assert_eq!(found, expected);
}

#[test]
fn each_option_changes_the_hits() {
    let search =
        |pattern| Search::new().pattern(pattern).reader("-", &b"Disk full\ndisks\n\na+\n"[..]);
    assert_eq!(texts(search("disk")), ["disks"]);
    assert_eq!(texts(search("disk").case(Case::Smart)), ["Disk full", "disks"]);
    assert_eq!(texts(search("Disk").case(Case::Smart)), ["Disk full"]);
    assert_eq!(texts(search("DISK").case(Case::Insensitive).whole_words(true)), ["Disk full"]);
    assert_eq!(texts(search("isk").invert(true)), ["", "a+"]);
    assert_eq!(texts(search("k+").syntax(Syntax::Basic).pattern("a+")), ["a+"]);
    assert_eq!(texts(search(r"k(?= )").syntax(Syntax::Perl)), ["Disk full"]);
    assert_eq!(texts(search("full").records(Records::Paragraphs)), ["Disk full\ndisks\n"]);
}

#[test]
fn an_input_that_fails_takes_its_place_among_the_hits() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "hit\n");
    let search = Search::new().pattern("hit").path(sandbox.path("missing")).path(sandbox.path("a"));
    let items: Vec<_> = search.hits().unwrap().collect();
    let [Err(SearchError::Input { path, source }), Ok(hit)] = &items[..] else {
        panic!("{items:?}")
    };
    assert_eq!((path, source.kind()), (&sandbox.path("missing"), io::ErrorKind::NotFound));
    assert_eq!(hit.text(), b"hit");
    assert!(matches!(Search::new().pattern("(").path("a").hits(), Err(SearchError::Pattern(_))));
    assert!(matches!(Search::new().pattern("a").hits(), Err(SearchError::NoInput)));
}

/// Lines without end. It says when it is first read, and its channel closes when it is dropped.
struct Endless(mpsc::Sender<()>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let _ = self.0.send(());
        buffer.iter_mut().zip(b"line\n".iter().cycle()).for_each(|(to, &byte)| *to = byte);
        Ok(buffer.len())
    }
}

#[test]
fn another_thread_can_cancel_a_search_that_finds_nothing() {
    let ((sender, reads), token) = (mpsc::channel(), CancelToken::new());
    let search = Search::new().pattern("absent").reader("-", Endless(sender)).cancel_token(&token);
    let searching = std::thread::spawn(|| search.for_each(|_| ControlFlow::Continue(())));
    reads.recv().unwrap();
    token.cancel();
    assert!(matches!(searching.join().unwrap(), Err(SearchError::Cancelled)));
}

#[test]
fn dropping_the_iterator_ends_the_search() {
    for pattern in ["line", "absent"] {
        let (sender, reads) = mpsc::channel();
        let hits = Search::new().pattern(pattern).reader("-", Endless(sender)).hits().unwrap();
        reads.recv().unwrap();
        drop(hits);
        // This ends only once the search has dropped its reader.
        reads.iter().for_each(drop);
    }
}

#[test]
fn an_index_is_kept_where_it_is_asked_for() {
    let sandbox = Sandbox::new();
    let text = random_string(&mut fastrand::Rng::with_seed(3), "abcdefg \n", 200_000..200_001);
    sandbox.write("log.gz", gzip(text + "\nthe needle\n"));
    for _ in 0..2 {
        let search = Search::new().pattern("needle").path(sandbox.path("log.gz"));
        assert_eq!(texts(search.index_in(sandbox.path("cache"))), ["the needle"]);
    }
    assert!(sandbox.path("cache").read_dir().unwrap().next().is_some());
}

#[test]
fn a_merge_gives_the_same_hits_in_the_order_of_their_times() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut log = || {
        let entry = |nth| {
            let filler = "ab ".repeat(if nth == 7 { 50_000 } else { rng.usize(..20) });
            format!("2026-03-02 10:{:02}:{:02} n={nth} {filler}\n", rng.u8(..60), rng.u8(..60))
        };
        let entries: String = (0..3000).map(entry).collect();
        format!("a banner\n{entries}")
    };
    let logs = [log(), log()];
    let search = || {
        let search = Search::new().pattern("a").field("n").timezone("+01:00");
        let [one, other] = logs.clone().map(std::io::Cursor::new);
        search.reader("one", one).reader("other", other)
    };
    let hits = |search: Search| search.hits().unwrap().map(Result::unwrap).collect::<Vec<_>>();
    let shown = |hits: &[zgrep::Hit]| hits.iter().map(|it| format!("{it:?}")).collect::<Vec<_>>();
    let mut expected = hits(search().times(true));
    expected.sort_by_key(zgrep::Hit::time);
    let nine_o_clock = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_772_442_000);
    assert_eq!(expected[1].time(), None);
    assert!(expected[2].time().unwrap().duration_since(nine_o_clock).unwrap().as_secs() < 10);
    assert!(shown(&hits(search().merge(true))) == shown(&expected));
    assert_eq!(shown(&hits(search().merge(true).last(3))), shown(&expected[expected.len() - 3..]));
}

#[test]
fn timestamps_can_be_described() {
    let seconds = |search: Search, text: &'static str| {
        let hit = search.times(true).reader("log", text.as_bytes()).hits()?.next().unwrap()?;
        Ok(hit.time().unwrap().duration_since(std::time::UNIX_EPOCH).unwrap().as_secs())
    };
    let (utc, ambiguous) = (|| Search::new().timezone("UTC"), "02/01/1970 00:00:05 paid\n");
    assert!(matches!(seconds(utc(), ambiguous), Err(SearchError::Input { .. })));
    assert_eq!(seconds(utc().time_format("%d/%m/%Y %H:%M:%S"), ambiguous).unwrap(), 86_405);
    let two_times = "{\"time\":1772442000,\"sent\":1772442007}\n";
    assert_eq!(seconds(utc().time_field("sent"), two_times).unwrap(), 1_772_442_007);
    for malformed in [utc().time_format("%"), utc().timezone("Nowhere")] {
        assert!(matches!(seconds(malformed, two_times), Err(SearchError::Time(_))));
    }
}

#[test]
fn only_the_last_hits_of_each_input_are_kept() {
    let search = || Search::new().pattern("a").reader("1", &b"a1\na2\nb\na3\n"[..]);
    assert_eq!(texts(search().reader("2", &b"a4\n"[..]).last(2)), ["a2", "a3", "a4"]);
    assert!(texts(search().last(0)).is_empty());
}
