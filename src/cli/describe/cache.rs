//! The cache of indexes, as the flags and the environment set it up.

use std::env;

use anyhow::{Result, anyhow};

use crate::cli::flags::{IndexAction, IndexArgs};
use crate::cli::values;
use crate::index::{Cache, CachePurpose};
use crate::sys;

/// A builder holds a few blocks in memory.
const LARGEST_BLOCK_SIZE: u64 = 16 << 20;

impl IndexArgs {
    pub fn cache(&self) -> Result<Option<Cache>> {
        let Some(action) = self.index else { return Ok(None) };
        let limit = size_from("ZGREP_CACHE_SIZE")?.unwrap_or(Cache::SIZE);
        let block_size = size_from("ZGREP_INDEX_BLOCK_SIZE")?.unwrap_or(Cache::BLOCK_SIZE);
        let directory = sys::cache_directory().map(|caches| caches.join("zgrep"));
        let purpose =
            if action == IndexAction::Build { CachePurpose::Build } else { CachePurpose::Search };
        Ok(Some(Cache::new(directory, limit, block_size.clamp(1, LARGEST_BLOCK_SIZE), purpose)))
    }
}

fn size_from(variable: &str) -> Result<Option<u64>> {
    let value = env::var_os(variable).filter(|value| !value.is_empty());
    let size = value.map(|value| values::bytes(&value.to_string_lossy()));
    size.transpose().map_err(|cause| anyhow!("{variable}: {cause}"))
}
