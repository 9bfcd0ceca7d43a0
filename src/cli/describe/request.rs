//! What every part of a description is made from.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::cli::dialect::{Conventions, Dialect};
use crate::cli::flags::{Args, PatternNeed};
use crate::cli::report::Report;
use crate::output::{Messages, Style};
use crate::search::{Delivery, Tuning};
use crate::select::TimeQuestion;
use crate::simd::Width;

pub struct Request<'a> {
    pub args: &'a Args,
    pub dialect: &'a dyn Dialect,
    pub messages: &'a Messages,
    pub operands: Vec<PathBuf>,
    pub report: Report,
    pub conventions: Conventions,
    pub style: Style,
    pub tuning: Tuning,
    /// `None` unless a flag goes by times, since it takes zone data to make.
    pub time: Option<TimeQuestion>,
}

impl<'a> Request<'a> {
    pub fn new(
        args: &'a Args,
        dialect: &'a dyn Dialect,
        named: Vec<PathBuf>,
        messages: &'a Messages,
    ) -> Result<Self> {
        let (operands, report, usual) =
            (dialect.operands(named)?, Report::of(args), Tuning::default());
        Ok(Self {
            conventions: dialect.conventions(&operands, report),
            style: dialect.style(&operands, messages)?,
            tuning: Tuning {
                chunk_size: args.speed.chunk_size.unwrap_or(usual.chunk_size),
                max_line_size: args.reading.max_line_size.unwrap_or(usual.max_line_size),
                threads: args.speed.threads.filter(|&threads| threads > 0),
                vectors: (!args.speed.no_simd).then(vector_width).transpose()?,
            },
            time: wants_times(args).then(|| args.time.question()).transpose()?,
            args,
            dialect,
            messages,
            operands,
            report,
        })
    }

    pub fn delivery(&self) -> Delivery {
        let output = &self.args.output;
        match (output.line_buffered || self.style.is_terminal) && !output.block_buffered {
            true => Delivery::AtOnce,
            false => Delivery::InBlocks,
        }
    }

    /// Whether a flag asks about times or fields. Those are the ones that need no pattern.
    pub fn asks_about_logs(&self) -> bool {
        self.args.given.iter().any(|flag| flag.pattern == PatternNeed::Optional)
    }

    /// Whether a line on standard error is to give the engine and the figures of the search.
    pub fn shows_engine_stats(&self) -> bool {
        self.args.speed.stats || self.args.about.debug
    }
}

fn wants_times(args: &Args) -> bool {
    args.fields.wording().is_some_and(|it| it.names_time())
        || args.time.has_range()
        || args.time.histogram.is_some()
        || args.order.merge
}

/// The widest vectors that the CPU has, unless `ZGREP_VECTOR` names others.
fn vector_width() -> Result<Width> {
    let Some(name) = env::var_os("ZGREP_VECTOR").filter(|name| !name.is_empty()) else {
        return Ok(Width::widest());
    };
    Width::available().find(|width| name == width.name()).with_context(|| {
        let names: Vec<_> = Width::available().map(Width::name).collect();
        format!("ZGREP_VECTOR is '{}', but this CPU has {}", name.display(), names.join(", "))
    })
}
