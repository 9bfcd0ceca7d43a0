//! Each engine beside `memchr::memmem`, on ordinary text and on the inputs that are worst for some.

use divan::Bencher;
use divan::counter::BytesCount;
use zgrep::{Engine, Searcher};

const TEXT_LEN: usize = 1 << 20;
const CASES: [&str; 6] = ["rare", "frequent", "dna", "run-absent", "run-periodic", "run-overlap"];

fn main() {
    divan::main();
}

/// A case's pattern and text.
fn input(case: &str) -> (Vec<u8>, Vec<u8>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut drawn_from = |pieces: &[&str]| -> Vec<u8> {
        let pieces = std::iter::repeat_with(|| pieces[rng.usize(..pieces.len())]);
        pieces.flat_map(str::bytes).take(TEXT_LEN).collect()
    };
    let words: Vec<&str> = include_str!("../LICENSE").split_inclusive([' ', '\n']).collect();
    let run = |len| vec![b'a'; len];
    match case {
        "rare" => (b"Sherlock".to_vec(), drawn_from(&words)),
        "frequent" => (b"the".to_vec(), drawn_from(&words)),
        "dna" => (b"GATTACAGATTACA".to_vec(), drawn_from(&["A", "C", "G", "T"])),
        // Every position matches all but one byte.
        "run-absent" => ([run(50), b"b".to_vec(), run(50)].concat(), run(TEXT_LEN)),
        // Every byte of the pattern is common, and every other position nearly matches.
        "run-periodic" => ([b"ab".repeat(50), b"ba".to_vec()].concat(), b"ab".repeat(TEXT_LEN / 2)),
        // An occurrence ends at every byte.
        _ => (run(100), run(TEXT_LEN)),
    }
}

fn measure(bencher: Bencher, case: &str, engine: Engine) {
    let (pattern, text) = input(case);
    let searcher = Searcher::new(engine, [&pattern]).unwrap();
    assert_eq!(searcher.find_all(&text).len(), memchr::memmem::find_iter(&text, &pattern).count());
    bencher.counter(BytesCount::of_slice(&text)).bench(|| searcher.find_all(&text).len());
}

macro_rules! engines {
    ($($name:ident: $engine:ident),*) => {$(
        #[divan::bench(args = CASES, max_time = 1)]
        fn $name(bencher: Bencher, case: &str) {
            measure(bencher, case, Engine::$engine);
        }
    )*};
}

engines!(naive: Naive, kmp: Kmp, z: Z, rabin_karp: RabinKarp, boyer_moore: BoyerMoore, aho_corasick: AhoCorasick);

#[divan::bench(args = CASES, max_time = 1)]
fn memmem(bencher: Bencher, case: &str) {
    let (pattern, text) = input(case);
    let finder = memchr::memmem::Finder::new(&pattern);
    let find_all = || finder.find_iter(&text).collect::<Vec<_>>().len();
    bencher.counter(BytesCount::of_slice(&text)).bench(find_all);
}
