//! `lines`, `tables` and `conditions` have named cases, and `properties` compares with other parsers.

mod conditions;
mod lines;
mod properties;
mod tables;

use anyhow::Result;

use super::fuzz::answer;
use super::{InputFormat, Wording, row};
use crate::simd::Width;

fn wording(tests: &[&str], printed: &str) -> Wording {
    let tests = tests.iter().map(|test| test.as_bytes().to_vec()).collect();
    let printed = printed.split(',').map(|name| name.as_bytes().to_vec()).collect();
    Wording { tests, printed, format: InputFormat::Auto }
}

/// The rows of the answer, with `|` between values and a space between rows.
fn try_ask(text: &str, tests: &[&str], printed: &str) -> Result<String> {
    let rows = answer(&wording(tests, printed), false, Width::widest(), text.as_bytes())?;
    let rows = Vec::from_iter(rows.iter().map(|it| row::printed(it)));
    Ok(String::from_utf8_lossy(&rows.join(&b' ')).replace('\t', "|"))
}

#[track_caller]
fn ask(text: &str, tests: &[&str], printed: &str) -> String {
    try_ask(text, tests, printed).unwrap()
}

#[track_caller]
fn error(text: &str, tests: &[&str], printed: &str) -> String {
    format!("{:#}", try_ask(text, tests, printed).unwrap_err())
}
