//! Races the binary against the greps on `PATH`, and prints Markdown tables of the times, on all
//! cores and on one.

mod chart;
mod corpus;
mod timing;
mod workload;
mod workloads;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;

use self::timing::{Row, Times};
use self::workloads::WORKLOADS;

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
    println!("| Workload | Fastest peer | zgrep | Ratio | On one core: peer | zgrep | Ratio |");
    println!("|---{}|", "|--:".repeat(6));
    let mut rows = Vec::new();
    for workload in WORKLOADS.iter().filter(|workload| workload.name.starts_with(&options.only)) {
        corpus::prepare(&options.corpus, workload)?;
        let row = timing::race(workload, &options.corpus, options.rounds).context(workload.name)?;
        println!("| {} | {} | {} |", row.name, cells(&row.all_cores), cells(&row.one_core));
        rows.push(row);
    }
    anyhow::ensure!(!rows.is_empty(), "no workload starts with '{}'", options.only);

    println!("\n| Group | Mean ratio | Lowest | On one core: mean | Lowest |");
    println!("|---{}|", "|--:".repeat(4));
    let groups: Vec<&[Row]> = rows.chunk_by(|a, b| a.group() == b.group()).collect();
    for group in &groups {
        let all_cores = mean_and_lowest(group.iter().map(|row| row.all_cores.ratio()).collect());
        let one_core = mean_and_lowest(group.iter().map(|row| row.one_core.ratio()).collect());
        println!("| {} | {all_cores} | {one_core} |", group[0].group());
    }
    if let Some(path) = options.chart {
        std::fs::write(&path, chart::draw(&groups)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}

fn cells(times: &Times) -> String {
    let milliseconds = |seconds: f64| format!("{:.*}", usize::from(seconds < 0.01), seconds * 1e3);
    let (peer, theirs) = &times.peers[0];
    let (theirs, ours) = (milliseconds(*theirs), milliseconds(times.ours));
    format!("{} {theirs} | {ours} | **{:.2}**", peer.name, times.ratio())
}

/// The mean is geometric.
fn mean_and_lowest(ratios: Vec<f64>) -> String {
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    format!("{mean:.2} | {:.2}", ratios.into_iter().fold(f64::INFINITY, f64::min))
}
