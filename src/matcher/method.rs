//! How patterns are searched for. The first three fields never change an answer.

use std::str::FromStr;

use anyhow::{Error, Result, bail};

use super::rules::Rules;
use crate::engine::Engine;
use crate::frame::LineEnds;
use crate::simd::Width;

#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub engine: Engine,
    /// `None` runs the bare algorithms.
    pub width: Option<Width>,
    /// The strategy for every regular expression that it applies to; `None` lets the text decide.
    pub strategy: Option<StrategyName>,
    pub sizes: Sizes,
    pub rules: Rules,
    pub ends: LineEnds,
    /// Whether `$` also matches before the CR of a CRLF.
    pub crlf: bool,
    pub overlapping: bool,
    /// Whether the output shows empty matches, so that each must be found.
    pub lists_empty_matches: bool,
    /// Whether the text of groups will be asked for.
    pub captures: bool,
}

/// The quickest means of finding lines of UTF-8 text that end in a newline.
impl Default for Method {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            width: Some(Width::widest()),
            strategy: None,
            sizes: Sizes::default(),
            rules: Rules::default(),
            ends: LineEnds::Newline,
            crlf: false,
            overlapping: false,
            lists_empty_matches: false,
            captures: false,
        }
    }
}

/// The bytes that a regular expression may take, where the user has set them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sizes {
    pub compiled: Option<u64>,
    /// For the states of each DFA.
    pub dfa: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StrategyName {
    Strings,
    Places,
    Bits,
    Dfa,
}

impl FromStr for StrategyName {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "strings" => Self::Strings,
            "places" => Self::Places,
            "bits" => Self::Bits,
            "dfa" => Self::Dfa,
            _ => bail!("the strategies are auto, strings, places, bits and dfa"),
        })
    }
}
