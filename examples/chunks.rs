//! Feeds standard input to an engine in small chunks, and prints where each pattern occurs.
//!
//!     cargo run --example chunks -- timeout disk < examples/data/app.log

use std::error::Error;
use std::io::{self, Read};

use zgrep::{Engine, Match, Searcher};

fn main() -> Result<(), Box<dyn Error>> {
    let patterns: Vec<String> = std::env::args().skip(1).collect();
    let print = |found: Match| println!("{}: {}", found.start, patterns[found.pattern]);
    let mut stream = Searcher::new(Engine::Auto, &patterns)?.stream();
    // Any size will do: the stream carries a partial match from one chunk to the next.
    let mut chunk = [0; 16];
    while let len @ 1.. = io::stdin().read(&mut chunk)? {
        stream.feed(&chunk[..len], print);
    }
    stream.finish(print);
    Ok(())
}
