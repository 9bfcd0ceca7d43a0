//! What the flags about time ask for.

use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Result, anyhow, ensure};

use crate::cli::flags::TimeArgs;
use crate::select::TimeQuestion;
use crate::time::{LayoutOverrides, TimeRange, format_time, parse_time, system_zone};

impl TimeArgs {
    pub fn overrides(&self) -> LayoutOverrides {
        LayoutOverrides {
            format: self.time_format.clone().map(Arc::new),
            field: self.time_field.clone(),
        }
    }

    pub fn has_range(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    pub fn question(&self) -> Result<TimeQuestion> {
        let (user_zone, now) = (system_zone().map_err(anyhow::Error::msg)?, SystemTime::now());
        let parse = |flag: &str, text: &Option<String>, default| match text {
            Some(text) => parse_time(text, &user_zone, now)
                .map_err(|cause| anyhow!("invalid value '{text}' for {flag}: {cause}")),
            None => Ok(default),
        };
        let since = parse("--since", &self.since, TimeRange::ALL.since)?;
        let until = parse("--until", &self.until, TimeRange::ALL.until)?;
        ensure!(
            since < until || self.since.is_none() || self.until.is_none(),
            "the range of time is empty: --until ({}) must be later than --since ({})",
            format_time(until, &user_zone),
            format_time(since, &user_zone),
        );
        Ok(TimeQuestion {
            range: self.has_range().then_some(TimeRange { since, until }),
            overrides: self.overrides(),
            log_zone: self.timezone.clone().unwrap_or_else(|| user_zone.clone()),
            user_zone,
        })
    }
}
