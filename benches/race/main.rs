//! Races the binary against the greps on `PATH`, and prints a Markdown table of the times.

mod chart;
mod corpus;
mod timing;
mod workloads;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;

use self::timing::Row;
use self::workloads::{PEERS, WORKLOADS};

#[derive(Parser)]
#[command(bin_name = "cargo bench --bench race --")]
struct Options {
    /// Where the inputs are kept; those that are missing are made
    #[arg(long, default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/corpus"))]
    corpus: PathBuf,
    /// Run only the workloads whose names start with this
    #[arg(long, default_value = "")]
    only: String,
    /// How often each tool runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Draw the ratios into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Cargo passes this to every benchmark.
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

fn main() -> Result<()> {
    let options = Options::parse();
    println!("| Workload | {} | zgrep | Ratio | `-j1` | Ratio |", PEERS.join(" | "));
    println!("|---{}|", "|--:".repeat(PEERS.len() + 4));
    let mut rows = Vec::new();
    for workload in WORKLOADS.iter().filter(|workload| workload.name.starts_with(&options.only)) {
        corpus::prepare(&options.corpus, workload)?;
        let row = timing::race(workload, &options.corpus, options.rounds).context(workload.name)?;
        print_row(&row);
        rows.push(row);
    }
    anyhow::ensure!(!rows.is_empty(), "no workload starts with '{}'", options.only);

    println!("\n| Group | Mean ratio | Lowest | Mean with `-j1` |\n|---|--:|--:|--:|");
    let group_of = |row: &Row| row.name.split('/').next().unwrap_or_default();
    for group in rows.chunk_by(|a, b| group_of(a) == group_of(b)) {
        let mean = |ratio: fn(&Row) -> f64| {
            group.iter().map(ratio).product::<f64>().powf(1.0 / group.len() as f64)
        };
        let lowest = group.iter().map(Row::ratio).fold(f64::INFINITY, f64::min);
        let (name, all, alone) =
            (group_of(&group[0]), mean(Row::ratio), mean(Row::one_thread_ratio));
        println!("| {name} | {all:.2} | {lowest:.2} | {alone:.2} |");
    }
    if let Some(path) = options.chart {
        std::fs::write(&path, chart::draw(&rows)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}

fn print_row(row: &Row) {
    let milliseconds = |seconds: f64| format!("{:.*}", usize::from(seconds < 0.01), seconds * 1e3);
    let peers = row.peers.map(|outcome| outcome.map_or_else(str::to_owned, milliseconds));
    println!(
        "| {} | {} | {} | **{:.2}** | {} | {:.2} |",
        row.name,
        peers.join(" | "),
        milliseconds(row.ours),
        row.ratio(),
        milliseconds(row.one_thread),
        row.one_thread_ratio(),
    );
}
