//! Searches files and directories, compressed or not, and prints each matching line.
//!
//!     cargo run --example search -- 'timeout after \d+s' examples/data

use std::process::ExitCode;

use zgrep::{Case, Search, SearchError};

fn main() -> Result<ExitCode, SearchError> {
    let mut words = std::env::args().skip(1);
    let search = Search::new().pattern(words.next().unwrap_or_default()).case(Case::Smart);
    let mut status = ExitCode::SUCCESS;
    for hit in words.fold(search, Search::path).hits()? {
        match hit {
            Ok(hit) => {
                let (path, text) = (hit.path().display(), String::from_utf8_lossy(hit.text()));
                println!("{path}:{}:{text}", hit.line_number());
            }
            // One input has failed, and the others are still searched.
            Err(error) => {
                eprintln!("{error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}
